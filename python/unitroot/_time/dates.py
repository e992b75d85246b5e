"""Dates and periods written as text."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._time.calendar import Ints

_MONTH_NAMES = (
    "january januar janvier enero janeiro gennaio jän janv ene gen",
    "february februar février febrero fevereiro febbraio févr fév fev",
    "march märz mars marzo março mär mrz",
    "april avril abril aprile avr abr",
    "may mai mayo maio maggio mag",
    "june juni juin junio junho giugno giu",
    "july juli juillet julio julho luglio juil lug",
    "august août agosto ago",
    "september septembre septiembre setembro settembre sept set",
    "october oktober octobre octubre outubro ottobre okt out ott",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dezembro dicembre dez déc dic",
)
SHORT_MONTHS = [names[:3] for names in _MONTH_NAMES]
_MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in (names[:3], *names.split())
}
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})\.?"
_YEAR = r"(?P<year>[012]\d{3})"
_ANY_YEAR = r"(?P<year>[012]\d{3}|\d\d)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_CLOCK = (
    r"(?:(?:t|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<part>\d{1,9}))?)?"
    r" ?(?P<half>[ap]m)? ?(?P<zone>z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?"
)
# The year before the first of each Japanese era.
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERAS |= dict(zip("mtshr", _ERAS.values(), strict=True))  # their initials
_ERA = rf"(?P<era>{'|'.join(_ERAS)})(?P<year>\d\d?|元)"
_JOIN = r"[-/ :._]?"

# Each spelling with its grain. "sub" is the period within the year, as in 1973:2.
_SPELLINGS = [
    ("day", rf"{_YEAR}[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<day>\d\d?){_CLOCK}"),
    ("day", rf"{_WEEKDAY}(?P<a>\d\d?)[-/.] ?(?P<b>\d\d?)[-/.] ?{_ANY_YEAR}{_CLOCK}"),
    ("day", rf"{_WEEKDAY}{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_ANY_YEAR}{_CLOCK}"),
    ("day", rf"{_WEEKDAY}{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_ANY_YEAR}{_CLOCK}"),
    ("day", rf"{_YEAR}[-/ ]{_NAME}[-/ ]{_DAY}{_CLOCK}"),
    ("day", rf"{_YEAR}m(?P<month>\d\d)d(?P<day>\d\d)"),
    ("day", rf"(?P<year>[12]\d{{3}})(?P<month>[01]\d)(?P<day>[0-3]\d){_CLOCK}"),
    ("day", rf"{_ERA}[./年](?P<month>\d\d?)[./月](?P<day>\d\d?)日?"),
    ("day", rf"{_YEAR}[年년] ?(?P<month>\d\d?)[月월] ?(?P<day>\d\d?)[日일]{_CLOCK}"),
    ("month", rf"{_YEAR}[年년] ?(?P<sub>\d\d?)[月월]份?"),
    ("month", rf"{_ERA}年(?P<sub>\d\d?)月"),
    ("week", rf"{_YEAR}{_JOIN}w(?P<sub>\d\d?)"),
    ("month", rf"{_YEAR}{_JOIN}m(?P<sub>\d\d?)"),
    ("month", rf"{_NAME},?{_JOIN}'?{_ANY_YEAR}"),
    ("month", rf"{_YEAR}{_JOIN}{_NAME}"),
    ("month", rf"(?P<sub>\d\d?)[-/]{_YEAR}"),
    ("quarter", rf"{_ANY_YEAR}{_JOIN}q(?P<sub>\d)"),
    ("quarter", rf"{_YEAR}{_JOIN}(?:t|q0|qtr ?)(?P<sub>\d)"),
    ("quarter", rf"q(?P<sub>\d){_JOIN}'?{_ANY_YEAR}"),
    ("quarter", rf"(?P<sub>\d)q{_JOIN}{_ANY_YEAR}"),
    ("quarter", rf"{_YEAR}[-: ](?P<roman>i{{1,3}}|iv)"),
    ("half", rf"{_YEAR}{_JOIN}[hs](?P<sub>\d)"),
    ("sub", rf"{_YEAR}[-/:](?P<sub>\d\d?)"),
    ("year", r"(?:yr|fy ?)?(?P<year>1[5-9]\d\d|2[01]\d\d)(?:a|\.0| \[yr\d{4}\])?"),
]
ANY_DATE = "^(?:{})$".format(
    "|".join(re.sub(r"\(\?P<\w+>", "(?:", pattern) for _, pattern in _SPELLINGS)
).replace(r"\d", "[0-9]")
"""Every spelling, in lower case, as one pattern without groups."""

MONTHS_IN = {"year": 12, "half": 6, "quarter": 3, "month": 1}
_WORDS = {
    "name": _MONTHS,
    "era": _ERAS,
    "roman": {"i": 1, "ii": 2, "iii": 3, "iv": 4},
    "half": {"am": 1, "pm": 2},
}
_SYNONYMS = {"name": "month", "roman": "sub"}
_LAST_YEAR = 2049  # two-digit years end no later
_UNSET = -(10**6)


@cache
def _compiled() -> list[tuple[str, re.Pattern[str]]]:
    """This takes longer than a test, so it waits for the first text."""
    return [(grain, re.compile(pattern, re.ASCII)) for grain, pattern in _SPELLINGS]


class DateError(ValueError):
    """A time that cannot be read, at `position`. If `unknown`, it is a text that is no date."""

    def __init__(self, message: str, position: int = 0, unknown: bool = False) -> None:
        super().__init__(message)
        self.position, self.unknown = position, unknown


@dataclass(frozen=True)
class Dates:
    """Parsed texts: each one's first moment, in UTC too if zones were given, and their grain."""

    local: NDArray[Any]
    grain: str
    utc: NDArray[Any] | None = None
    note: str = ""


