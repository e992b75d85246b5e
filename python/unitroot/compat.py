"""statsmodels' `adfuller`, `kpss` and `coint`, with its arguments, defaults and tuples.

Each takes one series or system, by position. The package's own functions take whole panels.
"""

from unitroot._base.stored import publish as _publish
from unitroot._bridges import statsmodels as _statsmodels
from unitroot._bridges.statsmodels import adfuller, coint, kpss

__all__ = ["adfuller", "coint", "kpss"]

_publish(__name__)


def __getattr__(name: str) -> type:
    """The classes of the results, which only pickles ask for."""
    if name not in _statsmodels.RESULTS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _statsmodels.RESULTS[name]
