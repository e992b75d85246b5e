"""Phillips, Shi and Yu's (2015) test for bubbles."""

from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine.about import About, Hypotheses
from unitroot._engine.options import Common
from unitroot._engine.plan import Plan
from unitroot._results.episodes import Episodes
from unitroot._results.fields import Figure, OnPath, Path
from unitroot._results.result import Result


class GsadfResult(Result):
    sadf = Figure(
        "The largest statistic of the windows that start at the first value.",
        heading="SADF",
        shown="all",
    )
    path = Path("backward sup-ADF", "end of the window")
    path_dates = OnPath("The dates of `path`.", "ticks")
    critical_path = OnPath("The 5% line of `path`.", "critical")
    episodes = Episodes("The `series`, `start`, `peak` and `end` of each explosive stretch.")


ABOUT = About(
    "gsadf",
    "Generalised sup-ADF test",
    Hypotheses(
        "The series has a unit root and no bubble.",
        "The series is explosive in some stretch.",
        ("no bubble", "bubble"),
    ),
    GsadfResult,
    label="GSADF",
    inferences=("simulated", "bootstrap"),
    reps=2000,
)


@test(ABOUT)
def gsadf(
    data: Any,
    lags: int = 0,
    *,
    min_window: int | None = None,
    path: bool = False,
    **common: Unpack[Common],
) -> Plan:
    """Phillips, Shi and Yu's test for bubbles: the largest ADF statistic of any window.

    The result has `sadf`, the largest of the windows that start at the first value, and
    `episodes`, a table of the runs of at least ⌊ln T⌋ dates on which the backward sup-ADF is above
    its 5% line. The default is 2,000 replications. Other arguments are as in `adf`.

    Args:
        lags: The number of lagged differences.
        min_window: The values in the shortest window; by default ⌊T (0.01 + 1.8/√T)⌋.
        path: Whether to keep the backward sup-ADF as `path`, with `path_dates` and its line,
            `critical_path`.

    >>> prices = np.random.default_rng(0).normal(size=100).cumsum()
    >>> prices[70:85] += 1.3 ** np.arange(15)
    >>> ur.gsadf(prices).reject()
    True
    """
    return Plan(ABOUT, {"lags": lags, "min_window": min_window, "path": path}, sieve=(lags, False))
