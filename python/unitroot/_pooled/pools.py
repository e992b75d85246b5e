"""Null draws of single series, and the null panels that are put together from them.

The members of a panel fall into strata that share a null: one length, and one process. Each
stratum has a pool of draws. An error in a pool's mean adds up over the members, so a pool grows
with its stratum, and the null is widened by the error that is left.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from unitroot._engine import ARIMA, Columns, Floats, Ints, Job, Plan, Process, Settings
from unitroot._inference import distributions, nulls
from unitroot._inference.simulated import Brackets, bracket

# A length that this many series have is simulated as it is, so that no error of the grid adds up.
_COMMON = 32
_LONGEST_COMMON = 16_000

_DRAWS_PER_SERIES = 400
_MOST_DRAWS, _MOST_VALUES = 3_200_000, 10**9
_USUAL_DRAWS, _USUAL_VALUES = 50_000, 2 * 10**8
# Pools come in few sizes, so that similar panels find them in the cache.
_SIZES = np.ceil(_USUAL_DRAWS * 2.0 ** np.arange(-6, 7)).astype(np.int64)
_AR_GRID = 20  # points to the unit

_RUNS_IN_PANEL, _RUNS_IN_POOL = 256, 1000
_DRAWS_AT_A_TIME, _PICKS_AT_A_TIME = 2**18, 2**20


class Stratum(NamedTuple):
    """A series between two points of a grid counts in part at each; `size` is `share`, rounded."""

    length: int
    process: Process
    share: float
    size: int
    reps: int


class Null(NamedTuple):
    """For each score, its sum in every null panel, and that sum's mean and variance."""

    sums: Floats
    mean: Floats
    variance: Floats


class Scores(NamedTuple):
    """What is summed over a panel: a row for each score, from these outputs of the kernel.

    A null is not `widened` for the error in its mean if the test knows that mean.
    """

    outputs: tuple[str, ...]
    of: Callable[[Columns], Floats]
    widened: bool = True


STATISTIC = Scores((), lambda columns: columns["statistic"][None])


def stand_ins(lengths: Ints, plan: Plan) -> Brackets:
    """The two simulated lengths that stand for each length, and the longer one's weight."""
    shorter, longer, weights = bracket(lengths, plan)
    _, kinds, counts = np.unique(lengths, return_inverse=True, return_counts=True)
    own = (counts[kinds] >= _COMMON) & (lengths <= _LONGEST_COMMON)
    return np.where(own, lengths, shorter), np.where(own, lengths, longer), weights * ~own


def stratify(
    plan: Plan, brackets: Brackets, reps: int | None, ar: Floats | None = None, fewest: int = 3000
) -> list[Stratum]:
    """The strata of a panel. With `ar`, each member's null is an AR(1) with its own coefficient."""
    shorter, longer, weights = brackets
    # Each key holds a length and a point on the grid of coefficients.
    base = 2 * _AR_GRID + 1
    keys, parts = np.append(shorter, longer) * base, np.append(1 - weights, weights)
    if ar is not None:
        below, rest = np.divmod((np.tile(ar, 2) + 1) * _AR_GRID, 1)
        keys += below.astype(np.int64)
        keys, parts = np.append(keys, keys + 1), np.append(parts * (1 - rest), parts * rest)
    keys, kinds = np.unique(keys[parts > 0], return_inverse=True)
    shares = np.bincount(kinds, parts[parts > 0]).astype(np.float64)
    sizes = np.diff(np.rint(np.cumsum(shares)), prepend=0).astype(np.int64)
    lengths, points = np.divmod(keys, base)
    pools = np.full(len(keys), reps) if reps else _default_reps(lengths, shares, fewest)
    nulls.check_size(plan, int(lengths.max()), 1)
    nulls.check_values(pools @ lengths.astype(float))
    processes = [
        plan.process if ar is None else ARIMA(ar=[point / _AR_GRID - 1]) for point in points
    ]
    columns = lengths.tolist(), processes, shares.tolist(), sizes.tolist(), pools.tolist()
    return list(map(Stratum, *columns))


