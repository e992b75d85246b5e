"""The entries that take part in a pooled test, with each one's own figures."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, NoReturn

import numpy as np

from unitroot import _core
from unitroot._base.errors import DataWarning
from unitroot._base.naming import listed
from unitroot._cautions.limits import gross_warning, limits
from unitroot._cautions.signs import Sign, of_pool, same, sample, signs_of
from unitroot._engine import Codes, Columns, Entries, Floats, Ints, Job, Plan, Settings, statuses
from unitroot._inference.distributions import Verdict
from unitroot._panel import Store


class PoolingError(Exception):
    """These series cannot be pooled, though the options are sound."""


class Pooled(NamedTuple):
    """What a pooling step gives. `figures` are the test's own.

    `signs` are those that the step itself has found, such as shared shocks. `extras` are what the
    result's declared members are made from, as values that a pickle may hold. `by_series` names
    the members' columns that users see, where there are such.
    """

    members: "Members"
    verdict: Verdict
    caveats: tuple[str, ...]
    figures: dict[str, float]
    signs: int = 0
    extras: Mapping[str, Any] = {}
    by_series: tuple[str, ...] = ("statistic", "pvalue", "lags", "nobs", "status")


def scatter(own: Columns, places: Any, columns: Columns, count: int) -> None:
    """Put some entries' figures among those of `count` entries."""
    for key, column in own.items():
        if key not in columns:
            columns[key] = np.full(count, np.nan if column.dtype.kind == "f" else 0, column.dtype)
        columns[key][places] = column


def mean_length(columns: Columns) -> float:
    """The values that the members' regressions span, on average."""
    tested = columns["status"] == 0
    return float(
        (columns["nobs"] + columns.get("lags", 0) + 1)[tested].sum() / max(tested.sum(), 1)
    )


