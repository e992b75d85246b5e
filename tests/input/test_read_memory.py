"""A file that is too large for the memory gives a MemoryError, and the process goes on."""

import subprocess
import sys

import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet

LIMITED = """
import resource, sys
import unitroot as ur
ur.read(sys.argv[1])
held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 2**28,) * 2)
try:
    ur.read(sys.argv[2])
except MemoryError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the limit is Linux's")
@pytest.mark.parametrize("kind", ["parquet", "text"])
def test_too_little_memory(tmp_path, kind):
    small, large = tmp_path / "small", tmp_path / "large"
    if kind == "text":
        small.write_text("a;b\n" + "1,5;2,5\n" * 10)
        large.write_text("a;b\n" + "1,5;2,5\n" * 2_000_000)
    else:
        table = pa.table({name: np.zeros(1_000_000) for name in "abcde"})
        parquet.write_table(table[:10], small)
        parquet.write_table(pa.concat_tables([table] * 10), large)
    run = subprocess.run(
        [sys.executable, "-c", LIMITED, small, large], capture_output=True, text=True
    )
    assert "GB of memory" in run.stdout, run.stderr
