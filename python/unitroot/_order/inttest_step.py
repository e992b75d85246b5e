"""The rows of `inttest` at one number of differences."""

from typing import Any, NamedTuple

import numpy as np

from unitroot import _core
from unitroot._engine import Columns, Ints, Job
from unitroot._engine.statuses import CODES, first_fault
from unitroot._panel import Store

SIGNS = (0.01, 0.05, 0.10)
TRENDS = ("n", "c", "ct")
VARIANTS = {"adf": TRENDS, "pp": TRENDS, "kpss": TRENDS[1:]}
OVERVIEW = range(13)

_OVERVIEW_FIGURES = ("aic", "min_lm_pvalue", "last_lag_t")
_SCHWERT = {3.0: 0, 3.1: 4, 3.2: 12}


def _kernel(test: str, trend: str, lags: int) -> _core.Kernel:
    others = {"max_lags": None, "statistic": "tau", "kernel": "bartlett"}
    name = "phillips_perron" if test == "pp" else test
    return _core.Kernel(name, {"trend": trend, "lags": lags} | others)


class Options(NamedTuple):
    sign: float
    opt: int
    adfway: float
    qway: float
    corrorde: int
    maxorder: int

    def way(self, test: str) -> float:
        return self.adfway if test == "adf" else self.qway


