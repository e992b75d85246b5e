"""The Differencer."""

from collections.abc import Hashable, Sequence
from typing import Any, Self, get_args
from zlib import crc32

import numpy as np

from unitroot._base import checks, stored
from unitroot._base.streams import for_stdout
from unitroot._differencer import applying, reading, scales, updating
from unitroot._differencer.containers import Container, check_trainable
from unitroot._differencer.estimator import NotFittedError as NotFittedError
from unitroot._differencer.estimator import Transformer, takes_x
from unitroot._differencer.fit import Fit
from unitroot._differencer.learning import learn, orders_as_in
from unitroot._differencer.matching import Matched, Unknown, match_differences, match_levels
from unitroot._differencer.orders import Method, Order, Rule
from unitroot._engine import Codes, statuses
from unitroot._frames import columns, native
from unitroot._panel import Names, Panel, Store, store_of
from unitroot._panel.panel import check_unread
from unitroot._procedures.seasonal.periods import Period
from unitroot._roles.hints import Hints
from unitroot._tables import Table

Columns = Hashable | Sequence[Hashable]


class Differencer(Transformer):
    """Learns how to difference each series, applies that to any data, and turns it back.

    It stores only the orders and a few values at each series' ends. Its methods return the kind of
    container that they are given, with the same shape and row order. Series are matched by name,
    or by position if they have none. One that could not be tested is not differenced. It can be a
    step in a scikit-learn `Pipeline`.

    Args:
        method: "posterior" for `posterior_order`, "ndiffs" for `ndiffs`, or "tests" for
            `integration_order`. Under each, `nsdiffs` first decides on a seasonal difference.
            "forecast" takes at most one difference in all: the seasonal one, or else an ordinary
            one unless order 0 has a probability of 0.8.
        period: The values in a seasonal cycle, for all series or for each. By default it is the
            calendar's, and 1 means no seasons.
        order: The ordinary differences, for all series or for each, in place of learning them.
            It lies above -1 and up to 4, and a fractional one is as in `Panel.fracdiff`.
        seasonal_order: The seasonal differences, likewise: 0, 1 or 2. It is learnt unless it is
            given, even if `order` is.
        log: Whether to take logarithms first, and to undo them last.
        robust: Whether to mend spikes, and for the posterior to weigh by volatility, while the
            orders are learnt. The differences are those of the data as they are.
        unknown: For a series that was not fitted, "fit" learns it from the data at hand, and "pass"
            leaves it as it is. Only `update` keeps what is learnt so.
        id: With `time` and `value`, a long table's columns, as in `Panel`.

    >>> step = ur.Differencer("ndiffs")
    >>> step.fit_transform(np.arange(20.0) ** 2)[:4]
    array([nan, nan,  2.,  2.])
    >>> step.integrate([2.0, 2.0])
    [400.0, 441.0]
    >>> step.update([400.0]).integrate([2.0])
    [441.0]
    """

    __module__ = "unitroot"

    def __init__(
        self,
        method: Method = "posterior",
        period: Period = None,
        *,
        id: Hashable | list[Hashable] = None,
        time: Hashable | list[Hashable] = None,
        value: Hashable | list[Hashable] = None,
        order: Order = None,
        seasonal_order: Order = None,
        log: bool = False,
        robust: bool = False,
        unknown: Unknown = "error",
    ) -> None:
        # scikit-learn wants them kept as they are, and checked by `fit`.
        self.method, self.period = method, period
        self.id, self.time, self.value = id, time, value
        self.order, self.seasonal_order = order, seasonal_order
        self.log, self.robust, self.unknown = log, robust, unknown
        self._fit, self._sklearn_output_config = None, {}
        # The training data, which are borrowed and never pickled, and their checksum.
        self._training: tuple[Store, int] | None = None

    @takes_x
    def fit(self, data: Any, y: Any = None) -> Self:
        """Learn the orders from these data alone. `y` is ignored."""
        self._learn(data)
        return self

    @takes_x
    def transform(self, data: Any) -> Any:
        """The differences, each in the row of its later value. The step stays as it is.

        The first values of a series are missing, unless its times show that it continues the
        fitted one.
        """
        container = self._read(data)
        return self._as_asked(container.holding(applying.differences(self._levels(container))))

    @takes_x
    def fit_transform(self, data: Any, y: Any = None) -> Any:
        """`fit`, and then `transform` of the same data."""
        return self._as_asked(self._fit_transform(data))

    def update(self, rows: Any) -> Self:
        """Take in later rows, so that `transform` and `integrate` go on from there.

        The orders stay as they are. Each series' rows must follow on from the last that the step
        knows, and may start with that one. If any is refused, none is taken in.
        """
        fit, rows = self._fitted(), native(rows)
        hints = reading.hints_for(fit, self._hints(), rows)
        if hints.id is not None and hints.value is None:  # no other column may stand in for good
            hints = hints._replace(value=fit.header.get("value"))
        if not updating.advanced_as_they_lie(fit, rows, hints):
            matched = self._levels(reading.read(fit, rows, hints))
            updating.advance(matched, len(fit.names))
            self._fit = matched.fit
        return self

    @takes_x
    def inverse_transform(self, data: Any) -> Any:
        """The levels of differences that start where the fitted data do.

        With times, they may instead follow the fitted data, as those of a test set do.
        """
        container = self._read(data)
        matched = self._differences(container, container.panel.names)
        return container.holding(applying.levels(matched, "inverse_transform"))

    def integrate(self, forecasts: Any, *, columns: Columns = None, by: Columns = None) -> Any:
        """The levels of differences that directly follow the end of each fitted series.

        Args:
            columns: The columns that hold forecasts, such as one for each model.
            by: A column that tells sample paths apart. Each path starts from the series' end.
        """
        levels, container, matched = self._integrate(forecasts, columns, by)
        passed = container.panel.names.take(np.flatnonzero(matched.positions < 0))
        reading.warn_of_bounds(matched.fit, container, passed, columns is not None)
        return levels

    def fitted_levels(self, z: Any, *, columns: Columns = None, data: Any = None) -> Any:
        """One-step fitted differences as levels, each from the true past.

        Args:
            columns: The columns that hold them, such as one for each model.
            data: The true levels, by default the training data. A pickle does not hold those.
        """
        return self._fitted_levels(z, columns, data)

    def to_mlforecast(self) -> Any:
        """A step with these arguments, as one of mlforecast's `target_transforms`.

        mlforecast fits it, under its own names for the columns. Its `step` is that Differencer.
        """
        from unitroot._differencer.mlforecast import Differences

        return Differences(type(self)(**self.get_params()).set_output(transform="default"))

    @property
    def orders_(self) -> Table:
        """Each series' order, seasonal order, period and status. A flagged one has the order -1."""
        fit = self._fitted()
        own = {
            "series": fit.names.array(),
            "order": np.where(fit.state["status"] == 0, fit.orders, -1),
            "seasonal_order": fit.ends["seasonal"].copy(),
            "period": fit.state["period"].copy(),
            "status": statuses.words(fit.state["status"]),
        }
        table = Table(own, "Differences of each series")
        table._ids = fit.names.keys
        return table

    def _hints(self) -> Hints:
        return Hints(self.id, self.time, self.value, guess=("time",))

    def _rule(self) -> Rule:
        return Rule(self.method, self.period, self.order, self.seasonal_order, self.robust)

    def _learn(self, data: Any, *, keep_orders: bool = False) -> tuple[Container, Store]:
        """The data, and their series on the scale of the differences."""
        rule, log = self._rule(), checks.flag("log", self.log)
        checks.choice("unknown", self.unknown, get_args(Unknown))
        check_trainable(data)
        container = Container(data, self._hints())
        if isinstance(data, Panel):
            check_unread(self._hints())
        given = container.panel if isinstance(data, Panel) else container.panel.announced()
        panel = scales.logged(given) if log else given
        orders = orders_as_in(self._fitted(), panel, rule) if keep_orders else rule.of(panel)
        names = columns.names(container.data)
        fit = learn(panel, orders, _treated(container), header=given.header, columns=names, log=log)
        self._fit, self._training = fit, (given, _checksum(given))
        return container, panel

    def _fit_transform(self, data: Any, *, keep_orders: bool = False) -> Any:
        container, panel = self._learn(data, keep_orders=keep_orders)
        matched = match_differences(self._fitted(), panel, Names(len(panel)), self.unknown)
        return container.holding(applying.differences(matched))

    def _read(self, data: Any) -> Container:
        fit, data = self._fitted(), native(data)
        return reading.read(fit, data, reading.hints_for(fit, self._hints(), data))

    def _levels(self, container: Container) -> Matched:
        treated = _treated(container)
        return match_levels(self._fitted(), container.panel, treated, self.unknown, self._rule())

    def _differences(self, container: Container, names: Names, onward: bool = False) -> Matched:
        matched = match_differences(self._fitted(), container.panel, names, self.unknown)
        if not isinstance(container.data, Panel):
            applying.check_not_logs(matched, continuing=onward)
        return matched

    def _forecasts(
        self, data: Any, models: Columns, by: Columns, onward: bool = False
    ) -> tuple[Container, Matched]:
        read = reading.read_forecasts(self._fitted(), self._hints(), native(data), models, by)
        return read[0], self._differences(*read, onward)

    def _integrate(self, data: Any, models: Columns, by: Columns) -> tuple[Any, Container, Matched]:
        container, matched = self._forecasts(data, models, by, onward=True)
        return container.holding(applying.levels(matched, "integrate")), container, matched

    def _fitted_levels(self, z: Any, models: Columns, data: Any, *, from_end: bool = False) -> Any:
        container, fitted = self._forecasts(z, models, None)
        if data is not None:
            true = self._read(data)
            panel, treated = true.panel, _treated(true)
        elif self._training is None or _checksum(self._training[0]) != self._training[1]:
            cause = "is a copy, without" if self._training is None else "has seen a change in"
            raise ValueError(f"this Differencer {cause} its training data: pass them as data=")
        else:
            panel = self._training[0]
            treated = fitted.fit.state["treated"][: len(panel)]
        truth = match_levels(fitted.fit, panel, treated, "pass", self._rule())
        return container.holding(applying.one_step_levels(fitted, truth, from_end=from_end))

    def __repr__(self) -> str:
        defaults = self._defaults() | {"method": None}
        own = {name: repr(value) for name, value in self.get_params().items()}
        given = (f"{k}={text:.60}" for k, text in own.items() if text != repr(defaults.get(k)))
        return for_stdout(f"Differencer({', '.join(given)})")

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": stored.VERSION,
            "parameters": self.get_params(),
            "fit": self._fit and self._fit.state,
            "output": self._sklearn_output_config,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored.check_version(self, state)
        vars(self).update(self._defaults() | state["parameters"])
        self._fit, self._training = state["fit"] and Fit.opened(state["fit"]), None
        self._sklearn_output_config = state["output"]


def _treated(container: Container) -> Codes:
    given = store_of(container.data) if isinstance(container.data, Panel) else container.panel
    return scales.treatments(given)


def _checksum(panel: Store) -> int:
    return crc32(panel.source.flat(True)[0].data)
