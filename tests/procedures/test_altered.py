"""The point-optimal, KSS and Fourier tests."""

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import FEW_REPS, assert_close, assert_matches_reference, quietly
from generators import arma, noise, options, panels, walks, with_lags
from hypothesis import given, settings

TRENDS = ["c", "ct"]
LAGS = {"lags": [0, 2, "short", "aic", "bic", "hqic", "t-stat", "f-test"], "max_lags": [None, 3, 9]}
WAVE = np.sin(2 * np.pi * 3 * np.arange(100) / 100 + 1)
briefly = settings(max_examples=25)


@pytest.mark.parametrize(
    ("test", "trend", "lags", "figures"),
    [
        ("ers_point_optimal", "c", 1, {"statistic": 23.984367}),
        ("ers_point_optimal", "ct", 1, {"statistic": 6.155583}),
        ("kss", "c", 1, {"statistic": -1.113294}),
        ("kss", "ct", 1, {"statistic": -2.144539}),
        ("fourier_adf", "ct", 1, {"statistic": -3.582767, "frequency": 2, "f_waves": 2.050058}),
        ("fourier_kpss", "ct", 3, {"statistic": 0.049383, "frequency": 1, "f_waves": 13.340527}),
    ],
)
def test_real_gnp_per_head(gnp_per_head, test, trend, lags, figures):
    result = getattr(ur, test)(gnp_per_head, trend, lags=lags, **FEW_REPS)
    assert {name: getattr(result, name) for name in figures} == pytest.approx(figures, abs=5e-7)


@pytest.mark.parametrize(
    ("test", "values"),
    [
        ("ers_point_optimal", (3.13, 5.95)),
        ("kss", (-2.88, -3.37)),
        ("fourier_adf", (-3.86, -4.51)),
        ("fourier_kpss", (0.301, 0.095)),
    ],
)
def test_five_percent_values_include_the_search(test, values):
    for trend, value in zip(TRENDS, values, strict=True):
        result = getattr(ur, test)(walks(100), trend, lags=0)
        assert result.critical_values["5%"] == pytest.approx(value, rel=0.02)


@briefly
@given(panels(), with_lags(trend=TRENDS))
def test_ers_point_optimal_matches_the_reference(panel, options):
    assert_matches_reference(ur.ers_point_optimal, panel, options, **FEW_REPS)


@briefly
@given(panels(shortest=12), options(trend=TRENDS, **LAGS))
def test_kss_matches_the_reference(panel, options):
    assert_matches_reference(ur.kss, panel, options, **FEW_REPS)


@briefly
@given(panels(shortest=12), options(trend=TRENDS, max_frequency=[1, 5, 9], **LAGS))
def test_fourier_adf_matches_the_reference(panel, options):
    assert_matches_reference(ur.fourier_adf, panel, options, **FEW_REPS)


@briefly
@given(panels(shortest=8), options(trend=TRENDS, max_frequency=[1, 5, 100], lags=[0, 3, "auto"]))
def test_fourier_kpss_matches_the_reference(panel, options):
    assert_matches_reference(ur.fourier_kpss, panel, options, **FEW_REPS)


@pytest.mark.parametrize("test", [ur.fourier_adf, ur.fourier_kpss])
def test_a_wave_is_found_and_its_size_changes_nothing(test):
    y = arma(100, ar=0.3)
    result = quietly(test, [y + 9 * WAVE, WAVE], lags=0, **FEW_REPS)
    assert list(result.frequency) == [3, -1]
    assert list(result.status) == ["ok", "singular"]
    assert_close(test(y + 1e4 * WAVE, lags=0, **FEW_REPS).statistic, result.statistic[0], 1e-8)


def test_the_lowest_frequency_wins_a_tie():
    assert set(ur.fourier_kpss(np.eye(40), **FEW_REPS).frequency) == {1}


def test_a_wave_misleads_only_the_plain_tests():
    data = noise(100, 300) + 3 * np.sin(2 * np.pi * np.arange(100) / 100)[:, None]
    assert ur.adf(data).reject().mean() < 0.2 < 0.8 < ur.fourier_adf(data, reps=999).reject().mean()
    assert ur.fourier_kpss(data, reps=999).reject().mean() < 0.2 < ur.kpss(data).reject().mean()


@pytest.mark.parametrize("test", [ur.kss, ur.fourier_adf])
@pytest.mark.parametrize("rule", ["maic", "breusch-godfrey"])
def test_the_rules_of_the_plain_regression_are_refused(test, rule):
    with pytest.raises(ValueError, match="'f-test', 'short'"):
        test(walks(50), lags=rule)


def test_a_line_does_not_move_the_point_optimal_statistic(gnp_per_head):
    moved = ur.ers_point_optimal(gnp_per_head + np.arange(62), "ct", lags=1, **FEW_REPS)
    assert_close(moved.statistic, reference.ers_point_optimal(gnp_per_head, "ct", 1).statistic)
