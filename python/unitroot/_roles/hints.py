"""What the user says about a table's columns."""

from collections.abc import Hashable
from typing import Any, Literal, NamedTuple

from unitroot._base.naming import check_distinct
from unitroot._frames import Frame

Guesses = tuple[Literal["time", "ids", "left_out"], ...]
ALL_GUESSES: Guesses = ("time", "ids", "left_out")
TWO_ROLES = "id, time and value must name different columns, but {!r} is given twice"


def as_names(given: Any) -> list[Hashable]:
    """An argument that names one column or a list of them."""
    return [] if given is None else list(given) if isinstance(given, list) else [given]


def check_value(value: Any) -> None:
    """Refuse a `value` that could name no table's columns."""
    names = as_names(value)
    if not all(isinstance(name, Hashable) for name in names) or not (names or value is None):
        raise ValueError(f"value must name a column or a list of them, not {value!r}")
    if len(names) > 1:
        check_distinct(names, "value names the column {!r} twice")


class Hints(NamedTuple):
    """None is left to detection. `guess` is what may be told from a column's values alone."""

    id: Any = None
    time: Any = None
    value: Any = None
    dayfirst: bool | None = None
    merges: bool = False  # repeated times are expected
    guess: Guesses = ALL_GUESSES
    by_rows: bool = False  # the order of the rows is known, and serves if no dates do
    revision: Hashable = None

    @property
    def names_columns(self) -> bool:
        return not (
            self.id is None and self.time is None and self.value is None and self.revision is None
        )

    @property
    def ids(self) -> list[Hashable]:
        return as_names(self.id)

    @property
    def values(self) -> list[Hashable]:
        return as_names(self.value)

    @property
    def revisions(self) -> list[Hashable]:
        return as_names(self.revision)

    @property
    def variables(self) -> tuple[Hashable, ...]:
        """Those of a long table, which a list of values gives it."""
        return tuple(self.value) if isinstance(self.value, list) else ()

    def check(self, table: Frame) -> None:
        """Refuse a name that is no column's, or that has two roles."""
        check_value(self.value)
        for argument in ("id", "time", "value", "revision"):
            for name in as_names(getattr(self, argument)):
                table.column(name, argument)
        if self.revision in [*self.ids, *as_names(self.time), *self.values]:
            raise ValueError(f"revision={self.revision!r} must not also be the id, time or value")
        if self.ids or self.variables:
            check_distinct([*self.ids, *as_names(self.time), *self.values], TWO_ROLES)
