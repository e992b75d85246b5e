"""What every table can do, and the plain table."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import IO, Any, overload

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks, files
from unitroot._base.forks import with_polars
from unitroot._base.stored import Stored
from unitroot._base.streams import for_stdout
from unitroot._tables import frames, latex, markup, records, terminal, word, workbook
from unitroot._tables.blocks import set_in_blocks
from unitroot._tables.cautions import Caution, as_columns, as_key, as_lines
from unitroot._tables.cells import Columns
from unitroot._tables.display import Display, Headings, View, lay_out, star_notes

Destination = files.PathLike | IO[str]

FORMATS = ("table", "csv", "json", "markdown", "latex", "html")

_MOST_DIGITS = 15


class _Default(int):
    """A default that can be told from the same number given."""


_USUAL = _Default(3)


class Tabular:
    """A subclass gives `_table_columns`, and may give `_title` and `_notes`.

    To show people something other than its columns as they are, it overrides `_display`.
    """

    __slots__ = ()

    # Any, so that a subclass may make them attributes or properties.
    _title: Any = ""
    _notes: Any = ()
    _data_notes: Any = ()
    # The p-values behind stars, where they have no column of their own.
    _unshown: Any = None
    _blocks: Any = None
    # The columns that a printout or a paper's table shows, if not all.
    _for_people: list[str] | None = None
    _headings: Headings | None = None

    @property
    def _digits(self) -> int:
        return 3 if self._blocks is None else int(self._blocks.get("digits", 2))

    # The coarsest unit to write dates in, so that the parts of one table agree.
    _date_unit: Any = None

    def _table_columns(self) -> Columns:
        raise NotImplementedError

    def _key_columns(self) -> Columns | None:
        """The user's id columns, with a row for each of the table's."""
        return None

    def _figure_columns(self) -> Columns:
        """All but `series`. A subclass may spare itself the making of that."""
        return {name: column for name, column in self._table_columns().items() if name != "series"}

    def _exported(self, keys: bool) -> Columns:
        ids = self._key_columns() if checks.flag("keys", keys) else None
        if ids is None:
            return self._table_columns()
        figures = self._figure_columns()
        if taken := ids.keys() & figures.keys():
            raise ValueError(
                f"the id column {min(taken)!r} has the name of one of the result's: rename it in "
                "the data, or leave keys out"
            )
        return ids | figures

    def _for_polars(self, keys: bool) -> frames.PolarsColumns:
        return self._exported(keys)

    def _display(self, view: View) -> Display:
        every = self._table_columns()
        if self._blocks is not None:
            display = set_in_blocks(every, self._blocks, view)
            notes = [*display.notes, *self._notes, *star_notes(display.columns)]
            return replace(display, title=self._title, notes=notes)
        count = len(next(iter(every.values()), ()))
        rows = view.rows(count)
        shown = {name: every[name][rows] for name in self._for_people or every}
        unshown = {name: column[rows] for name, column in (self._unshown or {}).items()}
        columns = lay_out(shown, view, self._headings, unshown=unshown)
        notes = [*self._notes, *star_notes(columns)]
        return Display(self._title, columns, notes=notes, skipped=count - len(rows))

    def _cautions(self, every: bool) -> list[Caution]:
        """Without `every` it may go by a sample of the series, and then says so."""
        return []

    def _cautioned(self) -> tuple[Any, str]:
        """The names of the rows that cautions mark, and the noun for one."""
        return (), "series"

    def _caution_lines(self, view: View) -> list[str]:
        cautions = self._cautions(view.whole)
        return as_lines(cautions, *self._cautioned(), paper=view.paper) if cautions else []

    @property
    def cautions(self) -> "Table":
        """Reasons to doubt the answers: a table of each `kind` and `series`, with its `advice`.

        They are found when first asked for, from data that must not have changed. Rows of the kind
        "unchecked" name any series whose data could not be checked.
        """
        cautions = self._cautions(True)
        columns = as_columns(cautions, self._cautioned()[0])
        return Table(columns, "Cautions", notes=as_key(cautions) or "There are none.")

    def _annotated(self, view: View) -> Display:
        display = self._display(view)
        notes = [*self._data_notes, *display.notes, *self._caution_lines(view)]
        return replace(display, notes=notes).with_gap()

    def _render(self, format: str, *, whole: bool = True) -> str:
        """The command's text, which ends a line. A "table" that is not `whole` fits the screen."""
        if checks.choice("format", format, FORMATS) == "table":
            display = self._annotated(View(whole, digits=self._digits)).for_command()
            return terminal.to_text(display, whole=whole) + "\n"
        return str(getattr(self, f"to_{format}")())

    def __repr__(self) -> str:
        display = self._annotated(View(False, digits=self._digits))
        return for_stdout(terminal.to_text(display, whole=False))

    def _repr_html_(self) -> str:
        return markup.to_html(self._annotated(View(False, digits=self._digits)))

    def _for_paper(self, digits: int, caption: str | None) -> Display:
        if digits is _USUAL:
            digits = self._digits
        digits = checks.whole("digits", digits, 0, _MOST_DIGITS)
        display = self._annotated(View(paper=True, digits=digits))
        return display if caption is None else replace(display, title=str(caption))

    def to_pandas(self, *, keys: bool = False) -> Any:
        """The table as a pandas DataFrame.

        Args:
            keys: Put a long table's id columns, with their own names and types, in place of
                `series`, or `y` and `x` in place of a pair. The other exports of data take it too.
        """
        return frames.to_pandas(self._exported(keys))

    def to_polars(self, *, keys: bool = False) -> Any:
        """The table as a Polars DataFrame, with null for a missing value."""
        return frames.to_polars(self._for_polars(keys))

    @overload
    def to_csv(self, path: None = None, *, keys: bool = False) -> str: ...
    @overload
    def to_csv(self, path: Destination, *, keys: bool = False) -> None: ...
    def to_csv(self, path: Destination | None = None, *, keys: bool = False) -> str | None:
        """Every row and column at full precision, returned as text or written to `path`.

        Text that a spreadsheet would run as a formula gets an apostrophe before it.
        """
        return _deliver(records.to_csv(self._exported(keys), self._date_unit), path)

    @overload
    def to_json(self, path: None = None, *, keys: bool = False) -> str: ...
    @overload
    def to_json(self, path: Destination, *, keys: bool = False) -> None: ...
    def to_json(self, path: Destination | None = None, *, keys: bool = False) -> str | None:
        """A list of rows, returned as text or written to `path`. NaN and infinity are null."""
        return _deliver(records.to_json(self._exported(keys), self._date_unit), path)

    @overload
    def to_markdown(
        self, path: None = None, *, digits: int = _USUAL, caption: str | None = None
    ) -> str: ...
    @overload
    def to_markdown(
        self, path: Destination, *, digits: int = _USUAL, caption: str | None = None
    ) -> None: ...
    def to_markdown(
        self, path: Destination | None = None, *, digits: int = _USUAL, caption: str | None = None
    ) -> str | None:
        """A table with significance stars and notes, returned as text or written to `path`.

        Args:
            digits: The decimals of each figure. `unit_root_table` has 2 unless they are given.
            caption: Plain text in place of the title.
        """
        return _deliver([markup.to_markdown(self._for_paper(digits, caption)), "\n"], path)

    @overload
    def to_latex(
        self,
        path: None = None,
        *,
        digits: int = _USUAL,
        caption: str | None = None,
        label: str | None = None,
    ) -> str: ...
    @overload
    def to_latex(
        self,
        path: Destination,
        *,
        digits: int = _USUAL,
        caption: str | None = None,
        label: str | None = None,
    ) -> None: ...
    def to_latex(
        self,
        path: Destination | None = None,
        *,
        digits: int = _USUAL,
        caption: str | None = None,
        label: str | None = None,
    ) -> str | None:
        """A table with significance stars and notes, returned as text or written to `path`.

        It needs the package booktabs, and longtable if it is longer than a page.

        Args:
            digits: The decimals of each figure. `unit_root_table` has 2 unless they are given.
            caption: Plain text in place of the title.
            label: The name by which the paper refers to the table.
        """
        latex.check_label(label)
        return _deliver([latex.to_latex(self._for_paper(digits, caption), label), "\n"], path)

    @overload
    def to_html(
        self, path: None = None, *, digits: int = _USUAL, caption: str | None = None
    ) -> str: ...
    @overload
    def to_html(
        self, path: Destination, *, digits: int = _USUAL, caption: str | None = None
    ) -> None: ...
    def to_html(
        self, path: Destination | None = None, *, digits: int = _USUAL, caption: str | None = None
    ) -> str | None:
        """The table of `to_markdown` as a web page, returned as text or written to `path`."""
        return _deliver([markup.to_page(self._for_paper(digits, caption))], path)

    def to_docx(
        self, path: files.PathLike, *, digits: int = _USUAL, caption: str | None = None
    ) -> None:
        """The table of `to_markdown` as a Word document. It needs the extra "office"."""
        display = self._for_paper(digits, caption)
        with files.replacing(path) as temporary:
            word.write(display, temporary)

    def to_excel(
        self, path: files.PathLike, *, digits: int = _USUAL, caption: str | None = None
    ) -> None:
        """A workbook with the sheets "Data", as in `to_csv`, and "Table", as in `to_markdown`.

        It needs the extra "office". Beyond 10,000 rows there is only the first.
        """
        columns = self._table_columns()
        small = len(next(iter(columns.values()), ())) <= workbook.MOST_SET_ROWS
        display = self._for_paper(digits, caption) if small else None
        with files.replacing(path) as temporary:
            workbook.write(columns, display, temporary, set_first=bool(self._blocks))

    def to_parquet(self, path: files.PathLike, *, keys: bool = False) -> None:
        """The table of `to_polars` as a Parquet file."""
        with files.replacing(path) as temporary:
            with_polars(frames.write_parquet, self._for_polars(keys), temporary)


