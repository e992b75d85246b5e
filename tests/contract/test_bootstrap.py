import numpy as np
import pytest
import unitroot as ur
from catalog import BOOTSTRAPPED, CASES, DEFAULTS, each
from checks import LEVELS, assert_same, assert_sound, statuses
from generators import arma, assorted, early_volatility, noise, walks
from reference.bootstrap import yule_walker
from scipy.signal import lfilter

BOOTSTRAP = {"inference": "bootstrap"}
TESTS = [case for case in DEFAULTS if case.name in BOOTSTRAPPED]


def literal_resamples(y, orders, penalty, count, drift):
    """Sums of the autoregression of the centred differences, driven by its re-signed residuals."""
    steps = np.diff(y) - np.diff(y).mean()
    fits = [yule_walker(steps, order, penalty) for order in orders]
    slopes, _ = min(fits, key=lambda fit: fit[1])
    polynomial = np.r_[1, -slopes]
    shocks = lfilter(polynomial, [1], steps)[:, None] * np.sign(noise(len(steps), count, seed=77))
    steps = lfilter([1], polynomial, shocks, axis=0) + drift * np.diff(y).mean()
    return np.vstack([np.zeros(count), steps.cumsum(axis=0)])


@each(case for case in TESTS if case.name != "union")
@pytest.mark.parametrize("lags", [0, 2])
def test_pvalues_are_those_of_a_literal_bootstrap(case, lags):
    steps = arma(120, 3, ar=0.5 * (lags > 0))
    steps[30:50] *= 4
    panel = steps.cumsum(axis=0)
    orders = range(lags if case.name == "gsadf" else 0, 13)
    penalty = 2 if case.name == "phillips_perron" else np.log(len(steps) - 1)
    result = case(panel, lags=lags, reps=2499, **BOOTSTRAP)
    for y, statistic, pvalue in zip(panel.T, result.statistic, result.pvalue, strict=True):
        copies = literal_resamples(y, orders, penalty, 2500, drift=case.name == "gsadf")
        draws = case(copies, lags=lags).statistic
        expected = np.mean(case.extremity(draws) >= case.extremity(statistic))
        assert pvalue == pytest.approx(expected, abs=0.045)


def test_adf_keeps_its_size_under_changing_volatility():
    panel = early_volatility(150, 2000)
    assert ur.adf(panel, lags=0).reject().mean() > 0.20
    assert 0.03 < ur.adf(panel, lags=0, reps=199, **BOOTSTRAP).reject().mean() < 0.08


@pytest.mark.parametrize("test", ["adf", "phillips_perron", "dfgls"])
def test_size_under_serial_correlation(test):
    panel = arma(100, 1000, ar=-0.6).cumsum(axis=0)
    assert 0.025 < getattr(ur, test)(panel, reps=199, **BOOTSTRAP).reject().mean() < 0.085


@pytest.mark.parametrize("test", ["adf", "dfgls"])
def test_late_volatility_does_not_make_it_timid(test):
    steps = noise(150, 1000)
    steps[-25:] *= 6
    result = getattr(ur, test)(steps.cumsum(axis=0), lags=0, reps=199, **BOOTSTRAP)
    assert 0.015 < result.reject().mean() < 0.08


def test_gsadf_keeps_its_size_under_serial_correlation():
    panel = arma(60, 400, ar=0.5).cumsum(axis=0)
    assert ur.gsadf(panel).reject().mean() > 0.3
    assert ur.gsadf(panel, reps=59, **BOOTSTRAP).reject(0.051).mean() < 0.15


def test_power():
    assert ur.adf(arma(100, 200, ar=0.6), reps=199, **BOOTSTRAP).reject().mean() > 0.8


@each(case for case in CASES if case.name in BOOTSTRAPPED)
def test_a_pvalue_depends_on_the_series_and_the_seed_alone(case):
    panel, options = assorted([40, 55, 40, 40, 33] * 3), {"reps": 199, **BOOTSTRAP}
    result = case(panel, threads=1, **options)
    assert_same(case(panel, threads=3, **options), result)
    assert_same(case(panel[::-1], **options), result, 1e-9, rows=slice(None, None, -1))
    assert case(panel[3], **options).pvalue == result.pvalue[3]
    assert not np.array_equal(case(panel, seed=1, **options).pvalue, result.pvalue)


@each(TESTS)
def test_units_and_offsets_change_nothing(case):
    y, options = np.round(walks(50, 4) * 2**20), {"reps": 199, **BOOTSTRAP}
    for other in (y * 2.0**900, y * 2.0**-900, y + 2.0**50):
        assert_same(case(other, **options), case(y, **options), 1e-7)


@each(TESTS)
def test_critical_values_never_disagree_with_the_pvalue(case):
    result = case(assorted([40] * 100), reps=199, **BOOTSTRAP)
    for level, alpha in LEVELS.items():
        beyond = case.extremity(result.statistic) > case.extremity(result.critical_values[level])
        assert np.array_equal(beyond, result.reject(alpha))


@each(TESTS)
def test_bad_series_do_not_stop_it(case):
    y = walks(40)
    sparse = [np.r_[np.zeros(37), 3.0, 1.0, 4.5], np.r_[np.zeros(20), np.ones(20)], 1.5 ** (y + 40)]
    panel = [y, y * 0, np.r_[y, np.nan, y], *sparse, *(y[:length] for length in range(14))]
    result = case.quietly(panel, reps=199, **BOOTSTRAP)
    assert_sound(result)
    assert statuses(result)[:3] == ["ok", "constant", "gap"]


def test_999_replications_by_default():
    assert ur.adf(noise(300), **BOOTSTRAP).pvalue == 1 / 1000
