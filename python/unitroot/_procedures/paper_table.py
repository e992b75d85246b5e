"""The table that applied papers print: several tests, in levels and in differences."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._driver.entries import test_panel
from unitroot._engine import statuses
from unitroot._engine.columns import Columns, Ints
from unitroot._engine.options import LAG_SEARCHES, WHOLE_SERIES, Common, respelled
from unitroot._engine.plan import Plan, Settings
from unitroot._engine.registry import of_one_series, resolve
from unitroot._panel import store_of
from unitroot._results.provenance import Provenance
from unitroot._results.result import Result
from unitroot._results.side_by_side import key_of, listed
from unitroot._tables import Table

_Test = str | Callable[..., Any]
_TRENDS = {"n": "None", "c": "Constant", "ct": "Trend", "ctt": "Quadratic"}
_BLOCKS = {0: "Levels", 1: "First differences", 2: "Second differences"}
_MOST_DIFFS = 10


@dataclass(frozen=True)
class _Cell:
    """One test with one trend, or with "" for a test that has no such option."""

    label: str
    trend: str
    plan: Plan
    settings: Settings

    def key(self, diffs: int) -> str:
        return "_".join(filter(None, [key_of(self.label), self.trend, f"d{diffs}"]))


def unit_root_table(
    data: Any,
    tests: Iterable[_Test] | Mapping[str, _Test] = ("adf", "phillips_perron", "kpss"),
    *,
    trends: Sequence[str] = ("c", "ct"),
    diffs: Sequence[int] = (0, 1),
    alpha: float = 0.05,
    **options: Any,
) -> Table:
    """Each test with each trend, in levels and in differences, and the order that they point to.

    It prints and exports in blocks, with cells such as -3.42** (9). As data it has a row for each
    series, with columns such as `adf_ct_d1_pvalue`, and `order`. Differences are stationary if
    most tests find them so under some trend. Levels are if most do under the highest trend, or all
    under a lower one, since a trending series can fool a test that has no trend. The order is one
    more than the most differences that are not, and is missing if a test could not be run.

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
    alpha = checks.probability("alpha", alpha)
    steps = [checks.whole("each of diffs", n, 0, _MOST_DIFFS) for n in np.ravel(diffs).tolist()]
    if not steps or steps != list(range(steps[0], steps[-1] + 1)):
        raise ValueError(
            f"diffs must be numbers that follow each other, such as (0, 1), not {diffs!r}"
        )
    cells = _cells(tests, [trends] if isinstance(trends, str) else list(trends), options)
    panel = store_of(data, options.get("axis", 0))
    with cells[0].settings.job() as job:
        # As a panel, a lone series that fails one test still gets the others.
        whole = replace(panel, single=False)
        by_step = [
            [test_panel(cell.plan, cell.settings, whole.diff(step), job) for cell in cells]
            for step in steps
        ]
    codes = [result._columns["status"] for results in by_step for result in results]
    status, tally = statuses.first_fault(codes), statuses.Tally()
    tally.count(status, panel, single=panel.single and bool(np.all(codes)))
    tally.warn()

    columns: Columns = {"series": panel.names.array()}
    for step, results in zip(steps, by_step, strict=True):
        for cell, result in zip(cells, results, strict=True):
            fields = ("statistic", "pvalue", "lags")
            columns |= {f"{cell.key(step)}_{name}": result._figures(name) for name in fields}
    order, trending = _order(cells, steps, by_step, alpha)
    columns |= {"order": np.ma.masked_array(order, status != 0), "status": statuses.words(status)}
    words = [f"I({n})" for n in range(steps[-1] + 2)]
    words[steps[0]] = words[steps[0]].replace("(", "(≤" if steps[0] else "(")
    words[-1] = words[-1].replace("(", "(≥")
    marks = np.where(trending, "†", "").astype(object)
    blocks = {
        "headings": [(cell.label, _TRENDS.get(cell.trend, "")) for cell in cells],
        "keys": {_BLOCKS.get(n, f"{n} differences"): [c.key(n) for c in cells] for n in steps},
        "last": ("I(d)", np.where(status == 0, np.array(words, dtype=object)[order] + marks, "")),
    }
    notes = [*Provenance.of(panel).notes(), _note(cells, by_step[0], alpha, status)]
    table = Table(columns, "Unit root and stationarity tests", notes=notes)
    table._blocks, table._ids = blocks, panel.names.keys
    return table


