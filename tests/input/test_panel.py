"""Arrays, lists and dicts as Panels, and what a Panel can do."""

import pickle
import pickletools
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import unitroot as ur
from numpy.testing import assert_allclose, assert_array_equal
from unitroot._panel import Names, panel_of, store_of

NAN = np.nan
TABLE = np.arange(1.0, 25.0).reshape(6, 4) ** 2


@pytest.mark.parametrize(
    "series",
    [
        np.array([1.0, 2.0, 4.0]),
        np.array([NAN, 1, 2, 4, NAN], dtype=np.float32),
        np.array([1, 2, 4], dtype=np.float16),
        np.array([1, 2, 4], dtype=">f8"),
        np.array([1, 2, 4], dtype=np.uint8),
        np.array([4.0, 0, 2, 0, 1])[::-2],
        np.frombuffer(b"\0" + np.array([1.0, 2.0, 4.0]).tobytes(), offset=1),
        np.ma.array([9, 1, 2, 4], mask=[1, 0, 0, 0]),
        [None, 1, 2, 4],
        (True, 2, Decimal(4), pd.NA),
        pd.Series([1, 2, 4, None], dtype="Int64"),
        pd.Series([1, 2, 4, None], dtype="float64[pyarrow]"),
        pd.Series([1, 2, 4], dtype="Sparse[float]"),
        pl.Series([None, 1, 2, 4]),
        pl.Series([Decimal(1), Decimal(2), Decimal(4)]),
        pa.chunked_array([[None, 1], [2, 4]]),
    ],
    ids=lambda series: type(series).__name__,
)
def test_one_series(series):
    panel = panel_of(store_of(series))
    assert panel._store.single
    assert panel.log().diff().between(0, 9)._store.single
    assert panel.names == [0]
    assert_array_equal(panel.values(0), [1, 2, 4])


@pytest.mark.parametrize(
    "build",
    [
        lambda data, axis: panel_of(store_of(data, axis)),
        lambda data, axis: ur.Panel(data, axis=axis),
    ],
)
@pytest.mark.parametrize("order", ["C", "F"])
def test_time_runs_along_the_axis_and_nothing_is_copied(build, order):
    table = TABLE.copy(order)
    down, across = build(table, 0), build(table, 1)
    table[2, 1] = -1
    assert (len(down), len(across), down._store.single) == (4, 6, False)
    assert_array_equal(down.values(1), table[:, 1])
    assert_array_equal(across.values(2), table[2])


def test_a_memory_map_is_borrowed(tmp_path):
    np.save(tmp_path / "table.npy", TABLE)
    mapped = np.load(tmp_path / "table.npy", mmap_mode="r")
    panel = ur.Panel(mapped)
    assert np.shares_memory(panel._store.blocks[0], mapped)
    assert_array_equal(panel.values(3), TABLE[:, 3])


def test_sequences_of_any_lengths():
    panel = ur.Panel({"a": [1, 2, 3], ("b", 1): np.ones(2), "none": []})
    assert panel.names == ["a", ("b", 1), "none"]
    assert panel.lengths.tolist() == [3, 2, 0]
    assert not panel._store.aligned
    assert panel.select(("b", 1)).names == [("b", 1)]
    assert ur.Panel([[1, 2], range(2), (5, 6)])._store.aligned
    assert len(ur.Panel({})) == 0


def test_large_integers_keep_their_differences():
    values = [None, 2**62 + 1, 2**62 + 2, 2**62 + 5]
    for series in (values, pd.Series(values, dtype="Int64"), pl.Series(values), pa.array(values)):
        assert_array_equal(ur.Panel(series).diff().values(0), [1, 3])


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        ([1.0, "two"], TypeError, "text such as 'two'"),
        (["1", "2"], TypeError, "text"),
        (np.ones(3, complex), TypeError, "complex"),
        ({"a": [1], "b": [1j]}, TypeError, "series 'b' holds complex"),
        ({"a": 1.0}, TypeError, "series 'a' must be a flat sequence"),
        ([1.0, [2.0, 3.0]], TypeError, "mixes numbers and sequences"),
        (np.ones((2, 2, 2)), ValueError, "one or two dimensions"),
        (np.arange(3).astype("M8[D]"), TypeError, "dates"),
        ("gdp.csv", TypeError, r"ur.read\('gdp.csv'\)"),
        ({1.0, 2.0}, TypeError, "not set"),
        (None, TypeError, "not NoneType"),
        ([10**400], ValueError, "too large"),
    ],
)
def test_what_is_not_numbers_is_refused(data, error, message):
    with pytest.raises(error, match=message):
        ur.Panel(data)


def test_bad_options_are_refused():
    with pytest.raises(ValueError, match="'longest', 'join'"):
        ur.Panel(TABLE, gaps="drop")
    with pytest.raises(ValueError, match="axis"):
        store_of(TABLE, 2)
    with pytest.raises(ValueError, match="one series"):
        store_of(TABLE[0], 1)
    with pytest.raises(TypeError, match="table's columns"):
        ur.Panel(TABLE, id="firm")
    for order in (-1, 1.5, True, 10**9):
        with pytest.raises(ValueError, match="from 0 to 1,000"):
            ur.Panel(TABLE).diff(order)


