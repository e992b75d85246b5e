"""Cells and columns of the less usual types."""

import io
import os
import uuid
import zipfile

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import unitroot as ur
import xlsxwriter
from pyarrow import compute, feather, parquet


@pytest.mark.parametrize("error", [b"#SPILL!", b"#CALC!", b"#GETTING_DATA"])
def test_any_error_in_a_workbook_is_a_missing_value(error):
    with xlsxwriter.Workbook(written := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["year", 2001, 2002, 2003])
        sheet.write_column(0, 1, ["y", 1.5, 2.5])
        sheet.write_formula(3, 1, "=A1", None, "#REF!")
    with zipfile.ZipFile(written) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"#REF!", error))
    assert ur.read(io.BytesIO(saved.getvalue())).values("y").tolist() == [1.5, 2.5]


@pytest.mark.parametrize("write", [parquet.write_table, feather.write_feather])
@pytest.mark.parametrize(
    ("zone", "first"), [("+05:30", "1970-01-01T05:30"), ("-03:30", "1969-12-31T20:30")]
)
def test_a_zone_that_is_a_fixed_offset(tmp_path, write, zone, first):
    times = pa.array([7200, 3600, 0] * 2, pa.timestamp("s", zone))
    write(pa.table({"id": list("aaabbb"), "date": times, "y": np.arange(6.0)}), tmp_path / "data")
    before = dict(os.environ)
    panel = ur.read(tmp_path / "data")
    assert panel.values("b").tolist() == [5, 4, 3]
    assert panel.dates("b")[0] == np.datetime64(first)
    assert os.environ == before


LONG = {"id": [2, 2, 2, 1, 1, 1], "t": [3, 2, 1] * 2, "y": [1, 1, 2, 3, 4, 4]}
UUIDS = pa.table(LONG | {"id": pa.array([uuid.UUID(int=n).bytes for n in LONG["id"]], pa.uuid())})


@pytest.mark.parametrize(
    ("table", "name"),
    [
        (pl.DataFrame(LONG).cast(pl.UInt128), 1),
        (pa.table({name: compute.run_end_encode(pa.array(own)) for name, own in LONG.items()}), 1),
        (UUIDS, uuid.UUID(int=1)),
        (UUIDS.to_pandas(types_mapper=pd.ArrowDtype), uuid.UUID(int=1)),
    ],
    ids=["UInt128", "runs", "UUID", "pandas' UUID"],
)
def test_columns_of_other_types(table, name):
    panel = ur.Panel(table, id="id")
    assert panel.names[1] == name
    assert panel.values(name).tolist() == [4, 4, 3]
