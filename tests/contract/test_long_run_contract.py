"""What every method for long-run relations promises."""

import io
import pickle
from functools import partial

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from checks import assert_close, expected_rows, quietly, statuses
from generators import hard_systems, walks
from reference import long_run, systems
from reference.precise import decimals
from textbook import DENMARK, TEXTBOOK, disjoint, with_each_fault
from unitroot._cli import main

FEW = {"reps": 39}
METHODS = [
    partial(ur.ardl_bounds, max_lags=2, **FEW),
    partial(ur.ardl_bounds, trend="rt", lags=2, **FEW),
    partial(ur.gregory_hansen, max_lags=1, trim=0.4, **FEW),
    partial(ur.gregory_hansen, model="regime", statistic="tau", trim=0.4, **FEW),
    partial(ur.long_run, **FEW),
    partial(ur.long_run, method="fmols", trend="ct", **FEW),
    partial(ur.long_run, method="ccr", **FEW),
    partial(ur.vecm, rank=1, trend="c", lags=1),
]
CHOOSING = [
    partial(ur.vecm),
    partial(ur.johansen, trend="auto", lags="aic", inference="bootstrap", **FEW),
]
DEFAULTS = [*{method.func: method for method in reversed(METHODS)}.values(), CHOOSING[1]]


def each(methods):
    def name(method):
        return "-".join(map(str, [method.func.__name__, *method.keywords.values()]))

    return pytest.mark.parametrize("method", methods, ids=name)


def figures(result):
    return result.to_pandas().drop(columns="series").reset_index(drop=True)


def command_of(method, file):
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in method.keywords.items()]
    return [method.func.__name__.replace("_", "-"), str(file), *flags]


def literal(method, series):
    options = {key: value for key, value in method.keywords.items() if key not in FEW}
    return vars(
        getattr(systems if method.func is ur.vecm else long_run, method.func.__name__)(
            list(series), **options
        )
    )


@each(METHODS)
def test_offsets_scales_and_tight_systems_keep_their_digits(method):
    for series in hard_systems(40):
        result = method(series)
        for name, exact in literal(method, map(decimals, series)).items():
            exact = np.asarray(exact, float)
            assert getattr(result, name) == pytest.approx(exact, rel=1e-6, abs=0), name


@each(METHODS)
def test_the_hard_series_get_five_digits_or_a_status(method):
    rows = expected_rows("hard_series")
    for number, name in enumerate(rows[0]):
        hard = np.array([float(row[name]) for row in rows if row[name]][:40])
        series = [hard, walks(len(hard))][:: (-1) ** number]
        result = quietly(method, series, [(0, 1)])[0, 1]
        if result.status != "singular":
            for field, exact in literal(method, map(decimals, series)).items():
                exact = np.asarray(exact, float)
                # One regime's coefficients carry the rounding of an outlier in the other.
                floor = 1e-14 * np.abs(hard).max() * field.startswith("later_")
                assert getattr(result, field) == pytest.approx(exact, rel=1e-5, abs=floor), name


@each(METHODS + CHOOSING)
def test_neighbours_threads_and_shifts_change_nothing(method):
    y = np.round(walks(50, 3 * 21) * 2**20)
    y[:7, ::9] = np.nan
    result = method(y, disjoint(3, 21), threads=3)
    assert result.to_csv() == method(y, disjoint(3, 21), threads=1).to_csv()
    for place in 0, 10, 20:
        alone = method(y[:, disjoint(3, 21)[place]])
        assert figures(alone).equals(figures(result[tuple(disjoint(3, 21)[place])]))
    for name, moved in figures(method(y + 2.0**45, disjoint(3, 21))).items():
        if moved.dtype == float and "intercept" not in name:
            assert_close(moved, figures(result)[name], 1e-6, name)


