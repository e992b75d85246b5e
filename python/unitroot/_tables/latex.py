"""A table as LaTeX, with booktabs' rules."""

import re
import unicodedata

from unitroot._tables.cells import STARS_NOTE, printable
from unitroot._tables.display import Column, Display, fold, spans

_MOST_LINES_IN_A_FLOAT = 44
_NOTE_WIDTH = 80
# In characters: what fits the standard classes' text in \small, what fits between margins of an
# inch in \footnotesize, and the space between columns.
_ROOMY = 76
_PAGE = 110
_GUTTER = 1.7
_WIDEST_TEXT = 30

# TeX names them as Unicode does, but for one spelling.
_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
}
_SIGNS = {"−": "-", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "≈": r"\approx", "∞": r"\infty"}
_ESCAPES = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    # These would be read as arguments of the line break before them.
    | {mark: f"{{{mark}}}" for mark in "[]*"}
    | {c: f"$\\{name.title() if c.isupper() else name}$" for c, name in _GREEK.items()}
    | {sign: f"${command}$" for sign, command in _SIGNS.items()}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
    }
)
_LIGATURES = re.compile(r"([-',])(?=\1)")
# All but what pdfLaTeX sets in its default font encoding.
_FOREIGN = re.compile(
    r"[^ -~\xa0-ª¬-º¼-ÏÑ-Ýß-ïñ-ýÿ-ăĆ-ďĒ-ėĚ-ĥĨ-ĭİıĴ-ķĹ-ľŁ-ňŌ-ťŨ-űŴ-žȘ-ț–—‘’“”†‡•…‰€™]+"
)
_LABEL = re.compile(r"[A-Za-z0-9:_.+/-]+")


def escape(text: str) -> str:
    """Text that every engine compiles, and shows as it is."""
    text = unicodedata.normalize("NFC", printable(text)).translate(_ESCAPES)
    return _FOREIGN.sub(_either, _LIGATURES.sub(r"\1{}", text))


def _either(match: re.Match[str]) -> str:
    """XeLaTeX and LuaLaTeX get the text; pdfLaTeX, which would stop at it, gets a stand-in."""
    bare = (unicodedata.normalize("NFKD", character)[0] for character in match[0])
    stand_in = "".join(
        base if base.isascii() and base.isalnum() else _code_point(character)
        for base, character in zip(bare, match[0], strict=True)
    )
    return rf"\ifdefined\Umathchar {match[0]}\else {stand_in}\fi{{}}"


def _code_point(character: str) -> str:
    return rf"{{[}}U+{ord(character):04X}{{]}}\allowbreak{{}}"


def check_label(label: object) -> None:
    if label is not None and not (isinstance(label, str) and _LABEL.fullmatch(label)):
        raise ValueError(f"label must be made of letters, digits and :_.+/- only, not {label!r}")


def to_latex(display: Display, label: str | None = None) -> str:
    """A float if it fits on a page, and a longtable if not. Wide tables are folded."""
    display = display.with_gap()
    blocks = fold(display.columns, lambda block: sum(map(_width, block)) <= _PAGE)
    caption = rf"\caption{{{escape(display.title)}}}" if display.title or label else ""
    caption += rf"\label{{{label}}}" if label else ""
    texts = [f"{name}: {text}" for name, text in display.facts] + display.notes
    notes = []
    if texts:
        notes = [r"\begin{minipage}{0.9\linewidth}\footnotesize"]
        notes += [*(_note(text) + r"\par" for text in texts), r"\end{minipage}"]
    roomy = sum(map(_width, display.columns)) <= _ROOMY
    setup = r"\small" if roomy else r"\footnotesize"
    setup += rf"\setlength{{\tabcolsep}}{{{4 if roomy else 3}pt}}"

    if sum(map(_height, blocks)) + len("".join(texts)) / _NOTE_WIDTH <= _MOST_LINES_IN_A_FLOAT:
        lines = [r"% Needs \usepackage{booktabs}", r"\begin{table}[htbp]", r"\centering" + setup]
        lines += [caption, r"\smallskip"]
        for block in blocks:
            # In its box, a table that is wider than the text stays centred.
            lines += [r"\makebox[\linewidth]{%", rf"\begin{{tabular}}{{{_specification(block)}}}"]
            lines += [
                *_head(block),
                *_rows(block, display.subheads),
                r"\bottomrule",
                r"\end{tabular}}\par\medskip",
            ]
        lines += [*notes, r"\end{table}"]
    else:
        lines = [r"% Needs \usepackage{booktabs,longtable}", r"\begingroup" + setup]
        lines.append(r"\setlength{\LTleft}{0pt plus 1fil minus 1fil}\setlength{\LTright}{\LTleft}")
        for block in blocks:
            # Every longtable takes a number, but the folds of one table should share theirs.
            lines += [r"\addtocounter{table}{-1}"] * (not caption)
            lines += [rf"\begin{{longtable}}{{{_specification(block)}}}"]
            lines += [caption + r" \\", *_head(block), r"\endfirsthead"] * bool(caption)
            lines += [*_head(block), r"\endhead", r"\bottomrule", r"\endfoot"]
            lines += [*_rows(block, display.subheads), r"\end{longtable}"]
            caption = ""
        lines += [r"\centering", *notes, r"\par\endgroup"]
    return "\n".join(filter(None, lines))


