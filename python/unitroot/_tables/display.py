"""A table as people will read it, before it is set in any one format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitroot._base.command_words import advice_in_flags
from unitroot._tables import cells
from unitroot._tables.cells import Columns

# A column's group, or "" for none, and its own heading.
Headings = Mapping[str, tuple[str, str]]

_MOST_ROWS_ON_SCREEN = 50
_ROWS_AT_EACH_END = 10
_MOST_KEYS = 4
_STAR = 0.34  # in ems, when it is raised
_HEADINGS = {"nseries": "Series", "nobs": "Obs.", "ndiffs": "Differences"} | {
    f"critical_{level}": f"{level}% critical" for level in (1, 5, 10)
}


@dataclass(frozen=True)
class View:
    """What a table is wanted for: `whole` has every row, and `paper` is Markdown or LaTeX."""

    whole: bool = True
    paper: bool = False
    digits: int = 3

    def rows(self, count: int) -> NDArray[np.int64]:
        """The rows to show, out of so many."""
        if self.whole or count <= _MOST_ROWS_ON_SCREEN:
            return np.arange(count, dtype=np.int64)
        first = np.arange(_ROWS_AT_EACH_END, dtype=np.int64)
        return np.append(first, first + (count - _ROWS_AT_EACH_END))


class Ending(NamedTuple):
    """What follows a figure, and what it lacks of the longest, for which a format leaves room."""

    stars: str
    after: str
    unseen_stars: str
    unseen_digits: str


@dataclass(frozen=True)
class Column:
    """`figures` are set flush right. Neighbours with one `group` share it as a heading.

    `after` follows a figure and its stars, as its lags do. A column that has it, even empty,
    has its heading centred. On paper, text of more than `widest` ems is wrapped.
    """

    heading: str
    cells: list[str]
    figures: bool = False
    stars: list[int] | None = None
    group: str = ""
    after: list[str] | None = None
    widest: int = 15

    @property
    def side(self) -> str:
        return "right" if self.figures else "left"

    @property
    def heading_side(self) -> str:
        return "center" if self.after else self.side

    def endings(self) -> list[Ending]:
        stars, after = self.stars or [0] * len(self.cells), self.after or [""] * len(self.cells)
        most, longest = max(stars, default=0), max(map(len, after), default=0)
        pairs = list(zip(stars, after, strict=True))
        distinct = {
            (n, text): Ending("*" * n, text, "*" * (most - n), "0" * (longest - len(text)))
            for n, text in set(pairs)
        }
        return [distinct[pair] for pair in pairs]

    def starred(self) -> list[str]:
        """The cells with their stars, padded so that the digits stay in line."""
        if self.stars is None:
            return self.cells
        ends = [ending.stars + ending.after for ending in self.endings()]
        room = max(map(len, ends), default=0)
        return [cell + end.ljust(room) for cell, end in zip(self.cells, ends, strict=True)]

    def width(self) -> int:
        return max(map(cells.width, [self.heading, *self.starred()]))

    def ems(self) -> float:
        """Its width on paper, before any text is wrapped."""
        body, after = (max(map(cells.ems, set(own or [""]))) for own in (self.cells, self.after))
        return max(cells.ems(self.heading), body + _STAR * max(self.stars or [0]) + after)


@dataclass(frozen=True)
class Display:
    """`facts` are labelled lines above the table, and `notes` are paragraphs below it.

    `skipped` rows were left out of the middle, or off the end of rows that are `ranked`. The rows
    in `subheads` hold only a title, in the first column. All text is plain: each format escapes it.
    """

    title: str
    columns: list[Column]
    facts: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    skipped: int = 0
    subheads: set[int] = field(default_factory=set)
    ranked: bool = False

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    def footnotes(self) -> list[str]:
        """The facts and the notes, where both go under the table."""
        return [f"{label}: {text}" for label, text in self.facts] + self.notes

    def for_command(self) -> "Display":
        """With its advice in flags, and not in Python's arguments."""
        columns = [
            replace(own, cells=[*map(advice_in_flags, own.cells)])
            if own.heading.lower() == "advice"
            else own
            for own in self.columns
        ]
        facts = [(key, advice_in_flags(own) if key == "Advice" else own) for key, own in self.facts]
        return replace(
            self, columns=columns, facts=facts, notes=[*map(advice_in_flags, self.notes)]
        )

    def with_gap(self) -> "Display":
        """With a row of dots where rows were left out, and a note that says so."""
        if not self.skipped:
            return self
        half = len(self) if self.ranked else len(self) // 2
        columns = [
            replace(
                column,
                cells=[*column.cells[:half], "...", *column.cells[half:]],
                stars=column.stars and [*column.stars[:half], 0, *column.stars[half:]],
            )
            for column in self.columns
        ]
        shown = f"{len(self)} of {len(self) + self.skipped:,} rows are shown; an export has all."
        shown = f"The strongest {shown}" if self.ranked else shown
        return replace(self, columns=columns, notes=[shown, *self.notes], skipped=0)


