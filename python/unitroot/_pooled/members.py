"""The series of a panel that take part in a pooled test, with each one's own figures."""

from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import statuses
from unitroot._engine.about import About
from unitroot._engine.columns import Columns, Ints
from unitroot._engine.job import Job
from unitroot._engine.options import Common
from unitroot._engine.plan import Plan, Settings
from unitroot._panel import Panel, as_panel
from unitroot._panel.names import listed

INFERENCES: Any = ("simulated", "asymptotic")
# Fewer draws have no variance to speak of, and more could not be sorted between two Ctrl-Cs.
_FEWEST_REPS, _MOST_REPS = 10, 10**7


def settings_of(about: About[Any], common: Common) -> Settings:
    """The common keywords, with the pooled tests' own limit on `reps`."""
    if common.get("reps") is not None:
        checks.whole("reps", common["reps"], _FEWEST_REPS, _MOST_REPS)
    return Settings(about, common)


@dataclass
class Members:
    """`columns` have an entry for every series of the panel, flagged or not."""

    plan: Plan
    panel: Panel
    columns: Columns
    tally: statuses.Tally

    @classmethod
    def measure(cls, plan: Plan, data: Any, axis: int, job: Job, *more: str) -> "Members":
        """Run the plan's kernel on each series. No warning is given until `settle`."""
        panel = as_panel(data, axis)
        if len(panel) < 2:
            raise ValueError(f"a pooled test needs two series, and the data have {len(panel)}")
        job.stage("Testing", len(panel))
        keep = [*dict.fromkeys(["lags", "nobs", "length", *more])]
        columns = job.run(plan.kernel, _core.Feed.series(panel._source), keep)
        job.tally.exhausted = job.exhausted
        return cls(plan, panel, columns, job.tally)

    def settle(self) -> "Members":
        """Warn of the series that are left out, and refuse a panel with too few others."""
        self.tally.count(self.columns["status"], self.panel)
        self.tally.warn()
        if len(self) < 2:
            codes = np.unique(self.columns["status"])
            words = ", ".join(dict.fromkeys(statuses.words(codes[codes != 0])))
            raise ValueError(
                f"a pooled test needs two series, and {len(self)} of {len(self.panel):,} can be "
                f"tested; the others are {words}"
            )
        return self

    @property
    def positions(self) -> Ints:
        return np.flatnonzero(self.columns["status"] == 0)

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, column: str) -> Any:
        """A column's entries for the series that take part."""
        return self.columns[column][self.positions]

    @property
    def lengths(self) -> Ints:
        return np.asarray(self["length"])

    @property
    def unequal(self) -> Ints:
        """Those members, counted among the members, whose length is not the commonest."""
        return unusual(self.lengths)

    @property
    def matched(self) -> bool:
        """Whether it is known which values of two members belong to one date."""
        return bool(self.panel._aligned) or not len(self.unequal)

    def as_panel(self) -> Panel:
        positions = self.positions
        return self.panel if len(positions) == len(self.panel) else self.panel._take(positions)

    def refuse(self, need: str, at_fault: Ints, remedy: str) -> NoReturn:
        """Name the members that spoil the panel for a test."""
        names = listed(map(self.panel._names.__getitem__, self.positions[at_fault]))
        raise ValueError(
            f"{self.plan.about.name} needs {need}, and {len(at_fault):,} of {len(self):,} differ "
            f"from the rest ({names}): {remedy}"
        )


def unusual(values: Ints) -> Ints:
    """The positions of all but the commonest value or row; of two as common, the greater stays."""
    if (values == values[0]).all():
        return np.empty(0, dtype=np.int64)
    axis = 0 if values.ndim > 1 else None
    _, kinds, counts = np.unique(values, axis=axis, return_inverse=True, return_counts=True)
    return np.flatnonzero(kinds.ravel() != len(counts) - 1 - counts[::-1].argmax())
