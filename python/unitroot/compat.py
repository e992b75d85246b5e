"""statsmodels' `adfuller`, `kpss` and `coint`, with its arguments, defaults and tuples.

Each takes one series or system, by position. The package's own functions take whole panels.
"""

from unitroot._base.stored import publish as _publish
from unitroot._bridges.statsmodels import adfuller, coint, kpss

__all__ = ["adfuller", "coint", "kpss"]

_publish(__name__)
