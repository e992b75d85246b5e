"""What every pooled method of several variables does with bad data, tables and the command."""

import io
import pickle
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from generators import arma, walks
from hypothesis import given, settings
from hypothesis import strategies as st
from unit_panels import REGIONS, panel_of, regions
from unitroot._cli import main

NAMES = ("y_coint", "x1", "x2")
TESTS = {
    name: partial(getattr(ur.pooled, name), reps=19) for name in ("pedroni", "kao", "westerlund")
}
ESTIMATES = ("cce", "mg", "pmg", "dols", "fmols")
EVERY = TESTS | {method: partial(ur.pooled.long_run, method=method) for method in ESTIMATES}
EVERY["slope_homogeneity"] = ur.pooled.slope_homogeneity
every_method = pytest.mark.parametrize("method", EVERY.values(), ids=EVERY)


def units(count=6, length=40):
    cube = walks(length, count, 2)
    cube[..., 0] = cube[..., 1] + np.diff(cube[..., 0], axis=0, prepend=0)
    return [*cube.swapaxes(0, 1)]


@every_method
def test_bad_units_are_left_out_and_named(method):
    flat, holed, lacking = (unit.copy() for unit in units(3))
    flat[:, 1], holed[9, 0], lacking[:, 1] = 2, np.nan, np.nan
    with pytest.warns(ur.SeriesWarning, match="4 of 10 units") as caught:
        result = method(panel_of([*units(), flat, holed, lacking, units()[0][:2]]))
    assert len(caught) == 1
    assert result.left_out == {6: "constant", 7: "gap", 8: "too_short", 9: "too_short"}
    assert result.to_csv() == method(panel_of(units())).to_csv()
    assert "6 (constant)" in " ".join(str(result).split())


@every_method
def test_it_needs_variables_and_takes_their_names(method):
    with pytest.raises(ValueError, match=r"several variables.*value="):
        method(walks(40, 6))
    with pytest.raises(ValueError, match=r"only names.*value="):
        method(walks(40, 6), y=walks(40))
    with pytest.raises(KeyError, match="z"):
        method(regions(*NAMES), y="z")
    chosen = method(regions("x2", "x3", "y_coint", "x1"), y="y_coint", x=["x1", "x2"])
    assert chosen.to_csv() == method(regions(*NAMES)).to_csv()


@every_method
def test_collinear_variables_are_refused(method):
    doubled = [np.column_stack([unit, 2 * unit[:, 1]]) for unit in units()]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ur.SeriesWarning)
        with pytest.raises(ValueError, match=r"singular|collinear"):
            method(panel_of(doubled))


@every_method
def test_it_prints_plots_and_pickles(method, tmp_path):
    result = method(regions(*NAMES, balanced=False))
    stored = pickle.dumps(result)
    assert b"unitroot._" not in stored
    again = pickle.loads(stored)
    for form in str, type(result).to_csv, type(result).to_latex, type(result).to_markdown:
        assert form(again) == form(result)
    assert "y_coint" in str(result)
    assert len(result.by_series) == 25
    assert len(again.plot(tmp_path / "units.png").axes[0].lines[0].get_xdata()) == 25
    assert len(ur.side_by_side(result, result)) == 1


cells = st.sampled_from([0.0, 1.0, 1e308, -1e308, 5e-324, 1e-200, np.inf, np.nan])


@every_method
@settings(max_examples=25)
@given(
    st.integers(1, 22),
    st.integers(1, 6),
    st.sampled_from([1.0, 1e-300, 1e300, 1e160]),
    st.booleans(),
    st.lists(st.tuples(st.integers(0, 999), cells), max_size=2),
)
def test_any_small_panel_gives_a_pvalue_or_a_clear_error(method, length, count, size, whole, odd):
    cube = np.array(units(count, length))
    cube = (np.round(cube / 2) if whole else cube) * size
    for place, value in odd:
        cube.flat[place % cube.size] = value
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            result = method(panel_of([*cube]))
        except ValueError as error:
            message = str(error)
        else:
            assert np.isfinite(result.statistic)
            assert 0 < result.pvalue <= 1
            assert str(result)
            return
    known = (" needs ", "rescal", "did not converge", "singular for every")
    assert any(words in message for words in known)


@pytest.mark.parametrize("test", TESTS.values(), ids=TESTS)
@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("lags", -1, "lags must be"),
        ("lags", 10**9, "lags must be"),
        ("bandwidth", "auto", "bandwidth must be"),
        ("demean", "yes", "demean must be"),
        ("inference", "simulated", "'bootstrap'"),
        ("reps", 10**8, "10,000,000"),
    ],
)
def test_bad_options(test, option, value, message):
    with pytest.raises(ValueError, match=message):
        test(panel_of(units()), **{option: value})


