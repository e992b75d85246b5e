"""Deciding where the table lies in a grid. `sheets` then takes it out."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from unitroot._reading import headers
from unitroot._reading.cells import NUMBER, TEXT, Cells, classify
from unitroot._reading.completeness import check_last_line
from unitroot._reading.grid import Grid
from unitroot._reading.options import Options
from unitroot._reading.period_labels import without_annual_rows
from unitroot._reading.sentinels import declared_codes
from unitroot._reading.stacks import choose_part, find_parts
from unitroot._reading.structure import Structure, find_structure, row_of_times

_MOST_NOTES = 2000


@dataclass(frozen=True)
class Located:
    """The chosen table's own rows of the file, and the codes that the file says are missing."""

    grid: Grid
    cells: Cells
    structure: Structure
    declared: set[float]


def locate(grid: Grid, options: Options, notes: list[str]) -> tuple[Located, Options]:
    """The table, and the options that remain to be applied to it."""
    cells = classify(grid.cells, options.missing_marks).reshape(grid.width)
    check_last_line(grid, cells, notes)
    _set_stubs_aside(grid, cells)
    whole, wordy = grid, np.flatnonzero((cells.kinds == TEXT).any(axis=1))
    named = headers.header_rows(grid, options.header) if options.header else []
    if options.header is None and options.series_in_rows is not False and options.time is None:
        named = headers.years_over_periods(grid, cells)
    if named:
        grid, cells = _under_header(grid, cells, named, options)
        notes.append(f"The header is in {' and '.join(map(whole.place, named))}.")
    first = grid.lines[:1]
    parts, usual = find_parts(grid, cells, options)
    if parts:
        rows = choose_part(parts, usual, options.table, notes)
        grid, cells, options = grid.take(rows), cells.take(rows), replace(options, table=None)
    structure = find_structure(grid, cells, options, bool(named and grid.lines[0] == first[0]))
    structure = replace(structure, body=without_annual_rows(grid, cells, structure.body))
    wordy = wordy[~np.isin(whole.lines[wordy], grid.lines[structure.body])][:_MOST_NOTES]
    declared = declared_codes(" ".join(whole.row(row)[:50]) for row in wordy.tolist())
    return Located(grid, cells, structure, declared), options


def _set_stubs_aside(grid: Grid, cells: Cells) -> None:
    """Count as text a line of a number or two above or below a wide table in aligned columns."""
    full = np.flatnonzero(((cells.kinds == NUMBER).sum(axis=1) > 6) & (grid.separator == " "))
    if len(full) > 1:
        stubs = grid.fields <= 2
        stubs[full[0] : full[-1]] = False
        cells.kinds[stubs[:, None] & (cells.kinds == NUMBER)] = TEXT


def _under_header(
    grid: Grid, cells: Cells, rows: list[int], options: Options
) -> tuple[Grid, Cells]:
    """The header as one first row, and what lies below it."""
    names = pl.Series(headers.joined(grid, rows), dtype=pl.String)
    fields = int(grid.fields[rows].max())
    kept = np.arange(rows[-1], len(grid.lines))
    grid, cells = grid.take(kept), cells.take(kept)
    grid = replace(grid, cells=pl.concat([names, grid.cells[grid.width :]], rechunk=True))
    grid.fields[0] = fields
    for whole, own in zip(vars(cells).values(), vars(classify(names)).values(), strict=True):
        whole[0] = own
    if row_of_times(grid, cells, options) != 0:
        cells.kinds[0] = np.where(cells.kinds[0], TEXT, 0)
    return grid, cells
