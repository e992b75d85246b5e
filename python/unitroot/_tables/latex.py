"""A table as LaTeX, with booktabs' rules."""

import re
import unicodedata
from dataclasses import replace

from unitroot._tables.cells import STARS_NOTE, ems, printable
from unitroot._tables.display import Column, Display, Ending, fold, spans

_MOST_LINES_IN_A_FLOAT = 44
_NOTE_WIDTH = 80
# In ems: what fits the standard classes' text in \small, about what fits between margins of an
# inch in \footnotesize, and the space between columns.
_ROOMY, _PAGE, _GUTTER = 38, 60, 0.8
# How much wider than in Times TeX sets figures and text.
_FIGURES, _TEXT = 1.18, 1.07
_WRAPPED_NAMES = 10  # in ems
# With graphicx, a table that is wider than the text shrinks. Without, its box keeps it centred.
_SHRINK = (
    r"\providecommand{\resizebox}[3]{#3}%"
    "\n"
    r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
)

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
    columns = display.columns
    if display.subheads and sum(map(_width, columns)) > _PAGE:
        # A few long names are better wrapped than a paper's table folded.
        word = _TEXT * max(map(ems, " ".join(columns[0].cells).split()))
        columns = [replace(columns[0], widest=max(_WRAPPED_NAMES, int(word) + 1)), *columns[1:]]
    widths = list(map(_width, columns))
    blocks, roomy = fold(columns, widths, _PAGE), sum(widths) <= _ROOMY
    caption = rf"\caption{{{escape(display.title)}}}" if display.title or label else ""
    caption += rf"\label{{{label}}}" if label else ""
    size, note_size = (r"\small", r"\footnotesize") if roomy else (r"\footnotesize", r"\scriptsize")
    texts, notes = display.footnotes(), []
    if texts:
        notes = [r"\begin{minipage}{0.9\linewidth}" + note_size]
        notes += [*(_note(text) + r"\par" for text in texts), r"\end{minipage}"]
    setup = size + rf"\setlength{{\tabcolsep}}{{{4 if roomy else 3}pt}}"

    if sum(map(_height, blocks)) + len("".join(texts)) / _NOTE_WIDTH <= _MOST_LINES_IN_A_FLOAT:
        lines = [r"% Needs \usepackage{booktabs}" + ", and graphicx to shrink to fit" * (not roomy)]
        lines += [r"\begin{table}[htbp]", r"\centering" + setup, caption, r"\smallskip"]
        for block in blocks:
            lines += [r"\makebox[\linewidth]{%", _SHRINK * (not roomy)]
            lines += [rf"\begin{{tabular}}{{{_specification(block)}}}", *_head(block)]
            lines += [*_rows(block, display.subheads), r"\bottomrule"]
            lines += [r"\end{tabular}}" + "}" * (not roomy) + r"\par\medskip"]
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
    return min(column.ems() * (_FIGURES if column.figures else _TEXT), column.widest) + _GUTTER


def _is_wrapped(column: Column) -> bool:
    return column.ems() * _TEXT > column.widest


def _height(columns: list[Column]) -> int:
    """In lines, with the headings and rules."""
    lines = ([1 + len(cell) // (2 * column.widest) for cell in column.cells] for column in columns)
    return 3 + sum(map(max, zip(*lines, strict=True)))


def _specification(columns: list[Column]) -> str:
    def one(column: Column) -> str:
        if column.figures:
            return "r"
        return f"p{{{column.widest}em}}" if _is_wrapped(column) else "l"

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
        ragged = r"\raggedright\let\\\tabularnewline " if _is_wrapped(column) else ""
        return [ragged + escape(cell) for cell in column.cells]
    pairs = zip(column.cells, column.endings(), strict=True)
    return [cell and _figure(cell, ending) for cell, ending in pairs]


def _figure(cell: str, ending: Ending) -> str:
    """In mathematics, for a true minus; what is unseen keeps the digits in line."""
    mantissa, _, exponent = cell.replace("inf", r"\infty").replace("<", "{<}").partition("e")
    number = rf"{{{mantissa}\times10^{{{int(exponent)}}}}}" if exponent else mantissa
    stars, after, unseen_stars, unseen_digits = ending
    if after:
        room = rf"\phantom{{$^{{{stars}{unseen_stars}}}$\,{after.strip()}{unseen_digits}}}"
        return rf"${number}$\rlap{{$^{{{stars}}}$\,{after.strip()}}}{room}"
    raised = stars + (unseen_stars and rf"\phantom{{{unseen_stars}}}")
    figure = f"${number}^{{{raised}}}$" if raised else f"${number}$"
    return figure + (unseen_digits and rf"\phantom{{{unseen_digits}}}")
