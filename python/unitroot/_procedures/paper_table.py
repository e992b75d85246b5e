"""The table that applied papers print: several tests, in levels and in differences."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from unitroot._base import checks
from unitroot._driver.entries import test_panel
from unitroot._engine import statuses
from unitroot._engine.registry import Test, of_one_series
from unitroot._panel import store_of
from unitroot._procedures.grid import Grid, plan_cells, steps_of
from unitroot._results import BreakDate, BreakDates
from unitroot._tables import Table

_FIELDS = ("statistic", "pvalue", "lags")


def unit_root_table(
    data: Any,
    tests: Iterable[Test] | Mapping[str, Test] = ("adf", "phillips_perron", "kpss"),
    *,
    trends: Sequence[str] = ("c", "ct"),
    diffs: Sequence[int] = (0, 1),
    alpha: float = 0.05,
    **options: Any,
) -> Table:
    """Each test with each trend, in levels and in differences, and the order that they point to.

    It prints and exports in blocks, with cells such as -3.42** (9), and any break date after that.
    As data it has a row for each series, with columns such as `adf_ct_d1_pvalue`, and `order`.
    Differences are stationary if most tests find them so under some trend. Levels are if most do
    under the highest trend, or all under a lower one, since a trending series can fool a test that
    has no trend. The order is one more than the most differences that are not, and is missing if a
    test could not be run. A tie, marked ?, goes to the order nearer to 1.

    Args:
        tests: Names, functions or partials, or a dict from your own labels to those.
        trends: The deterministic terms.
        diffs: The numbers of differences, which must follow each other.
        alpha: The level at which the order is decided.
        **options: Each goes to the tests that have it, and a lag search to those that have one.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "unemployment_rate"])
    >>> ur.unit_root_table(panel, lags="bic")["order"].tolist()
    [1, 0]
    """
    alpha, steps = checks.probability("alpha", alpha), steps_of(diffs)
    cells = plan_cells(tests, of_one_series(), trends, options, {})
    panel = store_of(data, options.get("axis", 0))
    grid = Grid(cells, steps, panel, test_panel)
    status = grid.warn([result._columns["status"] for result in grid.results])
    figures = [{name: result._figures(name) for name in _FIELDS} for result in grid.results]
    untested = int(np.count_nonzero(status))
    note = (
        f"Null: {grid.described(_null)}. Lags or bandwidths in parentheses: {grid.lag_rules()}. "
        + _breaks(grid)
        + grid.note(alpha)
        + f" A blank is a test that could not be run ({untested:,} series)." * bool(untested)
    )
    table = grid.table({"series": panel.names.array()}, figures, alpha, status != 0, note)
    table._columns["status"] = statuses.words(status)
    keys = (cell.key(step) for step in steps for cell in cells)
    for key, result in zip(keys, grid.results, strict=True):
        dates = {f"{key}_{name}": result._column(name) for name in _break_dates(result)}
        table._columns |= dates
        table._blocks.setdefault("dates", {})[key] = list(dates)
    table._date_unit = panel.calendar.grain
    table._title, table._ids = "Unit root and stationarity tests", panel.names.keys
    return table


def _break_dates(result: Any) -> list[str]:
    own = result._date_columns.items()
    return [name for name, field in own if isinstance(field, (BreakDate, BreakDates))]


def _breaks(grid: Grid) -> str:
    """What the dates mean, and what breaks at them."""
    tests = zip(grid.cells, grid.results, strict=False)
    what = {cell.label: own._description.what_breaks for cell, own in tests if _break_dates(own)}
    text = f"In brackets is the first date after a break in the {grid.by_label(what)}. "
    return text * bool(what)


def _null(about: Any) -> str:
    return str({"stationary": "stationarity"}.get(about.verdicts[0], about.verdicts[0]))
