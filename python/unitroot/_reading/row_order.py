"""Which way time runs where its labels are not understood as dates."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._frames import columns
from unitroot._panel import Store
from unitroot._reading.frames import FileFrame
from unitroot._reading.notes import Caution
from unitroot._reading.options import Options
from unitroot._roles.clocks import ASK_ORDER, Clock, span
from unitroot._roles.date_parts import holds_years
from unitroot._roles.ids import label_codes, labels_groups
from unitroot._roles.words import named_like_id

_YEAR = re.compile(r"(?<![0-9.])(?:1[5-9]|2[01])[0-9]{2}(?![0-9])|(?<=[0-9]\.)[12][0-9]{3}$")
_NUMBER = re.compile(r"[0-9]{1,18}")


def labels_of_rows(table: FileFrame, options: Options) -> list[Any]:
    """What may be the times of a wide table that has no dates. It refuses to guess the layout."""
    found: list[Any] = []
    first, unsaid = next(iter(table.data), None), options.series_in_rows is None
    for name, codes in label_codes(table, table.text_names()).items():
        labels = columns.objects(table.data[name])
        telling = name == first or any(map(str.isdigit, str(labels[0])))
        if telling and codes.max() == len(codes) - 1:
            found = found or labels
            if unsaid and options.newest_first is None and _years_fall(found) is None:
                raise ValueError(
                    f"there are no dates, and column {name!r} holds text, {span(labels)}: pass "
                    f"series_in_rows=True if it names a series in each row; if it has times, "
                    f"{ASK_ORDER}"
                )
        elif unsaid and codes.max() and (named_like_id(name) or labels_groups(codes)):
            raise ValueError(
                f"there are no dates, and column {name!r} holds text such as {labels[0]!r:.40}: "
                f"pass id={name!r} if it names the series of a long table, or "
                "series_in_rows=False if each column is a series"
            )
    if not found and first is not None and holds_years(table.data[first]):
        years = table.floats(first).astype(int).tolist()
        return years if _years_fall(years) else []
    return found


def check_distinct_labels(table: FileFrame, name: Hashable) -> None:
    """Rows that share a label belong to several series, which must not be joined end to end."""
    codes, distinct = table.factors(name)
    if len(distinct) < np.count_nonzero(codes >= 0):
        raise ValueError(
            f"the labels in column {name!r} repeat: pass id= the column that names the series"
        )


def check_agrees(clock: Clock, options: Options, notes: list[str]) -> None:
    """The time column gives the order, but it may only number the rows from the latest."""
    key: Any = [] if options.newest_first is None else clock.by_row().key
    if len(key) and key[0] != key[-1] and (key[0] > key[-1]) != options.newest_first:
        notes.append(
            Caution(
                f"The rows are in the order of column {clock.names[0]!r}, against newest_first. If "
                "that is not the time, name the right column with time=."
            )
        )


def in_time_order(store: Store, labels: Sequence[Any], options: Options, notes: list[str]) -> Store:
    """Undated series, turned round if the user or else the years in their `labels` say so."""
    backwards = options.newest_first
    if backwards is None and len(labels) > 1:
        unread, backwards = f"The labels {span(labels)} are not dates", _years_fall(labels)
        if backwards is not None:
            which = "latest" if backwards else "earliest"
            told = f"by their years the first is the {which}; newest_first={backwards} confirms it"
            notes.append(Caution(f"{unread}, but {told}."))
        elif not _count_up(labels):
            notes.append(Caution(f"{unread}, and were kept in their order: {ASK_ORDER}."))
    if backwards:
        notes.append("The latest values come first, so their order was turned round.")
    return _turned(store) if backwards else store


def _years_fall(labels: Sequence[Any]) -> bool | None:
    """None unless most labels hold a year, and those only rise or only fall."""
    years = [int(year[0]) for label in labels if (year := _YEAR.search(str(label)))]
    signs = set(np.sign(np.diff(years)).tolist()) - {0}
    return -1 in signs if len(signs) == 1 and 2 * len(years) > len(labels) else None


def _count_up(labels: Sequence[Any]) -> bool:
    """Whether they differ only in a number that rises by one, as in d_1, d_2, ..."""
    numbers = [_NUMBER.findall(str(label)) for label in labels]
    alike = len({_NUMBER.sub("", str(label)) for label in labels}) == 1
    single = alike and all(len(own) == 1 for own in numbers)
    return single and bool((np.diff([int(own[0]) for own in numbers]) == 1).all())


def _turned(store: Store) -> Store:
    rows: Any = slice(None, None, -1)
    if (offsets := store.offsets) is not None:
        rows = np.repeat(offsets[:-1] + offsets[1:] - 1, np.diff(offsets)) - np.arange(offsets[-1])
    given = store.calendar.given
    return replace(
        store,
        blocks=[block[..., rows] for block in store.blocks],
        masks=store.masks and [None if mask is None else mask[..., rows] for mask in store.masks],
        calendar=store.calendar if given is None else replace(store.calendar, given=given[::-1]),
    )