class Step:
    """Gathers `blocks` of rows, in the order that each series' rows are to have.

    In a block, "series" is a position, "test" and "trend" are codes, and -1 is a missing lag.
    `status` is each series' first fault; a line of an overview that lacks rows is none.
    """

    def __init__(
        self, panel: Store, lengths: Ints, nudiff: int, options: Options, job: Job
    ) -> None:
        self.blocks: list[Columns] = []
        self.status = np.zeros(len(panel), dtype=np.uint8)
        self._panel, self._lengths, self._nudiff = panel.diff(int(nudiff)), lengths, nudiff
        self._options, self._job = options, job
        self._every = np.arange(len(panel))
        # Where the upward search ended: the lag that all variants pass at, or why there is none.
        self._common_lags = np.full(len(panel), -1)
        self._search_status = np.zeros(len(panel), dtype=np.uint8)

    def run(self, test: str) -> None:
        way = self._options.way(test)
        if test == "adf" and way == 1:
            return self._search_upward()
        for trend in VARIANTS[test]:
            if way == 4:
                self._overview(test, trend)
            elif test == "adf" and way == 2:
                self._search_downward(trend)
            else:
                self._at_own_lags(test, trend, self._lags(test, way))

    def _lags(self, test: str, way: float) -> Ints:
        if way == 1:
            return np.full(len(self._every), self._options.corrorde)
        if way == 2:
            return self._common_lags
        # The ADF lag goes by the length in levels, and q by the regression's rows.
        lost = {"adf": 0, "pp": self._nudiff + 1, "kpss": self._nudiff}[test]
        growth = np.sqrt(np.sqrt(np.maximum(self._lengths - lost, 0) / 100))
        return (_SCHWERT[way] * growth).astype(np.int64)

    def _measure(self, kernel: _core.Kernel, series: Ints, *more: str) -> Columns:
        part = self._panel if len(series) == len(self._every) else self._panel.take(series)
        return self._job.run(kernel, _core.Feed.series(part.source), ("lags", "nobs", *more), 0)

    def _diagnose(self, trend: str, lags: int, series: Ints, *more: str) -> Columns:
        options = {"trend": trend, "lags": lags, "max_lags": None, "order": self._options.corrorde}
        return self._measure(_core.Kernel("diagnostics", options), series, "min_lm_pvalue", *more)

    def _at_own_lags(self, test: str, trend: str, lags: Ints) -> None:
        for count in np.unique(lags[lags >= 0]).tolist():
            series = np.flatnonzero(lags == count)
            self._add(test, trend, series, self._measure(_kernel(test, trend, count), series))
        unanswered = np.flatnonzero(lags < 0)
        self._add_missing(test, trend, unanswered, -1)

    def _search_downward(self, trend: str) -> None:
        options = {"trend": trend, "max_lags": self._options.maxorder, "level": self._options.sign}
        kernel = _core.Kernel("adf_by_f_tests", options)
        self._add("adf", trend, self._every, self._measure(kernel, self._every))

    def _search_upward(self) -> None:
        """Raise the lag of all variants together, with a row wherever one's residuals pass."""
        left, answered = self._every, np.zeros((len(TRENDS), len(self._every)), dtype=np.bool_)
        for lags in range(self._options.maxorder + 1):
            fits = [self._diagnose(trend, lags, left) for trend in TRENDS]
            least = np.array([fit["min_lm_pvalue"] for fit in fits])
            passed = least > self._options.sign
            for trend, fit, chosen in zip(TRENDS, fits, passed, strict=True):
                self._add("adf", trend, left[chosen], {key: fit[key][chosen] for key in fit})
            answered[:, left] |= passed
            untestable = np.isnan(least).any(axis=0) * CODES["too_short"]
            fault = first_fault([*(fit["status"] for fit in fits), untestable])
            self._search_status[left] = fault
            self._common_lags[left[passed.all(axis=0)]] = lags
            left = left[~passed.all(axis=0) & (fault == 0)]
            if not len(left):
                break
        for trend, known in zip(TRENDS, answered, strict=True):
            self._add_missing("adf", trend, np.flatnonzero(~known), self._options.maxorder)

    def _overview(self, test: str, trend: str) -> None:
        for lags in OVERVIEW:
            if test == "adf":
                figures = self._diagnose(trend, lags, self._every, "sigma", "terms")
                figures |= _fit_figures(figures, TRENDS.index(trend), lags)
            else:
                figures = self._measure(_kernel(test, trend, lags), self._every)
            figures["lags"] = np.full(len(self._every), lags)
            self._add(test, trend, self._every, figures, essential=lags == 0)

    def _add_missing(self, test: str, trend: str, series: Ints, lags: int) -> None:
        """Rows for which the upward search found no lag. The paper prints 10000 there."""
        status = self._search_status[series]
        figures = {
            "statistic": np.full(len(series), np.nan),
            "lags": np.where(status == 0, lags, -1),
            "nobs": np.zeros(len(series), dtype=np.int64),
            "status": status,
        }
        self._add(test, trend, series, figures)

    def _add(
        self, test: str, trend: str, series: Ints, figures: Columns, *, essential: bool = True
    ) -> None:
        source = "sephton1995" if test == "kpss" else "mackinnon1991"
        critical = _core.published_critical_values(source, trend, figures["nobs"])

        def repeated(value: Any) -> Any:
            return np.broadcast_to(value, len(series))

        block = {
            "series": series,
            "nudiff": repeated(np.int8(self._nudiff)),
            "test": repeated(np.int8(list(VARIANTS).index(test))),
            "trend": repeated(np.int8(TRENDS.index(trend))),
            "lags": figures["lags"],
            "statistic": figures["statistic"],
            "critical_value": critical[SIGNS.index(self._options.sign)].copy(),
            "status": figures["status"],
        }
        if self._options.adfway == 4 and self._options.opt not in (2, 3):
            block |= {name: figures.get(name, repeated(np.nan)) for name in _OVERVIEW_FIGURES}
        self.blocks.append(block)
        if essential:
            self.status[series] = first_fault([self.status[series], figures["status"]])


def _fit_figures(fit: Columns, terms: int, lags: int) -> Columns:
    """AIC for each row, ln(SSR / n) + 2 k / n, since the samples differ; and the last lag's t."""
    fitted, regressors = np.flatnonzero(fit["status"] == 0), terms + 1 + lags
    aic, last_lag_t = np.full((2, len(fit["status"])), np.nan)
    share = regressors / fit["nobs"][fitted]
    aic[fitted] = 2 * np.log(fit["sigma"][fitted]) + np.log1p(-share) + 2 * share
    if lags:
        last_lag_t[fitted] = fit["terms"].values[fit["terms"].offsets[fitted + 1] - 1]
    return {"aic": aic, "last_lag_t": last_lag_t}
