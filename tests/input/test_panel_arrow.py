"""Arrow streams, columns of lists, and the id columns that names keep."""

import datetime as dt
import pickle
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import unitroot as ur
from unitroot._panel import Names

LONG = pl.DataFrame(
    {
        "store": pl.Series([7, 7, 3, 3, 7, 7], dtype=pl.Int16),
        "item": ["a", "a", "a", "a", "b", "b"],
        "opened": [dt.date(2020, 1, day) for day in (1, 1, 2, 2, 3, 3)],
        "t": [1, 2, 2, 1, 1, 2],
        "y": [1.0, 2.0, 4.0, 3.0, 5.0, 6.0],
    }
)
ROWS = [[9.0], [1.0, 2.0, 3.0], [], None, [None, 4.0, 5.0]]


class Stream:
    def __init__(self, data):
        self.data = data

    def __arrow_c_stream__(self, requested_schema=None):
        return self.data.__arrow_c_stream__(requested_schema)


def contents(panel):
    return [panel.values(name).tolist() for name in panel.names]


@pytest.mark.parametrize("with_pyarrow", [True, False])
def test_a_stream_is_a_table_or_a_column(with_pyarrow, monkeypatch):
    if not with_pyarrow:
        monkeypatch.delitem(sys.modules, "pyarrow")
    panel = ur.Panel(Stream(LONG), id=["store", "item"], time="t", value="y")
    assert panel.names == [(7, "a"), (3, "a"), (7, "b")]
    assert contents(panel) == [[1, 2], [3, 4], [5, 6]]
    assert contents(ur.Panel(Stream(LONG["y"]))) == [LONG["y"].to_list()]
    assert contents(ur.Panel(Stream(pl.Series(ROWS[:2])))) == ROWS[:2]


def test_a_duckdb_relation_is_data():
    duckdb = pytest.importorskip("duckdb")
    rows = duckdb.sql("select 'n' || i % 2 as id, i // 2 as t, i * 1.5 as y from range(6) r(i)")
    panel = ur.Panel(rows, id="id")
    assert (panel.names, contents(panel)) == (["n0", "n1"], [[0, 3, 6], [1.5, 4.5, 7.5]])


@pytest.mark.parametrize(
    "column",
    [
        pl.Series(ROWS),
        pl.concat([pl.Series(ROWS[:2]), pl.Series(ROWS[2:])]).cast(pl.List(pl.Int32)),
        pa.array(ROWS),
        pa.chunked_array([ROWS[:3], ROWS[3:]], pa.large_list(pa.float32())),
    ],
)
def test_each_row_of_a_column_of_lists_is_a_series(column):
    assert contents(ur.Panel(column[1:])) == [[1, 2, 3], [], [], [4, 5]]
    assert len(ur.Panel(column[:0])) == 0
    with pytest.warns(ur.SeriesWarning):
        assert list(ur.adf(column[2:4]).status) == ["too_short"] * 2


def test_lists_of_one_length_equal_an_array():
    walks = np.random.default_rng(0).standard_normal((5, 60)).cumsum(axis=1)
    expected = ur.adf(walks, axis=1).statistic
    for column in (pl.Series(walks), pl.Series(walks.tolist()), pl.Series(walks).to_arrow()):
        assert (ur.adf(column).statistic == expected).all()


@pytest.mark.parametrize("make", [pl.Series, pa.array])
@pytest.mark.parametrize("rows", [[["a"]], [[[1.0]]], [[{"a": 1.0}]]])
def test_lists_must_hold_numbers(make, rows):
    with pytest.raises(TypeError, match="only real numbers"):
        ur.Panel(make(rows))


@pytest.mark.parametrize("convert", [pl.DataFrame, pl.DataFrame.to_arrow, pl.DataFrame.to_pandas])
@pytest.mark.parametrize("ids", [["store", "item"], ["opened"], ["item", "opened"]])
def test_names_keep_their_id_columns(convert, ids):
    names = ur.Panel(convert(LONG), id=ids, time="t", value="y")._store.names
    expected = LONG[ids].unique(maintain_order=True).to_pandas()
    parts = [names.take(np.array(places, int)) for places in ([0], [], [1, 2])]
    for own in (
        names,
        Names.joined(parts),
        pickle.loads(pickle.dumps(names)),
        Names.from_state(names.state()),
    ):
        assert own.tolist() == names.tolist()
        found = pd.DataFrame(own.keys())
        pd.testing.assert_frame_equal(found, expected, check_dtype="opened" not in ids)


def test_only_id_columns_are_keys():
    assert ur.Panel(LONG[["y"]])._store.names.keys() is None
    panel = ur.Panel(LONG[:2], id="item", time="t", value="y")
    assert pickle.loads(pickle.dumps(panel))._store.names.keys()["item"].tolist() == ["a"]
    assert Names.joined([panel._store.names, Names(["b"])]).keys() is None
