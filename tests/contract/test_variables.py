"""A Panel with variables gives what its variables and its units give one at a time."""

import pickle

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
from catalog import DEFAULTS, each
from checks import quietly
from numpy.testing import assert_array_equal

UNITS, VARIABLES = list("PQRSTU"), ["gdp", "co2", "pop"]
POOLED = ["fisher", "ips", "llc", "hadri", "cips", "cross_dependence"]
SYSTEMS = [ur.engle_granger, ur.phillips_ouliaris, ur.johansen]


def table():
    frame = pd.DataFrame({"country": np.repeat(UNITS, 40), "year": np.tile(range(1981, 2021), 6)})
    for seed, name in enumerate(VARIABLES):
        frame[name] = 50 + ur.simulate.ARIMA(d=1).sample(40, 6, seed=seed).T.ravel()
    frame.loc[frame.country == "R", "co2"] = np.nan
    return frame


def panel_of(frame, value=VARIABLES):
    return ur.Panel(frame, id="country", time="year", value=value)


FRAME = table()
PANEL = panel_of(FRAME)


def figures(result):
    return result.to_pandas().drop(columns="series").reset_index(drop=True)


def test_names_and_values():
    assert (PANEL.units, PANEL.variables) == (UNITS, VARIABLES)
    assert PANEL.names == [(unit, name) for unit in UNITS for name in VARIABLES]
    assert_array_equal(PANEL.values(("Q", "pop")), FRAME["pop"][40:80])
    one = PANEL.variable("co2")
    assert (one.names, one.units, one.variables) == (UNITS, UNITS, [])
    assert one.to_pandas(long=True).equals(panel_of(FRAME, "co2").to_pandas(long=True))
    pd.testing.assert_frame_equal(PANEL.to_pandas(long=True), FRAME, check_dtype=False)
    assert "Variables: 'gdp', 'co2', 'pop'" in repr(PANEL)
    with pytest.raises(KeyError, match="no variable is named 'c02'; did you mean 'co2'"):
        PANEL.variable("c02")
    with pytest.raises(KeyError, match=r"value=\[...\]"):
        one.variable("co2")


def test_selections():
    chosen = PANEL.select(["pop", "gdp"]).select(["T", "P"])
    assert chosen.names == [("T", "pop"), ("T", "gdp"), ("P", "pop"), ("P", "gdp")]
    assert (chosen.units, chosen.variables) == (["T", "P"], ["pop", "gdp"])
    assert_array_equal(chosen.values(("T", "gdp")), FRAME["gdp"][160:200])
    assert PANEL.select(("Q", "co2")).variables == PANEL.select("co2").variables == ["co2"]
    # The first unit's lack of a variable does not change which is first.
    assert PANEL.select(np.arange(18) > 0).variables == VARIABLES
    with pytest.raises(ValueError, match="units and variables"):
        PANEL.select(["P", "gdp"])
    with pytest.raises(KeyError, match="no variable is named 'P'"):
        PANEL.select(["gdp", "P"])
    with pytest.raises(KeyError, match="no variable or unit is named 'gpd'; did you mean 'gdp'"):
        PANEL.select("gpd")


def test_steps_by_variable():
    panel = PANEL.select(["S", "Q"]).log("pop").diff({"gdp": 1, "co2": 0, "pop": 2})
    own = FRAME[FRAME.country == "Q"]
    assert_array_equal(panel.values(("Q", "gdp")), np.diff(own["gdp"]))
    assert_array_equal(panel.values(("Q", "co2")), own["co2"])
    assert panel.values(("Q", "pop")) == pytest.approx(np.diff(np.log(own["pop"]), 2))
    assert ur.adf(panel).notes == ("Data: logarithms of pop; differences, by series.",)


