"""Each kind of caution: when it holds, what it means, and what removes it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._cautions.limits import FEW_DATES, limits
from unitroot._cautions.signs import Sign, Signs
from unitroot._engine import Ints
from unitroot._engine.about import Cure, Doubts
from unitroot._engine.options import LAG_SEARCHES
from unitroot._tables.cautions import Caution, brief
from unitroot._tables.cells import listed

Flags = NDArray[np.bool_]

_NAMED, _LOOKED_AT = 3, 200
_BOOTSTRAP = {"inference": "bootstrap"}
_SIMULATED = {"inference": "simulated"}


@dataclass
class Case:
    """An answer, as far as its cautions go by it. The arrays have a place for each of its rows.

    doubts:     the kinds that bear on the test.
    arguments:  its options and its `inference`, and `inferences` those that it has.
    trend:      its deterministic terms.
    tested:     the rows that have an answer.
    series:     how many are in each system or pool.
    spared:     by kind, the rows on which it does not bear after all.
    members:    the names of a row's series, if it is a system.
    """

    doubts: Doubts
    arguments: Mapping[str, Any]
    trend: str
    tested: Flags
    test: str = ""
    inferences: Collection[str] = ()
    length: Any = 0
    lags: Any = 0
    series: int | Ints = 1
    spared: Mapping[str, Any] = field(default_factory=dict)
    members: Callable[[int], Any] | None = None

    @property
    def asymptotic(self) -> bool:
        return self.arguments.get("inference") == "asymptotic"

    def takes(self, cure: Mapping[str, Any]) -> bool:
        """Whether the test has the first of a cure's arguments."""
        name, value = next(iter(cure.items()))
        return value in self.inferences if name == "inference" else name in self.arguments

    def has(self, cure: Mapping[str, Any], *, whole: bool) -> bool:
        """Whether it was given that one, or with `whole` all of them."""
        given = [self.arguments.get(name) == value for name, value in cure.items()]
        return all(given if whole else given[:1])


@dataclass(frozen=True)
class Kind:
    """`finding` is for any reader, and `sign` what it needs of the data.

    `check` says which rows it marks, given which of their series have the sign. `cure` is the
    arguments that remove it, and `remedy` the advice for a test that does not take them. `hint`
    follows either. A cure's first argument is enough, unless the kind `needs_all`.
    """

    finding: str
    sign: Sign | None = None
    check: Callable[[Case, Flags], Any] = lambda _, shown: shown
    cure: Mapping[str, Any] | None = None
    remedy: str = ""
    hint: str = ""
    needs_all: bool = False


def _short(case: Case, _: Flags) -> Any:
    return case.asymptotic and case.length < limits(case.test, case.arguments, case.series)[0]


def _lags(case: Case, _: Flags) -> Any:
    searched = case.arguments.get("lags") in LAG_SEARCHES
    exposed = searched and (case.asymptotic or not case.inferences)
    return exposed and (case.lags > 1) & (5 * (case.lags + 1) > case.length)


def _trend(case: Case, shown: Flags) -> Any:
    return case.trend in ("n", "c") and shown


def _moving_average(case: Case, shown: Flags) -> Any:
    return case.arguments.get("lags") != "maic" and shown


def _no_drift(case: Case, shown: Flags) -> Any:
    return ~shown.any(axis=1) if case.trend == "c" else case.trend in ("n", "rc") and shown


