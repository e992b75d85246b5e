import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from catalog import DEFAULTS, each
from checks import FURTHER_FIELDS, quietly, statuses
from generators import arma, noise, walks
from statsmodels.stats.multitest import multipletests

COLUMNS = ["series", "statistic", "pvalue", "lags", "nobs", "status"]
COLUMNS += ["critical_1", "critical_5", "critical_10"]
PANEL = {"walk": walks(80), "flat": np.ones(80), "noise": noise(70)}
METHODS = ["fdr_bh", "fdr_by", "holm", "bonferroni"]


@pytest.fixture
def result():
    return quietly(ur.adf, PANEL)


@each(DEFAULTS)
def test_frames_have_a_row_for_each_series_and_the_stated_columns(case):
    result = case.quietly(PANEL)
    for frame in (result.to_pandas(), result.to_polars()):
        assert list(frame.columns)[: len(COLUMNS)] == COLUMNS
        assert set(frame.columns) >= FURTHER_FIELDS.get(case.name, set())
        assert list(frame["series"]) == list(PANEL)
        assert list(frame["status"]) == ["ok", "constant", "ok"]
        assert frame["statistic"][2] == result.statistic[2]
        assert frame["critical_5"][2] == result.critical_values["5%"][2]
    assert len(case(PANEL["walk"]).to_pandas()) == 1


@each(DEFAULTS)
def test_the_printout_states_the_null(case):
    for result in (case.quietly(PANEL), case(PANEL["walk"])):
        assert result.null != result.alternative
        assert min(len(result.null.split()), len(result.alternative.split())) >= 3
        assert result.null[1:-1] in " ".join(str(result).split())


@pytest.mark.parametrize("test", ["recursive_adf", "sequential_break", "zivot_andrews"])
def test_a_flagged_series_has_no_date_and_no_path(test):
    frame = pd.DataFrame({"flat": 1.0, "walk": walks(60)}, pd.Index(range(1900, 1960), name="year"))
    result = quietly(getattr(ur, test), frame, path=True, reps=199)
    assert list(result.to_pandas()["date"].isna()) == [True, False]
    assert [len(path) > 0 for path in result.path] == [False, True]
    assert result["walk"].date == 1900 + result["walk"].position


def test_statuses_compare_and_print_as_words(result):
    assert list(result.status == "ok") == [True, False, True]
    assert list(result.status != "constant") == [True, False, True]
    assert "constant" in str(result.status)
    assert f"{result['flat'].status}" == result["flat"].status == "constant"


def test_reject(result):
    assert list(result.reject()) == [False, False, True]
    assert not result.reject(result.pvalue[0])[0]
    assert result.reject(np.nextafter(result.pvalue[0], 1))[0]
    assert ur.adf(PANEL["noise"]).reject() is True


@pytest.mark.parametrize("alpha", [-0.1, 5, np.nan])
def test_an_alpha_that_is_no_probability_is_refused(result, alpha):
    with pytest.raises(ValueError, match="alpha"):
        result.reject(alpha)


def test_series_are_found_by_name_and_never_by_position(result):
    assert tuple(result["noise"]) == pytest.approx(tuple(ur.adf(PANEL["noise"])))
    for missing in (0, -1, "other"):
        with pytest.raises(KeyError):
            result[missing]
    numbered = ur.adf({1: PANEL["walk"], 0: PANEL["noise"]})
    assert numbered[0].statistic == numbered.statistic[1]
    with pytest.raises(KeyError):
        ur.adf(walks(50, 3))[-1]


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_panels_result_does_not_unpack(count):
    result = ur.adf(walks(50, count))
    assert result.statistic.shape == (count,)
    with pytest.raises(TypeError, match="to_pandas"):
        list(result)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("inference", [{}, {"inference": "simulated", "reps": 9999}])
def test_adjusted_pvalues_equal_statsmodels_over_the_ok_series(method, inference):
    panel = arma(80, 60, ar=0.75)
    panel[:, ::7] = 1
    result = quietly(ur.adf, panel, **inference)
    ok = np.array(statuses(result)) == "ok"
    adjusted = result.adjusted(method)
    assert np.isnan(adjusted[~ok]).all()
    assert adjusted[ok] == pytest.approx(multipletests(result.pvalue[ok], method=method)[1])


@pytest.mark.parametrize("method", METHODS)
def test_adjusting_one_pvalue_or_none(method):
    one = ur.adf(PANEL["walk"])
    assert one.adjusted(method) == one.pvalue
    assert np.isnan(quietly(ur.adf, np.ones((30, 2))).adjusted(method)).all()


def test_the_default_adjustment_and_an_unknown_one(result):
    assert np.array_equal(result.adjusted(), result.adjusted("fdr_bh"), equal_nan=True)
    with pytest.raises(ValueError, match="bonferroni"):
        result.adjusted("sidak")


def test_a_result_outlives_changes_to_its_data():
    y = walks(60, 2)
    y[:5, 1] = np.nan
    expected = ur.zivot_andrews(y.copy(), path=True, reps=199)
    result = ur.zivot_andrews(y, path=True, reps=199)
    y[:] = 0
    assert list(result.date) == list(expected.date)
    assert list(result.path_dates[1]) == list(expected.path_dates[1])


def test_a_large_panel_prints_briefly():
    assert len(str(ur.kpss(noise(20, 50_000))).splitlines()) < 80
