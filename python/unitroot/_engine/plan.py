"""A test with its options, before it meets any data."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol, cast

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.about import About
from unitroot._engine.columns import Codes, Columns, Floats, Ints
from unitroot._engine.entries import Entries
from unitroot._engine.job import Job
from unitroot._engine.options import Common, Running
from unitroot._engine.processes import Process
from unitroot._panel import Store
from unitroot._parts.parts import Parts


class Groups(Protocol):
    """Which of a panel's series are tested together."""

    def of(self, panel: Store) -> Entries: ...

    def divides(self, parts: Parts) -> bool:
        """Whether every group lies within one part."""


class Regressors(Protocol):
    """Series that stand beside each entry's own, and stay as they are in a simulation."""

    values: Floats

    def matched(
        self, entries: Entries, places: Ints, lengths: Ints
    ) -> Iterable[tuple[Ints, "Regressors"]]:
        """Those of these places whose entries share their dates, with the regressors on those."""


class Periods(Protocol):
    """A seasonal test's `period`."""

    def of(self, panel: Store) -> Ints: ...

    def without_data(self) -> int:
        """The period of simulated series, or an error that asks for one."""

    def divides(self, parts: Parts) -> bool:
        """True, or an error for what cannot be applied to each part of a panel."""


class Null(NamedTuple):
    """What is simulated: every length up to `exact`, and round ones up to `longest`.

    Both can only widen the ranges that all tests have.
    """

    process: Process
    exact: float = 0
    longest: float = 0


class Pool(NamedTuple):
    """From the entries' own figures to the panel's.

    step:    takes the driver's `Members`, and ends with their `gave`.
    outputs: the kernel's fields that it needs, beside the statistic, the lags and the rows.
    mean:    what the kernel takes of the members' mean at each date.
    screen:  with a mean, a kernel that says beforehand which entries, of so many series, take part.
    """

    step: Callable[[Any], Any]
    outputs: tuple[str, ...] = ()
    mean: Literal["beside", "subtracted"] | None = None
    screen: Callable[[int], _core.Kernel] | None = None


