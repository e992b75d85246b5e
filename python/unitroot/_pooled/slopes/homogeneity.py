"""Pesaran and Yamagata's (2008) test that all units have the same slopes."""

import math
from collections.abc import Hashable
from typing import Any, Unpack

import numpy as np

from unitroot._cautions.signs import Sign
from unitroot._driver import Members, Pooled, test
from unitroot._engine import Common, Floats, Hypotheses, Plan, Pool, Ragged, doubts
from unitroot._inference import distributions
from unitroot._pooled import declaring, dependence, units
from unitroot._pooled.result import PooledResult
from unitroot._pooled.slopes import regressions
from unitroot._procedures.cointegration.grouping import Others

_CLEAR = 2.33  # the 1% value


class HomogeneityResult(PooledResult):
    delta: float
    """The statistic without its adjustment for short series."""


_SAME = Hypotheses(
    "All units have the same slopes.", "Their slopes differ.", ("same slopes", "different slopes")
)
_COMPARE = "Compare the units' own intervals, from long_run."
ABOUT = declaring.about(
    "slope_homogeneity",
    "Pesaran-Yamagata test of slope homogeneity",
    _SAME,
    HomogeneityResult,
    inferences=("asymptotic",),
    kind=units.UNIT,
    remarks=lambda result: [result._sample()],
    cautions=doubts(
        "spike", "autocorrelation", volatility=_COMPARE, dependence=_COMPARE, few_dates=_COMPARE
    ),
)


@test(ABOUT)
def slope_homogeneity(
    data: Any, *, y: Hashable = None, x: Others = None, **common: Unpack[Common]
) -> Plan:
    """Pesaran and Yamagata's test that y has the same slopes on x in every unit of a panel.

    The statistic is their adjusted Δ, and `delta` is the plain one. Each unit has its own constant
    and variance. The test assumes that the residuals are correlated neither in time nor across the
    units, and cautions where they are. Arguments are as in `pedroni`.

    Args:
        inference: The normal law is the only kind.
        reps: Not used.
        seed: Not used.

    >>> income = ur.simulate.ARIMA(d=1).sample(nobs=400)[:, 0]
    >>> gap = ur.simulate.ARIMA().sample(nobs=400, seed=1)[:, 0]
    >>> table = {"unit": np.repeat(range(10), 40), "year": np.tile(range(1980, 2020), 10)}
    >>> table |= {"spending": income + gap, "income": income}
    >>> panel = ur.Panel(table, id="unit", time="year", value=["spending", "income"])
    >>> ur.pooled.slope_homogeneity(panel).reject()
    False
    """
    kernels = units.kernels("unit_relation", {"trend": "c", "lags": 0})
    return units.plan(ABOUT, kernels, {}, Pool(_pool), y, x)


def _pool(members: Members) -> Pooled:
    columns = regressions.of_members(members, "slopes", "residuals", "partialled")
    products = regressions.Partialled.of(members, columns["partialled"]).products
    regressors, rows = members.entries.size - 1, members["nobs"]

    def pooled(weights: Floats) -> Floats:
        total = np.tensordot(weights, products, 1)
        return units.solved(total[:-1, :-1], total[:-1, -1])

    common = np.append(-pooled(np.ones(len(rows))), 1)
    precisions = (rows - 1) / (products @ common @ common)
    apart = columns["slopes"].dense(regressors) - pooled(precisions)
    distances = precisions * np.einsum("ni,nij,nj->n", apart, products[:, :-1, :-1], apart)
    plain = (distances - regressors) / math.sqrt(2 * regressors * len(rows))
    adjusted = plain @ np.sqrt((rows + 1) / (rows - regressors - 1))
    signs = dependence.sign_of(regressions.dependence(members, columns["residuals"]))
    signs |= Sign.AUTOCORRELATION * _persist(columns["residuals"], regressors)
    members.put("statistic", distances)
    verdict = distributions.normal(adjusted, "right")
    return members.gave(verdict, delta=plain.sum())._replace(signs=signs)


def _persist(residuals: Ragged, regressors: int) -> bool:
    """Whether their first autocorrelations are clearly above zero, but for least squares' bias."""
    values, starts, rows = residuals.values, residuals.offsets[:-1], np.diff(residuals.offsets)
    earlier = np.roll(values, 1)
    earlier[starts] = 0
    own = np.add.reduceat(values * earlier, starts) / np.add.reduceat(values**2, starts)
    scores = (own + (1 + regressors) / rows) * np.sqrt(rows)
    return bool(scores.sum() > _CLEAR * math.sqrt(len(rows)))
