"""A column's values as text for people to read."""

import string
import unicodedata
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Columns = dict[str, NDArray[Any]]

STARS_NOTE = "Significance: *** p < 0.01, ** p < 0.05, * p < 0.10."

# Their floats are the data's own labels, such as 1990.25, and not measurements.
_LABELS = ("series", "date", "start", "peak", "end")
_DATE_UNITS = ("D", "s", "ms", "us", "ns")
_LARGEST_FIXED = 1e7
_MOST_EXTRA_DIGITS = 3
# Control characters, lone surrogates, and separators of lines and paragraphs.
_UNPRINTABLE = ("Cc", "Cs", "Zl", "Zp")
_NOT_IN_XML = "\ufffe\uffff"
# The most that these take in Times, in ems. A digit or another small letter takes a half.
_EMS = {
    character: size
    for characters, size in [
        (string.ascii_uppercase, 0.73),
        (" .,", 0.25),
        ("fijlrtI():;'/", 0.34),
        ("-+<=>", 0.57),
        ("mw&%", 0.84),
        ("MW@", 0.95),
    ]
    for character in characters
}
_REORDERING = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


def is_missing(value: Any) -> bool:
    """None, NaN, NaT, or pandas' NA."""
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def as_text(value: Any) -> str:
    """A name or a label; a pair of them is (y, x)."""
    if isinstance(value, tuple):
        return f"({', '.join(map(as_text, value))})"
    return str(value)


def printable(text: str) -> str:
    """One line that cannot steer a terminal: white space is a space, and controls are spelled."""
    if text.isprintable():
        return text
    return "".join(map(_printable, text))


def _printable(character: str) -> str:
    if character in "\t\n\r":
        return " "
    hidden = unicodedata.category(character) in _UNPRINTABLE or character in _NOT_IN_XML
    if hidden or unicodedata.bidirectional(character) in _REORDERING:
        return ascii(character)[1:-1]
    return character


def width(text: str) -> int:
    """The columns that text takes in a terminal."""
    if text.isascii():
        return len(text)
    spacing = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)


def ems(text: str) -> float:
    """The room that text takes on paper, in units of the type's size."""
    return sum(_EMS.get(c, 0.5) if c.isascii() else 0.6 * width(c) for c in text)


def shortened(text: str, most: int) -> str:
    """Without its middle, as long names often differ only at one end."""
    if width(text) <= most:
        return text
    kept = most - 3
    while width(short := f"{text[: kept - kept // 3]}...{text[len(text) - kept // 3 :]}") > most:
        kept -= 1
    return short


def dates_as_text(dates: NDArray[Any], coarsest: str | None = None) -> NDArray[Any]:
    """ISO dates in one unit, no finer than they and `coarsest` need, and None for NaT."""
    absent = np.isnat(dates)
    known = dates[~absent]
    units = _DATE_UNITS[_DATE_UNITS.index(coarsest or "D") : -1]
    exact = (unit for unit in units if (known.astype(f"M8[{unit}]") == known).all())
    unit: Any = next(exact, None)
    texts: NDArray[Any] = np.datetime_as_string(dates, unit=unit).astype(object)
    texts[absent] = None
    return texts


def as_numbers(column: NDArray[Any]) -> NDArray[Any]:
    """Numbers that are held as objects, because some are missing, as figures; all else as it is."""
    if column.dtype != object:
        return column
    values = column.tolist()
    missing = np.array([is_missing(value) for value in values], dtype=np.bool_)
    known = [value for value, absent in zip(values, missing, strict=True) if not absent]
    if not all(isinstance(value, Real) and not isinstance(value, bool) for value in known):
        return column
    whole = bool(known) and all(isinstance(v, Integral) and abs(int(v)) < 2**63 for v in known)
    if not (whole or all(isinstance(v, (float, np.floating)) or abs(v) < 2**53 for v in known)):
        return column
    numbers = np.zeros(len(values), dtype=np.int64 if whole else np.float64)
    numbers[~missing] = known
    return np.ma.masked_array(numbers, missing)


