"""The test of a trend, and Dickey and Fuller's joint tests."""

from pathlib import Path

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import FEW_REPS, assert_matches_reference
from generators import arma, noise, panels, walks, with_lags
from hypothesis import given, settings
from reference.precise import decimals
from unitroot._engine import Job
from unitroot._procedures.trend_test import trending

PHIS = ["phi1", "phi2", "phi3"]
TIME = np.arange(100.0)[:, None]


@settings(max_examples=25)
@given(panels())
def test_trend_test_matches_the_reference(panel):
    assert_matches_reference(ur.trend_test, panel, {}, **FEW_REPS)


def test_the_slope_is_in_the_datas_units():
    y = 1e200 * (walks(100) + TIME[:, 0])
    expected = reference.trend_test(y / 1e200).slope
    assert ur.trend_test(y, **FEW_REPS).slope == pytest.approx(1e200 * expected, rel=1e-9)


@pytest.mark.parametrize(
    "errors", [walks(100, 1000), noise(100, 1000), arma(100, 1000, ar=0.9)], ids=["1", "0", "0.9"]
)
def test_a_trend_is_told_whatever_the_root(errors):
    assert ur.trend_test(errors).reject().mean() < 0.07
    found = ur.trend_test(errors - 0.5 * TIME)
    assert found.reject().mean() > 0.9
    assert found.slope.mean() == pytest.approx(-0.5, abs=0.02)


def test_trending_is_quiet_about_bad_series():
    panel = ur.Panel([noise(100), noise(100) + TIME[:, 0], np.ones(100), noise(3)])
    with Job(1, False) as job:
        assert trending(ur._core.Feed.series(panel._store.source), job).tolist() == [
            False,
            True,
            False,
            False,
        ]


def test_danish_money_gives_urcas_phis():
    money = ur.read(Path(__file__).parents[1] / "data/textbook/denmark.csv").values("LRM")
    found = [ur.adf_phi(money, phi, lags=1, **FEW_REPS).statistic for phi in PHIS]
    assert found == pytest.approx([1.23740108, 1.29133839, 0.727267194], abs=1e-8)


@settings(max_examples=25)
@given(panels(), with_lags(statistic=PHIS))
def test_adf_phi_matches_the_reference(panel, options):
    assert_matches_reference(ur.adf_phi, panel, options, **FEW_REPS)


@pytest.mark.parametrize("phi", PHIS)
def test_a_steep_line_costs_no_digits(phi):
    y = np.round(walks(100) * 64) + 2.0**30 * TIME[:, 0]
    expected = float(reference.adf_phi(decimals(y), phi, 2).statistic)
    assert ur.adf_phi(y, phi, lags=2, **FEW_REPS).statistic == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(("phi", "printed"), list(zip(PHIS, [4.71, 4.88, 6.49], strict=True)))
def test_five_percent_values_are_dickey_and_fullers(phi, printed):
    """Their tables IV to VI at 100 values, as urca has them."""
    assert ur.adf_phi(walks(101), phi, lags=0).critical_values["5%"] == pytest.approx(printed, 0.02)
