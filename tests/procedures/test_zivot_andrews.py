import numpy as np
import pytest
import unitroot as ur
from arch.unitroot import ZivotAndrews
from checks import FEW_REPS, assert_close, assert_matches_reference, critical
from generators import assorted, noise, options, panels, walks, with_lags
from hypothesis import given

ARCH_TRENDS = {"mean": "c", "trend": "t", "both": "ct"}


def test_real_gnp(nelson_plosser):
    result = ur.zivot_andrews(nelson_plosser, lags=8, **FEW_REPS)["real_gnp"]
    assert result.statistic == pytest.approx(-5.576386, abs=5e-7)
    assert result.date == 1930


@given(panels(longest=70, most=5), with_lags(model=ARCH_TRENDS, trim=[0.05, 0.15, 0.33]))
def test_equals_one_regression_for_each_date(panel, chosen):
    assert_matches_reference(ur.zivot_andrews, panel, chosen, path=True, **FEW_REPS)


@given(panels(shortest=5, longest=29), options(model=ARCH_TRENDS, lags=["aic", 0, 3]))
def test_equals_one_regression_for_each_date_on_short_series(panel, chosen):
    assert_matches_reference(ur.zivot_andrews, panel, chosen, path=True, **FEW_REPS)


@pytest.mark.parametrize(("model", "trend"), ARCH_TRENDS.items())
@pytest.mark.parametrize("lags", [2, None])
def test_equals_arch(model, trend, lags):
    panel = assorted([120, 121, 200] * 3)
    result = ur.zivot_andrews(panel, model=model, lags=lags or "aic", **FEW_REPS)
    theirs = [ZivotAndrews(y, lags, trend) for y in panel]
    assert list(result.lags) == [test.lags for test in theirs]
    assert_close(result.statistic, [test.stat for test in theirs], 1e-7)


@pytest.mark.parametrize(("model", "value"), [("mean", -4.80), ("trend", -4.42), ("both", -5.08)])
def test_long_series_approach_the_papers_five_percent_value(model, value):
    result = ur.zivot_andrews(walks(500), model=model, lags=0, reps=10_000)
    assert critical(result)[1] == pytest.approx(value, abs=0.06)


def test_finds_a_shift_that_hides_stationarity_from_adf():
    y = noise(120) + 15 * (np.arange(120) >= 70)
    result = ur.zivot_andrews(y, reps=999)
    assert (result.position, result.pvalue) == (70, 1 / 1000)
    assert not ur.adf(y).reject()
