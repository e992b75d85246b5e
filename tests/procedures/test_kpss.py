import math

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import LEVELS, assert_close, assert_matches_reference, expected_rows
from generators import KERNELS, assorted, noise, options, panels, walks
from hypothesis import given
from scipy.optimize import brentq
from statsmodels.tsa.stattools import kpss

CHOICES = options(trend=["c", "ct"], lags=[0, 1, 7, 29, "auto", "short", "long"], kernel=KERNELS)


def series_with_statistic(target, trend):
    """A slow wave under just enough zigzag to bring KPSS without lags down to `target`."""
    t = np.arange(2000)
    wave, zigzag = np.cos(2 * np.pi * t / len(t)), (-1.0) ** t

    def excess(weight):
        return reference.kpss(wave + weight * zigzag, trend, 0).statistic - target

    return wave + brentq(excess, 0, 1000, xtol=1e-13) * zigzag


def test_the_papers_table_5(nelson_plosser):
    rows = expected_rows("kpss_table5")
    assert len(rows) == 252
    for row in rows:
        result = ur.kpss(
            nelson_plosser.values(row["series"]), trend=row["trend"], lags=int(row["lags"])
        )
        unit = 10.0 ** -len(row["printed"].partition(".")[2])
        assert abs(result.statistic - float(row["printed"])) <= unit, row


@pytest.mark.parametrize(
    "row", expected_rows("kpss_limit"), ids=lambda row: f"{row['trend']}-{row['statistic']}"
)
def test_pvalues_follow_the_limit_law(row):
    y = series_with_statistic(float(row["statistic"]), row["trend"])
    result = ur.kpss(y, trend=row["trend"], lags=0)
    assert result.pvalue == pytest.approx(float(row["pvalue"]), rel=1e-6, abs=0)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_critical_values_are_the_limit_laws_quantiles(trend):
    for level, value in ur.kpss(noise(50), trend=trend).critical_values.items():
        at_the_edge = ur.kpss(series_with_statistic(value, trend), trend=trend, lags=0)
        assert at_the_edge.pvalue == pytest.approx(LEVELS[level], rel=1e-5)


@given(panels() | panels(shortest=4, longest=30), CHOICES)
def test_equals_the_literal_formula(panel, chosen):
    assert_matches_reference(ur.kpss, panel, chosen)


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.InterpolationWarning")
@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_equals_statsmodels_up_to_the_cap_on_the_bandwidth(trend):
    # statsmodels truncates 512 ** (2 / 9), which is 4, and NumPy 1.26 may round it either way.
    edge = 512 if int(np.power(512, 2 / 9)) == int(512 ** (2 / 9)) else 513
    panel = assorted([25, 50, 100, edge, 1000] * 4)
    result = ur.kpss(panel, trend=trend)
    for i, y in enumerate(panel):
        lags = min(kpss(y, trend)[2], math.isqrt(len(y)))
        assert (result[i].lags, result[i].nobs) == (lags, len(y))
        assert_close(result[i].statistic, kpss(y, trend, nlags=lags)[0])


def test_differenced_white_noise_is_stationary_under_the_automatic_bandwidth():
    result = ur.kpss(np.diff(noise(101, 4000), axis=0), trend="ct")
    assert result.lags.max() == 10
    assert result.reject().mean() < 0.01


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("lags", [38, 39, 40, 41])
def test_a_bandwidth_must_be_below_the_length(kernel, lags):
    assert_matches_reference(ur.kpss, [walks(40)], {"lags": lags, "kernel": kernel})


def test_one_very_long_series():
    assert_matches_reference(ur.kpss, [walks(300_000)], {"trend": "ct"})