@pytest.mark.parametrize(
    "names", [VARIABLES, ["pop"], ["U", "Q"], [("S", "co2"), ("P", "gdp")], []]
)
def test_a_pickle_holds_what_is_shown_and_no_more(names):
    panel = PANEL.log("gdp").select(names)
    opened = pickle.loads(stored := pickle.dumps(panel))
    assert (opened.names, opened.variables) == (panel.names, panel.variables)
    assert opened.to_pandas(long=True).equals(panel.to_pandas(long=True))
    assert (FRAME["pop"][165].tobytes() in stored) == (("T", "pop") in panel)
    assert (FRAME["gdp"][165].tobytes() in stored) == (("T", "gdp") in panel)


@each(DEFAULTS)
def test_a_test_has_a_row_for_each_unit_and_variable(case):
    found = case.quietly(PANEL).to_pandas(keys=True)
    assert list(zip(found.country, found.variable, strict=True)) == PANEL.names
    for name in VARIABLES:
        own = found[found.variable == name].drop(columns="variable").reset_index(drop=True)
        expected = case.quietly(panel_of(FRAME, name)).to_pandas(keys=True)
        pd.testing.assert_frame_equal(own, expected, check_dtype=False, check_exact=True)


@pytest.mark.parametrize(
    "function",
    [
        ur.posterior_order,
        ur.integration_order,
        ur.inttest,
        ur.diagnostics,
        ur.memory,
        ur.unit_root_table,
    ],
)
def test_other_procedures_have_the_keys(function):
    result = pickle.loads(pickle.dumps(quietly(function, PANEL)))
    found = result.to_polars(keys=True)
    assert found.columns[:2] == ["country", "variable"]
    assert set(found.select("country", "variable").rows()) >= set(PANEL.names) - {("R", "co2")}


@pytest.mark.parametrize("name", POOLED)
def test_a_pooled_test_has_a_row_for_each_variable(name):
    test = getattr(ur.pooled, name)
    with pytest.warns(ur.SeriesWarning, match=r"1 of 18 series .*\n.*\('R', 'co2'\)") as caught:
        result = pickle.loads(pickle.dumps(test(PANEL, lags=1, reps=200)))
    assert len(caught) == 1
    expected = [quietly(test, panel_of(FRAME, own), lags=1, reps=200) for own in VARIABLES]
    rows = pd.concat([own.to_pandas() for own in expected], ignore_index=True)
    pd.testing.assert_frame_equal(
        result.to_pandas(), rows.assign(variable=VARIABLES)[["variable", *rows]]
    )
    assert [repr(result[own]) for own in VARIABLES] == list(map(repr, expected))
    assert result.reject().tolist() == [own.reject() for own in expected]
    assert result.left_out == {("R", "co2"): "too_short"}
    assert result.by_series.to_pandas(keys=True).columns[1] == "variable"
    assert "co2. Left out, 1 of 6: R (too_short)." in repr(result)
    assert ur.side_by_side(result)["series"].tolist() == VARIABLES


def test_stepdown_has_a_family_for_each_variable():
    result = quietly(ur.pooled.stepdown, PANEL, reps=99)
    for place, name in enumerate(VARIABLES):
        own = quietly(ur.pooled.stepdown, panel_of(FRAME, name), reps=99)
        assert_array_equal(result.pvalue[place::3], own.pvalue)


@pytest.mark.parametrize("name", [*POOLED, "stepdown", "table"])
def test_a_variable_that_cannot_be_pooled_stops_no_other(name):
    test, panel = getattr(ur.pooled, name), panel_of(FRAME.assign(co2=1.0), ["co2", "gdp"])
    with pytest.warns(ur.SeriesWarning) as caught:
        result = test(panel, reps=20)
    assert "for the variable 'co2', a pooled test needs two series" in str(caught[-1].message)
    pvalues = result["ips_c_d0_pvalue"] if name == "table" else result.pvalue
    assert np.isnan(pvalues[:2]).tolist() == [True, False]
    assert all([repr(result), result.to_latex()])
    with pytest.raises(ValueError, match="for the variable 'co2'"):
        quietly(test, panel.select("co2"), reps=20)


