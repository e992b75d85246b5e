"""The pieces that take a long file through in batches, each against a plain way of doing it."""

import datetime as dt
import threading
from decimal import Decimal

import numpy as np
import polars as pl
import pyarrow.parquet as pq
import pytest
from unitroot._cli import main
from unitroot._parts.ahead import ahead
from unitroot._parts.distinct import Distinct
from unitroot._reading.parquet_footer import row_groups

KINDS = {
    "integers": pl.Series([-(2**62), -14, -1, 0, 13, *range(100, 3000)]),
    "unsigned": pl.Series([2**64 - 1, 2**63, 0, 5], dtype=pl.UInt64),
    "text": pl.Series(["", None, *(f"{'é' * (n % 9)}{n}" for n in range(3000))]),
    "floats": pl.Series([0.0, -0.0, 0.5, None, float("inf")], dtype=pl.Float32),
    "flags": pl.Series([True, False, None]),
    "moments": pl.Series([dt.datetime(2020, 1, 1, h) for h in range(9)]).dt.replace_time_zone(
        "UTC"
    ),
    "decimals": pl.Series([Decimal("1.50"), Decimal("15.00"), None]),
    "bytes": pl.Series([b"\xff", b"\xfe", b""]),
}


@pytest.mark.parametrize("names", [*([name] for name in KINDS), ["text", "flags", "unsigned"]])
@pytest.mark.parametrize("in_runs", [False, True])
def test_rows_are_numbered_as_a_dict_would(names, in_runs):
    draw = np.random.default_rng(0).integers
    places = {name: draw(len(KINDS[name]), size=9000) for name in names}
    table = pl.DataFrame(
        {name: KINDS[name][np.sort(own) if in_runs else own] for name, own in places.items()}
    )
    known = {}
    expected = [known.setdefault(row, len(known)) for row in table.rows()]
    distinct = Distinct(dict(table.schema))
    for chunk in table.iter_slices(2500):
        distinct.add(chunk)
    assert distinct.frame().rows() == list(known)
    assert distinct.find(table).tolist() == expected
    assert distinct.repeats.tolist() == np.bincount(expected).tolist()


def test_a_row_that_was_never_seen_is_refused():
    distinct = Distinct({"id": pl.String})
    distinct.add(pl.DataFrame({"id": ["a"]}))
    with pytest.raises(ValueError, match="changed"):
        distinct.find(pl.DataFrame({"id": ["a", "b"]}))


@pytest.mark.parametrize("size", [1, 7, 100])
def test_row_groups_are_counted_as_pyarrow_does(tmp_path, size):
    table = pl.DataFrame({name: own.gather(np.arange(60) % 3) for name, own in KINDS.items()})
    table = table.with_columns(small=pl.lit(1, pl.Int8), nested=pl.lit([1.0]))
    table.write_parquet(tmp_path / "polars", row_group_size=size)
    pq.write_table(table.to_arrow(), tmp_path / "arrow", row_group_size=size)
    for path in tmp_path.iterdir():
        assert row_groups(path) == pq.ParquetFile(path).num_row_groups


@pytest.mark.parametrize("footer", [b"", b"\x29\xfc\xff\xff\xff\x7f", b"\x1c" * 5000, b"\x1f"])
def test_a_strange_footer_has_no_count(tmp_path, footer):
    (path := tmp_path / "file").write_bytes(footer + len(footer).to_bytes(4, "little") + b"PAR1")
    assert row_groups(path) is None


@pytest.mark.parametrize("threads", [0, 1, 3])
def test_only_a_few_are_made_ahead_and_no_thread_is_left(threads):
    asked, before = [], threading.active_count()
    items = (asked.append(number) or number for number in range(50))
    with ahead(lambda number: 1 / (20 - number), items, threads) as made:
        for number in range(20):
            assert next(made) == 1 / (20 - number)
            assert len(asked) == number + 1 + threads
        with pytest.raises(ZeroDivisionError):
            next(made)
    assert threading.active_count() == before


@pytest.mark.parametrize(("group", "warned"), [(600, True), (200, False)])
def test_row_groups_that_batches_cannot_help_are_named(
    tmp_path, monkeypatch, capsys, group, warned
):
    monkeypatch.setattr("unitroot._parts.parquet.LARGEST_GROUP", 500)
    values = np.random.default_rng(0).normal(size=600)
    table = pl.DataFrame({"id": np.repeat(range(10), 60), "t": np.tile(range(60), 10), "y": values})
    pq.write_table(table.to_arrow(), tmp_path / "long.parquet", row_group_size=group)
    flags = ["--id", "id", "--time", "t", "--batch-size", "100", "--format", "csv"]
    assert main(["kpss", str(tmp_path / "long.parquet"), *flags]) == 0
    assert ("row groups of 600 rows" in capsys.readouterr().err) == warned
