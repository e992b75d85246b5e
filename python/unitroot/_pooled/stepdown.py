"""Romano and Wolf's (2005) stepdown procedure on the series' ADF tests."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from unitroot import _core
from unitroot._driver import Members, Pooled, test
from unitroot._engine import UNIT_ROOT, Columns, Common, Entries, Floats, Lags, Plan, Trend
from unitroot._inference.bootstrap import scales_of
from unitroot._inference.distributions import LEVELS, inferred
from unitroot._pooled import copies, declaring
from unitroot._procedures.unit_root.adf import ABOUT as ADF
from unitroot._procedures.unit_root.adf import AdfResult
from unitroot._results import Result
from unitroot._results.description import Description


class StepdownResult(AdfResult):
    @classmethod
    def _of_pools(cls, entries: Entries, columns: Columns, pools: dict[Any, Pooled]) -> Result:
        members = next(iter(pools.values())).members
        # The figures are the ADF test's, so a stored result finds its fields under that name.
        description = replace(Description.of(members.plan, members.settings), test=ADF.name)
        return Result._of(
            _columns=columns,
            _names=entries.names,
            _calendar=entries.panel.calendar,
            _description=description,
            _tested=entries,
            _threads=members.job.threads,
            _plan=members.plan,
        )


_TITLE = "ADF tests with family-wise p-values (Romano-Wolf stepdown)"
ABOUT = declaring.about("stepdown", _TITLE, UNIT_ROOT, StepdownResult, inferences=("bootstrap",))


@test(ABOUT)
def stepdown(
    data: Any,
    trend: Trend = "c",
    *,
    lags: Lags = "short",
    max_lags: int | None = None,
    **common: Unpack[Common],
) -> Plan:
    """Say which series are stationary, with a small chance of calling any wrongly so.

    The result is that of `adf`, with a `pvalue` for each series that controls the family-wise
    error under any dependence: of all the series with a unit root, the chance that even one has a
    p-value below 5% is about 5%. Each variable is a family of its own. Arguments are as in `ips`.

    Args:
        inference: The panel bootstrap is the only kind.
        reps: The copies of the panel; by default 999.

    >>> panel = ur.simulate.ARIMA(d=1).sample(nobs=200, count=10)
    >>> panel[:, :2] = ur.simulate.ARIMA(ar=[0.3]).sample(nobs=200, count=2)
    >>> np.flatnonzero(ur.pooled.stepdown(panel).reject()).tolist()
    [0, 1]
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    return declaring.plan(ABOUT, "adf", options, _pool, *ABOUT.outputs)


def _pool(members: Members) -> Pooled:
    found = _step_down(members["statistic"], copies.statistics(members))
    for name, values in zip(inferred("statistic"), found, strict=True):
        members.put(name, values)
    return members.gave(None)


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
