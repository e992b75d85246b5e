"""The pooled statistics, against R's plm and against their literal formulas."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from reference import pooled as reference
from unitroot._pooled import dependence
from unitroot.simulate import ARIMA

DATA = Path(__file__).parents[1] / "data"
PLM = pd.read_csv(DATA / "pooled_plm.csv")
LONG = pd.read_csv(DATA / "pooled_panel.csv")
PANELS = {
    name: ur.Panel(rows, id="id", time="year", value="y")
    for name, rows in {"balanced": LONG, "ragged": LONG[LONG["ragged"]]}.items()
}
METHODS = ("maddala-wu", "choi", "choi-pm")
LIMIT = {"inference": "asymptotic"}


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-10)


def each(panel):
    return [panel.values(name) for name in panel.names]


def walks(nobs=60, count=6):
    return ARIMA(ar=[0.4], d=1).sample(nobs, count, seed=3)


@pytest.mark.parametrize(
    "row", [*PLM.itertuples()], ids=lambda row: f"{row.test}-{row.panel}-{row.trend}-{row.lags}"
)
def test_equals_plm(row):
    name, options = ("fisher", {"method": row.test}) if row.test in METHODS else (row.test, {})
    test = getattr(ur.pooled, name)
    result = test(PANELS[row.panel], row.trend, lags=row.lags, reps=10, **LIMIT, **options)
    assert result.statistic == close(row.statistic)
    if name != "cips":  # whose p-values plm clips
        assert result.pvalue == pytest.approx(row.pvalue, rel=1e-7, abs=0)


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("method", METHODS)
def test_fisher_formula(trend, method):
    result = ur.pooled.fisher(PANELS["ragged"], trend, method=method, **LIMIT)
    assert result.statistic == close(reference.fisher(each(PANELS["ragged"]), trend, "aic", method))


def test_ips_formula():
    y = walks(nobs=53)  # 50 rows with two lags
    result = ur.pooled.ips(y, "ct", lags=2, **LIMIT)
    assert result.statistic == close(reference.ips(y.T, "ct", 2, -2.137, 0.661))
    assert result.t_bar == close(ur.adf(y, "ct", lags=2).statistic.mean())


@pytest.mark.parametrize("lags", [0, 2, "aic", "t-stat"])
@pytest.mark.parametrize(
    ("trend", "mu", "sigma"), [("n", 0.001, 1.011), ("c", -0.527, 0.810), ("ct", -0.598, 0.780)]
)
def test_llc_formula(trend, mu, sigma, lags):
    result = ur.pooled.llc(walks(), trend, lags=lags, **LIMIT)
    expected = reference.llc(walks().T, trend, lags, mu, sigma)
    assert (result.statistic, result.coefficient) == close(expected)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(("lags", "kernel"), [("auto", "bartlett"), (3, "parzen")])
def test_hadri_formula(trend, lags, kernel):
    result = ur.pooled.hadri(PANELS["ragged"], trend, lags=lags, kernel=kernel, **LIMIT)
    assert result.statistic == close(reference.hadri(each(PANELS["ragged"]), trend, lags, kernel))


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("lags", [0, 1, 4])
def test_cips_formula(trend, lags):
    result = ur.pooled.cips(walks() + 5, trend, lags=lags, reps=10)
    assert result.statistic == close(reference.cips(walks().T + 5, trend, lags))


def trading_days():
    """Series with holidays of their own, one pair that never meets, and one that hardly does."""
    y = walks(nobs=120) + walks(nobs=120)[:, :1]
    y[[7, 30, 31], 0] = y[[30, 90], 1] = y[60:, 2] = y[:70, 3] = y[:55, 4] = np.nan
    return ur.Panel(pd.DataFrame(y, index=pd.bdate_range("2020-01-01", periods=120)))


@pytest.mark.parametrize("panel", [*PANELS.values(), trading_days()], ids=[*PANELS, "daily"])
@pytest.mark.parametrize(("trend", "lags"), [("n", 0), ("c", "aic"), ("ctt", 2)])
def test_cross_dependence_formula(panel, trend, lags):
    result = ur.pooled.cross_dependence(panel, trend, lags=lags, **LIMIT)
    dates = [panel.dates(name) for name in panel.names]
    expected = reference.cross_dependence(each(panel), dates, trend, lags)
    assert (result.statistic, result.mean_correlation) == close(expected)


def test_cross_dependence_is_the_same_a_few_series_at_a_time(monkeypatch):
    whole = ur.pooled.cross_dependence(PANELS["ragged"], **LIMIT)
    monkeypatch.setattr(dependence, "_VALUES_AT_A_TIME", 30)
    assert tuple(ur.pooled.cross_dependence(PANELS["ragged"], **LIMIT)) == tuple(whole)


@pytest.mark.parametrize("name", ["fisher", "ips", "llc", "hadri", "cips", "cross_dependence"])
def test_units_and_levels_do_not_matter(name):
    test, y = getattr(ur.pooled, name), np.round(walks() * 1024)
    expected = test(y, "ct", reps=10, **LIMIT).statistic
    for moved in (y * 1e300, y * 1e-300, y + 2.0**45, y.astype(np.int64) + 2**62):
        assert test(moved, "ct", reps=10, **LIMIT).statistic == close(expected)


def test_cips_ignores_the_level_and_the_trend_of_one_huge_series():
    y = np.round(walks() * 1024)
    moved = y.copy()
    moved[:, 2] += 2.0**40 + 2.0**20 * np.arange(len(y))
    expected = ur.pooled.cips(y, "ct", reps=10).statistic
    assert ur.pooled.cips(moved, "ct", reps=10).statistic == pytest.approx(expected, rel=1e-8)
