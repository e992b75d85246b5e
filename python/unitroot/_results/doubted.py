"""A result that can check its data for cautions, when they are first asked for."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np

from unitroot._cautions import kinds
from unitroot._cautions.kinds import Case, Flags
from unitroot._cautions.signs import Sign, Signs, same, sample, signs_of, symptoms
from unitroot._engine import Entries, Floats, Ints, Job
from unitroot._results.base import BySeries
from unitroot._tables import Table
from unitroot._tables.cautions import Caution

# Each part of a large panel checks this share of what a printout does.
_SHARE_OF_A_PART = 1 / 64


class Doubted(BySeries):
    """It refers to its data and copies none. A pickle has the signs that were found instead."""

    # What was tested, and the places of this result's series among those unless it has them all.
    _tested: Entries | None = None
    _places: Ints | None = None
    # By default, a figure for each of `_tested` that shows whether its data have changed.
    _spreads: Floats
    _signs: Signs | None = None
    _threads: int | None = None
    _again: Callable[[], Any] | None = None

    def _case(self) -> Case:
        raise NotImplementedError

    def _cost(self, length: int) -> float:
        """The work of `_unchanged` on one series."""
        return length

    def _unchanged(self, series: Ints, entries: Entries, job: Job) -> Flags:
        """Whether the data of these series, which are the `entries`, are still those tested."""
        now = symptoms(entries.panel, np.ones(len(series), np.int64), job)["spread"]
        return same(now, self._spreads[series if self._places is None else self._places[series]])

    def _checked(self, case: Case, share: float | None) -> Signs:
        """The signs, after a check of all the series, or of this share of a printout's sample."""
        tested, series = self._tested, np.flatnonzero(case.tested)
        if self._signs is None:
            self._signs = np.zeros((len(self._names), tested.size if tested else 1), np.uint16)
        if self._again is not None and share is None and not self._signs[series, 0].all():
            self._signs = self._signs_in(self._again())
        if tested is None or not case.doubts:
            return self._signs
        if share is not None:
            length = tested.panel.source.mean_rows
            series = series[sample(len(series), length * tested.size, self._cost(length), share)]
        if len(series := series[self._signs[series, 0] == 0]):
            entries = tested.take(series if self._places is None else self._places[series])
            with Job(self._threads, False) as job:
                unchanged, signs = self._unchanged(series, entries, job), signs_of(entries, job)
            self._signs[series] = np.where(unchanged[:, None], signs, Sign.CHANGED)
        return self._signs

    def _signs_in(self, again: Self) -> Signs:
        """Those of a second result, if its figures show that it is of the same data."""
        names = self._names.tolist()
        if all(name in again for name in names):
            again = again._take(np.fromiter(map(again._names.position, names), np.int64))
            columns = ((own, self._columns[key]) for key, own in again._columns.items())
            figures = (pair for pair in columns if isinstance(pair[0], np.ndarray))
            if all(np.array_equal(*pair, equal_nan=True) for pair in figures):
                return np.asarray(again._signs)
        return np.full((len(names), 1), Sign.CHANGED, np.uint16)

    def _cautions(self, every: bool) -> list[Caution]:
        case = self._case()
        signs = self._checked(case, None if every else 1)
        gone = self._tested is None and self._again is None
        return kinds.find(case, signs, kinds.GONE if gone else kinds.SAMPLED)

    def _cautioned(self) -> tuple[Any, str]:
        return self._names, "series"

    @property
    def cautions(self) -> Table:
        """Reasons to doubt the answers: a table of each `kind` and `series`, with its `advice`."""
        return self._keyed(super().cautions)

    def _release(self, check_all: bool) -> None:
        self._checked(self._case(), None if check_all else _SHARE_OF_A_PART)
        self._tested = None
        super()._release(check_all)

    def _defer(self, again: Callable[[], Any]) -> None:
        self._again = again

    def _take(self, series: Ints) -> Self:
        result = super()._take(series)
        result._places = series if self._places is None else self._places[series]
        result._signs = None if self._signs is None else self._signs[series]
        return result

    @classmethod
    def _join(cls, parts: Sequence[Self], *, numbered: bool = False) -> Self:
        whole = super()._join(parts, numbered=numbered)
        signs = [part._signs for part in parts if part._signs is not None and len(part._signs)]
        whole._tested, whole._signs = None, np.concatenate(signs) if signs else None
        return whole

    def __getstate__(self) -> dict[str, Any]:
        signs = self._signs if self._tested is None else self._checked(self._case(), 1)
        return super().__getstate__() | {"signs": signs}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._signs = state.get("signs")
