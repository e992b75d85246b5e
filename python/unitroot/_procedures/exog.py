"""Further regressors, matched to each series by date or by row."""

from collections.abc import Callable, Iterator
from copy import copy
from functools import partial
from typing import Any

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import Entries, Ints
from unitroot._panel import Store, panel_of, store_of
from unitroot._parts.long_rows import by_owner

_MOST_REGRESSORS = 1000
_TICKS_AT_ONCE = 2**18


class Exogenous:
    """`values` has a row for each regressor and a column for each of `ticks`."""

    def __init__(self, exog: Any) -> None:
        own = store_of(exog)
        self._panel = panel_of(own)  # as stored lazy results have it
        count = checks.whole("the number of columns in exog", len(own), 1, _MOST_REGRESSORS)
        columns = [own.source.extract(index) for index in range(count)]
        self.ticks = columns[0][1]
        complete = all(
            np.array_equal(ticks, self.ticks) and np.isfinite(values).all()
            for values, ticks in columns
        )
        if not complete or not len(self.ticks):
            raise ValueError("exog must have a finite value in each of its rows and columns")
        self.values = np.array([values for values, _ in columns])

    def matched(
        self, entries: Entries, places: Ints, lengths: Ints
    ) -> Iterator[tuple[Ints, "Exogenous"]]:
        """Those of these places whose entries share their dates, with the regressors on those."""
        for alike, ticks in _by_dates(entries, places, lengths[places]):
            own = copy(self)
            own.values = self.values[:, self._rows(entries.panel, ticks, entries.names[alike[0]])]
            yield alike, own

    def _rows(self, panel: Store, ticks: Ints, name: Any) -> Ints:
        own = store_of(self._panel)
        if panel.dated and own.dated:
            wanted, have = panel.calendar.axis(ticks), own.calendar.axis(self.ticks)
            if (wanted.dtype.kind == "M") != (have.dtype.kind == "M"):
                raise ValueError(
                    "the data and exog must both have dates, or both numbers, as times"
                )
        elif not panel.dated:
            first = 0 if own.dated else self.ticks[0]
            wanted, have = ticks, first + np.arange(len(self.ticks))
            if panel.aligned and have[-1] >= panel.source.mean_rows:
                raise ValueError(
                    f"exog has {have[-1] + 1:,} rows, but the data have {panel.source.mean_rows:,}"
                )
        else:
            wanted, have = ticks, self._row_ticks(panel, ticks)
        rows = np.minimum(np.searchsorted(have, wanted), len(have) - 1)
        if (have[rows] != wanted).any():
            absent = panel.calendar.labels(ticks[have[rows] != wanted])[0]
            raise ValueError(f"exog has no row for {absent}, where series {name!r} has a value")
        return rows

    def _row_ticks(self, panel: Store, ticks: Ints) -> Ints:
        """The dates of undated regressors: the table's, or else the series' own."""
        if panel.order is not None or panel.is_reversed:
            raise ValueError(
                "the data's rows were put in time order, so exog cannot be matched by row: "
                "give it the same time column or index"
            )
        table = panel.row_ticks
        if table is not None and len(table) == len(self.ticks):
            return np.asarray(table, dtype=np.int64)
        if len(ticks) != len(self.ticks):
            raise ValueError(
                f"exog has {len(self.ticks):,} rows, which matches neither the table nor a series "
                f"of {len(ticks):,} values: give it a time column or index"
            )
        return ticks


def _by_dates(entries: Entries, places: Ints, lengths: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The places whose entries share their dates, with the ticks of those."""
    ends = (entries.ticks_at(places, at) for at in (0 * lengths, lengths - 1))
    _, spans = np.unique(np.column_stack([lengths, *ends]), axis=0, return_inverse=True)
    for rows in by_owner(spans.ravel()):
        own, length = places[rows], int(lengths[rows[0]])
        # Equal ends and lengths mean equal dates, unless series can skip different days.
        if not entries.panel.skips_dates:
            yield own, _ticks(entries, own[:1], length)[0]
            continue
        found: dict[bytes, list[int]] = {}
        count = max(_TICKS_AT_ONCE // length, 1)
        for some in np.split(own, range(count, len(own), count)):
            for place, ticks in zip(some.tolist(), _ticks(entries, some, length), strict=True):
                found.setdefault(ticks.tobytes(), []).append(place)
        yield from ((np.array(alike), np.frombuffer(key, np.int64)) for key, alike in found.items())


def _ticks(entries: Entries, places: Ints, length: int) -> Ints:
    """A row for each of some entries of one length."""
    positions = np.tile(np.arange(length), len(places))
    return entries.ticks_at(places.repeat(length), positions).reshape(len(places), length)


def with_exog(
    kernel: str, options: dict[str, Any]
) -> tuple[Exogenous | None, Callable[[int], _core.Kernel]]:
    """The regressors of the option "exog", and the kernel for a system of any size beside them."""
    regressors = None if options["exog"] is None else Exogenous(options["exog"])
    own = options | {"exog": None, "fixed": 0 if regressors is None else len(regressors.values)}
    return regressors, partial(sized_kernel, kernel, own)


def sized_kernel(name: str, options: dict[str, Any], series: int) -> _core.Kernel:
    return _core.Kernel(name, options | {"series": series})