@pytest.mark.parametrize(
    ("gaps", "values", "rows"),
    [
        ("flag", [1, NAN, 3, 5], [1, 2, 3, 4]),
        ("longest", [3, 5], [3, 4]),
        ("join", [1, 3, 5], [1, 3, 4]),
        ("interpolate", [1, 2, 3, 5], [1, 2, 3, 4]),
    ],
)
def test_gap_policies(gaps, values, rows):
    series = [NAN, 1, NAN, 3, 5, NAN]
    for panel in (ur.Panel(series, gaps=gaps), ur.Panel(ur.Panel(series), gaps=gaps)):
        assert_array_equal(panel.values(0), values)
        assert_array_equal(ur.Panel(panel).dates(0), rows)


def test_steps_apply_in_order_and_leave_the_panel_alone():
    panel = ur.Panel(TABLE)
    assert_allclose(panel.log().diff(2).values(1), np.diff(np.log(TABLE[:, 1]), 2))
    assert_array_equal(panel.diff().between(2, 3).values(0), np.diff(TABLE[1:4, 0]))
    assert_array_equal(panel.between(2, 3).diff().values(0), np.diff(TABLE[2:4, 0]))
    assert_array_equal(panel.values(1), TABLE[:, 1])


def test_selections_compose():
    panel = ur.Panel(dict(zip("abcd", TABLE.T, strict=True))).select(["d", "a", "c"])
    assert panel._store.slice(1, 99).names.tolist() == ["a", "c"]
    differenced = panel.diff(np.array([2, 0, 1])).select(["c", "d"])
    assert_array_equal(differenced.values("d"), np.diff(TABLE[:, 3], 2))
    assert_array_equal(differenced.values("c"), np.diff(TABLE[:, 2]))
    assert "a" in panel
    assert "b" not in panel
    with pytest.raises(ValueError, match="'a' is given twice"):
        panel.select(["a", "a"])


def test_an_unknown_name_gets_a_hint():
    with pytest.raises(KeyError, match="did you mean 'real_gnp'"):
        ur.datasets.nelson_plosser().values("Real GNP")
    with pytest.raises(KeyError, match="numbered 0 to 3"):
        ur.Panel(TABLE).values(-1)


def test_names_are_lazy():
    many = Names(10**12)
    assert (len(many), many[-1], many.position(77)) == (10**12, 10**12 - 1, 77)
    assert many.take(np.array([5, 2])).position(2) == 1
    pairs = pickle.loads(pickle.dumps(Names([("a", 1), ("b", 2)])))
    assert pairs.array().shape == (2,)
    assert pairs.tolist() == [("a", 1), ("b", 2)]


def test_nelson_plosser():
    raw, logs = ur.datasets.nelson_plosser(log=False), ur.datasets.nelson_plosser()
    assert len(raw) == 14
    assert (raw.lengths.min(), raw.lengths.max()) == (62, 111)
    assert raw.dates("real_gnp")[[0, -1]].tolist() == [1909, 1970]
    assert raw.values("real_gnp")[[0, -1]].tolist() == [116.8, 720]
    assert_allclose(logs.values("money"), np.log(raw.values("money")))
    assert_array_equal(logs.values("interest_rate"), raw.values("interest_rate"))


def test_the_printout():
    days = pd.bdate_range("2024-01-01", periods=6).delete(2)
    panel = ur.Panel(pd.DataFrame({"up": [1, 2, 4, 3, 9], "flat": 1.0}, index=days))
    assert repr(panel).splitlines() == [
        "Panel of 2 series of 5 values",
        "Series: 'up', 'flat'",
        "Time: 2024-01-01 to 2024-01-08, daily",
        "Closed: 1 weekday without a value skipped in a series",
        "Flagged constant: 1 ('flat')",
    ]


def stored_panel():
    frame = pd.DataFrame({"q": ["1999Q3", "1999Q4", "2000Q2"], "a": [1, 2, 8], "b": [5.0, 6, 9]})
    return ur.Panel(frame, gaps="interpolate").select(["b", "a"]).diff()


@pytest.mark.parametrize(
    "stored",
    [
        lambda: pickle.dumps(stored_panel()),
        (Path(__file__).parents[1] / "data" / "files/panel_1.pickle").read_bytes,
    ],
    ids=["fresh", "first release"],
)
def test_pickles_open_and_name_nothing_private(stored):
    panel = pickle.loads(stored())
    assert panel.names == ["b", "a"]
    assert panel.values("a").tolist() == [1, 3, 3]
    assert panel.dates("a").tolist() == ["1999Q4", "2000Q1", "2000Q2"]
    words = {word for _, word, _ in pickletools.genops(stored()) if isinstance(word, str)}
    assert not any(word.startswith(("unitroot.", "pandas")) for word in words)


def test_arrays_need_no_table_library():
    code = (
        "import sys, unitroot as ur; print(ur.datasets.nelson_plosser().between('1950', 1960));"
        "ur.Panel({'a': [1, None]}); assert not {'pandas', 'polars', 'pyarrow'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