def _cells(tests: Any, trends: list[str], options: dict[str, Any]) -> list[_Cell]:
    known = of_one_series()
    tests = [tests] if isinstance(tests, str) or callable(tests) else tests
    given = list(tests.items() if isinstance(tests, Mapping) else ((None, test) for test in tests))
    if not given or not trends or "trend" in options:
        raise ValueError('give at least one test, and the trends as trends=("c", "ct")')
    cells, unused = [], options.keys() - Common.__annotations__.keys()
    for label, test in given:
        if isinstance(test, str):
            test = known[checks.choice("each of tests", test.replace("-", "_"), known)].function
        registered, bound = resolve(test)
        takes = registered.options.keys() - WHOLE_SERIES | Common.__annotations__.keys()
        if respelled(options.get("lags")) in LAG_SEARCHES and "max_lags" not in takes:
            takes -= {"lags"}  # a bandwidth is not searched for
        unused -= takes
        own = {name: value for name, value in options.items() if name in takes} | bound
        for trend in [own.pop("trend")] if "trend" in own else trends if "trend" in takes else [""]:
            plan, settings = registered.plan(**own, **({"trend": trend} if trend else {}))
            cells.append(_Cell(str(label or registered.about.heading), trend, plan, settings))
    if unused:
        raise TypeError(f"none of these tests takes {min(unused)}={options[min(unused)]!r}")
    if len({cell.key(0) for cell in cells}) < len(cells):
        raise ValueError("a test or a trend is given twice: give a dict with a label for each test")
    return cells


def _order(
    cells: list[_Cell], steps: list[int], by_step: list[list[Result]], alpha: float
) -> tuple[Ints, NDArray[np.bool_]]:
    """Each series' order, and whether it is stationary at that order only with a trend."""
    voting = [
        n for n, cell in enumerate(cells) if "unit root" in cell.plan.about.hypotheses.verdicts
    ]
    if not voting:
        raise ValueError("tests must include one of a unit root or of stationarity")
    trends = [trend for trend in _TRENDS if any(cells[n].trend == trend for n in voting)] or [""]
    order = np.full(len(by_step[0][0]), steps[0], dtype=np.int64)
    trending = np.zeros(len(order), dtype=np.bool_)
    for step, results in zip(steps, by_step, strict=True):
        flat, sloped = np.zeros((2, len(order)), dtype=np.bool_)
        for trend in trends:
            own = (results[n] for n in voting if cells[n].trend in (trend, ""))
            share = np.mean([_finds_stationary(result, alpha) for result in own], axis=0)
            found = sloped if "t" in trend else flat
            found |= share > 0.5 if step or trend == trends[-1] else share == 1
        order[~(flat | sloped)] = step + 1
        trending = np.where(order >= step, (order == step) & ~flat, trending)
    return order, trending


def _finds_stationary(result: Result, alpha: float) -> Any:
    return result.reject(alpha) == (result._description.verdicts[0] == "unit root")


def _note(cells: list[_Cell], results: list[Result], alpha: float, status: Any) -> str:
    abouts = {cell.label: result._description for cell, result in zip(cells, results, strict=True)}

    def by_label(say: Callable[[Any], str]) -> str:
        groups: dict[str, list[str]] = {}
        for label, about in abouts.items():
            groups.setdefault(say(about), []).append(label)
        if len(groups) == 1:
            return next(iter(groups))
        return "; ".join(f"{text} for {listed(labels)}" for text, labels in groups.items())

    def rule(about: Any) -> str:
        lags, most = about.options.get("lags"), about.options.get("max_lags")
        text = "Schwert's rule" if lags is None else str(lags)
        text = text.upper() if text.endswith("ic") else {"auto": "Newey-West"}.get(text, text)
        return text if most is None else f"{text} up to {most}"

    def null(about: Any) -> str:
        return {"stationary": "stationarity"}.get(about.verdicts[0], about.verdicts[0])

    untested = int(np.count_nonzero(status))
    return (
        f"Null: {by_label(null)}. Lags or bandwidths in parentheses: {by_label(rule)}. "
        + "Trend includes a constant. " * any(cell.trend == "ct" for cell in cells)
        + f"I(d) follows most tests at {100 * alpha:g}%; † means only around a trend. "
        + f"P-values: {by_label(lambda about: about.inference_text())}."
        + f" A blank is a test that could not be run ({untested:,} series)." * bool(untested)
    )
