"""The ADF regression in full, with tests of its residuals."""

from collections.abc import Hashable
from functools import partial
from typing import Any, NamedTuple, Self

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import run
from unitroot._engine import Columns, Floats, Job, Ragged, statuses
from unitroot._engine.options import Lags, Trend, respelled
from unitroot._panel import Store
from unitroot._results import BySeries, regression
from unitroot._results.fields import Count, Field, Figure, Status
from unitroot._tables.display import Display, View

_TERMS = ("constant", "trend", "trend_squared")
_TESTS = [test + suffix for test in regression.TESTS for suffix in ("", "_pvalue")]


class ResidualTest(NamedTuple):
    """NaN where a series leaves too few rows for the test."""

    statistic: float | Floats
    pvalue: float | Floats


# Its name in a pickle, which must outlast this module.
ResidualTest.__module__, ResidualTest.__qualname__ = "unitroot", "Diagnostics._ResidualTest"


class _Test(Field[ResidualTest]):
    def value(self, result: Any) -> ResidualTest:
        keys = self.name, f"{self.name}_pvalue"
        return ResidualTest(*(result._shown(result._columns[key]) for key in keys))


class Diagnostics(BySeries):
    """What `diagnostics` returns: arrays for a panel, and scalars for one series.

    >>> ur.diagnostics(ur.datasets.nelson_plosser(), lags=1)["money"].nobs
    80
    """

    __module__ = "unitroot"
    _ResidualTest = ResidualTest
    _origin = "Diagnostics come from ur.diagnostics(data)"
    _stored = ("columns", "terms", "names", "single")

    _terms: list[str]

    sigma = Figure("The regression's standard error.")
    lags = Count("The number of lagged differences.")
    nobs = Count("The rows in the regression.")
    status = Status("As a `Result` has it.")
    breusch_godfrey = _Test(
        "The LM test for serial correlation up to `order`, with earlier residuals at zero."
    )
    jarque_bera = _Test("The test of normality.")
    arch = _Test("Engle's LM test for ARCH up to `order`.")
    white = _Test("White's test for heteroskedasticity, on the regressors and their squares.")

    @property
    def coefficients(self) -> dict[str, float | Floats]:
        """By term: "constant", "trend", "trend_squared", "level", "lag_1", ...

        The trend counts the regression's rows from 1. A lag that a series does not have is NaN.
        """
        return {term: self._shown(self._columns[term]) for term in self._terms}

    @property
    def t_ratios(self) -> dict[str, float | Floats]:
        """By term, as `coefficients`. The level's is the ADF statistic."""
        return {term: self._shown(self._columns[f"{term}_t"]) for term in self._terms}

    def __getitem__(self, name: Hashable) -> Self:
        """One series' regression, by name."""
        result = super().__getitem__(name)
        unused = {f"lag_{n}" for n in range(result._columns["lags"][0] + 1, len(self._terms))}
        result._terms = [term for term in self._terms if term not in unused]
        return result

    def _table_columns(self) -> Columns:
        keys = ["lags", "nobs", "status", "sigma"]
        keys += [term + suffix for term in self._terms for suffix in ("", "_t")] + _TESTS
        columns = {"series": self._names.array()} | {key: self._columns[key] for key in keys}
        return columns | {"status": statuses.words(columns["status"])}

    def _display(self, view: View) -> Display:
        if self._single:
            return regression.of_series(self, self._terms, view)
        return regression.of_panel(self, view)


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
    lags = respelled(lags)
    options = {"trend": trend, "lags": lags, "max_lags": max_lags, "order": order}
    work = partial(_fit, _core.Kernel("diagnostics", options), trend, lags)
    # Parts would have different columns, since the terms go by the most lags of any series.
    result: Diagnostics = run(work, data, axis, threads, progress, divides=lambda _: False)
    return result


def _fit(kernel: _core.Kernel, trend: str, lags: Lags, panel: Store, job: Job) -> Diagnostics:
    rows = panel.source.mean_rows
    # A default search tries up to about Schwert's long rule.
    most = max(kernel.reach, 0 if isinstance(lags, int) else 12 * (rows / 100) ** 0.25)
    _check_figures(len(trend) + 1 + int(min(most, rows / 2)), len(panel))
    job.stage("Fitting", len(panel))
    keep = ["lags", "nobs", "sigma", "terms", *_TESTS]
    columns = job.run(kernel, _core.Feed.series(panel.source), keep)
    job.tally.exhausted = job.exhausted
    job.tally.count(columns["status"], panel, single=panel.single)
    terms = [*_TERMS[: 0 if trend == "n" else len(trend)], "level"]
    terms += [f"lag_{lag}" for lag in range(1, columns["lags"].max(initial=0) + 1)]
    by_term = _spread(columns.pop("terms"), len(terms))
    for term, coefficient, t_ratio in zip(terms, by_term[::2], by_term[1::2], strict=True):
        columns[term], columns[f"{term}_t"] = coefficient, t_ratio
    return Diagnostics._of(_columns=columns, _terms=terms, _names=panel.names, _single=panel.single)


def _check_figures(terms: int, count: int) -> None:
    checks.within(2 * terms * count, checks.MOST_PATH_VALUES, "figures", "fit fewer series")


def _spread(lists: Ragged, terms: int) -> Floats:
    """The kernel's lists as rows: each term's coefficient, then its t ratio."""
    _check_figures(terms, len(lists.offsets) - 1)
    return lists.dense(2 * terms).T.copy()
