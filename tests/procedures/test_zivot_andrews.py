import datetime as dt
import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from arch.unitroot import ZivotAndrews
from checks import FEW_REPS, assert_close, assert_matches_reference, critical, quietly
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


@pytest.mark.parametrize(
    ("name", "each_date", "once"),
    [
        ("real_gnp", -5.58, -4.62),
        ("industrial_production", -5.95, -4.35),
        ("employment", -4.95, -4.41),
        ("wages", -5.30, -4.64),
    ],
)
def test_lags_at_each_date_give_the_papers_figures(nelson_plosser, name, each_date, once):
    y, options = nelson_plosser.values(name), {"lags": "t-stat", "max_lags": 8, "reps": 1}
    ours = [ur.zivot_andrews(y, lag_search=way, **options) for way in ("each-date", "once")]
    assert [own.statistic for own in ours] == pytest.approx([each_date, once], abs=0.005)


@pytest.mark.parametrize("model", ARCH_TRENDS)
@pytest.mark.parametrize(("lags", "max_lags"), [("t-stat", 5), ("aic", None), ("bic", 3)])
def test_lags_at_each_date_equal_a_search_for_each(model, lags, max_lags):
    chosen = {"model": model, "lags": lags, "max_lags": max_lags, "lag_search": "each-date"}
    panel = assorted([34, 34, 34, 24, 13, 9])
    assert_matches_reference(ur.zivot_andrews, panel, chosen, path=True, reps=1)


@pytest.mark.parametrize("model", ARCH_TRENDS)
@pytest.mark.parametrize("lag_search", ["once", "each-date"])
def test_a_known_date_is_that_date_of_each_path(nelson_plosser, model, lag_search):
    options = {"model": model, "max_lags": 4, "lag_search": lag_search, "reps": 1}
    known = ur.zivot_andrews(nelson_plosser, break_date=1930, **options)
    search = ur.zivot_andrews(nelson_plosser, path=True, **options)
    paths = zip(search.path, search.path_dates, strict=True)
    assert_close(known.statistic, [path[dates == 1930][0] for path, dates in paths])
    assert set(known.date) == {1930}
    assert len(set(known.position)) > 1


def test_a_known_date_has_its_null_at_its_position_and_the_exact_length():
    options = {"lags": 0, "break_date": 9, "reps": 999}
    law = ur.simulate.null_distribution(ur.zivot_andrews, 137, **options)
    assert critical(ur.zivot_andrews(walks(137), **options)) == critical(law)


@pytest.mark.parametrize(
    "date",
    [
        "2005",
        "2005Q1",
        dt.date(2005, 1, 1),
        pd.Timestamp("2005"),
        np.datetime64("2005-01-01", "ns"),
    ],
    ids=repr,
)
def test_a_known_date_may_be_written_in_any_way(date):
    y = pd.Series(walks(120), pd.date_range("2000", periods=120, freq="MS"))
    result = pickle.loads(pickle.dumps(ur.zivot_andrews(y, break_date=date, reps=19)))
    assert result.position == 60
    assert 'break_date="2005' in str(result)
    assert result.plot().axes


def test_a_known_date_that_ends_in_a_bracket_is_text_like_any_other():
    y = pd.Series(walks(60), [f"{1950 + n // 4}({n % 4 + 1})" for n in range(60)])
    result = pickle.loads(pickle.dumps(ur.zivot_andrews(y, break_date="1957(3)", reps=19)))
    assert 'break_date="1957(3)"' in str(result)
    assert result.plot().axes


@pytest.mark.parametrize("date", [1800, 1909, 1910, 1971, 2050])
def test_a_series_without_room_around_the_date_is_too_short(nelson_plosser, date):
    result = quietly(ur.zivot_andrews, nelson_plosser, lags=1, break_date=date, reps=1)
    assert result["real_gnp"].status == "too_short"
    assert result["industrial_production"].status == ("ok" if 1900 < date < 1970 else "too_short")


def test_a_known_date_is_refused_where_it_means_nothing(nelson_plosser):
    for date in ("soon", True, [1930, 1940]):
        with pytest.raises(ValueError, match="break_date"):
            ur.zivot_andrews(nelson_plosser, break_date=date)
    with pytest.raises(ValueError, match="break_date"):
        ur.rolling(ur.zivot_andrews, nelson_plosser, 40, break_date=1930)


def test_the_defaults_print_no_further_options():
    assert 'model="mean", lags="aic", trim=0.15\n' in str(ur.zivot_andrews(walks(50), reps=1))
