"""A table whose series are listed once in each of several blocks, as in a paper."""

from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._tables import cells
from unitroot._tables.cells import Columns
from unitroot._tables.display import Column, Display, View

Blocks = dict[str, Any]
"""As it is stored. "headings" are each column's group and heading. "keys" has, by each block's
title, what starts the names of each column's statistic, p-value and lags. "last" is the heading of
a last column, and its texts."""


def set_in_blocks(columns: Columns, blocks: Blocks, view: View) -> Display:
    count, titles = len(columns["series"]), list(blocks["keys"])
    rows = view.rows(count)
    names = cells.spell("series", columns["series"][rows])
    if len(rows) < count:
        names.insert(len(rows) // 2, "...")

    def stacked(parts: list[list[Any]], blank: Any) -> list[Any]:
        """Each block's cells, under an empty one for its title."""
        half, gap = len(rows) // 2, [blank] * (len(rows) < count)
        return [cell for part in parts for cell in (blank, *part[:half], *gap, *part[half:])]

    if not view.paper:  # where the first column's width decides whether the table is folded
        titles = [title.removeprefix("First ").capitalize() for title in titles]
    table = [Column("Series" if view.paper else "series", [x for t in titles for x in (t, *names)])]
    for place, (group, heading) in enumerate(blocks["headings"]):
        figures, stars, lags = [], [], []
        for keys in blocks["keys"].values():
            values, key = columns[f"{keys[place]}_statistic"][rows], keys[place]
            figures.append([cells.number_text(value, view.digits) for value in values.tolist()])
            stars.append(cells.stars(columns[f"{key}_pvalue"][rows]))
            lags.append([n and f"({n})" for n in cells.spell("", columns[f"{key}_lags"][rows])])
        column = Column(heading, stacked(figures, ""), True, stacked(stars, 0), group)
        table.append(replace(column, after=stacked(lags, "")))
    heading, texts = blocks["last"]
    last = [list(np.asarray(texts)[rows]), *[[""] * len(rows)] * (len(titles) - 1)]
    table.append(Column(heading, stacked(last, "")))
    cut = [f"{len(rows)} of {count:,} series are shown; an export has all."] * (len(rows) < count)
    subheads = set(range(0, len(table[0].cells), len(names) + 1))
    return Display("", table, notes=cut, subheads=subheads)
