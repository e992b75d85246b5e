"""One warning for all the batches of a panel."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from unitroot._engine import statuses

_NAMES_KEPT = 10


@dataclass
class Tally:
    """What the batches would each have warned of. `total` is for the caller to count."""

    total: int = 0
    exhausted: int = 0
    flagged: statuses.Flagged = field(default_factory=dict)
    noun: str = "series"

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Take the reports of the tests that this thread runs meanwhile."""
        token = statuses.tally.set(self)
        try:
            yield
        finally:
            statuses.tally.reset(token)

    def add(self, found: statuses.Flagged, noun: str) -> None:
        self.noun = noun
        for code, (count, names) in found.items():
            earlier, first = self.flagged.get(code, (0, []))
            self.flagged[code] = earlier + count, (first + names)[:_NAMES_KEPT]

    def merge(self, other: "Tally") -> None:
        self.total += other.total
        self.exhausted += other.exhausted
        self.add(other.flagged, other.noun)

    def warn(self) -> None:
        if self.flagged:
            statuses.warn_flagged(self.flagged, self.total, self.noun)
        statuses.report_exhausted_lags(self.exhausted)
