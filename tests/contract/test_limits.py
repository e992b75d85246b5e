"""A size past a limit is refused at once, in little memory, by an error that states the limit."""

import sys
from pathlib import Path

import numpy as np
import pytest
import unitroot as ur
from checks import in_a_new_process
from generators import walks
from oversized import CALLS

# Each call runs in a fork of its own, so that one that is killed does not hide the others.
UNDER_CAPS = """
import os, resource, oversized

with open("/proc/self/statm") as file:
    memory = int(file.read().split()[0]) * resource.getpagesize() + 2**30
for name, (_, call) in oversized.CALLS.items():
    if not os.fork():
        os.environ["UNITROOT_THREADS"] = "1"
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CPU, (5, 5))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        try:
            print(name, oversized.refusal(call), sep="\\t", flush=True)
        finally:
            os._exit(0)
    os.wait()
"""


@pytest.fixture(scope="module")
def refusals():
    return dict(line.split("\t") for line in in_a_new_process(UNDER_CAPS).splitlines())


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork and caps on memory")
@pytest.mark.parametrize("name", CALLS)
def test_refused_within_a_gibibyte_and_five_seconds(refusals, name):
    limit = f"{CALLS[name][0]:,}"
    assert limit in [word.rstrip(",:;") for word in refusals.get(name, "it crashed").split()]


def test_the_manual_states_every_limit():
    words = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8").split()
    assert {f"{limit:,}" for limit, _ in CALLS.values()} <= set(words)


def test_a_limit_itself_is_allowed():
    y = walks(2100)
    assert ur.adf(y, lags=1000).lags == 1000
    assert ur.adf(y, threads=1024).status == "ok"
    assert np.isfinite(ur.simulate.ARIMA(ma=[0.001] * 400, d=10).sample(nobs=5)).all()
