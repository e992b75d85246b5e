"""Dask turns every column of Python objects into text, and so it does with Decimals."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from unitroot._roles.words import named_like_time


def with_decimals(data: Any, times: list[Hashable]) -> Any:
    """A pandas frame or Series, with floats for the text columns that hold only numbers."""
    if data.ndim == 1:
        return _numbers(data)
    text = [name for name, dtype in data.dtypes.items() if isinstance(dtype, pd.StringDtype)]
    text = [name for name in text if name not in times and not named_like_time(name)]
    if text:
        data = data.copy(deep=False)
        for name in text:
            data[name] = _numbers(data[name])
    return data


def _numbers(column: Any) -> Any:
    if not isinstance(column.dtype, pd.StringDtype):
        return column
    try:
        values = column.to_numpy(object, na_value=np.nan).astype(np.float64)
    except ValueError:
        return column
    return pd.Series(values, column.index, name=column.name)
