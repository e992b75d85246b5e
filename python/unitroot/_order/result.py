"""What `integration_order` returns, and what it shares with the posterior of the order."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np
from numpy.typing import NDArray

from unitroot._base.files import PathLike
from unitroot._cautions.kinds import Case
from unitroot._engine import Columns, Entries, Floats, Ints, doubts, statuses
from unitroot._order.advice import MEANINGS, SHORT, Findings, advise, summarise
from unitroot._panel import Panel, Store, panel_of
from unitroot._results import Doubted, Status
from unitroot._tables import Table
from unitroot._tables.cells import printable
from unitroot._tables.display import Display, View, lay_out

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TESTS = ("adf", "pp", "kpss")
FIGURES = ("statistic", "pvalue", "lags")

_NULLS = "The null of ADF and PP (Phillips-Perron) is a unit root; that of KPSS is stationarity."
_HEADINGS = {
    f"{test}_{name}": (test.upper(), name.replace("pvalue", "p-value"))
    for test in TESTS
    for name in FIGURES
}
# By whether ADF finds a unit root, plus two if KPSS does; the last is for a step with no answer.
_VERDICTS = np.array(["stationary", "inconclusive", "conflicting", "unit root", None], dtype=object)
_MAJORITIES = np.array(["stationary", "unit root", None], dtype=object)
_ROBUST = "Use posterior_order with robust=True."
_DOUBTS = doubts(
    "trend",
    spike=_ROBUST,
    volatility=_ROBUST,
    seasonal="Use posterior_order, which also says whether to take a seasonal difference.",
)


class Orders(Doubted):
    """A result that holds on to its data, to difference them."""

    @classmethod
    def _for(cls, panel: Store, spreads: Floats, **members: Any) -> Self:
        members |= {"_tested": Entries.of_series(panel), "_spreads": spreads}
        return cls._of(_names=panel.names, _single=panel.single, _panel=panel, **members)

    def _data(self) -> Store:
        if self._panel is None:
            raise ValueError(
                "these series were tested in parts, so the result does not hold them: use "
                "ur.Panel(data).diff(order, lag=...), which takes an integer for each series"
            )
        return self._panel

    def __getitem__(self, name: Hashable) -> Self:
        """One series' order, by name and never by position."""
        result = super().__getitem__(name)
        if result._panel is not None:
            result._panel = replace(result._panel, single=True)
        return result


