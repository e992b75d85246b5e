"""The roles of a table's columns."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitroot._base.naming import check_distinct, listed
from unitroot._frames import Frame
from unitroot._roles.clocks import Clock, is_time
from unitroot._roles.hints import TWO_ROLES, Hints, as_names
from unitroot._roles.ids import check_not_long, find_ids
from unitroot._roles.revisions import revision_keys
from unitroot._roles.survey import WIDEST_SEARCHED, Survey
from unitroot._roles.time_columns import whole_numbers
from unitroot._roles.time_detection import find_time

_FEWEST_COUNTED = 10


class Roles(NamedTuple):
    """With `ids` the table is long. In a wide one without a `value`, all other columns are series.

    value:    a column or a list, which gives a long table variables.
    left_out: columns of numbers that are no series.
    notes:    how the time was found, for a reader that tells it.
    guesses:  what rests on the values alone, for one that does not.
    unread:   the time column, if its labels are not dates.
    revisions: numbers that put the rows with one time in order.
    """

    clock: Clock | None
    ids: list[Hashable]
    value: Any
    left_out: list[Hashable]
    notes: list[str]
    guesses: list[str]
    unread: Hashable = None
    revisions: NDArray[Any] | None = None

    @property
    def values(self) -> list[Hashable]:
        return as_names(self.value)


def detect(table: Frame, hints: Hints) -> Roles:
    """The roles of the columns, where time runs down the rows."""
    hints.check(table)
    ids, values = hints.ids, hints.values
    survey = Survey(table, [*ids, *values, *hints.revisions])
    by_levels = not (ids or table.in_file) and len(table.index) > 1
    clock = find_time(survey, hints, by_levels)
    times = [] if clock is None else clock.names
    if by_levels:
        ids = [name for name in table.index if name not in (*times, *hints.revisions)]
    elif not ids and clock is not None and (ids := find_ids(survey, clock, hints)):
        survey.guesses.append(
            f"This was taken for a long table, with series named by {listed(ids)}; "
            f"id={ids if len(ids) > 1 else ids[0]!r} confirms it."
        )
    if ids:
        others = [name for name in survey.free(table.names()) if name not in ids]
        values = values or [_only_value(table, ids, others)]
        check_distinct([*ids, *times, *values], TWO_ROLES)
        others = [name for name in others if name not in values]
        if clock is None and others and not hints.by_rows:
            times = [name for name in others[:WIDEST_SEARCHED] if is_time(table, name)]
            choice = f"pass time= one of {listed(times)}"
            advice = choice if times else "add one, or keep only the columns of names and values"
            raise ValueError(f"no column looks like the time: {advice}")
    else:
        check_not_long(survey, times)
    if not (ids or values):
        lost = "Column {0!r} {1}, and was left out; a list in value= names the series to keep."
        survey.guesses += [lost.format(*pair) for pair in survey.left_out.items()]
        clock = clock and _doubting_counter(survey, clock)
    value = values[0] if ids and hints.value is None else hints.value
    left_out, keys = [*survey.left_out, *hints.revisions], None
    if hints.revision is not None:
        keys = revision_keys(table.column(hints.revision), hints.revision, hints.dayfirst)
    return Roles(clock, ids, value, left_out, survey.notes, survey.guesses, survey.unread, keys)


def _doubting_counter(survey: Survey, clock: Clock) -> Clock:
    """The clock, with a caution if a first column, before the time, only counts the periods."""
    table, first = survey.table, survey.first_names(1)
    if not (survey.free(first) and clock.names[0] in table.data):
        return clock
    counts = whole_numbers(table.column(first[0]))
    if counts is None or len(counts) < _FEWEST_COUNTED or counts.min() not in (0, 1):
        return clock
    if set(np.diff(counts[np.argsort(clock.by_row().key)]).tolist()) not in ({1}, {-1}):
        return clock
    caution = (
        f"Column {first[0]!r} only counts the rows, and was kept as a series; a list in value= "
        "names the series to keep."
    )
    return replace(clock, times=replace(clock.times, cautions=(*clock.times.cautions, caution)))


def _only_value(table: Frame, ids: list[Hashable], others: list[Hashable]) -> Hashable:
    choices = table.value_choices(others) or others
    if not choices:
        raise ValueError("this long table has no column of values beside its id and time")
    if len(choices) > 1:
        raise ValueError(
            f"this long table, with series named by {listed(ids)}, has several columns of values: "
            f"pass value= one of {listed(choices, 40)}, or a list of them"
        )
    return choices[0]
