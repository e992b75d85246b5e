"""Romano and Wolf's (2005) stepdown procedure on the series' ADF tests."""

from dataclasses import replace
from typing import Any, Unpack, cast

import numpy as np

from unitroot import _core
from unitroot._driver import with_common_keywords
from unitroot._engine.about import UNIT_ROOT, About
from unitroot._engine.columns import Floats
from unitroot._engine.options import Common, Lags, Trend, respelled
from unitroot._engine.plan import Plan
from unitroot._inference.bootstrap import scales_of
from unitroot._inference.distributions import LEVELS, inferred
from unitroot._pooled import copies
from unitroot._pooled.members import Members, settings_of
from unitroot._procedures.unit_root.adf import ABOUT as ADF
from unitroot._procedures.unit_root.adf import AdfResult
from unitroot._results.description import Description
from unitroot._results.provenance import Provenance
from unitroot._results.result import Result

ABOUT = About(
    "stepdown",
    "ADF tests with family-wise p-values (Romano-Wolf stepdown)",
    UNIT_ROOT,
    AdfResult,
    inferences=("bootstrap",),
)


@with_common_keywords(ABOUT)
def stepdown(
    data: Any,
    trend: Trend = "c",
    *,
    lags: Lags = "short",
    max_lags: int | None = None,
    **common: Unpack[Common],
) -> AdfResult:
    """Say which series are stationary, with a small chance of calling any wrongly so.

    The result is that of `adf`, with a `pvalue` for each series that controls the family-wise
    error under any dependence: of all the series with a unit root, the chance that even one has a
    p-value below 5% is about 5%. Arguments are as in `ips`.

    Args:
        inference: The panel bootstrap is the only kind.
        reps: The copies of the panel; by default 999.

    >>> panel = ur.simulate.ARIMA(d=1).sample(nobs=200, count=10)
    >>> panel[:, :2] = ur.simulate.ARIMA(ar=[0.3]).sample(nobs=200, count=2)
    >>> np.flatnonzero(ur.pooled.stepdown(panel).reject()).tolist()
    [0, 1]
    """
    lags = respelled(lags)
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    plan = Plan(ABOUT, options, _core.Kernel("adf", options))
    settings = settings_of(ABOUT, common)
    with settings.job() as job:
        members = Members.measure(plan, data, settings.axis, job, *ABOUT.outputs).settle()
        found = _step_down(members["statistic"], copies.statistics(members, settings, job))
    for name, values in zip(inferred("statistic"), found, strict=True):
        members.put(name, values)
    # The figures are the ADF test's, so a stored result finds its fields under that name.
    description = replace(Description.of(plan, settings), test=ADF.name)
    result = Result._of(
        _columns=members.columns,
        _names=members.panel.names,
        _calendar=members.panel.calendar,
        _description=description,
        _provenance=Provenance.of(members.panel),
    )
    return cast(AdfResult, result)


def _step_down(ratios: Floats, draws: Floats) -> Floats:
    """Rows of p-values and of critical values, from a row of `draws` for each t ratio."""
    scales = np.nan_to_num(scales_of(draws), nan=1.0)
    order = np.argsort(ratios / scales, kind="stable")
    draws = draws[order]
    draws /= scales[order, None]
    # Each series is judged by the most extreme of itself and those with weaker evidence.
    np.minimum.accumulate(draws[::-1], out=draws[::-1])
    draws.sort()
    pvalues, critical = _core.empirical_rows((ratios / scales)[order], draws, "left")
    pvalues = np.maximum.accumulate(pvalues)
    # The steps end at the first series that is not rejected, and its line stands for the rest.
    steps = np.minimum(np.arange(len(order)), np.searchsorted(pvalues, LEVELS)[:, None])
    critical = np.take_along_axis(critical, steps, axis=1) * scales[order]
    return np.vstack([pvalues, critical])[:, np.argsort(order)]
