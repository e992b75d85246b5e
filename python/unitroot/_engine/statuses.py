"""Why a series could not be tested, and telling the user so."""

from collections.abc import Mapping, Sequence
from contextvars import ContextVar
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base.errors import series_error, warn
from unitroot._engine.columns import Codes, Ints
from unitroot._panel import Names, Store

Advice = Mapping[str, tuple[str, str]]

# What each fault means, and what to do about it.
ADVICE: Advice = {
    "too_short": ("too few values for these options", "use fewer lags or a longer series"),
    "empty": ("there are no values", "check that the right column and dates were chosen"),
    "constant": ("every value is the same", "there is nothing to test"),
    "gap": (
        "values are missing in the middle",
        'use ur.Panel(data, gaps="longest"), "join", "interpolate" or "zero"; '
        'or freq="none" if the rows are consecutive',
    ),
    "not_finite": (
        "an infinity, an overflow, or the log of a value at or below zero",
        "mend the value, or leave the log out",
    ),
    "singular": (
        "the regression fits exactly or its terms are collinear, as for a line or an exact cycle",
        "try fewer lags or another trend",
    ),
}
_WITHOUT_LAGS: Advice = {
    **ADVICE,
    "too_short": (ADVICE["too_short"][0], "use a longer series"),
    "singular": (ADVICE["singular"][0], "try another trend"),
}
# By code. A series with no values has a code of its own, but users see the status "too_short".
FAULTS = (*_core.STATUSES, "empty")
CODES = {fault: np.uint8(code) for code, fault in enumerate(FAULTS)}
_WORDS = np.array([*_core.STATUSES, "too_short"], dtype=object)
_NAMED = 3


def words(codes: Codes) -> NDArray[Any]:
    """All entries share six strings, so a million series make no new objects."""
    return _WORDS[codes]


def advice_for(*options: Mapping[str, Any]) -> Advice:
    """That for tests with these options, which cannot take fewer lags than none."""
    lagless = all(0 in (own.get("lags"), own.get("max_lags")) for own in options)
    return _WITHOUT_LAGS if lagless else ADVICE


def explain(code: int, advice: Advice = ADVICE) -> tuple[str, str, str]:
    """The status, its cause and the remedy."""
    return _WORDS[code], *advice[FAULTS[code]]


def _mark_empty(codes: Codes, panel: Store, owners: Ints | None) -> None:
    short = np.flatnonzero(codes == CODES["too_short"])
    series, places = np.unique(short if owners is None else owners[short], return_inverse=True)
    if len(series):
        lengths = panel.take(series).source.survey(1)[0]
        codes[short[lengths[places] == 0]] = CODES["empty"]


def first_fault(statuses: Sequence[Codes]) -> Codes:
    """Each series' first status that is not ok. Put the levels first: they name the cause best."""
    status = statuses[0]
    for later in statuses[1:]:
        status = np.where(status == 0, later, status)
    return status


class _Flagged(str):
    """The text of a warning that lists flagged series. The category stays SeriesWarning itself."""


def lists_flagged(warning: Any) -> bool:
    return any(isinstance(text, _Flagged) for text in warning.args)


WARNED: ContextVar[list["Tally"]] = ContextVar("warned")
"""A list that is set here gets each tally as it warns, whatever becomes of the warning."""


class Tally:
    """What one call has to warn of, once, however many parts its panel comes in.

    `flagged` has, by status code, the number of entries and the first few series' places and names.
    `exhausted` counts the series that no lag order satisfied. A procedure to which the usual
    remedies do not apply sets its own `advice`. `further` are other warnings, by text.
    `reps` says, for each test that was given some, whether it drew them.
    """

    __slots__ = ("advice", "exhausted", "flagged", "further", "noun", "reps", "series", "total")

    def __init__(self) -> None:
        self.total, self.series, self.exhausted, self.noun = 0, 0, 0, "series"
        self.advice = ADVICE
        self.reps: tuple[bool, ...] = ()
        self.further: dict[str, type[Warning]] = {}
        self.flagged: dict[int, tuple[int, list[tuple[int, str]]]] = {}

    def count(
        self,
        codes: Codes,
        series: Store | Names,
        *,
        single: bool = False,
        noun: str = "series",
        owners: Ints | None = None,
    ) -> None:
        """Note the entries' statuses, or raise for a lone bad one. `owners` are their series.

        Given the Panel, it also changes the `codes` of series with no values to say so.
        """
        self.total, self.series, self.noun = len(codes), len(series), noun
        if not np.count_nonzero(codes):
            return
        if isinstance(series, Store):
            _mark_empty(codes, series, owners)
        names = series.names if isinstance(series, Store) else series
        if single:
            status, cause, remedy = explain(codes[0], self.advice)
            raise series_error(status)(f"the series cannot be tested ({status}): {cause}; {remedy}")
        for code in np.unique(codes[codes != 0]).tolist():
            entries = np.flatnonzero(codes == code)
            first = entries[:_NAMED] if owners is None else owners[entries[:_NAMED]]
            self.flagged[code] = len(entries), [(int(at), repr(names[at])) for at in first]

    def merge(self, part: "Tally", places: Ints | None) -> None:
        """Add a later part's, or one whose series have these `places` in the whole."""
        for code, (count, named) in part.flagged.items():
            earlier, first = self.flagged.get(code, (0, []))
            named = [(self.total + at if places is None else places[at], n) for at, n in named]
            self.flagged[code] = earlier + count, sorted(first + named, key=itemgetter(0))[:_NAMED]
        self.total, self.noun = self.total + part.total, part.noun
        self.exhausted += part.exhausted
        if CODES["singular"] in part.flagged or CODES["singular"] not in self.flagged:
            self.advice = part.advice  # which may name what it found singular
        self.further |= part.further
        self.reps += part.reps

    @property
    def untested(self) -> int:
        return sum(count for count, _ in self.flagged.values())

    def headline(self) -> str:
        return f"{self.untested:,} of {self.total:,} {self.noun} could not be tested"

    def warn(self) -> None:
        WARNED.get([]).append(self)
        if self.flagged:
            lines = [f"{self.headline()}:"]
            for code, (count, first) in sorted(self.flagged.items()):
                names = [*dict.fromkeys(name for _, name in first), *["..."] * (count > _NAMED)]
                status, cause, remedy = explain(code, self.advice)
                lines.append(f"  {count:,} {status} ({', '.join(names)}): {cause}; {remedy}")
            warn(_Flagged("\n".join(lines)))
        for message, category in self.further.items():
            warn(message, category)
        if self.reps and not any(self.reps):
            message = 'reps is not used by asymptotic p-values: add inference="simulated"'
            warn(message, UserWarning)
        if self.exhausted:
            warn(
                f"the residuals of {self.exhausted:,} series fail the Breusch-Godfrey test at "
                "every lag order, so max_lags was used; raise it, or choose the lags another way"
            )
