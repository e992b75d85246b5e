"""`extend` against a table that is filled by hand, and what `revision` refuses."""

import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur

SOLD = np.random.default_rng(0).random((40, 6)) < 0.6
SOLD[:7, 0] = SOLD[-9:, 1] = False
SOLD[:, 5] = True


@pytest.mark.parametrize("freq", ["YS", "QE", "MS", "W", "B", "D", "h"])
@pytest.mark.parametrize("extend", ["end", "both"])
@pytest.mark.parametrize("shape", ["wide", "long"])
def test_series_are_filled_out(freq, extend, shape):
    times = pd.date_range("2001-01-01", periods=40, freq=freq, name="date")
    wide = pd.DataFrame(np.where(SOLD, np.arange(1.0, 41)[:, None], np.nan), times, list("abcdef"))
    long = wide.melt(ignore_index=False, var_name="id").dropna().reset_index()
    data, named = (wide, {}) if shape == "wide" else (long, {"id": "id"})
    panel = ur.Panel(data, **named, gaps="zero", extend=extend)
    cut = pickle.loads(pickle.dumps(panel.select(["b", "a"]))).between(end=times[-4])
    for name, column in wide.items():
        expected = column[column.first_valid_index() if extend == "end" else None :].fillna(0)
        assert panel.values(name).tolist() == expected.tolist()
        assert (panel.dates(name) == expected.index).all()
        assert name not in cut or cut.values(name).tolist() == expected.tolist()[:-3]


def test_arrays_and_panels_are_filled_out():
    rows = np.array([[np.nan, 1, np.nan], [1, 2, 3], [np.nan] * 3])
    assert ur.Panel(rows, axis=1, gaps="zero", extend="end").lengths.tolist() == [2, 3, 0]
    changes = ur.Panel(ur.Panel(rows, axis=1).select([2, 0]).diff(), gaps="zero", extend="both")
    assert changes.to_numpy().T.tolist() == [[0, 0], [1, -1]]


def test_a_quarterly_series_among_monthly_ones_keeps_its_step():
    months = pd.date_range("2001-01-01", periods=15, freq="MS")
    series = {"m": pd.Series(1.0, months), "q": pd.Series(1.0, months[:9:3])}
    assert ur.Panel(series, gaps="zero", extend="both").values("q").tolist() == [1, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"extend": "end"}, 'pass gaps="zero"'),
        ({"extend": "start", "gaps": "zero"}, "extend must be one of"),
        ({"revision": "r"}, 'pass duplicates="last"'),
        ({"revision": "r", "duplicates": "last"}, "a number or date in each row"),
        ({"revision": "s", "duplicates": "last"}, "revision='s' names no column"),
        ({"revision": "t", "time": "t", "duplicates": "last"}, "must not also be"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        ur.Panel(pd.DataFrame({"t": [1, 1, 2], "r": [1, None, 2], "y": 1.0}), **options)
