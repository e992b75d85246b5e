"""Bai and Ng's (2004) PANIC: unit roots in a panel's common factors, and in what they leave."""

import math
from typing import Any, Unpack, get_args

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import Members, Pooled, test
from unitroot._driver.members import PoolingError
from unitroot._engine import (
    WHITE_NOISE,
    Common,
    Floats,
    Ints,
    Lags,
    LevelOrTrend,
    Plan,
    Pool,
    doubts,
)
from unitroot._inference import distributions, nulls
from unitroot._panel import Names, Panel, Store, panel_of
from unitroot._pooled import declaring
from unitroot._pooled.result import PooledResult
from unitroot._procedures.unit_root.adf import adf
from unitroot._results import Result
from unitroot._tables.cells import counted, number_text, pvalue_text

_MOST_FACTORS, _MOST_WORK = 100, 10**12
_VALUES_AT_A_TIME = 2**20
# What the factors leave of a series must be more than this share of its steps.
_LEAST_LEFT = 1e-11
# A factor with more than this share of its squared loadings in one series is not a common one.
_ONE_SERIES = 0.8
_UNLIKE = "A factor is little more than one series. Give the series like scales, as logarithms do."


class PanicResult(PooledResult):
    @property
    def factors(self) -> int:
        """The number of common factors."""
        return len(self._extras["factors"])

    @property
    def common(self) -> Result:
        """The ADF tests of the factors."""
        about = self._description
        trend, lags, how = about.options["trend"], about.options["lags"], about.inference
        return adf(self._extras["factors"], trend, lags=lags, inference=how, seed=about.seed)  # type: ignore[arg-type]

    def components(self) -> tuple[Panel, Panel]:
        """The factors, and what they leave of each series, from the second date on."""
        return self._extras["factors"], self._extras["idiosyncratic"]


def _remarks(result: Any) -> list[str]:
    if not result._extras:
        return []
    count, options = result.factors, result._description.options
    notes = [f"The test is of what {counted(count, 'common factor')} leave{'s' * (count == 1)}."]
    if count:
        tests = zip(result.common.statistic, result.common.pvalue, strict=True)
        each = ", ".join(f"{number_text(t)} (p-value {pvalue_text(p)})" for t, p in tests)
        notes[0] += f" The factors' own ADF statistics: {each}."
    if count > 1:
        notes[0] += " Taken one at a time, several factors look stationary too often."
    if options["factors"] is None and count == result._extras["most"] > 0:
        notes.append(
            "The search took all the factors that it could, as it tends to with few series."
        )
    return notes


_OWN_PARTS = declaring.SOME_STATIONARY._replace(
    null="Every series has a unit root of its own, beside the common factors.",
    alternative="What the factors leave of some of the series is stationary {around}.",
    integrated=None,  # the factors may still have one
)
ABOUT = declaring.about(
    "panic",
    "PANIC test of the idiosyncratic parts",
    _OWN_PARTS,
    PanicResult,
    label="PANIC",
    inferences=declaring.NO_BOOTSTRAP,
    reps=999,
    remarks=_remarks,
    cautions=doubts(
        "short",
        "spike",
        "trend",
        "seasonal",
        few_dates='Compare pooled.cips with inference="bootstrap" and lags="short".',
        volatility='Use pooled.cips with inference="bootstrap".',
        moving_average='Use pooled.cips with inference="bootstrap" and lags="short".',
    ),
)


@test(ABOUT)
def panic(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    factors: int | None = None,
    max_factors: int = 5,
    lags: Lags = "short",
    **common: Unpack[Common],
) -> Plan:
    """Bai and Ng's test that every series has a unit root of its own, beside any common factors.

    The factors are principal components of the series' steps, so the series must have the same
    dates, and like scales. The statistic pools the ADF tests of what the factors leave. The result
    also has the number of `factors`, their own ADF tests as `common`, and `components()`, which
    gives the factors and the idiosyncratic parts as two Panels. Other arguments are as in `ips`.

    Args:
        factors: Their number; by default that of Bai and Ng's (2002) second criterion.
        max_factors: The most that the criterion tries, and never over a third of the series.
        reps: The null panels; by default 999.

    >>> factor = ur.simulate.ARIMA(d=1).sample(nobs=100, seed=1)
    >>> result = ur.pooled.panic(ur.simulate.ARIMA(ar=[0.5]).sample(nobs=100, count=30) + factor)
    >>> result.factors, result.reject(), result.common.reject().tolist()
    (1, True, [False])
    """
    checks.choice("trend", trend, get_args(LevelOrTrend))
    given = None if factors is None else checks.whole("factors", factors, 0, _MOST_FACTORS)
    most = checks.whole("max_factors", max_factors, 0, _MOST_FACTORS)
    options = {"trend": trend, "factors": given, "lags": lags}
    options |= {"max_factors": most} if given is None else {}
    return Plan(ABOUT, options, _core.Kernel("adf", options | {"max_lags": None}), pool=Pool(_pool))


