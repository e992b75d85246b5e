"""What each cell is: a number, a date, a mark for a missing value, or other text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from unitroot._frames.columns import factorize
from unitroot._reading.notes import Caution
from unitroot._time.dates import ANY_DATE

EMPTY, MARK, NUMBER, DATE, TEXT = range(5)
FLAGGED, PERCENT, SCALED, DEBIT, CREDIT = 1, 2, 4, 8, 16

_SIGN_NOTES = {
    FLAGGED: "Flags after numbers, such as 'p' for provisional, were dropped.",
    PERCENT: "Per cent signs were dropped: 5% is 5.",
    SCALED: "K, M, B and T after a number are thousands, millions, billions and trillions.",
    DEBIT | CREDIT: Caution(
        "A number with 'dr' was taken as negative, and one with 'cr' as positive."
    ),
}
AMBIGUOUS_POINT = r"^[+-]?[1-9][0-9]{0,2}\.[0-9]{3}$"

_FLAGS = r"(?: +[bcdefinprsuvz]{1,4}| ?\([a-z]{1,3}\)|[epr]|\*+)"
_POWERS = {3: "[kK]", 6: "M|m|mn|Mio", 9: "B|bn|Mrd", 12: "T|tn"}
_SUFFIX = rf"[0-9] ?(?:{'|'.join(_POWERS.values())})\)?$"
_DEBIT, _CREDIT = r"(?i)^([^-−(]*[0-9]) ?dr\.?$", r"(?i)([0-9]) ?cr\.?$"
_MISSING = (
    rf"(?i)^(?:\.+|\*+|…|:{_FLAGS}?|-+|–|—|\?|\.[a-z]|n[./]?a\.?|<na>|nat|[+-]?nan|n\.?d\.?|null|none"
    r"|\\n|missing|#n/?[av]\b.*|#(?:div/0|value|ref|num|null|spill|calc)!|#name\?)$"
)
_LOOKALIKES = {chr(code + 0xFEE0): chr(code) for code in b"0123456789.,+-%"}  # of full width
_LOOKALIKES |= {"−": "-", "–": "-", "’": "'"} | dict.fromkeys("\xa0\u202f\u2009", " ")


@dataclass(frozen=True)
class Cells:
    """Each cell's kind, its value under each decimal mark (else NaN), and what stood beside it."""

    kinds: NDArray[np.uint8]
    point: NDArray[np.float64]
    comma: NDArray[np.float64]
    extras: NDArray[np.uint8]

    def reshape(self, width: int) -> "Cells":
        """The same in rows."""
        shape = (len(self.kinds) // max(width, 1), width)
        return Cells(*(part.reshape(shape) for part in vars(self).values()))

    def take(self, rows: Any) -> "Cells":
        """Some rows."""
        return Cells(*(part[rows] for part in vars(self).values()))


def classify(cells: pl.Series, marks: Sequence[str] = ()) -> Cells:
    """Classify stripped cells. Only the distinct ones that are not plain numbers meet a regex.

    `3M` is as often a name as a number, so it is text that has a value, for its column to decide.
    """
    point = cells.cast(pl.Float64, strict=False).to_numpy(writable=True)
    comma = np.where(cells.str.contains(".", literal=True).to_numpy(), np.nan, point)
    ambiguous = np.flatnonzero(cells.str.contains(AMBIGUOUS_POINT).to_numpy())
    comma[ambiguous] = np.round(1000 * point[ambiguous])
    kinds = np.full(len(cells), NUMBER, dtype=np.uint8)
    extras = np.zeros(len(cells), dtype=np.uint8)
    odd = ~np.isfinite(point)
    if odd.any():
        codes, distinct = factorize(cells.filter(odd))
        found = _classify_odd(distinct)
        for whole, part in zip((kinds, point, comma, extras), vars(found).values(), strict=True):
            whole[odd] = part[codes]
    if marks:
        marked = cells.is_in(list(marks)).to_numpy() & (kinds != EMPTY)
        kinds[marked], point[marked], comma[marked], extras[marked] = MARK, np.nan, np.nan, 0
    return Cells(kinds, point, comma, extras)


def sign_notes(cells: Cells) -> list[str]:
    """How the signs that stood beside the numbers were read."""
    extras = np.bitwise_or.reduce(cells.extras[cells.kinds == NUMBER], initial=0)
    return [note for extra, note in _SIGN_NOTES.items() if extras & extra]


def strict_numbers(
    cells: pl.Series, marks: Sequence[str], place: Callable[[int], str]
) -> NDArray[np.float64]:
    """For formats whose cells are all plain numbers or `marks`. `place` says where a cell is."""
    missing, values = cells.is_in(marks), cells.cast(pl.Float64, strict=False)
    for wrong in (values.is_null() & ~missing).arg_true()[:1]:
        raise ValueError(
            f"{place(wrong)}: {cells[wrong]!r:.60} is not a number; "
            "correct it, or name it in missing="
        )
    return np.where(missing.to_numpy(), np.nan, values.to_numpy())


def _classify_odd(cells: pl.Series) -> Cells:
    text = pl.col("text")
    bare = (
        text.str.replace_many(list(_LOOKALIKES), list(_LOOKALIKES.values()))
        .str.replace(_DEBIT, "-$1")
        .str.replace(_CREDIT, "$1")
        .str.replace(rf"([0-9%]){_FLAGS}$", "$1")
        .str.replace(r" ?[$€£¥%] ?", "")
        .str.replace(r"^\((.*)\)$", "-$1")
        .str.replace(r"^(.*[0-9])-$", "-$1")
        .str.replace(r"^- ", "-")
        .str.replace(r"(?i)^true$", "1")
        .str.replace(r"(?i)^false$", "0")
    )
    for power, suffix in _POWERS.items():
        bare = bare.str.replace(rf"([0-9]) ?(?:{suffix})$", f"${{1}}e{power}")
    found = (
        pl.DataFrame({"text": cells})
        .with_columns(bare=bare)
        .select(
            point=_number(".", ","),
            comma=_number(",", "."),
            infinite=text.cast(pl.Float64, strict=False),
            empty=text == "",
            mark=text.str.contains(_MISSING),
            date=text.str.to_lowercase().str.replace_all(r"\s+", " ").str.contains(ANY_DATE),
            flagged=text.str.contains(rf"[0-9%]{_FLAGS}$"),
            percent=text.str.contains("%", literal=True),
            scaled=text.str.contains(_SUFFIX),
            debit=text.str.contains(_DEBIT),
            credit=text.str.contains(_CREDIT),
            name=text.str.contains(r"^[0-9]+ ?[A-Za-z]+$"),
        )
    )
    point, comma, infinite, empty, mark, date, *beside, name = (c.to_numpy() for c in found)
    flagged, percent, scaled, debit, credit = beside
    number = ~(np.isnan(point) & np.isnan(comma))
    # INF is also a usual name for inflation, so infinities must not make a header look like data.
    word = np.isinf(infinite) & ~number
    kinds = np.select(
        [empty, number & ~(scaled & name), mark | word, date], [EMPTY, NUMBER, MARK, DATE], TEXT
    )
    extras = (flagged & ~debit & ~credit) * FLAGGED + percent * PERCENT + scaled * SCALED
    extras = (extras + debit * DEBIT + credit * CREDIT) * number
    point, comma = (np.where(word, infinite, values) for values in (point, comma))
    return Cells(kinds.astype(np.uint8), point, comma, extras.astype(np.uint8))


def _number(decimal: str, thousands: str) -> pl.Expr:
    grouped = "|".join(
        rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+" for mark in (thousands, " ", "'")
    )
    lakhs = "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if thousands == "," else ""
    digits = rf"(?:(?:{grouped}{lakhs}|[0-9]+)(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)"
    bare = pl.col("bare")
    plain = bare.str.replace_all(f"[{thousands} ']", "").str.replace(decimal, ".", literal=True)
    valid = bare.str.contains(rf"^[+-]?{digits}(?:[eE][+-]?[0-9]+|[dD][+-][0-9]+)?$")
    return pl.when(valid).then(plain.str.replace("[dD]", "e").cast(pl.Float64, strict=False))
