"""From the positions that a kernel gives to the calendar's ticks."""

import numpy as np

from unitroot._engine import About, Columns, Entries, Job, owners_of
from unitroot._results.fields import Date
from unitroot._results.lists import DatedListing, Dates

PATH = ("path", "path_start")
"""The outputs that give a statistic by date."""


def add_dates(about: About[object], columns: Columns, entries: Entries, job: Job) -> None:
    for name, field in about.fields.items():
        if isinstance(field, Date):
            positions = columns[field.outputs[0]]
            columns[name] = entries.ticks_at(np.arange(len(positions)), positions, job.threads)
        elif isinstance(field, (Dates, DatedListing)):
            lists = columns[field.outputs[0]]
            owners = owners_of(lists.offsets)
            lists.arrays["ticks"] = entries.ticks_at(owners, lists.values, job.threads)
    if "path" in columns:
        owners, places = columns["path"].places()
        places += columns.pop("path_start")[owners]
        columns["path"].arrays["ticks"] = entries.ticks_at(owners, places, job.threads)
