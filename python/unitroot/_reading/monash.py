"""The `.tsf` files of the Monash forecasting archive: a header, then a series on each line."""

import re
from typing import Any

import numpy as np
import polars as pl

from unitroot._base.naming import check_distinct
from unitroot._reading.cells import strict_numbers
from unitroot._reading.encodings import decode, guess_notes
from unitroot._reading.format_table import File
from unitroot._reading.frames import FileFrame
from unitroot._reading.grid import check_cells
from unitroot._time import Calendar

_STEPS = {
    "yearly": (12, "M"),
    "quarterly": (3, "M"),
    "monthly": (1, "M"),
    "weekly": (7, "D"),
    "daily": (1, "D"),
    "hourly": (3600, "s"),
    "half_hourly": (1800, "s"),
    "minutely": (60, "s"),
}
_MULTIPLE = re.compile(r"([1-9][0-9]{0,3})_(second|minute|hour)s?")
_SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_DATA = re.compile(r"^@data[ \t]*$", re.M)
_ATTRIBUTE = re.compile(r"^@attribute +\S+ +(string|numeric|date)[ \t]*$", re.M)
_SETTING = re.compile(r"^@(frequency|equallength) +(\S+)", re.M)


def read(file: File) -> FileFrame:
    """A long table, with the columns `series`, `time` and `value`."""
    text, encoding = decode(file.read(), file.options.encoding)
    file.notes += guess_notes(text, encoding, file.options.encoding)
    file.assume(id="series", time="time")
    check_cells(text.count(",") + text.count("\n"))
    header, body = _DATA.split(text, maxsplit=1)
    kinds, settings = _ATTRIBUTE.findall(header), dict(_SETTING.findall(header))
    numbers, fields = [], []
    for number, line in enumerate(body.split("\n"), header.count("\n") + 1):
        if line.strip() and not line.startswith("#"):
            numbers.append(number)
            fields.append(line.strip().split(":"))
            if len(fields[-1]) != len(kinds) + 1:
                raise ValueError(
                    f"line {number} has {len(fields[-1])} parts between colons, and not "
                    f"{len(kinds) + 1}; the file may be incomplete"
                )
    if not fields:
        raise ValueError("it is incomplete: no series follows @data")
    *attributes, lists = zip(*fields, strict=True)
    rows = pl.Series(lists).str.split(",")
    lengths = rows.list.len().to_numpy().astype(np.int64)
    if settings.get("equallength") == "true" and lengths[-1] < lengths[0]:
        raise ValueError(f"it is incomplete: the series on line {numbers[-1]} is cut short")
    owners = np.repeat(np.arange(len(lengths)), lengths)
    cells, marks = rows.explode().str.strip_chars(), ["?", *file.options.missing_marks]
    values = strict_numbers(cells, marks, lambda at: f"line {numbers[owners[at]]}")
    steps = np.arange(len(owners)) - (np.cumsum(lengths) - lengths)[owners]
    times: Any = steps
    step = _step(settings.get("frequency", ""))
    if "date" in kinds and step is not None:
        starts = _starts(attributes[kinds.index("date")], numbers).astype(f"M8[{step[1]}]")
        times = starts[owners] + steps * step[0]
        times = times.astype("M8[D]") if step[1] == "M" else times
    names = _names([own for own, kind in zip(attributes, kinds, strict=True) if kind != "date"])
    ids = owners if names is None else names.gather(owners)
    table = FileFrame({"series": ids, "time": times, "value": values})
    if step is not None:
        table.periods["time"] = int(Calendar(unit=step[1]).periods(np.array([step[0]]))[0])
    return table


def _step(frequency: str) -> tuple[int, str] | None:
    multiple = _MULTIPLE.fullmatch(frequency)
    return (int(multiple[1]) * _SECONDS[multiple[2]], "s") if multiple else _STEPS.get(frequency)


def _starts(texts: tuple[str, ...], numbers: list[int]) -> Any:
    starts = []
    for text, number in zip(texts, numbers, strict=True):
        parts = re.fullmatch(r"(\d{4}-\d\d-\d\d)(?: (\d\d-\d\d-\d\d))?", text, re.ASCII)
        try:
            moment = f"{parts[1]}T{(parts[2] or '00').replace('-', ':')}" if parts else "?"
            starts.append(np.datetime64(moment, "s"))
        except ValueError:
            raise ValueError(f"line {number}: {text!r:.60} is not a date") from None
    return np.array(starts)


def _names(labels: list[tuple[str, ...]]) -> pl.Series | None:
    """The first attribute, or all of them where that alone does not tell the series apart."""
    if not labels:
        return None
    names = list(labels[0])
    if len(set(names)) < len(names):
        names = [":".join(parts) for parts in zip(*labels, strict=True)]
    check_distinct(names)
    return pl.Series(names)
