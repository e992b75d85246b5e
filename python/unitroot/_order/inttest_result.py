"""What `inttest` returns."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from unitroot._cautions.kinds import Case
from unitroot._engine import Columns, Floats, Ints, doubts, owners_of, statuses
from unitroot._order.inttest_step import TRENDS, VARIANTS
from unitroot._results import Doubted

_WORDS = {"test": np.array(list(VARIANTS), dtype=object), "trend": np.array(TRENDS, dtype=object)}
_FIRST = ("series", "nudiff", "test", "trend", "lags", "statistic", "critical_value", "intorde")
_DOUBTS = doubts("spike", "seasonal", volatility="Use union.")


class InttestResult(Doubted):
    """A table with a row for each test that `inttest` ran. Each column is also an attribute.

    `intorde` is 1 where the test finds a unit root in the `nudiff`-th differences, and 0 where it
    does not. It and `lags` are masked arrays, as a row may have no answer.

    >>> table = ur.inttest(ur.datasets.nelson_plosser(), opt=2)["money"]
    >>> len(table), table.trend[:3].tolist()
    (9, ['n', 'c', 'ct'])
    """

    __module__ = "unitroot"
    _origin = "an InttestResult comes from ur.inttest(data)"
    # The columns are as the blocks of a `Step` have them.
    _stored = ("columns", "options", "names")

    _options: dict[str, Any]
    _starts: Ints

    series: NDArray[Any]
    """The name of each row's series."""
    nudiff: Ints
    """The differences that were taken."""
    test: NDArray[np.object_]
    """One of "adf", "pp" and "kpss"."""
    trend: NDArray[np.object_]
    """The variant: "n", "c" or "ct"."""
    lags: Ints
    """The lags or the bandwidth."""
    statistic: Floats
    """The test's statistic."""
    critical_value: Floats
    """Its critical value at the level `sign`."""
    intorde: Ints
    """1 where the test finds a unit root."""
    status: NDArray[np.object_]
    """As a `Result` has it."""
    aic: Floats
    """With `adfway=4`, the regression's AIC."""
    min_lm_pvalue: Floats
    """With `adfway=4`, the least p-value of the Breusch-Godfrey tests."""
    last_lag_t: Floats
    """With `adfway=4`, the last lag's t ratio."""

    @property
    def _keys(self) -> list[str]:
        further = [key for key in self._columns if key not in (*_FIRST, "status")]
        return [*_FIRST, *further, "status"]

    def _column(self, name: str) -> NDArray[Any]:
        if name == "intorde":
            # Beyond the value lies a kept unit root, or for KPSS a rejected stationarity.
            statistic = self._columns["statistic"]
            found = (statistic > self._columns["critical_value"]).astype(np.int64)
            return np.ma.MaskedArray(found, np.isnan(statistic))
        if name == "series":
            return self._entry_names()
        column: NDArray[Any] = self._columns[name]
        if name == "status":
            return statuses.words(column)
        if name == "lags":
            return np.ma.MaskedArray(column, column < 0)
        if name == "nudiff":
            return column.astype(np.int64)
        return _WORDS[name][column] if name in _WORDS else column

    def _case(self) -> Case:
        tested = np.bincount(
            owners_of(self._starts), self._columns["status"] == 0, len(self._names)
        )
        return Case(_DOUBTS, {}, "ct", tested > 0)

    def _table_columns(self) -> Columns:
        return {key: self._column(key) for key in self._keys}

    @property
    def _title(self) -> str:
        return "inttest: " + ", ".join(f"{name}={code}" for name, code in self._options.items())

    @property
    def _notes(self) -> tuple[str, ...]:
        notes = ["intorde is 1 where the test finds a unit root in the nudiff-th differences."]
        if (np.isnan(self._columns["statistic"]) & (self._columns["status"] == 0)).any():
            notes.append(
                "It is missing, with the status ok, where no lag up to maxorder removes the serial "
                "correlation."
            )
        return tuple(notes)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            if name not in self._keys:
                known = ", ".join(self._keys)
                raise AttributeError(f"there is no column {name!r}; there are {known}")
            return self._column(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._keys]

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        state["columns"]["series"] = owners_of(self._starts)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        every = np.arange(len(self._names) + 1)
        self._starts = np.searchsorted(self._columns.pop("series"), every)
