"""How often each rule finds the order of a simulated series, and whether the posterior knows it."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import unitroot as ur
from timing import print_table

LENGTHS = (25, 50, 100, 250, 500)
REPS = 2_000
BURN_IN = 300
BINS = (1 / 3, 0.6, 0.8, 0.95, 0.99, 1.0)

Shocks = Callable[[np.random.Generator, int], np.ndarray]


def normal(rng: np.random.Generator, rows: int) -> np.ndarray:
    return rng.standard_normal((rows, REPS))


def heavy(rng: np.random.Generator, rows: int) -> np.ndarray:
    return rng.standard_t(3, (rows, REPS))


def calming(rng: np.random.Generator, rows: int) -> np.ndarray:
    """Three times as volatile until a third of the way through the sample."""
    early = np.arange(rows) < BURN_IN + (rows - BURN_IN) // 3
    return normal(rng, rows) * np.where(early, 3, 1)[:, None]


# Each process of errors: its AR and MA coefficients, and its shocks.
Errors = list[tuple[list[float], list[float], Shocks]]
GROUPS: dict[str, Errors] = {
    "In or beside the grid": [
        ([], [], normal),
        ([0.5], [], normal),
        ([0.8], [], normal),
        ([], [-0.5], normal),
        ([], [0.5], normal),
    ],
    "Outside the grid": [
        ([0.5, 0.3], [], normal),
        ([1.2, -0.5], [], normal),
        ([1.0, -0.8], [], normal),
        ([0.0, 0.0, 0.0, 0.5], [], normal),
        ([-0.8], [], normal),
        ([], [0.6, 0.4, 0.3], normal),
        ([], [-0.4, -0.3], normal),
        ([], [], heavy),
        ([0.5], [], heavy),
        ([], [], calming),
    ],
}


def panels(errors: Errors, nobs: int) -> Iterator[tuple[int, np.ndarray]]:
    """Each process at each order, with draws of its own."""
    for number, (ar, ma, draw) in enumerate(errors):
        for order in range(3):
            shocks = draw(np.random.default_rng([nobs, number, order]), BURN_IN + nobs)
            values = shocks.copy()
            for lag, weight in enumerate(ma, 1):
                values[lag:] += weight * shocks[:-lag]
            for time in range(len(ar), len(values)) if ar else ():
                values[time] += np.dot(ar[::-1], values[time - len(ar) : time])
            values = values[BURN_IN:]
            for _ in range(order):
                values = values.cumsum(axis=0)
            yield order, values


def outcomes(errors: Errors, nobs: int) -> dict[str, np.ndarray]:
    """For each series, whether each rule is right, and the probability of the likeliest order."""
    found = []
    for order, data in panels(errors, nobs):
        posterior = ur.posterior_order(data)
        found.append(
            {
                "`posterior_order`": posterior.order == order,
                "its mean probability": posterior.probabilities.max(axis=1),
                "`integration_order`": ur.integration_order(data).order == order,
                "`ndiffs`": ur.ndiffs(data) == order,
            }
        )
    return {rule: np.concatenate([each[rule] for each in found]) for rule in found[0]}


def main() -> None:
    calibration = []
    for group, errors in GROUPS.items():
        columns = [outcomes(errors, nobs) for nobs in LENGTHS]
        rows = [[rule, *(f"{own[rule].mean():.3f}" for own in columns)] for rule in columns[0]]
        print_table(group, ["Values in a series", *map(str, LENGTHS)], rows)
        right, stated = (
            np.concatenate([own[key] for own in columns])
            for key in ("`posterior_order`", "its mean probability")
        )
        bins = np.digitize(stated, BINS[1:-1])
        for label, values in (("stated", stated), ("right", right)):
            means = np.bincount(bins, values) / np.bincount(bins)
            calibration.append([f"{group}: {label}", *(f"{mean:.3f}" for mean in means)])
    ranges = [f"{low:.2f} to {high:g}" for low, high in pairwise(BINS)]
    print_table("Calibration", ["Probability of the likeliest order", *ranges], calibration)


if __name__ == "__main__":
    main()
