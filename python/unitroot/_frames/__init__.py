"""NumPy, pandas, Polars and Arrow behind one protocol. It imports no library that is not in use."""

import sys
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from unitroot._frames.arrow import Arrow
from unitroot._frames.numbers import as_column
from unitroot._frames.pandas import Pandas
from unitroot._frames.polars import Polars
from unitroot._frames.protocol import LIBRARIES, NUMPY, Factors, Frame, library

__all__ = ["NUMPY", "Factors", "Frame", "frame_of_mapping", "library", "native"]

LIBRARIES.update({adapter.name: adapter for adapter in (Pandas(), Polars(), Arrow())})


def native(data: Any) -> Any:
    """What a Narwhals wrapper holds. An Arrow stream goes to PyArrow if loaded, else to Polars."""
    if hasattr(type(data), "to_native"):
        data = data.to_native()
    if not hasattr(type(data), "__arrow_c_stream__") or library(data) is not NUMPY:
        return data
    if arrow := sys.modules.get("pyarrow"):
        column = arrow.chunked_array(data)
        if not arrow.types.is_struct(column.type):
            return column
        return arrow.table(column.flatten(), names=[field.name for field in column.type])
    import polars

    column = polars.Series(data)
    return column.struct.unnest() if column.dtype == polars.Struct else column


def frame_of_mapping(data: Mapping[Hashable, Any]) -> Frame:
    """A dict of columns."""
    own = {name: as_column(c) if library(c) is NUMPY else c for name, c in data.items()}
    shapes = set(map(np.shape, own.values()))
    if len(shapes) > 1 or any(len(shape) != 1 for shape in shapes):
        raise ValueError("with id, time or value, a dict is a table: its items need equal lengths")
    return Frame(own)