@pytest.mark.parametrize("test", SYSTEMS)
@pytest.mark.parametrize(
    ("roles", "order"),
    [
        ({}, VARIABLES),
        ({"y": "pop"}, ["pop", "gdp", "co2"]),
        ({"x": "gdp"}, ["co2", "gdp"]),
        ({"y": "co2", "x": ["pop", "gdp"]}, ["co2", "pop", "gdp"]),
    ],
)
def test_a_system_for_each_unit(test, roles, order):
    result = pickle.loads(pickle.dumps(quietly(test, PANEL, **roles)))
    assert result.names == result.to_pandas(keys=True)["country"].tolist() == UNITS
    assert result.status.tolist() == ["ok", "ok", "too_short", "ok", "ok", "ok"]
    wide = FRAME[FRAME.country == "S"].set_index("year")[VARIABLES]
    for one in test(wide[order]), test(wide, **roles):
        assert_array_equal(figures(result["S"]).to_numpy(), figures(one).to_numpy())
    assert f"y = {order[0]} and x = {', '.join(order[1:])}." in result.to_markdown()
    assert result["S"].plot().axes
    assert "too_short" in repr(result["R"])


def test_slopes_and_relations_are_labelled():
    result, wide = quietly(ur.engle_granger, PANEL), FRAME[:40].set_index("year")[VARIABLES]
    slopes = np.linalg.lstsq(
        np.column_stack([wide["co2"], wide["pop"], np.ones(40)]), wide["gdp"], rcond=None
    )[0]
    assert result.to_pandas().loc[
        0, ["coefficient_co2", "coefficient_pop"]
    ].tolist() == pytest.approx(slopes[:2])
    assert "Slope on pop" in result.to_latex()
    assert "Slope on pop" in repr(ur.engle_granger(wide))
    assert result.spread("P").to_csv() == ur.engle_granger(wide).spread().to_csv()
    assert quietly(ur.johansen, PANEL).relations["term"][:3].tolist() == VARIABLES


def test_a_unit_whose_variable_was_not_selected_is_flagged():
    panel = PANEL.select([name for name in PANEL.names if name != ("P", "gdp")])
    found, whole = (quietly(ur.johansen, own, x="pop") for own in (panel, PANEL))
    assert (found.status[0], found["P"].status) == ("too_short", "too_short")
    assert_array_equal(found.statistic[1:], whole.statistic[1:])


@pytest.mark.parametrize("test", SYSTEMS)
def test_wrong_calls_of_systems_say_what_to_do(test):
    y, x = FRAME["gdp"], FRAME["pop"].to_numpy(int)
    for given, named in ((y, x), {}), ((y,), {"x": x}), ((), {"y": y, "x": x}):
        with pytest.raises(ValueError, match=rf"write ur.{test.__name__}\(\{{'y': y, 'x': x\}}\)"):
            test(*given, **named)
    assert test({"y": y, "x": x}).status == "ok"
    with pytest.raises(KeyError, match="no variable is named 'GDP'; did you mean 'gdp'"):
        test(PANEL, y="GDP")
    for wrong, message in [
        ({"y": "gdp", "x": "gdp"}, "'gdp' is given twice"),
        ({"x": VARIABLES}, "one as y"),
        ({"groups": 2}, "pass y= and x="),
        ({"groups": 2, "y": "gdp"}, "leave y and x out"),
    ]:
        with pytest.raises(ValueError, match=message):
            test(PANEL, **wrong)


def test_all_pairs_do_not_mix_variables():
    with pytest.raises(ValueError, match=r"panel.variable\('gdp'\)"):
        ur.cointegration_pairs(PANEL)
    assert len(ur.cointegration_pairs(PANEL.variable("gdp"))) == 30


