"""Several tests with several trends, in levels and in differences, as papers tabulate them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from unitroot._base import checks
from unitroot._base.naming import check_distinct
from unitroot._cautions.kinds import Flags
from unitroot._engine import Codes, Columns, Ints, Plan, Settings, statuses
from unitroot._engine.options import WHOLE_SERIES, Common, without_search
from unitroot._engine.registry import Registered, labelled
from unitroot._panel import Store
from unitroot._results.provenance import Provenance
from unitroot._results.side_by_side import key_of
from unitroot._tables import Table
from unitroot._tables.cautions import Caution
from unitroot._tables.cells import listed

_TRENDS = {"n": "None", "c": "Constant", "ct": "Trend", "ctt": "Quadratic"}
_BLOCKS = {0: "Levels", 1: "First differences", 2: "Second differences"}
_RULES = {"None": "Schwert's rule", "short": "Schwert's short rule", "auto": "Newey-West"}
_MOST_DIFFS = 10
_TIE = " A ? means that the tests tie, and that the order nearer to 1 is given."


class Cell(NamedTuple):
    """One test with one trend, or with "" for a test that has no such option."""

    label: str
    trend: str
    plan: Plan
    settings: Settings

    def key(self, diffs: int) -> str:
        return "_".join(filter(None, [key_of(self.label), self.trend, f"d{diffs}"]))


def steps_of(diffs: Any) -> list[int]:
    steps = [checks.whole("each of diffs", n, 0, _MOST_DIFFS) for n in np.ravel(diffs).tolist()]
    if not steps or steps != list(range(steps[0], steps[-1] + 1)):
        raise ValueError(
            f"diffs must be numbers that follow each other, such as (0, 1), not {diffs!r}"
        )
    return steps


def plan_cells(
    tests: Any,
    among: dict[str, Registered],
    trends: Sequence[str],
    options: dict[str, Any],
    usual: dict[str, Any],
) -> list[Cell]:
    """`usual` are options for the tests that offer them, unless others are given."""
    trends = [checks.text("each of trends", trend) for trend in checks.several(trends)]
    if not trends or "trend" in options:
        raise ValueError('give at least one test, and the trends as trends=("c", "ct")')
    check_distinct(trends, "trends has {!r} twice")
    cells, unused = [], options.keys() - Common.__annotations__.keys()
    for label, test, bound in labelled(tests, among):
        takes = test.options.keys() - WHOLE_SERIES | Common.__annotations__.keys()
        own = {name: value for name, value in usual.items() if name in takes}
        if own.get("inference") not in test.about.inferences:
            own.pop("inference", None)
        shared = {k: v for k, v in without_search(options, takes).items() if k in takes}
        unused -= shared.keys()
        own |= shared | bound
        for trend in [own.pop("trend")] if "trend" in own else trends if "trend" in takes else [""]:
            plan, settings = test.plan(**own, **({"trend": trend} if trend else {}))
            cells.append(Cell(str(label or test.about.heading), trend, plan, settings))
    if unused:
        raise TypeError(f"none of these tests takes {min(unused)}={options[min(unused)]!r}")
    if len({cell.key(0) for cell in cells}) < len(cells):
        raise ValueError("a test is given twice: give a dict with a label for each test")
    if all(cell.plan.about.hypotheses.integrated is None for cell in cells):
        raise ValueError("tests must include one of a unit root or of stationarity")
    return cells


class Grid:
    """`results` are those of every cell after the first step's differences, then the next's."""

    def __init__(
        self, cells: list[Cell], steps: list[int], panel: Store, work: Callable[..., Any]
    ) -> None:
        self.cells, self.steps, self._panel = cells, steps, panel
        # As a panel, a lone series that fails one test still gets the others.
        whole = replace(panel, single=False)
        with cells[0].settings.job() as job:
            self.results = [
                work(cell.plan, cell.settings, whole.diff(step), job)
                for step in steps
                for cell in cells
            ]
        self._tally = job.tally

    def warn(self, codes: list[Codes]) -> Codes:
        """Of each series' first fault among the results' statuses, which it gives."""
        status, tally = statuses.first_fault(codes), statuses.Tally()
        tally.advice = statuses.advice_for(*(cell.plan.options for cell in self.cells))
        tally.count(status, self._panel, single=self._panel.single and bool(np.all(codes)))
        tally.further, tally.reps = self._tally.further, self._tally.reps
        tally.warn()
        return status

    def table(
        self,
        columns: Columns,
        figures: list[Columns],
        alpha: float,
        blank: Flags,
        note: str,
    ) -> Table:
        """After `columns`, each result's `figures`, and an order unless `blank`."""
        cells, steps = self.cells, self.steps
        keys = {_BLOCKS.get(n, f"{n} differences"): [cell.key(n) for cell in cells] for n in steps}
        prefixes = (key for block in keys.values() for key in block)
        for key, own in zip(prefixes, figures, strict=True):
            columns |= {f"{key}_{name}": column for name, column in own.items()}
        rejects = np.array([own["pvalue"] < alpha for own in figures])
        order, trending, tied = self._order(rejects.reshape(len(steps), len(cells), len(blank)))
        columns["order"] = np.ma.masked_array(order, blank)
        words = [f"I({n})" for n in range(steps[-1] + 2)]
        words[steps[0]] = words[steps[0]].replace("(", "(≤" if steps[0] else "(")
        words[-1] = words[-1].replace("(", "(≥")
        marks = np.array(["", "†", "?", "†?"], dtype=object)[trending + 2 * tied]
        texts = np.array(words, dtype=object)[order] + marks
        note += _TIE * bool((tied & ~blank).any())
        table = Table(columns, notes=[*Provenance.of(self._panel).notes(), note])
        table._find_cautions = self._cautions
        table._blocks = {
            "headings": [(cell.label, _TRENDS.get(cell.trend, "")) for cell in cells],
            "keys": keys,
            "last": ("I(d)", np.where(blank, "", texts)),
        }
        return table

    def _cautions(self, every: bool) -> list[Caution]:
        """Those of the first block. A trend is no fault if some test allows for it."""
        allowed = any("t" in cell.trend for cell in self.cells)
        return [
            caution._replace(test=cell.label)
            for cell, result in zip(self.cells, self.results, strict=False)
            for caution in result._cautions(every)
            if not (allowed and caution.kind == "trend")
        ]

    def _order(self, rejects: Flags) -> tuple[Ints, Flags, Flags]:
        """Each row's order, whether it is stationary there only with a trend, and by a tie."""
        nulls = [cell.plan.about.hypotheses.integrated for cell in self.cells]
        voting = {n: cell.trend for n, cell in enumerate(self.cells) if nulls[n] is not None}
        trends = [trend for trend in _TRENDS if trend in voting.values()] or [""]
        order = np.full(rejects.shape[-1], self.steps[0], dtype=np.int64)
        trending, tied = np.zeros((2, len(order)), dtype=np.bool_)
        for step, by_cell in zip(self.steps, rejects, strict=True):
            flat, sloped, even = np.zeros((3, len(order)), dtype=np.bool_)
            for trend in trends:
                stationary = [by_cell[n] == nulls[n] for n in voting if voting[n] in (trend, "")]
                share, found = np.mean(stationary, axis=0), sloped if "t" in trend else flat
                by_most = step > 0 or trend == trends[-1]
                found |= share > 0.5 if by_most else share == 1
                even |= by_most & (share == 0.5)
            even &= ~(flat | sloped)
            # A tie is no evidence of a second unit root, nor against the first.
            integrated = ~(flat | sloped | (even & (step > 0)))
            order[integrated] = step + 1
            trending = np.where(order >= step, (order == step) & sloped & ~flat, trending)
            tied = np.where(integrated, even, tied | even)
        return order, trending, tied

    @staticmethod
    def by_label(texts: dict[str, str]) -> str:
        """Each text once, with its labels unless it is the only one."""
        groups: dict[str, list[str]] = {}
        for label, text in texts.items():
            groups.setdefault(text, []).append(label)
        if len(groups) == 1:
            return next(iter(groups))
        return "; ".join(f"{text} for {listed(labels)}" for text, labels in groups.items())

    def described(self, say: Callable[[Any], str]) -> str:
        """What `say` makes of each test's description."""
        own = zip(self.cells, self.results, strict=False)
        return self.by_label({cell.label: say(result._description) for cell, result in own})

    def lag_rules(self) -> str:
        def rule(about: Any) -> str:
            text, most = str(about.options.get("lags")), about.options.get("max_lags")
            text = text.upper() if text.endswith("ic") else _RULES.get(text, text)
            return text if most is None else f"{text} up to {most}"

        return self.described(rule)

    def note(self, alpha: float) -> str:
        return (
            "Trend includes a constant. " * any(cell.trend == "ct" for cell in self.cells)
            + f"I(d) follows most tests at {100 * alpha:g}%; † means only around a trend. "
            + f"P-values: {self.described(lambda about: about.inference_text())}."
        )
