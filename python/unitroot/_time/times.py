"""Times, from dates, numbers, text or their parts."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._time.calendar import Ints, spell
from unitroot._time.dates import DateError, civil_days, month_starts, parse_dates
from unitroot._time.years import in_years

_PLAIN_NUMBER = re.compile(r"\s*-?\d{1,18}(\.\d+)?\s*", re.ASCII)
_LARGEST_TICK = 2**62  # so that the distance between two ticks cannot overflow


@dataclass(frozen=True)
class Times:
    """Times in no particular order.

    values: local dates; integers; or floats, which only put the rows in order.
    utc:    the same moments in UTC, if they came with a time zone.
    given:  their labels, where those are not `values`; `style` as in a Calendar.
    note:   how an ambiguous spelling was read; `cautions` are guesses that could be wrong.
    """

    values: NDArray[Any]
    utc: NDArray[Any] | None = None
    given: NDArray[Any] | None = None
    style: str = ""
    note: str = ""
    cautions: tuple[str, ...] = ()

    @property
    def key(self) -> NDArray[Any]:
        """Numbers that sort as the times do."""
        values = self.values if self.utc is None else self.utc
        return values.view(np.int64) if values.dtype.kind == "M" else values

    def take(self, rows: Any) -> "Times":
        """The times at these rows."""
        utc, given = (None if part is None else part[rows] for part in (self.utc, self.given))
        return replace(self, values=self.values[rows], utc=utc, given=given)

    def ranked(self, codes: NDArray[Any]) -> tuple[Ints, "Times"]:
        """Codes into these times as ranks, and the distinct times in order."""
        _, first, ranks = np.unique(self.key, return_index=True, return_inverse=True)
        in_order = (ranks == np.arange(len(ranks))).all()
        return codes if in_order else ranks.astype(codes.dtype)[codes], self.take(first)

    def spell(self, row: int) -> str:
        """One time, for a message."""
        return spell((self.values if self.given is None else self.given)[row : row + 1])[0]


def check_present(missing: NDArray[np.bool_]) -> None:
    if missing.any():
        raise DateError("the time is missing", int(np.argmax(missing)))


def from_dates(local: NDArray[Any], utc: NDArray[Any] | None) -> Times:
    check_present(np.isnat(local))
    unit, count = np.datetime_data(local.dtype)
    if count != 1 or unit not in ("D", "s", "ms", "us", "ns"):
        coarse = {"Y": "D", "M": "D", "W": "D", "D": "D", "h": "s", "m": "s", "s": "s"}
        local = local.astype(f"M8[{coarse.get(unit, 'ns')}]")
    return Times(local, None if utc is None else utc.astype(np.result_type(utc, "M8[s]")))


def from_objects(values: list[Any], dayfirst: bool | None) -> Times:
    if all(isinstance(value, (int, float, np.number)) for value in values):
        numbers = np.array(values)
        return from_numbers(numbers.astype(float) if numbers.dtype == object else numbers)
    texts = list(map(str, values))
    if all(map(spells_number, texts)):
        return from_numbers(np.array(texts).astype(float if "." in "".join(texts) else np.int64))
    dates = parse_dates(texts, dayfirst)
    if dates.grain == "day":
        return replace(from_dates(dates.local, dates.utc), note=dates.note)
    if dates.grain == "year" and not re.search(r"\d[-/:]\d", texts[0]):
        return Times(dates.local.astype("M8[Y]").astype(np.int64) + 1970)
    given = np.array(list(map(str.strip, texts)), dtype=object)
    return Times(dates.local, given=given, style=dates.grain)


def spells_number(text: str) -> bool:
    return _PLAIN_NUMBER.fullmatch(text) is not None


def _whole(values: NDArray[Any]) -> bool:
    return bool((values == np.round(values)).all())


def may_be_times(values: NDArray[Any]) -> bool:
    """Whether finite floats are integers, or years with fractions."""
    return len(values) > 0 and (_whole(values) or _fractional_years(values) is not None)


def from_numbers(values: NDArray[Any]) -> Times:
    check_present(~np.isfinite(values))
    if values.dtype.kind == "f" and not _whole(values):
        return _fractional_years(values) or Times(values.astype(np.float64))
    if not len(values):
        return Times(values.astype(np.int64))
    least, most = int(values.min()), int(values.max())
    if max(-least, most) >= _LARGEST_TICK:
        raise DateError("the time is beyond ±2**62", int(np.argmax(np.abs(values.astype(float)))))
    values = values.astype(np.int64)
    if least >= 1500_01_01 and most <= 2199_12_31:
        days = civil_days(values // 10_000, values // 100 % 100, values % 100)
        if not np.isnat(days).any():
            return Times(days)
    for style, base, count in (("yyyymm", 100, 12), ("yyyyq", 10, 4)):
        if least // base < most // base and in_years(least // base) and in_years(most // base):
            years, sub = np.divmod(values, base)
            if sub.min() >= 1 and sub.max() <= count and sub.min() < sub.max():
                dates = month_starts(years, (sub - 1) * (12 // count) + 1)
                return Times(dates, given=values, style=style)
    return Times(values)


def _fractional_years(values: NDArray[Any]) -> Times | None:
    """Months and quarters written as 1973.25, as 1973.04 or as 1973.2."""
    if values.min() < 1000 or values.max() >= 3000:
        return None
    years = np.floor(values).astype(np.int64)
    for style, scale, first, count, tolerance in (
        ("yyyy.q", 10, 1, 4, 0.002),
        ("yyyy.mm", 100, 1, 12, 0.02),
        ("fraction", 12, 0, 12, 0.05),
    ):
        exact = (values - years) * scale - first
        sub = np.round(exact).astype(np.int64)
        if np.abs(exact - sub).max() < tolerance and sub.min() >= 0 and sub.max() < count:
            dates = month_starts(years, sub * (12 // count) + 1)
            return Times(dates, given=values.astype(np.float64), style=style)
    return None
