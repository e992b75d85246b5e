"""What users pickled with any release opens whole in this one, and names nothing private.

`data/stored/` has each release's pickled objects, the values that they had, and its functions.
Those files never change. Running this module adds those of a new release.
"""

import inspect
import io
import json
import pickle
import warnings
from functools import partial
from operator import attrgetter
from pathlib import Path

import dask.array as da
import numpy as np
import public
import pytest
import unitroot as ur

FOLDER = Path(__file__).parents[1] / "data" / "stored"
RELEASES = sorted(path.stem for path in FOLDER.glob("*.pickle"))


def examples():
    whole = ur.datasets.nelson_plosser()
    panel = whole.select(["real_gnp", "employment", "money"]).between(1935)
    gnp = whole.values("real_gnp_per_capita")
    months = np.arange("2001-01", "2004-05", dtype="M8[M]")
    bubble = np.append(np.sin(np.arange(25.0) ** 2).cumsum(), 1.4 ** np.arange(3, 18) + gnp[:15])
    monthly = ur.Panel({"date": months, "bubble": bubble}, time="date")
    process = ur.simulate.ARIMA(ar=[0.5], d=1, ma=[0.2], constant=0.1, slope=0.01, start=2.0)
    long = {"store": np.repeat([7, 12], 31), "item": ["tea"] * 62, "y": gnp}
    long["t"] = np.tile(np.arange(31), 2)
    walks = ur.simulate.ARIMA(d=1).sample(180, 2).T
    rows = {"unit": np.repeat(range(6), 30), "year": np.tile(range(1990, 2020), 6), "x": walks[0]}
    rows["y"] = walks[0] + np.diff(walks[1], prepend=0)
    units = ur.Panel(rows, id="unit", time="year", value=["y", "x"])
    with warnings.catch_warnings(action="ignore", category=ur.SeriesWarning):
        flagged = ur.kpss({"gnp": gnp, "flat": np.ones(30)})
    return {
        "adf of one series": ur.adf(gnp, trend="ct", lags=1),
        "bootstrap": ur.adf(panel, inference="bootstrap", reps=99),
        "flagged": flagged,
        "phillips_perron": ur.phillips_perron(panel),
        "dfgls": ur.dfgls(panel),
        "ng_perron": ur.ng_perron(panel),
        "bierens": ur.bierens(panel),
        "variance_ratio": ur.variance_ratio(panel),
        "lopez": ur.lopez(panel, 3, reps=99),
        "recursive_adf": ur.recursive_adf(panel, lags=1, path=True, reps=99),
        "sequential_break": ur.sequential_break(panel, lags=1, null=process, path=True, reps=99),
        "zivot_andrews": ur.zivot_andrews(panel, path=True, reps=99)["money"],
        "lee_strazicich": ur.lee_strazicich(panel, lags=1, reps=19),
        "persistence": ur.persistence(panel, reps=19),
        "bai_perron": ur.bai_perron(panel, "ct"),
        "gsadf": ur.gsadf(monthly, path=True, reps=99),
        "rolling": ur.rolling(ur.adf, panel, 30, step=3),
        "pairs": ur.cointegration_pairs(panel),
        "diagnostics": ur.diagnostics(panel, lags=1),
        "residual test": ur.diagnostics(gnp).arch,
        "integration_order": ur.integration_order(panel),
        "posterior_order": ur.posterior_order(monthly),
        "differencer": ur.Differencer().fit(monthly),
        "hegy": ur.hegy(monthly, period=4, reps=99),
        "johansen": ur.johansen(panel),
        "systems": ur.engle_granger(whole.between(1935), [tuple(panel.names), ("money", "wages")]),
        "union": ur.union(panel, reps=99),
        "fourier_adf": ur.fourier_adf(panel, reps=99),
        "memory": ur.memory(panel),
        "stepdown": ur.pooled.stepdown(panel, reps=99),
        "keyed": ur.adf(ur.Panel(long, id=["store", "item"], time="t", value="y")),
        "fractional panel": panel.fracdiff(0.4),
        "paper table": ur.unit_root_table(panel),
        "inttest": ur.inttest(panel),
        "pooled": ur.pooled.ips(panel, reps=99),
        "dependence": ur.pooled.cross_dependence(panel, reps=99),
        "variables": units,
        "by variable": ur.adf(units),
        "pooled by variable": ur.pooled.ips(units, reps=99),
        "by unit": ur.engle_granger(units),
        "stopped early": ur.zivot_andrews(panel, reps="auto"),
        "robust order": ur.posterior_order(panel, robust=True),
        "for forecasts": ur.Differencer("forecast", log=True).fit(panel),
        "ardl_bounds": ur.ardl_bounds(panel, reps=99),
        "gregory_hansen": ur.gregory_hansen(panel, lags=1, reps=99),
        "long_run": ur.long_run(panel, reps=99),
        "vecm": ur.vecm(panel, rank=1),
        "pedroni": ur.pooled.pedroni(units, reps=99),
        "pooled long_run": ur.pooled.long_run(units, "pmg"),
        "panic": ur.pooled.panic(whole.between(1935), factors=1, reps=99),
        "null_distribution": ur.simulate.null_distribution(ur.adf, 50, reps=99),
        "table": ur.side_by_side(ur.adf(panel), ur.kpss(panel)),
        "panel": monthly.diff(),
        "arima": process,
        "local level": ur.simulate.LocalLevel(0.25),
        "error": ur.SeriesError("The series is constant.", "constant"),
        "not fitted": ur.NotFittedError("Call fit first."),
        "data warning": ur.DataWarning("The rows were put in time order."),
        "warning": ur.SeriesWarning("1 of 2 series could not be tested."),
    }