class Members:
    """`columns` have the figures of all the `entries`, flagged or not.

    A pooling step may change the `settings` to those that it really used.
    """

    def __init__(self, plan: Plan, settings: Settings, entries: Entries, job: Job) -> None:
        assert plan.pool is not None
        self.plan, self.pool = plan.for_size(entries.size), plan.pool
        self.settings, self.entries, self.job = settings, entries, job
        self.kernel, self.columns = self.plan.kernel, Columns()

    def pooled(self) -> Pooled:
        """Run the kernel on each entry, and then the pooling step on those that it can test."""
        job, count, noun = self.job, len(self.entries), self.plan.about.kind.plural
        keep = [*dict.fromkeys(["lags", "nobs", "length", *self.pool.outputs])]
        job.stage("Testing", count)
        screen = self.pool.screen and self.pool.screen(self.entries.size)
        for places, alike in self.entries.alike():
            own = job.run(screen or self.kernel, alike.feed(), keep)
            scatter(own, slice(None) if places is None else places, self.columns, count)
        exhausted = job.exhausted
        if count < 2:
            raise PoolingError(f"a pooled test needs two {noun}, and the data have {count}")
        # An entry that falls out changes the mean for the rest.
        while self.pool.mean and len(self) > 1:
            self.require_dates()
            job.stage("Testing", len(self))
            own, exhausted = job.run(self.kernel, self.feed(), keep), job.exhausted
            if self.pool.mean == "beside":
                self._blame_the_mean(own["status"])
            scatter(own, self.positions, self.columns, count)
            if not own["status"].any():
                break
        job.tally.exhausted += exhausted
        if len(self) < 2:
            codes = np.unique(self.columns["status"])
            words = ", ".join(dict.fromkeys(statuses.words(codes[codes != 0])))
            raise PoolingError(
                f"a pooled test needs two {noun}, and {len(self)} of {count:,} can be tested; the "
                f"others are {words}"
            )
        self._statistics = self["statistic"]  # which a step may replace
        pooled: Pooled = self.pool.step(self)
        name, by_law = self.plan.about.name, self.settings.inference == "asymptotic"
        by_law &= len(others := self.plan.about.inferences) > 1
        if by_law and mean_length(self.columns) < limits(name, self.plan.options, len(self))[1]:
            job.tally.further[
                gross_warning(name, "simulated" if "simulated" in others else others[0])
            ] = DataWarning
        return pooled

    def _blame_the_mean(self, codes: Codes) -> None:
        """The members are known to move, so an entry is constant only if the mean is."""
        codes[codes == statuses.CODES["constant"]] = statuses.CODES["singular"]
        if (codes == statuses.CODES["singular"]).all():
            kind = self.plan.about.kind
            raise PoolingError(
                f"{self.plan.about.name} is singular for every {kind.noun}: the panel's mean does "
                f"not move, as when it has been subtracted already, or the {kind.plural} are all "
                "alike" + " in some variable" * kind.grouped
            )

    def gave(self, verdict: Verdict | None, *caveats: str, **figures: float) -> Pooled:
        """The end of a pooling step, which has no verdict if the panel gets no statistic."""
        verdict = verdict or Verdict(math.nan, math.nan, (math.nan,) * 3, self.kernel.tail)
        return Pooled(self, verdict, caveats, figures)

    def signs(self, every: bool) -> int:
        """Those of the members together, or without `every` of a sample if they are many."""
        values = float(self.lengths.mean()) * self.entries.size
        chosen = np.arange(len(self)) if every else sample(len(self), values)
        if not len(chosen):
            return 0
        entries = self.entries.take(self.positions[chosen])
        with Job(self.job.threads, False) as job:
            feed = self.feed() if self.pool.mean else entries.feed()
            then = self._statistics if self.pool.mean else self._statistics[chosen]
            if not same(job.run(self.kernel, feed)["statistic"], then).all():
                return Sign.CHANGED
            return of_pool(signs_of(entries, job)) + Sign.SAMPLED * (len(chosen) < len(self))

    def feed(self) -> _core.Feed:
        """The members, as the kernel takes them."""
        if self.pool.mean is None:
            return self.entries.take(self.positions).feed()
        if self.entries.members is not None:
            return _core.Pooled.units(self.entries.take(self.positions).feed(), self.pool.mean)
        return _core.Pooled.series_with_mean(self.as_store().source, self.kernel, self.pool.mean)

    @property
    def positions(self) -> Ints:
        return np.flatnonzero(self.columns["status"] == 0)

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, column: str) -> Any:
        """A column's entries for those that take part."""
        return self.columns[column][self.positions]

    def put(self, column: str, values: Floats | Ints) -> None:
        """Add a column from the members' values."""
        scatter({column: values}, self.positions, self.columns, len(self.entries))

    @property
    def lengths(self) -> Ints:
        return np.asarray(self["length"])

    @property
    def unequal(self) -> Ints:
        """Those members, counted among the members, whose length is not the commonest.

        Of two lengths that are as common, the greater stays.
        """
        _, kinds, counts = np.unique(self.lengths, return_inverse=True, return_counts=True)
        return np.flatnonzero(kinds.ravel() != len(counts) - 1 - counts[::-1].argmax())

    @property
    def matched(self) -> bool:
        """Whether it is known which values of two members belong to one date."""
        return self.entries.panel.aligned or not len(self.unequal)

    def require_dates(self) -> None:
        if not self.matched:
            remedy = "give them dates, or pad them with NaN to one length"
            self.refuse("series with dates or of one length", self.unequal, remedy)

    def as_store(self) -> Store:
        """The members, where each is one series."""
        panel, positions = self.entries.panel, self.positions
        return panel if len(positions) == len(panel) else panel.take(positions)

    def refuse(self, need: str, at_fault: Ints, remedy: str) -> NoReturn:
        """Name the members that spoil the panel for a test."""
        names = listed(map(self.entries.names.__getitem__, self.positions[at_fault]))
        raise PoolingError(
            f"{self.plan.about.name} needs {need}, and {len(at_fault):,} of {len(self):,} differ "
            f"from the rest ({names}): {remedy}"
        )
