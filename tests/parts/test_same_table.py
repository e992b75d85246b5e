"""One table gives the same series and warnings, however it is held and its rows are ordered."""

import warnings

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
from unitroot._parts.lazy import opened
from unitroot._parts.parquet import batches
from unitroot._reading.options import Options
from unitroot._reading.parquet import ParquetTable


def draw(seed):
    """A table with ragged ends, holes, codes and outdated rows; its arguments; and its series."""
    rng = np.random.default_rng(seed)
    freq = ["YS", "QS", "MS", "W", "D", "30min"][seed // 2 % 6]
    times = pd.date_range("2001-01-01", periods=50, freq=freq, name="date")
    true = pd.DataFrame(rng.normal(size=(50, 5)).cumsum(axis=0).round(2), times, list("abcde"))
    for place in range(1, 5):
        rows = [*range(rng.integers(9)), 25, *range(50 - rng.integers(9), 50)]
        true.iloc[rows, place] = np.nan
    if seed % 3 == 0:
        true.iloc[[12, 15, 30], 3] = -200
    table, options = true.reset_index(), {"time": "date", "gaps": "join"}
    if seed % 2:
        table = table.melt("date", var_name="id", value_name="y").dropna()
        options |= {"id": "id", "value": "y"}
    if seed % 4 > 1:
        loads = [7, pd.Timestamp("2024-05-06 07:00")][seed % 8 > 3]
        older = table.sample(30, random_state=seed).assign(
            loaded=loads - type(loads - loads)(10**9)
        )
        older[[name for name in older if older[name].dtype == float]] += 1
        table = pd.concat([table.assign(loaded=loads), older])
        options |= {"duplicates": "last", "revision": "loaded"}
    series = {name: column.dropna() for name, column in true.items()}
    if extend := [None, "end", None, "both", None][seed % 5]:
        options |= {"gaps": "zero", "extend": extend}
        starts = {name: own.index[0] if extend == "end" else None for name, own in series.items()}
        series = {name: true[name][start:].fillna(0) for name, start in starts.items()}
    return table.reset_index(drop=True), options, series


def holders(table, options, folder):
    """Each makes the Panels that together hold the table."""
    table.to_csv(folder / "t.csv", index=False)
    table.to_parquet(folder / "t.parquet", row_group_size=40)

    def gathered(parts):
        return list(parts.map(lambda _, part: part.panel))

    stored = ParquetTable(folder / "t.parquet")
    return {
        "pandas": lambda: [ur.Panel(table, **options)],
        "Polars": lambda: [ur.Panel(pl.from_pandas(table), **options)],
        "CSV": lambda: [ur.read(folder / "t.csv", **options)],
        "Parquet": lambda: [ur.read(folder / "t.parquet", **options)],
        "batches": lambda: gathered(batches(stored, "t", Options(**options), 60, None)),
        "Dask": lambda: gathered(opened(ur.Panel(dd.from_pandas(table, 3), **options))),
    }


@pytest.mark.parametrize("seed", range(24))
def test_the_same_series_and_warnings(seed, tmp_path):
    table, options, expected = draw(seed)
    said = set()
    for rows in (table, table.sample(frac=1, random_state=seed, ignore_index=True)):
        for holder, make in holders(rows, options, tmp_path).items():
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", ur.DataWarning)
                owners = {name: panel for panel in make() for name in panel.names}
            said.add(tuple(str(w.message) for w in caught if w.category is ur.DataWarning))
            assert sorted(owners) == list(expected), holder
            for name, series in expected.items():
                assert owners[name].values(name).tolist() == series.tolist(), holder
                assert (owners[name].dates(name) == series.index).all(), holder
    (warned,) = said
    assert [text[:9] for text in warned] == ["-200 lies"] * (seed % 3 == 0)
