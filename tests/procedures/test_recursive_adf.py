import numpy as np
import pytest
import unitroot as ur
from checks import FEW_REPS, assert_close, assert_matches_reference, critical
from generators import options, panels, walks, with_lags
from hypothesis import given

STATISTICS = ["min", "max", "diff"]


def test_real_gnp_per_head(nelson_plosser):
    result = ur.recursive_adf(nelson_plosser, lags=1, path=True, **FEW_REPS)["real_gnp_per_capita"]
    assert list(result.path_dates) == list(range(1923, 1971))
    assert len(result.path) == 48
    assert result.statistic == result.min == pytest.approx(-3.798664, abs=5e-7)
    assert result.max == pytest.approx(-1.460410, abs=5e-7)
    assert result.diff == pytest.approx(result.max - result.min)
    assert (result.date, result.position) == (1924, 15)


@given(
    panels(longest=70, most=5),
    with_lags(trend=["n", "c", "ct", "ctt"], trim=[0.05, 0.25, 0.5], statistic=STATISTICS),
)
def test_equals_one_regression_for_each_date(panel, chosen):
    assert_matches_reference(ur.recursive_adf, panel, chosen, path=True, **FEW_REPS)


@given(panels(shortest=5, longest=29), options(lags=["aic", 0, 3]))
def test_short_series_start_at_five_degrees_of_freedom(panel, chosen):
    assert_matches_reference(ur.recursive_adf, panel, chosen, path=True, **FEW_REPS)


@pytest.mark.parametrize(
    ("statistic", "values"),
    [("min", [-4.33, -3.99]), ("max", [-2.00, -1.75]), ("diff", [3.64, 3.24])],
)
def test_critical_values(statistic, values):
    # These come from a first sample one value longer, which narrows the spread by 0.03.
    result = ur.recursive_adf(walks(100), lags=0, statistic=statistic)
    assert critical(result)[1:] == pytest.approx(values, abs=0.05)


def test_the_path_ends_at_the_full_samples_adf():
    y = walks(400, 9)
    paths = ur.recursive_adf(y, lags=3, path=True, **FEW_REPS).path
    assert isinstance(paths, list)
    assert_close([path[-1] for path in paths], ur.adf(y, trend="ct", lags=3).statistic)


def test_samples_before_the_series_moves_are_left_out():
    y = np.r_[np.full(40, 2.5), walks(40)]
    assert_matches_reference(ur.recursive_adf, [y], {"lags": 1}, path=True, **FEW_REPS)


def test_without_labels_the_date_is_the_row_in_the_input():
    y = walks(60)
    plain = ur.recursive_adf(y, **FEW_REPS)
    padded = ur.recursive_adf(np.r_[np.full(7, np.nan), y, np.nan], **FEW_REPS)
    assert (padded.position, padded.date) == (plain.position, plain.position + 7)
