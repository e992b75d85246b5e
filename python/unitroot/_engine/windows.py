"""The windows of some entries, as entries themselves."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.columns import Codes, Ints, offsets_of, owners_of, rows_of
from unitroot._engine.entries import Entries
from unitroot._engine.statuses import Tally

# The days after a series' last value at which its market may still be closed.
_LONG_WEEKEND = 4
# The first row of the only entry of a series that has no window.
_NONE = -1


class Windows(Entries):
    """`starts` has the first window of each of the `whole` entries, and then the count.

    `firsts` is each window's first row, and `lengths` its values.
    """

    def __init__(
        self, whole: Entries, window: int, starts: Ints, firsts: Ints, lengths: Ints
    ) -> None:
        super().__init__(whole.panel, whole.names, members=whole.members, sizes=whole.sizes)
        self.variables, self.starts, self._whole, self._window = (
            whole.variables,
            starts,
            whole,
            window,
        )
        self._owners, self._firsts, self._lengths = owners_of(starts), firsts, lengths
        self.single = whole.single and bool(lengths[0] < window)

    @classmethod
    def stepped(
        cls, whole: Entries, window: int, step: int, from_end: bool, threads: int | None
    ) -> "Windows":
        """Every `step`-th window, counted from the first or from the last."""
        lengths = whole.survey(threads)[0]
        spare = np.maximum(lengths - window, 0)
        starts = offsets_of(spare // step + 1)
        checks.within(int(starts[-1]), checks.MOST_ENTRIES, "windows", "raise step")
        owners = owners_of(starts)
        firsts = (np.arange(starts[-1]) - starts[owners]) * step + from_end * (spare % step)[owners]
        return cls(whole, window, starts, firsts, np.minimum(lengths, window)[owners])

    @classmethod
    def ending_at(cls, whole: Entries, window: int, ticks: Ints, threads: int | None) -> "Windows":
        """Those that end with the last value up to each rising tick, unless the series is over."""
        checks.within(len(whole) * len(ticks), checks.MOST_ENTRIES, "windows", "give fewer times")
        panel, every, lengths = whole.panel, np.arange(len(whole)), whole.survey(threads)[0]
        ends = np.empty((len(whole), len(ticks)), np.int64)
        members = every.astype(np.uint32)[:, None] if whole.members is None else whole.members
        for places, alike in replace(whole, members=members).alike():
            own = slice(None) if places is None else places
            ends[own] = alike.feed().rows_until(ticks, threads).reshape(-1, len(ticks))
        closed = (_LONG_WEEKEND + 1) * panel.day * (panel.schedule != "open")
        due = np.maximum(whole.by_entry(panel.own_steps()), closed)
        over = ticks >= (whole.ticks_at(every, lengths - 1, threads) + due)[:, None]
        kept = (ends >= window) & ~over & (np.diff(ends, prepend=0) > 0)
        lacking = ~kept.any(axis=1)
        kept[lacking, 0], ends[lacking, 0] = True, window + _NONE
        firsts = ends[kept] - window
        return cls(whole, window, offsets_of(kept.sum(axis=1)), firsts, window * (firsts != _NONE))

    def __len__(self) -> int:
        return len(self._firsts)

    def take(self, places: Ints) -> "Windows":
        """All the windows of the whole entries at these places."""
        return self._of(self._whole.take(places), places)[1]

    def _of(self, whole: Entries, places: Ints) -> tuple[Ints, "Windows"]:
        rows, starts = rows_of(self.starts, places)
        return rows, Windows(whole, self._window, starts, self._firsts[rows], self._lengths[rows])

    def alike(self) -> Iterator[tuple[Ints | None, Entries]]:
        for places, whole in self._whole.alike():
            yield (None, self) if places is None else self._of(whole, places)

    def feed(self) -> _core.Feed:
        return self._whole.feed().windows(self._window, self.starts, self._firsts)

    def survey(self, threads: int | None = None) -> tuple[Ints, Codes]:
        return self._lengths, np.zeros(len(self), np.uint8)

    def ticks_at(self, entries: Ints, positions: Ints, threads: int | None = None) -> Ints:
        firsts = self._firsts[entries]
        places = np.where((positions >= 0) & (firsts != _NONE), positions + firsts, -1)
        return self._whole.ticks_at(self._owners[entries], places, threads)

    def by_entry(self, by_series: Ints) -> Ints:
        return self._whole.by_entry(by_series)[self._owners]

    def count(self, codes: Codes, tally: Tally, noun: str, owners: Any = None) -> None:
        super().count(codes, tally, "windows", self._owners)
