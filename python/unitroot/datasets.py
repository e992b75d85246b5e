"""Real series to try the tests on."""

from pathlib import Path as _Path

import numpy as _np

from unitroot._panel import Panel as _Panel

__all__ = ["nelson_plosser"]


def nelson_plosser(log: bool = True) -> _Panel:
    """The 14 annual US series of Nelson and Plosser. They start from 1860 on and end in 1970.

    With `log`, all but `interest_rate` are in natural logarithms, as in the paper.

    Source: C. R. Nelson and C. I. Plosser (1982), "Trends and random walks in macroeconomic time
    series", Journal of Monetary Economics 10, 139–162; the figures are those of the data set
    `nporg` in the R package urca.

    >>> panel = ur.datasets.nelson_plosser(log=False)
    >>> len(panel), int(panel.dates("real_gnp")[0]), float(panel.values("real_gnp")[0])
    (14, 1909, 116.8)
    """
    path = _Path(__file__).parent / "_datasets" / "nelson_plosser.csv"
    table = _np.genfromtxt(path, delimiter=",", names=True, encoding="utf-8")
    if log:
        for name in set(table.dtype.names or ()) - {"year", "interest_rate"}:
            table[name] = _np.log(table[name])
    return _Panel(table, time="year")
