import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from checks import FEW_REPS, assert_matches_reference, critical
from generators import noise, options, panels, walks, with_lags
from hypothesis import given

MODELS = ["both", "trend", "mean"]
HYPOTHESES = ["no-break", "unit-root", "random-walk"]


@pytest.mark.parametrize(
    ("model", "statistics", "date"),
    [
        ("both", [8.1896, 9.3446, 7.0866], 1939),
        ("trend", [4.3004, 7.0602, 4.7946], 1932),
        ("mean", [7.7891, 9.0935, 6.1552], 1939),
    ],
)
def test_real_gnp_per_head(nelson_plosser, model, statistics, date):
    panel = nelson_plosser.select(["real_gnp_per_capita"])
    for hypothesis, statistic in zip(HYPOTHESES, statistics, strict=True):
        result = ur.sequential_break(panel, model=model, hypothesis=hypothesis, lags=1, **FEW_REPS)
        one = result["real_gnp_per_capita"]
        assert one.statistic == pytest.approx(statistic, abs=5e-5)
        assert (one.date, one.position) == (date, date - 1909)


@given(
    panels(longest=70, most=5),
    with_lags(model=MODELS, hypothesis=HYPOTHESES, trim=[0.02, 0.1, 0.33]),
)
def test_equals_one_regression_for_each_date(panel, chosen):
    assert_matches_reference(ur.sequential_break, panel, chosen, path=True, **FEW_REPS)


@given(panels(shortest=5, longest=29), options(model=MODELS, lags=["aic", 0, 3]))
def test_equals_one_regression_for_each_date_on_short_series(panel, chosen):
    assert_matches_reference(ur.sequential_break, panel, chosen, path=True, **FEW_REPS)


@pytest.mark.parametrize(
    ("model", "hypothesis", "values"),
    [
        ("both", "no-break", [12.19, 10.77]),
        ("both", "unit-root", [10.10, 9.09]),
        ("both", "random-walk", [7.96, 7.21]),
        ("trend", "no-break", [16.33, 13.75]),
        ("trend", "random-walk", [7.83]),
        ("mean", "no-break", [18.71, 16.47]),
        ("mean", "random-walk", [8.82]),
    ],
)
def test_critical_values(model, hypothesis, values):
    result = ur.sequential_break(walks(100), model=model, hypothesis=hypothesis, lags=0)
    assert critical(result)[1 : 1 + len(values)] == pytest.approx(values, rel=0.015)


@pytest.mark.parametrize(("length", "values"), [(50, [13.9, 10.7, 9.1]), (100, [12.2, 9.2, 8.0])])
def test_the_papers_trend_stationary_null(length, values):
    null = ur.simulate.ARIMA(ar=[0.8], constant=1, slope=0.003, start=5)
    result = ur.sequential_break(walks(length), lags=0, null=null)
    assert critical(result) == pytest.approx(values, rel=0.03)


def test_the_date_is_the_first_of_the_new_regime_in_the_datas_own_labels():
    months = pd.date_range("2001-01-01", periods=90, freq="MS")
    y = pd.Series(noise(90) + 12 * (np.arange(90) >= 41), months)
    for data in (y, y[::-1]):
        result = ur.sequential_break(data, model="mean", lags=0, reps=999)
        assert (result.position, pd.Timestamp(result.date)) == (41, months[41])
        assert result.pvalue == 1 / 1000


def test_the_printout_says_that_the_null_is_a_random_walk():
    y = ur.simulate.ARIMA().sample(60)[:, 0]
    assert "bai_perron" in repr(ur.sequential_break(y, reps=99))
    assert "bai_perron" not in repr(ur.sequential_break(y, reps=99, null=ur.simulate.ARIMA()))
    assert "bai_perron" not in repr(ur.sequential_break(y, reps=99, hypothesis="unit-root"))