def values(item):
    """Everything that an object shows in public, as JSON can hold it."""
    if isinstance(item, ur.Table):
        return {name: values(item[name]) for name in item.columns}
    if isinstance(item, ur.Panel):
        return {str(name): values([item.dates(name), item.values(name)]) for name in item.names}
    if type(item) in public.CLASSES.values():
        # Advice is worded when it is asked for, and may be worded better later.
        shown = {name: getattr(item, name) for name in dir(item) if name[0] != "_"}
        found = {k: values(v) for k, v in shown.items() if not callable(v) and k != "advice"}
        found.get("cautions", {}).pop("advice", None)
        return found
    if isinstance(item, dict):
        return {key: values(value) for key, value in item.items()}
    if isinstance(item, (list, tuple, np.ndarray)):
        return [values(entry) for entry in item]
    if isinstance(item, float):
        return f"{item:.12g}"
    return str(item)


def assert_holds(found, recorded, where):
    """A later release may show more than was recorded, and never less."""
    if isinstance(recorded, dict):
        for key, value in recorded.items():
            assert_holds(found[key], value, f"{where}: {key}")
    else:
        assert found == recorded, where


def dumped(item):
    file = io.BytesIO()
    pickler = pickle.Pickler(file, 4)  # NumPy 1 cannot open NumPy 2's arrays in protocol 5
    pickler.dispatch_table = {}  # importing Dask changes how every exception is pickled
    pickler.dump(item)
    return file.getvalue()


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        modules = [allowed.__name__ for allowed in public.MODULES]
        assert module in modules or module.partition(".")[0] in ("builtins", "numpy"), module
        return super().find_class(module, name)


@pytest.fixture(scope="module", params=[*RELEASES, "now"])
def stored(request):
    """The objects as they open, and their values as recorded."""
    if request.param == "now":
        made = examples()
        pickled, recorded = dumped(made), values(made)
    else:
        pickled = (FOLDER / f"{request.param}.pickle").read_bytes()
        recorded = json.loads((FOLDER / f"{request.param}.json").read_bytes())
    return PublicOnly(io.BytesIO(pickled)).load(), recorded


def test_this_release_and_every_class_are_stored():
    assert ur.__version__ in RELEASES
    kinds = {type(item) for item in examples().values()}
    assert [name for name, cls in public.CLASSES.items() if cls not in kinds] == ["LazyResult"]


def test_values_are_whole(stored):
    opened, recorded = stored
    assert_holds(values(opened), recorded, "stored")
    assert opened["adf of one series"].statistic == pytest.approx(-3.045, abs=5e-4)
    assert opened["flagged"].status.tolist() == ["ok", "constant"]
    assert len(opened["gsadf"].episodes) > 0


