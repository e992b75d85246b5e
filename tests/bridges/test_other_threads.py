"""Ctrl-C and the progress bar, where Polars' or Dask's threads do the work."""

import signal
import sys

import numpy as np
import polars as pl
import pytest
import unitroot as ur
from checks import in_a_new_process
from unitroot._engine import job

# It prints the processor time that all threads use after the signal, until they are at rest.
INTERRUPTED = """
import os, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
import dask.array as da, polars as pl
walks = np.random.default_rng(0).normal(size=(3000, 400)).cumsum(axis=0)
frame = pl.DataFrame({{"id": np.arange(walks.size) % 400, "y": walks.ravel()}})
slow, array = ur.expr.persistence("y"), da.from_array(walks, chunks=(3000, 100))

def interrupt():
    global sent
    sent = time.process_time() + 1
    while time.process_time() < sent:
        time.sleep(0.01)
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

threading.Thread(target=interrupt, daemon=True).start()
try:
    try:
        {call}
    finally:
        time.sleep(0.01)  # Polars 1 raises once itself, and Python then raises again
except KeyboardInterrupt:
    before = 0
    while before + 0.01 < (before := time.process_time()) < sent + 2:
        time.sleep(0.3)
    print(before - sent)
print(frame.select(ur.expr.adf("y", lags=0)).item()["status"], flush=True)
os._exit(0)
"""


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs signals")
@pytest.mark.parametrize(
    "call",
    [
        'frame.group_by("id").agg(slow)',
        'frame.lazy().select(slow.over("id")).collect()',
        "ur.persistence(array).compute()",
    ],
)
def test_ctrl_c_stops_the_work_and_the_next_call_works(call):
    spent, status = in_a_new_process(INTERRUPTED.format(call=call)).split()
    assert (float(spent) < 1, status) == (True, "ok")


@pytest.mark.parametrize("long", [True, False])
def test_a_long_expression_shows_a_bar_on_a_terminal(capsys, monkeypatch, long):
    frame = pl.DataFrame({"id": np.arange(200) % 2, "y": np.sin(np.arange(200) ** 2)})
    expression = ur.expr.adf("y")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(job, "_PATIENCE", -1 if long else np.inf)
    frame.group_by("id").agg(expression)
    assert ("%|" in capsys.readouterr().err) == long
