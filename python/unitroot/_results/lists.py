"""The kinds of field that hold a list for each entry, and the columns that a table gives them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._engine.columns import Ints, Ragged, take
from unitroot._results.fields import Field, Listing
from unitroot._tables import cells
from unitroot._time.calendar import NO_TICK

_STAND_INS = {"f": np.nan, "i": -1}


class Figures(Field[NDArray[Any] | list[NDArray[Any]]]):
    """One of the kernel's lists: an array for one entry, and a list of arrays for many.

    A table has the columns `each`_1, `each`_2, ..., numbered from `first`, up to the `width` that
    the result gives; every part of a panel must give the same. With no `width` it has one column
    of text, and with no `each` none.
    """

    array = "values"
    # Whether a table's numbered columns are counts, whose stand-ins people are not shown.
    counted = False

    def __init__(
        self,
        doc: str,
        *,
        each: str = "",
        width: Callable[[Any], int] | None = None,
        first: int = 1,
        **wording: Any,
    ) -> None:
        super().__init__(doc, **wording)
        self.each, self._width, self._first = each, width, first

    def lists(self, result: Any, entries: Ints | slice = slice(None)) -> Ragged:
        every: Ragged = result._columns[self.outputs[0]]
        whole = isinstance(entries, slice) and entries == slice(None)
        return every if whole else take(every, np.arange(len(result))[entries])

    def value(self, result: Any) -> Any:
        lists = self.lists(result)
        arrays = lists.split(self.convert(lists.arrays[self.array], result))
        return arrays[0] if result._single else arrays

    def columns(self, result: Any) -> list[Field[Any]]:
        if not self.each or self._width is None:
            return [_Listed(self)] * bool(self.each)
        return [_Place(self, place, place + self._first) for place in range(self._width(result))]


class Slopes(Figures):
    """A figure for each of a system's series after the first, which is labelled by its name.

    Where the entries are units, so are the columns: `each`_income.
    """

    _skipped = 1

    def __init__(self, doc: str, *, each: str, labelled: str = "Slope on", **wording: Any) -> None:
        super().__init__(doc, each=each, width=self._most, **wording)
        self._labelled = labelled

    def columns(self, result: Any) -> list[Field[Any]]:
        columns = super().columns(result)
        if result._variables or len(result._names) == 1:
            terms = map(cells.as_text, result._terms(0)[self._skipped :])
            for column, term in zip(columns, terms, strict=True):
                column.heading = f"{self._labelled} {term}"
                column.name = f"{self.each}_{term}" if result._variables else column.name
        return columns

    def _most(self, result: Any) -> int:
        least = max(len(result._variables), self._skipped)
        return int(result._columns["size"].max(initial=least)) - self._skipped


class Members(Slopes):
    """The same for all of a system's series."""

    _skipped = 0


class Counts(Figures):
    """Whole numbers, such as positions."""

    counted = True


class Dates(Figures):
    """The times of a list of positions. A picture marks them, and calls them `meaning`."""

    array, dated = "ticks", True

    def __init__(
        self, doc: str, meaning: str, *, width: Callable[[Any], int] | None = None
    ) -> None:
        super().__init__(doc, each="date", width=width, shown="all", source="positions")
        self.meaning = meaning

    def convert(self, stored: NDArray[Any], result: Any) -> NDArray[Any]:
        return np.asarray(result._calendar.labels(stored))


class DatedListing(Listing):
    """A table whose first output is a list of positions, which is given its "ticks"."""


class _Place(Field[Any]):
    def __init__(self, whole: Figures, place: int, number: int) -> None:
        super().__init__("", shown=whole.shown)
        self.__set_name__(object, f"{whole.each}_{number}")
        self._whole, self._place, self.is_count = whole, place, whole.counted

    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        lists = self._whole.lists(result, entries)
        values, present = lists.arrays[self._whole.array], np.diff(lists.offsets) > self._place
        stand_in = NO_TICK if self._whole.array == "ticks" else _STAND_INS[values.dtype.kind]
        column = np.full(len(present), stand_in, values.dtype)
        column[present] = values[lists.offsets[:-1][present] + self._place]
        return self._whole.convert(column, result)


class _Listed(Field[Any]):
    def __init__(self, whole: Figures) -> None:
        super().__init__("", shown=whole.shown)
        self.__set_name__(object, whole.name)
        self._whole = whole

    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        lists = self._whole.lists(result, entries)
        values = self._whole.convert(lists.arrays[self._whole.array], result)
        if values.dtype.kind == "M":
            values = cells.dates_as_text(values, result._date_unit)
        texts = (", ".join(map(str, own)) for own in lists.split(values))
        return np.fromiter(texts, dtype=object, count=len(lists.offsets) - 1)