def test_methods_still_work(stored):
    opened, _ = stored
    for name, item in opened.items():
        if hasattr(item, "to_csv"):
            assert len(item.to_pandas()) == len(json.loads(item.to_json())) > 0, name
            assert all([repr(item), item.to_markdown(), item.to_latex()]), name
    assert len(opened["rolling"]["money"]) == 3
    assert opened["pairs"]["money", "real_gnp"].names == [("money", "real_gnp")]
    assert len(opened["integration_order"].difference()) == 3
    assert opened["null_distribution"].pvalue(-100) == 0.01
    assert opened["arima"].sample(5, 2).shape == (5, 2)
    assert opened["gsadf"]["bubble"].plot().axes
    if "keyed" in opened:
        assert opened["keyed"].to_pandas(keys=True)["store"].tolist() == [7, 12]


@pytest.mark.parametrize("release", RELEASES)
def test_pickled_functions_and_methods_are_those_of_this_release(release):
    opened = pickle.loads((FOLDER / f"{release}.functions").read_bytes())
    bound = opened.pop("partial")
    assert (bound.func, bound.keywords) == (ur.adf, {"trend": "ct", "lags": 1})
    assert len(opened) > 60
    for name, function in opened.items():
        assert function is attrgetter(name)(ur), name


def test_what_a_stored_lazy_result_is_to_do_still_works():
    """Only its work is kept here, since Dask's own graphs change with Dask."""
    walks = ur.simulate.ARIMA(d=1).sample(60, 3)
    for name, (work, options) in pickle.loads((FOLDER / "0.2.0.lazy").read_bytes()).items():
        function = partial(ur.rolling, ur.kpss) if name == "rolling" else getattr(ur, name)
        lazy = function(da.from_array(walks, (30, 2)), **options)
        lazy._work = work
        assert repr(lazy.compute()) == repr(function(walks, **options)), name


def test_functions_are_pickled_by_their_public_names():
    functions = {k: v for k, v in public.OBJECTS.items() if inspect.isfunction(v)}
    assert PublicOnly(io.BytesIO(dumped(functions))).load() == functions


def test_an_old_result_knows_its_series_lengths(stored):
    results = {k: v for k, v in stored[0].items() if isinstance(v, ur.Result)}
    made = examples()
    for name, result in results.items():
        assert result._columns["length"].tolist() == made[name]._columns["length"].tolist(), name


@pytest.mark.parametrize("call", [ur.adf, ur.integration_order, partial(ur.zivot_andrews, reps=99)])
def test_one_series_result_does_not_store_the_panel(call):
    count, length = 400, 60
    hours = np.random.default_rng(0).integers(1, 20, (count, length)).cumsum(axis=1)
    table = {
        "id": np.repeat(np.arange(count), length),
        "time": np.datetime64("2020-01-01", "s")
        + (hours * 3600 + np.arange(count)[:, None]).ravel().astype("m8[s]"),
        "y": ur.simulate.ARIMA(d=1).sample(length, count).T.ravel(),
    }
    one = call(ur.Panel(table, id="id", time="time", value="y"))[3]
    assert len(pickled := pickle.dumps(one)) < 8000
    assert pickle.loads(pickled).to_csv() == one.to_csv()
    assert pickle.loads(pickled).plot().axes


@pytest.mark.parametrize(
    "name", ["pairs", "diagnostics", "integration_order", "inttest", "pooled", "table", "panel"]
)
def test_a_later_releases_pickle_is_refused(stored, name):
    item = stored[0][name]
    state = item.__getstate__() | {"version": 1000}
    with pytest.raises(ValueError, match="upgrade"):
        type(item).__new__(type(item)).__setstate__(state)


if __name__ == "__main__":
    made = examples()
    FOLDER.mkdir(exist_ok=True)
    with open(FOLDER / f"{ur.__version__}.json", "x", encoding="utf-8") as file:
        rows = (f"{json.dumps(name)}: {json.dumps(values(item))}" for name, item in made.items())
        file.write("{\n" + ",\n".join(rows) + "\n}\n")
    (FOLDER / f"{ur.__version__}.pickle").write_bytes(dumped(made))
    functions = {"partial": partial(ur.adf, trend="ct", lags=1)}
    for name, item in public.OBJECTS.items():
        members = public.members(item) if inspect.isclass(item) and name != "LazyResult" else {}
        every = {name: item} | {f"{name}.{k}": v for k, v in members.items() if k[0] != "_"}
        functions |= {k: v for k, v in every.items() if inspect.isfunction(v)}
    (FOLDER / f"{ur.__version__}.functions").write_bytes(dumped(functions))
