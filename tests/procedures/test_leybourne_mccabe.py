from pathlib import Path

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import assert_close, assert_matches_reference, assert_same, expected_rows, quietly
from generators import arma, assorted, noise, walks
from reference.precise import decimals

HARD = expected_rows("hard_series")
NILE = Path(__file__).parents[1] / "data" / "textbook" / "nile.csv"


def test_the_nile_and_real_gnp_per_head(gnp_per_head):
    assert ur.leybourne_mccabe(ur.read(NILE)).statistic == pytest.approx(1.6361, abs=5e-5)
    assert ur.leybourne_mccabe(gnp_per_head, "ct").statistic == pytest.approx(0.44752, abs=5e-6)


@pytest.mark.parametrize(("trend", "lags"), [("c", 1), ("ct", 1), ("c", 2), ("ct", 3)])
def test_matches_the_reference(trend, lags):
    panel = assorted([50] * (6 if lags == 1 else 3), seed=lags)
    assert_matches_reference(ur.leybourne_mccabe, panel, {"trend": trend, "lags": lags})


@pytest.mark.parametrize("name", HARD[0])
def test_hard_series(name):
    y = np.array([float(row[name]) for row in HARD[:50]])
    expected = reference.leybourne_mccabe(decimals(y), "ct").statistic
    assert_close(ur.leybourne_mccabe(y, "ct").statistic, expected, 1e-7)


def test_without_lags_it_is_kpss():
    assert_same(ur.leybourne_mccabe(walks(40, 5), lags=0), ur.kpss(walks(40, 5), lags=0))


def test_it_keeps_its_size_on_a_persistent_autoregression():
    assert ur.leybourne_mccabe(arma(1000, 2000, ar=0.8)).reject().mean() == pytest.approx(
        0.05, abs=0.015
    )


def test_power():
    assert ur.leybourne_mccabe(noise(100, 300) + walks(100, 300, seed=1)).reject().mean() > 0.8


@pytest.mark.parametrize("drift", [0.3, 1, 100])
@pytest.mark.parametrize("lags", [1, 3])
def test_a_walk_with_drift_is_not_differenced_into_passing(drift, lags):
    data = (noise(100, 60) + drift).cumsum(axis=0)
    assert ur.leybourne_mccabe(data, lags=lags).reject().mean() > 0.85


def test_nor_is_a_series_of_order_two():
    assert ur.leybourne_mccabe(walks(100, 60).cumsum(axis=0), "ct", lags=2).reject().mean() > 0.75


def test_a_series_with_no_one_best_fit_is_singular():
    """The steps of a single jump are as white as can be, so that any φ = θ fits them equally."""
    jump = np.repeat([0.0, 1.0], 30)
    assert list(quietly(ur.leybourne_mccabe, [jump]).status) == ["singular"]


@pytest.mark.parametrize("lags", [1, 2, 5])
def test_ordinary_series_are_never_flagged(lags):
    for trend in ("c", "ct"):
        assert set(ur.leybourne_mccabe(assorted([80] * 100), trend, lags=lags).status) == {"ok"}
