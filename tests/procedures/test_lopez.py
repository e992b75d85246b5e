import numpy as np
import pandas as pd
import pytest
import reference
import unitroot as ur
from checks import FEW_REPS, assert_close, assert_matches_reference, critical
from generators import assorted, noise, options, panels, walks
from hypothesis import given
from statsmodels.tsa.adfvalues import mackinnonp

ASYMPTOTIC = {"inference": "asymptotic"}


def realignments(length):
    return np.column_stack([np.arange(length) >= length * share for share in (0.3, 0.7)]) * 1.0


def test_real_gnp_per_head(gnp_per_head):
    result = ur.lopez(gnp_per_head, 5, **ASYMPTOTIC)
    assert result.statistic == pytest.approx(-0.351971, abs=5e-7)
    assert (result.lags, result.nobs) == (4, 57)


@given(panels(shortest=5), options(k=[1, 2, 5, 12], trend=["n", "c", "ct"], lags=[None, 0, 3, 15]))
def test_equals_the_literal_regression(panel, chosen):
    assert_matches_reference(ur.lopez, panel, chosen, **ASYMPTOTIC)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("exog", [realignments(90), walks(90, seed=99), noise(90, 3, seed=98)])
def test_exogenous_regressors(trend, exog):
    chosen = {"k": 4, "trend": trend, "exog": exog}
    assert_matches_reference(ur.lopez, assorted([90] * 11), chosen, **FEW_REPS)


@pytest.mark.parametrize(
    ("length", "k", "values"),
    [
        (100, 20, [-9.8, -6.65, -5.42]),
        (500, 5, [-4.22, -3.52, -3.16]),
        (1000, 10, [-4.3, -3.55, -3.18]),
    ],
)
def test_table_1(length, k, values):
    ours = critical(ur.lopez(walks(length), k))
    assert ours[1:] == pytest.approx(values[1:], rel=0.02)
    # At k = 20 the tail is so heavy that 50,000 draws leave the 1% value a standard error of 0.1.
    assert ours[0] == pytest.approx(values[0], rel=0.05 if k == 20 else 0.02)


def test_asymptotic_inference_is_dickey_fullers_times_the_factor():
    result = ur.lopez(walks(300), 22, **ASYMPTOTIC)
    assert result.factor == pytest.approx(22 / np.sqrt((2 * 22**2 + 1) / 3))
    assert critical(result) == pytest.approx([-4.20, -3.50, -3.14], abs=0.006)
    assert result.pvalue == pytest.approx(mackinnonp(result.statistic / result.factor), rel=1e-6)


@pytest.mark.parametrize("length", [80, 137])
def test_the_simulated_null_holds_exog_fixed(length):
    y, exog = walks(length, 10_000), realignments(length)
    without = ur.lopez(y[:, 0], 4, reps=20_000)
    result = ur.lopez(y, 4, exog=exog, reps=20_000)
    assert result.reject().mean() == pytest.approx(0.05, abs=0.008)
    assert result.critical_values["5%"][0] < without.critical_values["5%"] - 0.3
    other = ur.lopez(y[:, 0], 4, exog=noise(length, 2, seed=5), reps=20_000)
    assert other.critical_values["5%"] == pytest.approx(without.critical_values["5%"], abs=0.15)


@pytest.mark.parametrize("redundant", [np.ones(90), np.zeros(90), 1 - realignments(90)[:, 0]])
def test_a_regressor_that_adds_nothing_changes_nothing(redundant):
    y, exog = walks(90), realignments(90)
    result = ur.lopez(y, 3, exog=np.c_[exog, redundant], **FEW_REPS)
    assert_close(result.statistic, reference.lopez(y, 3, exog=exog).statistic)


@pytest.mark.parametrize("exog", [noise(59), noise(61, 2), np.r_[noise(59), np.nan]])
def test_exog_that_does_not_fit_is_refused(exog):
    with pytest.raises(ValueError, match="exog"):
        ur.lopez(walks(60), 3, exog=exog, **FEW_REPS)


def test_exog_is_never_misaligned_with_a_series_that_starts_late():
    y, exog = walks(90, 2), noise(90, seed=7)
    y[:10, 1] = np.nan
    result = ur.lopez(y, 3, exog=exog, **FEW_REPS)
    assert_close(result.statistic[1], reference.lopez(y[10:, 1], 3, exog=exog[10:]).statistic)


def test_dated_exog_is_matched_by_date():
    years = pd.Index(range(1900, 1990), name="year")
    y, exog = pd.Series(walks(90), years)[15:80], pd.DataFrame(noise(90, 2, seed=7), years)
    expected = reference.lopez(y.to_numpy(), 3, exog=exog[15:80].to_numpy())
    for dated in (exog, exog[::-1]):
        assert_close(ur.lopez(y, 3, exog=dated, **FEW_REPS).statistic, expected.statistic)


def test_series_that_skip_different_business_days_each_get_their_own_rows(monkeypatch):
    monkeypatch.setattr("unitroot._procedures.exog._TICKS_AT_ONCE", 200)
    days = pd.bdate_range("2021-01-04", periods=90)
    y, exog = pd.DataFrame(walks(90, 7), days), pd.DataFrame(noise(90, 2, seed=7), days)
    for name, holiday in {0: 20, 2: 41, 3: 20, 5: 41, 6: 20}.items():
        y.iloc[holiday, name] = np.nan
    table = y.rename_axis(index="t", columns="id").stack().dropna().rename("y").reset_index()
    panel = ur.Panel(table, id="id", time="t", value="y")
    result = ur.lopez(panel, 3, exog=exog, **FEW_REPS)
    for name, own in y.items():
        held = own.notna()
        expected = reference.lopez(own[held].to_numpy(), 3, exog=exog[held].to_numpy())
        assert_close(result[name].statistic, expected.statistic)
        alone = ur.lopez(own[held], 3, exog=exog, **FEW_REPS)
        assert result[name].pvalue == alone.pvalue
