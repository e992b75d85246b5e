"""The arguments of `read`, checked."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from unitroot._panel.panel import Gaps, check_gaps


@dataclass(frozen=True)
class Options:
    """What the user said about the file; None is left to detection."""

    id: Any = None
    time: Hashable = None
    value: Hashable = None
    sheet: str | int | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    series_in_rows: bool | None = None
    gaps: Gaps = "flag"

    def __post_init__(self) -> None:
        check_gaps(self.gaps)
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', not {self.decimal!r}")
        for name in ("dayfirst", "series_in_rows"):
            flag = getattr(self, name)
            if not (flag is None or isinstance(flag, (bool, np.bool_))):
                raise ValueError(f"{name} must be True, False or None, not {flag!r}")
            object.__setattr__(self, name, None if flag is None else bool(flag))
        for name in ("time", "value"):
            if not isinstance(getattr(self, name), Hashable):
                raise ValueError(f"{name} must name one column, not {getattr(self, name)!r}")
        if not isinstance(self.sheet, (str, int, type(None))):
            raise ValueError(f"sheet must be a name or a position, not {self.sheet!r}")
