"""Size, power and cover of the later methods of a panel paper, at their defaults.

Name the tables that are wanted: pedroni, cointegration, roots, slopes or cover. By default it makes
all, which takes about ten minutes.
"""

import argparse
import warnings
from contextlib import suppress
from functools import partial

import numpy as np
import unitroot as ur
from panel_designs import BURN, DESIGNS, SHAPES, entering, panel_of, recursion, shocks, walks
from timing import print_table

CHECKED = 40
COPIES = 39  # with which a test of exactly 5% rejects at a p-value of 0.05


def unrelated(rng, design, units, dates):
    """Two regressors. For the power, y is their sum plus an AR(1)."""
    values = walks(rng, design, units, dates, 3)
    if design == "power":
        gap = recursion(rng.normal(size=(BURN + dates, units)), 0.7 if dates < 50 else 0.9)
        values[..., 0] = values[..., 1:].sum(axis=2) + gap[BURN:]
    return panel_of(entering(rng, design, values))


def lone(rng, design, units, dates):
    """One variable. For the power it is an AR(1)."""
    values = walks(rng, design, units, dates, 2)[..., 0]
    if design == "power":
        values = recursion(rng.normal(size=(BURN + dates, units)), 0.8 if dates < 50 else 0.95)
    return entering(rng, design, values[-dates:])


def related(rng, design, units, dates):
    """y is x plus an error that has the design's shocks, and half of x's own step."""
    drawn = shocks(rng, design, units, dates, 2)
    drifts = rng.uniform(0.2, 0.8, units) * (design in ("drift", "together"))
    x = (drawn[..., 1] + drifts).cumsum(axis=0)
    y = x + drawn[..., 0] + 0.5 * drawn[..., 1]
    return panel_of(entering(rng, design, np.stack([y, x], axis=2)))


def exogenous(rng, design, units, dates):
    """The same without x's step. For the power, the slopes have a deviation of 2 / T."""
    x = walks(rng, design, units, dates, 2)[..., 1]
    slopes = 1 + rng.normal(size=units) * 2 / dates * (design == "power")
    y = slopes * x + shocks(rng, design, units, dates, 2)[..., 0]
    return panel_of(entering(rng, design, np.stack([y, x], axis=2)))


def rejects(test, data, design, seed, **options):
    """A panel of one variable that drifts is tested with a trend."""
    if isinstance(data, np.ndarray) and design in ("drift", "together"):
        options["trend"] = "ct"
    if options.get("inference") != "asymptotic":
        options |= {"reps": COPIES, "seed": seed} if test is not ur.pooled.harris_tzavalis else {}
    result = test(data, threads=1, **options)
    return result, result.pvalue <= 0.05


def misses(method, data, design, seed):
    result = ur.pooled.long_run(data, method, threads=1)
    return result, not result.lower[0] <= 1 <= result.upper[0]


def cells(methods, make, design, shape, count):
    """Above 10%, also the percent that came with no caution, from the first few of them."""
    rng, wrong = np.random.default_rng(shape), {name: [] for name in methods}
    for seed in range(count):
        data = make(rng, design, *shape)
        for name, method in methods.items():
            # PANIC takes no unbalanced panel, and a pooled mean group may not converge.
            with suppress(ValueError):
                result, flagged = method(data, design, seed)
                wrong[name].append(result if flagged else None)
    for results in wrong.values():
        errors = [result for result in results if result is not None]
        percent = 100 * len(errors) / max(len(results), 1)
        text = f"{percent:.0f}" if results else "-"
        if percent > 10 and design != "power":
            silent = np.mean([not len(result.cautions) for result in errors[:CHECKED]])
            text += f" ({percent * silent:.0f})"
        yield text


def table(title, make, methods, count, designs=(*DESIGNS, "power")):
    found = {
        shape: [list(cells(methods, make, design, shape, count)) for design in designs]
        for shape in SHAPES
    }
    rows = [
        [name, *map(str, shape), *(column[place] for column in found[shape])]
        for place, name in enumerate(methods)
        for shape in SHAPES
    ]
    print_table(title, ["", "N", "T", *designs], rows)


def pedroni(count):
    methods = {"default": partial(rejects, ur.pooled.pedroni)}
    table("Percent that pedroni calls cointegrated", unrelated, methods, count * 5 // 2)


def cointegration(count):
    tests = ur.pooled.kao, ur.pooled.westerlund
    methods = {f"`{test.__name__}`": partial(rejects, test) for test in tests}
    methods['`westerlund`, `lags="short"`'] = partial(rejects, tests[1], lags="short")
    methods["`pedroni`, asymptotic"] = partial(rejects, ur.pooled.pedroni, inference="asymptotic")
    table("Percent called cointegrated", unrelated, methods, count)


def roots(count):
    tests = ur.pooled.breitung, ur.pooled.harris_tzavalis, ur.pooled.panic
    methods = {f"`{test.__name__}`": partial(rejects, test) for test in tests}
    table("Percent called stationary", lone, methods, count)


def slopes(count):
    method = partial(rejects, ur.pooled.slope_homogeneity, inference="asymptotic")
    table("Percent with different slopes", exogenous, {"`slope_homogeneity`": method}, count)


def cover(count):
    methods = {f'`"{own}"`': partial(misses, own) for own in ("cce", "mg", "pmg", "dols", "fmols")}
    table("Percent of 95% intervals that miss", related, methods, count, DESIGNS)


if __name__ == "__main__":
    tables = {own.__name__: own for own in (pedroni, cointegration, roots, slopes, cover)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=[*tables])
    parser.add_argument("--panels", type=int, default=400)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for name in arguments.tables:
        tables[name](arguments.panels)
