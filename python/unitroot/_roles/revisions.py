"""The column that says which of two rows with one time is the later."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._frames import columns
from unitroot._frames.numbers import with_nans
from unitroot._roles.time_columns import read_times
from unitroot._time import DateError
from unitroot._time.times import check_present


def revision_keys(column: Any, name: Hashable, dayfirst: bool | None = None) -> NDArray[Any]:
    """Numbers that sort as the rows' revisions do, which are numbers or dates."""
    try:
        if not columns.is_number(column):
            return read_times(column, dayfirst).key
        keys = with_nans(columns.numbers(column))
        check_present(np.isnan(keys))
        return keys
    except DateError as error:
        raise ValueError(f"revision={name!r} needs a number or date in each row: {error}") from None
