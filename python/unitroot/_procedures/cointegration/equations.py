"""The table of one system's estimates, with a row for each term, as a paper has it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._tables import cells
from unitroot._tables.display import Column, Display, Headings, View, star_notes

Section = Mapping[str, Any]
"""Some rows: the column "term", and any of the table's others."""


def is_alone(result: Any) -> bool:
    """Whether it is the result of one system, which could be tested."""
    return bool(result._single and not result._columns["status"][0])


def explained(one: Any) -> str:
    return cells.as_text(one._terms(0)[0])


def joined(first: Section, second: Section) -> Section:
    """The second has none but the first's columns."""
    blank = [np.nan] * len(second["term"])
    return {key: [*own, *second.get(key, blank)] for key, own in first.items()}


def framed(
    one: Any,
    view: View,
    columns: list[Column],
    facts: list[tuple[str, str]],
    notes: list[str],
) -> Display:
    """On paper the facts are the first note."""
    title, notes = one._titled(one._description.title), [*notes, *star_notes(columns)]
    if not view.paper:
        return Display(title, columns, facts, notes)
    stated = " ".join(f"{label}: {text.rstrip('.')}." for label, text in facts)
    return Display(title, columns, notes=[stated.replace('"', ""), *notes])


def table(
    one: Any,
    view: View,
    sections: Mapping[str, Section],
    headings: Headings,
    facts: list[tuple[str, str]],
    notes: list[str],
) -> Display:
    """A section's title is a row of its own. On paper, an "estimate" has its "pvalue"'s stars."""
    terms: list[str] = []
    texts: dict[str, list[str]] = {key: [] for key in headings}
    subheads, pvalues = set(), list[float]()
    for title, section in sections.items():
        subheads |= {len(terms)} if title else set()
        terms += [title] * bool(title) + [*map(cells.as_text, section["term"])]
        blank = [np.nan] * len(section["term"])
        pvalues += [np.nan] * bool(title) + [*section.get("pvalue", blank)]
        for key, own in texts.items():
            own += [""] * bool(title) + _spelled(key, section.get(key, blank), view)
    stars = cells.stars(np.array(pvalues)) if view.paper and "pvalue" in headings else None
    columns = [Column("Term" if view.paper else "", [*map(cells.printable, terms)], widest=24)]
    for key, (group, heading) in headings.items():
        columns.append(
            Column(heading, texts[key], True, stars if key == "estimate" else None, group)
        )
    about = one._description
    usual = [("Null", about.null)] * bool(about.null) + [("Options", about.options_text())]
    usual += [("P-values", about.inference_text())] * bool(about.inference)
    facts = [*usual, *facts, ("Observations", f"{one._columns['nobs'][0]:,}")]
    return replace(framed(one, view, columns, facts, notes), subheads=subheads)


def _spelled(key: str, values: Sequence[float], view: View) -> list[str]:
    """Each coefficient has a scale of its own."""
    return [
        cells.spell(key, np.array([own], float), view.digits, paper=view.paper)[0] for own in values
    ]
