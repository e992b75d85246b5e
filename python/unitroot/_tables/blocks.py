"""A table whose series are listed once in each of several blocks, as in a paper."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from unitroot._tables import cells
from unitroot._tables.cells import Columns
from unitroot._tables.display import Column, Display, View

Blocks = dict[str, Any]
"""As it is stored. "headings" are each column's group and heading, either of which may be "".
"keys" has, by each block's title, what starts the names of each column's statistic, p-value and, if
it has them, lags. "last" is the heading of a last column, and its texts. "digits" may give the
usual decimals, and "dates" the columns of break dates by those starts. The table's
first column names the rows."""


def set_in_blocks(columns: Columns, blocks: Blocks, view: View) -> Display:
    label, names = next(iter(columns.items()))
    rows, titles = view.rows(len(names)), list(blocks["keys"])
    half, cut = len(rows) // 2, len(rows) < len(names)
    blank = [""] * len(rows)

    def stacked(parts: Iterable[list[Any]], filler: Any = "") -> list[Any]:
        """Each block's cells, with a filler for its title and for the rows that are left out."""
        return [x for part in parts for x in (filler, *part[:half], *[filler] * cut, *part[half:])]

    def figures(key: str) -> list[str]:
        values = columns[f"{key}_statistic"][rows].tolist()
        return [cells.number_text(value, view.digits) for value in values]

    def lags_and_dates(key: str) -> list[str]:
        texts = cells.spell("", columns[key + "_lags"][rows]) if key + "_lags" in columns else blank
        names = blocks.get("dates", {}).get(key, ())
        dates = (cells.spell("date", columns[name][rows]) for name in names)
        spelled = (
            (text, ", ".join(filter(None, own))) for text, *own in zip(texts, *dates, strict=True)
        )
        return [f" ({text})" * bool(text) + f" [{date}]" * bool(date) for text, date in spelled]

    if not view.paper:  # where the first column's width decides whether the table is folded
        titles = [title.removeprefix("First ").capitalize() for title in titles]
    shown = cells.spell("series", names[rows])
    shown[half:half] = ["..."] * cut
    labels = [text for title in titles for text in (title, *shown)]
    table = [Column(label.capitalize() if view.paper else label, labels)]
    for (group, heading), *keys in zip(blocks["headings"], *blocks["keys"].values(), strict=True):
        if not heading:
            group, heading = "", group
        stars = stacked((cells.stars(columns[f"{key}_pvalue"][rows]) for key in keys), 0)
        after = stacked(map(lags_and_dates, keys))
        table.append(Column(heading, stacked(map(figures, keys)), True, stars, group, after))
    heading, texts = blocks["last"]
    last = [list(np.asarray(texts)[rows]), *[blank] * (len(titles) - 1)]
    table.append(Column(heading, stacked(last)))
    note = f"{len(rows)} of {cells.counted(len(names), label)} are shown; an export has all."
    subheads = set(range(0, len(labels), len(shown) + 1))
    return Display("", table, notes=[note] * cut, subheads=subheads)
