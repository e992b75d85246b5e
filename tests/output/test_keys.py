"""With keys=True, a result joins back to the table that it came from."""

import json
import pickle

import dask.dataframe as dd
import numpy as np
import polars as pl
import pytest
import unitroot as ur
from unitroot._cli import main

IDS = ["store", "item"]
KEYS = pl.DataFrame({"store": [7, 7, 12], "item": ["a", "=b", "a"]})
WALKS = np.random.default_rng(0).normal(size=(3, 80)).cumsum(axis=1)
LONG = KEYS.join(pl.DataFrame({"day": range(80)}), how="cross").with_columns(sales=WALKS.ravel())


def panel(frame=LONG, ids=IDS):
    return ur.Panel(frame, id=ids, time="day", value="sales")


TABLES = {
    "test": ur.adf,
    "estimate": ur.bai_perron,
    "order": ur.integration_order,
    "steps": lambda data: ur.integration_order(data).steps,
    "posterior": ur.posterior_order,
    "inttest": ur.inttest,
    "diagnostics": ur.diagnostics,
    "windows": lambda data: ur.rolling(ur.adf, data, 60, step=10),
    "listing": lambda data: ur.bai_perron(data).segments,
    "stepdown": lambda data: ur.pooled.stepdown(data, reps=99),
    "side_by_side": lambda data: ur.side_by_side(ur.adf(data), ur.kpss(data)),
    "paper": ur.unit_root_table,
}


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_every_table_has_the_id_columns_in_place_of_series(make):
    table = make(panel())
    for each in (table, pickle.loads(pickle.dumps(table))):
        keyed, plain = each.to_polars(keys=True), each.to_polars()
        assert keyed.select(IDS).schema == KEYS.schema
        assert keyed.select(IDS).rows() == list(each.to_pandas()["series"])
        assert keyed.drop(IDS).equals(plain.drop("series"))


def test_every_export_takes_keys(tmp_path):
    result = ur.adf(panel())
    frame = result.to_pandas(keys=True)
    assert list(frame["store"]) == [7, 7, 12]
    assert frame["store"].dtype == np.int64
    assert result.to_csv(keys=True).splitlines()[2].startswith("7,'=b,")
    assert json.loads(result.to_json(keys=True))[2].items() >= {"store": 12, "item": "a"}.items()
    result.to_parquet(tmp_path / "r.parquet", keys=True)
    joined = LONG.join(pl.read_parquet(tmp_path / "r.parquet"), on=IDS)
    assert len(joined) == len(LONG)
    assert result[7, "=b"].to_polars(keys=True).select(IDS).rows() == [(7, "=b")]


def test_series_stays_where_there_are_no_id_columns():
    result = ur.adf(WALKS.T)
    assert result.to_polars(keys=True).equals(result.to_polars())


def test_an_id_that_is_named_as_a_result_is_refused():
    result = ur.adf(panel(LONG.rename({"item": "status"}), ["store", "status"]))
    with pytest.raises(ValueError, match="id column 'status'"):
        result.to_polars(keys=True)


def test_pairs_have_y_and_x():
    result = ur.cointegration_pairs(WALKS.T)
    spelled = [[str(y), str(x)] for y, x in result[0, 1].names + result[2, 1].names]
    assert result.to_polars()["series"].to_list()[::5] == spelled
    for each in (result, pickle.loads(pickle.dumps(result))):
        assert each.to_polars(keys=True).select("y", "x").rows() == result.names
    both = ur.cointegration_pairs(panel(), pairs=[((12, "a"), (7, "=b"))]).to_polars(keys=True)
    assert both.select("y_store", "y_item", "x_store", "x_item").rows() == [(12, "a", 7, "=b")]


def test_systems_of_several_sizes_leave_blanks():
    frame = ur.engle_granger(WALKS.T, groups=[(2, 0), (0, 1, 2)]).to_polars(keys=True)
    assert frame.select("y", "x1", "x2").rows() == [(2, 0, None), (0, 1, 2)]


def test_dask_keeps_the_keys(tmp_path):
    lazy = ur.adf(panel(dd.from_pandas(LONG.to_pandas(), npartitions=2)))
    expected = ur.adf(panel()).to_polars(keys=True).sort(IDS)
    assert lazy.compute().to_polars(keys=True).sort(IDS).equals(expected)
    lazy.to_parquet(tmp_path / "folder", keys=True)
    assert pl.read_parquet(tmp_path / "folder").sort(IDS).equals(expected)


@pytest.mark.parametrize("size", ["0", "100"])
def test_the_command_keeps_the_keys_in_batches(size, tmp_path):
    LONG.write_parquet(tmp_path / "in.parquet")
    roles = ["--id", "store,item", "--time", "day", "--value", "sales", "--batch-size", size]
    output = ["--keys", "-o", str(tmp_path / "out.parquet")]
    assert main(["adf", str(tmp_path / "in.parquet"), *roles, *output, "--adjust", "holm"]) == 0
    result, written = ur.adf(panel()), pl.read_parquet(tmp_path / "out.parquet")
    assert written.drop("adjusted_pvalue").equals(result.to_polars(keys=True))
    assert written["adjusted_pvalue"].to_list() == list(result.adjusted("holm"))
    assert main(["adf", str(tmp_path / "in.parquet"), *roles, *output]) == 0
    assert pl.read_parquet(tmp_path / "out.parquet").equals(result.to_polars(keys=True))
