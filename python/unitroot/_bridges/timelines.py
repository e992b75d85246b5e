"""The times by which an expression's groups are ordered, judged as those of a Panel are."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base.errors import DataWarning, warn
from unitroot._engine.statuses import CODES
from unitroot._frames import Frame, columns
from unitroot._panel import Names, Store
from unitroot._panel.layout import RepeatedTimeError, Timing, long
from unitroot._panel.rules import Rules
from unitroot._roles.clocks import read_clock
from unitroot._roles.survey import Survey

if TYPE_CHECKING:
    import polars as pl


def timeline(keys: "pl.Expr", values: "pl.Expr") -> "pl.Expr":
    """What `unbroken` takes of each group. `keys` is a struct of the columns that order it."""
    import polars as pl

    there = pl.any_horizontal(values.cast(pl.Float64, strict=False).is_not_nan())
    return pl.struct(keys.alias("keys"), there.alias("there")).implode()


def unbroken(timelines: "pl.Series") -> "pl.Series":
    """Whether each group has a time for every value, and lacks no time between them."""
    import polars as pl

    whole = np.ones(len(timelines), dtype=bool)
    lengths, rows = cast(Any, columns.lists(timelines))
    groups = np.repeat(np.arange(len(whole), dtype=np.uint32), lengths)
    keys = rows.struct.field("keys").struct.unnest()
    there = rows.struct.field("there").fill_null(False).to_numpy()
    timed = np.logical_and.reduce([_is_known(key) for key in keys])
    if not timed.all():
        whole[groups[there & ~timed]] = False
        groups, keys, there = groups[timed], keys.filter(timed), there[timed]
    if len(groups):
        whole &= ~_gapped(groups, len(whole), keys, there)
    return pl.Series(whole)


def _is_known(key: "pl.Series") -> NDArray[np.bool_]:
    return (key.fill_nan(None) if key.dtype.is_float() else key).is_not_null().to_numpy()


def _gapped(
    groups: NDArray[Any], count: int, keys: "pl.DataFrame", there: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    codes, firsts = columns.group_rows(keys.get_columns())
    timing = _timing(codes, keys[firsts])
    if timing is None:
        if _core.SortedRows(groups, count, codes.view(np.uint32), len(firsts)).repeat is not None:
            _warn_of_repeats()
        return np.zeros(count, dtype=bool)

    def dated(rules: Rules) -> Store:
        block = there, None if there.all() else ~there
        return long([block], groups, Names(count), timing, rules=rules)

    try:
        store = dated(Rules())
    except RepeatedTimeError:
        _warn_of_repeats()
        store = dated(Rules(duplicates="last"))
    # Groups with a null are flagged for it, and need no warning.
    with_nulls = partial(_has_gap, replace(store, schedule="rows"))
    if store.skipped()[0] and store.source.skipped()[~with_nulls()].any():
        warn(
            "order_by lacks a few dates in some groups, which are passed over as in a Panel: "
            "ur.Panel counts them, and its gaps= can fill them",
            DataWarning,
        )
    return _has_gap(store)


def _has_gap(store: Store) -> NDArray[np.bool_]:
    return np.asarray(store.source.survey(1)[1] == CODES["gap"])


def _timing(codes: NDArray[Any], distinct: "pl.DataFrame") -> Timing | None:
    """None if the keys are not times, and so only put the rows in order."""
    table: dict[Hashable, Any] = {key.name: key for key in distinct}
    try:
        clock = read_clock(Survey(Frame(table)), [*table], long=False, dayfirst=None, guess=False)
    except (ValueError, TypeError):
        return None
    ranks, times = clock.ranked()
    if (np.diff(ranks[distinct.to_struct().arg_sort().to_numpy()]) < 0).any():
        raise ValueError(
            f"order_by would not sort its times, such as {distinct.row(0)}, in time order: make "
            "one column of dates of them, as with str.to_date() or pl.date()"
        )
    return ranks.astype(codes.dtype)[codes], times


def _warn_of_repeats() -> None:
    warn(
        "order_by has the same value twice in a group, which may hold several series: "
        "check that no key is missing from the grouping",
        DataWarning,
    )
