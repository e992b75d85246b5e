"""A fitted relation on other data."""

import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from checks import assert_close
from generators import walks

DATES = pd.date_range("2000-01-01", periods=80, freq="MS")
FRAME = pd.DataFrame(walks(80, 3) + 50, DATES, list("abc"))
TIME = np.arange(1.0, 81)


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("rows", [slice(None), slice(45, None), slice(50, None), slice(70, 71)])
def test_a_regression_runs_on_through_later_dates(trend, rows):
    powers = np.vander(TIME, len(trend) - (trend == "n"), increasing=True)
    design = np.column_stack([FRAME["b"], powers])
    expected = FRAME["a"] - design @ np.linalg.lstsq(design[:50], FRAME["a"][:50], rcond=None)[0]
    later = FRAME[rows][["c", "b", "a"]]
    if len(later) == 1:
        later = ur.Panel(FRAME).between(DATES[70], DATES[70])
    for test in ur.engle_granger, ur.cointegration_pairs:
        fitted = pickle.loads(pickle.dumps(test(FRAME[:50], [("a", "b"), ("c", "a")], trend=trend)))
        spread = fitted.spread("a", "b", data=later)
        assert_close(spread["spread"], expected[rows], 1e-7)
        assert (spread["date"] == DATES[rows]).all()


@pytest.mark.parametrize(("trend", "term"), [("rc", TIME**0), ("rt", TIME)])
def test_johansen_has_a_column_for_each_relation(trend, term):
    frame = FRAME.assign(b=FRAME["a"] + FRAME["b"].diff(), c=FRAME["c"].diff() - FRAME["a"])
    frame = frame.fillna(FRAME["a"].iloc[0] * pd.Series({"b": 1, "c": -1}))
    fitted = ur.johansen(frame[:70], trend=trend, lags=0)
    expected = np.column_stack([frame, term]) @ fitted.vectors[:, :2]
    assert_close(fitted.spread().to_pandas()[["spread", "spread_2"]], expected[:70])
    assert_close(fitted.spread(data=frame[72:])["spread_2"], expected[72:, 1])


def test_gaps_stay_and_other_scales_are_warned_of():
    fitted, holed = ur.engle_granger(ur.Panel(FRAME).log()), FRAME.copy()
    holed.iloc[[0, 9], 1] = np.nan
    spread = fitted.spread(data=ur.Panel(holed).log())["spread"]
    assert_close(spread, np.where(TIME == 10, np.nan, fitted.spread()["spread"])[1:])
    with pytest.warns(ur.DataWarning, match="fitted on logarithms, but data has the values as"):
        fitted.spread(data=FRAME)
    with pytest.raises(KeyError, match="'c'"):
        ur.engle_granger(FRAME).spread(data=FRAME[["a", "b"]])
    with pytest.raises(TypeError, match="data="):
        fitted.spread(FRAME)


def test_a_trend_is_not_guessed_without_dates():
    values = FRAME.to_numpy().copy()
    fitted = ur.engle_granger(values[:50], trend="ct")
    expected = ur.engle_granger(FRAME[:50], trend="ct").spread(data=FRAME)["spread"]
    assert_close(fitted.spread(data=values)["spread"], expected)
    with pytest.raises(ValueError, match="has a trend"):
        fitted.spread(data=values[50:])
    fitted = ur.johansen(values)
    values[5, 0] += 1
    with pytest.raises(ValueError, match="changed"):
        fitted.spread()
