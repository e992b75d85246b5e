"""gretl's `.gdt` files, which are XML."""

import re
from collections.abc import Hashable
from typing import Any, NoReturn
from xml.parsers import expat

import numpy as np
import polars as pl

from unitroot._panel.names import check_distinct
from unitroot._reading.frames import FileFrame
from unitroot._reading.grid import check_cells
from unitroot._reading.notes import Caution
from unitroot._time.dates import grain_of

# gretl's names have no spaces, so these are free.
UNIT, TIME = "panel unit", "observation date"
_PERIODS = {"1": "{}", "2": "{}H{}", "4": "{}Q{}", "12": "{}-{:02}"}
_WEEKS = {"5": "1111100", "6": "1111110", "7": "1111111"}


def is_gdt(data: bytes) -> bool:
    return (
        data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and b"<gretldata" in data[:2000]
    )


class _Document:
    """The parts of the file that matter. No entity can be declared, so none is expanded."""

    def __init__(self, data: bytes) -> None:
        self.settings: dict[str, str] = {}
        self.names: list[str] = []
        self.texts: set[str] = set()
        self.labels: list[str] = []
        self.rows: list[list[str]] = []
        self._inside = False
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = lambda _, __, ___, own: self._refuse() if own else None
        parser.SkippedEntityHandler = self._refuse
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda _: setattr(self, "_inside", False)
        parser.CharacterDataHandler = self._text
        try:
            parser.Parse(data, True)
        except (expat.ExpatError, LookupError) as error:
            raise ValueError(
                f"it cannot be read, as it is incomplete or damaged: {error}"
            ) from None

    def _refuse(self, *_: object) -> NoReturn:
        raise ValueError("it has XML entities or declarations of its own, which are not expanded")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._inside = tag == "obs"
        if tag in ("gretldata", "observations"):
            self.settings |= attributes
        elif tag == "variable":
            self.names.append(attributes.get("name", f"v{len(self.names) + 1}"))
        elif tag == "string-table":
            self.texts.add(attributes.get("owner", ""))
        elif tag == "obs":
            check_cells((len(self.rows) + 1) * max(len(self.names), 1))
            self.labels.append(attributes.get("label", ""))
            self.rows.append([])

    def _text(self, text: str) -> None:
        if self._inside:
            self.rows[-1].append(text)


def gdt_table(data: bytes, marks: list[str], notes: list[str]) -> FileFrame:
    """The variables, with the columns `TIME` and, for a panel, `UNIT`, where the file has them."""
    document = _Document(data)
    names, settings, count = document.names, document.settings, len(document.rows)
    check_distinct(names)
    if not (names and count):
        raise ValueError("it holds no observations; save it from gretl as .gdt, not as .gdtb")
    if settings.get("count", str(count)) != str(count):
        raise ValueError(
            f"it is incomplete: it has {count} of {settings['count']:.20} observations"
        )
    rows = pl.Series(["".join(row) for row in document.rows]).str.extract_all(r"\S+")
    for row in (rows.list.len() != len(names)).arg_true()[:1]:
        raise ValueError(f"observation {row + 1} does not have {len(names)} values")
    cells = rows.explode()
    missing = cells.is_in(["NA", settings.get("missval", "NA"), *marks])
    values = cells.cast(pl.Float64, strict=False)
    for place in (values.is_null() & ~missing).arg_true()[:1]:
        raise ValueError(
            f"observation {place // len(names) + 1}: {cells[place]!r:.60} is not a number; "
            "correct it, or name it in missing="
        )
    grid = np.where(missing.to_numpy(), np.nan, values.to_numpy()).reshape(count, -1).T.copy()
    table = _structure(document, notes)
    for name, column in zip(names, grid, strict=True):
        # A variable of text is stored as the numbers of its strings.
        table[name] = pl.Series(column).cast(pl.String) + "'" if name in document.texts else column
    return FileFrame(table)


def _structure(document: _Document, notes: list[str]) -> dict[Hashable, Any]:
    settings, rows = document.settings, np.arange(len(document.rows))
    kind, frequency = settings.get("type", ""), settings.get("frequency", "1")
    if kind.startswith("stacked-"):
        if not re.fullmatch(r"[1-9][0-9]{0,8}", frequency):
            raise ValueError(f"its panel has blocks of {frequency!r:.20} observations")
        block, within = np.divmod(rows, int(frequency))
        unit, time = (block, within) if kind == "stacked-time-series" else (within, block)
        return {UNIT: unit + 1, TIME: time + 1}
    if kind != "time-series":
        notes.append(Caution("The file calls its data a cross-section, not time series."))
        return {TIME: rows + 1}
    if all(map(grain_of, document.labels)):
        return {TIME: pl.Series(document.labels)}
    return {TIME: _times(settings.get("startobs", "1"), frequency, rows)}


def _times(start: str, frequency: str, rows: Any) -> Any:
    """Dates where the first observation has one, and otherwise numbers from 1."""
    period = re.fullmatch(r"([12][0-9]{3})(?:[:.]([0-9]{1,2}))?", start)
    if period and frequency in _PERIODS:
        years, parts = np.divmod(rows + int(period[2] or 1) - 1, int(frequency))
        if frequency == "1":
            return years + int(period[1])
        pairs = zip((years + int(period[1])).tolist(), (parts + 1).tolist(), strict=True)
        return pl.Series([_PERIODS[frequency].format(*pair) for pair in pairs])
    if re.fullmatch(r"[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}", start):
        day = np.datetime64(start.replace("/", "-"))
        if frequency in _WEEKS:
            return np.busday_offset(day, rows, "forward", _WEEKS[frequency])
        if frequency == "52":
            return day + 7 * rows
    return rows + 1
