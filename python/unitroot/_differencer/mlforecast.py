"""A Differencer as a target transform of mlforecast. Only `to_mlforecast` imports this file."""

import copy
from operator import methodcaller
from typing import Any

import numpy as np
from mlforecast.target_transforms import BaseTargetTransform

from unitroot._base.errors import warn
from unitroot._frames import columns


class Differences(BaseTargetTransform):  # type: ignore[misc]
    """`step` is the Differencer that it fits, whose `orders_` show what it chose."""

    def __init__(self, step: Any) -> None:
        self.step = step
        self._keeps_orders = False

    def set_column_names(self, id_col: str, time_col: str, target_col: str) -> None:
        super().set_column_names(id_col, time_col, target_col)
        self.step.set_params(id=id_col, time=time_col, value=target_col)

    def fit_transform(self, df: Any) -> Any:
        keeps, self._keeps_orders = self._keeps_orders, False
        differences = self.step._fit_transform(df, keep_orders=keeps)
        self._last_time = df[self.time_col].max()
        fit = self.step._fitted()
        kinds = np.stack([fit.orders, fit.ends["seasonal"]])[:, fit.state["status"] == 0]
        if not keeps and (kinds != kinds[:, :1]).any():
            warn(
                "The series have different orders, and one model across them often forecasts "
                "badly. Fit a model for each group of orders, or give order= and seasonal_order=.",
                UserWarning,
            )
        return differences

    def update(self, df: Any) -> Any:
        differences = self.step.transform(df)
        self.step.update(df)
        return differences

    def inverse_transform(self, df: Any) -> Any:
        """Of forecasts; or of fitted values, which come with the target beside them."""
        models = [
            name for name in columns.names(df) or () if name not in (self.id_col, self.time_col)
        ]
        if self.target_col not in models:
            return self.step._integrate(df, models, None)[0]
        # A model for a later horizon dates its rows by their origins, which stop short of the end.
        ahead = len(df) > 0 and df[self.time_col].max() < self._last_time
        return self.step._fitted_levels(df, models, None, from_end=ahead)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Differences":
        # mlforecast fits a copy to the new data of a trained model, which needs its old orders.
        twin = copy.copy(self)
        twin.step, twin._keeps_orders = copy.copy(self.step), self.step._fit is not None
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        """By public names alone."""
        unfitted = type(self.step)()
        return methodcaller("to_mlforecast"), (unfitted,), vars(self)
