"""Signs that a download stopped early."""

import re

import numpy as np

from unitroot._reading.cells import DATE, EMPTY, NUMBER, TEXT, Cells
from unitroot._reading.grid import Grid
from unitroot._reading.notes import Caution

_COMPARED_ROWS = 50


def check_last_line(grid: Grid, cells: Cells, notes: list[str]) -> None:
    """Refuse a text that stops in the middle of a row, and doubt one that may stop in a number."""
    last = len(grid.lines) - 1
    if not grid.open_ended or last < 3:
        return
    above = np.arange(max(last - _COMPARED_ROWS, 1), last)
    above = above[(cells.kinds[above] == NUMBER).any(axis=1)]
    count = int(grid.fields[last])
    if len(above) < 2 or above[-1] != last - 1 or np.ptp(grid.fields[above[1:]]):
        return
    own, usual = cells.kinds[last, :count], cells.kinds[last - 1, :count]
    text = grid.cell(last, count - 1)
    if count < grid.fields[last - 1]:
        alike = ((own > NUMBER) == (usual > NUMBER))[:-1].all() and own[0] != EMPTY
        alike &= not (own[0] == TEXT and usual[0] == DATE and count > 1)
        if alike and ((count > 1 and own[-1] != TEXT) or re.fullmatch(r"[-+0-9./: ]+", text)):
            raise ValueError(
                f"it is incomplete: it stops in {grid.place(last)}, after {count} of "
                f"{grid.fields[last - 1]} fields; download it again or, if that line is whole, "
                "end it with a line break"
            )
    elif len(above) >= 10 and own[-1] == NUMBER:
        decimals = grid.column(count - 1, above).str.extract(r"[.,]([0-9]+)$").str.len_bytes()
        fixed = not decimals.null_count() and decimals.n_unique() == 1
        shown = re.search(r"[.,]([0-9]+)$", text)
        # Only zeros at the end show that the decimals are fixed, and not merely so by chance.
        padded = grid.column(count - 1, above).str.ends_with("0").any()
        if fixed and padded and len(shown[1] if shown else "") < decimals[0]:
            doubt = f"The file may be incomplete: it stops at {text!r}, which lacks decimals."
            notes.append(Caution(doubt))
