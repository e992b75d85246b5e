"""The error-correction model, and what Johansen's test gained with it."""

from functools import partial

import numpy as np
import pytest
import unitroot as ur
from checks import assert_close, assert_fields, quietly, statuses
from generators import arma, walks
from reference import systems
from reference.system_bootstrap import corrected_copies
from statsmodels.tsa.vector_ar.vecm import VECM, select_order
from textbook import DENMARK, disjoint

CASES = ["n", "rc", "c", "rt", "ct"]
THEIRS = {"n": "n", "rc": "ci", "c": "co", "rt": "coli", "ct": "colo"}
MODEL = {"trend": "rc", "lags": 1, "period": 4}


def of_rank_2(length=90, seed=0):
    parts = np.c_[walks(length, 2, seed=seed), arma(length, 2, ar=0.5, seed=seed + 50)]
    return parts @ np.array([[1, 2, 0.5, 1], [0, 1, -1, 2], [1, 0, 1, 0], [1, 1, 0, -1]]) + 9


def test_the_danish_model():
    result = ur.vecm(DENMARK, rank=1, **MODEL)
    vector = [1, -1.03294883, 5.20691866, -4.21587939, -6.05993170]
    loadings = [-0.2129549437, 0.1150220418, 0.0231772402, 0.0294110884]
    for own in result, ur.johansen(DENMARK, **MODEL):
        assert own.vectors[:, 0] == pytest.approx(vector, abs=1e-8)
        assert own.loadings[:, 0] == pytest.approx(loadings, abs=1e-10)
    assert result.log_likelihood == pytest.approx(669.115389, abs=1e-6)
    errors = [0.1280515, 0.5073459, 1.0051244, 0.0592981, 0.0620931, 0.0234688, 0.0158170]
    assert [*result.vector_errors[1:4, 0], *result.loading_errors[:, 0]] == pytest.approx(
        errors, abs=1e-7
    )


def test_the_danish_impulse_and_lags():
    impulse = (np.arange(55) == 36).astype(float)
    traces = [47.259064739, 17.076793841, 6.870799639, 0.557158465]
    assert ur.johansen(DENMARK, exog=impulse, **MODEL).trace == pytest.approx(traces, abs=1e-8)
    chosen = [ur.johansen(DENMARK, lags=own, max_lags=3).lags for own in ("aic", "hqic", "bic")]
    assert chosen == [1, 1, 0]
    assert "There was no search" in str(ur.johansen(DENMARK).by_lags)


@pytest.mark.parametrize("trend", CASES)
@pytest.mark.parametrize("rank", [1, 2, 3])
def test_the_model_equals_statsmodels(trend, rank):
    y, exog = of_rank_2(), arma(90, seed=9)[:, None]
    result = ur.vecm(y, rank=rank, trend=trend, lags=2, period=3, exog=exog)
    theirs = VECM(
        y, exog, k_ar_diff=2, coint_rank=rank, deterministic=THEIRS[trend], seasons=3
    ).fit()
    assert_close(result.vectors, np.vstack([theirs.beta, theirs.det_coef_coint]), 1e-7)
    # With several relations statsmodels lays these errors out in the wrong order.
    assert_close(result.vector_errors[rank:].ravel(), theirs.stderr_coint[rank:].ravel("F"), 1e-6)
    assert_close(
        [result.loadings, result.loading_errors], [theirs.alpha, theirs.stderr_alpha], 1e-6
    )
    assert_close(result.log_likelihood, theirs.llf)
    white, normal = theirs.test_whiteness(11, adjusted=True), theirs.test_normality()
    # Without a free constant, statsmodels centres the residuals but not their variance.
    tolerance = 0.03 if trend in ("n", "rc") else 1e-7
    found = result.portmanteau, result.portmanteau_pvalue
    assert_close(found, [white.test_statistic, white.pvalue], tolerance)
    assert_close(
        [result.jarque_bera, result.jarque_bera_pvalue],
        [normal.test_statistic, normal.pvalue],
        1e-7,
    )


def test_an_error_has_the_units_of_its_own_coefficient():
    units = np.array([1, 10, 1e3, 1e-200])
    plain, scaled = (ur.vecm(of_rank_2() * own, rank=2, trend="c") for own in (1, units))
    ratios = units[:2] / units[:, None]
    assert_close(scaled.vector_errors / ratios, plain.vector_errors)
    assert_close(scaled.loading_errors * ratios, plain.loading_errors)


@pytest.mark.parametrize("trend", ["rc", "c", "rt"])
@pytest.mark.parametrize("rank", [1, 2, 3])
def test_the_tests_of_each_series_maximise_the_restricted_likelihood(trend, rank):
    y = of_rank_2(seed=rank)
    expected = systems.restrictions(list(y.T), trend, rank)
    assert_fields(ur.vecm(y, rank=rank, trend=trend, lags=1), expected, 1e-6)