def _tidy(text: str) -> str:
    return " ".join(text.lower().split())


def grain_of(text: str) -> str | None:
    """The kind of date that a text looks like, if any."""
    if len(text) > 80:
        return None
    text = _tidy(text)
    return next((grain for grain, pattern in _compiled() if pattern.fullmatch(text)), None)


def parse_dates(texts: list[str], dayfirst: bool | None = None) -> Dates:
    """Read distinct texts as dates. They settle each other's ambiguities, so pass them all."""
    grain, parts = _split(texts)
    if grain == "day":
        return _days(texts, parts, dayfirst)
    years = _full_years(parts["year"], texts)
    sub = np.maximum(parts["sub"], parts["month"])
    if grain == "week":
        _check((sub >= 1) & (sub <= 53), texts)
        return Dates(iso_weeks(years, sub), grain)
    if grain == "sub":
        several_years = years.min() < years.max()
        if several_years and (sub == (years + 1) % 100).all():
            grain = "year"  # 2011-12, 2012-13
        elif several_years and sub.max() <= 4 and (":" in texts[0] or len(_tidy(texts[0])) == 6):
            grain = "quarter" if sub.max() > 2 else "half"
        else:
            grain = "month"
    if grain == "year":
        sub = np.ones_like(years)
    _check((sub >= 1) & (sub <= 12 // MONTHS_IN[grain]), texts)
    return Dates(month_starts(years, (sub - 1) * MONTHS_IN[grain] + 1), grain)


def month_starts(years: Ints, months: Ints) -> NDArray[Any]:
    """The first day of each month, counted from 1."""
    return (12 * (years - 1970) + months - 1).astype("M8[M]").astype("M8[D]")


def iso_weeks(years: Ints, weeks: Ints) -> NDArray[Any]:
    """The Monday of each week, counted from 1."""
    fourth = (years - 1970).astype("M8[Y]").astype("M8[D]").astype(np.int64) + 3
    return (fourth - (fourth + 3) % 7 + 7 * (weeks - 1)).astype("M8[D]")


def civil_days(years: Ints, months: Ints, days: Ints) -> NDArray[Any]:
    """Dates from their parts, with NaT where there is no such day."""
    starts = month_starts(years, months)
    dates = starts + (days - 1).astype("m8[D]")
    real = (months >= 1) & (months <= 12) & (dates.astype("M8[M]") == starts)
    return np.where(real, dates, np.datetime64("NaT", "D"))


def _check(valid: NDArray[np.bool_], texts: list[str], reading: str = "") -> None:
    if not valid.all():
        position = int(np.argmin(valid))
        raise DateError(f"{texts[position]!r:.60} is not a date{reading}", position, unknown=True)


def _split(texts: list[str]) -> tuple[str, dict[str, Ints]]:
    """The texts' grain, and their numeric parts by name. One regex pass serves each spelling."""
    tidy = np.array(list(map(_tidy, texts)), dtype=object)
    names = {name for _, pattern in _compiled() for name in pattern.groupindex} - set(_SYNONYMS)
    parts = {name: np.full(len(texts), _UNSET, dtype=np.int64) for name in names}
    left = np.arange(len(texts))
    grains: list[str] = []
    while len(left):
        position = int(left[0])
        spelling = next((s for s in _compiled() if s[1].fullmatch(tidy[position])), None)
        if spelling is None:
            raise DateError(f"{texts[position]!r:.60} is not a date", position, unknown=True)
        grain, pattern = spelling
        grains.append(grain)
        if grain != grains[0] and {grain, grains[0]} != {"month", "sub"}:
            raise DateError(
                f"{texts[position]!r} and {texts[0]!r} are different kinds of period", position
            )
        lines = re.compile(rf"^(?:{pattern.pattern}|.*)()$", re.ASCII | re.MULTILINE)
        found = np.array(lines.findall("\n".join(tidy[left])), dtype=object)
        matched = found[:, pattern.groupindex["year"] - 1] != ""
        for name, group in pattern.groupindex.items():
            column = found[matched, group - 1]
            values = {text: _part(name, text) for text in set(column)}
            parts[_SYNONYMS.get(name, name)][left[matched]] = [values[t] for t in column]
        left = left[~matched]
    parts["year"] += np.maximum(parts["era"], 0)
    return "month" if "month" in grains else grains[0], parts


def _part(name: str, text: str) -> int:
    if not text:
        return _UNSET
    if name in _WORDS:
        return _WORDS[name][text]
    if name == "part":
        return int(text.ljust(6, "0")[:6])
    if name == "zone":
        digits = text[1:].replace(":", "").ljust(4, "0") if text[0] in "+-" else "0000"
        return (60 * int(digits[:2]) + int(digits[2:])) * (-1 if text[0] == "-" else 1)
    return 1 if text == "元" else int(text)


def _full_years(years: Ints, texts: list[str]) -> Ints:
    """Give two-digit years the centuries that keep them closest together."""
    short = years < 100
    if not short.any():
        return years
    seen = np.unique(years % 100)
    jumps = np.diff(seen, append=seen[0] + 100)
    if (jumps == jumps.max()).sum() > 1:
        position = int(np.argmax(short))
        raise DateError(
            f"the century of {texts[position]!r} is unclear; write years with four digits", position
        )
    last = int(seen[jumps.argmax()])
    limit = _LAST_YEAR if short.all() else int(years.max()) + 49
    last = limit - (limit - last) % 100
    return np.where(short, last - (last - years) % 100, years)


def _days(texts: list[str], parts: dict[str, Ints], dayfirst: bool | None) -> Dates:
    days, note = _choose_order(texts, parts, dayfirst)
    hour, minute, second, micro = (
        np.maximum(parts[name], 0) for name in ("hour", "minute", "second", "part")
    )
    _check((hour <= 24) & (minute < 60) & (second <= 60), texts)
    hour = np.where(parts["half"] > 0, hour % 12 + 12 * (parts["half"] - 1), hour)
    clock = ((hour * 60 + minute) * 60 + second) * 10**6 + micro
    local = days + clock.astype("m8[us]") if clock.any() else days
    zoned = parts["zone"] != _UNSET
    utc = local - np.where(zoned, parts["zone"], 0).astype("m8[m]") if zoned.any() else None
    return Dates(local, "day", utc, note)


def _choose_order(
    texts: list[str], parts: dict[str, Ints], dayfirst: bool | None
) -> tuple[NDArray[Any], str]:
    """Read 01/02/03 in the only way that gives real dates, or else evenly spaced ones."""
    year, month, day, a, b = (parts[name] for name in ("year", "month", "day", "a", "b"))
    open_ = a != _UNSET
    if not open_.any():
        days = civil_days(_full_years(year, texts), month, day)
        _check(~np.isnat(days), texts)
        return days, ""
    orders = {"day first": (year, b, a), "month first": (year, a, b)}
    if dayfirst is not None:
        del orders["month first" if dayfirst else "day first"]
    elif (year < 100).all() and open_.all():
        orders["year first"] = (a, b, year)
    readings = {}
    for order, (y, m, d) in orders.items():
        try:
            full = _full_years(y, texts)
        except DateError:
            if order != "year first":
                raise
            continue
        readings[order] = civil_days(full, np.where(open_, m, month), np.where(open_, d, day))
    real = {order: days for order, days in readings.items() if not np.isnat(days).any()}
    if set(real) <= {"year first"} and not (real and _evenness(real["year first"]) > 0.5):
        readings.pop("year first", None)
        order = min(readings, key=lambda order: np.isnat(readings[order]).sum())
        _check(~np.isnat(readings[order]), texts, f" when read {order}")
    scores = {order: _evenness(days) for order, days in real.items()}
    best = max(scores.values())
    likely = [order for order in real if best < 0.5 or scores[order] > best / 2]
    if len(likely) > 1 and "year first" in likely:
        likely.remove("year first")
    if len(likely) > 1:
        differs = real["day first"] != real["month first"]
        if not differs.any():
            return real["day first"], ""
        position = int(np.argmax(differs))
        # Nobody writes the month first with dots.
        if "." not in texts[position][:3]:
            raise DateError(
                f"{texts[position]!r} may have the day or the month first; say which with read's "
                "dayfirst=True or dayfirst=False, or give the column a date type",
                position,
            )
    return real[likely[0]], f"Dates are written {likely[0]}."


def _evenness(days: NDArray[Any]) -> float:
    """The share of the periods between the first and last date that are present."""
    days = np.unique(days)
    if len(days) < 2:
        return 1.0
    steps = np.diff(days.astype("M8[M]").astype(np.int64))
    if not steps.all():
        steps = np.diff(days.astype(np.int64))
    return float(len(steps) * np.gcd.reduce(steps) / steps.sum())
