"""Phillips, Shi and Yu's (2015) test for bubbles."""

from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine import About, Common, Hypotheses, Plan, doubts
from unitroot._results import Figure, OnPath, Path, Result
from unitroot._results.episodes import Episodes


class GsadfResult(Result):
    sadf = Figure(
        "The largest statistic of the windows that start at the first value.",
        heading="SADF",
        shown="all",
    )
    drift_t = Figure("The mean step over its standard error.", heading="Drift, t ratio")
    path = Path("backward sup-ADF", "end of the window")
    path_dates = OnPath("The dates of `path`.", "ticks")
    critical_path = OnPath(
        "The line of `path`: the 5% value of SADF up to each date.", "critical", "sadf_path"
    )
    episodes = Episodes(
        "The `series`, `start`, `peak`, `end` and `direction` of each explosive stretch."
    )


def _remarks(result: Any) -> list[str]:
    if result._description.options["min_window"] is not None or result._starts is not None:
        return []
    return [
        "The shortest window grows with the sample, so past episodes can move as data arrive, "
        "unless that window (min_window) is fixed."
    ]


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
    remarks=_remarks,
    cautions=doubts("spike", "volatility", "momentum", trend={"inference": "bootstrap"}),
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
    its line, and of whether the series rose or fell. The default is 2,000 replications of a null
    without drift: where `drift_t` is large, use the bootstrap. Other arguments are as in `adf`.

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
    options = {"lags": lags, "min_window": min_window, "path": path}
    return Plan(ABOUT, options, sieve=(lags, False), drift=True)
