"""From the positions that a kernel gives to the calendar's ticks."""

import numpy as np

from unitroot._engine.about import About
from unitroot._engine.columns import Columns, Ints, owners_of
from unitroot._engine.job import Job
from unitroot._panel import Store
from unitroot._results.fields import Date
from unitroot._results.lists import DatedListing, Dates

PATH = ("path", "path_start")
"""The outputs that give a statistic by date."""


def add_dates(
    about: About[object],
    columns: Columns,
    panel: Store,
    job: Job,
    series: Ints | None = None,
    first: Ints | int = 0,
) -> None:
    """Entries are the panel's series, or else parts of these `series` that start at `first`."""
    for name, field in about.fields.items():
        if isinstance(field, Date):
            positions = columns[field.outputs[0]]
            places = np.where(positions >= 0, positions + first, -1)
            owners = np.arange(len(panel)) if series is None else series
            columns[name] = panel.source.ticks_at(owners, places, job.threads)
        elif isinstance(field, (Dates, DatedListing)):
            lists = columns[field.outputs[0]]
            entries = owners_of(lists.offsets)
            places = lists.values + (first if isinstance(first, int) else first[entries])
            owners = entries if series is None else series[entries]
            lists.arrays["ticks"] = panel.source.ticks_at(owners, places, job.threads)
    if "path" in columns:
        owners, places = columns["path"].places()
        places += columns.pop("path_start")[owners]
        columns["path"].arrays["ticks"] = panel.source.ticks_at(owners, places, job.threads)
