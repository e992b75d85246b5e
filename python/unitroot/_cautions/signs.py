"""What the data show, whichever test they were put to. An entry's signs are bits of an integer."""

from dataclasses import replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._engine import Columns, Entries, Floats, Ints, Job
from unitroot._panel import Store

Signs = NDArray[np.uint16]
"""A row for each entry, and a column for each of its series."""


class Sign(IntEnum):
    """Pickles store these numbers."""

    CHECKED = 1
    CHANGED = 2  # since they were tested, so that they were not checked
    VOLATILITY = 4
    SPIKE = 8
    TREND = 16
    SEASON = 32
    REVERSAL = 64
    STATIONARY = 128
    DEPENDENCE = 256
    SAMPLED = 512  # of a pool's members
    MOMENTUM = 1024
    AUTOCORRELATION = 2048  # of a pooled regression's residuals
    BIAS = 4096  # of a pooled estimate


# The t ratios of the mean change, and of a line through levels that return to it. In a short
# series the first has heavy tails, so a caution adds so much over the length.
_DRIFT, _SLOPE, _SHORT_DRIFT = 2.5, 5.0, 20
# A change in volatility, in standard errors and as a share of all the changes' sizes.
_SHIFT_ERRORS, _SHIFT = 1.6, 0.1
# Steps that are like or unlike the one before, in standard errors and as a correlation.
_MOMENTUM_ERRORS, _REVERSAL_ERRORS, _CORRELATION = 2.0, 2.5, 0.15
# A stationary series' steps reverse too. It leaves the other orders a probability below this over
# the root of its length.
_OTHER_ORDERS = 1.6
# Strict, since a system has several series that could pass these by chance.
_STATIONARY_PVALUE, _OF_SEVERAL = 0.002, 0.3
# What a printout may spend: on values to check, and on the test's own work to compare.
_QUICK_VALUES, _QUICK_COST = 2**22, 2**27


def symptoms(panel: Store, periods: Ints, job: Job) -> Columns:
    """Whether each series "trends", and its "season": a period that shows in it, or 0.

    Where the period is 1, the common ones are tried. "drift" is the t ratio of the mean change,
    and "spread" a figure that does not depend on the period, and shows whether data have changed.
    """
    feed = _core.Feed.series(panel.source).with_option(periods)
    found = job.run(_core.Kernel("symptoms", {}), feed, ("slope", "season", "spread"), weight=0)
    sloped, drift = np.abs(found["slope"]) > _SLOPE, found["statistic"]
    trends, season = sloped | (np.abs(drift) > _DRIFT), np.maximum(found["season"], 0)
    shown = {"trends": trends, "season": season, "drift": drift, "sloped": sloped}
    return shown | {"spread": found["spread"]}


def signs_of(entries: Entries, job: Job) -> Signs:
    """Each series is read whole, even where only a window or some common dates were tested."""
    if entries.members is None:
        return _of_series(entries.panel, job, in_system=False)[:, None]
    used, places = np.unique(entries.members, return_inverse=True)
    signs = _of_series(entries.panel.take(used.astype(np.int64)), job, in_system=True)
    signs = signs[places].reshape(entries.members.shape)
    if entries.sizes is not None:
        signs[np.arange(entries.size) >= entries.sizes[:, None]] = 0
    return signs


def _of_series(panel: Store, job: Job, *, in_system: bool) -> Signs:
    panel = replace(panel, gaps="longest") if panel.gaps == "flag" else panel
    feed, shown = _core.Feed.series(panel.source), symptoms(panel, panel.periods(), job)
    cycles = feed.with_option(shown["season"])
    keep = ("length", "shift", "spikes", "correlation")
    found = job.run(_core.Kernel("disturbances", {}), cycles, keep)
    lengths = np.maximum(found["length"], 1)
    error, correlation = lengths**-0.5, found["correlation"]
    reverses = correlation < -np.maximum(_CORRELATION, _REVERSAL_ERRORS * error)
    reverses &= ~(spiky := found["spikes"] > 0)  # a spike reverses by itself
    if len(suspects := np.flatnonzero(reverses)):
        reverses[suspects] = _wandering(panel.take(suspects), job) > _OTHER_ORDERS * error[suspects]
    # Behind noise or a spike, a walk's own wandering passes for a line.
    sloped = shown["sloped"] & ~reverses & ~spiky
    steep = np.abs(shown["drift"]) > _DRIFT + _SHORT_DRIFT / lengths + _OF_SEVERAL * in_system
    flags = {
        Sign.VOLATILITY: (found["statistic"] > _SHIFT_ERRORS) & (found["shift"] > _SHIFT),
        Sign.SPIKE: spiky,
        Sign.TREND: sloped | steep,
        Sign.SEASON: shown["season"] > 0,
        Sign.REVERSAL: reverses & (shown["season"] == 0),
        Sign.MOMENTUM: correlation > np.maximum(_CORRELATION, _MOMENTUM_ERRORS * error),
    }
    if in_system:
        adf = _core.Kernel("adf", {"trend": "c", "lags": "bic", "max_lags": 1})
        flags[Sign.STATIONARY] = job.run(adf, feed, ["pvalue"])["pvalue"] < _STATIONARY_PVALUE
    return np.asarray(Sign.CHECKED + sum(own * sign for sign, own in flags.items()), np.uint16)


def _wandering(panel: Store, job: Job) -> Floats:
    """The probability that each series is not stationary, even around a line."""
    kernel = _core.Kernel("posterior", {"trend": "ct", "robust": False})
    return np.asarray(1 - job.run(kernel, _core.Feed.series(panel.source))["statistic"])


def of_pool(signs: Signs) -> int:
    """The signs that more members have than chance would give. One spike is enough."""
    by_chance = 0.06 * len(signs) + 0.6 * len(signs) ** 0.5
    counts = {sign: np.count_nonzero((signs & sign).any(axis=1)) for sign in Sign}
    return sum(sign for sign, count in counts.items() if count > by_chance * (sign != Sign.SPIKE))


def sample(count: int, values: float, cost: float = 0, share: float = 1) -> Ints:
    """As many entries, evenly spread, as are quick to check. Each has these values and cost."""
    most = int(share * min(_QUICK_VALUES / max(values, 1), _QUICK_COST / max(cost, 1)))
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def same(now: Floats, then: Floats) -> NDArray[np.bool_]:
    """Whether figures that were worked out again show that their data have not changed."""
    return np.asarray((now == then) | (np.isnan(now) & np.isnan(then)))
