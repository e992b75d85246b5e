"""A table as plain text."""

import textwrap
from dataclasses import replace

from unitroot._base.streams import for_stdout
from unitroot._tables.cells import printable, shortened, width
from unitroot._tables.display import Column, Display, fold, spans

_PAGE = 100
_PROSE = 80
_GUTTER = "  "
_CELL_LIMITS = (60, 40, 30)


def to_text(display: Display, *, whole: bool) -> str:
    """A whole table has a line for each row; another is made to fit a terminal."""
    columns, gutter = display.columns if whole else [*map(_respelled, display.columns)], _GUTTER
    # A paper's table is better set close than folded.
    if display.subheads and not whole and _fits(columns, " ") and not _fits(columns, gutter):
        gutter = " "
    blocks = [columns] if whole else _fitted(columns, gutter)
    parts = [[*_wrapped(display.title), *_facts(display.facts)]]
    parts += [_grid(block, gutter) for block in blocks if block]
    parts.append([line for note in display.notes for line in _wrapped(note)])
    return "\n\n".join("\n".join(line.rstrip() for line in part) for part in parts if part)


def _respelled(column: Column) -> Column:
    """Before its width is taken, so that the table stays in line."""
    heading, group, *cells = map(for_stdout, [column.heading, column.group, *column.cells])
    return replace(column, heading=heading, group=group, cells=cells)


def _wrapped(text: str, label: str = "") -> list[str]:
    return textwrap.wrap(
        printable(text),
        _PROSE,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_on_hyphens=False,
    )


def _facts(facts: list[tuple[str, str]]) -> list[str]:
    indent = max((len(label) for label, _ in facts), default=0) + 2
    return [line for label, text in facts for line in _wrapped(text, f"{label}:".ljust(indent))]


def _fits(columns: list[Column], gutter: str) -> bool:
    return sum(_widths(columns, gutter)) + len(gutter) * (len(columns) - 1) <= _PAGE


def _fitted(columns: list[Column], gutter: str) -> list[list[Column]]:
    """Shorten long text if that makes the table fit, and otherwise fold it."""

    def cut(most: int) -> list[Column]:
        return [
            replace(column, cells=[shortened(cell, most) for cell in column.cells])
            for column in columns
        ]

    fitting = (short for short in map(cut, _CELL_LIMITS) if _fits(short, gutter))
    columns = next(fitting, []) or cut(_CELL_LIMITS[1])
    widths = [size + len(gutter) for size in _widths(columns, gutter)]
    return fold(columns, widths, _PAGE + len(gutter))


def _widths(columns: list[Column], gutter: str) -> list[int]:
    widths = []
    for span in spans(columns):
        own = [column.width() for column in span]
        own[0] += max(width(span[0].group) - sum(own) - len(gutter) * (len(own) - 1), 0)
        widths += own
    return widths


def padded(text: str, size: int, right: bool) -> str:
    room = " " * (size - width(text))
    return room + text if right else text + room


def _grid(columns: list[Column], gutter: str) -> list[str]:
    widths = _widths(columns, gutter)
    texts = [
        [padded(text, size, c.figures) for text in (c.heading, "-" * size, *c.starred())]
        for c, size in zip(columns, widths, strict=True)
    ]
    lines = [gutter.join(row) for row in zip(*texts, strict=True)]
    if not any(column.group for column in columns):
        return lines
    sizes, groups = iter(widths), []
    for span in spans(columns):
        size = sum(next(sizes) for _ in span) + len(gutter) * (len(span) - 1)
        margin = " " * ((size - width(span[0].group)) // 2)
        groups.append(padded(margin + span[0].group, size, False))
    return [gutter.join(groups), *lines]
