"""xarray objects are read by their dimensions."""

import pickle
from itertools import permutations, product

import dask
import numpy as np
import pandas as pd
import pytest
import unitroot as ur
import xarray as xr

WALKS = np.random.default_rng(0).normal(size=(3, 4, 72)).cumsum(axis=-1)
LAT, LON = [-10.0, 0.0, 10.0], [0, 90, 180, 270]
MONTHS = pd.date_range("2000-01-01", periods=72, freq="MS")
CUBE = xr.DataArray(WALKS, {"lat": LAT, "lon": LON, "time": MONTHS}, name="heat")
RIGHT = ur.adf(WALKS.reshape(12, 72), axis=1).statistic


def is_right(data):
    return np.array_equal(ur.adf(data).statistic, RIGHT)


@pytest.mark.parametrize("dims", list(permutations(CUBE.dims)))
@pytest.mark.parametrize("step", [1, -1])
def test_any_order_of_dimensions_is_borrowed_and_maps_back(dims, step):
    cube = CUBE.transpose(*dims).isel(time=slice(None, None, step))
    cube = cube.copy(data=np.ascontiguousarray(cube))
    panel = ur.Panel(cube)
    assert all(np.shares_memory(block, cube.data) for block in panel._store.blocks)
    assert panel.period == 12
    grid = cube.isel(time=0, drop=True)
    found = grid.copy(data=ur.adf(panel).statistic.reshape(grid.shape))
    np.testing.assert_array_equal(found.transpose("lat", "lon"), RIGHT.reshape(3, 4))


def test_names():
    result = pickle.loads(pickle.dumps(ur.adf(CUBE)))
    assert result.names == list(product(LAT, LON))
    assert result[0.0, 90].statistic == RIGHT[5]
    assert ur.adf(CUBE.isel(lat=0)).names == LON
    assert ur.adf(CUBE.isel(lat=0, lon=1)).statistic == RIGHT[1]
    assert ur.adf(CUBE.stack(cell=["lat", "lon"])).names == result.names
    assert "(-10.0, 90)" in repr(ur.Panel(CUBE)) + repr(result)
    assert len(ur.adf(CUBE.isel(lon=[]))) == 0


def test_dimensions_are_keys():
    cube = CUBE.assign_coords(lat=np.float32(LAT))
    table = ur.adf(cube.to_dataset()).to_pandas(keys=True)
    assert table["lat"].dtype == np.float32
    maps = table.set_index(["variable", "lat", "lon"]).to_xarray()
    np.testing.assert_array_equal(maps["statistic"].sel(variable="heat"), RIGHT.reshape(3, 4))


def test_time_is_found_or_named():
    bare = CUBE.drop_vars("time")
    assert is_right(CUBE.rename(time="when"))
    assert is_right(CUBE.isel(time=np.random.default_rng(0).permutation(72)))
    assert is_right(bare)
    assert is_right(bare.assign_coords(time=np.arange(72) * np.timedelta64(6, "h")))
    assert is_right(bare.assign_coords(time=np.arange(72) + 0.5))
    assert is_right(CUBE.assign_coords(time=MONTHS + (MONTHS.shift(1) - MONTHS) / 2))
    assert is_right(CUBE.assign_coords(lat=MONTHS[:3].to_numpy()))
    assert is_right(bare.rename(time="n").assign_coords(date=("n", MONTHS))[..., ::-1])
    assert is_right(ur.Panel(bare.rename(time="n"), time="n"))
    assert is_right(ur.Panel(xr.DataArray(WALKS.reshape(12, 72)), axis=1))
    assert ur.adf(xr.DataArray(WALKS[0, 0])).statistic == RIGHT[0]


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap", "julian"])
@pytest.mark.parametrize("freq", ["MS", "ME", "YS", "D", "6h", "10D"])
def test_model_calendars(calendar, freq):
    times = xr.date_range("0004-02-20", periods=72, freq=freq, calendar=calendar, use_cftime=True)
    cube = CUBE.assign_coords(time=times).rename(time="when")
    panel = ur.Panel(cube[..., ::-1])
    assert is_right(panel)
    assert panel.period == (12 if freq[0] == "M" else 1)
    assert str(panel.dates((0.0, 0))[-1])[:7] == str(times[-1])[:7]
    holed = ur.Panel(cube.drop_isel(when=30))
    assert np.isnan(holed.values((0.0, 0))).nonzero()[0].tolist() == [30]