def test_the_limit_laws_have_cautions_that_the_bootstrap_removes():
    cube = walks(60, 12, 2) + 2 * walks(60, 1, 2, seed=1) + 2 * np.arange(60)[:, None, None]
    panel = panel_of([*cube.swapaxes(0, 1)])
    kinds = ur.pooled.pedroni(panel, inference="asymptotic").cautions["kind"]
    assert set(kinds) == {"trend", "dependence"}
    assert len(ur.pooled.pedroni(panel, reps=19).cautions) == 0
    assert "few_dates" in ur.pooled.kao(panel_of(units(30, 25)), reps=19).cautions["kind"]
    x, gaps = arma(60, 20, ar=0.5).cumsum(axis=0), arma(60, 20, ar=0.5, seed=1)
    smooth = panel_of([*np.stack([x + gaps, x], axis=2).swapaxes(0, 1)])
    kinds = [ur.pooled.westerlund(smooth, lags=own, reps=19).cautions["kind"] for own in (1, 2)]
    assert ["few_lags" in own for own in kinds] == [True, False]


def test_the_table_of_cointegration():
    panel = regions(*NAMES)
    table = ur.pooled.table(panel, [*TESTS], reps=19, lags=1)
    assert table.columns == ["test", "name", "c_statistic", "c_pvalue", "ct_statistic", "ct_pvalue"]
    own = ur.pooled.westerlund(panel, "ct", reps=19).statistics
    assert table["ct_pvalue"][-4:].tolist() == own["pvalue"].tolist()
    assert table["c_statistic"][9] == ur.pooled.kao(panel, lags=1, reps=19).statistic
    assert np.isnan(table["ct_statistic"][7:12]).all()
    assert pickle.loads(pickle.dumps(table)).to_latex() == table.to_latex()
    with pytest.raises(ValueError, match="a table each"):
        ur.pooled.table(panel, ["ips", "kao"])
    with pytest.raises(TypeError, match="'leads'"):
        ur.pooled.table(panel, ["kao"], leads=1)


def test_the_table_of_the_long_run():
    panel = regions(*NAMES)
    table = ur.pooled.table(panel, "long_run", lags=2)
    assert table["term"].tolist() == ["x1", "x2", "Adjustment", "CD of the residuals"]
    for method in ESTIMATES:
        own = ur.pooled.long_run(panel, method, lags=1 if method in ("cce", "fmols") else 2)
        expected = [*own.coefficients, getattr(own, "adjustment", np.nan), own.cd]
        np.testing.assert_array_equal(table[f"{method}_estimate"], expected)
        assert table[f"{method}_standard_error"][:2].tolist() == own.standard_errors.tolist()
    assert table.cautions["series"].tolist() == ["All series"] * len(table.cautions)
    assert "***" in pickle.loads(pickle.dumps(table)).to_markdown().replace("\\", "")
    chosen = {"Static": partial(ur.pooled.long_run, method="mg", lags=0, x="x1")}
    table = ur.pooled.table(panel, chosen | {"Pooled": partial(ur.pooled.long_run, method="pmg")})
    assert np.isnan(table["static_estimate"]).tolist() == [False, True, True, False]


@pytest.mark.parametrize(
    ("words", "call"),
    [
        ("pedroni --reps 19 --statistic panel-v", partial(TESTS["pedroni"], statistic="panel-v")),
        ("pooled kao --reps 19 --y x1 --x x2", partial(TESTS["kao"], y="x1", x="x2")),
        ("westerlund --reps 19 --statistic Pa", partial(TESTS["westerlund"], statistic="Pa")),
        ("pooled long-run --method pmg", EVERY["pmg"]),
        ("slope-homogeneity", ur.pooled.slope_homogeneity),
        ("pooled table --tests long-run", partial(ur.pooled.table, tests="long_run")),
        (
            "pooled table --tests pedroni,kao --reps 19",
            partial(ur.pooled.table, tests=["pedroni", "kao"], reps=19),
        ),
    ],
)
def test_the_command(words, call, capsys):
    flags = [str(REGIONS), "--id", "id", "--value", ",".join(NAMES), "--format", "csv"]
    assert main([*words.split(), *flags]) == 0
    found = pd.read_csv(io.StringIO(capsys.readouterr().out))
    pd.testing.assert_frame_equal(found, pd.read_csv(io.StringIO(call(regions(*NAMES)).to_csv())))
