from functools import partial

import dask.array as da
import numpy as np
import polars as pl
import pytest
import unitroot as ur
from catalog import CASES
from checks import assert_same, quietly
from generators import noise, walks
from numpy.testing import assert_array_equal
from unitroot import _core
from unitroot._engine.job import Job, Task


def awkward():
    """Time in rows: ordinary series, and one of each kind that leaves the usual path."""
    panel, time = walks(60, 37), np.arange(60.0)
    panel[:, 1], panel[:, 2], panel[:, 3] = 3.0, 0.1 * time, time**2
    panel[20, 9], panel[20, 10], panel[2, 17] = np.nan, np.inf, 1e7
    panel[:, 11] *= 1e200
    panel[:, 18] = 1e9 + 1e6 * time + noise(60)
    panel[:, 19] = 1e-15 + 1e-24 * panel[:, 19]
    return panel


def layouts():
    panel = awkward()
    ragged = [y[: 60 - number % 3] for number, y in enumerate(panel.T.copy())]
    integers = (walks(60, 9) * 100).astype(np.int64) + 2**55
    short = [walks(length) for length in range(1, 9)]
    return {
        "time in rows": panel,
        "contiguous": np.asfortranarray(panel),
        "ragged": ragged + short,
        "float32": walks(60, 9).astype(np.float32),
        "integers": integers,
    }


each_layout = pytest.mark.parametrize("data", layouts().values(), ids=layouts())


@each_layout
def test_every_test_equals_its_own_call(data):
    tests = {str(case): partial(case.function, **case.options) for case in CASES}
    results = quietly(ur.battery, data, tests=tests, reps=19)
    assert list(results) == list(tests)
    for label, test in tests.items():
        assert_same(results[label], quietly(test, data, reps=19))


@pytest.mark.parametrize("inference", ["simulated", "bootstrap"])
def test_any_inference(inference):
    panel, options = walks(50, 5), {"inference": inference, "reps": 49, "seed": 3}
    for name, result in ur.battery(panel, ["adf", ur.dfgls], **options).items():
        assert_same(result, getattr(ur, name)(panel, **options))


def test_the_series_are_loaded_once(monkeypatch):
    monkeypatch.delattr(_core, "run")
    assert list(ur.battery(walks(50, 5))) == ["adf", "phillips_perron", "kpss"]


def test_an_option_goes_to_the_tests_that_have_it_unless_a_partial_sets_it():
    y = walks(80)
    results = ur.battery(y, ["adf", partial(ur.kpss, lags=3)], lags="bic", max_lags=2, trend="ct")
    assert results["adf"].statistic == ur.adf(y, "ct", lags="bic", max_lags=2).statistic
    assert results["kpss"].statistic == ur.kpss(y, "ct", lags=3).statistic


def test_paths_and_pairs_run_beside_the_others():
    panel = walks(60, 3)
    results = ur.battery(panel, ["cointegration_pairs", "zivot_andrews", "kpss"], path=True, reps=9)
    assert_same(results["cointegration_pairs"], ur.cointegration_pairs(panel))
    assert_array_equal(results["zivot_andrews"].path, ur.zivot_andrews(panel, path=True).path)
    assert_same(results["kpss"], ur.kpss(panel))


@pytest.mark.parametrize(
    ("tests", "options", "error", "message"),
    [
        ([], {}, ValueError, "at least one"),
        (["adf", ur.adf], {}, ValueError, "adf twice"),
        (["adf", len], {}, ValueError, "must be one of"),
        ("dickey", {}, ValueError, "not 'dickey'"),
        (["adf", "kpss"], {"trend": "n"}, ValueError, "for kpss, trend"),
        (["adf", "kpss"], {"horizon": 4}, TypeError, "none of the tests has the option 'horizon'"),
        ([partial(ur.adf, axis=1)], {}, ValueError, "axis is the same for all"),
    ],
)
def test_bad_arguments(tests, options, error, message):
    with pytest.raises(error, match=message):
        ur.battery(walks(50, 2), tests, **options)


def test_one_warning_covers_all_tests_and_a_lone_bad_series_is_an_error():
    with pytest.warns(ur.SeriesWarning, match="2 of 3 series") as caught:
        ur.battery([walks(50), np.ones(50), walks(4)])
    assert len(caught) == 1
    with pytest.raises(ur.SeriesError, match="constant"):
        ur.battery(np.ones(50))


def test_dask(tmp_path):
    panel, tests = awkward(), ["adf", "kpss", "zivot_andrews"]
    lazy = ur.battery(da.from_array(panel, chunks=(60, 10)), tests, reps=19)
    expected = quietly(ur.battery, panel, tests=tests, reps=19)
    with pytest.warns(ur.SeriesWarning):
        results = lazy.compute()
    for name in tests:
        assert_same(results[name], expected[name])
    with pytest.warns(ur.SeriesWarning):
        lazy.to_parquet(tmp_path / "out")
    assert_array_equal(pl.read_parquet(tmp_path / "out")["kpss_pvalue"], expected["kpss"].pvalue)


@each_layout
@pytest.mark.parametrize("trend", ["n", "c"])
def test_differences_in_the_tile_equal_the_panels(data, trend):
    panel, keep = ur.Panel(data), ("lags", "nobs", "length", "pvalue")
    kernel = _core.Kernel("adf", {"trend": trend, "lags": "aic", "max_lags": None})
    tasks = [Task(kernel, keep, differences) for differences in (3, 0, 1, 2)]
    with Job(None, False) as job:
        for task, columns in zip(tasks, job.run_together(tasks, panel._store), strict=True):
            own = panel.diff(task.differences) if task.differences else panel
            np.testing.assert_equal(
                columns, job.run(kernel, _core.Feed.series(own._store.source), keep)
            )
