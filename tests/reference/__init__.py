"""Slow, literal versions of every statistic: one regression for each lag, date and window.

Each takes the options of the function that it checks and one series, as floats or as the
`Decimal`s of `reference.precise.decimals`. It raises `Untestable` where there is no answer.
"""

from reference.altered import ers_point_optimal, fourier_adf, fourier_kpss, kss
from reference.bootstrap import union
from reference.breaks import gsadf, recursive_adf, sequential_break, zivot_andrews
from reference.dickey_fuller import adf, dfgls, diagnostics, engle_granger, ng_perron
from reference.fractional import memory
from reference.grid_bootstrap import persistence
from reference.least_squares import Untestable
from reference.likelihood import leybourne_mccabe
from reference.nonparametric import bierens, kpss, lopez, phillips_perron, variance_ratio
from reference.seasonal import canova_hansen, hegy, ocsb
from reference.several_breaks import bai_perron, lee_strazicich, lumsdaine_papell
from reference.trends import adf_phi, trend_test

__all__ = [
    "Untestable",
    "adf",
    "adf_phi",
    "bai_perron",
    "bierens",
    "canova_hansen",
    "dfgls",
    "diagnostics",
    "engle_granger",
    "ers_point_optimal",
    "fourier_adf",
    "fourier_kpss",
    "gsadf",
    "hegy",
    "kpss",
    "kss",
    "lee_strazicich",
    "leybourne_mccabe",
    "lopez",
    "lumsdaine_papell",
    "memory",
    "ng_perron",
    "ocsb",
    "persistence",
    "phillips_perron",
    "recursive_adf",
    "sequential_break",
    "trend_test",
    "union",
    "variance_ratio",
    "zivot_andrews",
]
