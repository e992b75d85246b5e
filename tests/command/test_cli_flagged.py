"""`--fail-on-flagged` gives status 3, and replaces no file, if too many series are flagged."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest
from generators import walks
from unitroot._cli import main

# Three of ten have a gap, and they are all in the first batches.
VALUES = walks(60, 10).copy()
VALUES[30, :3] = np.nan
BATCHES = "--batch-size 120"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("panel.npy", VALUES)
    np.save("lost.npy", VALUES[:, :4])
    np.save("one.npy", VALUES[:, 0])
    wide = pl.DataFrame(VALUES).with_row_index("t")
    wide.unpivot(index="t", variable_name="id").write_parquet("long.parquet")
    return lambda call: (main([*call.split(), "-q"]), *capsys.readouterr())


@pytest.mark.parametrize(
    ("call", "output"),
    [
        *((f"adf panel.npy {BATCHES}", f"out.{kind}") for kind in ("csv", "json", "parquet", "md")),
        (f"adf long.parquet --id id --time t {BATCHES} --adjust holm", "out.csv"),
        (f"side-by-side panel.npy {BATCHES}", "out.csv"),
        (f"ndiffs panel.npy {BATCHES}", "out.csv"),
        *(
            (f"{name} panel.npy", "out.csv")
            for name in ("adf", "order", "ndiffs", "difference", "diagnostics", "table", "ips")
        ),
        ("side-by-side panel.npy", "out.xlsx"),
        ("pooled table panel.npy --reps 19", "out.csv"),
        ("report panel.npy --reps 19", "out.html"),
    ],
)
def test_the_output_is_replaced_only_within_the_share(command, call, output):
    Path(output).write_bytes(b"earlier")
    before = set(Path().iterdir())
    status, _, said = command(f"{call} -o {output} --fail-on-flagged 0.29")
    assert (status, Path(output).read_bytes(), set(Path().iterdir())) == (3, b"earlier", before)
    assert "error: 3 of 10 series could not be tested" in said
    assert command(f"{call} -o {output} --fail-on-flagged 0.3")[0] == 0
    assert Path(output).read_bytes() != b"earlier"


def test_standard_output_gets_nothing_but_batches_that_were_streamed(command):
    call = "adf panel.npy --format csv"
    status, printed, said = command(f"{call} --fail-on-flagged 0")
    assert (status, printed, "3 gap (0, 1, 2)" in said) == (3, "", True)
    assert command(f"{call} {BATCHES} --fail-on-flagged 0")[:2] == (3, command(call)[1])
    assert command(f"adf panel.npy {BATCHES} --fail-on-flagged 0")[:2] == (3, "")


@pytest.mark.parametrize("call", ["ips lost.npy", "adf one.npy"])
def test_flags_that_leave_no_result_count_too(command, call):
    assert command(f"{call} --fail-on-flagged 0.5")[0] == 3
    assert command(f"{call} --fail-on-flagged 1")[0] == command(call)[0]


@pytest.mark.parametrize("share", ["5", "5%", "-0.1", "nan"])
def test_a_share_is_from_0_to_1(command, share):
    status, _, said = command(f"adf panel.npy --fail-on-flagged={share}")
    assert (status, "from 0 to 1" in said) == (2, True)
