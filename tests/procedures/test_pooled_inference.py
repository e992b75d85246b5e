"""The simulated nulls of the pooled tests: their size, their power and the published values."""

import numpy as np
import pytest
import unitroot as ur
from scipy import stats
from unitroot._engine.registry import plan_of
from unitroot._pooled import cips, pools
from unitroot.simulate import ARIMA

NAMES = ["fisher", "ips", "llc", "hadri", "cips", "cross_dependence"]


def pvalues(name, process, count, *, shape=(50, 10), ragged=False, **options):
    """Each panel's p-value, once its critical value is seen to give the same decision."""
    found = []
    for seed in range(count):
        y = process.sample(*shape, seed=seed)
        if ragged:
            y = np.where(np.arange(len(y))[:, None] < 7 * np.arange(shape[1]), np.nan, y)
        result = getattr(ur.pooled, name)(y, **options)
        statistic, critical = result.statistic, result.critical_values["5%"]
        beyond = abs(statistic) > critical if name == "cross_dependence" else statistic > critical
        assert result.reject() == (beyond if critical > 0 else not beyond)
        found.append(result.pvalue)
    return np.array(found)


def assert_uniform(values):
    assert stats.kstest(values, "uniform").pvalue > 0.002
    assert stats.binomtest(int((values < 0.05).sum()), len(values), 0.05).pvalue > 0.002


@pytest.mark.parametrize("name", NAMES)
def test_null_pvalues_are_uniform(name):
    process = ARIMA(d=int(name != "hadri"))
    assert_uniform(pvalues(name, process, 300, trend="ct", reps=3000))


@pytest.mark.parametrize("name", ["fisher", "ips", "hadri", "cross_dependence"])
def test_null_pvalues_of_ragged_panels_are_uniform(name):
    process = ARIMA(d=int(name != "hadri"))
    assert_uniform(pvalues(name, process, 200, shape=(160, 8), ragged=True, reps=2000))


def test_hadri_allows_for_serial_correlation():
    options = {"shape": (100, 20), "reps": 4000}
    assert_uniform(pvalues("hadri", ARIMA(ar=[0.5]), 200, **options))
    assert np.mean(pvalues("hadri", ARIMA(ar=[0.5]), 50, null=ARIMA(), **options) < 0.05) > 0.2


@pytest.mark.parametrize("name", NAMES[:-1])
def test_power(name):
    process = ARIMA(d=1) if name == "hadri" else ARIMA(ar=[0.6])
    assert np.mean(pvalues(name, process, 20, trend="ct", reps=3000) < 0.05) >= 0.8


@pytest.mark.parametrize("name", ["fisher", "ips", "llc"])
def test_the_error_of_a_small_pool_is_allowed_for(name):
    """With four times as many series as draws, it is twice the statistic's own deviation."""
    test, walk = getattr(ur.pooled, name), ARIMA(d=1)
    found = [
        test(walk.sample(20, 800, seed=n), lags=0, reps=200, seed=n).pvalue for n in range(100)
    ]
    assert_uniform(np.array(found))


def test_pools_grow_with_the_panel():
    lengths = np.repeat([30, 137, 141], [5000, 40, 1])
    plan = plan_of(ur.adf, {"lags": 0})[0]
    strata = pools.stratify(plan, pools.stand_ins(lengths, plan), None)
    assert [stratum.length for stratum in strata] == [30, 128, 137, 150]
    assert sum(stratum.size for stratum in strata) == len(lengths)
    assert all(stratum.reps >= 400 * stratum.share for stratum in strata)


def test_simulated_moments_agree_with_the_published_ones():
    y = ARIMA(ar=[0.9]).sample(100, 10)
    for test in ur.pooled.ips, ur.pooled.llc:
        published = test(y, "ct", lags=0, inference="asymptotic").statistic
        assert test(y, "ct", lags=0).statistic == pytest.approx(published, abs=0.15)


@pytest.mark.parametrize(
    ("trend", "count", "published"),
    [("n", 10, -1.72), ("c", 20, -2.20), ("ct", 50, -2.60), ("c", 200, -2.06)],
)
def test_cips_has_pesarans_critical_values(trend, count, published):
    """His Table II at 5%, for 50 rows."""
    result = ur.pooled.cips(ARIMA(d=1).sample(51, count), trend, lags=0, reps=3000)
    assert result.critical_values["5%"] == pytest.approx(published, abs=0.03)


def test_cips_reaches_a_large_panel_from_a_smaller_one(monkeypatch):
    y = ARIMA(d=1).sample(30, 200)
    direct = ur.pooled.cips(y, lags=0, reps=2000).critical_values
    monkeypatch.setattr(cips, "_NULL_SERIES", 60)
    assert ur.pooled.cips(y, lags=0, reps=2000).critical_values == pytest.approx(direct, abs=0.03)
