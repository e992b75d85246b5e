"""Calendars from the typical spacing, and which absences are gaps."""

import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from numpy.testing import assert_array_equal
from unitroot._base.errors import DataWarning

pytestmark = pytest.mark.filterwarnings("error")


def counting(index):
    return pd.Series(np.arange(len(index), dtype=float), index, name="y")


def dates(freq, periods=120, **options):
    return pd.date_range("2010-01-01", periods=periods, freq=freq, **options)


@pytest.mark.parametrize(
    ("index", "period"),
    [
        (dates("ME") + 0 * pd.offsets.BDay(), 12),
        (dates("QE") + 0 * pd.offsets.BDay(), 4),
        (dates("MS", tz="Europe/London").tz_convert("UTC"), 12),
        (dates(pd.offsets.FY5253(weekday=5, startingMonth=12, variation="nearest"), 30), 1),
        (dates(pd.offsets.FY5253Quarter(weekday=5, startingMonth=12, variation="nearest")), 4),
        (dates("B", 2600).delete(slice(None, None, 29))[::21], 12),
    ],
)
def test_nearly_even_dates_have_no_gap(index, period):
    whole = counting(index)
    assert_array_equal(ur.Panel(whole).values("y"), whole)
    assert_array_equal(ur.Panel(whole).dates("y"), index.tz_localize(None))
    assert ur.Panel(whole).period == period
    assert "Flagged gap" in repr(ur.Panel(whole.drop(index[9])))
    assert_array_equal(ur.Panel(whole.drop(index[9]), gaps="interpolate").values("y"), whole)


@pytest.mark.parametrize(
    ("freq", "days", "period"), [("MS", 16, 12), ("MS", 27, 12), ("QS", 45, 4), ("W", 2, 52)]
)
def test_a_last_row_for_the_latest_day(freq, days, period):
    latest = dates(freq)[-1] + pd.Timedelta(days=days)
    series = counting(dates(freq).append(pd.DatetimeIndex([latest])))
    with pytest.warns(DataWarning, match=str(latest.date())):
        panel = pickle.loads(pickle.dumps(ur.Panel(series, gaps="interpolate")))
    assert_array_equal(panel.values("y"), series)
    assert_array_equal(panel.dates("y"), series.index)
    assert (panel.period, panel.between(2011, 2011).lengths[0]) == (period, period)


def test_a_stray_date_leaves_other_series_alone():
    months = dates("MS")
    stray = counting(months.insert(30, months[29] + pd.Timedelta(days=16)))
    others = {"holed": counting(months).drop(months[30]), "quarterly": counting(dates("QS", 20))}
    with pytest.warns(DataWarning, match="2012-06-17"):
        panel = ur.Panel(others | {"stray": stray}, gaps="interpolate")
    alone = ur.Panel(others, gaps="interpolate")
    assert_array_equal(panel.values("stray"), stray)
    for name in others:
        assert_array_equal(panel.values(name), alone.values(name))
        assert_array_equal(panel.dates(name), alone.dates(name))
    assert (panel.period, panel.select("quarterly").period) == (1, 4)


@pytest.mark.parametrize("freq", ["D", "h", "15min"])
@pytest.mark.parametrize("absent", [True, False])
def test_what_never_closes_has_missing_points(freq, absent):
    whole = counting(dates(freq, 1000))
    assert ur.Panel(whole)._store.skipped() == (0, 0)
    for count in (50, 51, 300):
        rows = np.random.default_rng(0).choice(np.arange(1, 999), count, replace=False)
        holed = whole.mask(whole.isin(rows))
        holed = holed.dropna() if absent else holed
        panel = ur.Panel(holed)
        assert ("Flagged gap" in repr(panel)) == (count > 50)
        assert panel._store.skipped() == ((50, 1) if count == 50 else (0, 0))
        assert_array_equal(ur.Panel(holed, gaps="interpolate").values("y"), whole)
        assert_array_equal(
            ur.Panel(holed, gaps="zero").values("y"), whole.mask(whole.isin(rows), 0)
        )
        assert set(np.diff(ur.Panel(holed, gaps="longest").values("y"))) == {1}


def test_markets_close():
    hours, days = dates("h", 2000), dates("D", 400)
    trades = np.random.default_rng(0).exponential(600, 3000).cumsum().astype(int)
    for index in (
        hours[hours.day_of_week < 5],
        hours[(hours.hour > 8) & (hours.hour < 17)],
        days[(days.day_of_week < 5) | (days.day_of_year < 4)],
        pd.to_datetime(np.unique(trades), unit="s"),
    ):
        series = counting(index)
        assert_array_equal(ur.Panel(series, gaps="interpolate").values("y"), series)
        assert ur.Panel(series)._store.skipped() == (0, 0)
    both = ur.Panel({"coin": counting(days), "share": counting(dates("B"))}, gaps="interpolate")
    assert both.lengths.tolist() == [400, 120]


@pytest.mark.parametrize("gaps", ["flag", "longest", "join", "interpolate", "zero"])
@pytest.mark.parametrize("freq", ["MS", "D"])
def test_nothing_outside_a_span_affects_it(gaps, freq):
    series = counting(dates(freq)) ** 2
    series.iloc[[9, 10, 20, 28, 29, 30]] = np.nan
    start, end = series.index[[10, 29]]
    panel, cut = ur.Panel(series, gaps=gaps), ur.Panel(series[start:end], gaps=gaps)
    assert_array_equal(panel.between(start, end).values("y"), cut.values("y"))
    earlier = ur.Panel(series[:end], gaps=gaps).diff()
    assert_array_equal(panel.diff().between(None, end).values("y"), earlier.values("y"))
