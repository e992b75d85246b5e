"""What a Panel holds, and what the rest of the package works on."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base.errors import DataWarning, warn
from unitroot._panel.names import Crossed, Names
from unitroot._time.calendar import ROWS, Calendar, Ints

Gaps = Literal["flag", "longest", "join", "interpolate", "zero"]


class Header(TypedDict, total=False):
    """A table's `time` columns, and a long one's `id` and `value`, which may be a list."""

    time: list[Hashable]
    id: list[Hashable]
    value: Any


@dataclass(slots=True, eq=False)
class Store:
    """Borrowed series with their names and calendar. It is never changed: `replace` makes another.

    The fields from `masks` to `schedule` are, with `blocks`, the arguments of the core's Source.
    `cautions` are sentences on guesses that could change a verdict.
    """

    blocks: Sequence[NDArray[Any]]
    names: Names
    single: bool = False  # one series that came alone, whose results are scalars
    masks: Sequence[NDArray[np.bool_] | None] | None = None
    offsets: Ints | None = None
    order: Ints | None = None
    ticks: Ints | None = None
    step: int | Ints = 1
    day: int = 0
    gaps: Gaps = "flag"
    select: Ints | None = None
    steps: tuple[Any, ...] = ()
    schedule: str | None = None
    calendar: Calendar = ROWS
    aligned: bool = True  # whether it is known which values of two series belong together
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    lender: Any = None  # while a pandas object lives, pandas copies its arrays before any change
    header: Header | None = None
    span: tuple[int, int] | None = None  # in a long table's part, the whole's first and last tick
    _source: _core.Source | None = field(default=None, init=False)

    @property
    def source(self) -> _core.Source:
        if self._source is None:
            self._source = _core.Source(
                *(self.blocks, self.masks, self.offsets, self.order, self.ticks, self.step),
                *(self.day, self.gaps, self.select, self.steps, self.schedule),
            )
        return self._source

    def __len__(self) -> int:
        return len(self.names)

    def announced(self) -> "Store":
        """Warn of each caution. Whoever hands the user a Panel of new data calls this, once."""
        for caution in self.cautions:
            warn(caution, DataWarning)
        return self

    def take(self, positions: Ints, names: Names | None = None) -> "Store":
        """The series at these positions, under their own names or under these."""
        select = positions if self.select is None else self.select[positions]
        names = self.names.take(positions) if names is None else names
        return replace(self, select=select, names=names, single=False)

    def slice(self, start: int, stop: int) -> "Store":
        return self.take(np.arange(start, min(stop, len(self)), dtype=np.int64))

    def then(self, *step: Any) -> "Store":
        """With one more of the core's steps, whose arrays have a number for each series shown."""
        return replace(self, steps=(*self.steps, tuple(map(self.by_stored, step))))

    def diff(self, orders: int | Ints, lags: int | Ints = 1) -> "Store":
        return self.then("diff", orders, lags)

    def by_stored(self, values: Any) -> Any:
        """A number for each series shown, as one for each that is stored."""
        if not isinstance(values, np.ndarray):
            return values
        values = values.astype(np.float64 if values.dtype.kind == "f" else np.int64)
        if self.select is None:
            return values
        stored = np.ones(len(replace(self, select=None).source), values.dtype)
        stored[self.select] = values
        return stored

    @property
    def variables(self) -> tuple[Hashable, ...]:
        return self.names.variables

    def crossed(self, variables: Sequence[Hashable]) -> "Store":
        """With `names` taken for the units, each of which has a series of each variable in turn."""
        return replace(self, names=Crossed.whole(self.names, tuple(variables)), single=False)

    def variable(self, name: Hashable) -> "Store":
        """The series of one variable, named by their units."""
        store = self.take(*self.names.of_variable(name))
        if self.header is None or "value" not in self.header:
            return store
        return replace(store, header={**self.header, "value": name})

    @property
    def dated(self) -> bool:
        return self.calendar.name != ROWS.name

    @property
    def skips_dates(self) -> bool:
        """Whether series with the same ends and length may still differ in their dates."""
        return bool(self.day or self.schedule) or self.gaps == "join"

    @property
    def row_ticks(self) -> Ints | None:
        """The tick of each row of a dated wide table, in time order."""
        return self.ticks if self.offsets is None else None

    @property
    def is_reversed(self) -> bool:
        """Whether a wide table's rows were turned round, which only their strides show."""
        plain = self.row_ticks is not None and self.order is None
        return plain and any(block.strides[-1] < 0 for block in self.blocks[:1])

    def own_steps(self) -> Ints:
        """The ticks from one value to the next in each series."""
        if not isinstance(self.step, np.ndarray):
            return np.full(len(self), self.step)
        return self.step if self.select is None else self.step[self.select]

    def periods(self) -> Ints:
        """The seasonal period of each series."""
        closes = bool(self.day) and self.schedule != "open"
        return np.ones(len(self), np.int64) if closes else self.calendar.periods(self.own_steps())

    def skipped(self) -> tuple[int, int]:
        """The missing points that tests pass over, and the series that have any.

        Only data that run all week or round the clock are read for this.
        """
        if self.schedule != "open" or self.gaps != "flag":
            return 0, 0
        counts = self.source.skipped()
        return int(counts.sum()), int(np.count_nonzero(counts))
