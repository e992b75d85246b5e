"""The tables that only the command makes."""

from typing import Any

import numpy as np

from unitroot._base.naming import check_distinct
from unitroot._differencer.orders import Method
from unitroot._differencer.step import Differencer
from unitroot._engine.columns import owners_of
from unitroot._panel import store_of
from unitroot._panel.export import Export, as_heading
from unitroot._results.multiple import with_adjusted
from unitroot._results.result import Result
from unitroot._tables import Table

_FOR_PEOPLE = ("start", "end", "statistic", "pvalue", "adjusted_pvalue", "lags", "nobs", "status")


def adjusted(result: Result, method: str, *, whole: bool) -> Table:
    """With adjusted p-values, and every column if `whole`, or else those that people read."""
    table = with_adjusted(result, np.ravel(result.adjusted(method)), method)
    if not whole:
        counts = {name: result._figures(name) for name in ("lags", "nobs")}
        every = table._columns | counts
        table._columns = {name: every[name] for name in ("series", *_FOR_PEOPLE) if name in every}
    return table


def path_table(result: Result) -> Table:
    path = result._columns["path"]
    columns = {
        "series": result._names.array()[owners_of(path.offsets)],
        "date": result._calendar.labels(path.arrays["ticks"]),
        "statistic": path.values,
    }
    if "critical" in path.arrays:
        columns["critical_5"] = path.arrays["critical"]
    title = f"{result._description.title}: the statistic at every date"
    table = Table(columns, title, notes=result.notes)._styled(date_unit=result._date_unit)
    return result._keyed(table)


def difference(
    data: Any,
    method: Method = "posterior",
    *,
    period: int | None = None,
    order: float | None = None,
    seasonal_order: int | None = None,
    robust: bool = False,
    orders: bool = False,
) -> Table:
    """The data after the differences that each series needs, wide or long as the file is.

    Time runs down the rows, in order, and the first values of a series are missing. A series
    that cannot be tested is left as it is.

    Args:
        method: What decides the orders: posterior-order, ndiffs, or with tests, order. Under each,
            nsdiffs first decides on a seasonal difference. With forecast, a series gets at most
            one difference in all.
        period: The values in a seasonal cycle. By default it is the calendar's, and 1 means no
            seasons.
        order: The ordinary differences of every series, in place of learning them. It may be
            fractional.
        seasonal_order: The seasonal differences, likewise: 0, 1 or 2.
        robust: Learn the orders with spikes mended, and for the posterior weigh by volatility.
        orders: Write each series' orders instead.
    """
    step = Differencer(method, period, order=order, seasonal_order=seasonal_order, robust=robust)
    step.set_output(transform="default")
    if orders:
        return step.fit(data).orders_
    panel = store_of(step.fit_transform(data))
    export = Export(panel, raw=True)
    columns = export.long() if (panel.header or {}).get("id") else export.wide()
    check_distinct(as_heading(name) for name, _ in columns)
    table = Table({as_heading(name): column for name, column in columns}, "Differenced data")
    return table._styled(date_unit=panel.calendar.grain)
