"""Lazy results against local ones, on Dask's own schedulers."""

import pickle
import subprocess
import sys
import warnings
from functools import partial

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from catalog import REQUIRED
from unitroot._engine.registry import of_one_series


@pytest.fixture(autouse=True)
def _in_this_thread():
    with dask.config.set({"scheduler": "synchronous", "dataframe.shuffle.method": "tasks"}):
        yield


@pytest.fixture(scope="module")
def walks():
    """Time in rows, with a ragged start, a gap and a constant."""
    values = 100 + np.random.default_rng(0).normal(size=(60, 30)).cumsum(axis=0)
    values[:9, 3] = values[20, 11] = values[30, 12] = values[5, 29] = values[7, 20] = np.nan
    values[:, 17] = 1.0
    return values


@pytest.fixture(scope="module")
def long_table(walks):
    """Monthly and shuffled, with a series that lacks every other month and a quarterly one."""
    months = pd.date_range("2000-01-01", periods=len(walks), freq="MS", name="date")
    wide = pd.DataFrame(walks.copy(), months, pd.Index([f"s{n}" for n in range(30)], name="id"))
    wide.iloc[1::2, 0] = wide.iloc[1::3, 1] = wide.iloc[2::3, 1] = np.nan
    table = wide.stack().dropna().rename("y").reset_index()
    return table.sample(frac=1, random_state=0).reset_index(drop=True)


