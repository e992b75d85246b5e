"""Hadri's (2000) test: the mean of the KPSS statistics, standardised."""

import math
from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np

from unitroot import _core
from unitroot._driver import Members, Pooled, test
from unitroot._engine import WHITE_NOISE, Columns, Floats, Hypotheses, Plan, Process
from unitroot._engine.options import Bandwidth, Common, LevelOrTrend, Window
from unitroot._inference import distributions
from unitroot._pooled import copies, declaring, pools, published
from unitroot._pooled.dependence import Checked, checked

_ALL_STATIONARY = Hypotheses(
    "Every series is stationary {around}.",
    "Some of the series have a unit root.",
    ("stationary", "some unit roots"),
    WHITE_NOISE,
    integrated=False,
)
ABOUT = declaring.about(
    "hadri", "Hadri test", _ALL_STATIONARY, Checked, inferences=declaring.NO_BOOTSTRAP
)
# Least squares underestimates an AR(1) coefficient by about (a + b ρ) / rows.
_BIAS = {"c": (1, 3), "ct": (2, 4)}
_FEWEST_ROWS = 10
# The variances' deviation over their mean. At 1 it widens the statistic by 41%.
_LIKE_VARIANCES = 0.6
_UNLIKE = (
    "The series' variances differ widely. Stata's statistic assumes that they do not, so its "
    "p-value is unreliable."
)


@test(ABOUT)
def hadri(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Bandwidth = "auto",
    kernel: Window = "bartlett",
    null: Process | None = None,
    demean: bool = False,
    convention: Literal["stata"] | None = None,
    **common: Unpack[Common],
) -> Plan:
    """Hadri's test that every series is stationary.

    The statistic is the mean of the series' KPSS statistics, each with its own long-run variance,
    standardised. The series may have any lengths. Other arguments, and the result's `cd`, are as in
    `ips`.

    Args:
        lags: The lags in each long-run variance, or their rule, as in `kpss`.
        kernel: The window on the autocovariances, as in `kpss`.
        null: The process that the null is simulated from. By default it is AR(1), with coefficients
            fitted to the panel, because the little that a long-run variance misses adds up.
        demean: Whether to subtract each date's mean over the series.
        convention: "stata" gives the statistic of Stata's xtunitroot, which assumes that all the
            series have one variance.

    >>> walks = ur.simulate.ARIMA(d=1).sample(nobs=100, count=10)
    >>> ur.pooled.hadri(walks).reject(), ur.pooled.hadri(np.diff(walks, axis=0)).reject()
    (True, False)
    """
    if not (null is None or isinstance(null, Process)):
        raise ValueError(f"null must be a process, such as ur.simulate.ARIMA(), not {null!r}")
    if null is not None and common.get("inference", "simulated") != "simulated":
        raise ValueError('null is only for inference="simulated"')
    options = {"trend": trend, "lags": lags, "kernel": kernel, "null": null}
    options |= declaring.conventional(convention)
    if convention is None:
        plan = declaring.plan(ABOUT, "kpss", options, _pool, demean=demean)
    else:
        plan = declaring.plan(ABOUT, "hadri", options, _with_one_variance, "size", demean=demean)
    return replace(plan, process=null or WHITE_NOISE)


def _pool(members: Members) -> Pooled:
    values, options = members["statistic"], members.plan.options
    if members.settings.inference == "simulated":
        ar = _autocorrelations(members) if options["null"] is None else None
        return checked(members, pools.standardised(values, copies.null_of(members, ar=ar), "right"))
    mean, variance = published.HADRI_MOMENTS[options["trend"]]
    statistic = (values.mean() - mean) * math.sqrt(len(values) / variance)
    return checked(members, distributions.normal(statistic, "right"))


def _shares(columns: Columns) -> Floats:
    """The numerator and the denominator of each KPSS statistic."""
    return np.stack([columns["size"] ** 2, columns["size"] ** 2 / columns["statistic"]])


def _with_one_variance(members: Members) -> Pooled:
    options, sizes, length = members.plan.options, members["size"], members.lengths.mean()
    mean, variance = published.HADRI_MOMENTS[options["trend"]]
    # Only without lags does Stata's variance allow for the deterministic terms.
    kept = 1 - len(options["trend"]) / length if options["lags"] == 0 else 1.0

    def standardised(sums: Floats) -> Any:
        return (kept * sums[0] / sums[1] - mean) * math.sqrt(len(members) / variance)

    own = _shares({"size": sizes / sizes.max(), "statistic": members["statistic"]})
    statistic = standardised(own.sum(axis=1))
    if members.settings.inference == "asymptotic":
        verdict = distributions.normal(statistic, "right")
    else:
        ar = _autocorrelations(members) if options["null"] is None else None
        null = copies.null_of(members, pools.Scores(("size",), _shares), ar=ar)
        verdict = distributions.empirical(statistic, standardised(null.sums), "right")
    pooled = checked(members, verdict)
    if own[1].std() > _LIKE_VARIANCES * own[1].mean():
        return pooled._replace(caveats=(*pooled.caveats, _UNLIKE))
    return pooled


def _autocorrelations(members: Members) -> Floats:
    """AR(1) coefficients with the mean and the spread that the members' own seem to have."""
    job, trend = members.job, members.plan.options["trend"]
    job.stage("Fitting the null", len(members))
    kernel = _core.Kernel("adf", {"trend": trend, "lags": 0, "max_lags": None})
    fitted = 1 + job.run(kernel, members.feed(), ["coefficient"])["coefficient"]
    rows, (constant, slope) = np.maximum(members.lengths - 1, _FEWEST_ROWS), _BIAS[trend]
    own = np.clip(np.nan_to_num((rows * fitted + constant) / (rows - slope)), -1, 1)
    mean = np.average(own, weights=rows)
    noise = (1 - own**2) * rows / (rows - slope) ** 2
    spread = max(0.0, np.average((own - mean) ** 2 - noise, weights=rows))
    shrunk = mean + (own - mean) * np.sqrt(spread / np.maximum(spread + noise, 1e-12))
    # A null as persistent as a random walk seems to be would leave the test no power.
    most = np.clip(1 - 20 / rows, 0.8, 0.95)
    return np.asarray(np.clip(shrunk, -most, most), dtype=np.float64)
