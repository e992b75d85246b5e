"""Importing the package, and testing arrays with it, loads NumPy and no other package.

The package's names are imported on demand, so each case here has a new interpreter.
"""

import pickle
import subprocess
import sys

import pytest
import unitroot as ur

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
THREADS = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
import unitroot as ur
sys.setswitchinterval(1e-5)
names = ["kpss", "Panel", "read", "pooled", "Table", "johansen", "Differencer", "simulate"]
together = threading.Barrier(len(names))
def ask(name):
    together.wait()
    return getattr(ur, name).__name__.split(".")[-1], ur.adf([n**3 % 17 for n in range(50)]).nobs
with ThreadPoolExecutor(len(names)) as pool:
    found, counts = zip(*pool.map(ask, names))
print(list(found) == names, len(set(counts)))
"""


def printed(script, given=b""):
    done = subprocess.run([sys.executable, "-c", script], input=given, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().split()


@pytest.mark.parametrize("use", ["", ON_ARRAYS], ids=["import", "arrays"])
def test_only_numpy_is_loaded(use):
    assert printed(SCRIPT.format(use=use)) == ["numpy", "unitroot"]


def test_one_test_does_not_load_the_others():
    use = "ur.kpss([n**3 % 17 for n in range(50)])"
    loaded = printed(f"import sys, unitroot as ur; {use}; print(*sys.modules)")
    assert "unitroot._procedures.stationarity.kpss" in loaded
    assert not {"unitroot._procedures.unit_root", "unitroot._pooled", "unitroot._reading"} & {
        *loaded
    }


def test_every_name_is_listed_before_it_is_loaded_and_comes_with_a_star():
    listed = "import unitroot; print(*(n for n in dir(unitroot) if n[0] != '_'))"
    assert printed(listed) == sorted(ur.__all__)
    assert {*ur.__all__} <= {*printed("from unitroot import *; print(*globals())")}
    assert not hasattr(ur, "LazyResult")


def test_a_test_is_found_by_name_before_it_is_loaded():
    script = "import unitroot as ur; print(ur.simulate.null_distribution('kss', 30, reps=19))"
    assert printed(script) == str(ur.simulate.null_distribution("kss", 30, reps=19)).split()


def test_panel_alone_opens_dask_data():
    script = "import dask.array as da, unitroot as ur; print(ur.Panel(da.ones((9, 2))))"
    assert "Dask" in printed(script)


@pytest.mark.parametrize("name", ["zivot_andrews", "cointegration_pairs", "bai_perron"])
def test_a_stored_result_loads_its_test(name):
    result = getattr(ur, name)(ur.simulate.ARIMA(d=1).sample(40, 3))
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).to_csv())"
    assert printed(script, pickle.dumps(result)) == result.to_csv().split()


def test_threads_may_all_ask_first():
    assert printed(THREADS) == ["True", "1"]
