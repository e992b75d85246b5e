"""Text in aligned columns, where the place of a word says what the spaces do not."""

import re
from collections import Counter
from itertools import pairwise

_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_VALUE = re.compile(r"[-+]?[0-9.][0-9.:/eE+-]*|\*+|")
_SAMPLED_LINES = 2000
_MOST_HEADER_LINES = 4


def realign(text: str, find_names: bool) -> str:
    """The same lines, with every value set apart, and with the names from comments as a header."""
    ends = column_ends(text.split("\n", _SAMPLED_LINES)[:_SAMPLED_LINES])
    if not ends:
        return text
    lines = text.split("\n")
    first = next(number for number, line in enumerate(lines) if _ends(line) == ends)
    for number, line in enumerate(lines):
        if len(line.split()) < len(ends):
            lines[number] = _cut(line, ends) or line
            first = min(first, number) if lines[number] != line else first
    names = _names_in_comments(lines[max(first - _MOST_HEADER_LINES, 0) : first], ends)
    if names and find_names:
        lines[first - 1] = " ".join(f'"{name}"' for name in names)
    return "\n".join(lines)


def _ends(line: str) -> tuple[int, ...]:
    return tuple(word.end() for word in _WORD.finditer(line))


def column_ends(lines: list[str]) -> tuple[int, ...]:
    """Where the columns end, if most lines of numbers are padded to the same places."""
    numeric = [line for line in lines if line.strip() and all(map(_VALUE.fullmatch, line.split()))]
    counts = Counter(_ends(line) for line in numeric if "  " in line.strip() and "\t" not in line)
    ends = max(counts, key=lambda ends: (len(ends), counts[ends]), default=())
    fitting = sum(count for own, count in counts.items() if set(own) <= set(ends))
    return ends if counts[ends] > 1 and 10 * fitting >= 9 * len(numeric) else ()


def _cut(line: str, ends: tuple[int, ...]) -> str | None:
    """A line whose values run into each other or are left blank, if it fits the columns."""
    if not (line.strip() and set(_ends(line)) <= set(ends)):
        return None
    cells = [line[start:end].strip() for start, end in pairwise((0, *ends))]
    fits = cells[0] and any(cells[1:]) and all(map(_VALUE.fullmatch, cells))
    return " ".join(cell or "NA" for cell in cells) if fits else None


def _names_in_comments(above: list[str], ends: tuple[int, ...]) -> list[str] | None:
    """Each column's name, from the words that stand over it in the last comments."""
    if not above or len(above[-1].lstrip("#").split()) == len(ends):
        return None
    names = [""] * len(ends)
    for line in reversed(above):
        phrases = list(_PHRASE.finditer(" " + line[1:].replace('"', "'")))
        places = [_column_under(*phrase.span(), ends) for phrase in phrases]
        prose = len(phrases) == 1 and phrases[0].start() < 4
        if not (line.startswith("#") and phrases) or prose or len(set(places)) < len(places):
            break
        for place, phrase in zip(places, phrases, strict=True):
            names[place] = f"{phrase[0]} {names[place]}".strip()
    return names if 2 * sum(map(bool, names)) >= len(ends) else None


def _column_under(start: int, stop: int, ends: tuple[int, ...]) -> int:
    overlaps = [min(stop, right) - max(start, left) for left, right in pairwise((0, *ends))]
    return overlaps.index(max(overlaps))