def _deliver(pieces: Iterable[str], path: Destination | None) -> str | None:
    if path is None:
        return "".join(pieces)
    if hasattr(path, "write"):
        path.write("".join(pieces))
    else:
        files.write_text(path, pieces)
    return None


class Table(Tabular, Stored):
    """Named columns of equal length, which print and export as a `Result` does.

    >>> table = ur.Table({"series": ["gdp", "cpi"], "order": [1, 2]}, title="Orders")
    >>> len(table), table.columns, table["order"]
    (2, ['series', 'order'], array([1, 2]))
    """

    __module__ = "unitroot"
    _stored = (
        "columns",
        "title",
        "notes",
        "headings",
        "date_unit",
        "unshown",
        "blocks",
        "for_people",
    )
    # Its key columns, or what makes them when they are asked for.
    _ids: Columns | Callable[[], Columns | None] | None = None
    # What finds the cautions of its rows, which its first column names, and the noun for one.
    _find_cautions: Callable[[bool], list[Caution]] | None = None
    _noun = "series"

    def __init__(
        self, columns: Mapping[str, Any], title: str = "", *, notes: Iterable[str] = ()
    ) -> None:
        self._columns = {str(name): _as_column(values) for name, values in columns.items()}
        shapes = {name: column.shape for name, column in self._columns.items()}
        if len(set(shapes.values())) > 1 or any(len(shape) != 1 for shape in shapes.values()):
            raise ValueError(f"columns must be flat and equally long; their shapes are {shapes}")
        self._title = title
        self._notes = (notes,) if isinstance(notes, str) else tuple(notes)
        self._headings = {}

    def _styled(self, headings: Headings | None = None, date_unit: str | None = None) -> "Table":
        self._headings, self._date_unit = dict(headings or {}), date_unit
        return self

    def _table_columns(self) -> Columns:
        return self._columns

    def _key_columns(self) -> Columns | None:
        return self._ids() if callable(self._ids) else self._ids

    def _cautions(self, every: bool) -> list[Caution]:
        return [] if self._find_cautions is None else self._find_cautions(every)

    def _cautioned(self) -> tuple[Any, str]:
        if not self._noun:  # its cautions are of a panel as a whole
            return ["All series"], "series"
        return next(iter(self._columns.values()), ()), self._noun

    def __getstate__(self) -> dict[str, Any]:
        cautions = [tuple(caution) for caution in self._cautions(True)]
        own = {"ids": self._key_columns(), "cautions": cautions, "noun": self._noun}
        return super().__getstate__() | own

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._ids, self._noun = state.get("ids"), state.get("noun", "series")
        cautions = [Caution(*own) for own in state.get("cautions", ())]
        self._find_cautions = lambda _: cautions

    @property
    def columns(self) -> list[str]:
        """The columns' names."""
        return list(self._columns)

    def __len__(self) -> int:
        return len(next(iter(self._columns.values()), ()))

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __getitem__(self, name: str) -> NDArray[Any]:
        """One column, by name."""
        if not isinstance(name, str) or name not in self._columns:
            raise KeyError(f"no column is named {name!r}; there are {', '.join(self._columns)}")
        return self._columns[name]

    __iter__ = None


def _as_column(values: Any) -> NDArray[Any]:
    mixed = isinstance(values, (list, tuple)) and any(isinstance(v, (str, tuple)) for v in values)
    column: NDArray[Any] = np.fromiter(values, dtype=object) if mixed else np.asanyarray(values)
    return column
