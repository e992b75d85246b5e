"""A long text file whose rows are all alike, parsed with types and not cell by cell.

The usual code reads the first and last lines. If they hold one table, with or without titles and
notes, and every other cell is of its column's kind, it would have read the whole file as it did
those. At the least doubt the file goes the usual way, which also words every error.
"""

import io
from collections.abc import Hashable
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import polars as pl

from unitroot import _core
from unitroot._frames import columns
from unitroot._reading.cells import DATE, EMPTY, MARK, NUMBER, TEXT, classify
from unitroot._reading.encodings import decode
from unitroot._reading.frames import FileFrame
from unitroot._reading.grid import check_cells, check_memory
from unitroot._reading.locating import Located, locate
from unitroot._reading.options import Options
from unitroot._reading.period_labels import may_be_periods
from unitroot._reading.sheets import MarksNote, RowsNote, Sheet, as_ids, labels, marks_note
from unitroot._reading.stacks import grains
from unitroot._reading.text import stripped, text_grid
from unitroot._roles.hints import as_names
from unitroot._roles.words import named_like_id, named_like_time
from unitroot._time import in_years

# No rule that finds a header looks further down, and none that finds a cut further up.
HEAD_LINES, TAIL_LINES = 1001, 52
_BYTES_FOR_A_CELL = 24


def _require(condition: Any) -> None:
    if not condition:
        raise ValueError("the file needs a look at every cell")


def plain_table(data: bytes, options: Options, notes: list[str]) -> FileFrame | None:
    """The table that `Sheet` would give, with its notes; or None."""
    own: list[str] = []
    try:
        _require(options.header is None and options.encoding is None)
        _require(options.decimal != "," and not options.series_in_rows)
        table = _PlainSheet(data, *_read_ends(data, options, own), options, own)
    except (ValueError, pl.exceptions.PolarsError, pl.exceptions.PanicException):
        return None
    notes.extend(own)
    return table


