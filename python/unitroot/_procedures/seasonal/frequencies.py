"""A seasonal test's verdict at each frequency, as a table and in words."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from unitroot._base.conventions import ALPHA
from unitroot._engine import Columns
from unitroot._results import Count, Listing
from unitroot._tables import Table
from unitroot._tables.cells import counted, listed

FIGURES = ("statistic", "pvalue", "critical_5")

Rows = Callable[[Columns], Columns]
"""From a result's columns: the "entry", "harmonic" and FIGURES of each frequency, in order."""

_MOST_NAMED = 8
_MOST_PERIODS = 4


def period_field() -> Count:
    return Count("The values in a seasonal cycle.", shown="all")


def listed_rows(columns: Columns, name: str) -> Columns:
    """The rows of a list of statistics that starts at the first harmonic."""
    owners, places = columns[name].places()
    arrays = columns[name].arrays | {"statistic": columns[name].values}
    return {"entry": owners, "harmonic": places + 1} | {key: arrays[key] for key in FIGURES}


class ByFrequency(Listing):
    """`source` is the kernel's list. `rejected` says whether a rejection means a root."""

    def __init__(self, source: str, rows: Rows, *, rejected: bool) -> None:
        super().__init__(
            "A table with a row for each series and frequency: its `harmonic` j, the `frequency` "
            "2πj / period, the values in its `cycle`, its `statistic`, `pvalue` and `critical_5`, "
            "and whether the test leaves a `unit_root` there at the 5% level.",
            self._table,
            flag="Write the statistic and p-value of each frequency instead.",
            outputs=(source,),
        )
        self.judged, self._rows, self._rejected = (source,), rows, rejected

    def _found(self, result: Any) -> Columns:
        rows = self._rows(result._columns)
        return rows | {
            "period": result._columns["period"][rows["entry"]],
            "unit_root": (rows["pvalue"] < ALPHA) == self._rejected,
        }

    def _table(self, result: Any) -> Table:
        rows = self._found(result)
        harmonics, periods = rows["harmonic"], rows["period"]
        columns = {
            "series": result._names.array()[rows["entry"]],
            "harmonic": harmonics,
            "frequency": 2 * np.pi * harmonics / periods,
            "cycle": periods / np.where(harmonics, harmonics, np.nan),
        }
        columns |= {key: rows[key] for key in (*FIGURES, "unit_root")}
        return Table(columns, f"{result._description.title}, by frequency")

    def remarks(self, result: Any) -> list[str]:
        """Where the roots are. Windows have no table, and get no sentence."""
        if not self.is_in(result):
            return []
        rows = self._found(result)
        if len(result) == 1:
            return [self._of_one(rows)] if len(rows["entry"]) else []
        periods = np.unique(rows["period"]).tolist()[:_MOST_PERIODS]
        return [self._of_many(rows, period) for period in periods]

    def _of_one(self, rows: Columns) -> str:
        period, rooted = int(rows["period"][0]), rows["harmonic"][rows["unit_root"]].tolist()
        found = "found" if self._rejected else "not rejected"
        if not rooted:
            verdict = "found at no seasonal" if self._rejected else "rejected at every"
            return f"At the 5% level a unit root is {verdict} frequency."
        if len(rooted) == len(rows["harmonic"]):
            every = "every seasonal frequency" if self._rejected else "any frequency"
            return f"At the 5% level a unit root is {found} at {every}."
        where = _joined([f"{_angle(j, period)} ({_cycle(j, period)})" for j in rooted])
        rest = "the pattern is stable" if self._rejected else "it is rejected"
        return f"At the 5% level a unit root is {found} at frequency {where}. Elsewhere {rest}."

    def _of_many(self, rows: Columns, period: int) -> str:
        own = rows["period"] == period
        tested = np.bincount(rows["harmonic"][own])
        rooted = np.bincount(rows["harmonic"][own & rows["unit_root"]], minlength=len(tested))
        shown = [f"{count:,}" if count else "none" for count in rooted.tolist()]
        counts = [
            f"{_angle(j, period)} ({_cycle(j, period)}) in {shown[j]}"
            for j in np.flatnonzero(tested).tolist()
        ]
        found = "found" if self._rejected else "not rejected"
        return (
            f"Of {counted(int(tested.max()), 'series')} with period {period}, a unit root is "
            f"{found} at frequency {_joined(counts)}."
        )


def _angle(harmonic: int, period: int) -> str:
    above, below = Fraction(2 * harmonic, period).as_integer_ratio()
    return f"{above if above > 1 else ''}π{f'/{below}' if below > 1 else ''}" if above else "0"


def _cycle(harmonic: int, period: int) -> str:
    return f"a cycle of {round(period / harmonic, 2):g}" if harmonic else "the long run"


def _joined(parts: list[str]) -> str:
    if len(parts) > _MOST_NAMED:
        more = len(parts) - _MOST_NAMED
        return f"{', '.join(parts[:_MOST_NAMED])}, with {more:,} more in by_frequency"
    return listed(parts)