@each(METHODS + CHOOSING)
def test_bad_systems_get_a_status(method):
    y, x, third = with_each_fault()
    panel = {"y": y, "x": x} | third
    for groups in ([("y", "x", name) for name in third], [(name, "y", "x") for name in third]):
        with pytest.warns(ur.SeriesWarning, match="5 of 6 systems"):
            result = method(panel, groups)
        assert statuses(result) == list(third)
        assert all([str(result), str(result[groups[1]]), result.to_csv(), result.to_latex()])
    assert statuses(quietly(method, panel, [("y", "x", "x")])) == ["singular"]
    assert len(method(panel, []).to_pandas()) == 0
    with pytest.raises(ValueError, match="'crisis' has two values; pass a dummy as exog"):
        method({"y": y, "x": x, "crisis": 1.0 * (np.arange(60) > 40)})


@each(METHODS + CHOOSING[1:])
def test_every_short_length_is_tested_or_flagged(method):
    y = walks(30, 2 * 29)
    y[np.arange(30)[:, None] > np.arange(58) // 2] = np.nan
    found = statuses(quietly(method, y, disjoint(2, 29)))
    assert found == sorted(found, reverse=True)
    assert set(found) == {"too_short", "ok"}


@each(DEFAULTS)
def test_units_in_memory_in_batches_and_on_dask(method, tmp_path, capsys):
    cells = pd.MultiIndex.from_product([list("PQRS"), range(1981, 2021)], names=["id", "year"])
    frame = pd.DataFrame(walks(160, 3), cells, ["gdp", "co2", "pop"]).reset_index()
    frame.loc[frame["id"] == "R", "co2"] = np.nan
    roles, as_panel = {"y": "co2"}, partial(ur.Panel, id="id", time="year", value=[*frame][2:])
    result = quietly(method, as_panel(frame), **roles)
    assert statuses(result) == ["ok", "ok", "too_short", "ok"]
    alone = method(frame[120:].set_index("year")[["co2", "gdp", "pop"]])
    assert np.array_equal(figures(result["S"]).to_numpy(), figures(alone).to_numpy())
    lazy = method(as_panel(dd.from_pandas(frame, npartitions=3)), **roles)
    found = quietly(lazy.compute, scheduler="synchronous")
    assert (found.to_csv(keys=True), repr(found)) == (result.to_csv(keys=True), repr(result))
    frame.to_parquet(file := tmp_path / "units.parquet")
    flags = ["--id=id", "--time=year", "--value=gdp,co2,pop", "--y=co2", "--batch-size=120"]
    assert main([*command_of(method, file), *flags, "--format=csv", "--quiet"]) == 0
    assert capsys.readouterr().out == result.to_csv()
    assert result["S"].plot().axes
    assert ur.side_by_side(result)["series"].tolist() == list("PQRS")


@each(DEFAULTS)
def test_pickles_tables_pictures_and_windows(method):
    groups = [("LRM", "LRY", "IBO"), ("IBO", "IDE")]
    result = method(DENMARK, groups)
    again = pickle.loads(pickle.dumps(result))
    for own, twin in (result, again), (result[groups[0]], again[groups[0]]):
        assert (twin.to_csv(), str(twin)) == (own.to_csv(), str(own))
        assert twin.to_latex() == own.to_latex()
        assert twin.plot().axes
    assert "unchecked" not in result.cautions["kind"]
    windows = ur.rolling(method, DENMARK, 40, step=15, groups=groups[1:])
    last = figures(method(DENMARK.between("1977Q4"), groups[1:]))
    assert figures(windows)[1:].reset_index(drop=True)[last.columns].equals(last)
    assert "1987Q3" in str(windows)


@each(DEFAULTS)
def test_the_command(method, capsys, tmp_path):
    command = command_of(method, TEXTBOOK / "denmark.csv")
    assert main([*command, "--y", "IBO", "--x", "IDE,LRM", "--format", "csv"]) == 0
    written = pd.read_csv(io.StringIO(capsys.readouterr().out))
    expected = pd.read_csv(io.StringIO(method(DENMARK, y="IBO", x=["IDE", "LRM"]).to_csv()))
    pd.testing.assert_frame_equal(written, expected)
    assert main([*command, "-o", str(tmp_path / "table.docx")]) == 0