def lay_out(
    columns: Columns,
    view: View,
    headings: Headings | None = None,
    *,
    stars: bool = True,
    unshown: Columns | None = None,
) -> list[Column]:
    """Spell all rows. A statistic gets stars from a p-value beside it, or among the `unshown`."""
    laid_out = []
    for name, given in columns.items():
        column = given if cells.is_label(name) else cells.as_numbers(given)
        group, heading = (headings or {}).get(name, ("", _heading(name, view)))
        pvalues = (columns | (unshown or {})).get(_pvalue_of(name)) if stars else None
        texts = cells.spell(name, column, view.digits, paper=view.paper)
        earned = None if pvalues is None else cells.stars(pvalues)
        heading, group = cells.printable(heading), cells.printable(group)
        laid_out.append(Column(heading, texts, cells.is_figure(name, column), earned, group))
    return laid_out


def _pvalue_of(name: str) -> str:
    return "pvalue" if name == "statistic" else f"{name.removesuffix('_statistic')}_pvalue"


def _heading(name: str, view: View) -> str:
    if not view.paper:
        return name
    if name in _HEADINGS:
        return _HEADINGS[name]
    words = name.replace("_", " ").replace("pvalue", "p-value").split(" ")
    words = [word.upper() if word in ("adf", "pp", "kpss") else word for word in words]
    text = " ".join(words)
    return text if name == "pvalue" else text[:1].upper() + text[1:]


def star_notes(columns: list[Column]) -> list[str]:
    """The key to the stars, if a column may have any."""
    return [cells.STARS_NOTE] * any(column.stars is not None for column in columns)


def spans(columns: list[Column]) -> list[list[Column]]:
    """The columns of each group together, and any other column alone."""
    runs: list[list[Column]] = []
    for group, members in groupby(columns, lambda column: column.group):
        run = list(members)
        runs += [run] if group else [[column] for column in run]
    return runs


def fold(columns: list[Column], widths: Sequence[float], page: float) -> list[list[Column]]:
    """Blocks that each fit the page, and each start with the rows' names.

    Of all the ways to fold, this has the fewest columns alone in a block, then the fewest groups
    cut in two, then the fewest blocks, and then the most even widths.
    """
    if sum(widths) <= page or len(columns) <= (keys := _key_count(columns)):
        return [columns] if columns else []
    room = page - sum(widths[:keys])
    # By the place where they end: the cost of the best blocks, and where the last of them starts.
    best = {keys: ((0, 0, 0, 0.0), keys)}
    for end in range(keys + 1, len(columns) + 1):
        ways, width = [], 0.0
        for start in reversed(range(keys, end)):
            width += widths[start]
            if width > room and end - start > 1:
                break
            lone, cuts, count, squares = best[start][0]
            lone += end - start == 1
            cuts += columns[start - 1].group == columns[start].group != ""
            ways.append(((lone, cuts, count + 1, squares + width**2), start))
        best[end] = min(ways)
    blocks, end = [], len(columns)
    while end > keys:
        blocks.append(columns[:keys] + columns[best[end][1] : end])
        end = best[end][1]
    return blocks[::-1]


def _key_count(columns: list[Column]) -> int:
    """How many of the first columns it takes to tell the rows apart."""
    for count, column in enumerate(columns[:_MOST_KEYS], 1):
        if column.group or column.after:
            break
        if len(set(zip(*(key.cells for key in columns[:count]), strict=True))) == len(column.cells):
            return count
    return 1
