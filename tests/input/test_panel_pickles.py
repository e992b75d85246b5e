"""A Panel's pickle holds the series that it shows, and gives them back as they were."""

import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from numpy.testing import assert_array_equal

COUNT, LENGTH = 200, 40
WALKS = 100 + np.random.default_rng(0).normal(size=(LENGTH, COUNT)).cumsum(axis=0)
WALKS[:5, 3] = WALKS[10:28, 150] = np.nan
WIDE = pd.DataFrame(WALKS, pd.date_range("2000-01-31", periods=LENGTH, freq="ME", name="date"))


def long(times):
    """`times` maps a row's position and its series to its time."""
    rows, series = np.nonzero(~np.isnan(WALKS))
    table = pd.DataFrame({"id": series, "date": times(rows, series), "y": WALKS[rows, series]})
    return ur.Panel(table, id="id", time="date", value="y")


def zoned(rows, series):
    seconds = rows * 86_400 + series // 2 * 60 + (series == 9) * 0.5 + 43_200 * (series % 2 * rows)
    return pd.to_datetime(seconds, unit="s", utc=True).tz_convert("Asia/Tokyo")


PANELS = {
    "array": lambda: ur.Panel(WALKS),
    "strided": lambda: ur.Panel(np.repeat(WALKS, 2, axis=1)[::-1, ::2]),
    "masked": lambda: ur.Panel(np.ma.array(np.nan_to_num(WALKS).astype(int), mask=np.isnan(WALKS))),
    "ragged": lambda: ur.Panel([WALKS[n % 7 :, n] for n in range(COUNT)]),
    "blocks": lambda: ur.Panel(WIDE.round().astype({7: "Int32", 150: "Int64", 90: "float32"})),
    "newest first": lambda: ur.Panel(WIDE[::-1].copy()),
    "shuffled": lambda: ur.Panel(WIDE.sample(frac=1, random_state=0)),
    "long": lambda: long(lambda rows, series: rows + series),
    "own steps": lambda: long(
        lambda rows, series: (rows * np.where(series % 2, 3, 1)).astype("M8[M]")
    ),
    "staggered days": lambda: long(lambda rows, series: (rows + 20 * series).astype("M8[D]")),
    "zoned": lambda: long(zoned),
    "floats": lambda: long(lambda rows, series: (rows + LENGTH * series) / 7),
}


def reopened(panel):
    return pickle.loads(pickle.dumps(panel))


def assert_same(found, expected):
    assert repr(found) == repr(expected)
    assert found._store.calendar.grain == expected._store.calendar.grain
    for name in expected.names:
        assert_array_equal(found.values(name), expected.values(name), strict=True)
        assert_array_equal(found.dates(name), expected.dates(name), strict=True)


@pytest.mark.parametrize("kind", PANELS)
@pytest.mark.parametrize("names", [[3], [150, 7, 3, 8], []])
def test_only_the_selected_series_are_stored(kind, names):
    whole = PANELS[kind]()
    panel = whole.log().diff(np.arange(COUNT) % 3).select(names)
    assert len(pickle.dumps(panel)) < len(pickle.dumps(whole)) / 10
    assert_same(reopened(reopened(panel)), panel)
    for gaps in ("interpolate", "longest"):
        assert_same(ur.Panel(reopened(panel), gaps=gaps), ur.Panel(panel, gaps=gaps))
    for name in names:
        span = whole.dates(name)[[8, -3]]
        assert_same(reopened(panel).between(*span), panel.between(*span))


@pytest.mark.parametrize("kind", PANELS)
def test_a_panel_that_hides_nothing_keeps_its_calendar(kind):
    panel = PANELS[kind]().select(range(COUNT)[::-1])
    assert_same(reopened(panel), panel)
    assert_array_equal(reopened(panel)._store.calendar.known, panel._store.calendar.known)


def test_other_names_are_not_stored():
    panel = ur.Panel({f"name {n}": WALKS[:, n] for n in range(COUNT)}).select("name 7")
    assert pickle.dumps(panel).count(b"name ") == 1


@pytest.mark.parametrize("kind", ["newest first", "shuffled"])
def test_rows_that_were_sorted_are_still_not_matched_by_position(kind):
    with pytest.raises(ValueError, match="put in time order"):
        ur.lopez(reopened(PANELS[kind]().select([0])), 2, exog=WALKS[:, 1], reps=99)
