"""What every source of parts promises."""

import inspect
import pickle
import weakref

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from unitroot._cli.inputs import open_panel
from unitroot._cli.parser import parse
from unitroot._panel import Names
from unitroot._panel.layout import long_spacing
from unitroot._parts import dask_shuffle
from unitroot._parts.long_rows import Rows
from unitroot._time import Times

TIMES = pd.date_range("2000", periods=20, freq="h", tz="CET", name="date")
WIDE = pd.DataFrame(np.random.default_rng(0).uniform(1, 2, (20, 30)), TIMES).add_prefix("s")
LONG = WIDE.rename_axis(columns="id").stack().rename("y").reset_index()
LONG.loc[LONG["id"] == "s29", "date"] += pd.Timedelta("1ms")


def opened(path, size):
    return open_panel(parse(["adf", str(path), "--log", "--batch-size", str(size)]).flags)


def assert_parts_are_the_whole(lazy, whole, **options):
    def sent(number, part):
        return number, pickle.loads(pickle.dumps(part.panel))

    numbers, panels = zip(*lazy._parts.map(sent, **options), strict=True)
    assert numbers == tuple(range(max(len(panels), 2)))
    assert sorted(name for panel in panels for name in panel.names) == sorted(whole.names)
    for panel in panels:
        assert panel._store.calendar.grain == whole._store.calendar.grain
        np.testing.assert_array_equal(panel._store.calendar.stamps, whole._store.calendar.stamps)
        for name in panel.names:
            np.testing.assert_array_equal(panel.values(name), whole.values(name))


@pytest.mark.parametrize("table", [WIDE.reset_index(), LONG], ids=["wide", "long"])
def test_a_file_goes_a_part_at_a_time(table, tmp_path):
    table.to_parquet(path := tmp_path / "data.parquet")
    assert_parts_are_the_whole(opened(path, 100), opened(path, 0))
    held = []

    def work(_, part):
        assert all(earlier() is None for earlier in held)
        held.append(weakref.ref(part.panel._store.blocks[-1]))

    assert len(list(opened(path, 100)._parts.map(work))) > 2


def test_a_very_wide_file_has_larger_batches(monkeypatch, tmp_path):
    WIDE.reset_index().to_parquet(path := tmp_path / "data.parquet")
    usual = len(list(opened(path, 100)._parts.map(lambda *_: None)))
    monkeypatch.setattr("unitroot._parts.parquet._WIDEST_IN_PLAIN_BATCHES", 15)
    assert len(list(opened(path, 100)._parts.map(lambda *_: None))) < usual
    assert_parts_are_the_whole(opened(path, 100), opened(path, 0))


def test_dask_parts():
    roles = {"id": "id", "time": "date", "value": "y"}
    lazy = ur.Panel(dd.from_pandas(LONG, 4), **roles).log()
    assert (lazy._parts.count, lazy._parts.concurrent) == (4, True)
    assert_parts_are_the_whole(lazy, ur.Panel(LONG, **roles).log(), scheduler="synchronous")


def test_panel_keeps_its_signature_and_its_checks():
    assert list(inspect.signature(ur.Panel).parameters)[:3] == ["data", "axis", "id"]
    assert isinstance(ur.Panel(data=da.ones((9, 2))), ur.Panel)
    with pytest.raises(ValueError, match="gaps must be"):
        ur.Panel(da.ones((9, 2)), gaps="drop")
    with pytest.raises(TypeError, match="data"):
        ur.Panel()


