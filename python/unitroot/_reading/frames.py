"""A file's table, with what is known to be wrong with its columns."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from unitroot._frames import Frame, columns
from unitroot._frames.stored_index import restore_pandas_index, set_aside_stored_index
from unitroot._time import coded
from unitroot._time.times import from_numbers


class FileFrame(Frame):
    """A file's table.

    problems: why a column cannot serve as numbers, raised if it must.
    remarks:  why a column that looks partly numeric counts as text.
    whole:    False for a sample of the file's rows.
    declared: the numbers that the file's notes say are missing values.
    coded:    the numbers behind columns of labels.
    doubts:   a caution for a column, given if it serves as numbers.
    typed:    whether the format has its own missing values, so that every number is meant.
    periods:  the seasonal period that the file declares for a time column.
    """

    first_row: int | None = 1
    in_file = True

    def __init__(self, data: dict[Hashable, Any], *, typed: bool = False) -> None:
        super().__init__(data)
        set_aside_stored_index(self)
        self.whole, self.typed = True, typed
        self.declared: set[float] = set()
        self.coded: dict[Hashable, Any] = {}
        self.periods: dict[Hashable, int] = {}
        self.doubts: dict[Hashable, str] = {}
        self.problems: dict[Hashable, str] = {}
        self.remarks: dict[Hashable, str] = {}
        self.unnamed: set[Hashable] = set()

    @staticmethod
    def of_polars(frame: Any, pandas_notes: str | None, rows: int | None = None) -> "FileFrame":
        """A typed table, with the index that `restore_pandas_index` gives it."""
        data: dict[Hashable, Any] = dict(zip(frame.columns, frame.get_columns(), strict=True))
        if data and frame.n_chunks() > 1:  # each look at numbers in several chunks would copy them
            data |= {name: own.rechunk() for name, own in data.items() if columns.is_number(own)}
        table = FileFrame(data, typed=True)
        restore_pandas_index(table, pandas_notes, rows)
        return table

    def join_columns(self, named: list[Hashable], time: Any, notes: list[str]) -> Any:
        """Join those that belong together, unless `named` for another role. It gives the `time`."""
        return time

    def use_as_names(self, name: Hashable) -> None:
        """Prepare a column to name series."""

    def use_as_time(self, name: Hashable, notes: list[str]) -> None:
        """Turn a spreadsheet's day numbers, or Unix times, into dates."""
        self.check([name] if name in self.problems else [])
        values, word = self.floats(name), str(name).lower()
        full = len(values) and np.isfinite(values).all()
        if name in self.index or word in ("t", "year") or not full:
            return
        least, most = values.min(), values.max()
        if least >= 3000 and most < 80_000 and from_numbers(values).values.dtype.kind != "M":
            if "date" in word or (least >= 20_000 and np.ptp(values) >= len(values)):
                self.data[name] = coded.serial_dates(values)
                notes.append(f"Column {name!r} holds spreadsheet day numbers.")
        elif (least >= 1e8 and most < 5e9) or (least >= 3e11 and most < 5e12):
            self.data[name] = np.round(values * (1000 if most < 5e9 else 1)).astype("M8[ms]")
            notes.append(f"Column {name!r} holds Unix times.")

    def value_choices(self, others: list[Hashable]) -> list[Hashable]:
        numeric = super().value_choices(others)
        choices = numeric or [name for name in others if name in self.coded]
        self.check([] if choices else others)
        # Columns of flags and footnotes are often empty throughout, which a sample cannot show.
        return [n for n in numeric if self.whole and not np.isnan(self.floats(n)).all()] or choices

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
