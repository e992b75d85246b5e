"""Reasons to doubt the rows of a table, as lines under it and as columns of their own."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitroot._tables.cells import Columns, as_text, counted, listed, printable, shortened

# A paper's reader cannot look the others up.
_NAMED, _NAMED_ON_PAPER = 3, 12


class Caution(NamedTuple):
    """`flags` mark the rows. The `finding` is for any reader, and so names no argument.

    `test` is the label of the test that it is about, in a table of several.
    """

    kind: str
    flags: NDArray[np.bool_]
    finding: str
    advice: str
    test: str = ""


def brief(name: Any) -> str:
    return shortened(printable(as_text(name)), 45)


def _by_kind(cautions: Iterable[Caution]) -> list[list[Caution]]:
    kinds: dict[str, list[Caution]] = {}
    for caution in cautions:
        kinds.setdefault(caution.kind, []).append(caution)
    return list(kinds.values())


def _tests(cautions: Iterable[Caution]) -> str:
    return listed([*dict.fromkeys(caution.test for caution in cautions)])


def _advice(alike: list[Caution]) -> str:
    """After the tests that it is for, if they need different advice."""
    texts = dict.fromkeys(caution.advice for caution in alike)
    if len(texts) == 1:
        return alike[0].advice
    return " ".join(f"{_tests(c for c in alike if c.advice == text)}: {text}" for text in texts)


def _places(alike: list[Caution]) -> NDArray[np.int64]:
    return np.flatnonzero(np.any([caution.flags for caution in alike], axis=0))


@dataclass(frozen=True)
class Summary:
    """One kind: how many rows it marks, and the names of the first few."""

    kind: str
    tests: str
    finding: str
    advice: str
    count: int
    first: list[Any]

    def __add__(self, later: "Summary") -> "Summary":
        first = [*self.first, *later.first][:_NAMED_ON_PAPER]
        return replace(self, count=self.count + later.count, first=first)

    def line(self, rows: int, noun: str, *, paper: bool) -> str:
        first = self.first[: _NAMED_ON_PAPER if paper else _NAMED]
        about = " on ".join(filter(None, [self.tests, _subject(first, self.count, rows, noun)]))
        start = "Caution" + f" ({self.kind})" * (not paper) + f" for {about}" * bool(about)
        return f"{start}: {self.finding}." + f" {self.advice}" * (not paper)


def summaries(cautions: Iterable[Caution], names: Any) -> Iterator[Summary]:
    for alike in _by_kind(cautions):
        own, places = alike[0], _places(alike)
        first = [names[place] for place in places[:_NAMED_ON_PAPER]]
        yield Summary(own.kind, _tests(alike), own.finding, _advice(alike), len(places), first)


def as_lines(cautions: Iterable[Caution], names: Any, noun: str, *, paper: bool) -> list[str]:
    """A line for each kind, however many rows it marks."""
    return [own.line(len(names), noun, paper=paper) for own in summaries(cautions, names)]


def subject(places: NDArray[np.int64], names: Any, noun: str, most: int) -> str:
    """Up to `most` of these rows by name, and nothing for a table's only row."""
    return _subject([names[place] for place in places[:most]], len(places), len(names), noun)


def _subject(first: list[Any], count: int, rows: int, noun: str) -> str:
    if rows == 1 or not count:
        return ""
    if count == rows > 2:
        return f"all {counted(rows, noun)}"
    words = [brief(name) for name in first]
    if count > len(first):
        return f"{counted(count, noun)} ({', '.join(words[:_NAMED])}, ...)"
    return f"{noun} " * isinstance(first[0], (int, np.integer)) + listed(words)


def as_key(cautions: Iterable[Caution]) -> list[str]:
    """What each kind means."""
    return [f"{own[0].kind}: {own[0].finding}. {_advice(own)}" for own in _by_kind(cautions)]


def as_columns(cautions: Iterable[Caution], names: Any) -> Columns:
    """A row for each kind and series."""
    kinds = _by_kind(cautions)
    places = [_places(alike) for alike in kinds]
    counts, series = [len(own) for own in places], (names[at] for own in places for at in own)
    return {
        "kind": np.array([alike[0].kind for alike in kinds], dtype=object).repeat(counts),
        "series": np.fromiter(series, dtype=object, count=sum(counts)),
        "advice": np.array([_advice(alike) for alike in kinds], dtype=object).repeat(counts),
    }
