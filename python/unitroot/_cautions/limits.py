"""The lengths under which a limit law's 5% test rejects too many true nulls.

Each rule gives two lengths: under the first it rejects 7.5% or more, and under the second 25%.
They were fitted to rates on Gaussian data, which `benches/cautions.py limits` measures again.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from unitroot._engine.options import LAG_SEARCHES

Options = Mapping[str, Any]
Limits = tuple[Any, Any]

_SOUND = (0, 0)
_EAGER = ("aic", "hqic", "t-stat")
_FEW_LAGS = 4
_ALWAYS = 10**12  # for a law that needs many series, however long they are

# By the trend, and then for fixed lags or MAIC, a sparing search and an eager one.
_ADF = {
    "c": ((15, 0), (42, 0), (80, 0)),
    "ct": ((20, 0), (65, 0), (140, 0)),
    "ctt": ((30, 0), (90, 0), (220, 0)),
}
_DFGLS = {"c": ((80, 0), (110, 21), (150, 23)), "ct": ((80, 0), (130, 25), (200, 31))}
_NG_PERRON = {"c": (_SOUND, (80, 0), (160, 0)), "ct": (_SOUND, (35, 0), (280, 22))}
_ENGLE_GRANGER = {"c": ((38, 0), (60, 0), (100, 0)), "ct": ((50, 0), (75, 0), (125, 0))}
# The same over the root of the number of series, since each one's bias adds up.
_IPS = {"c": (_SOUND, (14, 0), (28, 0)), "ct": (_SOUND, (25, 0), (55, 15))}
_FISHER = {"c": ((10, 0), (24, 0), (45, 10)), "ct": ((14, 3.6), (30, 10.5), (60, 22))}
_LLC = {"c": ((6, 0), (9, 0), (14, 0)), "ct": ((7, 4.2), (13, 5.5), (10, 6))}
_CIPS = {"ct": (_SOUND, (20, 0), (55, 0))}
_HADRI = {"c": ((15, 0),) * 3, "ct": ((60, 13),) * 3}


def _sloped(options: Options) -> bool:
    return options["trend"] in ("ct", "ctt")


def _fixed_lags(options: Options) -> int:
    return 0 if isinstance(options["lags"], str) else int(options["lags"])


def _looked_up(table: Mapping[str, tuple[Limits, ...]], options: Options, _: Any = 1) -> Limits:
    rule, most = options["lags"], options.get("max_lags")
    searched = rule in LAG_SEARCHES and rule != "maic" and most != 0
    eager = searched and rule in _EAGER and (most is None or most > _FEW_LAGS)
    row = table.get(options["trend"]) or table.get(options["trend"][:2])
    return _SOUND if row is None else row[searched + eager]


def _pooled(table: Mapping[str, tuple[Limits, ...]], options: Options, series: Any) -> Limits:
    short, gross = _looked_up(table, options)
    return short * series**0.5, gross * series**0.5


def _ng_perron(options: Options, _: Any) -> Limits:
    if lags := {"short": 4, "long": 12}.get(options["lags"]) or _fixed_lags(options):
        base, short, gross = (20, 70, 30) if _sloped(options) else (60, 35, 17)
        return base + short * lags, gross * max(lags - 2, 0)
    return _looked_up(_NG_PERRON, options)


def _phillips_perron(options: Options, _: Any) -> Limits:
    return (25, 0) if options["statistic"] == "tau" and options["trend"] != "n" else _SOUND


def _kpss(options: Options, _: Any) -> Limits:
    """Around a line, the statistic grows with the bandwidth's share of the series."""
    if not _sloped(options):
        return _SOUND
    lags = 9.5 if options["lags"] == "long" else _fixed_lags(options)
    return max(18, 4.2 * lags), 3.3 * lags


def _lopez(options: Options, _: Any) -> Limits:
    short, gross = {"c": (28, 5.6), "ct": (40, 9.5), "ctt": (55, 12)}.get(options["trend"], _SOUND)
    return short * options["k"], gross * options["k"]


