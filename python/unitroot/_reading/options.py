"""The arguments of `read`, checked."""

import math
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from unitroot._panel import Duplicates, Extend, Gaps, Rules
from unitroot._panel.panel import check_gaps
from unitroot._roles.hints import Hints, as_names, check_value


@dataclass(frozen=True)
class Options:
    """What the user said about the file; None is left to detection.

    `header` becomes False or a tuple of lines, and `missing` a tuple.
    """

    id: Any = None
    time: Any = None
    value: Any = None
    sheet: str | int | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    series_in_rows: bool | None = None
    gaps: Gaps = "flag"
    freq: str | None = None
    duplicates: Duplicates = "error"
    header: Any = None
    table: int | None = None
    missing: Any = None
    encoding: str | None = None
    newest_first: bool | None = None
    revision: Any = None
    extend: Extend | None = None

    def __post_init__(self) -> None:
        check_gaps(self.gaps, self.extend)
        self.rules.check_revision(self.revision)
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', not {self.decimal!r}")
        for name in ("dayfirst", "series_in_rows", "newest_first"):
            flag = getattr(self, name)
            if not (flag is None or isinstance(flag, (bool, np.bool_))):
                raise ValueError(f"{name} must be True, False or None, not {flag!r}")
            object.__setattr__(self, name, None if flag is None else bool(flag))
        check_value(self.value)
        if self.time == [] or not all(isinstance(n, Hashable) for n in as_names(self.time)):
            raise ValueError(f"time must name a column or a list of them, not {self.time!r}")
        if not isinstance(self.sheet, (str, int, type(None))):
            raise ValueError(f"sheet must be a name or a position, not {self.sheet!r}")
        if not (self.table is None or _counts_from(0, self.table)):
            raise ValueError(f"table must be a position from 0, not {self.table!r}")
        object.__setattr__(self, "header", _lines(self.header))
        object.__setattr__(self, "missing", _marks(self.missing))
        _check_encoding(self.encoding)

    @property
    def rules(self) -> Rules:
        return Rules(self.freq, self.duplicates)

    @property
    def hints(self) -> Hints:
        merges, by_rows = self.duplicates != "error", self.newest_first is not None
        named = self.id, self.time, self.value
        return Hints(*named, self.dayfirst, merges, by_rows=by_rows, revision=self.revision)

    @property
    def missing_numbers(self) -> list[float]:
        """The marks in `missing` that are numbers, even if given as text."""
        numbers = (_number(mark, self.decimal) for mark in self.missing or ())
        return [number for number in numbers if number is not None]

    @property
    def missing_marks(self) -> list[str]:
        """The other marks."""
        marks = self.missing or ()
        return [mark.strip() for mark in marks if _number(mark, self.decimal) is None]


def _counts_from(least: int, value: Any) -> bool:
    whole = isinstance(value, (int, np.integer)) and not isinstance(value, bool)
    return whole and least <= value < 2**62


def _listed(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def _lines(header: Any) -> Any:
    if header is None or header is False:
        return header
    lines = _listed(header)
    if not (lines and all(_counts_from(1, line) for line in lines)):
        raise ValueError(
            f"header must be a line or a list of lines, counted from 1, or False, not {header!r}"
        )
    return tuple(sorted(set(map(int, lines))))


def _marks(missing: Any) -> Any:
    if missing is None:
        return None
    marks = _listed(missing)
    if isinstance(missing, (bytes, bool)) or not all(isinstance(m, (str, Real)) for m in marks):
        raise ValueError(f"missing must be a list of texts and numbers, not {missing!r}")
    return marks


def _number(mark: Any, decimal: str | None) -> float | None:
    if not isinstance(mark, str):
        return float(mark)
    with suppress(ValueError):
        number = float(mark.replace(",", ".") if decimal == "," else mark)
        return number if math.isfinite(number) else None
    return None


def _check_encoding(encoding: Any) -> None:
    try:
        if encoding is not None:
            "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise ValueError(
            f"encoding must be a name such as 'utf-8', 'cp1251' or 'shift-jis', not {encoding!r}"
        ) from None
