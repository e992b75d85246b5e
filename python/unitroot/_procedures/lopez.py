"""Lopez's test on the value k periods back, and the alignment of its further regressors."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.job import Columns
from unitroot._engine.plan import NO_BOOTSTRAP, Inference, Plan, Probe, Settings, Trend, registered
from unitroot._inference.simulated import Floats, Ints
from unitroot._panel import Panel, as_panel
from unitroot._procedures.running import conclude, measure_panel, run
from unitroot._procedures.unit_root import UNIT_ROOT
from unitroot._results.result import Result

_MOST_REGRESSORS = 1000
_LOPEZ = replace(
    UNIT_ROOT,
    name="lopez",
    title="Lopez test",
    inferences=NO_BOOTSTRAP,
    lost_rows=lambda _, options: options["k"],
)


@registered
def lopez(
    data: Any,
    k: int,
    *,
    trend: Trend = "c",
    lags: int | None = None,
    exog: Any = None,
    axis: int = 0,
    inference: Inference = "simulated",
    reps: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Lopez's test of a unit root from a regression of y[t] on y[t-k].

    The result also has `coefficient` (the slope less 1) and `factor`, by which its limit
    exceeds Dickey and Fuller's. That limit needs T to be some 100 times k, so the default inference
    is simulated, with `exog` held fixed. Other arguments are as in `adf`.

    Args:
        k: The periods between the two values.
        lags: The lags in the residuals' Bartlett long-run variance; by default k - 1.
        exog: Further regressors, a column each, such as dummies for realignments. They are matched
            to the data by date if both have dates, and otherwise by row.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> round(ur.lopez(gnp, 5).statistic, 3)
    -0.352
    """
    plan = Plan(
        _LOPEZ,
        _core.Kernel.lopez(k, trend, lags, None),
        {"k": k, "trend": trend, "lags": lags, "exog": exog},
    )
    settings = Settings(_LOPEZ, inference, reps, seed, threads, progress)
    if exog is None:
        return run(plan, data, axis, settings)
    regressors = _Regressors(exog)
    if type(data) is Probe:
        plan.kernel, plan.only_length = (
            _core.Kernel.lopez(k, trend, lags, regressors.values),
            len(regressors.ticks),
        )
        return run(plan, data, axis, settings)

    panel = as_panel(data, axis)
    if panel._lazy:
        return run(plan, panel, axis, settings)
    with settings.job() as job:
        # Without regressors first, for the shape of the columns and the series that no test takes.
        columns: Columns = job.run(plan.kernel, _core.Feed.series(panel._source), pvalue=True)[0]
        for positions, values in regressors.matched(panel):
            own = replace(plan, kernel=_core.Kernel.lopez(k, trend, lags, values))
            for name, column in measure_panel(own, panel._take(positions), settings, job)[
                0
            ].items():
                if name not in columns:
                    columns[name] = np.full(len(panel), np.nan)
                columns[name][positions] = column
    return conclude(plan, panel, settings, columns, int(np.count_nonzero(columns["status"])), 0)


class _Regressors:
    """`values` has a row for each regressor and a column for each of `ticks`."""

    def __init__(self, exog: Any) -> None:
        self._panel = as_panel(exog)
        count = checks.whole("the number of columns in exog", len(self._panel), 1, _MOST_REGRESSORS)
        columns = [self._panel._source.extract(index) for index in range(count)]
        self.ticks = columns[0][1]
        complete = all(
            np.array_equal(ticks, self.ticks) and np.isfinite(values).all()
            for values, ticks in columns
        )
        if not complete or not len(self.ticks):
            raise ValueError("exog must have a finite value in each of its rows and columns")
        self.values = np.array([values for values, _ in columns])

    def matched(self, panel: Panel) -> Iterator[tuple[Ints, Floats]]:
        """The positions of series that share their dates, with the regressors on those dates."""
        lengths, statuses, first, last, _ = panel._source.survey()
        testable = np.flatnonzero(statuses == 0)
        # Equal ends and lengths mean equal dates, unless series can skip different days.
        skips = panel._arguments.get("day") or panel._arguments.get("gaps") == "join"
        spans = np.column_stack([lengths, first, last, np.arange(len(panel)) * bool(skips)])
        groups = np.unique(spans[testable], axis=0, return_inverse=True)[1].ravel()
        for group in range(groups.max(initial=-1) + 1):
            positions = testable[groups == group]
            yield positions, self.values[:, self._rows(panel, int(positions[0]))]

    def _rows(self, panel: Panel, position: int) -> Ints:
        ticks, name = panel._source.extract(position)[1], panel._names[position]
        if panel._dated and self._panel._dated:
            wanted, have = panel._calendar.axis(ticks), self._panel._calendar.axis(self.ticks)
            if (wanted.dtype.kind == "M") != (have.dtype.kind == "M"):
                raise ValueError(
                    "the data and exog must both have dates, or both numbers, as times"
                )
        elif not panel._dated:
            wanted, have = (
                ticks,
                np.arange(len(self.ticks)) + (0 if self._panel._dated else self.ticks[0]),
            )
            if panel._aligned and have[-1] >= panel._source.mean_rows:
                raise ValueError(
                    f"exog has {have[-1] + 1:,} rows, but the data have {panel._source.mean_rows:,}"
                )
        else:
            wanted, have = ticks, self._row_ticks(panel, ticks)
        rows = np.minimum(np.searchsorted(have, wanted), len(have) - 1)
        if (have[rows] != wanted).any():
            absent = panel._calendar.labels(ticks[have[rows] != wanted])[0]
            raise ValueError(f"exog has no row for {absent}, where series {name!r} has a value")
        return rows

    def _row_ticks(self, panel: Panel, ticks: Ints) -> Ints:
        """The dates of undated regressors: the table's, or else the series' own."""
        arguments = panel._arguments
        was_sorted = arguments.get("order") is not None or arguments["blocks"][0].strides[-1] < 0
        if was_sorted:
            raise ValueError(
                "the data's rows were put in time order, so exog cannot be matched by row: "
                "give it the same time column or index"
            )
        table = arguments.get("ticks")
        if table is not None and arguments.get("offsets") is None and len(table) == len(self.ticks):
            return np.asarray(table, dtype=np.int64)
        if len(ticks) != len(self.ticks):
            raise ValueError(
                f"exog has {len(self.ticks):,} rows, which matches neither the table nor a series "
                f"of {len(ticks):,} values: give it a time column or index"
            )
        return ticks
