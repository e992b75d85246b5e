"""The flags that put a file's rows in order, and that fill its series out."""

import io

import numpy as np
import polars as pl
import pytest
import unitroot as ur
from unitroot._cli import main

WALK = np.random.default_rng(0).normal(size=40).cumsum().round(3)


def statistics(capsys, path, flags):
    assert main(["adf", str(path), "--format", "csv", *flags.split()]) == 0
    return pl.read_csv(io.StringIO(capsys.readouterr().out))["statistic"].to_list()


def test_newest_first(capsys, tmp_path):
    frame = pl.DataFrame({"date": [f"jakso {n}" for n in range(40)], "y": WALK}).reverse()
    frame.write_csv(path := tmp_path / "data.csv")
    assert main(["adf", str(path)]) != 0
    assert "--newest-first if the first is the latest, or --no-newest" in capsys.readouterr().err
    assert statistics(capsys, path, "--newest-first") == pytest.approx([ur.adf(WALK).statistic])


@pytest.mark.parametrize("size", [0, 30])
def test_revision_and_extend(capsys, tmp_path, size):
    rows = pl.DataFrame({"id": "a", "t": range(40), "y": WALK, "load": 2})
    early, old = rows[:30].with_columns(id=pl.lit("b")), rows.with_columns(y=0.5, load=pl.lit(1))
    pl.concat([rows, early, old], how="vertical_relaxed").write_parquet(path := tmp_path / "data")
    flags = f"--duplicates last --revision load --gaps zero --extend end --batch-size {size}"
    expected = ur.adf([WALK, np.append(WALK[:30], np.zeros(10))]).statistic
    assert statistics(capsys, path, flags) == pytest.approx(expected.tolist())
