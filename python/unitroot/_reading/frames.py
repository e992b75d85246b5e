"""A file's table, with what is known to be wrong with its columns."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from unitroot._panel import columns
from unitroot._panel.frames import Frame, set_aside_stored_index
from unitroot._panel.time_columns import named_like_time
from unitroot._reading.structure import PERIOD_WORDS


class FileFrame(Frame):
    """A file's table.

    problems: why a column cannot serve as numbers, raised if it must.
    remarks:  why a column that looks partly numeric counts as text.
    unnamed:  the columns whose header is blank.
    whole:    False for a sample of the file's rows.
    declared: the numbers that the file's notes say are missing values.
    coded:    the numbers behind columns of labels.
    doubts:   a caution for a column, given if it serves as numbers.
    typed:    whether the format has its own missing values, so that every number is meant.
    """

    first_row: int | None = 1
    handwritten = False  # whether one name may have several spellings

    def __init__(
        self, data: dict[Hashable, Any], *, whole: bool = True, typed: bool = False
    ) -> None:
        super().__init__(data)
        set_aside_stored_index(self)
        self.whole, self.typed = whole, typed
        self.declared: set[float] = set()
        self.coded: dict[Hashable, Any] = {}
        self.doubts: dict[Hashable, str] = {}
        self.problems: dict[Hashable, str] = {}
        self.remarks: dict[Hashable, str] = {}
        self.unnamed: set[Hashable] = set()
        self.headed = True

    @staticmethod
    def of_polars(frame: Any, *, whole: bool = True) -> "FileFrame":
        """A typed table. Columns of numbers are made one chunk, or each look would copy them."""
        data: dict[Hashable, Any] = dict(zip(frame.columns, frame.get_columns(), strict=True))
        if data and frame.n_chunks() > 1:
            data |= {name: own.rechunk() for name, own in data.items() if columns.is_number(own)}
        return FileFrame(data, whole=whole, typed=True)

    def call(self, arguments: str) -> str:
        return f"ur.read(path, {arguments})"

    def use_as_names(self, name: Hashable) -> None:
        """Prepare a column to name series."""
        self.column(name, "id")

    def use_as_numbers(self, names: Iterable[Hashable]) -> None:
        """Give labelled columns their numbers back."""
        self.data.update({name: self.coded[name] for name in names if name in self.coded})

    def check(self, names: list[Hashable]) -> None:
        """Raise the first problem of columns that are about to serve as numbers."""
        for name in names:
            if name in self.problems:
                raise ValueError(self.problems[name])
            if name in self.remarks and not columns.is_number(self.data[name]):
                raise ValueError(self.remarks[name])

    def text_names(self) -> list[Hashable]:
        """The columns that do not hold numbers."""
        return [name for name, column in self.data.items() if not columns.is_number(column)]

    @staticmethod
    def named_like_period(name: object) -> bool:
        """Whether a name is that of a time column, or of one that counts periods."""
        return named_like_time(name) or str(name).lower() in PERIOD_WORDS


def floats(table: Frame, name: Hashable) -> Any:
    """A numeric column as floats; no values for any other."""
    if not columns.is_number(table.column(name)):
        return np.empty(0)
    values, mask = columns.numbers(table.column(name), "")
    return values.astype(float, copy=False) if mask is None else np.where(mask, np.nan, values)
