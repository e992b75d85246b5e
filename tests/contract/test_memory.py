"""Work that is within the limits but beyond the machine's memory ends in a MemoryError."""

import re
import sys

import numpy as np
import pytest
import unitroot as ur
from checks import in_a_new_process

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and caps on memory")

# Each needs several times the room that it is given.
CALLS = {
    "pairs": "ur.cointegration_pairs(wide[:, :4000], threads=2)",
    "systems": "ur.johansen(wide[:, :300], 3, threads=2)",
    "sample": "ur.simulate.ARIMA().sample(10**4, 10**5)",
    "one long draw": "ur.simulate.ARIMA().sample(10**8)",
    "Fourier transform": "ur.kpss(long[: 6 * 10**6], kernel='quadratic-spectral')",
    "fractional differences": "ur.memory(long[: 6 * 10**6])",
    "a tile": "ur.adf(long, 'ct', lags='breusch-godfrey')",
    "a grid bootstrap": "ur.persistence(long[: 10**7], lags=0, reps=19)",
    "a posterior": "ur.posterior_order(long)",
    "a copy of a series": "ur.Panel(long).log().values(0)",
    "a path": "ur.recursive_adf(long[: 10**7], lags=0, path=True, reps=1)",
    "STL": "ur.nsdiffs(long, 12)",
    "running sums": "ur.bai_perron(long, max_breaks=1)",
    "columns": "ur.adf(np.broadcast_to(wide[:, :1], (30, 10**8)), threads=2)",
    "a battery": "ur.battery(np.broadcast_to(wide[:, :1], (30, 10**8)), threads=2)",
    "a paper's table": "ur.unit_root_table(np.broadcast_to(wide[:, :1], (30, 10**8)), threads=2)",
    "fracdiff": "ur.Panel(long).fracdiff(0.4).values(0)",
    "a panel's array": "ur.Panel(long).log().to_numpy()",
    "a Differencer": "ur.Differencer('ndiffs').fit_transform(long)",
    "windows": "ur.rolling(ur.adf, long[: 10**7], 20)",
    "a panel's copies": "ur.pooled.stepdown(wide, reps=25_000)",
    "a null": "ur.simulate.null_distribution(ur.adf, 20, reps=10**8)",
}
UNDER_A_CAP = """
import os, resource, sys
from unitroot._cli import main

wide = ur.simulate.ARIMA(d=1).sample(30, 4000)
long = np.random.default_rng(0).random(4 * 10**7)
with open("/proc/self/statm") as file:
    memory = int(file.read().split()[0]) * resource.getpagesize() + 2**28
for name, call in {calls!r}.items():
    if not os.fork():
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        sys.stderr = sys.stdout
        try:
            print(name, eval(call), sep="\\t", flush=True)
        except BaseException as error:
            print(name, isinstance(error, MemoryError), error, sep="\\t", flush=True)
        os._exit(0)
    os.wait()
"""
SIZE = r"[\d.,]+ (bytes|[kKMGT]i?B)"


@pytest.fixture(scope="module")
def endings():
    lines = in_a_new_process(UNDER_A_CAP.format(calls=CALLS)).splitlines()
    return dict(line.split("\t", 1) for line in lines)


@pytest.mark.parametrize("name", CALLS)
def test_the_error_gives_the_size(endings, name):
    assert re.match(rf"True\t.*{SIZE}", endings.get(name, "it crashed"))


def test_the_command_exits_with_2(tmp_path):
    np.save(file := tmp_path / "wide.npy", ur.simulate.ARIMA(d=1).sample(30, 4000))
    calls = {"status": f"main(['cointegration-pairs', {str(file)!r}])"}
    said, status = in_a_new_process(UNDER_A_CAP.format(calls=calls)).splitlines()
    assert re.match(rf"unitroot: error: .*{SIZE}", said)
    assert status == "status\t2"


def test_an_array_that_is_resized_later_is_refused():
    values = np.random.default_rng(0).normal(size=(3000, 50))
    panel = ur.Panel(values)
    values.resize((2, 2), refcheck=False)
    with pytest.raises(ValueError, match="resized"):
        ur.adf(panel)
