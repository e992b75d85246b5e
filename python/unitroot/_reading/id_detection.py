"""Finding the columns that name a file's series."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import polars as pl

from unitroot._panel import columns
from unitroot._panel.frames import named_like_id
from unitroot._panel.layout import distinct, sort_rows
from unitroot._panel.long_detection import labels_groups
from unitroot._panel.names import listed
from unitroot._panel.roles import Clock
from unitroot._panel.time_columns import holds_dates
from unitroot._reading.frames import FileFrame
from unitroot._reading.notes import Caution


def find_ids(table: FileFrame, clock: Clock) -> list[Hashable]:
    """The columns that tell apart the rows which share a time."""
    codes, times = clock.coded()
    rows = len(codes)
    others = [name for name in (*table.index, *table.data) if name not in clock.names]
    named = [name for name in others if named_like_id(name)]
    if 10 * len(times.values) > 9 * rows:
        # Few times recur, so only a column's name can show that the table is long.
        labels = label_codes(table, [n for n in named if n in table.text_names()])
        return [name for name, code in labels.items() if 0 < code.max() < rows / 2][:1]
    text = [
        n
        for n in others
        if not (columns.is_number(table.column(n)) or holds_dates(table.column(n)))
    ]
    labels = label_codes(table, [name for name in others if name in named or name in text])
    labels = {name: code for name, code in labels.items() if code.max() + 1 <= rows / 2}
    ids = identifying(labels, codes)
    return ids or [name for name in labels if name in named and labels[name].max()][:1]


def check_undated(table: FileFrame) -> None:
    """Refuse to take row order for time while a text column may say otherwise."""
    for name, codes in label_codes(table, table.text_names()).items():
        example = (
            f"column {name!r} holds text such as {columns.first_value(table.data[name])!r:.40}"
        )
        first = str(columns.first_value(table.data[name]))
        telling = name == next(iter(table.data)) or any(map(str.isdigit, first))
        if telling and codes.max() == len(codes) - 1:
            raise ValueError(
                f"there are no dates, and {example}: pass series_in_rows=True if it names a series "
                "in each row, or series_in_rows=False if the rows are in time order"
            )
        if codes.max() and (named_like_id(name) or labels_groups(codes)):
            raise ValueError(
                f"there are no dates, and {example}: pass id={name!r} if it names the series of a "
                "long table, or series_in_rows=False if each column is a series"
            )


def label_codes(table: FileFrame, names: list[Hashable]) -> dict[Hashable, Any]:
    """The codes of those columns that have a label in every row."""
    codes = {name: table.factors(name)[0] for name in names}
    return {name: code for name, code in codes.items() if len(code) and code.min() >= 0}


def identifying(codes: dict[Hashable, Any], base: Any) -> list[Hashable]:
    """The first column, or else the fewest columns, that make the rows distinct beside `base`."""

    def tell_apart(names: list[Hashable]) -> bool:
        own = [codes[name] for name in names] or [np.zeros_like(base)]
        key = own[0] if len(own) == 1 else columns.joint_codes(own)[0]
        return sort_rows(key, int(key.max()) + 1, base, int(base.max()) + 1).repeat is None

    for name in codes:
        if tell_apart([name]):
            return [name]
    names = list(codes)[:12]
    if not names or not tell_apart(names):
        return []
    for name in names[::-1]:
        fewer = [other for other in names if other != name]
        names = fewer if tell_apart(fewer) else names
    return names


def unify_spellings(table: FileFrame, name: Hashable, clock: Clock, notes: list[str]) -> None:
    """Give "US", "us" and "US." the most usual spelling, unless they have a time in common."""
    column = table.column(name)
    if not (isinstance(column, pl.Series) and column.dtype == pl.String) or column.null_count():
        return
    codes, spelled = table.factors(name)
    plain = spelled.str.normalize("NFKC").str.to_lowercase().str.strip_chars(" .")
    groups = columns.factorize(plain)[0].astype(np.int64)
    # Capitals amid a word, as in aB3x, belong to a code and are no slip.
    coded = np.bincount(groups, spelled.str.contains(r"\p{Ll}[0-9]*\p{Lu}").to_numpy())
    alike = ((np.bincount(groups) > 1) & (coded == 0))[groups]
    keys = (groups[codes] << 32 | clock.coded()[0])[alike[codes]] if alike.any() else groups[:0]
    if len(keys) and len(distinct(keys)) == len(keys):
        by_use = np.argsort(-np.bincount(codes), kind="stable")
        usual = by_use[np.unique(groups[by_use], return_index=True)[1]][groups]
        usual = np.where(alike, usual, np.arange(len(usual)))
        table.data[name] = spelled.gather(usual[codes])
        odd = spelled.filter(usual != np.arange(len(usual)))
        notes.append(
            Caution(f"Took {listed(odd)} for other spellings of names in column {name!r}.")
        )
