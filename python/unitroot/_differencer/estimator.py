"""What scikit-learn looks for in a transformer. It is never imported here."""

import inspect
import sys
from collections.abc import Callable
from functools import wraps
from typing import Any, Self, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._base.errors import require
from unitroot._differencer.fit import Fit
from unitroot._frames import columns, library
from unitroot._panel import Panel

_Method = TypeVar("_Method", bound=Callable[..., Any])


class _OfBothKinds(ValueError, AttributeError):
    """As scikit-learn's error is, which can so take its place. It lets `hasattr` work."""


class NotFittedError(_OfBothKinds):
    """A Differencer was used before `fit`. It is also scikit-learn's error of this name.

    >>> try:
    ...     ur.Differencer().transform([1.0, 2.0])
    ... except ur.NotFittedError as error:
    ...     print(error)
    this Differencer has not been fitted: call fit(train) first
    """

    __module__ = "unitroot"


def not_fitted_error() -> type[NotFittedError]:
    """The class, made a kind of scikit-learn's once anyone can have that to catch."""
    theirs = getattr(sys.modules.get("sklearn.exceptions"), "NotFittedError", None)
    if theirs is not None and not issubclass(NotFittedError, theirs):
        NotFittedError.__bases__ = (theirs,)
    return NotFittedError


def takes_x(method: _Method) -> _Method:
    """Lets the data also come under scikit-learn's name for them."""

    @wraps(method)
    def either(self: Any, *given: Any, **named: Any) -> Any:
        if "X" in named and "data" not in named:
            named["data"] = named.pop("X")
        return method(self, *given, **named)

    return cast(_Method, either)


class Transformer:
    """The part of a Differencer that follows scikit-learn's conventions."""

    _fit: Fit | None
    _sklearn_output_config: dict[str, str]  # its `clone` copies this name

    def _fitted(self) -> Fit:
        if self._fit is None:
            raise not_fitted_error()("this Differencer has not been fitted: call fit(train) first")
        return self._fit

    @classmethod
    def _defaults(cls) -> dict[str, Any]:
        return {name: own.default for name, own in inspect.signature(cls).parameters.items()}

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The arguments that it was made with."""
        return {name: getattr(self, name) for name in self._defaults()}

    def set_params(self, **parameters: Any) -> Self:
        """Change some arguments, for the next `fit`."""
        for name in parameters:
            checks.choice("a parameter", name, self._defaults())
        vars(self).update(parameters)
        return self

    def set_output(self, *, transform: str | None = None) -> Self:
        """Have `transform` give a "pandas" or "polars" frame; "default" keeps the container."""
        if transform is not None:
            checks.choice("transform", transform, ("default", "pandas", "polars"))
            self._sklearn_output_config = {"transform": transform}
        return self

    @property
    def n_features_in_(self) -> int:
        """The number of columns in the fitted data, or of series if they were no table."""
        fit = self._fitted()
        return len(fit.state["columns"] or fit.names)

    @property
    def feature_names_in_(self) -> NDArray[np.object_]:
        """The columns of the fitted data. It is not there unless they are all named by text."""
        names = self._fitted().state["columns"]
        if not names or set(map(type, names)) - {str, np.str_}:
            raise AttributeError("the fitted data had no columns that are all named by text")
        return np.array(names, object)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The columns of the fitted data, which are x0, x1, ... for an array."""
        fit = self._fitted()
        names = fit.state["columns"] if input_features is None else list(input_features)
        if names is None:
            names = fit.names.tolist()
            names = [f"x{name}" for name in names] if fit.names.numbered else names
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

    def __dir__(self) -> list[str]:
        absent = () if hasattr(self, "feature_names_in_") else ("feature_names_in_",)
        return [name for name in super().__dir__() if name not in absent]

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
