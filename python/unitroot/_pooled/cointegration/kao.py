"""Kao's (1999) five tests on the residuals of one regression for all units, as Stata has them."""

import math
from collections.abc import Hashable
from functools import partial
from typing import Any, Unpack

import numpy as np

from unitroot import _core
from unitroot._driver import Members, Pooled, test
from unitroot._engine import Columns, Common, Floats, Plan, Pool
from unitroot._pooled import units
from unitroot._pooled.cointegration import several
from unitroot._pooled.cointegration.panels import Panels, mean
from unitroot._procedures.cointegration.grouping import Others

ABOUT = several.about(
    "kao",
    "Kao's panel cointegration tests",
    "They are cointegrated in all, with the same slopes.",
    few_dates="Compare pooled.pedroni.",
)
_NAMES = ("modified-df", "df", "adf", "unadjusted-modified-df", "unadjusted-df")


@test(ABOUT)
def kao(
    data: Any,
    *,
    lags: units.Fixed = "short",
    bandwidth: units.Fixed = "short",
    demean: bool = False,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """Kao's tests that the variables of a panel are not cointegrated, with the same slopes for all.

    Each unit has its own constant. The result's `statistic` is the ADF one, and `statistics` is a
    table of all five. `by_series` has the ADF t ratio of each unit's residuals. Other arguments are
    as in `pedroni`.

    Args:
        lags: The lagged differences in the pooled ADF regression. A rule goes by the median length.

    >>> income = ur.simulate.ARIMA(d=1).sample(nobs=400)[:, 0]
    >>> gap = ur.simulate.ARIMA(ar=[0.5]).sample(nobs=400, seed=1)[:, 0]
    >>> table = {"unit": np.repeat(range(10), 40), "year": np.tile(range(1980, 2020), 10)}
    >>> table |= {"spending": income + gap, "income": income}
    >>> panel = ur.Panel(table, id="unit", time="year", value=["spending", "income"])
    >>> ur.pooled.kao(panel).reject()
    True
    """
    options = {"lags": lags, "bandwidth": bandwidth}
    kernels = units.kernels("kao_first", options)
    return units.plan(ABOUT, kernels, options, Pool(_pool), y, x, demean)


def _pool(members: Members) -> Pooled:
    # No unit is too short for these lags.
    lags = min(int(np.median(members["lags"])), (int(members.lengths.min()) - 4) // 2)
    second = units.sized("kao_second", members.plan.options | {"lags": lags}, members.entries.size)
    with np.errstate(all="ignore"):
        own = _filtered(Panels(members, members.feed())).run(second, ["nobs"])
    if 0 < len(exact := np.flatnonzero(np.isnan(own["statistic"]))) < len(members):
        members.refuse("residuals that vary", exact, "leave them out with select()")
    statistics = partial(_statistics, second, lags)
    pooled = several.judged(members, statistics, dict.fromkeys(_NAMES, "left"), "adf")
    members.put("statistic", own["statistic"][:, 0])
    members.put("nobs", own["nobs"][:, 0])
    members.put("lags", np.full(len(members), lags))
    return pooled


def _means(panels: Panels, kernel: _core.Kernel, *more: str) -> Columns:
    return {name: mean(own) for name, own in panels.run(kernel, [*kernel.fields, *more]).items()}


def _matrices(means: Columns, name: str, size: int) -> Floats:
    """One for each panel."""
    cells = [means[f"{name}_{min(i, j)}_{max(i, j)}"] for i in range(size) for j in range(size)]
    return np.transpose(cells).reshape(-1, size, size)


def _regressed(matrices: Floats, response: int) -> tuple[Floats, Floats]:
    """One column's coefficients on the others, and what they leave of its sum of squares."""
    rows = np.delete(matrices, response, axis=1)
    coefficients = units.solved(np.delete(rows, response, axis=2), rows[..., response])
    explained = (coefficients * rows[..., response]).sum(axis=1)
    return coefficients, matrices[:, response, response] - explained


def _filtered(panels: Panels) -> Panels:
    """The residuals of each panel's regression, and of each variable's on its own lag."""
    means, size = _means(panels, panels.members.kernel), panels.members.entries.size
    slopes, _ = _regressed(_matrices(means, "within", size), 0)
    roots = [1 + means[f"cross_{member}"] / means[f"levels_{member}"] for member in range(size)]
    rows = np.column_stack([np.ones(len(slopes)), -slopes, *roots])
    return panels._replace(feed=panels.feed.filtered(np.ascontiguousarray(rows)))


def _statistics(second: _core.Kernel, lags: int, panels: Panels) -> Floats:
    means, size = _means(_filtered(panels), second, "nobs"), panels.members.entries.size
    root, rows, levels = math.sqrt(len(panels.members)), means["nobs"], means["levels"]
    coefficient = means["cross"] / levels
    t = (
        root
        * coefficient
        * np.sqrt(levels * rows / (means["steps"] - coefficient * means["cross"]))
    )
    slopes, ssr = _regressed(_matrices(means, "adf", lags + 2), lags + 1)
    adf = root * slopes[:, lags] * np.sqrt(means["adf_levels"] * rows / ssr)
    # The variance of y's shocks given x's, over the same in the long run.
    plain, long = (_regressed(_matrices(means, name, size), 0)[1] for name in ("plain", "long"))
    share = plain / long
    shift, deviation = root * np.sqrt(1.5 * share), np.sqrt(0.5 / share + 0.3 * share)
    return np.array(
        [
            root * (rows * coefficient + 3 * share) / np.sqrt(3 + 7.2 * share**2),
            (t + shift) / deviation,
            (adf + shift) / deviation,
            root * (rows * coefficient + 3) / math.sqrt(10.2),
            math.sqrt(1.25) * t + root * math.sqrt(1.875),
        ]
    )
