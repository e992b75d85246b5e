"""A table as Markdown or HTML."""

import re
from collections.abc import Collection
from functools import cache
from html import escape

from unitroot._tables.cells import STARS_NOTE, printable, width
from unitroot._tables.display import Column, Display, Ending, spans
from unitroot._tables.terminal import padded

# An underscore inside a word, as in real_gnp, is plain in every dialect.
_MARKS = re.compile(r"[\\`*\[\]{}|]|(?<![^\W_])_|_(?![^\W_])")
# Not every dialect lets a backslash escape these.
_ENTITIES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "&#36;", "~": "&#126;", "^": "&#94;"}
)
_STYLE = """
body { font-family: serif; max-width: 60em; margin: 2em auto; }
table { border-collapse: collapse; border-top: 1.5px solid; border-bottom: 1.5px solid; }
thead { border-bottom: 1px solid; }
th, td { padding: 0.15em 0.6em; font-variant-numeric: tabular-nums; }
td span::after { content: attr(data-room); visibility: hidden; }
"""
_HIDDEN = '<span style="visibility:hidden">{}</span>'
_OPENS_A_BLOCK = re.compile(r"^(\d*)([#+.)-])")


def _plain(text: str) -> str:
    return _MARKS.sub(r"\\\g<0>", printable(text).translate(_ENTITIES))


def _paragraph(text: str) -> str:
    if text == STARS_NOTE:
        return text.replace("*", r"\*")
    return _OPENS_A_BLOCK.sub(r"\1\\\2", _plain(text.strip()))


def to_markdown(display: Display) -> str:
    """A pipe table between its title and its notes."""
    texts = []
    for column in display.columns:
        heading = _plain(f"{column.group} {column.heading}".strip())
        body = column.starred() if column.figures else list(map(_plain, column.cells))
        body = [f"*{t}*" if n in display.subheads and t.strip() else t for n, t in enumerate(body)]
        size = max(3, *map(width, [heading, *body]))
        rule = "-" * (size - 1) + ":" if column.figures else ":" + "-" * (size - 1)
        texts.append([padded(text, size, column.figures) for text in (heading, rule, *body)])
    parts = [f"**{_plain(display.title.strip())}**"] if display.title else []
    parts += [_paragraph(f"{label}: {text}") for label, text in display.facts]
    parts.append("\n".join(f"| {' | '.join(row)} |" for row in zip(*texts, strict=True)))
    parts += map(_paragraph, display.notes)
    return "\n\n".join(filter(None, parts))


def html_text(text: str) -> str:
    """Text that HTML will show as it is."""
    return escape(printable(text))


def to_html(display: Display, unseen: str = _HIDDEN) -> str:
    """For a notebook, whose style sheet sets the rest, and whose MathJax must skip the names."""
    parts = [f"<p><strong>{html_text(display.title)}</strong></p>"] if display.title else []
    facts = (f"<em>{html_text(label)}:</em> {html_text(text)}" for label, text in display.facts)
    parts += [f"<p>{'<br>'.join(facts)}</p>"] * bool(display.facts)
    parts.append(html_table(display.columns, unseen=unseen, subheads=display.subheads))
    parts += [f"<p><small>{html_text(note)}</small></p>" for note in display.notes]
    body = "\n".join(parts)
    return f'<div class="unitroot tex2jax_ignore mathjax_ignore">\n{body}\n</div>'


def to_page(display: Display) -> str:
    """A page of its own, which Word and Excel open too."""
    title = html_text(display.title or "Table")
    head = f'<meta charset="utf-8">\n<title>{title}</title>\n<style>{_STYLE}</style>'
    # A word processor would show hidden stars, so here they are no part of the text.
    body = to_html(display, '<span data-room="{}"></span>')
    page = f"<head>\n{head}\n</head>\n<body>\n{body}\n</body>"
    return f'<!DOCTYPE html>\n<html lang="en">\n{page}\n</html>\n'


def html_table(
    columns: list[Column],
    left: str = ' style="text-align:left"',
    right: str = ' style="text-align:right"',
    unseen: str = _HIDDEN,
    subheads: Collection[int] = (),
) -> str:
    """`left` and `right` are the attributes of text and of figures.

    `unseen` wraps what a figure lacks of the longest, which keeps its digits in line.
    """

    @cache
    def ending(end: Ending) -> str:
        room = end.unseen_stars + end.unseen_digits
        return end.stars + escape(end.after).replace(" ", "&nbsp;") + (room and unseen.format(room))

    if not columns:
        return ""
    head = ""
    if any(column.group for column in columns):
        groups = (
            f'<th colspan="{len(span)}" style="text-align:center">{html_text(span[0].group)}</th>'
            for span in spans(columns)
        )
        head = f"<tr>{''.join(groups)}</tr>"
    headings, texts = [], []
    for column in columns:
        side = right if column.figures else left
        centred = ' style="text-align:center"' if column.after else side
        headings.append(f"<th{centred}>{html_text(column.heading)}</th>")
        own = zip(column.cells, map(ending, column.endings()), strict=True)
        texts.append([f"<td{side}>{cell and escape(cell) + end}</td>" for cell, end in own])
    lines = list(map("".join, zip(*texts, strict=True)))
    for row in subheads:
        title = escape(columns[0].cells[row])
        lines[row] = f'<td colspan="{len(columns)}"{left}><em>{title}</em></td>'
    rows = "\n".join(f"<tr>{line}</tr>" for line in lines)
    head += f"<tr>{''.join(headings)}</tr>"
    return f"<table>\n<thead>{head}</thead>\n<tbody>\n{rows}\n</tbody>\n</table>"
