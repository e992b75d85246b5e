"""Importing the package, and testing arrays with it, loads NumPy and no other package."""

import subprocess
import sys

import pytest

SCRIPT = """
import sys
before = set(sys.modules)
import unitroot as ur
{use}
loaded = {{name.partition(".")[0] for name in set(sys.modules) - before}}
# NumPy's compiled modules register a few private names of Cython's.
print(*sorted(n for n in loaded - sys.stdlib_module_names if n[0] != "_" and "cython" not in n))
"""
ON_ARRAYS = """
walks = ur.simulate.ARIMA(d=1).sample(60, 5)
for result in ur.adf(walks), ur.integration_order(walks), ur.pooled.ips(walks, reps=99):
    repr(result), result.to_csv(), result.to_latex()
ur.kpss(ur.datasets.nelson_plosser())
"""


@pytest.mark.parametrize("use", ["", ON_ARRAYS], ids=["import", "arrays"])
def test_only_numpy_is_loaded(use):
    command = [sys.executable, "-c", SCRIPT.format(use=use)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.split() == ["numpy", "unitroot"], done.stderr
