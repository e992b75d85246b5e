import pickle

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import assert_close, quietly, statuses
from generators import assorted, panels, walks, with_lags
from hypothesis import given
from reference.dickey_fuller import design
from reference.precise import decimals
from statsmodels.api import OLS
from statsmodels.stats.diagnostic import acorr_breusch_godfrey, het_arch
from statsmodels.stats.stattools import jarque_bera

RESIDUAL_TESTS = ["breusch_godfrey", "jarque_bera", "arch", "white"]


def assert_series(result, i, expected, tolerance=1e-7):
    assert (result.lags[i], result.nobs[i]) == (expected.lags, expected.nobs)
    assert_close(result.sigma[i] / float(expected.sigma), 1, tolerance)
    assert set(expected.t_ratios) <= set(result.t_ratios) == set(result.coefficients)
    for term, t_ratios in result.t_ratios.items():
        t = float(expected.t_ratios.get(term, np.nan))
        stderr = float(expected.coefficients.get(term, np.nan)) / t
        assert_close(t_ratios[i], t, tolerance, term)
        assert_close(result.coefficients[term][i] / stderr, t, tolerance, term)
    for name in RESIDUAL_TESTS:
        ours, theirs = getattr(result, name), getattr(expected, name)
        assert_close(ours.statistic[i], theirs.statistic, tolerance, name)
        assert_close(ours.pvalue[i], theirs.pvalue, tolerance, name)


def test_banerjee_dolado_and_galbraiths_equation_11(gnp_per_head):
    result = ur.diagnostics(gnp_per_head, trend="ct", lags=1)
    printed = {"constant": 1.278, "level": -0.182, "lag_1": 0.410}
    assert {term: round(result.coefficients[term], 3) for term in printed} == printed
    assert round(result.coefficients["trend"], 4) == 0.0035
    assert result.t_ratios["level"] == pytest.approx(-3.045250, abs=5e-7)
    assert round(result.sigma, 3) == 0.059
    figures = [round(getattr(result, name).statistic, 2) for name in RESIDUAL_TESTS]
    assert figures == [2.69, 3.61, 1.94, 10.81]


@given(panels(shortest=60), with_lags(trend=["n", "c", "ct", "ctt"], order=[1, 5, 8]))
def test_equals_the_literal_regressions(panel, chosen):
    result = ur.diagnostics(panel, **chosen)
    for i, y in enumerate(panel):
        assert_series(result, i, reference.diagnostics(y, **chosen))


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_equals_statsmodels():
    for y in assorted([80] * 5):
        response, regressors = design(y, "ct", 2)
        fit = OLS(response, np.column_stack(regressors)).fit()
        result = ur.diagnostics(y, trend="ct", lags=2, order=4)
        for ours, theirs in [
            (result.breusch_godfrey, acorr_breusch_godfrey(fit, 4)),
            (result.jarque_bera, jarque_bera(fit.resid)),
            (result.arch, het_arch(fit.resid, 4)),
        ]:
            assert_close([ours.statistic, ours.pvalue], theirs[:2])


@pytest.mark.parametrize("trend", ["c", "ct", "ctt"])
def test_offsets_scales_and_counters_keep_their_digits(trend):
    y = walks(80)
    panel = [y + 1e9, y * 1e150, y * 1e-150, y + 1e4 * np.arange(80)]
    result = ur.diagnostics(panel, trend=trend, lags=2)
    for i, values in enumerate(panel):
        assert_series(result, i, reference.diagnostics(decimals(values), trend, 2), 1e-6)


def test_bad_series_get_a_status():
    y = walks(60)
    panel = [y, np.ones(60), y[:3], np.r_[y, np.nan, y], np.r_[y, np.inf], 0.1 * np.arange(131)]
    with pytest.warns(ur.SeriesWarning):
        result = ur.diagnostics(panel, lags=1)
    assert statuses(result) == ["ok", "constant", "too_short", "gap", "not_finite", "singular"]
    assert_series(result, 0, reference.diagnostics(y, lags=1))
    assert np.isnan([result.sigma[1:], result.white.pvalue[1:], result.t_ratios["level"][1:]]).all()
    with pytest.raises(ur.SeriesError):
        ur.diagnostics(np.ones(60))


def test_a_residual_test_without_enough_rows_is_missing_and_not_wrong():
    result = quietly(ur.diagnostics, [walks(n) for n in range(1, 9)], lags=0, order=5)
    assert np.isnan(result.breusch_godfrey.statistic).all()
    assert np.isnan(result.arch.statistic).all()


def test_pickles():
    result = ur.diagnostics(walks(60, 3))
    assert_close(pickle.loads(pickle.dumps(result)).white.statistic, result.white.statistic, 0)
