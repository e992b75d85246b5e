"""The grid bootstrap of an autoregression's root and half-life."""

import pickle

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import assert_close, assert_matches_reference, expected_rows, quietly
from generators import arma, assorted, noise, walks
from scipy.signal import lfilter

FIELDS = ["rho", "rho_low", "rho_high", "half_life", "half_life_low", "half_life_high", "ols_rho"]
FEW = {"reps": 39}


def figures(result):
    return np.array([getattr(result, field) for field in FIELDS])


def words(result):
    return " ".join(repr(result).split())


@pytest.mark.parametrize(
    "options",
    [
        {"lags": 0},
        {"trend": "ct", "lags": 2, "level": 0.8, "seed": 2**64 - 1},
        {"lags": "aic", "max_lags": 2, "reps": 21},
    ],
    ids=str,
)
def test_matches_the_reference(options):
    assert_matches_reference(ur.persistence, assorted([40] * 9 + [61]), FEW | options)


def test_copies_that_need_more_digits_get_them():
    smooth = lfilter([1], np.poly([0.98] * 3), noise(400))[200:]
    assert_matches_reference(ur.persistence, [smooth], {"lags": 3, "reps": 19})


@pytest.mark.parametrize("root", [0.8, 0.95])
def test_the_estimate_is_median_unbiased_and_the_intervals_cover(root):
    result = ur.persistence(arma(100, 600, ar=root), "ct", lags=0, reps=399)
    assert np.mean(result.ols_rho < root) > 0.75
    assert np.mean(result.rho < root) == pytest.approx(0.5, abs=0.07)
    assert 0.86 < np.mean((result.rho_low < root) & (root < result.rho_high)) < 0.94


def test_a_half_life_of_13_is_not_given_as_6():
    data = arma(100, 1500, ar=0.95)
    assert np.median(ur.adf(data, "ct", lags=0).half_life) == pytest.approx(5.8, abs=0.4)
    lives = ur.persistence(data, "ct", lags=0).half_life
    assert np.mean(lives < 13.5) == pytest.approx(0.5, abs=0.05)


def test_a_short_half_lifes_interval_allows_for_the_slopes_error():
    # The response is 1, 0.9, 0.41.
    result = ur.persistence(lfilter([1], [1, -0.9, 0.4], noise(200, 600), axis=0), lags=1, reps=199)
    truth = 1 + 0.4 / 0.49
    assert 0.86 < np.mean((result.half_life_low < truth) & (truth < result.half_life_high)) < 0.94


def test_a_long_series_gets_the_normal_interval_and_its_half_life():
    y = lfilter([1], [1, -1.3, 0.4], noise(20_000))
    result, fit = ur.persistence(y, lags=1), ur.adf(y, lags=1)
    assert result.rho_high - result.rho_low == pytest.approx(2 * 1.645 * fit.stderr, rel=0.08)
    # The response is (0.8^(t+1) - 0.5^(t+1)) / 0.3: 0.673 at 6, 0.546 at 7 and 0.441 at 8.
    assert result.half_life == pytest.approx(7.44, abs=0.3)


def test_the_interval_reaches_one_where_adf_keeps_a_unit_root():
    data = arma(100, 60, ar=0.88)
    pvalue, high = ur.adf(data, lags=0).pvalue, ur.persistence(data, lags=0).rho_high
    assert set(high[pvalue > 0.08]) == {1}
    assert high[pvalue < 0.03].max() < 1


def test_a_series_has_the_same_bits_alone_and_a_seed_changes_them():
    series = assorted([50] * 11)
    together = figures(ur.persistence(series, **FEW, threads=2))
    assert together.T.tolist() == [figures(ur.persistence(y, **FEW)).tolist() for y in series]
    assert (figures(ur.persistence(series, **FEW, seed=1)) != together).any()


def test_units_and_a_trend_change_nothing():
    y = np.round(arma(80, ar=0.7) * 1024)
    plain = figures(ur.persistence(y, "ct", **FEW))
    for same in (y * 1e200, y * -1e-200, y + 1e12 + 1e9 * np.arange(80)):
        assert_close(figures(ur.persistence(same, "ct", **FEW)), plain)


@pytest.mark.parametrize("lags", [0, 3])
def test_hard_series_get_ordered_intervals_around_the_right_root(lags):
    rows = expected_rows("hard_series")
    series = [np.array([float(row[name]) for row in rows if row[name]]) for name in rows[0]]
    result, fit = ur.persistence(series, lags=lags, reps=19), ur.adf(series, lags=lags)
    assert_close(result.ols_rho, 1 + fit.coefficient, 1e-15)
    for middle, low, high in figures(result)[:6].reshape(2, 3, -1):
        assert ((low <= middle) & (middle <= high)).all()


def test_an_explosive_series_is_held_at_one_and_the_printout_says_so():
    result = ur.persistence(lfilter([1], [1, -1.1], noise(200)), lags=1, **FEW)
    assert figures(result)[:6].tolist() == [1, 1, 1, np.inf, np.inf, np.inf]
    assert result.ols_rho == pytest.approx(1.1, abs=0.05)
    assert 'explosive root or a trend, which needs trend="ct"' in words(result)


def test_an_interval_that_the_grid_does_not_close_is_left_open():
    # AIC takes early volatility for nine lags, which many copies drop whatever their root.
    shocks = noise(300, 1000, seed=[13, 1])[:, 431] * np.where(np.arange(300) < 216, 4, 1)
    result = ur.persistence(lfilter([1], [1, -0.8], shocks)[200:], reps=199, seed=430)
    assert (result.lags, result.rho_low) == (9, -np.inf)
    assert "no lower end" in words(result)


def test_bad_series_get_statuses():
    gap = np.where(np.arange(50) == 9, np.nan, noise(50))
    result = quietly(ur.persistence, [noise(50), np.ones(50), gap, noise(3), np.arange(50.0)])
    assert result.status.tolist() == ["ok", "constant", "gap", "too_short", "singular"]
    assert np.isnan(figures(result)[:, 1:]).all()
    with pytest.raises(reference.Untestable):
        reference.persistence(np.arange(50.0))


@pytest.mark.parametrize("bad", [{"level": 90}, {"level": 0.05}, {"trend": "n"}, {"reps": 5}])
def test_bad_options_are_named(bad):
    with pytest.raises(ValueError, match=f"{next(iter(bad))} must be"):
        ur.persistence(noise(50), **bad)


def test_printout_table_and_pickle():
    result = ur.persistence({"quick": arma(90, ar=0.5), "walk": walks(90)}, level=0.95)
    assert "95% interval" in words(result)
    assert f"For {np.isinf(result.half_life_high).sum()} series the half-life has no" in words(
        result
    )
    assert "unit root" not in words(result["quick"])
    assert list(result.to_pandas())[-9:] == [*FIELDS, "lags", "status"]
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_the_pictures_hold_every_interval_and_put_infinity_at_the_edge():
    data = {"quick": arma(90, ar=0.5), "walk": walks(90), "flat": np.ones(90)}
    result = quietly(ur.persistence, data)
    (axes,) = result.plot().axes
    quick, walk = (segment[:, 0].tolist() for segment in axes.collections[0].get_segments()[:2])
    assert axes.get_xscale() == "log"
    assert quick == [result.half_life_low[0], result.half_life_high[0]]
    assert walk == [result.half_life_low[1], axes.get_xlim()[1]]
    (axes,) = result.plot(kind="rho").axes
    assert axes.lines[0].get_xdata()[:2].tolist() == result.rho[:2].tolist()
