"""A Panel in a few lines of text."""

import textwrap

import numpy as np

from unitroot import _core
from unitroot._base.naming import listed
from unitroot._panel.store import Store
from unitroot._time.calendar import spell


def skipped_note(points: int, series: int) -> str | None:
    """What a result says of the missing points that its test passed over."""
    if not points:
        return None
    return (
        f"Skipped {points:,} missing point{'s' if points > 1 else ''} in {series:,} series, and "
        "took the values on either side as neighbours."
    )


def describe(store: Store) -> str:
    """The size, span, calendar, flagged series and notes."""
    names, calendar = store.names, store.calendar
    lengths, statuses, firsts, lasts, skipped = store.source.survey()
    lines = [f"Panel of {len(names):,} series"]
    if len(names):
        least, most = lengths.min(), lengths.max()
        lines[0] += f" of {least:,}{f' to {most:,}' if most > least else ''} values"
        units = names.grid()[0]
        label = f"Units ({len(units):,})" if store.variables else "Series"
        lines.append(f"{label}: {listed(map(units.__getitem__, range(len(units))))}")
    lines += [f"Variables: {listed(store.variables, 40)}"] * bool(store.variables)
    filled = lengths > 0
    if filled.any() and calendar.name != "undated":
        first, last = spell(calendar.labels(np.array([firsts[filled].min(), lasts[filled].max()])))
        lines.append(f"Time: {first} to {last}, {calendar.name}")
    if skipped.any():
        least, most = skipped[filled].min(), skipped.max()
        count = f"{most:,}" if least == most else f"up to {most:,}"
        lines.append(
            f"Closed: {count} weekday{'s' if most > 1 else ''} without a value skipped in a series"
        )
    lines += filter(None, [skipped_note(*store.skipped())])
    for code in np.unique(statuses[statuses > 0]):
        flagged = np.flatnonzero(statuses == code)
        examples = listed((names[position] for position in flagged), 4)
        lines.append(f"Flagged {_core.STATUSES[code]}: {len(flagged):,} ({examples})")
    return "\n".join(
        textwrap.fill(line, 100, subsequent_indent="  ", break_on_hyphens=False)
        for line in (*lines, *store.notes, *store.cautions)
    )