@pytest.mark.parametrize(
    "call",
    [
        ur.kpss,
        ur.johansen,
        lambda panel: ur.engle_granger(panel.log(["pop"]).select(["pop", "co2"]).diff()),
        lambda panel: ur.rolling(ur.adf, panel.variable("co2"), 30, step=5),
    ],
)
def test_dask_gives_what_memory_gives(call):
    frame = FRAME.sample(frac=1, random_state=0).reset_index(drop=True)
    lazy = panel_of(dd.from_pandas(frame, npartitions=9))
    assert lazy.variables == VARIABLES
    with pytest.warns(ur.SeriesWarning) as later:
        found = call(lazy).compute(scheduler="synchronous")
    with pytest.warns(ur.SeriesWarning) as at_once:
        expected = call(panel_of(frame))
    assert found.to_csv(keys=True) == expected.to_csv(keys=True)
    assert (repr(found), str(later[0].message)) == (repr(expected), str(at_once[0].message))


def test_the_table_holds_each_tests_own_figures():
    table = quietly(ur.pooled.table, PANEL, reps=49, seed=3)
    assert (table["variable"].tolist(), table["nseries"].tolist()) == (VARIABLES, [6, 5, 6])
    for name in "ips", "fisher", "cips", "cd":
        test = getattr(ur.pooled, name, ur.pooled.cross_dependence)
        how = {"lags": "short", "reps": 49, "seed": 3}
        how |= {} if name == "cd" else {"inference": "bootstrap"}
        own = quietly(test, PANEL.diff(), "ct", **how)
        key = "cd_d1" if name == "cd" else f"{name}_ct_d1"
        assert_array_equal([table[f"{key}_statistic"], table[f"{key}_pvalue"]], list(own))
    assert "Units: 6 for gdp and pop; 5 for co2." in table.to_markdown()


def test_the_table_finds_each_variables_order():
    steps = ur.simulate.ARIMA().sample(80, 45).T.reshape(3, 15, 80)
    levels = {"i0": steps[0], "i1": steps[1].cumsum(1), "i2": steps[2].cumsum(1).cumsum(1)}
    columns = {"id": np.repeat(range(15), 80), "t": np.tile(range(80), 15)}
    frame = pl.DataFrame(columns | {name: own.ravel() for name, own in levels.items()})
    panel = ur.Panel(frame, id="id", time="t", value=list(levels))
    table = ur.pooled.table(panel, ["ips", "llc", "hadri"], reps=99)
    assert table["order"].tolist() == [0, 1, 2]
    assert "is stationary for Hadri" in table.to_markdown()
    with pytest.raises(ValueError, match=r"each of tests must be one of .*ips"):
        ur.pooled.table(panel, ["adf"])


def test_the_table_says_when_its_pvalues_assume_independence():
    walks = ur.simulate.ARIMA(d=1).sample(60, 9)
    shared = walks[:, 1:] + 2 * walks[:, :1]
    doubt = "Caution for IPS: the series share shocks"
    assert doubt in ur.pooled.table(shared, "ips", inference="asymptotic").to_markdown()
    assert doubt not in ur.pooled.table(shared, "ips", reps=20).to_markdown()


def test_variables_among_the_ids_are_not_pooled_in_silence():
    cells = pd.MultiIndex.from_product([["gdp", "co2"], list("abc"), range(1960, 2000)])
    rows = cells.to_frame(index=False, name=["variable", "country", "year"])
    rows["value"] = ur.simulate.ARIMA(d=1).sample(40, 6).T.ravel()

    def pooled(rows, first):
        panel = ur.Panel(rows, id=[first, "country"], time="year", value="value")
        return ur.pooled.ips(panel, reps=20)

    with pytest.warns(ur.DataWarning, match=r"'variable' seems to name .* value=\[\.\.\.\]"):
        assert "value=[...]" in str(pooled(rows, "variable"))
    assert "value=" not in str(pooled(rows[:120], "variable"))
    assert "value=" not in str(pooled(rows.rename(columns={"variable": "sector"}), "sector"))
