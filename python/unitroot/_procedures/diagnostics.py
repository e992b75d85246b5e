"""The ADF regression in full, with tests of its residuals."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import checks, stored
from unitroot._engine import statuses
from unitroot._engine.job import Columns, Job
from unitroot._engine.plan import Lags, Trend
from unitroot._inference.simulated import path_places
from unitroot._panel import Names, as_panel
from unitroot._results import regression
from unitroot._results.columnar import lone_name, position_of, shown, status_words
from unitroot._tables import Tabular
from unitroot._tables.display import Display, View

_TERMS = ("constant", "trend", "trend_squared")
_TESTS = ("breusch_godfrey", "jarque_bera", "arch", "white")


class ResidualTest(NamedTuple):
    """NaN where a series leaves too few rows for the test."""

    statistic: Any
    pvalue: Any


# Its name in a pickle, which must outlast this module.
ResidualTest.__module__, ResidualTest.__qualname__ = "unitroot", "Diagnostics._ResidualTest"


class Diagnostics(Tabular):
    """What `diagnostics` returns: arrays for a panel, and scalars for one series.

    >>> ur.diagnostics(ur.datasets.nelson_plosser(), lags=1)["money"].nobs
    80
    """

    __module__ = "unitroot"
    _ResidualTest = ResidualTest

    _columns: Columns
    _terms: list[str]
    _names: Names
    _single: bool

    def __init__(self) -> None:
        raise TypeError("Diagnostics come from ur.diagnostics(data)")

    @classmethod
    def _of(cls, columns: Columns, terms: list[str], names: Names, single: bool) -> "Diagnostics":
        result = cls.__new__(cls)
        result._columns, result._terms = columns, terms
        result._names, result._single = names, single
        return result

    def _shown(self, name: str) -> Any:
        return shown(self._columns[name], self._single)

    def _test(self, name: str) -> ResidualTest:
        return ResidualTest(self._shown(name), self._shown(f"{name}_pvalue"))

    @property
    def coefficients(self) -> dict[str, Any]:
        """By term: "constant", "trend", "trend_squared", "level", "lag_1", ...

        The trend counts the regression's rows from 1. A lag that a series does not have is NaN.
        """
        return {term: self._shown(term) for term in self._terms}

    @property
    def t_ratios(self) -> dict[str, Any]:
        """By term, as `coefficients`. The level's is the ADF statistic."""
        return {term: self._shown(f"{term}_t") for term in self._terms}

    @property
    def sigma(self) -> Any:
        """The regression's standard error."""
        return self._shown("sigma")

    @property
    def breusch_godfrey(self) -> ResidualTest:
        """The LM test for serial correlation up to `order`, with earlier residuals at zero."""
        return self._test("breusch_godfrey")

    @property
    def jarque_bera(self) -> ResidualTest:
        """The test of normality."""
        return self._test("jarque_bera")

    @property
    def arch(self) -> ResidualTest:
        """Engle's LM test for ARCH up to `order`."""
        return self._test("arch")

    @property
    def white(self) -> ResidualTest:
        """White's test for heteroskedasticity, on the regressors and their squares."""
        return self._test("white")

    @property
    def lags(self) -> Any:
        """The number of lagged differences."""
        return self._shown("lags")

    @property
    def nobs(self) -> Any:
        """The rows in the regression."""
        return self._shown("nobs")

    @property
    def status(self) -> Any:
        """As a `Result` has it."""
        return shown(status_words(self._columns["status"]), self._single)

    @property
    def names(self) -> list[Any]:
        """The series' names."""
        return self._names.tolist()

    def __len__(self) -> int:
        return len(self._names)

    def __contains__(self, name: Hashable) -> bool:
        return name in self._names

    def __getitem__(self, name: Hashable) -> "Diagnostics":
        """One series' regression, by name."""
        entry = position_of(self._names, name)
        columns = {key: column[entry] for key, column in self._columns.items()}
        unused = {f"lag_{lag}" for lag in range(columns["lags"][0] + 1, len(self._terms))}
        terms = [term for term in self._terms if term not in unused]
        return self._of(columns, terms, self._names.take(entry), True)

    __iter__ = None

    def _table_columns(self) -> Columns:
        keys = ["lags", "nobs", "status", "sigma"]
        keys += [term + suffix for term in self._terms for suffix in ("", "_t")]
        keys += [test + suffix for test in _TESTS for suffix in ("", "_pvalue")]
        columns = {"series": self._names.array()} | {key: self._columns[key] for key in keys}
        return columns | {"status": status_words(columns["status"])}

    def _display(self, view: View) -> Display:
        if self._single:
            return regression.of_series(self._columns, self._terms, lone_name(self._names), view)
        return regression.of_panel(self._columns, self._names, view)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": stored.VERSION,
            "columns": self._columns,
            "terms": self._terms,
            "names": self._names.state(),
            "single": self._single,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored.check_version(self, state)
        self._columns, self._terms, self._single = state["columns"], state["terms"], state["single"]
        self._names = Names.from_state(state["names"])


def diagnostics(
    data: Any,
    trend: Trend = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    order: int = 5,
    axis: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> Diagnostics:
    """The ADF regression of each series: its coefficients, and four tests of its residuals.

    Other arguments are as in `adf`.

    Args:
        order: The lags in the Breusch-Godfrey and ARCH tests.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> result = ur.diagnostics(gnp, trend="ct", lags=1)
    >>> round(result.coefficients["level"], 3), round(result.jarque_bera.statistic, 2)
    (-0.182, 3.61)
    """
    kernel = _core.Kernel.diagnostics(trend, lags, max_lags, order)
    panel = as_panel(data, axis)
    # A default search tries up to about Schwert's long rule.
    most = max(
        kernel.reach, 0 if isinstance(lags, int) else 12 * (panel._source.mean_rows / 100) ** 0.25
    )
    _check_figures(len(trend) + 1 + int(min(most, panel._source.mean_rows / 2)), len(panel))
    with Job(threads, progress) as job:
        job.stage("Fitting", len(panel))
        columns, _, exhausted = job.run(kernel, _core.Feed.series(panel._source), path=True)
    statuses.report(columns["status"], panel._names.__getitem__, single=panel._single)
    statuses.report_exhausted_lags(exhausted)
    terms = [*_TERMS[: 0 if trend == "n" else len(trend)], "level"]
    terms += [f"lag_{lag}" for lag in range(1, columns["lags"].max(initial=0) + 1)]
    by_term = spread_terms(columns, len(terms))
    for term, coefficient, t_ratio in zip(terms, by_term[::2], by_term[1::2], strict=True):
        columns[term], columns[f"{term}_t"] = coefficient, t_ratio
    return Diagnostics._of(columns, terms, panel._names, panel._single)


def _check_figures(terms: int, count: int) -> None:
    checks.within(2 * terms * count, checks.MOST_PATH_VALUES, "figures", "fit fewer series")


def spread_terms(columns: Columns, terms: int) -> NDArray[np.float64]:
    """Take the kernel's paths out of `columns`, as rows: each term's coefficient, then t ratio."""
    values, offsets = columns.pop("path_values"), columns.pop("path_offsets")
    count = len(offsets) - 1
    _check_figures(terms, count)
    owners, places = path_places(offsets, np.arange(count))
    rows = np.full((2 * terms, count), np.nan)
    rows[places, owners] = values
    return rows
