"""Several variables, `--y` and `--x`, and `pooled table` give what the library gives."""

import io
import shlex
import sys
from functools import partial

import numpy as np
import polars as pl
import pytest
import unitroot as ur
from unitroot._cli import commands, main
from unitroot._engine.registry import POOLED

VALUES = np.random.default_rng(0).normal(size=(3, 8, 40)).cumsum(axis=2).reshape(3, -1)
FRAME = pl.DataFrame(
    {"country": np.repeat(list("ABCDEFGH"), 40), "year": np.tile(np.arange(1981, 2021), 8)}
    | dict(zip(["GDP", "co2", "pop"], VALUES, strict=True))
)
PANEL = ur.Panel(FRAME, id="country", time="year", value=["GDP", "co2", "pop"])


@pytest.fixture
def command(capsys, monkeypatch):
    def run(call, frame=FRAME, status=0):
        content = io.BytesIO(frame.write_csv().encode())
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(content))
        assert main([*shlex.split(call), "-", "--format", "csv"]) == status
        return capsys.readouterr()[bool(status)]

    return run


CALLS = {
    "adf --columns C,A": lambda: ur.adf(PANEL.select(["C", "A"])),
    "order": lambda: ur.integration_order(PANEL),
    "table": lambda: ur.unit_root_table(PANEL),
    "side-by-side --tests adf,kpss": lambda: ur.side_by_side(ur.adf(PANEL), ur.kpss(PANEL)),
    "rolling --test adf --window 38": lambda: ur.rolling(ur.adf, PANEL, 38),
    "difference --orders": lambda: ur.Differencer().fit(PANEL).orders_,
    "engle-granger --y CO2": lambda: ur.engle_granger(PANEL, y="co2"),
    "phillips-ouliaris --y pop --x gdp": lambda: ur.phillips_ouliaris(PANEL, y="pop", x="GDP"),
    "johansen --x pop,gdp": lambda: ur.johansen(PANEL, x=["pop", "GDP"]),
    "pooled table --reps 19 --seed 3 --demean": lambda: ur.pooled.table(
        PANEL, reps=19, seed=3, demean=True
    ),
    "pooled table --lags 1 --inference Asymptotic --trends c --diffs 1": lambda: ur.pooled.table(
        PANEL, lags=1, inference="asymptotic", trends=["c"], diffs=[1]
    ),
    "pooled table --reps 19 --lags 0 --tests 'llc --lags 2'": lambda: ur.pooled.table(
        PANEL, [partial(ur.pooled.llc, lags=2)], reps=19, lags=0
    ),
    "pooled table --reps 19 --lags SIC --max-lags 2 --tests ips,hadri": lambda: ur.pooled.table(
        PANEL, ["ips", "hadri"], reps=19, lags="bic", max_lags=2
    ),
}


@pytest.mark.parametrize("call", CALLS)
def test_flags_are_the_functions_arguments(command, call):
    found = command(f"{call} --value gdp,co2,pop --keys")
    assert found == CALLS[call]().to_csv(keys=True)


def test_differences_have_a_column_for_each_variable(command):
    found = pl.read_csv(command("difference --value GDP,co2,pop").encode())
    orders = ur.Differencer().fit(PANEL).orders_["order"].reshape(8, 3)
    assert found["country", "year"].equals(FRAME["country", "year"])
    for (unit, variable), order in np.ndenumerate(orders):
        rows = slice(40 * unit, 40 * unit + 40)
        expected = [*[np.nan] * order, *np.diff(VALUES[variable, rows], order)]
        np.testing.assert_allclose(found[rows, 2 + variable], expected, atol=1e-12)


def test_a_column_with_a_comma_in_its_name_wins(command):
    found = command("adf --value GDP,co2", FRAME.rename({"pop": "GDP,co2"}))
    assert found == ur.adf(PANEL.variable("pop")).to_csv()


def test_y_and_x_name_series_as_they_print(command):
    wide = pl.DataFrame(VALUES.T, ["Ab", "aB", "c, d"])
    found = command("engle-granger --y 'C, D' --x aB", wide)
    assert found == ur.engle_granger(wide, y="c, d", x="aB").to_csv()
    assert "no series is named 'ab'" in command("engle-granger --y ab", wide, status=2)
    numbered = FRAME.with_columns(country=pl.col("country").rank("dense"))
    units = ur.Panel(numbered, id="country", time="year", value="pop")
    found = command("engle-granger --id country --value pop --y 3 --x 1,2", numbered)
    assert found == ur.engle_granger(units, y=3, x=[1, 2]).to_csv()


def test_a_pooled_test_yields_its_bare_name(monkeypatch):
    monkeypatch.setitem(POOLED, "adf", POOLED["ips"])
    known = {name: own for each in commands.sections().values() for name, own in each.items()}
    assert known["adf"].function is ur.adf
    assert known["pooled adf"].function is commands.pooled()["adf"].function is ur.pooled.ips