def is_pvalue(name: str) -> bool:
    return name == "pvalue" or name.removesuffix("_stationary").endswith("_pvalue")


def is_figure(name: str, column: NDArray[Any]) -> bool:
    """Whether a column holds measurements or counts, which are set flush right."""
    return column.dtype.kind in "fiu" and not is_label(name)


def is_label(name: str) -> bool:
    return name in _LABELS or "date" in name.split("_")


def spell(name: str, column: NDArray[Any], digits: int = 3, *, paper: bool = False) -> list[str]:
    """Each value as text, and a missing one as none."""
    values = np.ma.getdata(column)
    kind = values.dtype.kind
    if kind == "f" and is_pvalue(name):
        texts = [pvalue_text(value, digits, paper=paper) for value in values.tolist()]
    elif kind == "f" and not is_label(name):
        decimals = _decimals(values, digits)
        texts = [number_text(value, decimals) for value in values.tolist()]
    elif kind == "f":
        texts = _decimal_times(values)
    elif kind == "M":
        texts = [(text or "").replace("T", " ") for text in dates_as_text(values)]
    elif kind == "b":
        texts = ["yes" if value else "no" for value in values]
    else:
        texts = ["" if is_missing(value) else printable(as_text(value)) for value in values]
    masks = np.ma.getmaskarray(column)
    return ["" if masked else text for text, masked in zip(texts, masks, strict=True)]


def _decimal_times(values: NDArray[Any]) -> list[str]:
    """Years with twelfths, such as 1955.916667, as their months."""
    known = values[np.isfinite(values)] * 12
    months = np.rint(known)
    monthly = (np.abs(known - months) < 5e-3).all() and (months % 3).any() and months.min() > 12_000
    if not monthly:
        return ["" if value != value else f"{value:.10g}" for value in values.tolist()]
    parts = (divmod(round(value * 12), 12) if np.isfinite(value) else None for value in values)
    return [f"{part[0]}-{part[1] + 1:02}" if part else "" for part in parts]


def _decimals(values: NDArray[Any], digits: int) -> int | None:
    """Enough for a typical value to show more than one digit; None if that takes an exponent."""
    sizes = np.sort(np.abs(values[np.isfinite(values) & (values != 0)]))
    if not len(sizes):
        return digits
    needed = digits - 2 - int(np.floor(np.log10(sizes[len(sizes) // 2])))
    return None if needed > digits + _MOST_EXTRA_DIGITS else max(digits, needed)


def number_text(value: float, decimals: int | None = 3) -> str:
    if value != value:
        return ""
    if decimals is None or abs(value) >= _LARGEST_FIXED:
        return f"{value:.2e}"
    return f"{value:z.{decimals}f}"


def pvalue_text(value: float, digits: int = 3, *, paper: bool = False) -> str:
    """Never zero: a paper bounds a small one, and the screen gives its exponent."""
    decimals = max(digits, 2) if paper else digits + 1
    least = 10.0**-decimals
    if value < least:
        return f"<{least:.{decimals}f}" if paper else f"{value:.1e}"
    return number_text(value, decimals)


def with_true_minus(figure: str) -> str:
    return figure.replace("-", "\N{MINUS SIGN}")


def stars(pvalues: NDArray[Any]) -> list[int]:
    """The number of stars that each p-value earns. Text, such as "<0.01", earns none."""
    if pvalues.dtype.kind not in "fiu":
        numbers = (p if isinstance(p, Real) else np.nan for p in pvalues.tolist())
        pvalues = np.fromiter(numbers, np.float64, len(pvalues))
    known = np.ma.filled(pvalues.astype(np.float64), np.nan)
    return list((known[:, None] < [0.01, 0.05, 0.10]).sum(axis=1).tolist())


def listed(words: list[str] | tuple[str, ...]) -> str:
    """Such as "ADF, PP and KPSS"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def counted(count: int, noun: str) -> str:
    """Such as "1 pair" and "1,200 series"."""
    return f"{count:,} {noun}{'' if count == 1 or noun.endswith('s') else 's'}"
