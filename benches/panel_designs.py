"""Simulated panels for the benchmarks of panel cointegration, long-run slopes and unit roots."""

import numpy as np
import unitroot as ur

SHAPES = [(10, 25), (10, 100), (50, 25), (50, 100)]
DESIGNS = [
    "white",
    "drift",
    "factor",
    "AR 0.5",
    "MA -0.5",
    "volatile start",
    "entry",
    "together",
    "mixed",
]
BURN = 50


def recursion(shocks, root):
    values = shocks.copy()
    for time in range(1, len(values)):
        values[time] += root * values[time - 1]
    return values


def shocks(rng, design, units, dates, variables):
    """By date, unit and variable.

    "together" has the drift, the factor and the AR steps. In "mixed" every series has an ARMA(1, 1)
    of its own, and each unit's first two variables a correlation of their own.
    """
    drawn = rng.normal(size=(BURN + dates, units, variables))
    if design in ("factor", "together"):
        factors = rng.normal(size=(BURN + dates, 1, variables))
        drawn += factors * rng.uniform(0.5, 1.5, (units, variables))
    if design in ("AR 0.5", "together"):
        drawn = recursion(drawn, 0.5)
    if design == "mixed":
        drawn[..., 0] += rng.uniform(-1, 1, units) * drawn[..., 1]
        drawn[1:] += rng.uniform(-0.4, 0.4, (units, variables)) * drawn[:-1]
        drawn = recursion(drawn, rng.uniform(0, 0.5, (units, variables)))
    if design == "MA -0.5":
        drawn[1:] -= 0.5 * drawn[:-1]
    if design == "volatile start":
        drawn[: BURN + dates // 4] *= 3
    return drawn[BURN:]


def walks(rng, design, units, dates, variables):
    steps = shocks(rng, design, units, dates, variables)
    if design in ("drift", "together"):
        steps += rng.uniform(0.2, 0.8, (units, variables))
    return steps.cumsum(axis=0)


def entering(rng, design, values):
    """With "entry", half of the units start at some date in the first third."""
    dates, units = values.shape[:2]
    starts = rng.integers(1, dates // 3 + 1, units) * (np.arange(units) % 2) * (design == "entry")
    values[np.arange(dates)[:, None] < starts] = np.nan
    return values


def panel_of(values):
    dates, units, variables = values.shape
    table = {"unit": np.repeat(np.arange(units), dates), "time": np.tile(np.arange(dates), units)}
    names = ["y", *(f"x{number}" for number in range(1, variables))]
    table |= {name: own.ravel() for name, own in zip(names, values.T, strict=True)}
    return ur.Panel(table, id="unit", time="time", value=names)