def _engle_granger(options: Options, series: Any) -> Limits:
    short = 0 if _fixed_lags(options) > 1 else _looked_up(_ENGLE_GRANGER, options)[0]
    return short * (0.6 + 0.2 * series), {"ct": 9, "ctt": 16}.get(options["trend"], 5)


def _phillips_ouliaris(options: Options, series: Any) -> Limits:
    if options["statistic"] != "tau":
        return _SOUND
    return (45 + 20 * series, 9 + 2 * series) if _sloped(options) else (25 + 20 * series, 0)


def _johansen(options: Options, series: Any) -> Limits:
    """By the rows for each coefficient of an equation, of which more series need more."""
    order = 2 if isinstance(options["lags"], str) else _fixed_lags(options) + 1
    return order * (1 + series * (8 + 2.7 * series)), order * (1 + series * (1.1 + series))


def _ardl_bounds(options: Options, series: Any) -> Limits:
    """By the rate of F alone."""
    short, gross = {"aic": (55, 14), "hqic": (40, 12), "bic": (27, 10)}.get(
        options["lags"], (10, 0)
    )
    return short * series * (1.25 if "t" in options["trend"] else 1), gross * series


LIMITS: dict[str, Callable[[Options, Any], Limits]] = {
    "adf": partial(_looked_up, _ADF),
    "dfgls": partial(_looked_up, _DFGLS),
    "ng_perron": _ng_perron,
    "phillips_perron": _phillips_perron,
    "kpss": _kpss,
    "leybourne_mccabe": lambda own, _: ((17 if _sloped(own) else 40) * _fixed_lags(own), 0),
    "lopez": _lopez,
    "variance_ratio": lambda *_: (22, 0),
    "cointegration_pairs": _engle_granger,
    "engle_granger": _engle_granger,
    "phillips_ouliaris": _phillips_ouliaris,
    "johansen": _johansen,
    "ardl_bounds": _ardl_bounds,
    "vecm": lambda _, series: (50 * series, 0),
    "long_run": lambda *_: (10_000, 0),
    "ips": partial(_pooled, _IPS),
    "fisher": partial(_pooled, _FISHER),
    "llc": partial(_pooled, _LLC),
    "cips": partial(_pooled, _CIPS),
    "hadri": partial(_pooled, _HADRI),
    "breitung": lambda own, series: (0 if _sloped(own) else 15 * series**0.5, 0),
    "harris_tzavalis": lambda _, series: (12 * series**0.5 + _ALWAYS * (series < 50), series**0.5),
    "panic": lambda *_: (18, 0),
    "pedroni": lambda own, _: (0 if own["lags"] in ("short", "long") else 100, 0),
    "kao": lambda *_: (_ALWAYS, 0),
    "westerlund": lambda own, _: (200 if own["lags"] in LAG_SEARCHES else 18, 0),
}
"""From a test's options and the series in an entry or a pool, which may be an array."""

FEW_DATES: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("breitung", "kao"), lambda series: 7 * series**0.5),
    **dict.fromkeys(("harris_tzavalis", "panic", "slope_homogeneity"), lambda _: 50),
}
"""The lengths under which a pooled test can reject over 10% of true nulls, with any inference and
no sign in the data. `benches/panel_calibration.py` measures that."""

GROSS = {
    "cointegration_pairs",
    "engle_granger",
    "dfgls",
    "ng_perron",
    "kpss",
    "lopez",
    "phillips_ouliaris",
    "johansen",
    "ardl_bounds",
}
"""Of the tests that are not pooled, only these have a second length, and spend time on it."""


def limits(test: str, options: Options, series: Any) -> Limits:
    return LIMITS[test](options, series) if test in LIMITS else _SOUND


def gross_warning(test: str, inference: str = "simulated") -> str:
    return (
        f"with so few values for these options, the asymptotic p-values of {test} reject a quarter "
        f'or more of true nulls at the 5% level: use inference="{inference}"'
    )
