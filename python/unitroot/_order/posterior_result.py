"""What `posterior_order` returns."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from unitroot._base.files import PathLike
from unitroot._cautions.kinds import Case
from unitroot._engine import Columns, Floats, Ints, doubts, statuses
from unitroot._order.posterior_advice import SURE, Beliefs, advise, summarise
from unitroot._order.result import Orders
from unitroot._panel import Panel, panel_of
from unitroot._results import Status
from unitroot._tables.cells import number_text
from unitroot._tables.display import Column, Display, View, lay_out

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROBUST = {"robust": True}
_DOUBTS = doubts(
    "trend", spike=_ROBUST, volatility=_ROBUST, seasonal="Pass the seasons' length as period=."
)


class PosteriorOrder(Orders):
    """Each series' likeliest order of integration: arrays for a panel, and scalars for one series.

    It prints as advice. A series that could not be tested has the order -1.

    >>> result = ur.posterior_order(ur.datasets.nelson_plosser())
    >>> result.probabilities.shape
    (14, 3)
    >>> result["unemployment_rate"].advice
    'do not difference'
    """

    __module__ = "unitroot"
    _origin = "a PosteriorOrder comes from ur.posterior_order(data)"
    # Among the columns, the probabilities are by order and series.
    _stored = ("columns", "trend", "names", "single", "panel")

    _trend: str
    _robust = False

    status = Status("As a `Result` has it. Under 8 values a series is too short.")

    def _order(self) -> Ints:
        likeliest = self._columns["probabilities"].argmax(axis=0)
        return np.where(self._columns["status"] == 0, likeliest, -1)

    def _beliefs(self) -> Beliefs:
        columns, order = self._columns, self._order()
        probabilities, tested = columns["probabilities"], order >= 0
        others = np.where(np.arange(3)[:, None] == order, -1, probabilities)
        return Beliefs(
            columns["status"],
            order,
            rival=np.where(probabilities.max(axis=0) < SURE, others.argmax(axis=0), order),
            lag=columns["period"] * (tested & (columns["seasonal_order"] > 0)),
            season=columns["season"] * tested,
            no_period=columns["period"] == 1,
            poor_fit=columns["poor_fit"],
        )

    def _case(self) -> Case:
        order = self._order()
        # Only order 0 has no drift, and a seasonal difference takes out a line.
        spared = {"trend": (order > 1) | (self._columns["seasonal_order"] > 0)}
        spared["seasonal"] = self._columns["period"] > 1
        arguments = {"trend": self._trend, "robust": self._robust}
        return Case(_DOUBTS, arguments, self._trend, order >= 0, spared=spared)

    @property
    def order(self) -> int | Ints:
        """The likeliest number of differences, after any seasonal one: 0, 1 or 2."""
        return cast("int | Ints", self._shown(self._order()))

    @property
    def probabilities(self) -> Floats:
        """Those of the orders 0, 1 and 2, in a row for each series; NaN if it was not tested."""
        rows: Floats = self._columns["probabilities"].T.copy()
        return rows[0] if self._single else rows

    @property
    def seasonal_order(self) -> int | Ints:
        """The seasonal differences, 0 or 1, as `nsdiffs` counts them."""
        return cast("int | Ints", self._shown(self._columns["seasonal_order"].copy()))

    @property
    def period(self) -> int | Ints:
        """The values in a seasonal cycle, which is the lag of the seasonal difference."""
        return cast("int | Ints", self._shown(self._columns["period"].copy()))

    @property
    def advice(self) -> str | NDArray[np.object_]:
        """What to do, in a few words. It tells of doubt, of a poor fit, and of seasons left out."""
        return cast("str | NDArray[np.object_]", self._shown(advise(self._beliefs(), self._trend)))

    def difference(self) -> Panel:
        """The data after each series' seasonal and ordinary differences. Nothing is copied.

        A series that could not be tested is left as it is, and no trend or spike is removed.
        """
        panel, beliefs = self._data(), self._beliefs()
        if beliefs.lag.any():
            panel = panel.diff(np.sign(beliefs.lag), np.maximum(beliefs.lag, 1))
        return panel_of(panel.diff(np.maximum(beliefs.order, 0)))

    def plot(self, path: PathLike | None = None) -> "Figure":
        """A Matplotlib figure of the probabilities, which is also saved if `path` names a file."""
        from unitroot._plots import canvas, overview, posterior

        canvas.check_path(path)
        probabilities, beliefs = self._columns["probabilities"], self._beliefs()
        if 0 < len(self) <= overview.MOST_NAMED:
            advice = advise(beliefs, self._trend)
            figure = posterior.bars(self._title, probabilities, self._entry_names(), advice)
        else:
            figure = posterior.crowd(self._title, probabilities, beliefs.lag > 0)
        return canvas.deliver(figure, path)

    @property
    def _title(self) -> str:
        around = "a constant" if self._trend == "c" else "a linear trend"
        return (
            f"Likeliest order of integration, with order 0 around {around}"
            + " (robust)" * self._robust
        )

    @property
    def _notes(self) -> tuple[str, ...]:
        return summarise(self._beliefs())

    def _table_columns(self) -> Columns:
        columns, beliefs = self._columns, self._beliefs()
        return {
            "series": self._names.array(),
            "order": beliefs.order,
            **{f"probability_{d}": own for d, own in enumerate(columns["probabilities"])},
            "seasonal_order": columns["seasonal_order"],
            "period": columns["period"],
            "status": statuses.words(columns["status"]),
            "advice": advise(beliefs, self._trend),
        }

    def _display(self, view: View) -> Display:
        """The advice says what the status and the seasonal columns would."""
        every, rows = self._table_columns(), view.rows(len(self))
        order = np.ma.masked_less(every["order"][rows], 0)
        shown = {"series": every["series"][rows], "order": order, "advice": every["advice"][rows]}
        series, orders, advice = lay_out(shown, view)
        group = "Probability" if view.paper else "probability"
        probabilities = [
            Column(f"I({d})", [number_text(p, view.digits) for p in own], True, group=group)
            for d, own in enumerate(self._columns["probabilities"][:, rows].tolist())
        ]
        columns = [series, orders, *probabilities, advice]
        display = Display(self._title, columns, notes=[*self._notes], skipped=len(self) - len(rows))
        if not self._single or view.paper:
            return display
        facts = [("Series", self._lone_name)] * bool(self._lone_name)
        if self.status == "ok":
            chances = ", ".join(f"{own.heading} {own.cells[0]}" for own in probabilities)
            facts += [("Order", orders.cells[0]), ("Probabilities", chances)]
        if every["period"][0] > 1:
            facts.append(("Seasonal order", f"{self.seasonal_order}, at period {self.period}"))
        return replace(display, columns=[], facts=[*facts, ("Advice", advice.cells[0])])

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"robust": self._robust}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._robust = state.get("robust", False)
