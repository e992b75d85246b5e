"""One call's threads, progress bar and tally of bad series."""

import os
import sys
from collections.abc import Sequence
from time import monotonic
from typing import Any

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.columns import Columns, Ragged
from unitroot._engine.statuses import Tally

_PATIENCE = 2.0  # seconds before a bar appears by itself


def thread_count(threads: int | None) -> int | None:
    """The threads asked for, or None for every core that the process may use."""
    if threads is not None:
        return checks.whole("threads", threads, 1, checks.MOST_THREADS)
    text = os.environ.get("UNITROOT_THREADS", "").strip()
    if not text:
        return None
    given = int(text) if text.isdecimal() else text
    return checks.whole("UNITROOT_THREADS", given, 1, checks.MOST_THREADS)


class Job:
    """Runs kernels for one call. Use it as a context manager, which closes its bar.

    `exhausted` counts the entries of the last run that no lag order satisfied.
    """

    def __init__(self, threads: int | None, progress: bool | None) -> None:
        self.threads, self.tally, self.exhausted = thread_count(threads), Tally(), 0
        self._shown = progress if progress is None else checks.flag("progress", progress)
        self._started = monotonic()
        self._bar: Any = None
        self._label, self._total, self._done, self._weight = "", 0.0, 0.0, 1.0

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def stage(self, label: str, total: float) -> None:
        """Start the bar afresh, for runs whose entries times their weights add up to `total`."""
        self._label, self._total, self._done = label, total, 0.0
        if self._bar is not None:
            self._bar.set_description(label, refresh=False)
            self._bar.reset()

    def run(
        self, kernel: _core.Kernel, feed: _core.Feed, keep: Sequence[str] = (), weight: float = 1.0
    ) -> Columns:
        """The statistic, the status and the outputs named in `keep`, as `_core.run` has them."""
        self._weight = weight
        columns, _, self.exhausted = _core.run(kernel, feed, keep, self.threads, self._report)
        for name in keep:
            if type(columns[name]) is tuple:
                values, offsets = columns[name]
                columns[name] = Ragged(offsets, {"values": values})
        self.advance(len(feed) * weight)
        return columns

    def advance(self, amount: float) -> None:
        """Count work as done."""
        self._done += amount
        self._report(0)

    def _report(self, entries: int) -> None:
        if self._bar is None:
            if self._shown is None and monotonic() - self._started > _PATIENCE:
                self._shown = _is_watched()
            if not self._shown:
                return
            self._bar = _new_bar(self._label)
        share = min(1.0, (self._done + entries * self._weight) / max(self._total, 1.0))
        self._bar.update(share - self._bar.n)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(getattr(sys.stderr, "isatty", bool)())


def _new_bar(label: str) -> Any:
    from tqdm import tqdm

    # The monitor is a thread that would outlive the call, and a later fork would lose it.
    quiet = type("Bar", (tqdm,), {"monitor_interval": 0})
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    return quiet(total=1.0, desc=label, bar_format=layout, leave=False, miniters=0)
