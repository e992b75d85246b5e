"""Every test function with representative options. A new test joins the contract suite here."""

from dataclasses import dataclass, field

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import quietly

SEARCHES_FOR_BREAKS = {"lee_strazicich", "lumsdaine_papell", "sequential_break", "zivot_andrews"}
BOOTSTRAPPED = SEARCHES_FOR_BREAKS | {
    "adf",
    "adf_phi",
    "dfgls",
    "ers_point_optimal",
    "fourier_adf",
    "gsadf",
    "kss",
    "ng_perron",
    "phillips_perron",
    "recursive_adf",
    "union",
}
SEASONAL = {"canova_hansen", "hegy", "ocsb"}
SIMULATED_BY_DEFAULT = SEARCHES_FOR_BREAKS | SEASONAL | {"gsadf", "lopez", "recursive_adf"}
# What a test cannot do without, on undated data.
REQUIRED = {"lopez": {"k": 3}} | {name: {"period": 4} for name in SEASONAL}
BOOTSTRAP_BY_DEFAULT = {"union"}
SIMULATED_BY_DEFAULT |= {"ers_point_optimal", "fourier_adf", "fourier_kpss", "kss"}
SIMULATED_BY_DEFAULT |= {"adf_phi", "trend_test"}


@dataclass(frozen=True)
class Case:
    name: str
    options: dict = field(default_factory=dict)
    tail: str = "left"
    stationary_null: bool = False

    @property
    def function(self):
        return getattr(ur, self.name)

    @property
    def shift_invariant(self):
        return self.options.get("trend") != "n" or self.name == "variance_ratio"

    @property
    def fits_a_trend(self):
        """Whether a line added to the series leaves the statistic as it is."""
        default = "ct" if self.name in {"recursive_adf", *SEARCHES_FOR_BREAKS} else "c"
        return "t" in self.options.get("trend", default)

    @property
    def scale_invariant(self):
        return self.options.get("variant") != "paper"

    @property
    def null(self):
        """A process for which the null holds."""
        if self.stationary_null or self.name not in SEASONAL:
            return ur.simulate.ARIMA(d=int(not self.stationary_null))
        seasonal = [0] * (self.options["period"] - 1) + [1]
        return ur.simulate.ARIMA(ar=seasonal, d=int(self.name == "ocsb"))

    @property
    def few(self):
        """Few replications where it simulates. test_bootstrap.py asks for the bootstrap by name."""
        if self.name in BOOTSTRAP_BY_DEFAULT:
            return {"reps": 199, "inference": "simulated"}
        return {"reps": 199} if self.name in SIMULATED_BY_DEFAULT else {}

    def __call__(self, data, **options):
        return self.function(data, **self.few | self.options | options)

    def quietly(self, data, **options):
        return quietly(self, data, **options)

    def reference(self, y, **options):
        return getattr(reference, self.name)(y, **self.options | options)

    def extremity(self, statistic):
        """Larger where the statistic speaks more against the null."""
        return {"left": np.negative, "right": np.positive, "both": np.abs}[self.tail](statistic)

    def __str__(self):
        return "-".join([self.name, *map(str, self.options.values())])


DEFAULTS = [
    Case("adf"),
    Case("phillips_perron"),
    Case("kpss", tail="right", stationary_null=True),
    Case("recursive_adf"),
    Case("sequential_break", tail="right"),
    Case("bierens", tail="both", stationary_null=True),
    Case("lopez", {"k": 3}),
    Case("dfgls"),
    Case("ng_perron"),
    Case("zivot_andrews"),
    # Few pairs of dates and few lags, which keeps the suites quick.
    Case("lee_strazicich", {"max_lags": 2, "trim": 0.4}),
    Case("lumsdaine_papell", {"max_lags": 2, "trim": 0.4}),
    Case("ers_point_optimal"),
    Case("kss"),
    Case("fourier_adf"),
    Case("fourier_kpss", tail="right", stationary_null=True),
    Case("leybourne_mccabe", tail="right", stationary_null=True),
    Case("variance_ratio", tail="both"),
    Case("gsadf", tail="right"),
    Case("hegy", {"period": 4}, "right"),
    Case("canova_hansen", {"period": 4}, "right", True),
    Case("ocsb", {"period": 4}),
    Case("union"),
    Case("adf_phi", tail="right"),
    Case("trend_test", tail="both"),
]
VARIANTS = [
    Case("adf", {"trend": "n", "lags": 2}),
    Case("adf", {"trend": "ct", "lags": "t-stat"}),
    Case("adf", {"trend": "ctt", "lags": "maic"}),
    Case("phillips_perron", {"trend": "ct", "lags": "auto", "statistic": "alpha"}),
    Case("phillips_perron", {"trend": "n", "lags": 3, "kernel": "parzen"}),
    Case("kpss", {"trend": "ct", "lags": 4}, "right", True),
    Case("kpss", {"kernel": "quadratic-spectral"}, "right", True),
    Case("recursive_adf", {"trend": "c", "lags": 1, "statistic": "diff"}, "right"),
    Case("sequential_break", {"model": "mean", "hypothesis": "random-walk", "lags": 1}, "right"),
    Case("bierens", {"variant": "paper"}, "both", True),
    Case("lopez", {"k": 5, "trend": "ct", "lags": 2}),
    Case("dfgls", {"trend": "ct", "lags": 2}),
    Case("ng_perron", {"trend": "ct", "lags": 1, "statistic": "mpt"}),
    Case("zivot_andrews", {"model": "both", "lags": 1}),
    Case("zivot_andrews", {"model": "trend", "max_lags": 3, "lag_search": "each-date"}),
    Case("lee_strazicich", {"model": "both", "breaks": 1, "lags": "aic", "max_lags": 3}),
    Case("ers_point_optimal", {"trend": "ct", "lags": 2}),
    Case("kss", {"trend": "ct", "lags": 1}),
    Case("fourier_adf", {"trend": "ct", "lags": 1, "max_frequency": 3}),
    Case("fourier_kpss", {"trend": "ct", "lags": "auto"}, "right", True),
    Case("leybourne_mccabe", {"trend": "ct"}, "right", True),
    Case("variance_ratio", {"horizon": 5, "trend": "n", "robust": False}, "both"),
    Case("gsadf", {"lags": 1, "min_window": 12}, "right"),
    Case("hegy", {"period": 3, "trend": "ct", "dummies": False, "lags": 1, "statistic": "zero"}),
    Case("canova_hansen", {"period": 5, "lags": 2, "lagged_level": True}, "right", True),
    Case("union", {"trend": "ct", "max_lags": 3}),
    Case("adf_phi", {"statistic": "phi1", "lags": 2}, "right"),
]
CASES = DEFAULTS + VARIANTS


def each(cases):
    return pytest.mark.parametrize("case", list(cases), ids=str)
