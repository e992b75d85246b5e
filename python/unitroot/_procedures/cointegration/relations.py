"""A cointegrating relation: its values by date, its picture, and its equation in words."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from unitroot._base.errors import DataWarning, warn
from unitroot._engine import Columns, Floats, Ints
from unitroot._panel import Store, store_of
from unitroot._results import recompute
from unitroot._results.fields import Date, Untabulated
from unitroot._results.lists import Figures
from unitroot._results.provenance import Provenance
from unitroot._tables import Table, cells

# What two calendars share if their ticks mean the same.
_CLOCK = ("name", "unit", "parts")

Path = Callable[[Any], tuple[Ints, Floats]]
"""From a result of one system, the dates and the values of its spread."""


class Relation(NamedTuple):
    """A weight for each series, and the coefficients of 1, t and t², as far as there are any."""

    weights: Floats
    terms: Floats


class TrendSlopes(Figures):
    def __init__(self) -> None:
        doc = "Those of t and of t², as far as there are any, with t = 1 at the first common date."
        super().__init__(doc, each="trend_coefficient", width=_powers, source="trend_slopes")


def _powers(result: Any) -> int:
    options = result._description.options
    return int(options["trend"].count("t") if "trend" in options else options["model"] == "trend")


def named_terms(one: Any, intercept: float) -> dict[str, list[Any]]:
    """A regression's deterministic terms, as rows of its table."""
    values = [intercept] * (one._description.options.get("trend") != "n")
    values += one._columns["trend_slopes"].values.tolist()
    return {"term": ["constant", "trend"][: len(values)], "estimate": values}


def tested_again(one: Any, *keep: str) -> tuple[Ints, Columns]:
    """The common dates of a result's only group, and more of its kernel's outputs."""
    _check_tested(one)
    feed, (plan, settings) = one._entries().feed(), recompute.planned(one)
    with settings.job() as job:
        columns = job.run(plan.kernel, feed, ["length", *keep])
    if not np.allclose(columns["statistic"], one._columns["statistic"], rtol=1e-5):
        raise ValueError("the data have changed since they were tested: test them again")
    rows = np.arange(columns["length"][0])
    return feed.ticks_at(np.zeros_like(rows), rows, 1), columns


def _check_tested(one: Any) -> None:
    if (status := one._column("status")[0]) != "ok":
        raise ValueError(f"{one._lone_name} could not be tested ({status})")


def residuals(one: Any) -> tuple[Ints, Floats]:
    ticks, columns = tested_again(one, "spread")
    return ticks, columns["spread"].values


def regression(one: Any) -> list[Relation]:
    """y less its fit. A pair does not keep the slopes of its trend."""
    columns = one._columns
    slopes = columns["slopes"].values if "slopes" in columns else columns["hedge_ratio"]
    if "trend_slopes" in columns:
        in_time = columns["trend_slopes"].values
    elif "t" in one._description.options["trend"]:
        in_time = tested_again(one, "trend_slopes")[1]["trend_slopes"].values
    else:
        in_time = np.empty(0)
    return [Relation(np.append(1, -slopes), -np.append(columns["intercept"], in_time))]


def common_values(one: Any, panel: Store) -> tuple[Ints, Floats]:
    """A row for each of a system's series, from the first date that all have to the last."""
    members = [panel.source.extract(panel.names.position(name)) for name in one._members(0)]
    ticks = reduce(np.intersect1d, (own for _, own in members))
    values = np.array([values[np.searchsorted(own, ticks)] for values, own in members])
    complete = np.flatnonzero(~np.isnan(values).any(axis=0))
    kept = slice(complete[0], complete[-1] + 1) if len(complete) else slice(0)
    return ticks[kept], values[:, kept]


def in_sample(relations: Callable[[Any], list[Relation]], one: Any) -> tuple[Ints, Floats]:
    """A row for each relation, on the data that were tested."""
    _check_tested(one)
    ticks, values = common_values(one, one._entries().panel)
    if one._has_changed():
        raise ValueError("the data have changed since they were tested: test them again")
    return ticks, _evaluated(relations(one), values, np.arange(1.0, len(ticks) + 1))


def _evaluated(relations: list[Relation], values: Floats, times: Floats) -> Floats:
    return np.array(
        [own.weights @ values + np.polyval(own.terms[::-1], times) for own in relations]
    )


