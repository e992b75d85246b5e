"""`robust=True`, on `posterior_order` and `nsdiffs`."""

import pickle

import dask.array as da
import numpy as np
import pytest
import unitroot as ur
from checks import quietly, statuses
from generators import assorted, early_volatility, noise, walks
from reference.posterior import mended, posterior
from unitroot import _core


def with_zero(y, time):
    return np.where(np.arange(len(y)) == time, 0, y.T).T


MONTHS = np.arange(96)[:, None]
SEASONAL = 500 + walks(96, 40) + 6 * np.sin(MONTHS * np.pi / 6) + 20 * (MONTHS % 12 == 11)
SPIKY = with_zero(500 + walks(100, 300), 40)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_equals_the_dense_formula(trend):
    series = [*assorted([8, 13, 30, 30, 30, 41], seed=len(trend)), SPIKY[20:60, 0]]
    series += [early_volatility(36, 1)[:, 0], walks(30) + 50 * (np.arange(30) > 11)]
    probabilities, misfits = zip(*(posterior(mended(y), trend, True) for y in series), strict=True)
    result = ur.posterior_order(series, trend, robust=True)
    np.testing.assert_allclose(result.probabilities, probabilities, rtol=1e-6, atol=1e-100)
    kernel = _core.Kernel("posterior", {"trend": trend, "robust": True})
    feed = _core.Feed.series(ur.Panel(series)._store.source)
    np.testing.assert_allclose(_core.run(kernel, feed, ["misfit"], 1, None)[0]["misfit"], misfits)


def test_spikes_are_mended_before_the_seasonal_difference():
    y = with_zero(SEASONAL[:50, 0], 20)
    clean = mended(y, 12)
    assert np.flatnonzero(clean != y).tolist() == [20]
    result = ur.posterior_order(y, period=12, robust=True)
    assert result.seasonal_order == 1
    expected = posterior(clean[12:] - clean[:-12], weighted=True)[0]
    assert result.probabilities == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("test", ["seas", "ocsb"])
def test_nsdiffs_is_that_of_the_mended_series(test):
    panel = with_zero(500 + noise(96, 40).reshape(8, 12, 40).cumsum(axis=0).reshape(96, 40), 30)
    found = ur.nsdiffs(panel, 12, test=test, robust=True)
    assert found.tolist() == ur.nsdiffs([mended(y, 12) for y in panel.T], 12, test=test).tolist()
    assert found.mean() > ur.nsdiffs(panel, 12, test=test).mean() + 0.5


@pytest.mark.parametrize("time", [0, 1, 40, 99])
def test_a_zero_does_not_make_a_walk_stationary(time):
    y = 500 + walks(100, 1000)
    found = ur.posterior_order(with_zero(y, time), robust=True)
    assert np.mean(found.order == 1) > np.mean(ur.posterior_order(y).order == 1) - 0.03


def test_a_volatile_start_does_not_either():
    y = early_volatility(100, 1000)
    plain, robust = (np.mean(ur.posterior_order(y, robust=on).order == 1) for on in (False, True))
    assert plain < 0.8
    assert robust > np.mean(ur.posterior_order(walks(100, 1000)).order == 1) - 0.03


def test_a_fill_value_and_the_scale_cost_no_digits():
    y = 500 + walks(60)
    expected = ur.posterior_order(with_zero(y, 9), robust=True).probabilities
    for same in np.where(np.arange(60) == 9, -1e36, y), with_zero(y, 9) * 2.0**-900:
        assert ur.posterior_order(same, robust=True).probabilities == pytest.approx(expected, 1e-6)


def test_odd_series_get_a_status_or_probabilities():
    t = np.arange(40.0)
    series = [t * t, t // 9, t % 2, t == 7, t, t * 0, t[:7] ** 2, np.where(t == 5, np.nan, t * t)]
    result = quietly(ur.posterior_order, [1.0 * y for y in series], robust=True)
    assert statuses(result) == ["ok"] * 4 + ["singular", "constant", "too_short", "gap"]
    assert result.probabilities[:4].sum(axis=1) == pytest.approx(1)
    assert result.order[:4].tolist() == [2, 1, 0, 0]


def test_a_series_gets_the_same_bits_alone_in_a_panel_and_on_dask():
    y = np.c_[SPIKY[:96, :6], SEASONAL[:, :5]]
    options = {"period": 12, "robust": True}
    together = ur.posterior_order(y, **options).probabilities.tolist()
    assert together == [ur.posterior_order(own, **options).probabilities.tolist() for own in y.T]
    lazy = ur.posterior_order(da.from_array(y, chunks=(-1, 4)), **options)
    assert lazy.compute().probabilities.tolist() == together


def test_the_cautions_advise_it_and_then_go():
    assert ur.posterior_order(SPIKY[:, 0]).cautions["advice"][0] == "Use robust=True."
    robust = ur.posterior_order(SPIKY[:, 0], robust=True)
    for result in robust, pickle.loads(pickle.dumps(robust)):
        assert not len(result.cautions)
        assert "(robust)" in repr(result)


@pytest.mark.parametrize("function", [ur.posterior_order, ur.nsdiffs])
def test_only_a_flag_is_taken(function):
    with pytest.raises((TypeError, ValueError), match="robust"):
        function(SEASONAL, period=12, robust="yes")
