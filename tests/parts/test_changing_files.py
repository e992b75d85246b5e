"""A file that is replaced while it is read in batches gives an error, and no mixture."""

import numpy as np
import polars as pl
import pytest
import unitroot as ur
from unitroot._parts.parquet import batches
from unitroot._parts.slices import slices
from unitroot._reading.format_table import watch
from unitroot._reading.options import Options
from unitroot._reading.parquet import ParquetTable


class Replacing:
    """A progress bar that replaces the file at its step number `at`."""

    def __init__(self, new, path, at):
        self.new, self.path, self.left = new, path, at

    def stage(self, label, total):
        pass

    def advance(self, amount):
        self.left -= 1
        if self.left == 0:
            self.new.replace(self.path)


@pytest.mark.parametrize(("shape", "at"), [("wide", 1), ("long", 1), ("long", 5)])
def test_parquet(tmp_path, shape, at):
    for seed, name in enumerate(("old", "new")):
        table = pl.DataFrame(np.random.default_rng(seed).normal(size=(200, 20))).with_row_index("t")
        table = table.unpivot(index="t") if shape == "long" else table
        table.write_parquet(tmp_path / name, compression="uncompressed")
    parts = batches(ParquetTable(tmp_path / "old"), "old", Options(), 1000, None)
    with pytest.raises(ValueError, match="old changed while it was being read"):
        list(parts.map(lambda _, part: part, Replacing(tmp_path / "new", tmp_path / "old", at)))


def test_a_mapped_array(tmp_path):
    for name in ("old", "new"):
        np.save(tmp_path / f"{name}.npy", np.ones((50, 6)))
    old, new = tmp_path / "old.npy", tmp_path / "new.npy"
    parts = slices(ur.read(old)._store, 100, watch(old), Replacing(new, old, 1))
    with pytest.raises(ValueError, match="changed while it was being read"):
        list(parts)
