"""One call's threads, progress bar and tally of bad series."""

import os
import sys
from collections.abc import Callable, Sequence
from time import monotonic
from typing import Any, NamedTuple

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.columns import Columns, Ragged
from unitroot._engine.statuses import Tally
from unitroot._panel import Store

_PATIENCE = 2.0  # seconds before a bar appears by itself
# A stage's pace is known after the first of these seconds, and it is long if it needs the second.
_TRIAL, _LONG = 0.1, 10.0


def thread_count(threads: int | None) -> int | None:
    """The threads asked for, or None for every core that the process may use."""
    if threads is not None:
        return checks.whole("threads", threads, 1, checks.MOST_THREADS)
    text = os.environ.get("UNITROOT_THREADS", "").strip()
    if not text:
        return None
    given = int(text) if text.isdecimal() else text
    return checks.whole("UNITROOT_THREADS", given, 1, checks.MOST_THREADS)


class Task(NamedTuple):
    """A kernel, the outputs to keep, and how often the series are differenced for it."""

    kernel: _core.Kernel
    keep: tuple[str, ...] = ()
    differences: int = 0


class Job:
    """Runs kernels for one call. Use it as a context manager, which closes its bar.

    `exhausted` counts the entries of the last run that no lag order satisfied. Only the main
    thread hears Ctrl-C, so a job in another needs a `check`, which raises if it is to stop.
    """

    def __init__(
        self, threads: int | None, progress: bool | None, check: Callable[[], object] = bool
    ) -> None:
        self._check = check
        self.threads, self.tally, self.exhausted = thread_count(threads), Tally(), 0
        self._shown = progress if progress is None else checks.flag("progress", progress)
        self._started = self._staged = monotonic()
        self._hint = ""
        self._bar: Any = None
        self._label, self._total, self._done, self._weight = "", 0.0, 0.0, 1.0
        self._in_advance: list[tuple[Task, Columns, int]] = []

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def stage(self, label: str, total: float, hint: str = "") -> None:
        """Start the bar afresh, for runs whose entries times their weights add up to `total`.

        The bar of a long stage appears at once, with the `hint` on how to shorten it.
        """
        self._label, self._total, self._done = label, total, 0.0
        self._hint, self._staged = hint, monotonic()
        if self._bar is not None:
            self._bar.set_description_str(label, refresh=False)
            self._bar.reset()

    def run(
        self, kernel: _core.Kernel, feed: _core.Feed, keep: Sequence[str] = (), weight: float = 1.0
    ) -> Columns:
        """The statistic, the status and the outputs named in `keep`, as `_core.run` has them."""
        self._weight = weight
        if self._in_advance and self._in_advance[0][0].kernel is kernel:
            task, columns, self.exhausted = self._in_advance.pop(0)
            if task.keep == tuple(keep):
                self.advance(len(feed) * weight)
                return columns
        columns, _, self.exhausted = _core.run(kernel, feed, keep, self.threads, self._report)
        self.advance(len(feed) * weight)
        return _with_lists(columns, keep)

    def run_together(self, tasks: Sequence[Task], panel: Store) -> list[Columns]:
        """What `run` gives for each task on the panel's series, from one load of each.

        A task with differences keeps no lists. `exhausted` is then the most of any task.
        """
        done = self._together(tasks, panel)
        self.exhausted = max((exhausted for *_, exhausted in done), default=0)
        return [columns for _, columns, _ in done]

    def run_in_advance(self, tasks: Sequence[Task], panel: Store) -> None:
        """Run tasks together, for the calls of `run` that will ask for them, in this order.

        The next call with each kernel must be on this panel's series.
        """
        self._in_advance = self._together(tasks, panel)

    def _together(self, tasks: Sequence[Task], panel: Store) -> list[tuple[Task, Columns, int]]:
        self._weight, feed, done = 1.0, _core.Feed.series(panel.source), []
        answers = _core.run_together(tasks, feed, self.threads, self._report)
        self.advance(len(feed))
        for task, (columns, flagged, exhausted) in zip(tasks, answers, strict=True):
            self.exhausted = 0
            # The core differences ordinary series in their tile, and leaves the others to us.
            if task.differences and flagged:
                left = np.flatnonzero(columns["status"])
                feed = _core.Feed.series(panel.take(left).diff(task.differences, 1).source)
                for name, column in self.run(task.kernel, feed, task.keep, 0.0).items():
                    columns[name][left] = column
            done.append((task, _with_lists(columns, task.keep), exhausted + self.exhausted))
        return done

    def advance(self, amount: float) -> None:
        """Count work as done."""
        self._done += amount
        self._report(0)

    def _report(self, entries: int) -> None:
        self._check()
        if self._shown is False:
            return
        share = min(1.0, (self._done + entries * self._weight) / max(self._total, 1.0))
        now = monotonic()
        is_long = now - self._staged > max(_TRIAL, share * _LONG) and share > 0
        if is_long and self._hint:
            self._label, self._hint = f"{self._label} ({self._hint})", ""
        if self._shown is None and (is_long or now - self._started > _PATIENCE):
            self._shown = _is_watched()
        if self._shown:
            self._bar = _new_bar(self._label) if self._bar is None else self._bar
            self._bar.set_description_str(self._label, refresh=False)
            self._bar.update(share - self._bar.n)


def _with_lists(columns: Columns, keep: Sequence[str]) -> Columns:
    for name in keep:
        if type(columns[name]) is tuple:
            values, offsets = columns[name]
            columns[name] = Ragged(offsets, {"values": values})
    return columns


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(getattr(sys.stderr, "isatty", bool)())


def _new_bar(label: str) -> Any:
    from tqdm import tqdm
    from tqdm.std import TqdmDefaultWriteLock

    # The monitor is a thread that would outlive the call, and a later fork would lose it.
    quiet: Any = type("Bar", (tqdm,), {"monitor_interval": 0})
    # The usual lock is also for processes, and making it fixes multiprocessing's start method.
    quiet.set_lock(TqdmDefaultWriteLock.th_lock)
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    return quiet(total=1.0, desc=label, bar_format=layout, leave=False, miniters=0)
