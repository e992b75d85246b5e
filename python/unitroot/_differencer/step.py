"""The Differencer, with the members that scikit-learn looks for."""

import sys
from collections.abc import Hashable
from typing import Any, Self, get_args

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks, stored
from unitroot._base.errors import require
from unitroot._base.streams import for_stdout
from unitroot._differencer.applying import apply
from unitroot._differencer.containers import Container
from unitroot._differencer.learning import Method, learn
from unitroot._engine import statuses
from unitroot._frames import columns, library, native
from unitroot._panel import Names, Panel
from unitroot._panel.panel import check_unread
from unitroot._procedures.seasonal.periods import Period
from unitroot._roles.hints import Guesses, Hints
from unitroot._tables import Table

_PARAMETERS = ("method", "period", "id", "time", "value")


class Differencer:
    """Learns how to difference each series, applies that to any data, and turns it back.

    It keeps only the orders and a few values at each series' ends. Its methods return the kind of
    container that they are given, with the same shape and row order. Series are matched by name,
    or by position if they have none. One that could not be tested passes through unchanged, and
    one that was not fitted is an error. It can be a step in a scikit-learn `Pipeline`.

    Args:
        method: "posterior" for `posterior_order`, "ndiffs" for `ndiffs`, or "tests" for
            `integration_order`. Under each, `nsdiffs` first decides on a seasonal difference.
        period: The values in a seasonal cycle, for all series or for each. By default it is the
            calendar's, and 1 means no seasons.
        id: With `time` and `value`, a long table's columns, as in `Panel`.

    >>> step = ur.Differencer("ndiffs")
    >>> step.fit_transform(np.arange(20.0) ** 2)[:4]
    array([nan, nan,  2.,  2.])
    >>> step.integrate([2.0, 2.0])
    [400.0, 441.0]
    """

    __module__ = "unitroot"

    def __init__(
        self,
        method: Method = "posterior",
        period: Period = None,
        *,
        id: Hashable | list[Hashable] = None,
        time: Hashable | list[Hashable] = None,
        value: Hashable = None,
    ) -> None:
        # scikit-learn wants them kept as they are, and checked by `fit`.
        self.method, self.period = method, period
        self.id, self.time, self.value = id, time, value
        self._fit: dict[str, Any] | None = None
        self._sklearn_output_config: dict[str, str] = {}  # its `clone` copies this name

    def fit(self, data: Any, y: Any = None) -> Self:
        """Learn the orders from these data alone. `y` is ignored."""
        self._learn(data)
        return self

    def transform(self, data: Any) -> Any:
        """The differences, each in the row of its later value.

        The first values of a series are missing, unless its times show that it continues the
        fitted one.
        """
        return self._as_asked(apply(self._fitted(), self._read(data), "transform"))

    def fit_transform(self, data: Any, y: Any = None) -> Any:
        """`fit`, and then `transform` of the same data."""
        container = self._learn(data)
        return self._as_asked(apply(self._fitted(), container, "transform"))

    def inverse_transform(self, data: Any) -> Any:
        """The levels of differences that start where the fitted data do.

        With times, they may instead follow the fitted data, as those of a test set do.
        """
        return apply(self._fitted(), self._read(data), "inverse_transform")

    def integrate(self, forecasts: Any) -> Any:
        """The levels of differences that directly follow the end of each fitted series."""
        return apply(self._fitted(), self._read(forecasts), "integrate")

    @property
    def orders_(self) -> Table:
        """Each series' order, seasonal order, period and status. A flagged one has the order -1."""
        fit = self._fitted()
        names = Names.from_state(fit["names"])
        own = {
            "series": names.array(),
            "order": np.where(fit["status"] == 0, fit["ends"]["order"], -1),
            "seasonal_order": np.sign(fit["ends"]["lag"]),
            "period": fit["period"].copy(),
            "status": statuses.words(fit["status"]),
        }
        table = Table(own, "Differences of each series")
        table._ids = names.keys
        return table

    def _learn(self, data: Any) -> Container:
        checks.choice("method", self.method, get_args(Method))
        container = Container(data, hints := Hints(self.id, self.time, self.value, guess=("time",)))
        if isinstance(data, Panel):
            check_unread(hints)
        panel = container.panel if isinstance(data, Panel) else container.panel.announced()
        fit = learn(panel, self.method, self.period)
        self._fit = fit | {"header": panel.header, "columns": columns.names(container.data)}
        return container

    def _read(self, data: Any) -> Container:
        """Forecasts may come as an array, or without their times, whatever the fitted data were."""
        data = native(data)
        names, index = columns.names(data), columns.index(data)
        header = self._fitted()["header"] or {}
        if names is None and index is None and not isinstance(data, dict):
            return Container(data, Hints(guess=()))
        own = {*(data if isinstance(data, dict) else names or ())}
        own |= {*getattr(getattr(data, "index", None), "names", ())}

        def if_there(name: Any) -> Any:
            return name if own.issuperset(name if isinstance(name, list) else [name]) else None

        id = if_there(self.id)
        if id is None and self.id is not None and header.get("value") in own:
            id = self.id  # a long table without its id, which is an error that names it
        value = self.value if self.value is not None or id is None else header.get("value")
        time = self.time
        if time is None and len(header.get("time", ())) == 1:
            (time,) = header["time"]  # a few rows may not show that it is one
        # Other guesses could take a fitted series for the time.
        guess: Guesses = ("time",) if len(header.get("time", ())) > 1 else ()
        return Container(data, Hints(id, if_there(time), if_there(value), guess=guess))

    def _fitted(self) -> dict[str, Any]:
        if self._fit is None:
            raise NotFittedError("this Differencer has not been fitted: call fit(train) first")
        return self._fit

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The arguments that it was made with."""
        return {name: getattr(self, name) for name in _PARAMETERS}

    def set_params(self, **parameters: Any) -> Self:
        """Change some arguments, for the next `fit`."""
        for name in parameters:
            checks.choice("a parameter", name, _PARAMETERS)
        vars(self).update(parameters)
        return self

    def set_output(self, *, transform: str | None = None) -> Self:
        """Have `transform` give a "pandas" or "polars" frame; "default" keeps the container."""
        if transform is not None:
            checks.choice("transform", transform, ("default", "pandas", "polars"))
            self._sklearn_output_config = {"transform": transform}
        return self

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The columns of the fitted data, which are x0, x1, ... for an array."""
        fit = self._fitted()
        names = fit["columns"] if input_features is None else list(input_features)
        if names is None:
            names = Names.from_state(fit["names"]).tolist()
            names = [f"x{name}" for name in names] if isinstance(fit["names"], int) else names
        return np.fromiter(names, object, len(names))

    def _as_asked(self, data: Any) -> Any:
        wanted = self._sklearn_output_config.get("transform")
        if wanted is None and "sklearn" in sys.modules:
            wanted = sys.modules["sklearn"].get_config()["transform_output"]
        if wanted in (None, "default") or (library(data).name == wanted and columns.names(data)):
            return data
        if isinstance(data, Panel):
            return getattr(data, f"to_{wanted}")()
        if library(data).name == wanted:
            return data.to_frame()
        if isinstance(data, np.ndarray):
            matrix = data[:, None] if data.ndim == 1 else data
            data = dict(zip(self.get_feature_names_out(), matrix.T, strict=True))
        elif (names := columns.names(data)) is not None:
            data = {name: np.asarray(data[name]) for name in names}
        elif not isinstance(data, dict):
            return getattr(Panel(data), f"to_{wanted}")()
        if wanted == "polars":
            data = {str(name): column for name, column in data.items()}
        return require(wanted, wanted).DataFrame(data)

    def __sklearn_is_fitted__(self) -> bool:
        return self._fit is not None

    def __sklearn_tags__(self) -> Any:
        utils = sys.modules["sklearn.utils"]  # only scikit-learn asks
        return utils.Tags(
            estimator_type=None,
            target_tags=utils.TargetTags(required=False),
            transformer_tags=utils.TransformerTags(),
            input_tags=utils.InputTags(allow_nan=True),
        )

    def __repr__(self) -> str:
        given = (f"{k}={v!r:.60}" for k, v in self.get_params().items() if v is not None)
        return for_stdout(f"Differencer({', '.join(given)})")

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": stored.VERSION,
            "parameters": self.get_params(),
            "fit": self._fit,
            "output": self._sklearn_output_config,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored.check_version(self, state)
        vars(self).update(state["parameters"])
        self._fit, self._sklearn_output_config = state["fit"], state["output"]


class NotFittedError(ValueError, AttributeError):
    """Of both kinds, as scikit-learn's is, so that `hasattr(step, "orders_")` works."""
