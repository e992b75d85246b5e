"""`adfuller`, `kpss` and `coint`, called and answered as in statsmodels."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from unitroot._base import checks
from unitroot._engine import Floats
from unitroot._procedures.cointegration.residual_tests import engle_granger
from unitroot._procedures.stationarity.kpss import kpss as _kpss
from unitroot._procedures.unit_root.adf import adf

_TERMS = {"n": 0, "c": 1, "ct": 2, "ctt": 3}
# Kwiatkowski and others (1992), Table 1.
_KPSS_LEVELS = ("10%", "5%", "2.5%", "1%")
_KPSS_CRITICAL = {"c": (0.347, 0.463, 0.574, 0.739), "ct": (0.119, 0.146, 0.176, 0.216)}


@dataclass(frozen=True)
class _Unpacked:
    statistic: float
    pvalue: float

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))


@dataclass(frozen=True)
class ADFullerResult(_Unpacked):
    """What `adfuller` gives with `result_object=True`. It unpacks as the statistic and p-value."""

    lags: int
    nobs: int
    critical_values: dict[str, float]
    icbest: float | None
    resstore: None = None


@dataclass(frozen=True)
class KPSSResult(_Unpacked):
    """What `kpss` gives with `result_object=True`. It unpacks as the statistic and p-value."""

    lags: int
    critical_values: dict[str, float]
    resstore: None = None


class CointResult(NamedTuple):
    """The tuple that `coint` gives."""

    coint_t: float
    pvalue: float
    critical_values: Floats


# Their names in a pickle, which must outlast this module.
ADFullerResult.__module__ = KPSSResult.__module__ = CointResult.__module__ = "unitroot.compat"
RESULTS = {kind.__name__: kind for kind in (ADFullerResult, KPSSResult, CointResult)}


def adfuller(
    x: ArrayLike,
    maxlag: int | None = None,
    regression: str = "c",
    autolag: str | None = "AIC",
    store: bool = False,
    regresults: bool = False,
    *,
    result_object: bool | None = None,
) -> Any:
    """`ur.adf` of one series, as statsmodels' `adfuller`.

    It gives the statistic, the p-value, the lags, the rows, a dict of critical values and, after a
    lag search, the criterion of the chosen order. `store` and `regresults` must be false.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> statistic, pvalue, lags, nobs, critical, aic = ur.compat.adfuller(gnp, regression="ct")
    >>> round(statistic, 4), lags, nobs
    (-3.0452, 1, 60)
    """
    _refuse(store=store, regresults=regresults)
    y, trend = _series("x", x), _word("regression", regression, _TERMS)
    options = _lag_options(len(y), _TERMS[trend], maxlag, autolag)
    result: Any = adf(y, trend, **options)
    figures = result.statistic, result.pvalue, result.lags, result.nobs, result.critical_values
    best = None if autolag is None else _criterion(y, _TERMS[trend], result.lags, options)
    if result_object:
        return ADFullerResult(*figures, best)
    return figures if best is None else (*figures, best)


def kpss(
    x: ArrayLike,
    regression: str = "c",
    nlags: str | int = "auto",
    store: bool = False,
    *,
    result_object: bool | None = None,
) -> Any:
    """`ur.kpss` of one series, as statsmodels' `kpss`, whose "auto" has no cap of √T.

    It gives the statistic, the p-value, the lags and a dict of critical values. The p-value is the
    limit law's, and is not clipped to 0.01–0.1. `store` must be false.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> statistic, pvalue, lags, critical = ur.compat.kpss(gnp, nlags=8)
    >>> round(statistic, 2), critical["5%"]
    (0.75, 0.463)
    """
    _refuse(store=store)
    y, trend = _series("x", x), _word("regression", regression, _KPSS_CRITICAL)
    if not isinstance(nlags, str):
        lags = checks.whole("nlags", nlags, 0, len(y) - 1)
    elif _word("nlags", nlags, ("auto", "legacy")) == "legacy":
        lags = min(_schwert(len(y)), len(y) - 1)
    else:
        lags = _uncapped_bandwidth(y, trend)
    result: Any = _kpss(y, trend, lags=lags)
    critical = dict(zip(_KPSS_LEVELS, _KPSS_CRITICAL[trend], strict=True))
    figures = result.statistic, result.pvalue, result.lags, critical
    return KPSSResult(*figures) if result_object else figures


def coint(
    y0: ArrayLike,
    y1: ArrayLike,
    trend: str = "c",
    method: str = "aeg",
    maxlag: int | None = None,
    autolag: str | None = "aic",
    return_results: bool | None = None,
) -> CointResult:
    """`ur.engle_granger` of `y0` on `y1` or on its columns, as statsmodels' `coint`.

    It gives the statistic, the p-value and the 1%, 5% and 10% critical values. As in statsmodels,
    `return_results` changes nothing.

    >>> panel = ur.datasets.nelson_plosser()
    >>> y, x = panel.values("real_gnp"), panel.values("real_gnp_per_capita")
    >>> statistic, pvalue, critical = ur.compat.coint(y, x)
    >>> critical.round(2).tolist()
    [-4.08, -3.44, -3.11]
    """
    _word("method", method, ("aeg",))
    y, others = _series("y0", y0), _numbers("y1", y1)
    if others.ndim > 2 or len(others) != len(y):
        raise ValueError(
            f"y1 must have a row for each of y0's {len(y):,} values, not the shape {others.shape}"
        )
    options = _lag_options(len(y), 0, maxlag, autolag)
    both = np.column_stack([y, others])
    result: Any = engle_granger(both, trend=_word("trend", trend, _TERMS), **options)
    critical = np.array(list(result.critical_values.values()))
    return CointResult(result.statistic, result.pvalue, critical)


def _refuse(**flags: bool) -> None:
    for name, given in flags.items():
        if given:
            raise ValueError(
                f"{name}=True asks for statsmodels' own objects, which unitroot does not make: "
                "leave it out, or call statsmodels for this series"
            )


def _word(name: str, given: Any, choices: Any) -> Any:
    return checks.choice(name, given.lower() if isinstance(given, str) else given, tuple(choices))


def _numbers(name: str, given: ArrayLike) -> Floats:
    """By position, as statsmodels takes them, whatever their index."""
    values = np.atleast_1d(np.asarray(given, dtype=np.float64))
    if not values.size:
        raise ValueError(f"{name} has no values")
    if not np.isfinite(values).all() or np.ma.is_masked(given):
        raise ValueError(
            f"{name} has missing or infinite values: drop them, or use unitroot's own functions, "
            "which trim the ends and can fill gaps"
        )
    return values


def _series(name: str, given: ArrayLike) -> Floats:
    values = _numbers(name, given)
    if values.size != max(values.shape):
        raise ValueError(
            f"{name} must be one series, not of shape {values.shape}: unitroot's own functions, "
            "such as ur.adf, take a panel"
        )
    return values.ravel()


def _schwert(length: int) -> int:
    return math.ceil(12 * math.pow(length / 100, 0.25))


def _lag_options(length: int, terms: int, maxlag: Any, autolag: Any) -> dict[str, Any]:
    cap = length // 2 - terms - 1
    if cap < 0:
        raise ValueError(f"{length} values are too few for this regression")
    most = min(_schwert(length), cap) if maxlag is None else checks.whole("maxlag", maxlag, 0, cap)
    if autolag is None:
        return {"lags": most}
    return {"lags": _word("autolag", autolag, ("aic", "bic", "t-stat")), "max_lags": most}


def _criterion(y: Floats, terms: int, lags: int, search: dict[str, Any]) -> float:
    """The chosen order's AIC, BIC or last t ratio, on the rows that all the orders share."""
    most, steps = search["max_lags"], np.diff(y)
    rows, regressors = len(steps) - most, terms + 1 + lags
    level = y[most:-1] - (y[most] if terms else 0)
    lagged = [steps[most - lag : len(steps) - lag] for lag in (*range(1, lags + 1), 0)]
    trends = np.vander(np.linspace(-1, 1, rows), terms)
    # The last column of the factor ends with the last regressor's share and the residuals' norm.
    factor: Any = np.linalg.qr(np.column_stack([trends, level, *lagged]), mode="r")
    share, residual = np.abs(factor[-2:, -1])
    with np.errstate(divide="ignore", invalid="ignore"):
        if search["lags"] == "t-stat":
            return float(share / residual * math.sqrt(rows - regressors))
        deviance = rows * (2 * np.log(residual) + math.log(2 * math.pi / rows) + 1)
    return float(deviance + regressors * (2 if search["lags"] == "aic" else math.log(rows)))


def _uncapped_bandwidth(y: Floats, trend: Any) -> int:
    """Newey and West's (1994) rule. The kernel's stops at √T, so only then is there more to do."""
    length, capped = len(y), int(_kpss(y, trend).lags)
    if capped < math.isqrt(length):
        return capped
    errors, time = y - y.mean(), np.linspace(-1, 1, length)
    if trend == "ct":
        errors -= time * (time @ errors) / (time @ time)
    errors /= np.abs(errors).max()
    pilot = np.arange(1, int(length ** (2 / 9)) + 1)
    products = np.array([2 * errors[lag:] @ errors[:-lag] for lag in pilot])
    with np.errstate(divide="ignore"):
        ratio = pilot @ products / (errors @ errors + products.sum())
    return int(min(1.1447 * (ratio**2 * length) ** (1 / 3), length - 1))