def test_dataset():
    both = xr.Dataset({"heat": CUBE, "rain": CUBE.T[::-1].assign_coords(time=MONTHS)})
    both["area"], both["time_bnds"] = (
        CUBE[..., 0].drop_vars("time"),
        (("time", "b"), np.ones((72, 2))),
    )
    both["time"].attrs["bounds"] = "time_bnds"
    panel = ur.Panel(both)
    assert panel.names == list(product(["heat", "rain"], LAT, LON))
    assert panel.notes == ("Left out the other variables: 'area', 'time_bnds'.",)
    np.testing.assert_array_equal(panel.values(("rain", 0.0, 180)), WALKS[1, 2, ::-1])
    assert is_right(ur.Panel(both, value="heat"))
    assert ur.Panel(both.isel(lat=0, lon=0)).names == ["heat", "rain"]


@pytest.mark.parametrize("chunks", [{"lat": 2, "lon": 3}, {"time": 10, "lon": 1}])
@pytest.mark.parametrize(
    "data",
    [CUBE, CUBE.T[::-1], xr.Dataset({"a": CUBE, "b": CUBE.T**2}), CUBE.to_dataset()],
    ids=["array", "reversed", "dataset", "one variable"],
)
def test_dask_is_lazy_and_gives_the_same(data, chunks):
    def refuse(*_, **__):
        raise AssertionError("computed too early")

    with dask.config.set(scheduler=refuse):
        pending = ur.adf(ur.Panel(data.chunk(chunks)).diff())
    assert pending.compute().to_csv(keys=True) == ur.adf(ur.Panel(data).diff()).to_csv(keys=True)


def test_one_dask_series():
    assert ur.adf(CUBE[0, 0].chunk(10)).compute().statistic == RIGHT[0]


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (xr.DataArray(WALKS), {}, "time="),
        (CUBE.rename(time="a").assign_coords(lat=MONTHS[:3].to_numpy()), {}, "time="),
        (CUBE, {"time": "tme"}, "'time'"),
        (CUBE, {"axis": 1}, "axis=1"),
        (CUBE, {"id": "lat"}, "other dimensions"),
        (CUBE.isel(time=[0, 1, 1, 2]), {}, "occurs twice"),
        (CUBE.isel(lat=[0, 0]), {}, "'lat'"),
        (CUBE.astype(complex), {}, "complex"),
        (CUBE.drop_vars("time"), {"freq": "M"}, "needs times"),
        (xr.Dataset({"a": CUBE, "b": CUBE.mean("lat")}), {}, "value="),
        (CUBE.to_dataset(), {"value": "rain"}, "'heat'"),
    ],
)
def test_errors(data, options, words, lazy):
    with pytest.raises((TypeError, ValueError), match=words):
        ur.Panel(data.chunk() if lazy else data, **options)


def test_two_dimensions_that_show_no_time_are_read_as_an_array_is():
    walks = np.random.default_rng(0).normal(size=(40, 3)).cumsum(axis=0)
    with pytest.warns(ur.DataWarning, match="the first, 'dim_0'"):
        result = ur.adf(xr.DataArray(walks))
    assert result.to_csv() == ur.adf(walks).to_csv()


def test_a_differencer_says_what_to_do_with_a_cube():
    with pytest.raises(TypeError, match=r"pass ur.Panel\(data\)"):
        ur.Differencer().fit(xr.DataArray(np.arange(30.0) ** 2, dims="time"))
