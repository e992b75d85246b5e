"""The HTML that the report is made of. Every function here takes plain text, and escapes it."""

import io
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from unitroot import _core
from unitroot._tables.display import Column
from unitroot._tables.markup import html_table, html_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS_UNFILTERED = 20


@dataclass(frozen=True)
class Section:
    """`parts` are HTML."""

    anchor: str
    heading: str
    parts: list[str]


def paragraph(text: str) -> str:
    return f"<p>{html_text(text)}</p>"


def bullets(texts: Iterable[str], style: str = "") -> str:
    items = "".join(f"<li>{html_text(text)}</li>" for text in texts)
    return f'<ul class="{style}">{items}</ul>' if items else ""


def table(columns: list[Column]) -> str:
    """A long table scrolls in its box, and has a field to find a series."""
    # These end tags are optional, and would be a third of a large page.
    rows = html_table(columns, " class=t", "", "<s>{}</s>").replace("</td>", "")
    search = '<input type="search" placeholder="Find a series" aria-label="Find a series" hidden>'
    long = len(columns[0].cells) > _MOST_ROWS_UNFILTERED
    return f'<div class="table">{search * long}<div class="scroll" tabindex="0">{rows}</div></div>'


def picture(figure: "Figure", description: str) -> str:
    """As an image of its own, so that nothing in it can reach the page."""
    import base64

    import matplotlib

    image = io.BytesIO()
    # The browser sets the text, so names in any script show, and the same data give the same page.
    settings = {"svg.fonttype": "none", "svg.hashsalt": "unitroot"}
    with matplotlib.rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(image, format="svg", metadata={"Date": None})
    data = base64.b64encode(image.getvalue()).decode()
    return f'<img alt="{html_text(description)}" src="data:image/svg+xml;base64,{data}">'


def document(title: str, figures: dict[str, int], sections: list[Section]) -> str:
    """`figures` head the page, each with its label."""
    from importlib.resources import files  # slow, and every subcommand loads this module

    style, script = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("page.css", "page.js")
    )
    cards = "".join(f"<li><b>{n:,}</b>{html_text(label)}</li>" for label, n in figures.items())
    links = "".join(f'<a href="#{s.anchor}">{html_text(s.heading)}</a>' for s in sections)
    body = "\n".join(
        f'<section id="{s.anchor}">\n<h2>{html_text(s.heading)}</h2>\n'
        + "\n".join(s.parts)
        + "\n</section>"
        for s in sections
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{html_text(title)}</title>
<style>
{style}</style>
</head>
<body>
<header>
<p class="kind">Unit root report</p>
<h1>{html_text(title)}</h1>
<ul class="cards">{cards}</ul>
<nav>{links}</nav>
</header>
{body}
<footer>Made with unitroot {html_text(_core.__version__)}.</footer>
<script>
{script}</script>
</body>
</html>
"""
