"""The result of a test of a panel as a whole."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np

from unitroot._base import checks
from unitroot._base.conventions import ALPHA
from unitroot._engine import statuses
from unitroot._engine.columns import Columns
from unitroot._engine.plan import Settings
from unitroot._inference.distributions import CRITICAL, Verdict, by_level
from unitroot._pooled.members import Members
from unitroot._results.base import Contribution, OfData
from unitroot._results.description import Description
from unitroot._results.provenance import Provenance
from unitroot._tables import Table, cells
from unitroot._tables.display import Display, View, lay_out, star_notes

_BY_SERIES = ("statistic", "pvalue", "lags", "nobs", "status")
_NAMED = 5


class PooledResult(OfData):
    """One statistic and p-value for a panel. It unpacks as `statistic, pvalue`.

    Besides the members below, a test may have figures of its own, which its docstring names. As a
    table it is one row; `by_series` has a row for each series.

    >>> walks = ur.simulate.ARIMA(d=1).sample(nobs=60, count=12)
    >>> result = ur.pooled.ips(walks, lags=0)
    >>> statistic, pvalue = result
    >>> result.reject(), len(result.names), result.left_out
    (False, 12, {})
    """

    __module__ = "unitroot.pooled"
    _origin = "a PooledResult comes from a test, such as ur.pooled.ips(data)"
    _stored = ("description", "figures", "series", "caveats")

    _description: Description
    # The statistic, the p-value, the critical values, and then the test's own.
    _figures: dict[str, float]
    # Statuses are held as codes.
    _series: Columns
    _caveats: tuple[str, ...]

    @classmethod
    def _from(
        cls,
        members: Members,
        settings: Settings,
        verdict: Verdict,
        caveats: tuple[str, ...] = (),
        **figures: float,
    ) -> Self:
        """A subclass only declares a test's own figures, so this is always a PooledResult."""
        result = PooledResult._of(_provenance=Provenance.of(members.panel))
        result._description = replace(Description.of(members.plan, settings), tail=verdict.tail)
        every = {"statistic": verdict.statistic, "pvalue": verdict.pvalue}
        every |= dict(zip(CRITICAL, verdict.critical, strict=True)) | figures
        result._figures = {name: float(value) for name, value in every.items()}
        result._series = {"series": members.panel.names.array()} | {
            name: members.columns[name] for name in _BY_SERIES if name in members.columns
        }
        result._caveats = caveats
        return cast(Self, result)

    @property
    def statistic(self) -> float:
        """The panel's statistic."""
        return self._figures["statistic"]

    @property
    def pvalue(self) -> float:
        """Never exactly 0, and never clipped to a table's range."""
        return self._figures["pvalue"]

    @property
    def critical_values(self) -> dict[str, float]:
        """By level: "1%", "5%" and "10%". A two-sided test's are for the statistic's magnitude."""
        return by_level(self._figures[name] for name in CRITICAL)

    @property
    def null(self) -> str:
        """The null hypothesis, as a sentence."""
        return self._description.null

    @property
    def alternative(self) -> str:
        """The alternative hypothesis, as a sentence."""
        return self._description.alternative

    @property
    def names(self) -> list[Any]:
        """The series that took part, in input order."""
        return list(self._series["series"][self._series["status"] == 0].tolist())

    @property
    def left_out(self) -> dict[Any, str]:
        """The status of each series that could not be tested, by its name."""
        names, codes = self._series["series"], self._series["status"]
        return dict(zip(names[codes != 0].tolist(), statuses.words(codes[codes != 0]), strict=True))

    @property
    def by_series(self) -> Table:
        """Every series' own statistic, lags, rows and status; for `fisher`, its p-value too."""
        columns = self._series | {"status": statuses.words(self._series["status"])}
        return Table(columns, f"{self._description.title}, by series", notes=self.notes)

    def reject(self, alpha: float = ALPHA) -> bool:
        """Whether the p-value is below `alpha`."""
        return self.pvalue < checks.probability("alpha", alpha)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            if name not in self._fields:
                test, known = self._description.test, ", ".join(self._fields) or "none"
                raise AttributeError(f"{test} gives no {name!r}; its own figures are: {known}")
            return self._figures[name]

    @property
    def _fields(self) -> list[str]:
        return list(self._figures)[2 + len(CRITICAL) :]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def _table_columns(self) -> Columns:
        row: dict[str, Any] = {"statistic": self.statistic, "pvalue": self.pvalue}
        ok = self._series["status"] == 0
        row |= {"nseries": ok.sum(), "nobs": self._series["nobs"].sum(), **self._figures}
        test = np.array([self._description.test], dtype=object)
        return {"test": test} | {name: np.array([value]) for name, value in row.items()}

    def _contribution(self, fields: list[str]) -> Contribution:
        about, row = self._description, self._table_columns()
        shown = {
            name: (name.replace("_", " ").capitalize(), row[name]) for name in fields if name in row
        }
        label = (
            about.test.upper()
            if len(about.test) <= 4
            else about.test.replace("_", " ").capitalize()
        )
        notes = [*about.sentences(), *self._left_out_notes(), *self._caveats]
        names = np.array(["All series"], dtype=object)
        return Contribution(label, about.title, names, shown, row, row["pvalue"], notes)

    def _display(self, view: View) -> Display:
        about, every = self._description, self._table_columns()
        shown = ("statistic", "pvalue", "nseries", "nobs", *CRITICAL)
        columns = lay_out({name: every[name] for name in shown}, view)
        notes = [*self._left_out_notes(), *self._caveats, *star_notes(columns)]
        if view.paper:
            return Display(about.title, columns, notes=[about.note(), *notes])
        decision = "reject the null" if self.reject() else "do not reject the null"
        facts = [
            ("Null", about.null),
            ("Alternative", about.alternative),
            ("Options", about.options_text()),
            ("P-value", about.inference_text()),
            ("Decision", f"{decision} at {ALPHA:.0%} ({about.verdicts[self.reject()]})"),
        ]
        return Display(about.title, columns, facts, notes)

    def _left_out_notes(self) -> list[str]:
        names, codes = self._series["series"], self._series["status"]
        out = np.flatnonzero(codes)
        first = zip(names[out[:_NAMED]], statuses.words(codes[out[:_NAMED]]), strict=True)
        named = [f"{cells.printable(cells.as_text(name))} ({status})" for name, status in first]
        named += ["..."] * (len(out) > _NAMED)
        return [f"Left out, {len(out):,} of {len(codes):,}: {', '.join(named)}."] * bool(named)
