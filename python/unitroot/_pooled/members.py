"""The series of a panel that take part in a pooled test, with each one's own figures."""

from dataclasses import dataclass
from typing import Any, Literal, NoReturn

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._base.naming import listed
from unitroot._engine import statuses
from unitroot._engine.about import About
from unitroot._engine.columns import Codes, Columns, Floats, Ints
from unitroot._engine.job import Job
from unitroot._engine.options import Common
from unitroot._engine.plan import Plan, Settings
from unitroot._panel import Store, store_of

Mean = Literal["beside", "subtracted"]

INFERENCES: Any = ("simulated", "asymptotic")
WITH_BOOTSTRAP: Any = (*INFERENCES, "bootstrap")
# Fewer draws have no variance to speak of, and more could not be sorted between two Ctrl-Cs.
_FEWEST_REPS, _MOST_REPS = 10, 10**7


def settings_of(about: About[Any], common: Common) -> Settings:
    """The common keywords, with the pooled tests' own limit on `reps`."""
    if common.get("reps") is not None:
        checks.whole("reps", common["reps"], _FEWEST_REPS, _MOST_REPS)
    return Settings(about, common)


def demeaning(demean: bool) -> dict[str, bool]:
    """The option, which a printout names only where it is on."""
    return {"demean": True} if checks.flag("demean", demean) else {}


@dataclass
class Members:
    """`columns` have an entry for every series of the panel, flagged or not.

    They come from `kernel`, and `mean` says what that takes of the members' mean.
    """

    plan: Plan
    panel: Store
    columns: Columns
    tally: statuses.Tally
    kernel: _core.Kernel
    mean: Mean | None = None

    @classmethod
    def measure(cls, plan: Plan, data: Any, axis: int, job: Job, *more: str) -> "Members":
        """Run the plan's kernel on each series. No warning is given until `settle`."""
        panel = store_of(data, axis)
        if len(panel) < 2:
            raise ValueError(f"a pooled test needs two series, and the data have {len(panel)}")
        job.stage("Testing", len(panel))
        keep = [*dict.fromkeys(["lags", "nobs", "length", *more])]
        columns = job.run(plan.kernel, _core.Feed.series(panel.source), keep)
        job.tally.exhausted = job.exhausted
        members = cls(plan, panel, columns, job.tally, plan.kernel)
        if plan.options.get("demean"):
            members.measure_again(plan.kernel, "subtracted", job)
        return members

    def measure_again(self, kernel: _core.Kernel, mean: Mean, job: Job) -> None:
        """Take the figures with the members' mean. One that falls out changes it for the rest."""
        self.kernel, self.mean = kernel, mean
        while len(self) > 1:
            self.require_dates()
            positions = self.positions
            job.stage("Testing", len(positions))
            columns = job.run(kernel, self.feed(), list(self.columns))
            self.tally.exhausted = job.exhausted
            if mean == "beside":
                self._blame_the_mean(columns["status"])
            for name, column in columns.items():
                self.columns[name][positions] = column
            if not columns["status"].any():
                break

    def _blame_the_mean(self, codes: Codes) -> None:
        """The members are known to move, so an entry is constant only if the mean is."""
        codes[codes == statuses.CODES["constant"]] = statuses.CODES["singular"]
        if (codes == statuses.CODES["singular"]).all():
            raise ValueError(
                f"{self.plan.about.name} is singular for every series: the panel's mean does not "
                "move, as when it has been subtracted already, or the series are all alike"
            )

    def feed(self) -> _core.Feed:
        """The members, as `kernel` takes them."""
        source = self.as_store().source
        if self.mean is None:
            return _core.Feed.series(source)
        return _core.Pooled.series_with_mean(source, self.kernel, self.mean)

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

    def put(self, column: str, values: Floats) -> None:
        """Add a column from the members' values."""
        self.columns[column] = np.full(len(self.panel), np.nan)
        self.columns[column][self.positions] = values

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
        return bool(self.panel.aligned) or not len(self.unequal)

    def require_dates(self) -> None:
        if not self.matched:
            remedy = "give them dates, or pad them with NaN to one length"
            self.refuse("series with dates or of one length", self.unequal, remedy)

    def as_store(self) -> Store:
        positions = self.positions
        return self.panel if len(positions) == len(self.panel) else self.panel.take(positions)

    def refuse(self, need: str, at_fault: Ints, remedy: str) -> NoReturn:
        """Name the members that spoil the panel for a test."""
        names = listed(map(self.panel.names.__getitem__, self.positions[at_fault]))
        raise ValueError(
            f"{self.plan.about.name} needs {need}, and {len(at_fault):,} of {len(self):,} differ "
            f"from the rest ({names}): {remedy}"
        )


def unusual(values: Ints) -> Ints:
    """The positions of all but the commonest value; of two as common, the greater stays."""
    if (values == values[0]).all():
        return np.empty(0, dtype=np.int64)
    _, kinds, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.flatnonzero(kinds.ravel() != len(counts) - 1 - counts[::-1].argmax())
