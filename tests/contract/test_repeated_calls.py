"""A second call with the same options, or the same dates, takes a shorter way to the same end."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from catalog import CASES, each
from generators import noise, walks

Y = walks(90, 1)[:, 0]
MONTHS = pd.date_range("2001-01-01", periods=90, freq="MS")


def changed(place, value):
    values = Y.copy()
    values[place] = value
    return values


DATA = [
    Y,
    walks(90, 3)[:, 1],
    Y[::-1],
    Y * 1e-300,
    Y * 1e300,
    Y + 1e12,
    noise(70, 1)[:, 0],
    np.arange(60.0),
    np.arange(60.0) ** 2,
    np.ones(50),
    *(Y[:length] for length in (0, 1, 2, 3, 5, 12, 20)),
    *(changed(0, np.nan), changed(40, np.nan), changed(9, np.inf), changed(9, -999)),
    Y.astype(np.float32),
    Y.astype(">f8"),
    np.ma.masked_array(Y, np.arange(90) < 4),
    pd.Series(Y),
    pd.Series(Y, range(1900, 1990), name="gdp"),
    pd.Series(Y, MONTHS, name="gdp"),
    pd.Series(changed(40, np.nan), MONTHS),
    pd.Series(changed(9, -999), MONTHS),
    pd.Series(Y, MONTHS.to_period()),
    pd.Series(Y, MONTHS.tz_localize("Asia/Tokyo")),
    pd.Series(np.r_[Y[:45], Y[44::-1]], MONTHS[::-1]),
    pd.Series(Y, MONTHS[::-1]),
    pd.Series(Y, MONTHS).drop(MONTHS[30]),
    pd.Series(Y, pd.bdate_range("2001-01-01", periods=90)),
]


def outcome(function, data):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            result = function(data)
        except ValueError as error:
            return repr(error)
    shown = [str(result), *(str(own.message) for own in warned)]
    if isinstance(result, int):
        return shown
    stored = pickle.loads(pickle.dumps(result))
    return [*shown, result.names, result.statistic, result.pvalue, stored.statistic]


def the_long_way(function):
    """A Panel is laid out anew, and never takes the short way."""
    return lambda data: function(ur.Panel(data))


@each(case for case in CASES if not case.few)
def test_one_series_gets_what_its_panel_gets(case):
    for data in DATA:
        quietly_first = outcome(case, Y), outcome(case, data)
        assert outcome(case, data) == quietly_first[1] == outcome(the_long_way(case), data)


@pytest.mark.parametrize("options", [{}, {"max_d": 0}, {"max_d": 1}, {"alpha": 0.1}])
def test_so_does_ndiffs(options):
    def needed(data):
        return ur.ndiffs(data, **options)

    for data in [*DATA, *DATA, Y.cumsum(), Y.cumsum().cumsum()]:
        assert outcome(needed, data) == outcome(the_long_way(needed), data)


def test_options_that_are_equal_but_of_another_type_are_checked_again():
    ur.adf(Y, lags=1)
    for wrong in (True, 1.0):
        with pytest.raises(ValueError, match="lags"):
            ur.adf(Y, lags=wrong)


def test_results_share_nothing_that_changes():
    first, second, third = (ur.kpss(y) for y in (Y, Y[:50], noise(60, 1)[:, 0]))
    assert (first.nobs, second.nobs, third.nobs) == (90, 50, 60)
    assert second.cautions is not third.cautions
    assert second.critical_values == ur.kpss(ur.Panel(Y[:50])).critical_values
