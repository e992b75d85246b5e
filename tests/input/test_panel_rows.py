"""The core's loops over a table's rows, against plain Python."""

import gc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import unitroot as ur
from unitroot import _core
from unitroot._frames import columns

WORDS = ["", "a", "a\0", "é", "twelve bytes", "twelve bytes!", "twelve bytes?", "x" * 40, "\0"]
PICKS = np.r_[np.arange(9).repeat(3), np.random.default_rng(0).integers(9, size=10_500)]
TEXTS = [WORDS[pick] for pick in PICKS]
NUMBERS = PICKS * 25 - 100


def chunked(values, kind=None):
    return pa.chunked_array([values[:7], values[:0], values[7:]], kind)


COLUMNS = {
    "views": lambda: pl.concat([pl.Series(TEXTS[:99]), pl.Series(TEXTS[99:])]),
    "text": lambda: chunked(TEXTS, pa.string()),
    "large text": lambda: pa.array(TEXTS, pa.large_string()),
    "pandas text": lambda: pd.Series(TEXTS, dtype="string[pyarrow]"),
    "categories": lambda: pl.Series(TEXTS, dtype=pl.Categorical),
    "pandas categories": lambda: pd.Series(NUMBERS, dtype="category"),
    "int8": lambda: pl.Series(NUMBERS, dtype=pl.Int8),
    "int16": lambda: chunked(NUMBERS, pa.int16()),
    "uint64": lambda: NUMBERS.astype(np.uint64),
    "floats": lambda: np.where(np.arange(len(PICKS)) % 2, 1, -1) * NUMBERS.astype(np.float32),
    "days": lambda: pl.Series(NUMBERS, dtype=pl.Int32).cast(pl.Date),
    "moments": lambda: pd.Index(NUMBERS.astype("M8[s]")),
}


def numbered(values):
    seen = {}
    return [-1 if v is None or v != v else seen.setdefault(v, len(seen)) for v in values], [*seen]


@pytest.mark.parametrize("kind", COLUMNS)
def test_values_are_numbered_as_they_appear(kind):
    column = COLUMNS[kind]()[5:]
    assert _core.number_rows(columns.keys(column)) is not None
    codes, distinct = columns.factorize(column)
    assert (codes.tolist(), columns.objects(distinct)) == numbered(columns.objects(column))


@pytest.mark.parametrize("value", ["a", 1, 1.5, np.datetime64("2020-01-01", "us").item()])
def test_a_missing_value_has_no_number(value):
    values = [value, None, value] * 4000
    series = pd.Series(values)
    plain = series.to_numpy()
    for column in (pl.Series(values), pa.array(values), series, series.astype("category"), plain):
        codes, distinct = columns.factorize(column)
        assert (codes.tolist(), len(distinct)) == ([0, -1, 0] * 4000, 1)


@pytest.mark.parametrize("times", [1, 30, 40_000])
@pytest.mark.parametrize("in_order", [False, True])
def test_rows_are_sorted_by_series_and_time(times, in_order):
    rng = np.random.default_rng(times)
    series, ranks = rng.integers(1, 20, size=300), rng.integers(times, size=300)
    order = np.lexsort((ranks, series))
    own, theirs = series[order], ranks[order]
    rows = _core.SortedRows(own if in_order else series, 21, theirs if in_order else ranks, times)
    assert rows.order is None if in_order else rows.order.tolist() == order.tolist()
    assert rows.ranks.tolist() == theirs.tolist()
    assert rows.offsets.tolist() == np.searchsorted(own, np.arange(22)).tolist()
    inside = np.diff(own) == 0
    assert set(rows.pairs) == set((theirs[:-1] * times + theirs[1:])[inside])
    assert rows.repeat == next(iter(np.flatnonzero(inside & (np.diff(theirs) == 0)) + 1), None)


def test_codes_out_of_range_are_refused():
    for series, ranks in (([0, 2], [0, 0]), ([0, 1], [0]), ([-1], [0])):
        with pytest.raises(ValueError, match=r"each row needs|expected integers"):
            _core.SortedRows(series, 2, ranks, 1)
    with pytest.raises(ValueError, match="out of range"):
        _core.look_up([5], [0, 1])


def test_a_wide_polars_frame_is_borrowed_and_outlives_its_name():
    values = np.arange(8.0)
    frame = pl.DataFrame({"a": values, "b": [None, *values[1:]], "c": range(8)})[1:]
    panel = ur.Panel(frame)
    block = panel._store.blocks[0]
    assert np.shares_memory(block, frame["a"].to_numpy())
    assert not block.flags.writeable
    del frame, values, block
    gc.collect()
    assert [panel.values(name).tolist() for name in "abc"] == [[1, 2, 3, 4, 5, 6, 7]] * 3


@pytest.mark.parametrize("names", ["abc", "cab"])
def test_some_columns_of_a_polars_frame_may_be_in_chunks(names):
    values = np.arange(6.0)
    chunked = pl.concat([pl.Series(values[:2]), pl.Series(values[2:])], rechunk=False)
    frame = pl.DataFrame({"a": values, "b": values, "c": chunked}).select(*names)
    assert frame["c"].n_chunks() == 2
    panel = ur.Panel(frame)
    assert [panel.values(name).tolist() for name in names] == [values.tolist()] * 3