def _default_reps(lengths: Ints, shares: Floats, fewest: int) -> Ints:
    count = round(shares.sum())
    typical = lengths @ shares / count
    total = max(
        min(_USUAL_DRAWS, _USUAL_VALUES / typical),
        min(_DRAWS_PER_SERIES * count, _MOST_DRAWS, _MOST_VALUES / typical),
    )
    wanted = np.maximum(total * shares / count, np.minimum(fewest, _USUAL_VALUES / 4 / lengths))
    return np.asarray(_SIZES[np.searchsorted(_SIZES[:-1], np.floor(wanted))])


def start_drawing(strata: list[Stratum], job: Job) -> None:
    job.stage("Simulating the null", sum(stratum.reps * stratum.length for stratum in strata))


def pool(plan: Plan, stratum: Stratum, seed: int, job: Job, scores: Scores = STATISTIC) -> Floats:
    """A row for each score, with its value in each draw that could be tested."""
    length, process, _, _, reps = stratum
    first_seed = nulls.derived_seed(seed, length, process)

    def draw(done: int, count: int) -> Columns:
        feed = nulls.feed_of(plan, process, length, count, first_seed ^ done)
        columns = job.run(plan.kernel, feed, scores.outputs, weight=length)
        tested = columns["status"] == 0
        if not done and np.count_nonzero(tested) < 2:
            raise nulls.untestable(columns["status"], length, process)
        return {"scores": np.compress(tested, scores.of(columns), axis=1)}

    key = "pool", plan.kernel.key, process, length, seed
    drawn = nulls.simulate(key, draw, job, reps=reps, cost=length, together=_DRAWS_AT_A_TIME)
    return np.asarray(drawn["scores"])


def null_panels(
    plan: Plan, strata: list[Stratum], settings: Settings, job: Job, scores: Scores = STATISTIC
) -> Null:
    """Panels with as many members from each stratum's pool as the real one has."""
    strata = [stratum._replace(share=0.0) for stratum in strata if stratum.size]

    def draw(_: int, panels: int) -> Columns:
        start_drawing(strata, job)
        bits, null = np.random.PCG64(settings.seed), Null(*np.zeros(3))
        widest = math.ceil(sum(stratum.size for stratum in strata) / _RUNS_IN_PANEL)
        for stratum in strata:
            drawn, size = pool(plan, stratum, settings.seed, job, scores), stratum.size
            mean = drawn.mean(axis=1)
            sums = _random_sums(drawn - mean[:, None], size, widest, panels, bits)
            sums *= math.sqrt(1 + scores.widened * size / drawn.shape[1])
            part = sums + size * mean[:, None], size * mean, size * drawn.var(axis=1)
            null = Null(*map(np.add, null, part))
        return null._asdict()

    key = "panels", plan.kernel.key, tuple(strata), settings.seed
    return Null(**nulls.simulate(key, draw, job, reps=settings.reps, cost=0))


def _random_sums(
    drawn: Floats, size: int, widest: int, panels: int, bits: "np.random.PCG64"
) -> Floats:
    """Sums of `size` draws. Neighbours in a pool are independent, so a large panel takes whole runs
    of them, and costs no more than a small one."""
    count = drawn.shape[1]
    width = max(1, min(widest, count // _RUNS_IN_POOL))
    partial = np.cumsum(np.concatenate([drawn, drawn[:, :width]], axis=1), axis=1)
    sums, step = np.zeros((len(drawn), panels)), max(1, _PICKS_AT_A_TIME // panels)
    for length, runs in (width, size // width), (size % width, int(size % width > 0)):
        totals = partial[:, length : length + count] - partial[:, :count]
        for done in range(0, runs, step):
            # The raw bits are the same in every version of NumPy.
            raw = np.asarray(bits.random_raw((min(step, runs - done), panels)))
            picks = ((raw >> 32) * count >> 32).view(np.int64)
            for score, total in zip(sums, totals, strict=True):
                score += total[picks].sum(axis=0)
    return sums


def standardised(values: Floats, null: Null, tail: str) -> distributions.Verdict:
    """The members' statistics, summed and standardised by the null's moments."""
    mean, deviation = null.mean[0], math.sqrt(max(0.0, null.variance[0]))
    deviation = deviation or 1.0  # it is 0 if no bootstrap copy differs from the data
    statistic = float((values.sum() - mean) / deviation)
    return distributions.empirical(statistic, (null.sums[0] - mean) / deviation, tail)