def _note(text: str) -> str:
    if text == STARS_NOTE:
        return re.sub(r"(\*+) (p < [\d.]+\d)", r"$^{\1}\,\2$", text)
    return escape(text)


def _width(column: Column) -> float:
    # Stars, parentheses and the space between them are narrow.
    return min(column.width(), _WIDEST_TEXT) + _GUTTER - 2.5 * bool(column.after)


def _height(columns: list[Column]) -> int:
    """In lines, with the headings and rules."""
    rows = zip(*(column.cells for column in columns), strict=True)
    return 3 + sum(1 + max(map(len, row)) // _WIDEST_TEXT for row in rows)


def _specification(columns: list[Column]) -> str:
    def one(column: Column) -> str:
        if column.figures:
            return "r"
        return "l" if column.width() <= _WIDEST_TEXT else f"p{{{_WIDEST_TEXT // 2}em}}"

    apart = r"@{\hspace{1.2em}}"
    runs = (apart * bool(span[0].group) + "".join(map(one, span)) for span in spans(columns))
    return "".join(runs).removeprefix(apart)


def _head(columns: list[Column]) -> list[str]:
    lines = [r"\toprule"]
    if any(column.group for column in columns):
        groups, rules, first = [], [], 1
        for span in spans(columns):
            groups.append(rf"\multicolumn{{{len(span)}}}{{c}}{{{escape(span[0].group)}}}")
            rules += [rf"\cmidrule(lr){{{first}-{first + len(span) - 1}}}"] * bool(span[0].group)
            first += len(span)
        lines += [" & ".join(groups) + r" \\", " ".join(rules)]
    headings = (
        rf"\multicolumn{{1}}{{c}}{{{escape(c.heading)}}}" if c.after else escape(c.heading)
        for c in columns
    )
    return [*lines, " & ".join(headings) + r" \\", r"\midrule"]


def _rows(columns: list[Column], subheads: set[int]) -> list[str]:
    rows = [" & ".join(row) + r" \\" for row in zip(*map(_cells, columns), strict=True)]
    for row in subheads:
        title = rf"\multicolumn{{{len(columns)}}}{{l}}{{\emph{{{escape(columns[0].cells[row])}}}}}"
        rows[row] = r"\addlinespace " * bool(row) + title + r" \\*"
    return rows


def _cells(column: Column) -> list[str]:
    if not column.figures:
        ragged = r"\raggedright\let\\\tabularnewline " if column.width() > _WIDEST_TEXT else ""
        return [ragged + escape(cell) for cell in column.cells]
    counts = column.stars or [0] * len(column.cells)
    most = max(counts, default=0)
    if column.after is None:
        return [_figure(cell, n, most) for cell, n in zip(column.cells, counts, strict=True)]
    # Every figure is followed by the same room, so that the digits stay in line.
    room = rf"\phantom{{$^{{{'*' * most}}}$\,{escape(max(column.after, key=len))}}}"
    return [
        cell and rf"{_figure(cell, 0, 0)}\rlap{{$^{{{'*' * n}}}$\,{escape(more)}}}{room}"
        for cell, n, more in zip(column.cells, counts, column.after, strict=True)
    ]


def _figure(cell: str, stars: int, most: int) -> str:
    """In mathematics, for a true minus; unseen stars keep the digits in line."""
    if not cell:
        return ""
    mantissa, _, exponent = cell.replace("inf", r"\infty").replace("<", "{<}").partition("e")
    number = rf"{{{mantissa}\times10^{{{int(exponent)}}}}}" if exponent else mantissa
    unseen = rf"\phantom{{{'*' * (most - stars)}}}" if stars < most else ""
    return f"${number}^{{{'*' * stars}{unseen}}}$" if most else f"${number}$"
