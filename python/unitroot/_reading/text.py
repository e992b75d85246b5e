"""From text to cells."""

import csv
import re
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from unitroot import _core
from unitroot._reading.cells import DATE, NUMBER, classify
from unitroot._reading.fixed_width import realign
from unitroot._reading.grid import Grid, check_cells, check_memory
from unitroot._reading.options import Options

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_HINT = re.compile(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', re.I)
_BLANKS = " \t\n\0\xa0\u202f\u200b\ufeff\u3000"
_BYTES_FOR_A_CELL = 200
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 200_000


def text_grid(text: str, encoding: str, options: Options, notes: list[str]) -> Grid:
    """The cells of a text file."""
    hint = _HINT.match(text)
    if hint:
        text = text[hint.end() :]
    # What lies above the header has no say, and its quotation marks need not be closed.
    above = text.split("\n", options.header[0] - 1) if options.header else [text]
    table = above.pop()
    separator = hint[1] if hint else find_separator(table, options.decimal)
    parted = f"separated by {_SEPARATORS.get(separator, repr(separator))}"
    notes.append(f"Read as {encoding} text, {parted if separator else 'in one column'}.")
    if separator == " ":
        table = realign(table, options.header is None)
    titles = (line.replace('"', "").replace(separator or "\n", "\xa0") for line in above)
    grid = split("\n".join([*titles, table]), separator)
    return replace(grid, open_ended=not text.endswith("\n"))


def find_separator(text: str, decimal: str | None = None) -> str:
    """The separator that leaves the most text in cells that are numbers or dates."""
    lines = _sample(text)
    tables = {separator: _rows(lines, separator) for separator in (*_SEPARATORS, "")}
    cells = [cell.strip() for rows in tables.values() for row in rows for cell in row]
    clean = iter(np.isin(classify(pl.Series(cells, dtype=pl.String)).kinds, (NUMBER, DATE)))
    scores = {}
    for separator, rows in tables.items():
        sizes = [sum(len(cell.strip()) + 1 for cell in row if next(clean)) for row in rows]
        parted = (len(row) > 1 or not separator for row in rows)
        scores[separator] = sum(size for size, counts in zip(sizes, parted, strict=True) if counts)
    alone, spaces = scores.pop(""), scores.pop(" ")
    best = max(scores, key=lambda separator: scores[separator])
    # Spaces also part the words of titles and names, so they must win by far.
    if spaces > 2 * scores[best] and spaces > alone:
        return " "
    if alone > scores[best] or (best == "," and alone and _one_column(tables[","], decimal)):
        return ""
    return best


def _one_column(rows: list[list[str]], decimal: str | None) -> bool:
    """Whether commas that could part fields lie inside numbers, as under a header without any."""
    starts = [bool(row and re.match(r"\s*[-+]?\d", row[0])) for row in rows]
    body = [row for row, start in zip(rows, starts, strict=True) if start]
    whole = classify(pl.Series([",".join(row).strip() for row in body], dtype=pl.String))
    if not body or not (whole.kinds == NUMBER).all():
        return False
    above = rows[: starts.index(True)]
    return (decimal == "," and not above) or (bool(above) and len(above[-1]) == 1)


def _sample(text: str) -> list[str]:
    """Lines from the start and, in case a long preamble fills that, from the middle."""
    head = text[:_SAMPLE_CHARACTERS].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    middle = len(text) // 2
    if sum(map(len, head)) + len(head) < len(text):
        head += text[middle : middle + _SAMPLE_CHARACTERS].split("\n", 21)[1:21]
    return [line[:2000] for line in head]


def _rows(lines: list[str], separator: str) -> list[list[str]]:
    if separator == " ":
        lines = [" ".join(line.split()) for line in lines]
    # Line by line, so that one odd quotation mark cannot swallow the sample.
    parted = partial(csv.reader, delimiter=separator or "\x1f", skipinitialspace=True)
    return [next(parted([line]), []) for line in lines]


def split(text: str, separator: str) -> Grid:
    """Part the text into cells."""
    text = text.removesuffix("\n")
    count = text.count("\n") + (text.count(separator) if separator.strip(" ") else 0)
    check_cells(count)
    check_memory(_BYTES_FOR_A_CELL * max(count, len(text) // 12))
    if separator == " ":
        spaced = pl.Series([text]).str.split("\n").explode().str.strip_chars()
        text = spaced.str.replace_all(r"[ \t]+", " ").str.join("\n").item()
    cells, fields, lines = _core.split_cells(text, separator, _BLANKS)
    parted = pl.Series([cells]).str.split("\r").explode()
    return Grid.of_rows(stripped(parted), fields, lines, separator)


def stripped(cells: pl.Series) -> pl.Series:
    return cells.fill_null("").str.strip_chars(_BLANKS)
