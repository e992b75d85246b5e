"""Numbers that stand for a missing value, such as -99.99."""

import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from unitroot._base.conventions import Floats
from unitroot._base.naming import listed
from unitroot._frames import columns
from unitroot._frames.numbers import with_nans
from unitroot._panel.codes import CODES, lies_far_outside
from unitroot._reading.frames import FileFrame
from unitroot._reading.notes import Caution
from unitroot._reading.options import Options

_SPEAKS_OF_MISSING = re.compile(
    r"missing|no.?data|not available|unavailable|fill.?value|fehl|manquant|faltante|mancant", re.I
)
_NUMBER = re.compile(r"(?<![\w.-])-?[0-9]{1,10}(?:\.[0-9]{1,6})?(?![\w%/-])")


def declared_codes(lines: Iterable[str]) -> set[float]:
    """The negative numbers and rows of nines in notes that speak of missing values."""
    lines = (line[:500] for line in lines if _SPEAKS_OF_MISSING.search(line))
    numbers = {float(text) for line in lines for text in _NUMBER.findall(line)}
    return {number for number in numbers if number < 0 or number in CODES}


def find_codes(series: list[Floats], declared: set[float]) -> list[list[float]]:
    """The codes that stand for missing values in each series."""
    known = np.array(sorted(CODES | declared))
    outside: list[list[float]] = []
    believed = {code for code in declared if code < 0 and code in CODES}
    certain = set(believed)
    found: list[list[float]] = []
    for values in series:
        coded = np.isin(values, known)
        rest = values[~coded & np.isfinite(values)]
        least, most = rest.min(initial=np.inf), rest.max(initial=-np.inf)
        codes, counts = (part.tolist() for part in np.unique(values[coded], return_counts=True))
        own = []
        for code, count in zip(codes, counts, strict=True):
            beyond = code < 0 <= least if code < 0 else code > most
            far = code in CODES and lies_far_outside(code, count, rest)
            if far or code in certain or (code in declared and beyond):
                own.append(code)
        believed |= {code for code in own if code < 0 and code in CODES}
        found.append(own)
        outside.append([code for code in codes if code < least])
    # What one series shows to be a code is one in its neighbours too.
    pairs = zip(found, outside, strict=True)
    return [sorted({*own, *believed.intersection(others)}) for own, others in pairs]


def is_among(values: NDArray[Any], codes: list[float]) -> NDArray[np.bool_]:
    """Where the codes are, in the values' own precision."""
    with np.errstate(over="ignore"):
        return np.isin(values, np.array(codes, values.dtype if values.dtype.kind == "f" else float))


def blank_series(
    series: dict[Any, NDArray[Any]], table: FileFrame, options: Options, notes: list[str]
) -> dict[Any, NDArray[np.bool_]]:
    """Where each series that has codes for missing values has them."""
    given = options.missing_numbers
    blanks = {name: is_among(values, given) for name, values in series.items()} if given else {}
    blanks = {name: blank for name, blank in blanks.items() if blank.any()}
    if blanks:
        notes.append(f"Cells with {_spelled(given)} are missing values.")
    if options.missing == () or table.typed:  # `searched` warns of the codes that are kept
        return blanks
    declared = list(table.declared)
    suspects = {}
    for name, values in series.items():
        values = np.where(blanks[name], np.nan, values) if name in blanks else values
        ends = (np.fmin.reduce(values), np.fmax.reduce(values)) if len(values) else ()
        # By way of text, a -99.99 of single precision is -99.99 again.
        written = [float(str(end) if values.dtype == np.float32 else end) for end in ends]
        if not CODES.isdisjoint(written) or (declared and np.isin(values, declared).any()):
            at_ends = [values == end for end in ends]
            suspects[name] = np.select(at_ends, written, values.astype(float))
    codes = dict(zip(suspects, find_codes(list(suspects.values()), table.declared), strict=True))
    codes = {name: own for name, own in codes.items() if own}
    _note(codes, table, notes)
    for name, own in codes.items():
        blanks[name] = np.isin(suspects[name], own) | blanks.get(name, False)
    return blanks


def _note(codes: dict[Any, list[float]], table: FileFrame, notes: list[str]) -> None:
    used = {code for own in codes.values() for code in own}
    if declared := used & table.declared:
        notes.append(f"{_spelled(declared)} stands for a missing value, as the file says.")
    if guessed := _spelled(used - table.declared):
        names = listed((name for name, own in codes.items() if set(own) - table.declared), 4)
        outcome = "was taken for a missing value; missing=[] keeps it as a number"
        notes.append(Caution(f"In {names}, {guessed} lies far outside the data, and {outcome}."))


def _spelled(codes: Iterable[float]) -> str:
    return ", ".join(f"{code:.15g}" for code in sorted(codes))


def blank_columns(
    table: FileFrame, names: list[Hashable], options: Options, notes: list[str]
) -> None:
    """Take the codes for missing values out of some columns."""
    numeric = (name for name in names if name in table.data and columns.is_number(table.data[name]))
    series = {name: with_nans(table.numbers(name)) for name in numeric}
    series = {n: v.view(np.uint8) if v.dtype.kind == "b" else v for n, v in series.items()}
    for name, blank in blank_series(series, table, options, notes).items():
        column = table.data[name]
        if isinstance(column, pl.Series):
            table.data[name] = column.clone().scatter(np.flatnonzero(blank), None)
        else:
            table.data[name] = np.where(blank, np.nan, table.floats(name))
