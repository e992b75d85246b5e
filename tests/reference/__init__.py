"""Slow, literal versions of every statistic: one regression for each lag, date and window.

Each takes the options of the function that it checks and one series, as floats or as the
`Decimal`s of `reference.precise.decimals`. It raises `Untestable` where there is no answer.
"""

from reference.bootstrap import union
from reference.breaks import gsadf, recursive_adf, sequential_break, zivot_andrews
from reference.dickey_fuller import adf, dfgls, diagnostics, engle_granger, ng_perron
from reference.least_squares import Untestable
from reference.nonparametric import bierens, kpss, lopez, phillips_perron, variance_ratio
from reference.seasonal import canova_hansen, hegy, ocsb
from reference.several_breaks import bai_perron, lee_strazicich, lumsdaine_papell

__all__ = [
    "Untestable",
    "adf",
    "bai_perron",
    "bierens",
    "canova_hansen",
    "dfgls",
    "diagnostics",
    "engle_granger",
    "gsadf",
    "hegy",
    "kpss",
    "lee_strazicich",
    "lopez",
    "lumsdaine_papell",
    "ng_perron",
    "ocsb",
    "phillips_perron",
    "recursive_adf",
    "sequential_break",
    "union",
    "variance_ratio",
    "zivot_andrews",
]
