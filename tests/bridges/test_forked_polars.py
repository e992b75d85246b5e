"""A forked worker takes Polars' data, though it cannot use the threads of its parent's Polars."""

import multiprocessing
import sys

import numpy as np
import polars as pl
import pytest
import unitroot as ur

STEPS = np.random.default_rng(0).integers(-9, 10, size=120)
LONG = pl.DataFrame({"id": [1] * 60 + [2] * 60, "t": [*range(60)] * 2, "y": STEPS.cumsum()})
ZONED = pl.col("t").cast(pl.Date).cast(pl.Datetime).dt.replace_time_zone("Europe/Paris")
LISTS = LONG.group_by("id").agg("y")["y"]
EARLY, WIDE = LONG.filter(pl.col("t") < 59), LONG.drop("id")[:60]
DATA = {
    "a time zone": LONG.with_columns(ZONED),
    "lists": LISTS,
    "arrays": LISTS.list.to_array(60),
    "integers with nulls": LONG.with_columns(pl.when(pl.col("t") > 2).then("y")),
    "ids that are floats": LONG.with_columns(pl.col("id") / 4),
}


def statistics(kind):
    roles = {"id": "id", "time": "t", "value": "y"} if isinstance(DATA[kind], pl.DataFrame) else {}
    return ur.adf(ur.Panel(DATA[kind], **roles)).statistic.tolist()


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("kind", DATA)
def test_a_forked_worker_gets_what_its_parent_does(kind):
    expected = statistics(kind)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(statistics, [kind]).get(timeout=60) == expected


def differenced():
    step = ur.Differencer(id="id", time="t", value="y")
    z = step.fit_transform(EARLY)["y"].to_list()
    wide = ur.Differencer().fit_transform(WIDE)["y"].to_list()
    return z, wide, step.update(LONG[59:60]).integrate(LONG[119:])["y"].to_list()


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_worker_can_difference_a_frame():
    expected = differenced()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(differenced).get(timeout=20) == expected


FLOATS = pl.Series(STEPS.cumsum(), dtype=pl.Float64)
PIECES = pl.concat([FLOATS[:50], FLOATS[50:]], rechunk=False)
CHUNKED = pl.DataFrame({"a": FLOATS, "b": FLOATS, "c": PIECES})


def of_chunks():
    return CHUNKED.n_chunks("all"), ur.adf(CHUNKED).statistic.tolist()


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_worker_takes_a_column_in_chunks():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        found = pool.apply_async(of_chunks).get(timeout=20)
    assert found == ([1, 1, 2], [ur.adf(FLOATS).statistic] * 3)