def test_those_tests_have_their_size():
    count, (a, b, c, d) = 400, walks(300, 1600).reshape(300, 4, 400).transpose(1, 0, 2)
    steps = np.diff(np.stack([a, b]), prepend=0, axis=1)
    # The first is the third plus noise, the second is noise, and the last is in no relation.
    y = np.stack([c + steps[0], 5 + steps[1], c, d], axis=2).reshape(300, -1)
    result = ur.vecm(y, disjoint(4, count), rank=2, trend="rc", lags=0)
    stationary, exogenous, excluded = (
        np.mean(np.array(own) < 0.05, axis=0)
        for own in (result.stationarity_pvalue, result.exogeneity_pvalue, result.exclusion_pvalue)
    )
    true_nulls = [
        stationary[1],
        exogenous[2],
        excluded[3],
        np.mean(result.portmanteau_pvalue < 0.05),
    ]
    assert true_nulls == pytest.approx([0.05] * 4, abs=0.035)
    assert min(stationary[0], exogenous[0], excluded[2]) == 1


@pytest.mark.parametrize("trend", ["rc", "c", "ct"])
def test_the_criteria_equal_statsmodels(trend):
    y = arma(80, 3, ar=0.6).cumsum(axis=0)
    theirs = select_order(y, 4, THEIRS[trend], seasons=4)
    for name in "aic", "bic", "hqic":
        result = ur.johansen(y, trend=trend, lags=name, max_lags=4, period=4)
        assert result.lags == theirs.selected_orders[name]
        assert_close(np.diff(result.by_lags[name]), np.diff(theirs.ics[name]))


@pytest.mark.parametrize("inference", ["asymptotic", "simulated", "bootstrap"])
def test_each_system_gets_the_test_of_its_own_choices(inference):
    y = (arma(90, 24, ar=0.8) * (np.arange(24) % 6 < 3) + arma(90, 24, seed=1)).cumsum(axis=0)
    y[:, 13::3] += 3 * np.arange(90)[:, None]
    how = {"inference": inference} | ({} if inference == "asymptotic" else {"reps": 99})
    result = ur.johansen(y, disjoint(3, 8), trend="auto", lags="aic", **how)
    assert (set(result.trend), result.lags.min(), result.lags.max() > 0) == ({"c", "rc"}, 0, True)
    assert len(result.relations["term"]) == 3 * (24 + np.sum(result.trend == "rc"))
    for group in disjoint(3, 8):
        one = result[tuple(group)]
        assert one.trend == ("c" if ur.trend_test(y[:, group]).reject().any() else "rc")
        alone = ur.johansen(y[:, group], trend=one.trend, lags=one.lags, **how)
        assert (tuple(one), one.critical_values) == (tuple(alone), alone.critical_values)
        assert one.by_rank.to_pandas().iloc[:, 1:].equals(alone.by_rank.to_pandas().iloc[:, 1:])
        assert_close(one.spread()["spread"], alone.spread()["spread"])


@pytest.mark.parametrize("trend", CASES)
def test_each_rank_is_bootstrapped_from_its_own_model(trend):
    y, exog = of_rank_2(70)[:, :3], arma(70, seed=9)
    model = {"trend": trend, "lags": 2, "period": 2, "exog": exog}
    result = ur.johansen(y, inference="bootstrap", reps=39, **model)

    def terms(row):
        return [(-1) ** row, exog[row], *[1, row][: {"c": 1, "rt": 1, "ct": 2}.get(trend, 0)]]

    for rank in range(3):

        def relations(values, time, rank=rank):
            whole = np.append(values, {"rc": [1], "rt": [time]}.get(trend, []))
            return whole @ result.vectors[:, :rank]

        copies = np.hstack([*corrected_copies(y, relations, 2, terms, 39)])
        draws = np.sort(np.array(ur.johansen(copies, disjoint(3, 39), **model).trace)[:, rank])
        assert result.trace_pvalue[rank] == (1 + np.sum(draws >= result.trace[rank])) / 40
        assert result.by_rank["trace_critical_5"][rank] == pytest.approx(draws[-1], rel=1e-7)


def test_the_default_rank_is_that_of_the_simulated_test():
    y = np.hstack([of_rank_2(200), walks(200, 4), arma(200, 4)])
    result = ur.vecm(y, disjoint(4, 3))
    tested = ur.johansen(y, disjoint(4, 3), trend="auto", lags="bic", inference="simulated")
    assert result.rank.tolist() == tested.rank.tolist() == [2, 0, 4]
    assert [own.shape for own in result.loadings] == [(4, 2), (4, 0), (4, 4)]
    assert_close(result.vectors[0][:2], np.eye(2))
    assert np.isnan(result.exclusion_pvalue[1:]).all()
    assert all(str(result[name]) and result[name].to_latex() for name in result.names)
    assert_close(result.relations["loading"][:4], result.loadings[0][:, 0])
    with pytest.raises(ValueError, match="rank must be"):
        ur.vecm(y, disjoint(4, 3), rank=5)


def test_a_search_that_cannot_be_made_flags_its_system():
    y = walks(30, 4)
    y[:8, 3] = np.nan
    for function in partial(ur.johansen, inference="bootstrap", reps=19), ur.vecm:
        result = quietly(function, y, disjoint(2, 2), lags="aic", max_lags=7)
        assert statuses(result) == ["ok", "too_short"]


def test_seasons_without_dummies_are_cautioned_against():
    y = of_rank_2() + 9 * (np.arange(90) % 4 == 0)[:, None]
    for function in ur.johansen, partial(ur.vecm, rank=2):
        assert "seasonal" in function(y).cautions["kind"]
        assert "seasonal" not in function(y, period=4).cautions["kind"]
