"""The panel bootstrap, the stepdown procedure, and the mean of an unbalanced panel."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from checks import LEVELS, assert_close
from generators import arma, noise
from reference import bootstrap as reference
from reference.pooled import llc_sums
from scipy import stats
from unitroot._pooled import copies

BOOTSTRAP, REPS = {"inference": "bootstrap"}, 39
NAMES = ["fisher", "ips", "llc", "cips"]


def dependent(length=70, count=5, seed=0, **terms):
    steps = arma(length, count + 1, seed=seed, **terms)
    return (steps[:, 1:] + steps[:, :1]).cumsum(axis=0)


def unbalanced():
    """Series that enter, leave and have holidays, at levels of their own."""
    y = dependent(ar=0.5) + 100 * np.arange(5)
    y[:20, 1] = y[50:, 2] = y[:9, 3] = y[[30, 31, 44], 0] = y[[31, 60], 4] = np.nan
    return y


def dated(y):
    return ur.Panel(pd.DataFrame(y, index=pd.bdate_range("2020-01-01", periods=len(y))))


Y = unbalanced()


@pytest.fixture(scope="module")
def ratios():
    return reference.t_ratios(Y, "c", 1, REPS)


def test_ips(ratios):
    sums = (ratios - ratios[1:].mean(axis=0)).sum(axis=1) / math.sqrt(ratios[1:].var(axis=0).sum())
    result = ur.pooled.ips(dated(Y), lags=1, reps=REPS, **BOOTSTRAP)
    assert_close(tuple(result), (sums[0], reference.pvalue(sums[0], sums[1:])))
    assert_close(result.critical_values["5%"], sums[1:].min())


@pytest.mark.parametrize("method", ["maddala-wu", "choi", "choi-pm"])
def test_fisher(ratios, method):
    pvalues = (stats.rankdata(ratios, axis=0) - 0.5) / (REPS + 1)
    total = -2 * np.log(pvalues).sum(axis=1)
    combined, sign = {
        "maddala-wu": (total, -1),
        "choi": (stats.norm.ppf(pvalues).sum(axis=1) / math.sqrt(5), 1),
        "choi-pm": ((total - 10) / (2 * math.sqrt(5)), -1),
    }[method]
    result = ur.pooled.fisher(dated(Y), lags=1, method=method, reps=REPS, **BOOTSTRAP)
    pvalue = reference.pvalue(sign * combined[0], sign * combined[1:])
    assert_close(tuple(result), (combined[0], pvalue))
    assert_close(result.by_series["pvalue"], pvalues[0])


def test_llc():
    every = [Y, *reference.panel_copies(Y, REPS)]
    cross, spread, total, ratio, rows = np.transpose(
        [llc_sums(reference.each(one), "ct", 1) for one in every]
    )
    shift = cross[1:].mean() / (ratio[1:].mean() * rows[0])
    adjusted = (cross - shift * rows * ratio) / np.sqrt((total * spread - cross**2) / rows)
    adjusted /= adjusted[1:].std()
    result = ur.pooled.llc(dated(Y), "ct", lags=1, reps=REPS, **BOOTSTRAP)
    assert_close(tuple(result), (adjusted[0], reference.pvalue(adjusted[0], adjusted[1:])))


def test_cips():
    every = [Y, *reference.panel_copies(Y, REPS)]
    own, *draws = (reference.cadf_of_each(one, "c", 1)[0].mean() for one in every)
    result = ur.pooled.cips(dated(Y), reps=REPS, **BOOTSTRAP)
    assert_close(tuple(result), (own, reference.pvalue(own, draws)))
    assert_close(result.critical_values["5%"], min(draws))


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize(
    ("lags", "max_lags"), [(2, None), ("short", None), ("aic", None), ("t-stat", 4)]
)
def test_cips_of_an_unbalanced_panel_with_a_lag_rule(trend, lags, max_lags):
    result = ur.pooled.cips(dated(Y), trend, lags=lags, max_lags=max_lags, reps=10)
    ratios, chosen = reference.cadf_of_each(Y, trend, lags, max_lags)
    assert_close(result.by_series["statistic"], ratios)
    assert result.by_series["lags"].tolist() == chosen.tolist()


def test_a_lag_rule_leaves_short_series_room_for_the_mean():
    for length in 9, 12, 20, 30:
        for max_lags in None, 12:
            y = dependent(length, 30)
            assert not ur.pooled.cips(y, "ct", lags="aic", max_lags=max_lags, reps=10).left_out


@pytest.mark.parametrize("loading", [0, 2])
def test_cips_keeps_its_size_in_an_unbalanced_panel(loading):
    late, found = np.arange(50)[:, None] < 3 * np.arange(-2, 8), []
    for seed in range(200):
        steps = noise(50, 11, seed=seed)
        y = (steps[:, 1:] + loading * steps[:, :1]).cumsum(axis=0) + 50 * np.arange(10)
        found.append(ur.pooled.cips(np.where(late, np.nan, y), reps=2000).pvalue)
    assert stats.kstest(found, "uniform").pvalue > 0.002


def test_cips_takes_a_long_chain_of_series_that_barely_overlap():
    count, length = 900, 20
    table = {
        "id": np.repeat(np.arange(count), length),
        "time": (np.arange(length) + 8 * np.arange(count)[:, None]).ravel(),
        "y": noise(count, length).ravel(),
    }
    result = ur.pooled.cips(ur.Panel(table, id="id", time="time", value="y"), lags=0, reps=50)
    assert result.reject()


@pytest.mark.parametrize("name", ["fisher", "ips", "llc", "hadri"])
@pytest.mark.parametrize("inference", ["simulated", "asymptotic"])
def test_demean_subtracts_each_dates_mean(name, inference):
    test, y, options = getattr(ur.pooled, name), dependent(), {"inference": inference, "reps": 200}
    result = test(y, demean=True, **options)
    assert_close(tuple(result), tuple(test(y - y.mean(axis=1, keepdims=True), **options)))
    assert "demean=True" in str(result)
    assert "share shocks" not in str(result)
    assert math.isnan(result.cd)


@pytest.mark.parametrize("trend", ["n", "c"])
def test_the_mean_does_not_jump_when_a_series_enters(trend):
    options = {"lags": 1, "reps": REPS, **BOOTSTRAP}
    result = ur.pooled.fisher(dated(Y), trend, demean=True, **options)
    expected = ur.pooled.fisher(dated(Y - reference.cross_mean(Y)[:, None]), trend, **options)
    assert_close(tuple(result), tuple(expected))
    assert_close(result.by_series["statistic"], expected.by_series["statistic"])


def test_demeaning_series_that_are_alike_leaves_nothing_to_test():
    y = dependent(count=1) + np.array([0.1, 7.0, 1e3])
    with pytest.warns(ur.SeriesWarning), pytest.raises(ValueError, match="others are constant"):
        ur.pooled.ips(y, demean=True)


@pytest.mark.parametrize("name", NAMES)
def test_size_under_a_moving_average_and_a_factor_and_power(name):
    def rate(panels):
        test, options = getattr(ur.pooled, name), {"lags": "short", "reps": 20, **BOOTSTRAP}
        return np.mean([test(y, seed=n, **options).reject() for n, y in enumerate(panels)])

    assert 0.01 < rate(dependent(100, 8, seed, ma=-0.5) for seed in range(250)) < 0.11
    assert rate(arma(100, 20, ar=0.8, seed=seed) for seed in range(20)) > 0.8


@pytest.mark.parametrize("name", [*NAMES, "stepdown"])
def test_threads_pieces_units_and_bad_series_change_nothing(name, monkeypatch):
    def pvalue(y, **more):
        return getattr(ur.pooled, name)(dated(y), reps=300, **BOOTSTRAP, **more).pvalue

    expected = pvalue(Y, threads=1)
    for other in pvalue(Y, threads=3), pvalue(Y * 2.0**900), pvalue(Y * 2.0**-900):
        assert np.array_equal(other, expected)
    assert not np.array_equal(pvalue(Y, seed=2), expected)
    monkeypatch.setattr(copies, "_ENTRIES_AT_A_TIME", 500)
    with pytest.warns(ur.SeriesWarning, match="1 of 6"):
        found = pvalue(np.c_[Y, np.ones(len(Y))])
    assert np.array_equal(found[:-1] if name == "stepdown" else found, expected)


@pytest.mark.parametrize("name", [*NAMES, "stepdown"])
def test_the_bootstrap_must_know_the_dates(name):
    with pytest.raises(ValueError, match="give them dates"):
        getattr(ur.pooled, name)(reference.each(Y), **BOOTSTRAP)


@pytest.mark.parametrize("name", NAMES)
def test_printouts_point_to_the_bootstrap_when_the_series_are_dependent(name):
    test, pointer = getattr(ur.pooled, name), 'inference="bootstrap"'
    assert pointer in str(test(dependent(), reps=20))
    assert pointer not in str(test(noise(70, 5).cumsum(axis=0), reps=20))
    assert "cross-dependent" not in str(test(dependent(), reps=20, **BOOTSTRAP))


@pytest.mark.parametrize("name", ["llc", "ips"])
def test_twenty_values_of_white_noise_are_enough(name):
    test = getattr(ur.pooled, name)
    assert all(test(noise(20, 20, seed=seed), reps=2000).reject() for seed in range(20))


def test_stepdown():
    y = Y.copy()
    y[:, 3:] = arma(70, 2, ar=0.6)
    result = ur.pooled.stepdown(dated(y), lags=1, reps=REPS)
    assert_close(result.pvalue, reference.stepdown(reference.t_ratios(y, "c", 1, REPS)))
    assert len(set(result.pvalue)) > 2
    assert result.statistic.tolist() == ur.adf(dated(y), lags=1).statistic.tolist()


def test_stepdown_holds_the_family_wise_error_and_finds_the_stationary_series():
    errors, found = [], []
    for seed in range(200):
        y = dependent(400, 8, seed)
        y[:, :4] = arma(400, 4, ar=0.6, seed=seed)
        result = ur.pooled.stepdown(y, reps=100, seed=seed)
        errors.append(result.reject()[4:].any())
        found.append(result.reject()[:4].mean())
        for level, alpha in LEVELS.items():
            beyond = result.statistic < result.critical_values[level]
            assert np.array_equal(beyond, result.reject(alpha))
    assert 0.01 < np.mean(errors) < 0.1
    assert np.mean(found) > 0.8


def test_a_stepdown_result_is_stored_whole():
    result = ur.pooled.stepdown(dated(Y), reps=99)
    stored = pickle.loads(pickle.dumps(result))
    assert type(stored) is ur.Result
    assert (str(stored), stored.to_csv()) == (str(result), result.to_csv())
    assert "family-wise" in str(stored[2])
    assert stored.plot().axes
