"""The kinds of field that a result declares. Each has its type, its column and its wording."""

from collections.abc import Callable
from inspect import signature
from typing import Any, Generic, Literal, Self, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from unitroot._engine import Columns, Floats, Ints, statuses
from unitroot._engine.about import Declared
from unitroot._tables import Table

Value = TypeVar("Value")


class Field(Declared, Generic[Value]):
    """A scalar for one series and an array for a panel, by default the kernel's of that name.

    `heading` is for people. `shown` says which of a panel's printouts have room for it: those for
    a "paper", or "all". An export has every column. `source` is the kernel's name for it.
    """

    # Whether a flagged series has a stand-in, such as -1, which people are not shown.
    is_count = False

    def __init__(
        self,
        doc: str,
        *,
        heading: str = "",
        shown: Literal["none", "paper", "all"] = "none",
        source: str = "",
    ) -> None:
        self.__doc__, self.heading, self.shown = doc, heading, shown
        self.outputs = (source,) * bool(source)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.outputs = name, self.outputs or (name,)
        self.heading = self.heading or name.replace("_", " ").capitalize()

    @overload
    def __get__(self, result: None, owner: type) -> Self: ...
    @overload
    def __get__(self, result: object, owner: type) -> Value: ...
    def __get__(self, result: Any, owner: type) -> Any:
        return self if result is None else self.value(result)

    def __set__(self, result: object, value: Any) -> None:
        raise AttributeError(f"{self.name} cannot be changed")

    def is_in(self, result: Any) -> bool:
        """False for a result that was stored before the test had this field."""
        return self.outputs[0] in result._columns

    def columns(self, result: Any) -> "list[Field[Any]]":
        """What stands for it in a table."""
        return [self]

    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        """Some entries, as users see them."""
        return self.convert(result._columns[self.outputs[0]][entries], result)

    def convert(self, stored: NDArray[Any], result: Any) -> NDArray[Any]:
        return stored

    def value(self, result: Any) -> Any:
        return result._shown(self.column(result))


class Figure(Field[float | Floats]):
    """NaN for a flagged series."""


class Count(Field[int | Ints]):
    """A whole number, such as a lag or a position."""

    is_count = True


class Status(Field[str | NDArray[np.object_]]):
    def convert(self, stored: NDArray[Any], result: Any) -> NDArray[Any]:
        return statuses.words(stored)


class Derived(Figure):
    """A function of one of the kernel's fields, and of any columns that it names after that."""

    def __init__(
        self, doc: str, source: str, function: Callable[..., Floats], **wording: Any
    ) -> None:
        super().__init__(doc, source=source, **wording)
        self._function, self._sources = function, [source, *[*signature(function).parameters][1:]]

    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        return self._function(*(result._columns[name][entries] for name in self._sources))


class Finished(Figure):
    """A column that is added after the kernel has run."""

    def __set_name__(self, owner: type, name: str) -> None:
        super().__set_name__(owner, name)
        self.outputs = ()

    def is_in(self, result: Any) -> bool:
        return self.name in result._columns

    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        return np.asarray(result._columns[self.name][entries])


class PValue(Finished):
    """That of a further statistic x, and so named `x_pvalue`."""

    def __set_name__(self, owner: type, name: str) -> None:
        super().__set_name__(owner, name)
        self.outputs = self.judged = (name.removesuffix("_pvalue"),)


class Label(Field[Any]):
    """A time, in the data's own labels."""

    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        return np.asarray(result._calendar.labels(result._columns[self.name][entries]))


class Date(Label):
    """The time of one of the kernel's positions. A picture marks it, and calls it `meaning`."""

    dated = True

    def __init__(self, doc: str, meaning: str, *, position: str = "position") -> None:
        super().__init__(doc, shown="all")
        self.outputs, self.meaning = (position,), meaning


class Untabulated(Field[Value]):
    """A field that no table has a column for, and that rolling windows lack."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.heading = name, name.replace("_", " ").capitalize()

    def is_in(self, result: Any) -> bool:
        return result._starts is None

    def columns(self, result: Any) -> list[Field[Any]]:
        return []


class Kept(Untabulated[None]):
    """Outputs of the kernel that only a printout or a picture needs."""

    def __init__(self, *outputs: str) -> None:
        super().__init__("")
        self.outputs = outputs

    def is_in(self, result: Any) -> bool:
        return False


class OnPath(Untabulated[NDArray[Any] | list[NDArray[Any]] | None]):
    """One of the arrays by date that `path=True` keeps: "values", "ticks" or "critical"."""

    def __init__(self, doc: str, array: str, *line: str) -> None:
        super().__init__(f"{doc} For a panel, a list of arrays; None without `path=True`.")
        self._array, self.line = array, line

    def value(self, result: Any) -> Any:
        if not result._description.options.get("path"):
            return None
        path = result._columns["path"]
        values = path.arrays[self._array]
        paths = path.split(result._calendar.labels(values) if self._array == "ticks" else values)
        return paths[0] if result._single else paths


# From a result's options and columns: the level to which critical values are added, and their name.
Lines = Callable[[dict[str, Any], Columns], tuple[Any, str]]


class Path(OnPath):
    """The kernel's statistic by date. `what` and `by` label the axes of its picture."""

    dated = True

    def __init__(self, what: str, by: str, lines: Lines = lambda *_: (0, "critical value")) -> None:
        super().__init__(f"The {what} by {by}.", "values")
        self.what, self.by, self.lines = what, by, lines


class Listing(Untabulated[Table]):
    """A table that the result can make. The command writes it instead, if given its flag."""

    def __init__(
        self, doc: str, make: Callable[[Any], Table], *, flag: str, outputs: tuple[str, ...] = ()
    ) -> None:
        super().__init__(doc)
        self.make, self.flag, self.outputs = make, flag, outputs

    def value(self, result: Any) -> Table:
        table: Table = result._keyed(self.make(result))
        return table

    def summary(self, result: Any) -> str:
        """A line for the printout of one series, or "" for none."""
        return ""
