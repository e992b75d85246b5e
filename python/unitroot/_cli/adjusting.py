"""A result's table with p-values that are adjusted for the number of tests."""

import numpy as np

from unitroot._results.result import Result
from unitroot._tables import Table
from unitroot._tables.cells import counted

_FOR_PEOPLE = ("start", "end", "statistic", "pvalue", "adjusted_pvalue", "lags", "nobs", "status")


def adjusted(result: Result, method: str, *, whole: bool) -> Table:
    """With every column if `whole`, and otherwise with those that people read."""
    pvalues, about = np.ravel(result.adjusted(method)), result._description
    columns = {}
    for name, column in result._table_columns().items():
        columns[name] = column if whole or name not in ("lags", "nobs") else result._figures(name)
        if name == "pvalue":
            columns["adjusted_pvalue"] = pvalues
    if not whole:
        columns = {name: columns[name] for name in ("series", *_FOR_PEOPLE) if name in columns}
    tested = counted(int(np.count_nonzero(~np.isnan(pvalues))), "test")
    note = f"P-values are adjusted by {method} over {tested}, and the stars follow those."
    table = Table(columns, about.title, notes=[*result.notes, about.note(), note])
    table._unshown, table._ids = {"pvalue": pvalues}, result._key_columns
    return table._styled(date_unit=result._date_unit)
