"""Two worker processes on this computer, of which one is killed."""

import os
import signal
import threading
from pathlib import Path

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from distributed import Client, LocalCluster

WALKS = np.random.default_rng(0).normal(size=(80, 48)).cumsum(axis=0)
WALKS[40, 5] = np.nan


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            scheduler_port=0,
            dashboard_address=None,
            # Without a dashboard, the scheduler still serves a few pages.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path_factory.mktemp("workers"),
        ) as cluster,
        Client(cluster) as client,
    ):
        # Dask retries some faults for ever; closing the client turns that into a failure.
        watchdog = threading.Timer(100, client.close)
        watchdog.start()
        yield client
        watchdog.cancel()


def deadly(marker):
    """A step that kills the worker which runs it, the first time only."""

    def step(data):
        try:
            with open(marker, "x") as file:
                file.write(str(os.getpid()))
        except FileExistsError:
            return data
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    return step


def test_an_array_is_tested_by_the_workers(client):
    options = {"inference": "simulated", "reps": 499, "seed": 7}
    with pytest.warns(ur.SeriesWarning) as said:
        found = ur.adf(da.from_array(WALKS, chunks=(30, 16)), **options).compute()
    with pytest.warns(ur.SeriesWarning) as meant:
        expected = ur.adf(WALKS, **options)
    assert found.to_csv() == expected.to_csv()
    assert [str(w.message) for w in said if w.category is ur.SeriesWarning] == [
        str(meant[0].message)
    ]


def test_data_that_the_workers_already_hold(client):
    frame = pd.DataFrame(WALKS[:, 8:]).add_prefix("s")
    for local, held in (
        (WALKS[:, 8:], da.from_array(WALKS[:, 8:], chunks=(80, 16)).persist()),
        (frame, dd.from_pandas(frame, 3).persist()),
    ):
        assert ur.kpss(held).compute().to_csv() == ur.kpss(local).to_csv()


@pytest.mark.filterwarnings("ignore::unitroot.SeriesWarning")
def test_a_long_frame_outlives_a_worker(client, tmp_path):
    wide = pd.DataFrame(WALKS, pd.Index(range(1940, 2020), name="year")).add_prefix("s")
    table = wide.rename_axis(columns="id").stack().dropna().rename("y").reset_index()
    table = table.sample(frac=1, random_state=0).reset_index(drop=True)
    roles = {"id": "id", "time": "year", "value": "y"}
    expected = ur.zivot_andrews(ur.Panel(table, **roles), reps=199)
    panel = ur.Panel(dd.from_pandas(table, 6), **roles)
    assert ur.zivot_andrews(panel, reps=199).compute().to_csv() == expected.to_csv()

    # The step runs after the shuffle, so the worker takes shuffled rows with it.
    marker = str(tmp_path / "killed")
    workers = client.run(os.getpid).values()
    doomed = panel.of(panel._parts.then(deadly(marker)))
    ur.zivot_andrews(doomed, reps=199).to_parquet(tmp_path / "out")
    assert int(Path(marker).read_text()) in workers
    stored = pd.read_parquet(tmp_path / "out").set_index("series")
    assert sorted(stored.index) == sorted(expected.names)
    np.testing.assert_array_equal(stored["pvalue"][expected.names], expected.pvalue)
