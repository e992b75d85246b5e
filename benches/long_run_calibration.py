"""Size, power and cover of the methods for long-run relations, beside the usual practice.

Name the tables that are wanted: bounds, break, residuals, cover, rank or model. By default, all.
"""

import sys
import warnings
from collections.abc import Callable

import numpy as np
import unitroot as ur
from scipy.signal import lfilter
from timing import print_table

LENGTHS, COUNT, COPIES = (35, 100, 400), 1000, 199
STEPS = ("white", "AR 0.5", "MA -0.5", "drifting", "volatile")
BOOTSTRAP = {"inference": "bootstrap", "reps": COPIES}
Method = Callable[[np.ndarray, np.ndarray], np.ndarray]


def systems(length: int, size: int, steps: str, root: float | None = None) -> np.ndarray:
    """Unrelated walks or, with a `root`, a first series that is the others' sum plus an AR(1).

    That error's shocks have a correlation of 0.5 with those of the second series.
    """
    shocks = np.random.default_rng([length, size]).standard_normal((50 + length, COUNT, size))
    if root is not None:
        shocks[..., 0] = 0.5 * shocks[..., 1] + 0.75**0.5 * shocks[..., 0]
    if steps == "volatile":
        shocks[50 : 50 + length // 6] *= 3
    moves = lfilter(
        [1, -0.5 * (steps == "MA -0.5")], [1, -0.5 * (steps == "AR 0.5")], shocks, axis=0
    )
    series = (moves[50:] + 0.5 * (steps == "drifting")).cumsum(axis=0)
    if root is not None:
        error = lfilter([1], [1, -root], shocks[..., 0], axis=0)[50:]
        series[..., 0] = series[..., 1:].sum(axis=2) + error
    return series.reshape(length, -1)


def percent(method: Method, length: int, size: int, steps: str, root: float | None = None) -> str:
    groups = np.arange(COUNT * size).reshape(COUNT, size)
    return f"{100 * np.mean(method(systems(length, size, steps, root), groups)):.1f}"


def rejects(test: Callable, field: str = "pvalue", **options: object) -> Method:
    # With 199 copies, a test of exactly 5% rejects at a p-value of 0.05.
    return lambda data, groups: getattr(test(data, groups, **options), field) <= 0.05


def size_and_power(title: str, size: int, methods: dict[str, Method]) -> None:
    cases = [*((steps, None) for steps in STEPS), ("white", 0.4)]
    rows = [
        [name, str(length), *(percent(method, length, size, *case) for case in cases)]
        for name, method in methods.items()
        for length in LENGTHS
    ]
    print_table(title, ["Rejected (%)", "T", *STEPS, "power"], rows)


def bounds() -> None:
    usual = rejects(ur.ardl_bounds, "f_pvalue", inference="asymptotic", max_lags=4)
    methods = {"the paper's F bound, up to 4 lags": usual, "default": rejects(ur.ardl_bounds)}
    methods["bootstrap"] = rejects(ur.ardl_bounds, **BOOTSTRAP)
    size_and_power("ardl_bounds, four regressors", 5, methods)


def breaks() -> None:
    walks = np.random.default_rng(0).standard_normal((750, 3)).cumsum(axis=0)
    limit = ur.gregory_hansen(walks, lags=0).critical_values["5%"]

    def usual(data: np.ndarray, groups: np.ndarray) -> np.ndarray:
        return ur.gregory_hansen(data, groups, reps=1).statistic < limit

    methods = {"the limit's 5% value": usual, "default": rejects(ur.gregory_hansen)}
    methods['`lags="short"`'] = rejects(ur.gregory_hansen, lags="short")
    methods['`lags="short"`, bootstrap'] = rejects(ur.gregory_hansen, lags="short", **BOOTSTRAP)
    size_and_power("gregory_hansen, two regressors", 3, methods)


def residuals() -> None:
    methods = {
        f"`{test.__name__}`, {how['inference']}": rejects(test, **how)
        for test in (ur.engle_granger, ur.phillips_ouliaris)
        for how in ({"inference": "asymptotic"}, BOOTSTRAP)
    }
    size_and_power("Residual tests, two regressors", 3, methods)


def rank() -> None:
    def overstates(true: int, **options: object) -> Method:
        return lambda data, groups: (
            np.array(ur.johansen(data, groups, **options).trace_pvalue)[:, true] <= 0.05
        )

    chosen = {"trend": "auto", "lags": "bic"}
    ways = {
        '`"c"`, one lag, asymptotic': {},
        '`"auto"`, BIC, simulated': chosen | {"inference": "simulated", "reps": 10_000},
        '`"auto"`, BIC, bootstrap': chosen | BOOTSTRAP,
    }
    size_and_power(
        "johansen, rank 0 of three series", 3, {k: overstates(0, **v) for k, v in ways.items()}
    )
    ways = {'`"rc"`, one lag, asymptotic': {"trend": "rc"}} | ways
    rows = [
        [
            name,
            str(length),
            *(percent(overstates(1, **how), length, 2, steps, 0.4) for steps in STEPS),
        ]
        for name, how in ways.items()
        for length in LENGTHS
    ]
    print_table("johansen, rank 1 of a related pair", ["Rejected (%)", "T", *STEPS], rows)


def model() -> None:
    def found(data: np.ndarray, groups: np.ndarray) -> np.ndarray:
        return ur.vecm(data, groups).rank == 1

    def covered(data: np.ndarray, groups: np.ndarray) -> np.ndarray:
        fit = ur.vecm(data, groups, rank=1)
        pairs = zip(fit.vectors, fit.vector_errors, strict=True)
        return np.array([abs(own[1:3] + 1) < 1.96 * errors[1:3] for own, errors in pairs])

    def exogenous(data: np.ndarray, groups: np.ndarray) -> np.ndarray:
        return np.array(ur.vecm(data, groups, rank=1).exogeneity_pvalue)[:, 1:] < 0.05

    methods = {"rank 1 is found": found, "1.96 errors hold the slope": covered}
    methods["true exogeneity is rejected"] = exogenous
    rows = [
        [name, str(length), *(percent(method, length, 3, steps, 0.4) for steps in STEPS)]
        for name, method in methods.items()
        for length in LENGTHS
    ]
    print_table("vecm, three series with one relation", ["%", "T", *STEPS], rows)


def covers(**options: object) -> Method:
    def method(data: np.ndarray, groups: np.ndarray) -> np.ndarray:
        found = ur.long_run(data, groups, **options)
        return (np.array(found.lower) <= 1) & (np.array(found.upper) >= 1)

    return method


def cover() -> None:
    cases = [("white", 0.3), *((steps, 0.7) for steps in STEPS)]
    rows = []
    for name in ("dols", "fmols", "ccr"):
        both = covers(method=name, inference="asymptotic"), covers(method=name, **BOOTSTRAP)
        for length in LENGTHS:
            cells = (" / ".join(percent(own, length, 3, *case) for own in both) for case in cases)
            rows.append([f'`"{name}"`', str(length), *cells])
    header = ["Covered (%), normal / bootstrap", "T", "white, root 0.3", *STEPS]
    print_table("long_run, two regressors", header, rows)


def main() -> None:
    warnings.simplefilter("ignore", ur.DataWarning)
    tables = {"bounds": bounds, "break": breaks, "residuals": residuals, "cover": cover}
    tables |= {"rank": rank, "model": model}
    for name in sys.argv[1:] or tables:
        tables[name]()


if __name__ == "__main__":
    main()
