"""Hadri's (2000) test: the mean of the KPSS statistics, standardised."""

import math
from typing import (
    Any,
    Unpack,
)

import numpy as np

from unitroot import _core
from unitroot._driver import with_common_keywords
from unitroot._engine.about import About, Hypotheses
from unitroot._engine.columns import Floats
from unitroot._engine.job import Job
from unitroot._engine.options import Bandwidth, Common, LevelOrTrend, Window, respelled
from unitroot._engine.plan import Plan
from unitroot._engine.processes import WHITE_NOISE, Process
from unitroot._inference import distributions
from unitroot._pooled import pools, published
from unitroot._pooled.dependence import Checked, checked_result
from unitroot._pooled.members import INFERENCES, Members, demeaning, settings_of

_ALL_STATIONARY = Hypotheses(
    "Every series is stationary {around}.",
    "Some of the series have a unit root.",
    ("stationary", "some unit roots"),
)
ABOUT = About("hadri", "Hadri test", _ALL_STATIONARY, Checked, inferences=INFERENCES)
# Least squares underestimates an AR(1) coefficient by about (a + b ρ) / rows.
_BIAS = {"c": (1, 3), "ct": (2, 4)}
_FEWEST_ROWS = 10


@with_common_keywords(ABOUT)
def hadri(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Bandwidth = "auto",
    kernel: Window = "bartlett",
    null: Process | None = None,
    demean: bool = False,
    **common: Unpack[Common],
) -> Checked:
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

    >>> walks = ur.simulate.ARIMA(d=1).sample(nobs=100, count=10)
    >>> ur.pooled.hadri(walks).reject(), ur.pooled.hadri(np.diff(walks, axis=0)).reject()
    (True, False)
    """
    if not (null is None or isinstance(null, Process)):
        raise ValueError(f"null must be a process, such as ur.simulate.ARIMA(), not {null!r}")
    lags = respelled(lags)
    options = {"trend": trend, "lags": lags, "kernel": kernel, "null": null} | demeaning(demean)
    plan = Plan(ABOUT, options, _core.Kernel("kpss", options), null or WHITE_NOISE)
    settings = settings_of(ABOUT, common)
    if null is not None and settings.inference != "simulated":
        raise ValueError('null is only for inference="simulated"')
    with settings.job() as job:
        members = Members.measure(plan, data, settings.axis, job).settle()
        values = members["statistic"]
        if settings.inference == "simulated":
            ar = _autocorrelations(members, trend, job) if null is None else None
            strata = pools.stratify(
                plan, pools.stand_ins(members.lengths, plan), common.get("reps"), ar
            )
            panels = pools.null_panels(plan, strata, settings, job)
            verdict = pools.standardised(values, panels, "right")
        else:
            mean, variance = published.HADRI_MOMENTS[trend]
            statistic = (values.mean() - mean) * math.sqrt(len(values) / variance)
            verdict = distributions.normal(statistic, "right")
        return checked_result(ABOUT, members, settings, verdict, job)


def _autocorrelations(members: Members, trend: str, job: Job) -> Floats:
    """AR(1) coefficients with the mean and the spread that the members' own seem to have."""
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
