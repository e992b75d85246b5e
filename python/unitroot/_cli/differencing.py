"""The subcommand that writes the differenced data."""

from typing import Any

from unitroot._base.naming import check_distinct
from unitroot._differencer.learning import Method
from unitroot._differencer.step import Differencer
from unitroot._panel import store_of
from unitroot._panel.export import Export, as_heading
from unitroot._tables import Table


def difference(
    data: Any, method: Method = "posterior", *, period: int | None = None, orders: bool = False
) -> Table:
    """The data after the differences that each series needs, wide or long as the file is.

    Time runs down the rows, in order, and the first values of a series are missing. A series
    that cannot be tested is left as it is.

    Args:
        method: What decides the orders: posterior-order, ndiffs, or with tests, order. Under each,
            nsdiffs first decides on a seasonal difference.
        period: The values in a seasonal cycle. By default it is the calendar's, and 1 means no
            seasons.
        orders: Write each series' orders instead.
    """
    step = Differencer(method, period).set_output(transform="default")
    if orders:
        return step.fit(data).orders_
    panel = store_of(step.fit_transform(data))
    export = Export(panel, raw=True)
    columns = export.long() if (panel.header or {}).get("id") else export.wide()
    check_distinct(as_heading(name) for name, _ in columns)
    table = Table({as_heading(name): column for name, column in columns}, "Differenced data")
    return table._styled(date_unit=panel.calendar.grain)