@pytest.mark.parametrize("rules", [{}, {"freq": "D"}, {"duplicates": "sum", "freq": "W"}])
@pytest.mark.parametrize("indexed", [False, True])
def test_batches_follow_the_rules_and_keep_the_keys(rules, indexed, tmp_path):
    days = pd.period_range("2020-01-06", periods=60, freq="D")[::2]
    levels = [np.arange(3, dtype=np.int16), ["a", "b"], days]
    index = pd.MultiIndex.from_product(levels, names=["store", "item", "when"])
    table = pd.DataFrame({"y": np.arange(180.0)}, index).sample(frac=1, random_state=0)
    (table if indexed else table.reset_index()).to_parquet(path := tmp_path / "long.parquet")
    roles = {"id": ["store", "item"], "time": "when", "value": "y"}
    whole = ur.Panel(table, **roles, **rules)
    flags = [f"--{name}={value}" for name, value in rules.items()]
    flags += ["--id", "store,item", "--time", "when"]
    lazy = open_panel(parse(["adf", str(path), "--batch-size", "60", *flags]).flags)
    for data in (
        lazy,
        ur.Panel(dd.from_pandas(table.reset_index(), 3, sort=False), **roles, **rules),
    ):
        assert_parts_are_the_whole(data, whole)
        for keys in data._parts.map(lambda _, part: part.panel._store.names.keys()):
            assert (list(keys), keys["store"].dtype) == (["store", "item"], np.int16)


@pytest.mark.parametrize("partitions", [1, 5])
def test_dask_keeps_many_series_apart_and_in_order(partitions):
    rng = np.random.default_rng(0)
    rows = rng.permutation(700 * 12)
    table = pd.DataFrame({"id": rows // 12, "t": rows % 12, "y": rng.normal(size=len(rows))})
    table["id"] = table["id"].astype(str).astype("category")
    found, whole = (
        ur.adf(ur.Panel(data, id="id", time="t", value="y"), lags=0)
        for data in (dd.from_pandas(table, partitions), table)
    )
    pd.testing.assert_frame_equal(found.compute().to_pandas(), whole.to_pandas())


@pytest.mark.parametrize("partitions", [2, 7, 10])
def test_a_shuffle_in_rounds_keeps_the_order_of_the_rows(monkeypatch, partitions):
    monkeypatch.setattr(dask_shuffle, "MOST_PIECES", 3)
    rng = np.random.default_rng(0)
    rows = rng.permutation(np.arange(30 * 12).repeat(3))
    table = pd.DataFrame({"id": rows // 12, "t": rows % 12, "y": rng.normal(size=len(rows))})
    found, whole = (
        ur.adf(ur.Panel(data, id="id", time="t", value="y", duplicates="last"), lags=0)
        for data in (dd.from_pandas(table, partitions), table)
    )
    assert f"in {partitions} parts" in repr(found)
    assert found.compute().to_csv() == whole.to_csv()


def test_the_shuffle_of_a_stored_lazy_result_still_runs():
    """These are the calls in the graphs of release 0.2.0."""
    table = pd.DataFrame({"id": [7, 3, 7, 5], "t": [0, 0, 1, 0], "y": [1.0, 2.0, 3.0, 4.0]})
    roles = dask_shuffle.Roles(["id"], ["t"], "y")
    sent = pd.concat(dask_shuffle._bundled(table[n::2], roles, 2, {"number": n}) for n in (1, 0))
    bundles = [dask_shuffle.unbundled(own, table[:0], roles) for _, own in sent.groupby("owner")]
    rows = [
        zip(b.names.labels["id"].iloc[b.names.codes], b.values[0], strict=True) for b in bundles
    ]
    assert sorted(row for own in rows for row in own) == [(3, 2), (5, 4), (7, 1), (7, 3)]


def test_rows_from_another_worker_may_lie_at_any_address():
    def moved(array):
        return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)

    codes = np.arange(12, dtype=np.int32)
    values, series, ranks = map(moved, (np.sqrt(np.arange(12.0)), codes // 6, codes % 6))
    rows = Rows([(values, None)], series, ranks, Names(["a", "b"]), ())
    times = Times(np.arange(6))
    store = rows.lay_out(times, long_spacing(times, rows.neighbours(times)))
    assert store.source.extract(1)[0].tolist() == values[6:].tolist()
