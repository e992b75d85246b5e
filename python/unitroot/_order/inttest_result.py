"""What `inttest` returns."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base import stored
from unitroot._engine.job import Columns
from unitroot._inference.simulated import path_places
from unitroot._order.inttest_step import TRENDS, VARIANTS
from unitroot._panel import Names
from unitroot._results.columnar import position_of, status_words
from unitroot._tables import Tabular

_WORDS = {"test": np.array(list(VARIANTS), dtype=object), "trend": np.array(TRENDS, dtype=object)}
_FIRST = ("series", "nudiff", "test", "trend", "lags", "statistic", "critical_value", "intorde")


class InttestResult(Tabular):
    """A table with a row for each test that `inttest` ran. Each column is also an attribute.

    `intorde` is 1 where the test finds a unit root in the `nudiff`-th differences, and 0 where it
    does not. It and `lags` are masked arrays, as a row may have no answer.

    >>> table = ur.inttest(ur.datasets.nelson_plosser(), opt=2)["money"]
    >>> len(table), table.trend[:3].tolist()
    (9, ['n', 'c', 'ct'])
    """

    __module__ = "unitroot"

    # As the blocks of a `Step` have them, sorted by series.
    _columns: Columns
    _options: dict[str, Any]
    _names: Names

    def __init__(self) -> None:
        raise TypeError("an InttestResult comes from ur.inttest(data)")

    @classmethod
    def _of(cls, columns: Columns, options: dict[str, Any], names: Names) -> "InttestResult":
        result = cls.__new__(cls)
        result._columns, result._options, result._names = columns, options, names
        return result

    @classmethod
    def _join(cls, parts: Sequence["InttestResult"], names: Names) -> "InttestResult":
        """The series of several results with the same options, in order."""
        every = [part._columns for part in parts]
        columns = {key: np.concatenate([part[key] for part in every]) for key in every[0]}
        firsts = np.cumsum([0, *(len(part._names) for part in parts[:-1])])
        columns["series"] += np.repeat(firsts, [len(part) for part in parts])
        return cls._of(columns, parts[0]._options, names)

    @property
    def names(self) -> list[Any]:
        """The series' names, once each."""
        return self._names.tolist()

    @property
    def _keys(self) -> list[str]:
        return [
            *_FIRST,
            *(key for key in self._columns if key not in (*_FIRST, "status")),
            "status",
        ]

    def _column(self, name: str) -> NDArray[Any]:
        if name == "intorde":
            # Beyond the value lies a kept unit root, or for KPSS a rejected stationarity.
            statistic = self._columns["statistic"]
            found = (statistic > self._columns["critical_value"]).astype(np.int64)
            return np.ma.MaskedArray(found, np.isnan(statistic))
        column = self._columns[name]
        if name == "series":
            return self._names.array()[column]
        if name == "status":
            return status_words(column)
        if name == "lags":
            return np.ma.MaskedArray(column, column < 0)
        if name == "nudiff":
            return column.astype(np.int64)
        return _WORDS[name][column] if name in _WORDS else column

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

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._keys:
            raise AttributeError(f"there is no column {name!r}; there are {', '.join(self._keys)}")
        return self._column(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._keys]

    def __len__(self) -> int:
        return len(self._columns["series"])

    def __contains__(self, name: Hashable) -> bool:
        return name in self.names

    __iter__ = None

    def __getitem__(self, name: Hashable) -> "InttestResult":
        """One series' rows, by name."""
        return self._take(position_of(self._names, name))

    def _take(self, series: NDArray[np.int64]) -> "InttestResult":
        starts = np.searchsorted(self._columns["series"], np.arange(len(self._names) + 1))
        owners, places = path_places(starts, series)
        columns = {key: column[starts[owners] + places] for key, column in self._columns.items()}
        columns["series"] = np.repeat(np.arange(len(series)), np.diff(starts)[series])
        return self._of(columns, self._options, self._names.take(series))

    def __getstate__(self) -> dict[str, Any]:
        fields = {"columns": self._columns, "options": self._options, "names": self._names.state()}
        return {"version": stored.VERSION} | fields

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored.check_version(self, state)
        self._columns, self._options = state["columns"], state["options"]
        self._names = Names.from_state(state["names"])
