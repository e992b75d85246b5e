"""A run that fails or is stopped leaves no temporary file, and names a want of room for them."""

import os
import signal
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

resource = pytest.importorskip("resource")
PROGRAM = [sys.executable, "-B", "-m", "unitroot"]
BATCHES = ["long.parquet", "--batch-size", "2000", "-q"]


@pytest.fixture
def start(tmp_path):
    """Starts the command beside a long table, with an empty TMPDIR. Both must stay as they are."""
    (scratch := tmp_path / "scratch").mkdir()
    ids, times = np.indices((300, 40)).reshape(2, -1)
    values = np.random.default_rng(0).normal(size=len(ids))
    pl.DataFrame({"id": ids, "t": times, "y": values}).write_parquet(tmp_path / "long.parquet")
    settings = {"cwd": tmp_path, "env": os.environ | {"TMPDIR": str(scratch)}}
    if "PYTHONPATH" in os.environ:
        settings["env"]["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
    yield lambda call, before: subprocess.Popen(
        [*PROGRAM, *call, "--id=id", "--time=t", "--value=y"],
        **settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=before,
    )
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["long.parquet", "scratch"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ([*BATCHES, "-o", "out.csv"], "set TMPDIR"),
        (["long.parquet", "-o", "out.parquet"], "set TMPDIR"),
        (["long.parquet", "-o", "/dev/stdout", "--format", "csv"], "set TMPDIR"),
        (["long.parquet", "-o", "out.xlsx"], "out.xlsx: File too large"),
        (["long.parquet", "-o", "out.csv"], "out.csv: File too large"),
    ],
)
def test_a_want_of_room_is_put_down_to_the_right_place(start, call, cause):
    child = start(["adf", *call], lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)))
    said = child.communicate(timeout=60)[1].decode()
    assert (child.returncode, cause in said) == (2, True), said
    assert ("out." in said) == ("out." in cause)


@pytest.mark.parametrize(("hangup", "status"), [(signal.SIG_DFL, 129), (signal.SIG_IGN, 143)])
def test_a_hangup_stops_a_run_unless_it_is_under_nohup(start, tmp_path, hangup, status):
    call = ["zivot-andrews", *BATCHES, "--reps=5000000", "--progress", "-o", "out.csv"]
    with start(call, lambda: signal.signal(signal.SIGHUP, hangup)) as child:
        try:
            while not any(tmp_path.glob("scratch/*/*")):
                assert child.poll() is None
            child.send_signal(signal.SIGHUP)
            child.send_signal(signal.SIGTERM)
            child.communicate(timeout=60)
        finally:
            child.kill()
    assert child.returncode == status
