"""Forks, Python threads, Ctrl-C and the progress bar."""

import json
import multiprocessing
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import pytest
import unitroot as ur
from catalog import DEFAULTS
from checks import in_a_new_process
from generators import walks
from unitroot._engine import job

# Enough values for each call to start threads of its own.
PANEL = walks(50, 1000)


def everything(seed=0):
    """The p-values of every test and procedure, and of each kind of inference."""
    results = [case(PANEL, seed=seed, threads=2) for case in DEFAULTS]
    results += [
        ur.adf(PANEL[:, :9], inference="bootstrap", seed=seed, threads=2),
        ur.rolling(ur.kpss, PANEL, 48, threads=2),
        ur.cointegration_pairs(PANEL[:, :30], threads=2),
        ur.pooled.ips(PANEL[:, :20], reps=500, seed=seed, threads=2),
        ur.pooled.stepdown(PANEL[:, :9], reps=99, seed=seed, threads=2),
        ur.johansen(PANEL[:, :12], 3, threads=2),
        *ur.battery(PANEL, threads=2).values(),
    ]
    counts = [
        ur.integration_order(PANEL, threads=2).order,
        ur.posterior_order(PANEL, threads=2).order,
        ur.nsdiffs(PANEL, 4, threads=2),
        ur.bai_perron(PANEL, threads=2).breaks,
    ]
    return np.hstack([*counts, *(result.pvalue for result in results)]).tolist()


needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="needs fork")


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_runs_tests_after_its_parent_has():
    expected = everything()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        cached, fresh = pool.map_async(everything, [0, 1]).get(timeout=100)
    assert (cached, fresh) == (expected, everything(1))


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_child_forked_while_another_thread_computes():
    expected, done = everything(), threading.Event()

    def keep_busy():
        seed = 100
        while not done.is_set():
            ur.adf(PANEL, inference="simulated", reps=2000, seed=(seed := seed + 1), threads=2)

    with ThreadPoolExecutor(1) as executor:
        busy = executor.submit(keep_busy)
        try:
            with multiprocessing.get_context("fork").Pool(2) as pool:
                assert pool.apply_async(everything).get(timeout=100) == expected
        finally:
            done.set()
        busy.result()


def test_joblib_workers_take_panels_and_give_results():
    panels = [ur.Panel(PANEL).diff(), walks(100, 2000)]  # joblib maps the second from a file
    expected = [ur.adf(panel) for panel in panels]
    results = joblib.Parallel(2, timeout=100)(joblib.delayed(ur.adf)(panel) for panel in panels)
    for result, wanted in zip(results, expected, strict=True):
        assert np.array_equal(result.pvalue, wanted.pvalue)


def test_eight_python_threads_at_once_get_equal_results():
    start = threading.Barrier(8)

    def work(_):
        start.wait(timeout=100)
        # No other test uses this seed, so the threads race to fill the cache.
        return everything(seed=8888)

    with ThreadPoolExecutor(8) as executor:
        assert list(executor.map(work, range(8))) == [everything(seed=8888)] * 8


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_ctrl_c_stops_every_long_call_and_the_next_call_works():
    output = in_a_new_process(
        "import json, long_calls\n"
        "print(json.dumps({n: long_calls.delay(c, 0.15) for n, c in long_calls.CALLS.items()}))\n"
        "print(ur.adf(long_calls.SHORT, inference='simulated', reps=999).pvalue)"
    )
    delays, pvalue = map(json.loads, output.splitlines())
    assert {name: delay for name, delay in delays.items() if delay is None or delay > 1} == {}
    y = np.random.default_rng(0).standard_normal(300).cumsum()
    assert pvalue == ur.adf(y, inference="simulated", reps=999).pvalue


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_ctrl_c_in_the_first_call_of_a_process_is_no_panic():
    output = in_a_new_process(
        "from long_calls import delay\n"
        "process = ur.simulate.ARIMA(ar=[0.001] * 100, ma=[0.1] * 100, start=0)\n"
        "print(delay(lambda: process.sample(10**6), 0.03) is not None)"
    )
    assert output.split() == ["True"]


@pytest.mark.parametrize(
    ("progress", "terminal", "long", "shown"),
    [
        (True, False, False, True),
        (False, True, True, False),
        (None, True, True, True),
        (None, True, False, False),
        (None, False, True, False),
    ],
)
def test_a_bar_shows_when_forced_or_for_long_work_on_a_terminal(
    capsys, monkeypatch, progress, terminal, long, shown
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(job, "_PATIENCE", -1 if long else np.inf)
    result = ur.adf(PANEL, inference="simulated", reps=999, progress=progress)
    output = capsys.readouterr()
    assert (output.out, "%|" in output.err) == ("", shown)
    quiet = ur.adf(PANEL, inference="simulated", reps=999, progress=False)
    assert np.array_equal(result.pvalue, quiet.pvalue)


@pytest.mark.parametrize(("done", "shown"), [(1, True), (50, False)])
def test_a_stage_that_will_be_long_shows_its_bar_and_its_hint_at_once(
    capsys, monkeypatch, done, shown
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(job, "monotonic", lambda: 0.0)
    with job.Job(None, None) as own:
        own.stage("Drawing", 100, "try fewer")
        monkeypatch.setattr(job, "monotonic", lambda: 0.2)
        own.advance(done)
    assert ("Drawing (try fewer)" in capsys.readouterr().err) == shown


def test_no_thread_outlives_a_call():
    before = set(threading.enumerate())
    ur.adf(PANEL, inference="simulated", reps=1234, threads=4, progress=True)
    assert set(threading.enumerate()) <= before


def test_a_bar_leaves_the_start_method_open():
    output = in_a_new_process(
        "import multiprocessing\n"
        "ur.adf(np.sin(np.arange(50) ** 2), progress=True)\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print(multiprocessing.get_start_method())"
    )
    assert output.split() == ["spawn"]