def _read_ends(data: bytes, options: Options, notes: list[str]) -> tuple[Located, Sheet]:
    stop, start = 0, len(data) - 1
    for _ in range(HEAD_LINES):
        stop = data.index(b"\n", stop) + 1
    for _ in range(TAIL_LINES):
        start = data.rindex(b"\n", 0, start)
    _require(start - stop > len(data) // 2)
    text, encoding = decode(ends := data[:stop] + data[start + 1 :], None)
    _require(encoding == "UTF-8")
    grid = text_grid(text, encoding, options, notes)
    _require(grid.separator in (",", ";", "\t", "|"))
    _require(len(grid.lines) == grid.lines[-1] == HEAD_LINES + TAIL_LINES)
    grid.lines[HEAD_LINES:] += _core.occurrences(data, b"\n") - ends.count(b"\n")
    remarks: list[str] = []
    located, left = locate(grid, options, remarks)
    sheet = Sheet(located, options.decimal, remarks)
    _require(left == options and all(isinstance(own, (MarksNote, RowsNote)) for own in remarks))
    notes.extend(remark for remark in remarks if isinstance(remark, RowsNote))
    _require(not (sheet.problems or sheet.remarks or sheet.clock))
    body, top, width = located.structure.body, located.structure.header, sheet.width()
    _require(top is not None and len(located.grid.lines) == len(grid.lines))
    _require(body[-1] - body[0] == len(body) - 1)
    _require(grid.fields[top] == width and (grid.fields[body] == width).all())
    # Most of each end is data, or else the rest of the file could outvote it.
    _require(2 * body[0] <= HEAD_LINES and 2 * (len(grid.lines) - 1 - body[-1]) <= TAIL_LINES)
    header = located.cells.kinds[top, :width]
    _require(header[0] in (TEXT, EMPTY) and (header[1:] == TEXT).all())
    # Beside any separator but a comma, 1.234 is in doubt until some number has a plain point.
    pointed = (located.cells.kinds[body] == NUMBER) & np.isnan(located.cells.comma[body])
    _require(grid.separator == "," or pointed.any() or b"." not in data)
    return located, sheet


class _PlainSheet(FileFrame):
    handwritten = True

    def __init__(
        self, data: bytes, located: Located, ends: Sheet, options: Options, notes: list[str]
    ) -> None:
        super().__init__({})
        self.declared, self.unnamed = ends.declared, ends.unnamed
        body, self._separator = located.structure.body, str(located.grid.separator)
        self._above, stop = int(body[0]), len(data)
        for _ in located.grid.lines[body[-1] + 1 :]:
            stop = data.rindex(b"\n", 0, stop - 1) + 1
        self._content = data[:stop]
        self._names, self._marks = ends.names(), options.missing_marks
        numeric = [name for name in self._names if columns.is_number(ends.data[name])]
        _require(numeric)
        rows = self._count_rows()
        try:
            cells = self._parse(floats=numeric)
        except pl.exceptions.ComputeError:
            cells = self._parse()
        _require(all(len(column) == rows for column in cells.values()))
        self._dates: list[Hashable] = []
        kinds = dict(zip(self._names, located.cells.kinds[body[0]], strict=False))
        for name, column in cells.items():
            if name in numeric:
                self.data[name] = column.cast(pl.Float64, strict=False).to_numpy()
            else:
                self._take_text(name, column, int(kinds[name]))
        holed = [name for name in numeric if not np.abs(self.data[name]).max() <= 2**53]
        if holed:
            self._check_holes(holed, numeric[0], options)
            self._read_holes({name: cells[name] for name in holed}, notes)

    def place(self, row: int) -> str:
        return f"line {self._above + row + 1}"

    def use_as_names(self, name: Hashable) -> None:
        if not isinstance(self.data[name], pl.Series):
            codes, spelled = columns.factorize(self._parse(only=[name])[name].fill_null(""))
            self.data[name] = as_ids(stripped(spelled)).gather(codes)

    def _count_rows(self) -> int:
        data, width = self._content, len(self._names)
        count = partial(_core.occurrences, data)
        rows, mark = (
            count(b"\n") + (not data.endswith(b"\n")) - self._above,
            self._separator.encode(),
        )
        above = sum(line.count(mark) for line in islice(io.BytesIO(data), self._above))
        _require(count(mark) - above == rows * (width - 1) and b"\0" not in data)
        _require(b"\r" not in data or count(b"\r") == count(b"\r\n"))
        check_cells(rows * width)
        check_memory(rows * width * _BYTES_FOR_A_CELL)
        return rows

    def _parse(self, floats: Any = (), only: Any = None) -> dict[Hashable, pl.Series]:
        """The columns, as text but for some. A row with too many fields is an error."""
        kinds = [pl.Float64 if name in floats else pl.String for name in self._names]
        names = [name for name in self._names if only is None or name in only]
        frame = pl.read_csv(
            self._content,
            has_header=False,
            skip_lines=self._above,
            separator=self._separator,
            quote_char=None,
            schema={f"column_{place + 1}": kind for place, kind in enumerate(kinds)},
            columns=None if only is None else list(map(self._names.index, names)),
        )
        return dict(zip(names, frame.get_columns(), strict=True))

    def _take_text(self, name: Hashable, column: pl.Series, first: int) -> None:
        _require(not column.null_count())
        codes, spelled = columns.factorize(column)
        texts = stripped(spelled)
        # A cell in quotation marks must close its own, and hold no other.
        _require(texts.str.contains(r'^([^"]|$|"[^"]*"$)').all())
        _require(not spelled.str.contains(r"[\x00-\x08\x0a-\x1f]").any())
        texts = stripped(texts.str.replace(r'^"([^"]*)"$', "$1"))
        cells = classify(texts, self._marks)
        if first == DATE:
            _require((cells.kinds == DATE).all() and np.ptp(grains(texts)) == 0)
            self._dates.append(name)
        else:
            _require(np.isin(cells.kinds, (TEXT, MARK)).all() and not cells.extras.any())
            _require(not may_be_periods(texts))
        texts = labels(texts)
        if texts.equals(spelled):
            self.data[name], self._factors[name] = column, (column, (codes, spelled))
        else:
            self.data[name] = texts.gather(codes)

    def _check_holes(self, holed: list[Hashable], first: Hashable, options: Options) -> None:
        """A row without values is one of data only where a full column of times shows it."""
        if options.time is not None or not self._dates:
            given = as_names(options.time)[:1]
            clocks = [n for n in self._names if (n in given if given else named_like_time(n))]
            timed = (n in self._dates or columns.is_number(self.data[n]) for n in clocks)
            _require(clocks and all(timed) and set(clocks).isdisjoint(holed))
            _require(self._dates or first not in holed)
        for name in holed:
            # Empty cells among ids or years may repeat the one above.
            least, most = np.fmin.reduce(self.data[name]), np.fmax.reduce(self.data[name])
            _require(not (named_like_id(name) or (in_years(least) and in_years(most))))
            _require(not max(-least, most) > 2**53)

    def _read_holes(self, cells: dict[Hashable, pl.Series], notes: list[str]) -> None:
        """Look at the cells that are no plain numbers: each must be empty or a mark."""
        rows = {name: np.flatnonzero(np.isnan(self.data[name])) for name in cells}
        parsed = [name for name, column in cells.items() if column.dtype != pl.String]
        # Polars parses "nan", and gives a null only for an empty cell.
        if marked := [name for name in parsed if cells[name].null_count() < len(rows[name])]:
            cells = cells | self._parse(only=marked)
        odd = pl.concat([cells[name].gather(rows[name]).cast(pl.String) for name in cells])
        odd = stripped(odd.gather(np.argsort(np.hstack(list(rows.values())), kind="stable")))
        kinds = classify(odd, self._marks)
        _require((kinds.kinds <= MARK).all() and np.isnan(kinds.point).all())
        if (kinds.kinds == MARK).any():
            notes.append(marks_note(odd.filter(kinds.kinds == MARK)))
