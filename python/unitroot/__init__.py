"""Unit root and stationarity tests for whole panels of time series."""

import sys as _sys
from typing import TYPE_CHECKING as _TYPE_CHECKING

from unitroot._base import deferred as _deferred
from unitroot._base import forks as _forks  # noqa: F401 (it must see every fork from now on)
from unitroot._base.errors import DataWarning, SeriesError, SeriesWarning
from unitroot._core import __version__ as __version__

# Each of these is imported when it is first asked for.
if _TYPE_CHECKING:
    from unitroot import compat, datasets, expr, pooled, simulate
    from unitroot._differencer.estimator import NotFittedError, not_fitted_error  # noqa: F401
    from unitroot._differencer.step import Differencer
    from unitroot._driver.lazy import LazyResult as _LazyResult  # noqa: F401
    from unitroot._order.inttest import inttest
    from unitroot._order.inttest_result import InttestResult
    from unitroot._order.ndiffs import ndiffs
    from unitroot._order.posterior import posterior_order
    from unitroot._order.posterior_result import PosteriorOrder
    from unitroot._order.result import IntegrationOrder
    from unitroot._order.sequence import integration_order
    from unitroot._panel import Panel
    from unitroot._procedures.battery import battery
    from unitroot._procedures.breaks.bai_perron import bai_perron
    from unitroot._procedures.breaks.gsadf import gsadf
    from unitroot._procedures.breaks.lee_strazicich import lee_strazicich
    from unitroot._procedures.breaks.lumsdaine_papell import lumsdaine_papell
    from unitroot._procedures.breaks.recursive_adf import recursive_adf
    from unitroot._procedures.breaks.sequential_break import sequential_break
    from unitroot._procedures.breaks.zivot_andrews import zivot_andrews
    from unitroot._procedures.cointegration.ardl import ardl_bounds
    from unitroot._procedures.cointegration.gregory_hansen import gregory_hansen
    from unitroot._procedures.cointegration.johansen import johansen
    from unitroot._procedures.cointegration.long_run import long_run
    from unitroot._procedures.cointegration.pairs import cointegration_pairs
    from unitroot._procedures.cointegration.residual_tests import engle_granger, phillips_ouliaris
    from unitroot._procedures.cointegration.vecm import vecm
    from unitroot._procedures.critical import critical_values
    from unitroot._procedures.diagnostics import Diagnostics, diagnostics
    from unitroot._procedures.memory import memory
    from unitroot._procedures.paper_table import unit_root_table
    from unitroot._procedures.persistence import persistence
    from unitroot._procedures.rolling import rolling
    from unitroot._procedures.seasonal.canova_hansen import canova_hansen
    from unitroot._procedures.seasonal.hegy import hegy
    from unitroot._procedures.seasonal.nsdiffs import nsdiffs, seasonal_strength
    from unitroot._procedures.seasonal.ocsb import ocsb
    from unitroot._procedures.stationarity.bierens import bierens
    from unitroot._procedures.stationarity.fourier_kpss import fourier_kpss
    from unitroot._procedures.stationarity.kpss import kpss
    from unitroot._procedures.stationarity.leybourne_mccabe import leybourne_mccabe
    from unitroot._procedures.trend_test import trend_test
    from unitroot._procedures.unit_root.adf import adf
    from unitroot._procedures.unit_root.adf_phi import adf_phi
    from unitroot._procedures.unit_root.dfgls import dfgls
    from unitroot._procedures.unit_root.ers_point_optimal import ers_point_optimal
    from unitroot._procedures.unit_root.fourier_adf import fourier_adf
    from unitroot._procedures.unit_root.kss import kss
    from unitroot._procedures.unit_root.lopez import lopez
    from unitroot._procedures.unit_root.ng_perron import ng_perron
    from unitroot._procedures.unit_root.phillips_perron import phillips_perron
    from unitroot._procedures.unit_root.union import union
    from unitroot._procedures.unit_root.variance_ratio import variance_ratio
    from unitroot._reading import read
    from unitroot._results.estimate import Estimate
    from unitroot._results.result import Result
    from unitroot._results.side_by_side import side_by_side
    from unitroot._tables import Table

__all__ = [
    "DataWarning",
    "Diagnostics",
    "Differencer",
    "Estimate",
    "IntegrationOrder",
    "InttestResult",
    "NotFittedError",
    "Panel",
    "PosteriorOrder",
    "Result",
    "SeriesError",
    "SeriesWarning",
    "Table",
    "adf",
    "adf_phi",
    "ardl_bounds",
    "bai_perron",
    "battery",
    "bierens",
    "canova_hansen",
    "cointegration_pairs",
    "compat",
    "critical_values",
    "datasets",
    "dfgls",
    "diagnostics",
    "engle_granger",
    "ers_point_optimal",
    "expr",
    "fourier_adf",
    "fourier_kpss",
    "gregory_hansen",
    "gsadf",
    "hegy",
    "integration_order",
    "inttest",
    "johansen",
    "kpss",
    "kss",
    "lee_strazicich",
    "leybourne_mccabe",
    "long_run",
    "lopez",
    "lumsdaine_papell",
    "memory",
    "ndiffs",
    "ng_perron",
    "nsdiffs",
    "ocsb",
    "persistence",
    "phillips_ouliaris",
    "phillips_perron",
    "pooled",
    "posterior_order",
    "read",
    "recursive_adf",
    "rolling",
    "seasonal_strength",
    "sequential_break",
    "side_by_side",
    "simulate",
    "trend_test",
    "union",
    "unit_root_table",
    "variance_ratio",
    "vecm",
    "zivot_andrews",
]

if not _TYPE_CHECKING:
    _deferred.defer(_sys._getframe().f_code)

    def __getattr__(name: str) -> object:
        # Asking for the class is what makes it scikit-learn's too, if that is loaded by then.
        if name == "NotFittedError":
            return _deferred.load("not_fitted_error")()
        if name not in (*__all__, "_LazyResult"):
            raise AttributeError(f"module 'unitroot' has no attribute {name!r}")
        globals()[name] = found = _deferred.load(name.removeprefix("_"))
        return found

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


# Older pickles name these private modules, which now stand for this one.
_FORMERLY = (
    "_data",
    "_data.panel",
    "_procedures.lopez",
    "_procedures.pairs",
    "_procedures.random_walk",
)
_sys.modules.update({f"{__name__}.{old}": _sys.modules[__name__] for old in _FORMERLY})