def _steps(members: Members) -> tuple[Floats, float, Ints]:
    """A row for each series, the unit that they are in, and their ticks."""
    count, length, remedy = len(members), int(members.lengths[0]), "cut the panel with between()"
    remedy += " and keep its complete series with select(), or use cips"
    if len(members.unequal):
        members.refuse("series with the same dates", members.unequal, remedy)
    checks.within(count * length, checks.MOST_PATH_VALUES, "values", "test fewer series")
    checks.within(count * length * min(count, length), _MOST_WORK, "steps", "test fewer series")
    values, ticks = (own.reshape(count, length) for own in members.as_store().source.flat()[:2])
    if len(apart := np.flatnonzero((ticks != np.sort(ticks, axis=0)[count // 2]).any(axis=1))):
        members.refuse("series with the same dates", apart, remedy)
    unit = 2.0 ** (math.frexp(np.abs(values).max())[1] - 1)
    return np.diff(values / unit), unit, ticks[0, 1:].astype(np.int64)


def _chosen(singular: Floats, shape: tuple[int, ...], most: int) -> int:
    left = np.cumsum(singular[::-1] ** 2)[::-1][: most + 1]
    penalty = (1 / shape[0] + 1 / shape[1]) * math.log(min(shape))
    return int(np.argmin(np.log(np.maximum(left, left[0] * 1e-20)) + penalty * np.arange(most + 1)))


def _pool(members: Members) -> Pooled:
    options, (steps, unit, ticks) = members.plan.options, _steps(members)
    steps -= steps.mean(axis=1, keepdims=True) * (options["trend"] == "ct")
    loadings, singular, factors = np.linalg.svd(steps, full_matrices=False)
    most = min(options.get("max_factors", 0), min(steps.shape) // 3)
    count = (
        _chosen(singular, steps.shape, most) if options["factors"] is None else options["factors"]
    )
    if count > min(steps.shape) - 2:
        raise PoolingError(f"panic needs at least {count + 2} series and steps: take fewer factors")
    signs = np.where(loadings[:, :count].sum(axis=0) < 0, -1.0, 1.0)
    loadings, factors = loadings[:, :count] * signs, factors[:count] * signs[:, None]
    left = steps - steps @ factors.T @ factors
    sizes, own = np.linalg.norm(left, axis=1), _tested(members, left)
    sound = (own["status"] == 0) & (sizes > _LEAST_LEFT * np.linalg.norm(steps, axis=1))
    if not sound.all():
        remedy = "take fewer factors or lags, or give the series like scales, as logs do"
        members.refuse("series that the factors leave a part of", np.flatnonzero(~sound), remedy)
    for name in ("statistic", "pvalue", "lags", "nobs"):
        members.put(name, own[name])
    statistic = float(_pooled(own["pvalue"]))
    if members.settings.inference == "asymptotic":
        verdict = distributions.normal(statistic, "right")
    else:
        verdict = distributions.empirical(
            statistic, _null(members, loadings, factors, sizes), "right"
        )

    def dated(rows: Floats, names: Names) -> Panel:
        calendar = members.entries.panel.calendar
        store = Store([rows.cumsum(axis=1)], names, ticks=ticks, schedule="rows", calendar=calendar)
        return panel_of(store)

    numbered = Names([f"factor {number + 1}" for number in range(count)])
    extras = {"factors": dated(factors * math.sqrt(len(ticks)), numbered), "most": most}
    extras["idiosyncratic"] = dated(left * unit, members.entries.names.take(members.positions))
    lone = bool((loadings**2 > _ONE_SERIES).any())
    return members.gave(verdict, *[_UNLIKE] * lone)._replace(extras=extras)


def _tested(members: Members, steps: Floats) -> dict[str, Any]:
    """The ADF tests, with no deterministic terms, of the sums of these rows."""
    options = members.plan.options
    kernel = _core.Kernel("adf", options | {"trend": "n", "max_lags": None})
    feed = _core.Feed.series(_core.Source([steps.cumsum(axis=1)]))
    own = members.job.run(kernel, feed, ("pvalue", "lags", "nobs"))
    if options["trend"] == "ct":
        # The limit is -1 / (2 √K), where K has the law of the KPSS statistic around a level.
        law = _core.Kernel("kpss", {"trend": "c", "lags": 0, "kernel": "bartlett"})
        below = 1 - law.pvalues(0.25 / np.minimum(own["statistic"], -1e-3) ** 2)
        own["pvalue"] = np.maximum(below, np.finfo(float).eps)
    return own


def _pooled(pvalues: Floats) -> Any:
    return (-np.log(pvalues) - 1).sum(axis=-1) / math.sqrt(pvalues.shape[-1])


def _null(members: Members, loadings: Floats, factors: Floats, sizes: Floats) -> Floats:
    """Independent walks of these sizes, less their fit on the factors and on the loadings."""
    settings, job, count, length = members.settings, members.job, len(loadings), factors.shape[1]
    nulls.check_values(settings.reps * count * length)
    job.stage("Simulating the null", settings.reps * count)
    together, draws = max(1, _VALUES_AT_A_TIME // (count * length)), []
    for done in range(0, settings.reps, together):
        panels, seed = min(together, settings.reps - done), nulls.derived_seed(settings.seed, done)
        steps = _core.sample(WHITE_NOISE._compile(), length, panels * count, seed, job.threads)
        steps = steps.reshape(panels, count, length) * sizes[:, None]
        steps -= steps.mean(axis=2, keepdims=True) * (members.plan.options["trend"] == "ct")
        # Not by BLAS, whose threads would pay no heed to `threads`.
        steps -= np.einsum("pnk,kt->pnt", np.einsum("pnt,kt->pnk", steps, factors), factors)
        steps -= np.einsum("nk,pkt->pnt", loadings, np.einsum("nk,pnt->pkt", loadings, steps))
        pvalues = _tested(members, steps.reshape(-1, length))["pvalue"]
        draws.append(_pooled(pvalues.reshape(panels, count)))
    return np.concatenate(draws)
