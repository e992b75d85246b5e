"""A cointegrating relation: its values by date, its picture, and its equation in words."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np

from unitroot._engine import Columns, Floats, Ints
from unitroot._results import recompute
from unitroot._results.fields import Untabulated
from unitroot._tables import Table, cells

Relation = Callable[[Any], tuple[Ints, Floats]]


def tested_again(one: Any, *keep: str) -> tuple[Ints, Columns]:
    """The common dates of a result's only group, and more of its kernel's outputs."""
    entries, status = one._entries(), one._column("status")[0]
    if status != "ok":
        raise ValueError(f"{one._lone_name} could not be tested ({status})")
    feed, (plan, settings) = entries.feed(), recompute.planned(one)
    with settings.job() as job:
        columns = job.run(plan.kernel, feed, ["length", *keep])
    if not np.allclose(columns["statistic"], one._columns["statistic"], rtol=1e-5):
        raise ValueError("the data have changed since they were tested: test them again")
    rows = np.arange(columns["length"][0])
    return feed.ticks_at(np.zeros_like(rows), rows, 1), columns


def residuals(one: Any) -> tuple[Ints, Floats]:
    ticks, columns = tested_again(one, "spread")
    return ticks, columns["spread"].values


class Spread(Untabulated[Callable[..., Table]]):
    """A method, which takes the names of one entry's series, or its unit."""

    def value(self, result: Any) -> Callable[..., Table]:
        return partial(_spread, result)


def _spread(result: Any, y: Hashable = None, x: Hashable = None, *others: Hashable) -> Table:
    named, by_unit = y is not None or x is not None, bool(result._variables)
    if (not named and len(result) != 1) or (by_unit and x is not None):
        arguments = "unit" if by_unit else "y, x"
        raise ValueError(f"say whose spread you want, as in spread({arguments})")
    one = result[y if by_unit else (y, x, *others)] if named else result
    ticks, values = residuals(one)
    calendar = one._panel.calendar
    columns = {"date": calendar.labels(ticks), "spread": values}
    return Table(columns, f"The spread of {one._lone_name}")._styled(date_unit=calendar.grain)


def pictures(relation: Relation, result: Any) -> dict[str, Callable[[], Any]]:
    """One tested group that still holds its data is shown by its spread."""
    if len(result) != 1 or result._panel is None or result._columns["status"][0]:
        return {}
    return {"spread": partial(_draw, relation, result)}


def _draw(relation: Relation, one: Any) -> Any:
    from unitroot._plots import canvas, spreads

    (ticks, values), about = relation(one), one._description
    pvalue = cells.pvalue_text(one._columns["pvalue"][0])
    caption = f"{canvas.name_text(one._names[0], 70)}: p = {pvalue}"
    times = one._panel.calendar.axis(ticks)
    return spreads.draw(f"{about.title}\nNull: {about.null}", caption, times, values)


def signed_terms(coefficients: Iterable[float], terms: Iterable[Any]) -> str:
    """Such as "- 1.033 income + 5.207", where a constant's term is ""."""
    words = (
        f"{'-' if value < 0 else '+'} {abs(value):.4g} {cells.as_text(term)}".rstrip()
        for value, term in zip(coefficients, terms, strict=False)
    )
    return " ".join(words)