class IntegrationOrder(Orders):
    """Each series' order of integration: arrays for a panel, and scalars for one series.

    It prints as advice. A series that could not be tested has the order -1.

    >>> result = ur.integration_order(ur.datasets.nelson_plosser(), trend="ct")["real_gnp"]
    >>> result.order, result.agree, result.advice
    (1, True, 'difference once')
    """

    __module__ = "unitroot"
    _origin = "an IntegrationOrder comes from ur.integration_order(data)"
    # Among the columns, FIGURES are by number of differences, test and series.
    _stored = ("columns", "options", "names", "single", "panel")
    _cached = ("_orders",)

    _options: dict[str, Any]

    status = Status(
        "As a `Result` has it, from the fewest differences at which a test has no answer."
    )

    @property
    def _step_count(self) -> int:
        return len(self._columns["pvalue"])

    def _unit_roots(self) -> NDArray[np.bool_]:
        """Where a test finds a unit root: KPSS by rejecting, and the others by not rejecting."""
        rejected = self._columns["pvalue"] < self._options["alpha"]
        found: NDArray[np.bool_] = rejected == np.array([[False], [False], [True]])
        return found

    @cached_property
    def _orders(self) -> Ints:
        """A row for each test, and then the majority's."""
        orders = np.zeros((len(TESTS) + 1, len(self)), dtype=np.int64)
        for diffs, found in enumerate(self._unit_roots()):
            orders[np.vstack([found, found.sum(axis=0) >= 2])] = diffs + 1
        orders[:, self._columns["status"] != 0] = -1
        orders.flags.writeable = False  # `difference` and the tables go by it
        return orders

    def _agreement(self) -> NDArray[np.bool_]:
        agreed: NDArray[np.bool_] = (self._orders == self._orders[0]).all(axis=0)
        agreed &= self._orders[0] >= 0
        return agreed

    def _findings(self) -> Findings:
        order, columns = self._orders[-1], self._columns
        # A pickle of the first release has no symptoms.
        season, trends = (columns.get(key, np.zeros_like(order)) for key in ("season", "trends"))
        # The terms in levels decide only between the orders 0 and 1.
        trends = (trends != 0) & (order <= 1) & (self._options["trend"] == "c")
        tested = order >= 0
        return Findings(
            columns["status"],
            order,
            conflict=tested & ~self._agreement(),
            short=tested & (columns["length"] < SHORT),
            season=season * tested,
            trends=trends & tested,
        )

    def _case(self) -> Case:
        order = self._orders[-1]
        # The terms in levels decide only between the orders 0 and 1.
        spared = {"trend": order > 1}
        return Case(_DOUBTS, self._options, self._options["trend"], order >= 0, spared=spared)

    def _advice(self) -> NDArray[Any]:
        return advise(self._findings(), self._step_count)

    @property
    def order(self) -> int | Ints:
        """The differences that are needed, by the majority of the three tests at each step."""
        return cast("int | Ints", self._shown(self._orders[-1]))

    @property
    def orders(self) -> dict[str, int | Ints]:
        """Each test's own answer, under "adf", "pp" and "kpss"."""
        return {test: self._shown(self._orders[row]) for row, test in enumerate(TESTS)}

    @property
    def agree(self) -> bool | NDArray[np.bool_]:
        """Whether the three tests give the same order; False where the status is not "ok"."""
        return cast("bool | NDArray[np.bool_]", self._shown(self._agreement()))

    @property
    def advice(self) -> str | NDArray[np.object_]:
        """What to do, in a few words. It tells of doubt, of seasons, and of a trend left out."""
        return cast("str | NDArray[np.object_]", self._shown(self._advice()))

    @property
    def steps(self) -> Table:
        """A row for each series and number of differences, `diffs`, from the most down to 0.

        It has each test's statistic, p-value and lags, and what the `majority` finds. The `verdict`
        is that of ADF and KPSS: "unit root", "stationary", "conflicting" if both reject their
        nulls, or "inconclusive" if neither does.
        """

        def by_row(values: NDArray[Any]) -> NDArray[Any]:
            return values[::-1].T.flatten()

        steps, found = self._step_count, self._unit_roots()
        columns: Columns = {
            "series": np.repeat(self._names.array(), steps),
            "diffs": np.tile(np.arange(steps)[::-1], len(self)),
        }
        for row, test in enumerate(TESTS):
            columns |= {f"{test}_{name}": by_row(self._columns[name][:, row]) for name in FIGURES}
        failed = np.isnan(self._columns["pvalue"]).any(axis=1)
        verdicts = np.where(failed, -1, found[:, 0] + 2 * found[:, 2])
        columns["verdict"] = _VERDICTS[by_row(verdicts)]
        columns["majority"] = _MAJORITIES[by_row(np.where(failed, -1, found.sum(axis=1) // 2))]
        title = f"Steps to the order of integration, {self._setting}"
        return self._keyed(Table(columns, title, notes=_NULLS)._styled(_HEADINGS))

    def difference(self) -> Panel:
        """The data with each series differenced to its order. Nothing is copied.

        A series that could not be tested is left as it is.
        """
        return panel_of(self._data().diff(np.maximum(self._orders[-1], 0)))

    def plot(self, path: PathLike | None = None) -> "Figure":
        """A Matplotlib figure of the orders, which is also saved if `path` names a file."""
        from unitroot._plots import canvas, overview

        canvas.check_path(path)
        words = [f"I({order})" for order in range(self._step_count + 1)]
        words[-1] += "+"
        title = f"Order of integration\n{self._setting.capitalize()}"
        drawn = title, self._orders, ["ADF", "Phillips-Perron", "KPSS", "Majority"], words
        if 0 < len(self) <= overview.MOST_NAMED:
            return canvas.deliver(overview.orders(*drawn, self._entry_names()), path)
        return canvas.deliver(overview.order_counts(*drawn), path)

    @property
    def _setting(self) -> str:
        around = "a constant" if self._options["trend"] == "c" else "a linear trend"
        simulated = ", simulated p-values" * (self._options["inference"] == "simulated")
        return f"levels around {around}, {100 * self._options['alpha']:g}% tests{simulated}"

    @property
    def _title(self) -> str:
        return f"Order of integration, {self._setting}"

    @property
    def _notes(self) -> tuple[str, ...]:
        return summarise(self._findings(), self._step_count)

    def _table_columns(self) -> Columns:
        return {
            "series": self._names.array(),
            "order": self._orders[-1],
            **dict(zip(TESTS, self._orders[:-1], strict=True)),
            "agree": self._agreement(),
            "status": statuses.words(self._columns["status"]),
            "advice": self._advice(),
        }

    def _display(self, view: View) -> Display:
        if self._single and self.status == "ok":
            return self._display_steps(view)
        display = super()._display(view)
        # The advice says as much.
        left_out = ["agree"] + ["status"] * (not self._columns["status"].any())
        kept = [column for column in display.columns if column.heading.lower() not in left_out]
        return replace(display, columns=kept)

    def _display_steps(self, view: View) -> Display:
        steps = self.steps
        keys = ["diffs", *(f"{test}_pvalue" for test in TESTS), "verdict", "majority"]
        headings = {f"{test}_pvalue": ("p-value", test.upper()) for test in TESTS}
        columns = lay_out({key: steps[key] for key in keys}, view, headings)
        own = ", ".join(f"{test.upper()} {order}" for test, order in self.orders.items())
        facts = [("Order", f"{self.order} ({own})"), ("Advice", str(self.advice))]
        if isinstance(name := self._names[0], str):
            facts.insert(0, ("Series", printable(name)))
        meanings = [MEANINGS[word] for word in MEANINGS if word in steps["verdict"]]
        return Display(self._title, columns, facts, [*self._notes, *meanings, _NULLS])
