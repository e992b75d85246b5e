"""The one Result that every test returns."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import checks, stored
from unitroot._base.files import PathLike
from unitroot._engine.job import Columns
from unitroot._inference.simulated import CRITICAL, by_level, path_places
from unitroot._panel import Names, Panel
from unitroot._results import printout
from unitroot._results.columnar import position_of, shown, status_words
from unitroot._results.description import Description
from unitroot._results.episodes import find_episodes
from unitroot._results.multiple import adjust
from unitroot._tables import Tabular
from unitroot._tables.display import Display, View
from unitroot._time.calendar import Calendar

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COMMON = ("statistic", "pvalue", "lags", "nobs", "status", *CRITICAL)
_TICKS = ("start", "end", "date")
_PATHS = {"path": "path_values", "critical_path": "path_critical", "path_dates": "path_ticks"}
_HAVE_HALF_LIFE = ("adf", "cointegration_pairs")


class Result(Tabular):
    """A test's results: for a panel each field is an array in input order, else a scalar.

    Besides the members below, each test has fields of its own, which its docstring names. A flagged
    series has NaN figures, -1 `lags` and 0 `nobs`.

    >>> result = ur.adf(ur.datasets.nelson_plosser(), trend="ct", lags=1)
    >>> statistic, pvalue = result["real_gnp_per_capita"]
    >>> round(statistic, 3), round(pvalue, 3)
    (-3.045, 0.12)
    >>> int(result.reject(0.01).sum())
    0
    """

    __module__ = "unitroot"

    # Dates are held as ticks, and statuses as codes. Keys that start with "path_" are not by entry.
    _columns: Columns
    _names: Names
    _calendar: Calendar
    _describe: Description | Callable[[], Description]
    # Gives asymptotic critical values, until they are first asked for.
    _kernel: _core.Kernel | None = None
    _single = False
    # With several entries for each series, the first entry of each, and then their number.
    _starts: NDArray[np.int64] | None = None
    # The data of a test with dates, to plot.
    _panel: Panel | None = None

    def __init__(self) -> None:
        raise TypeError("a Result comes from a test, such as ur.adf(data)")

    @classmethod
    def _of(
        cls,
        columns: Columns,
        names: Names,
        calendar: Calendar,
        describe: Description | Callable[[], Description],
        kernel: _core.Kernel | None = None,
    ) -> "Result":
        result = cls.__new__(cls)
        result._columns, result._names, result._calendar = columns, names, calendar
        result._describe, result._kernel = describe, kernel
        return result

    @property
    def _description(self) -> Description:
        if not isinstance(self._describe, Description):
            self._describe = self._describe()
        return self._describe

    def _complete_columns(self) -> Columns:
        if CRITICAL[0] not in self._columns and self._kernel is not None:
            critical = self._kernel.critical_values(self._columns["nobs"])
            self._columns.update(zip(CRITICAL, critical, strict=True))
        return self._columns

    @property
    def _fields(self) -> list[str]:
        """The names of the test's own columns."""
        own = [name for name in self._columns if name not in _COMMON and name[:5] != "path_"]
        return own + ["half_life"] * (self._description.test in _HAVE_HALF_LIFE)

    @property
    def _keys(self) -> list[str]:
        """The names of all columns."""
        return [*_COMMON, *self._fields]

    def _column(self, name: str, entries: NDArray[np.int64] | None = None) -> NDArray[Any]:
        """One column of the table, or some entries of it, as users see it."""
        stored = self._complete_columns() if name in CRITICAL else self._columns
        column = stored["coefficient" if name == "half_life" else name]
        column = column if entries is None else column[entries]
        if name == "half_life":
            return _half_life(column)
        if name == "status":
            return status_words(column)
        return self._calendar.labels(column) if name in _TICKS else column

    def _entry_names(self) -> Names:
        if self._starts is None:
            return self._names
        return self._names.take(np.repeat(np.arange(len(self._names)), np.diff(self._starts)))

    def _table_columns(self) -> Columns:
        names = self._entry_names().array()
        return {"series": names} | {key: self._column(key) for key in self._keys}

    def _display(self, view: View) -> Display:
        return printout.display(self, view)

    @property
    def statistic(self) -> Any:
        """The test statistic."""
        return shown(self._columns["statistic"], self._single)

    @property
    def pvalue(self) -> Any:
        """Never exactly 0, and never clipped to a table's range."""
        return shown(self._columns["pvalue"], self._single)

    @property
    def lags(self) -> Any:
        """The lags or the bandwidth that was used."""
        return shown(self._columns["lags"], self._single)

    @property
    def nobs(self) -> Any:
        """The rows in the regression."""
        return shown(self._columns["nobs"], self._single)

    @property
    def status(self) -> Any:
        """One of "ok", "too_short", "constant", "gap", "not_finite" and "singular"."""
        return shown(self._column("status"), self._single)

    @property
    def critical_values(self) -> dict[str, Any]:
        """By level: "1%", "5%" and "10%". A two-sided test's are for the statistic's magnitude."""
        return by_level(shown(self._column(key), self._single) for key in CRITICAL)

    @property
    def names(self) -> list[Any]:
        """The name of each entry's series."""
        return self._entry_names().tolist()

    @property
    def null(self) -> str:
        """The null hypothesis, as a sentence."""
        return self._description.null

    @property
    def alternative(self) -> str:
        """The alternative hypothesis, as a sentence."""
        return self._description.alternative

    def reject(self, alpha: float = 0.05) -> Any:
        """Whether the p-value is below `alpha`; False where the status is not "ok"."""
        return shown(self._columns["pvalue"] < checks.probability("alpha", alpha), self._single)

    def adjusted(self, method: str = "fdr_bh") -> Any:
        """P-values adjusted over the "ok" series: "fdr_bh", "fdr_by", "holm" or "bonferroni"."""
        return shown(adjust(self._columns["pvalue"], method), self._single)

    def plot(self, path: PathLike | None = None, *, kind: str | None = None) -> "Figure":
        """A Matplotlib figure, which is also saved if `path` names a file such as "gdp.png".

        Args:
            kind: "pvalues" for a panel at a glance; "null" for a statistic on its null
                distribution; "series" for the data with a break date or episodes, "path" for the
                statistic by date, or "both"; "rolling" for windows. By default the most telling.
        """
        from unitroot._plots import plot_result

        return plot_result(self, path, kind)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self._fields:
            return shown(self._column(name), self._single)
        if name not in self._extras:
            known = ", ".join(self._fields + self._extras) or "none"
            test = self._description.test
            raise AttributeError(f"{test} gives no {name!r}; its own fields are: {known}")
        if name == "episodes":
            return find_episodes(self._columns, self._names, self._calendar)
        return self._paths(name) if self._description.options["path"] else None

    @property
    def _extras(self) -> list[str]:
        """The members that are not columns."""
        if "path" not in self._description.options or self._starts is not None:
            return []
        return ["path", "path_dates"] + ["critical_path", "episodes"] * ("sadf" in self._columns)

    def _paths(self, name: str) -> Any:
        values = self._columns[_PATHS[name]]
        values = self._calendar.labels(values) if name == "path_dates" else values
        paths = np.split(values, self._columns["path_offsets"][1:])[:-1]
        return paths[0] if self._single else paths

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields, *self._extras]

    def __len__(self) -> int:
        return len(self._columns["statistic"])

    def __contains__(self, name: Hashable) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[Any]:
        if not self._single:
            raise TypeError(
                "a panel's Result is not iterable: use to_pandas() for a row per series, "
                "or result[name] for one"
            )
        return iter((self.statistic, self.pvalue))

    def __getitem__(self, name: Hashable) -> "Result":
        """One series' result, by name and never by position."""
        if self._single and isinstance(name, (int, slice)):
            raise TypeError("a Result is not a tuple: use result.statistic and result.pvalue")
        series = position_of(self._names, name)
        if self._starts is None:
            result = self._take(series, series)
            result._single = True
        else:
            result = self._take(series, np.arange(*self._starts[series[0] : series[0] + 2]))
            result._starts = np.array([0, len(result)])
        return result

    def _take(self, series: NDArray[np.int64], entries: NDArray[np.int64]) -> "Result":
        every = self._columns
        columns = {key: column[entries] for key, column in every.items() if key[:5] != "path_"}
        if "path_offsets" in every:
            offsets = every["path_offsets"]
            owners, places = path_places(offsets, entries)
            on_paths = (key for key in _PATHS.values() if key in every)
            columns |= {key: every[key][offsets[owners] + places] for key in on_paths}
            widths = offsets[entries + 1] - offsets[entries]
            columns["path_offsets"] = np.append(0, np.cumsum(widths))
        names = Names([self._names[position] for position in series])
        result = Result._of(columns, names, self._calendar, self._describe, self._kernel)
        if self._panel is not None:
            result._panel = self._panel._take(series)
        return result

    @classmethod
    def _join(cls, parts: Sequence["Result"], names: Names) -> "Result":
        """The entries of several results of one test on one calendar, in order."""
        every = [part._complete_columns() for part in parts]
        columns = {key: np.concatenate([part[key] for part in every]) for key in every[0]}
        if "path_offsets" in columns:
            widths = np.concatenate([np.diff(part["path_offsets"]) for part in every])
            columns["path_offsets"] = np.append(0, np.cumsum(widths))
        return cls._of(columns, names, parts[0]._calendar, parts[0]._description)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": stored.VERSION,
            "columns": self._complete_columns(),
            "names": self._names.state(),
            "calendar": self._calendar.state(),
            "description": asdict(self._description),
            "single": self._single,
            "starts": self._starts,
            "panel": self._panel,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored.check_version(self, state)
        self._columns, self._names = state["columns"], Names.from_state(state["names"])
        self._calendar = Calendar.from_state(state["calendar"])
        self._describe = Description(**state["description"])
        self._single, self._starts, self._panel = state["single"], state["starts"], state["panel"]


def _half_life(coefficient: NDArray[np.float64]) -> NDArray[np.float64]:
    """ln ½ / ln |ρ|, and infinite from |ρ| = 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        decay = np.log1p(np.where(coefficient < -1, -2 - coefficient, coefficient))
        return np.where(decay >= 0, np.inf, np.log(0.5) / decay)