KINDS = {
    "short": Kind(
        "the sample is short for asymptotic p-values, which reject too often",
        check=_short,
        cure=_SIMULATED,
    ),
    "lags": Kind(
        "the search spent over a fifth of the values on lags, so the figures are fragile",
        check=_lags,
        cure=_SIMULATED,
        remedy="Set max_lags to a few.",
    ),
    "spike": Kind(
        "a value lies far from both of its neighbours, which can decide the answer alone",
        Sign.SPIKE,
        remedy='Correct it, or make it NaN and use gaps="interpolate".',
    ),
    "volatility": Kind(
        "the volatility changes, and the method assumes that it does not",
        Sign.VOLATILITY,
        cure=_BOOTSTRAP,
        remedy="Take logs if the swings grow with the level, or cut the sample with between().",
    ),
    "trend": Kind(
        "the data have a trend, which the method does not fully allow for",
        Sign.TREND,
        _trend,
        cure={"trend": "ct"},
        remedy='Use a test that takes trend="ct".',
        hint=" If in doubt, ask trend_test.",
    ),
    "seasonal": Kind(
        "the data are seasonal, and the model has no seasons",
        Sign.SEASON,
        remedy="Use hegy, or take the seasonal difference that nsdiffs advises.",
    ),
    "moving_average": Kind(
        "the steps tend to reverse, which can make a unit root look stationary",
        Sign.REVERSAL,
        _moving_average,
        remedy="Use ng_perron, or union if the volatility changes too.",
        needs_all=True,
    ),
    "momentum": Kind(
        "the steps tend to continue, which can pass for a bubble",
        Sign.MOMENTUM,
        lambda case, shown: not case.arguments["lags"] and shown,
        cure=_BOOTSTRAP,
    ),
    "dependence": Kind(
        "the series share shocks (by Pesaran's CD test), which the p-value may not allow for",
        Sign.DEPENDENCE,
        cure=_BOOTSTRAP | {"lags": "short"},
        remedy="Use pooled.cips, which allows a common factor.",
    ),
    "autocorrelation": Kind(
        "the residuals are serially correlated, which by itself makes the test reject",
        Sign.AUTOCORRELATION,
        remedy="Compare the units' own intervals, from long_run.",
    ),
    "bias": Kind(
        "the regressors may move with the errors, enough to bias this method's estimates",
        Sign.BIAS,
        remedy='Compare method="dols", which allows for that.',
    ),
    "few_lags": Kind(
        "the steps tend to continue, and with so few lags the test can then reject too often",
        Sign.MOMENTUM,
        lambda case, shown: case.arguments["lags"] in (0, 1) and shown,
        cure={"lags": "short"},
    ),
    "few_dates": Kind(
        "with so few dates, steps that reverse or change in volatility could go unseen, and they "
        "make this test reject too often",
        check=lambda case, _: case.length < FEW_DATES[case.test](case.series),
    ),
    "stationary_member": Kind(
        "a series rejects a unit root by itself, which can pass for cointegration",
        Sign.STATIONARY,
        remedy="Check it with adf, and leave it out of the system.",
    ),
    "no_drift": Kind(
        "the model assumes a drift that no series shows, or lacks one that some series does",
        Sign.TREND,
        _no_drift,
        cure={"trend": "auto"},
    ),
}

# Why the data of some rows were not checked, and what to do.
SAMPLED = ("to be quick, only a sample was", "Ask for .cautions, which checks all.")
GONE = ("the result no longer has its data", "Test them again.")
_CHANGED = ("the data have changed since the test", "Test them again.")


def find(case: Case, signs: Signs, otherwise: tuple[str, str]) -> list[Caution]:
    """The cautions, and then any on rows whose data were not checked, as `otherwise` explains."""
    checked, changed = ((signs[:, 0] & sign) != 0 for sign in (Sign.CHECKED, Sign.CHANGED))
    cautions, unchecked = [], []
    for name, (kind, advice) in _open_kinds(case).items():
        shown = (signs & (kind.sign or 0)) != 0
        found = np.asarray(kind.check(case, shown))
        flags = (found.any(axis=1) if found.ndim == 2 else found) & case.tested
        flags &= ~case.spared.get(name, np.False_)
        if kind.sign not in (None, Sign.DEPENDENCE) and found.ndim:
            flags &= checked
            unchecked.append(name)
        if flags.any():
            culprits = _culprits(case, found, flags)
            cautions.append(Caution(name, flags, kind.finding + culprits, advice))
    left = ~checked & ~changed | (signs[:, 0] & Sign.SAMPLED != 0)
    for flags, (reason, advice) in (changed, _CHANGED), (left, otherwise):
        if unchecked and (flags := flags & case.tested).any():
            finding = f"not checked for {listed(unchecked)}, as {reason}".replace("_", " ")
            cautions.append(Caution("unchecked", flags, finding, advice))
    return cautions


def _open_kinds(case: Case) -> dict[str, tuple[Kind, str]]:
    """Those that bear on the test and that its arguments do not cure, each with its advice."""
    kinds = {}
    for name, kind in KINDS.items():
        if name not in case.doubts:
            continue
        usual = kind.cure if kind.cure and case.takes(kind.cure) else kind.remedy
        cure: Cure = case.doubts[name] or usual
        if isinstance(cure, str):
            kinds[name] = kind, cure + kind.hint
        elif not case.has(cure, whole=kind.needs_all):
            spelled = (f"{key}={value!r}".replace("'", '"') for key, value in cure.items())
            kinds[name] = kind, f"Use {' with '.join(spelled)}.{kind.hint}"
    return kinds


def _culprits(case: Case, found: Flags, flags: Flags) -> str:
    """The first few of the systems' own series that have the sign."""
    if case.members is None or found.ndim < 2:
        return ""
    rows = np.flatnonzero(flags)[:_LOOKED_AT].tolist()
    names = [*{case.members(row)[at]: None for row in rows for at in np.flatnonzero(found[row])}]
    first = [brief(name) for name in names[:_NAMED]]
    return f" (seen in {', '.join(first + ['...'] * (len(names) > _NAMED))})"