@dataclass
class Plan:
    """What a test's function returns.

    options:    the function's own arguments, which would make the same plan again.
    kernel:     by default the one with the test's name, given those options.
    process:    the null's, if the options change it.
    of_null:    the kernel for simulated draws, if the data's takes more than they have.
    bootstrap:  in place of each entry's own, with the arguments of `bootstrap.infer`.
    sieve:      the bootstrap autoregression's least order, and whether AIC, not BIC, chooses it.
    drift:      whether bootstrap copies keep the series' mean step.
    joined:     the further statistics whose union the bootstrap tests. Its autoregression then has
                each entry's own `lags`.
    by_series:  the integer option of each entry; by default its period, if there are `periods`.
    choose:     what the data settle before the test: such an "option", and any columns to keep.
    groups:     for a test of several series at once, those of each entry.
    pool:       for a test of the panel as a whole, its pooling step.
    sized:      the kernel for so many series, if groups may have any size.
    finish:     adds to the columns of groups of one size, once they have their p-values.
    regressors: further series for every entry.
    periods:    those of a seasonal test.
    null_at:    the null for each value of that option, if it depends on it.
    """

    about: About[Any]
    options: dict[str, Any]
    kernel: _core.Kernel = field(default=None)  # type: ignore[assignment]
    process: Process = field(default=None)  # type: ignore[assignment]
    of_null: _core.Kernel | None = None
    bootstrap: Callable[..., None] | None = None
    sieve: tuple[int, bool] = (0, False)
    drift: bool = False
    joined: tuple[str, ...] = ()
    groups: Groups | None = None
    pool: Pool | None = None
    by_series: Callable[[Entries], Ints] | None = None
    regressors: Regressors | None = None
    periods: Periods | None = None
    null_at: Callable[[int], Null] | None = None
    sized: Callable[[int], _core.Kernel] | None = None
    choose: "Callable[[Plan, Entries, Job], Columns] | None" = None
    finish: "Callable[[Plan, Columns, Entries, Settings, Job], None] | None" = None

    def __post_init__(self) -> None:
        self.kernel = self.kernel or _core.Kernel(self.about.name, self.options)
        self.process = self.process or self.about.hypotheses.process

    def divides(self, parts: Parts) -> bool:
        """Whether each part can be tested alone."""
        whole = (self.groups, self.periods)
        return not self.about.pooled and all(each.divides(parts) for each in whole if each)

    def entries(self, panel: Store) -> Entries:
        return Entries.of_series(panel) if self.groups is None else self.groups.of(panel)

    @property
    def keeps_path(self) -> bool:
        return checks.flag("path", self.options.get("path", False))

    def options_of(self, entries: Entries) -> Ints | None:
        """The integer option of each entry."""
        if self.periods is not None:
            return entries.by_entry(self.periods.of(entries.panel))
        return None if self.by_series is None else self.by_series(entries)

    def simulated_option(self) -> int | None:
        """The integer option of series that no panel holds."""
        if self.periods is not None:
            return self.periods.without_data()
        return None if self.by_series is None else 0

    def null(self, option: int | None = None) -> Null:
        if self.null_at is None or option is None:
            return Null(self.process)
        return self.null_at(option)

    def for_size(self, series: int) -> "Plan":
        """The plan for entries of so many series."""
        if self.sized is None:
            return self
        plans = vars(self).setdefault("_by_size", {})
        if series not in plans:
            plans[series] = replace(self, kernel=self.sized(series))
        return cast(Plan, plans[series])

    def batches(
        self, entries: Entries, job: Job
    ) -> Iterator[tuple[Any, Entries, "Plan", Codes | None]]:
        """Some entries with their places and plan, and their statuses if none can be tested."""
        for places, alike in entries.alike():
            sized = self.for_size(alike.size)
            if self.regressors is None:
                yield places, alike, sized, None
                continue
            whole: Ints = np.arange(len(alike)) if places is None else places
            lengths, statuses = alike.survey(job.threads)
            matched = list(self.regressors.matched(alike, np.flatnonzero(statuses == 0), lengths))
            for own, regressors in matched:
                yield whole[own], alike.take(own), replace(sized, regressors=regressors), None
            # These have no dates to match.
            rest = np.flatnonzero(statuses)
            yield whole[rest], alike.take(rest), sized, statuses[rest]

    @property
    def fixed(self) -> Floats:
        """A row for each regressor."""
        return np.empty((0, 0)) if self.regressors is None else self.regressors.values

    def reach(self, option: int = 0) -> int:
        """The largest lag, window or period that stays as it is while series grow."""
        return max(self.kernel.reach, option, self.fixed.shape[1])

    def total_cost(self, lengths: Ints) -> float:
        """The kernel's steps for one entry of each of these lengths."""
        distinct, counts = np.unique(lengths, return_counts=True)
        return float(counts @ np.array([*map(self.kernel.cost, distinct.tolist())]))

    def completed(self, feed: _core.Feed, option: int | Ints | None) -> _core.Feed:
        """The feed with the regressors and the option that the kernel expects."""
        feed = feed if self.regressors is None else feed.beside(self.regressors.values)
        return feed if option is None else feed.with_option(option)


class Settings:
    """The keywords that every test takes, checked.

    `auto` says that drawing stops early, which only a test that `can_stop` does when it is asked.
    """

    _ADDED = ("given_reps", "can_stop", "auto")
    __slots__ = (*Common.__annotations__, *_ADDED)

    def __init__(self, about: About[Any], given: Mapping[str, Any]) -> None:
        for name in given:
            if name not in (Common if about.inferences else Running).__annotations__:
                raise TypeError(f"{about.name}() got an unexpected keyword argument {name!r}")
        self.inference: str = about.inferences[0] if about.inferences else ""
        if "inference" in given:
            self.inference = checks.choice("inference", given["inference"], about.offered)
        self.reps = about.copies if self.inference == "bootstrap" else about.reps
        self.given_reps: int | None = None
        # The others need all their draws: for a line, or for what the entries share.
        self.can_stop, self.auto = not (about.line or about.pooled or about.draws), False
        if isinstance(reps := given.get("reps"), str):
            if reps != "auto":
                raise TypeError(f'reps must be an integer or "auto", not {reps!r}')
            self.auto = self.can_stop
        elif reps is not None:
            self.reps = self.given_reps = checks.whole("reps", reps, *about.reps_range)
        self.seed = checks.whole("seed", given.get("seed", 0), 0, checks.MOST_SEED)
        self.axis: int = given.get("axis", 0)
        self.threads: int | None = given.get("threads")
        self.progress: bool | None = given.get("progress")

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> None:
            """What the stored lazy results of release 0.2.0 lack."""
            if name not in self._ADDED:
                raise AttributeError(name)

    def job(self) -> Job:
        return Job(self.threads, self.progress)
