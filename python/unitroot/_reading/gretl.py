"""gretl's `.gdt` files, which are XML."""

import re
from collections.abc import Hashable
from typing import Any
from xml.etree import ElementTree

import numpy as np
import polars as pl

from unitroot._base.naming import check_distinct
from unitroot._reading.cells import strict_numbers
from unitroot._reading.format_table import File
from unitroot._reading.frames import FileFrame
from unitroot._reading.grid import check_cells
from unitroot._reading.notes import Caution
from unitroot._time import grain_of

# gretl's names have no spaces, so these are free.
UNIT, TIME = "panel unit", "observation date"
_PERIODS = {"1": "{}", "2": "{}H{}", "4": "{}Q{}", "12": "{}-{:02}"}
_COUNT = re.compile(r"[1-9][0-9]{0,8}")
_WEEKS = {"5": "1111100", "6": "1111110", "7": "1111111"}


def read(file: File) -> FileFrame:
    """The variables, with the columns `TIME` and, for a panel, `UNIT`, where the file has them."""
    data = file.read()
    if re.search(rb"<!(ENTITY|ATTLIST)", data.replace(b"\0", b"")):
        raise ValueError("it has XML entities or declarations of its own, which are not expanded")
    root = ElementTree.fromstring(data)
    observations, variables = list(root.iter("obs")), enumerate(root.iter("variable"), 1)
    names = [variable.get("name", f"v{number}") for number, variable in variables]
    settings, count = root.attrib | next(root.iter("observations"), root).attrib, len(observations)
    check_cells(count * len(names))
    check_distinct(names)
    if not (names and count):
        raise ValueError("it holds no observations; save it from gretl as .gdt, not as .gdtb")
    if settings.get("count", str(count)) != str(count):
        raise ValueError(
            f"it is incomplete: it has {count} of {settings['count']:.20} observations"
        )
    rows = pl.Series([row.text or "" for row in observations]).str.extract_all(r"\S+")
    for row in (rows.list.len() != len(names)).arg_true()[:1]:
        raise ValueError(f"observation {row + 1} does not have {len(names)} values")
    marks = ["NA", settings.get("missval", "NA"), *file.options.missing_marks]
    values = strict_numbers(rows.explode(), marks, lambda at: f"observation {at // len(names) + 1}")
    table = _structure(settings, [row.get("label", "") for row in observations], file.notes)
    texts = {own.get("owner") for tag in ("string-table", "valstrings") for own in root.iter(tag)}
    file.assume(id=UNIT if UNIT in table else None, time=TIME)
    for name, column in zip(names, values.reshape(count, -1).T.copy(), strict=True):
        # A variable of text is stored as the numbers of its strings.
        table[name] = pl.Series(column).cast(pl.String) + "'" if name in texts else column
    # A large panel is saved without its empty rows, and with two columns that place the others.
    if _panel_info(root).get("skip-padding", "0") != "0":
        table[UNIT], table[TIME] = (table.pop(n).astype(np.int64) for n in ("unit__", "time__"))
    frame = FileFrame(table)
    frame.periods[TIME] = _period(root)
    return frame


def _period(root: ElementTree.Element) -> int:
    """A panel's own frequency is its number of periods, and 10 stands for decades."""
    timed = root.get("type") == "time-series"
    declared = root.get("frequency") if timed else _panel_info(root).get("time-frequency")
    return int(declared) if declared and _COUNT.fullmatch(declared) and declared != "10" else 1


def _panel_info(root: ElementTree.Element) -> dict[str, str]:
    return next((info.attrib for info in root.iter("panel-info")), {})


def _structure(
    settings: dict[str, str], labels: list[str], notes: list[str]
) -> dict[Hashable, Any]:
    rows = np.arange(len(labels))
    kind, frequency = settings.get("type", ""), settings.get("frequency", "1")
    if kind.startswith("stacked-"):
        if not _COUNT.fullmatch(frequency):
            raise ValueError(f"its panel has blocks of {frequency!r:.20} observations")
        block, within = np.divmod(rows, int(frequency))
        unit, time = (block, within) if kind == "stacked-time-series" else (within, block)
        return {UNIT: unit + 1, TIME: time + 1}
    if kind != "time-series":
        notes.append(Caution("The file calls its data a cross-section, not time series."))
        return {TIME: rows + 1}
    if all(map(grain_of, labels)):
        return {TIME: pl.Series(labels)}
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