def _elsewhere(relations: list[Relation], one: Any, panel: Store) -> tuple[Ints, Floats]:
    if not panel.aligned:
        raise ValueError("the series of data need dates, or one length, to be put side by side")
    fitted, given = (own.transformations for own in (one._provenance, Provenance.of(panel)))
    if fitted is not None and given is not None and fitted != given:
        fitted_on, got = ("; ".join(own) or "the values as they came" for own in (fitted, given))
        warn(f"the relation was fitted on {fitted_on}, but data has {got}", DataWarning)
    ticks, values = common_values(one, panel)
    times = np.arange(1.0, len(ticks) + 1)
    if len(ticks) and any(own.terms[1:].any() for own in relations):
        times += _dates_before(one, panel, ticks, values)
    return ticks, _evaluated(relations, values, times)


def _dates_before(one: Any, panel: Store, ticks: Ints, values: Floats) -> int:
    """How far the trend has run before the first of these ticks."""
    fitted = one._entries().panel
    own_ticks, own_values = common_values(one, fitted)
    if panel.dated and fitted.dated:
        old, new = fitted.calendar.axis(own_ticks), panel.calendar.axis(ticks)
        if (old.dtype.kind == "M") == (new.dtype.kind == "M"):
            _, among_old, among_new = np.intersect1d(old, new, return_indices=True)
            if len(among_old):
                return int(among_old[0] - among_new[0])
        steps = np.unique(np.append(np.diff(own_ticks), np.diff(ticks)))
        alike = all(getattr(fitted.calendar, k) == getattr(panel.calendar, k) for k in _CLOCK)
        if alike and len(steps) == 1 and not fitted.skips_dates:
            return round(float(ticks[0] - own_ticks[0]) / int(steps[0]))
    elif np.array_equal(values[:, : len(own_ticks)], own_values[:, : len(ticks)]):
        return 0
    raise ValueError(
        "the relation has a trend, and how far it has run is not known: give data that share a "
        "date with the fitted ones or, without dates, start with their rows"
    )


class Spread(Untabulated[Callable[..., Table]]):
    """A method, which takes the names of one entry's series, or its unit, and any other `data`.

    `relations` gives those of one entry. `own` has the first's values, if its kernel can give them.
    """

    def __init__(
        self,
        doc: str,
        relations: Callable[[Any], list[Relation]] = regression,
        own: Path | None = residuals,
    ) -> None:
        super().__init__(f"{doc} With `data=`, the fitted relation is applied to those instead.")
        self._relations, self._own = relations, own

    def value(self, result: Any) -> Callable[..., Table]:
        return partial(self._spread, result)

    def _spread(
        self,
        result: Any,
        y: Hashable = None,
        x: Hashable = None,
        *others: Hashable,
        data: Any = None,
    ) -> Table:
        named, by_unit = y is not None or x is not None, bool(result._variables)
        if not isinstance(y, Hashable) or hasattr(y, "_store"):
            raise TypeError("spread takes names first, and other data as spread(data=...)")
        if (not named and len(result) != 1) or (by_unit and x is not None):
            arguments = "unit" if by_unit else "y, x"
            raise ValueError(f"say whose spread you want, as in spread({arguments})")
        one = result[y if by_unit else (y, x, *others)] if named else result
        _check_tested(one)
        if data is None:
            ticks, values = self._own(one) if self._own else in_sample(self._relations, one)
            calendar = one._panel.calendar
        else:
            panel = store_of(data)
            (ticks, values), calendar = _elsewhere(self._relations(one), one, panel), panel.calendar
        first, *later = np.atleast_2d(values)
        columns = {"date": calendar.labels(ticks), "spread": first}
        columns |= {f"spread_{number}": own for number, own in enumerate(later, 2)}
        return Table(columns, f"The spread of {one._lone_name}")._styled(date_unit=calendar.grain)


def pictures(path: Path, result: Any) -> dict[str, Callable[[], Any]]:
    """One tested group that still holds its data is shown by its spread."""
    if len(result) != 1 or result._panel is None or result._columns["status"][0]:
        return {}
    return {"spread": partial(_draw, path, result)}


def _draw(path: Path, one: Any) -> Any:
    from unitroot._plots import canvas, spreads

    (ticks, values), about = path(one), one._description
    title, caption = about.title, canvas.name_text(one._names[0], 70)
    if about.inference:
        title += f"\nNull: {about.null}"
        caption += f": p = {cells.pvalue_text(one._columns['pvalue'][0])}"
    axis, field = one._panel.calendar.axis, one._field_of(Date)
    marks = [(axis(one._columns[field.name])[0], field.meaning)] if field else []
    return spreads.draw(title, caption, axis(ticks), np.atleast_2d(values)[0], marks)


def signed_terms(coefficients: Iterable[float], terms: Iterable[Any]) -> str:
    """Such as "- 1.033 income + 5.207", where a constant's term is ""."""
    words = (
        f"{'-' if value < 0 else '+'} {abs(value):.4g} {cells.as_text(term)}".rstrip()
        for value, term in zip(coefficients, terms, strict=False)
    )
    return " ".join(words)
