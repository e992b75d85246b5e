"""The bootstrap of a screen: each pair is ranked among the copies of all pairs of like length."""

from collections.abc import Iterable

import numpy as np

from unitroot import _core
from unitroot._engine import Columns, Floats, Job, Plan, Settings
from unitroot._inference import nulls
from unitroot._inference.distributions import CRITICAL, empirical

# A screen of fewer pairs gets as many draws as one of so many.
_FEWEST_PAIRS = 256
# The longest of the pairs that are pooled, over the shortest.
_LIKE_LENGTHS = 1.25
_DRAWS_AT_A_TIME = 2**22


def draws(reps: int, pairs: int) -> int:
    """At least so many stand behind each p-value, so that any one pair can be a discovery."""
    return reps * max(pairs, _FEWEST_PAIRS)


def infer(plan: Plan, columns: Columns, feed: _core.Feed, settings: Settings, job: Job) -> None:
    """Add the p-values and critical values to `columns`."""
    tested = np.flatnonzero(columns["status"] == 0)
    lengths, wanted = columns["length"][tested], draws(settings.reps, len(tested))
    bands = (np.log(lengths.max(initial=1) / lengths) // np.log(_LIKE_LENGTHS)).astype(np.int64)
    pools = [(tested[bands == band], lengths[bands == band].max()) for band in np.unique(bands)]
    values = float(wanted) * sum(int(longest) for _, longest in pools)
    nulls.check_values(values)
    job.stage("Bootstrapping", values)
    found = np.full((4, len(feed)), np.nan)
    for pairs, longest in pools:
        copies = -(-wanted // len(pairs))
        starts = range(0, copies * len(pairs), _DRAWS_AT_A_TIME)
        pieces = (feed.flipped(pairs, copies, at, at + starts.step, settings.seed) for at in starts)
        drawn = (job.run(plan.kernel, own, weight=float(longest))["statistic"] for own in pieces)
        found[0, pairs], critical = _ranked(columns["statistic"][pairs], drawn, len(starts))
        found[1:, pairs] = np.array(critical)[:, None]
    columns.update(zip(("pvalue", *CRITICAL), found, strict=True))


def _ranked(
    statistics: Floats, pieces: Iterable[Floats], count: int
) -> tuple[Floats, tuple[float, ...]]:
    """P-values and critical values from `count` pieces of draws, with the memory of one."""
    as_low, total, quantiles = np.zeros(len(statistics), np.int64), 0, []
    for piece in pieces:
        drawn = np.sort(piece[~np.isnan(piece)])
        as_low += np.searchsorted(drawn, statistics, side="right")
        total += len(drawn)
        quantiles.append(drawn[count // 2 :: count].copy())
    return (1 + as_low) / (1 + total), empirical(0.0, np.concatenate(quantiles), "left").critical
