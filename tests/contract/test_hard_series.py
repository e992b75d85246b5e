"""Huge offsets, extreme scales, explosive growth, smooth filters and outliers."""

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import FEW_REPS, assert_close, expected_rows, quietly
from generators import walks
from reference import precise

ROWS = expected_rows("hard_series")
SERIES = {name: np.array([float(row[name]) for row in ROWS if row[name]]) for name in ROWS[0]}
EXPECTED = expected_rows("hard_expected")
TOLERANCE = {row["series"]: max(float(row["tolerance"]), 1e-7) for row in EXPECTED}
NAMES = {"adf": "adf", "pp": "phillips_perron", "kpss": "kpss"}
hard = pytest.mark.parametrize("name", SERIES)


def assert_right(name, field, exact, test, **options):
    """Seven digits on offsets, scales and counters; on the hardest, five or a status."""
    result = quietly(test, [SERIES[name]], **options)
    if TOLERANCE[name] > 1e-7 and result.status[0] == "singular":
        return
    assert result.status[0] == "ok"
    assert_close(getattr(result, field)[0], exact, TOLERANCE[name], options)


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: "-".join(list(row.values())[:4]))
def test_statistics_from_exact_arithmetic(row):
    test, options = (
        getattr(ur, NAMES[row["test"]]),
        {"trend": row["trend"], "lags": int(row["lags"])},
    )
    alone = test(SERIES[row["series"]], **options)
    together = test([SERIES[row["series"]]] * 9, **options)
    side_by_side = test(np.tile(SERIES[row["series"]][:, None], 37), **options)
    exact = float(row["statistic"])
    error = np.abs(np.r_[alone.statistic, together.statistic, side_by_side.statistic] - exact).max()
    assert error <= float(row["tolerance"]) * max(1, abs(exact))


def test_the_precise_references_agree_with_exact_arithmetic_and_the_literal_ones():
    for row in EXPECTED[::7]:
        y = precise.decimals(SERIES[row["series"]])
        ours = getattr(reference, NAMES[row["test"]])(y, row["trend"], int(row["lags"]))
        assert_close(ours.statistic, float(row["statistic"]), 1e-15)
    y = SERIES["rw_benign"][:50]
    assert_close(precise.recursive_path(y, "ct", 2), reference.recursive_adf(y, lags=2).path)
    for model in ("mean", "trend", "both"):
        literal = reference.zivot_andrews(y, model, 2)
        assert_close(precise.zivot_andrews_path(y, model, 2), literal.path)
        for hypothesis, path in precise.sequential_paths(y, model, 2).items():
            assert_close(path, reference.sequential_break(y, model, hypothesis, 2).path)


@hard
@pytest.mark.parametrize(("trend", "lags"), [("ct", 4), ("c", 0)])
def test_recursive_adf(name, trend, lags):
    exact = precise.recursive_path(SERIES[name], trend, lags)
    options = {"trend": trend, "lags": lags, "path": True, **FEW_REPS}
    assert_right(name, "path", exact, ur.recursive_adf, **options)


@hard
@pytest.mark.parametrize(("model", "lags"), [("both", 4), ("mean", 1), ("trend", 0)])
def test_sequential_break(name, model, lags):
    for hypothesis, exact in precise.sequential_paths(SERIES[name], model, lags).items():
        options = {"model": model, "hypothesis": hypothesis, "lags": lags, "path": True, **FEW_REPS}
        assert_right(name, "path", exact, ur.sequential_break, **options)


@hard
@pytest.mark.parametrize(("model", "lags"), [("both", 1), ("mean", 4), ("trend", 0)])
def test_zivot_andrews(name, model, lags):
    exact = precise.zivot_andrews_path(SERIES[name], model, lags)
    options = {"model": model, "lags": lags, "path": True, **FEW_REPS}
    assert_right(name, "path", exact, ur.zivot_andrews, **options)


@hard
def test_gsadf(name):
    y = SERIES[name]
    options = {"lags": 1, "min_window": len(y) - 2}
    exact = reference.gsadf(precise.decimals(y), **options)
    assert_right(name, "path", exact.path, ur.gsadf, path=True, **options, **FEW_REPS)


@hard
@pytest.mark.parametrize(
    ("test", "options"),
    [
        ("adf", {"trend": "n", "lags": 3}),
        ("adf", {"trend": "ctt", "lags": 3}),
        ("adf", {"trend": "ct", "lags": "bic", "max_lags": 4}),
        ("phillips_perron", {"trend": "n", "statistic": "alpha", "kernel": "parzen"}),
        ("dfgls", {"trend": "c", "lags": 4}),
        ("dfgls", {"trend": "ct", "lags": "aic", "max_lags": 3}),
        ("ng_perron", {"trend": "ct", "lags": 2, "statistic": "mzt"}),
        ("variance_ratio", {"horizon": 4}),
        ("bierens", {}),
        ("lopez", {"k": 5, "trend": "ct"}),
    ],
    ids=lambda value: value if isinstance(value, str) else "-".join(map(str, value.values())),
)
def test_the_other_tests(name, test, options):
    exact = getattr(reference, test)(precise.decimals(SERIES[name]), **options).statistic
    assert_right(name, "statistic", exact, getattr(ur, test), **options, inference="asymptotic")


@hard
@pytest.mark.parametrize(
    ("test", "options"),
    [
        ("ers_point_optimal", {"trend": "c", "lags": 4}),
        ("ers_point_optimal", {"trend": "ct", "lags": 1}),
        ("kss", {"trend": "c", "lags": 4}),
        ("kss", {"trend": "ct", "lags": "bic", "max_lags": 2}),
        ("fourier_adf", {"trend": "ct", "lags": 2, "max_frequency": 2}),
        ("fourier_kpss", {"trend": "ct", "max_frequency": 2}),
    ],
    ids=lambda value: value if isinstance(value, str) else "-".join(map(str, value.values())),
)
def test_the_tests_without_a_limit_law(name, test, options):
    exact = getattr(reference, test)(precise.decimals(SERIES[name]), **options).statistic
    assert_right(name, "statistic", exact, getattr(ur, test), **options, **FEW_REPS)


@pytest.mark.parametrize("jump", [1e5, 1e7, 1e9])
@pytest.mark.parametrize("at", [3, 20, 37])
def test_a_date_next_to_a_huge_jump_is_not_passed_over_in_silence(jump, at):
    y = walks(40) + jump * (np.arange(40) >= at)
    result = quietly(ur.sequential_break, [y], lags=2, **FEW_REPS)
    if result.status[0] != "singular":
        exact = np.nanmax(precise.sequential_paths(y, "both", 2)["no-break"])
        assert_close(result.statistic[0], exact, 1e-5)


@pytest.mark.parametrize("test", ["recursive_adf", "gsadf"])
def test_the_rounding_of_large_values_does_not_hide_the_small_ones(test):
    y = (np.geomspace(0.05, 60_000, 70) * np.exp(walks(70) / 50)).astype(np.float32)
    result = getattr(ur, test)(y, lags=0, path=True, **FEW_REPS)
    assert not np.isnan(result.path).any()
    assert_close(result.path, getattr(reference, test)(y.astype(float), lags=0).path, 1e-7)
