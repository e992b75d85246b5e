"""The result of a test of a panel as a whole."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np

from unitroot._base import checks
from unitroot._base.conventions import ALPHA
from unitroot._base.files import PathLike
from unitroot._cautions import kinds
from unitroot._cautions.signs import Sign
from unitroot._driver import Members, Pooled
from unitroot._driver.members import mean_length
from unitroot._engine import About, Columns, Entries, statuses
from unitroot._engine.registry import POOLED
from unitroot._inference.distributions import CRITICAL, by_level
from unitroot._panel import Names
from unitroot._panel.names import VARIABLE, variable_place
from unitroot._results.base import Contribution, OfData
from unitroot._results.description import Description
from unitroot._tables import Table, cells
from unitroot._tables.cautions import Caution
from unitroot._tables.display import Column, Display, View, lay_out, star_notes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OF_THE_STEP = Sign.DEPENDENCE | Sign.AUTOCORRELATION | Sign.BIAS
_NAMED = 5
_WEAKEST_STAR = 0.10


class PooledResult(OfData):
    """One statistic and p-value for a panel. It unpacks as `statistic, pvalue`.

    Besides the members below, a test may have figures of its own, which its docstring names. As a
    table it is one row; `by_series` has a row for each series. For a Panel with variables it has a
    row for each variable, every figure is an array, and `result[variable]` is that one's result.

    >>> walks = ur.simulate.ARIMA(d=1).sample(nobs=60, count=12)
    >>> result = ur.pooled.ips(walks, lags=0)
    >>> statistic, pvalue = result
    >>> result.reject(), len(result.names), result.left_out
    (False, 12, {})
    """

    __module__ = "unitroot.pooled"
    _origin = "a PooledResult comes from a test, such as ur.pooled.ips(data)"
    _stored = (
        "description",
        "figures",
        "series",
        "caveats",
        "by_variable",
        "keys",
        "signs",
        "extras",
    )

    _description: Description
    # The statistic, the p-value, the critical values, and then the test's own.
    _figures: dict[str, Any]
    # Statuses are held as codes.
    _series: Columns
    _caveats: tuple[str, ...] = ()
    _by_variable: "dict[Hashable, PooledResult] | None" = None
    _keys: Columns | None = None
    # What the members that a test declares are made from.
    _extras: Mapping[str, Any] = {}
    # Of one pool: its data, which no pickle has, and the signs that they were found to show.
    _members: Members | None = None
    _signs = 0

    @classmethod
    def _of_pools(
        cls, entries: Entries, columns: Columns, pools: dict[Hashable, Pooled]
    ) -> "PooledResult":
        """A subclass only declares a test's own figures, so this is always a PooledResult."""
        own = dict.fromkeys((name for pool in pools.values() for name in pool.figures), np.nan)
        parts = {name: _of_pool(pool, own) for name, pool in pools.items()}
        if not entries.names.variables:
            return parts[None]
        first = min(parts.values(), key=lambda part: np.isnan(part.pvalue))
        return PooledResult._of(
            _description=first._description,
            _figures={k: np.array([p._figures[k] for p in parts.values()]) for k in first._figures},
            _series=_by_series(entries.names, columns, next(iter(pools.values()))),
            _by_variable=parts,
            _keys=entries.names.keys(),
        )

    def __getitem__(self, variable: Hashable) -> Self:
        """The result of one variable."""
        parts = self._by_variable or {}
        variable_place(tuple(parts), variable)
        return self._of(**vars(parts[variable]) | {"_provenance": self._provenance})

    @property
    def statistic(self) -> Any:
        """The panel's statistic."""
        return self._figures["statistic"]

    @property
    def pvalue(self) -> Any:
        """Never exactly 0, and never clipped to a table's range."""
        return self._figures["pvalue"]

    @property
    def critical_values(self) -> dict[str, Any]:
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
        table = Table(columns, f"{self._description.title}, by series", notes=self.notes)
        table._ids = self._keys
        return table

    def reject(self, alpha: float = ALPHA) -> Any:
        """Whether the p-value is below `alpha`."""
        return self.pvalue < checks.probability("alpha", alpha)

    def plot(self, path: PathLike | None = None, *, kind: str | None = None) -> "Figure":
        """A Matplotlib figure of the series' own figures, which is also saved if `path` is given.

        Args:
            kind: A column of `by_series`, such as "statistic"; by default the first.
        """
        from unitroot._plots import canvas, intervals

        canvas.check_path(path)
        drawable = [key for key, column in self._series.items() if column.dtype.kind == "f"]
        kind = checks.choice("kind", drawable[0] if kind is None else kind, drawable)
        values, codes = self._series[kind], self._series["status"]
        values, blank = np.where(codes == 0, values, np.nan), np.full(len(codes), np.nan)
        pooled = kind in self._fields
        line = self._figures[kind] if pooled else np.nanmean(values)
        references = {"the panel's" if pooled else "mean": float(f"{line:.3g}")}
        what = cells.printable(kind.replace("coefficient_", "slope on "))
        figures = intervals.Intervals(values, blank, blank, what, "_no interval")
        title, names = self._description.title, self._series["series"]
        figure = intervals.draw(title, names, figures, references, statuses.words(codes))
        return canvas.deliver(figure, path)

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            if name in self._fields:
                return self._figures[name]
            test, declared = self._description.test, self._declared
            if name not in declared:
                known = ", ".join([*declared, *self._fields]) or "none"
                raise AttributeError(f"{test} gives no {name!r}; its own figures are: {known}")
            if not self._extras:
                raise AttributeError(
                    f"only a variable that was pooled has {name}: use result[name]"
                )
            return declared[name].__get__(self)

    @property
    def _about(self) -> About[Any]:
        return POOLED[self._description.test].about

    @property
    def _declared(self) -> dict[str, Any]:
        """The properties and methods of the test's own subclass."""
        own = self._about.gives
        return {k: getattr(own, k) for k in dir(own) if k[0] != "_" and not hasattr(type(self), k)}

    @property
    def _fields(self) -> list[str]:
        return list(self._figures)[2 + len(CRITICAL) :]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._declared, *self._fields]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.statistic, self.pvalue))

    @property
    def _parts(self) -> "dict[Hashable, PooledResult]":
        """Each row's result, by the name that it has among other tests'."""
        return self._by_variable or {"All series": self}

    def _table_columns(self) -> Columns:
        parts = self._parts.values()
        figures = {name: np.atleast_1d(value) for name, value in self._figures.items()}
        columns = {VARIABLE: Names([*self._parts]).array()} if self._by_variable else {}
        columns["test"] = np.full(len(parts), self._description.test, dtype=object)
        columns |= {name: figures[name] for name in ("statistic", "pvalue")}
        columns["nseries"] = np.array([np.sum(part._series["status"] == 0) for part in parts])
        columns["nobs"] = np.array([part._series["nobs"].sum() for part in parts])
        return columns | figures

    def _contribution(self, fields: list[str]) -> Contribution:
        about, row = self._description, self._table_columns()
        fields = self._extras.get("shown", fields)
        shown = {
            name: (name.replace("_", " ").capitalize(), row[name]) for name in fields if name in row
        }
        label, names = self._extras.get("label", self._about.heading), Names([*self._parts]).array()
        notes = [*about.sentences(), *self._all_remarks()]
        return Contribution(label, about.title, names, shown, row, row["pvalue"], notes)

    def _display(self, view: View) -> Display:
        if self._about.display is not None and self._extras:
            return cast(Display, self._about.display(self, view))
        about, every = self._description, self._table_columns()
        shown = (VARIABLE, "statistic", "pvalue", "nseries", "nobs", *CRITICAL)
        columns = lay_out({name: every[name] for name in shown if name in every}, view)
        notes = [*self._all_remarks(), *star_notes(columns)]
        if view.paper:
            return Display(about.title, columns, notes=[about.note(), *notes])
        facts = [*about.facts(), ("P-value", about.inference_text())]
        verdicts = [about.verdicts[int(p < ALPHA)] * int(p == p) for p in every["pvalue"]]
        if self._by_variable:
            columns = [*columns[: -len(CRITICAL)], Column(f"decision at {ALPHA:.0%}", verdicts)]
        elif verdicts[0]:
            facts.append(("Decision", self._decision()))
        return Display(about.title, columns, facts, notes)

    def _decision(self) -> str:
        decision = "reject the null" if self.reject() else "do not reject the null"
        return f"{decision} at {ALPHA:.0%} ({self._description.verdicts[int(self.reject())]})"

    def _sample(self) -> str:
        """Of a pool of units."""
        (y, *x), rows = map(cells.as_text, self._extras["variables"]), self._table_columns()
        counts = f"{rows['nseries'][0]:,} units and {rows['nobs'][0]:,} observations"
        return cells.printable(f"{y} is regressed on {cells.listed(x)}, with {counts}.")

    def _all_remarks(self) -> list[str]:
        return [*self._remarks(), *self._about.remarks(self)]

    def _checked(self, every: bool) -> int:
        known = self._signs & (Sign.CHECKED | Sign.CHANGED)
        if self._members is not None and (not known or (every and self._signs & Sign.SAMPLED)):
            self._signs = int(self._signs & _OF_THE_STEP | self._members.signs(every))
        return self._signs

    def _cautions(self, every: bool) -> list[Caution]:
        own, rows, parts = self._description, self._table_columns(), self._parts.values()
        about = self._about
        case = kinds.Case(
            about.doubts,
            own.options | {"inference": own.inference},
            own.options.get("trend", about.trend),
            ~np.isnan(rows["pvalue"]),
            about.name,
            about.inferences,
            length=np.array([mean_length(part._series) for part in parts]),
            series=rows["nseries"],
            spared=dict.fromkeys(("few_dates", "few_lags"), rows["pvalue"] > _WEAKEST_STAR),
        )
        signs = np.array([[part._checked(every)] for part in parts], np.uint16)
        live = any(part._members is not None for part in parts)
        return kinds.find(case, signs, kinds.SAMPLED if live else kinds.GONE)

    def _cautioned(self) -> tuple[Any, str]:
        return [*self._parts], "variable"

    def __getstate__(self) -> dict[str, Any]:
        self._checked(False)
        return super().__getstate__()

    def _remarks(self) -> list[str]:
        """Who was left out, and any caveats; with variables, after the names that they bear on."""
        if not self._by_variable:
            return [*self._left_out_notes(), *self._caveats]
        owners: dict[str, list[str]] = {}
        for name, part in self._by_variable.items():
            how = part._description.inference_text()
            differs = how != self._description.inference_text() and not np.isnan(part.pvalue)
            for note in [f"P-value: {how}."] * differs + part._remarks():
                owners.setdefault(note, []).append(cells.as_text(name))
        return [f"{', '.join(names)}. {note}" for note, names in owners.items()]

    def _left_out_notes(self) -> list[str]:
        names, codes = self._series["series"], self._series["status"]
        out = np.flatnonzero(codes)
        first = zip(names[out[:_NAMED]], statuses.words(codes[out[:_NAMED]]), strict=True)
        named = [f"{cells.printable(cells.as_text(name))} ({status})" for name, status in first]
        named += ["..."] * (len(out) > _NAMED)
        return [f"Left out, {len(out):,} of {len(codes):,}: {', '.join(named)}."] * bool(named)


def _of_pool(pool: Pooled, own: dict[str, float]) -> PooledResult:
    """`own` are the test's figures, which a variable that was not pooled lacks."""
    members, verdict, variables = pool.members, pool.verdict, pool.members.entries.variables
    figures = {"statistic": verdict.statistic, "pvalue": verdict.pvalue}
    figures |= dict(zip(CRITICAL, verdict.critical, strict=True)) | own | pool.figures
    return PooledResult._of(
        _description=replace(Description.of(members.plan, members.settings), tail=verdict.tail),
        _figures={name: float(value) for name, value in figures.items()},
        _series=_by_series(members.entries.names, members.columns, pool),
        _caveats=pool.caveats,
        _members=None if np.isnan(verdict.pvalue) or not members.plan.about.doubts else members,
        _signs=int(pool.signs),
        _extras=dict(pool.extras) | ({"variables": variables} if variables else {}),
    )


def _by_series(names: Names, columns: Columns, pool: Pooled) -> Columns:
    return {"series": names.array()} | {
        key: columns[key] for key in pool.by_series if key in columns
    }
