"""What the user says about a table's times: their calendar, and what to do with repeated ones."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._frames.numbers import Block
from unitroot._time import Times
from unitroot._time.frequency import check_frequency, given_spacing
from unitroot._time.spacing import Spacing, find_spacing
from unitroot._time.steps import ONE_SERIES, Neighbours

Duplicates = Literal["error", "last", "sum", "mean"]

MERGE_ADVICE = 'to merge such rows, pass duplicates="last", "sum" or "mean"'


@dataclass(frozen=True)
class Rules:
    """The arguments `freq` and `duplicates`, checked."""

    freq: str | None = None
    duplicates: Duplicates = "error"

    def __post_init__(self) -> None:
        check_frequency(self.freq)
        checks.choice("duplicates", self.duplicates, get_args(Duplicates))

    @property
    def merges(self) -> bool:
        return self.duplicates != "error"

    def check_revision(self, revision: object) -> None:
        if not isinstance(revision, Hashable):
            raise ValueError(f"revision must name one column, not {revision!r}")
        if revision is not None and self.duplicates != "last":
            raise ValueError('revision= says which row is the last: pass duplicates="last" too')

    def spacing(self, times: Times, neighbours: Neighbours = ONE_SERIES) -> Spacing:
        """The calendar of sorted, distinct times."""
        if self.freq is None:
            spacing = find_spacing(times, neighbours)
        elif self.freq == "none":
            spacing = replace(find_spacing(times, neighbours), schedule="rows", cautions=())
        else:
            spacing = given_spacing(times, self.freq)
        return replace(spacing, cautions=(*times.cautions, *spacing.cautions))

    def check_undated(self) -> None:
        if self.freq not in (None, "none"):
            raise ValueError(
                f"freq={self.freq!r} needs times, and these data have none: name a column with "
                "time=, or leave freq out"
            )

    def merged(self, block: Block, starts: NDArray[Any]) -> Block:
        """One value for each run of rows from these `starts`, of those that are not missing."""
        values, mask = block
        missing = np.isnan(values) if mask is None else np.isnan(values) | mask
        counts = np.add.reduceat(~missing, starts, axis=-1, dtype=np.int64)
        if self.duplicates == "last":
            rows = np.where(missing, 0, np.arange(values.shape[-1]))
            last = np.maximum.reduceat(rows, starts, axis=-1)
            return np.take_along_axis(values, last, axis=-1), counts == 0
        with np.errstate(over="ignore", invalid="ignore"):
            sums = np.add.reduceat(np.where(missing, 0, values), starts, axis=-1, dtype=np.float64)
        sums[np.isnan(sums)] = np.inf  # infinities of both signs must not read as a gap
        if self.duplicates == "mean":
            sums /= np.maximum(counts, 1)
        return np.where(counts == 0, np.nan, sums), None


DETECT = Rules()
