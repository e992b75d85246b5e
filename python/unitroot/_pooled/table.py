"""The first table of a panel paper: each variable's pooled tests, in levels and in differences."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from unitroot._base import checks
from unitroot._driver.pooling import pool_panel
from unitroot._engine.registry import POOLED, Registered, Test, labelled
from unitroot._panel import Names, panel_of, store_of
from unitroot._panel.names import VARIABLE
from unitroot._pooled import dependence, tables_of_units
from unitroot._pooled.result import PooledResult
from unitroot._procedures.grid import Cell, Grid, plan_cells, steps_of
from unitroot._tables import Table
from unitroot._tables.cells import as_text

# They hold the size where units share shocks, and where steps tend to reverse.
_USUAL = {"inference": "bootstrap", "lags": "short"}
_NULLS = {
    True: "has a unit root",
    False: "is stationary",
    None: "has a unit root beside the common factors, which has no say in its order",
}


def offered() -> dict[str, Registered]:
    """The tests that give each variable one verdict on its unit roots."""
    whole = (test for test in POOLED.values() if test.about.made is PooledResult)
    rest = (test for test in whole if test.about is not dependence.ABOUT)
    return {test.about.name: test for test in rest if not test.about.kind.grouped}


def tabled() -> dict[str, Registered]:
    """Those, and the tests and estimates of each unit's variables."""
    return offered() | {name: test for name, test in POOLED.items() if test.about.kind.grouped}


def table(
    data: Any,
    tests: Iterable[Test] | Mapping[str, Test] = ("ips", "fisher", "cips"),
    *,
    trends: Sequence[str] = ("c", "ct"),
    diffs: Sequence[int] = (0, 1),
    alpha: float = 0.05,
    **options: Any,
) -> Table:
    """Each variable's pooled tests in levels and in differences, with the CD test and its order.

    The tests use the bootstrap and `lags="short"`, where they have them and nothing else is asked
    for. The order is decided as in `unit_root_table`. As data the table has a row for each
    variable, with columns such as `cips_ct_d1_pvalue` and `cd_d0_statistic`, and `order`.

    Tests of cointegration make another table, with a row for each statistic and columns for each
    trend. "long_run" makes a third, with all its methods side by side at the first trend, or only
    those that partials name. In these two, each test has its own defaults.

    Args:
        tests: Names, functions or partials, or a dict from your own labels to those.
        trends: The deterministic terms. The CD test takes the last.
        diffs: The numbers of differences, which must follow each other.
        alpha: The level at which the order is decided.
        **options: Each goes to the tests that have it, and a lag search to those that have one.

    >>> walks = ur.simulate.ARIMA(d=1).sample(nobs=60, count=12)
    >>> ur.pooled.table(walks, reps=99)["order"].tolist()
    [1]
    """
    alpha, steps = checks.probability("alpha", alpha), steps_of(diffs)
    tests = list(tests) if isinstance(tests, Iterator) else tests
    given = labelled(tests, tabled())
    if any(grouped := [test.about.kind.grouped for _, test, _ in given]):
        if not all(grouped):
            raise ValueError("tests of unit roots and of a long-run relation need a table each")
        whole = panel_of(store_of(data, options.get("axis", 0)))
        return tables_of_units.table(whole, given, trends, options)
    cells = plan_cells(tests, offered(), trends, options, _USUAL)
    cells.append(_dependence(cells, options))
    panel = store_of(data, options.get("axis", 0))
    grid = Grid(cells, steps, panel, pool_panel)
    grid.warn([result._series["status"] for result in grid.results])
    lone = (panel.header or {}).get("value", "All series")
    rows = Names(panel.variables or [lone]).array()
    every = [result._table_columns() for result in grid.results]
    figures = [{name: own[name] for name in ("statistic", "pvalue")} for own in every]
    blank: Any = np.isnan([own["pvalue"] for own in every]).any(axis=0)
    counts = np.min([own["nseries"] for own in every], axis=0)
    sizes = grid.by_label({as_text(row): f"{n:,}" for row, n in zip(rows, counts, strict=True)})
    note = _note(grid, alpha, sizes) + " A blank is a test that could not be run." * int(any(blank))
    made = grid.table({VARIABLE: rows}, figures, alpha, blank, note)
    made._title, made._blocks["digits"] = "Panel unit root tests", 3
    made._noun = "variable"
    made._columns["nseries"] = counts
    return made


def _dependence(cells: list[Cell], options: dict[str, Any]) -> Cell:
    test = POOLED[dependence.ABOUT.name]
    shared = options.keys() & {*test.options, "reps", "seed", "threads", "progress"}
    own = {"lags": _USUAL["lags"]} | {name: options[name] for name in shared}
    if options.get("inference") in test.about.inferences:
        own["inference"] = options["inference"]
    if own["lags"] == "auto":  # a bandwidth's rule, and not a regression's
        own["lags"] = _USUAL["lags"]
    return Cell("CD", "", *test.plan(trend=cells[-1].trend, **own))


def _note(grid: Grid, alpha: float, sizes: str) -> str:
    kinds = {cell.label: cell.plan.about.hypotheses.integrated for cell in grid.cells[:-1]}
    nulls = {label: _NULLS[null] for label, null in kinds.items()}
    return (
        f"Null: every unit's series {grid.by_label(nulls)}. A rejection may be due to only some "
        "units. CD is Pesaran's test that the units' ADF residuals are uncorrelated. "
        f"Lags: {grid.lag_rules()}. Units: {sizes}. {grid.note(alpha)}"
    )