def outcome(call):
    """A result, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ur.SeriesWarning)
        result = call()
    return result, [str(w.message) for w in caught if w.category is ur.SeriesWarning]


def assert_lazy_equals_local(test, lazy, local, **options):
    found, said = outcome(test(lazy, **options).compute)
    expected, meant = outcome(lambda: test(local, **options))
    assert type(found) is type(expected)
    pd.testing.assert_frame_equal(found.to_pandas(), expected.to_pandas(), check_exact=True)
    assert said == meant
    assert repr(found) == repr(expected)
    return found, expected


def long_panel(table, **options):
    return ur.Panel(table, id="id", time="date", value="y", **options)


@pytest.mark.parametrize("name", [*of_one_series(), "integration_order"])
def test_every_test_of_an_array_that_is_split_along_time(name, walks):
    options = {"inference": "simulated", "reps": 99, "seed": 3} | REQUIRED.get(name, {})
    array = da.from_array(walks, chunks=(25, 14))
    assert_lazy_equals_local(getattr(ur, name), array, walks, **options)


@pytest.mark.parametrize("source", ["array", "long"])
def test_windows_and_orders(source, walks, long_table, tmp_path):
    lazy, local = da.from_array(walks, chunks=(25, 14)), walks
    if source == "long":
        lazy, local = long_panel(dd.from_pandas(long_table, 4)), long_panel(long_table)
    found, expected = assert_lazy_equals_local(ur.inttest, lazy, local)
    assert found[found.names[5]].to_csv() == expected[found.names[5]].to_csv()
    found, expected = assert_lazy_equals_local(partial(ur.rolling, ur.kpss), lazy, local, window=30)
    assert found[found.names[5]].to_csv() == expected[found.names[5]].to_csv()
    (found, said), (expected, meant) = (
        outcome(ur.ndiffs(lazy).compute),
        outcome(lambda: ur.ndiffs(local)),
    )
    assert (found.tolist(), said) == (expected.tolist(), meant)
    outcome(lambda: ur.ndiffs(lazy).to_parquet(tmp_path / "out"))
    stored = pd.read_parquet(tmp_path / "out").set_index("series")["ndiffs"]
    assert stored[ur.Panel(local).names].tolist() == expected.tolist()


@pytest.mark.parametrize(
    "options",
    [{}, {"inference": "bootstrap", "reps": 49}, {"lags": "breusch-godfrey", "max_lags": 0}],
)
def test_time_along_the_second_axis(walks, options):
    array = da.from_array(walks.T, chunks=(7, 60))
    assert_lazy_equals_local(ur.adf, array, walks.T, axis=1, **options)


def test_one_series_gives_scalars_or_its_error(walks):
    found, expected = assert_lazy_equals_local(ur.adf, da.from_array(walks[:, 0], 25), walks[:, 0])
    assert tuple(found) == tuple(expected)
    series = pd.Series(walks[:, 0], pd.date_range("2000-01-01", periods=60), name="gdp")
    assert_lazy_equals_local(ur.zivot_andrews, dd.from_pandas(series, 3), series, reps=99)
    with pytest.raises(ur.SeriesError, match="constant"):
        ur.adf(da.ones(50, chunks=20)).compute()


def test_an_array_without_series():
    assert len(ur.adf(da.zeros((50, 0), chunks=10)).compute()) == 0


@pytest.mark.parametrize("dated", ["index", "column", "none"])
def test_a_wide_frame(walks, dated):
    frame = pd.DataFrame(walks, columns=[*(f"s{n}" for n in range(29)), "T"])
    months = pd.date_range("2000-01-01", periods=60, freq="MS")
    if dated == "index":
        frame.index = months
    elif dated == "column":
        frame.insert(5, "date", months[::-1])
    assert_lazy_equals_local(ur.zivot_andrews, dd.from_pandas(frame, 4), frame, reps=99)


@pytest.mark.parametrize("gaps", ["flag", "longest", "join", "interpolate"])
def test_a_long_frame_in_any_order(long_table, gaps):
    lazy = long_panel(dd.from_pandas(long_table, 5), gaps=gaps)
    local = long_panel(long_table, gaps=gaps)
    found, expected = assert_lazy_equals_local(ur.zivot_andrews, lazy, local, reps=99, path=True)
    np.testing.assert_array_equal(found["s7"].path, expected["s7"].path)
    np.testing.assert_array_equal(found["s1"].path_dates, expected["s1"].path_dates)


def test_a_part_does_not_make_up_its_own_calendar(long_table):
    """Alone in its partition, the series that lacks every other month would look complete."""
    table = long_table[long_table["id"].isin(["s0", "s2"])]
    lazy = long_panel(dd.from_pandas(table, 12))
    found, _ = assert_lazy_equals_local(ur.adf, lazy, long_panel(table))
    assert found["s0"].status == "gap"


def test_transformations_are_lazy(long_table):
    def transformed(table):
        return long_panel(table).between("2000-06", 2003).log().diff()

    lazy = pickle.loads(pickle.dumps(transformed(dd.from_pandas(long_table, 3))))
    assert_lazy_equals_local(ur.integration_order, lazy, transformed(long_table))


def test_several_ids_and_a_time_in_parts(long_table):
    table = long_table.assign(
        year=long_table["date"].dt.year,
        month=long_table["date"].dt.month,
        region=long_table["id"].str.len().astype("category"),
        y=(long_table["y"] * 1000).astype("int64") + 2**60,
    ).drop(columns="date")
    roles = {"id": ["region", "id"], "time": "year", "value": "y"}
    lazy = ur.Panel(dd.from_pandas(table, 3), **roles)
    assert_lazy_equals_local(ur.recursive_adf, lazy, ur.Panel(table, **roles), reps=99)


def test_the_time_as_the_index(long_table):
    table = long_table.set_index("date").sort_index(kind="stable")
    assert_lazy_equals_local(ur.kpss, long_panel(dd.from_pandas(table, 3)), long_panel(table))


def test_further_regressors(walks):
    exog = (np.arange(60) > 30).astype(float)
    array = da.from_array(walks, chunks=(30, 20))
    assert_lazy_equals_local(ur.lopez, array, walks, k=2, exog=exog, reps=99)


def test_faults_in_a_long_frame_are_named(long_table):
    repeated = dd.from_pandas(pd.concat([long_table, long_table[:1]], ignore_index=True), 3)
    with pytest.raises(ValueError, match=f"occurs twice in series '{long_table['id'][0]}'"):
        ur.adf(long_panel(repeated)).compute()
    frame = dd.from_pandas(long_table, 3)
    with pytest.raises(ValueError, match="did you mean 'date'"):
        ur.Panel(frame, id="id", time="dates", value="y")
    with pytest.raises(ValueError, match="needs all of id=, time= and value="):
        ur.Panel(frame, id="id")
    with pytest.raises(ValueError, match=r"ur\.Panel\(data, id='id', time='date', value='y'\)"):
        ur.adf(frame).compute()


def test_a_panel_arrives_from_unaligned_buffers(long_table):
    """That is how Dask sends arrays between workers."""
    panel, buffers = long_panel(long_table).select(["s2", "s4"]), []
    message = pickle.dumps(panel, 5, buffer_callback=buffers.append)
    shifted = [memoryview(b"x" + bytes(buffer.raw()))[1:] for buffer in buffers]
    assert ur.adf(pickle.loads(message, buffers=shifted)).to_csv() == ur.adf(panel).to_csv()


def unreadable():
    def fail(block):
        raise AssertionError("the data were computed")

    return da.zeros((50, 6), chunks=(25, 3)).map_blocks(fail, meta=np.zeros((0, 0)))


def test_nothing_is_computed_until_asked_but_options_are_checked():
    panel = ur.Panel(unreadable()).log().diff()
    assert "Dask" in repr(panel)
    lazy = ur.adf(panel)
    assert "compute()" in repr(lazy)
    with pytest.raises(AttributeError, match=r"call compute\(\) first"):
        _ = lazy.pvalue
    with pytest.raises(ValueError, match="trend"):
        ur.adf(panel, trend="cubic")
    with pytest.raises(ValueError, match="threads"):
        ur.integration_order(panel, threads=0)
    with pytest.raises(ValueError, match="axis"):
        ur.adf(unreadable(), axis=2)
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        ur.adf(unreadable()[unreadable()[:, 0] > 0])


@pytest.mark.parametrize(
    "call",
    [
        lambda data: ur.cointegration_pairs(data),
        lambda data: ur.diagnostics(data),
        lambda data: ur.pooled.ips(data),
        lambda data: ur.pooled.cips(data),
        lambda data: ur.lopez(np.arange(50.0), 2, exog=data),
        lambda data: ur.Panel(data).names,
        lambda data: ur.Panel(data).select([0]),
    ],
)
def test_what_cannot_be_lazy_does_not_collect(call):
    with pytest.raises(TypeError, match="they are in Dask"):
        call(unreadable())


@pytest.mark.parametrize(("threads", "used"), [(None, 1), (2, 2)])
def test_a_task_takes_one_thread(monkeypatch, walks, threads, used):
    seen, run = set(), ur._core.run
    monkeypatch.setenv("UNITROOT_THREADS", "8")
    monkeypatch.setattr(ur._core, "run", lambda *given: seen.add(given[3]) or run(*given))
    ur.adf(da.from_array(walks[:, :10], (60, 5)), threads=threads).compute()
    assert seen == {used}


def test_threads_give_one_warning(walks):
    lazy = ur.adf(da.from_array(walks, (60, 2)))
    assert (
        outcome(lambda: lazy.compute(scheduler="threads"))[1] == outcome(lambda: ur.adf(walks))[1]
    )


def test_to_parquet_writes_the_table_and_warns_once(walks, tmp_path):
    # Some parts have only flagged series, and so no dates.
    lazy = ur.zivot_andrews(da.from_array(walks, (60, 1)), reps=99)
    expected, meant = outcome(lambda: ur.zivot_andrews(walks, reps=99))
    for _ in range(2):
        assert outcome(lambda: lazy.to_parquet(tmp_path / "out"))[1] == meant
    import polars as pl

    assert pl.read_parquet(tmp_path / "out").equals(expected.to_polars())
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_a_failed_to_parquet_leaves_the_earlier_result(walks, tmp_path):
    ur.adf(da.from_array(walks[:, :4], (60, 2))).to_parquet(tmp_path / "out")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.parquet")}
    with pytest.raises(AssertionError, match="computed"):
        ur.adf(unreadable()).to_parquet(tmp_path / "out")
    with pytest.raises(FileExistsError, match="not a folder of earlier results"):
        ur.adf(unreadable()).to_parquet(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.parquet")} == before
    assert len(before) == 2


def test_a_plain_call_does_not_import_dask():
    code = "import sys, unitroot as ur; ur.adf([1, 3, 2, 5, 3, 9, 4], lags=0); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not [name for name in done.stdout.split() if "dask" in name]
