"""A test that is declared in one place gets all that the others have."""

from dataclasses import dataclass, replace
from typing import Unpack

import dask.array as da
import numpy as np
import pytest
import unitroot as ur
from unitroot import _core, _driver
from unitroot._cli import main
from unitroot._engine.about import SYSTEM, UNIT_ROOT, About, Hypotheses
from unitroot._engine.entries import Entries
from unitroot._engine.options import Common
from unitroot._engine.plan import Plan, Pool
from unitroot._engine.registry import POOLED, TESTS
from unitroot._inference import distributions
from unitroot._pooled import declaring
from unitroot._results.fields import Date, Figure, OnPath, Path, PValue

WALKS = ur.simulate.ARIMA(d=1).sample(60, 9)
PANEL = ur.datasets.nelson_plosser().select(["real_gnp", "money"])


@pytest.fixture
def kink():
    class KinkResult(ur.Result):
        bend = Date("Where the slope changes.", "the kink")
        path = Path("kink ratio", "date of the kink")
        path_dates = OnPath("The dates of `path`.", "ticks")

    hypotheses = Hypotheses("The series wanders.", "It follows a bent line.", ("wanders", "bends"))
    about = About("kink", "Kink test", hypotheses, KinkResult, "Kink!", ("simulated",), reps=199)

    @_driver.test(about)
    def kink(data, depth: int = 1, *, path: bool = False, **common: Unpack[Common]) -> Plan:
        """A test of 100% novelty.

        Args:
            depth: How deep
                it goes, in %.
        """
        options = {"model": "trend", "lags": depth, "max_lags": None, "trim": 0.15}
        return Plan(about, {"depth": depth, "path": path}, _core.Kernel("zivot_andrews", options))

    yield kink
    del TESTS["kink"]


def peer(data, lags=1, **options):
    return ur.zivot_andrews(data, "trend", lags=lags, reps=199, **options)


def test_its_figures_and_printout(kink):
    result, expected = kink(PANEL, path=True), peer(PANEL, path=True)
    assert result.pvalue.tolist() == expected.pvalue.tolist()
    assert result.bend.tolist() == expected.date.tolist()
    assert result["money"].path_dates.tolist() == expected["money"].path_dates.tolist()
    for printout in repr(result), repr(result["money"]):
        assert all(text in printout for text in ("Kink test", "wanders", str(result.bend[1])))
    with pytest.raises(TypeError, match=r"kink\(\) got an unexpected keyword argument 'lags'"):
        kink(PANEL, lags=2)
    with pytest.raises(ValueError, match="inference must be one of 'simulated', not"):
        kink(PANEL, inference="bootstrap")


def test_its_pictures(kink):
    upper, lower = kink(PANEL)["money"].plot().axes
    assert (lower.get_ylabel(), lower.get_xlabel()) == ("kink ratio", "date of the kink")
    assert upper.lines[1].get_label() == "the kink"
    assert upper.lines[1].get_xdata()[0] == kink(PANEL).bend[1]
    for kind in "series", "path", "null", "pvalues":
        assert kink(WALKS[:, 0]).plot(kind=kind).axes


def test_its_tables(kink):
    assert kink(PANEL).to_pandas().columns[-1] == "bend"
    assert "Bend" in kink(PANEL).to_latex()
    assert "Kink!" in ur.side_by_side(ur.adf(PANEL), kink(PANEL)).to_markdown()


def test_its_subcommand(kink, capsys, tmp_path):
    def command(*arguments):
        assert main(list(map(str, arguments))) == 0
        return " ".join(capsys.readouterr().out.split())

    np.save(file := tmp_path / "walks.npy", WALKS)
    assert "A test of 100% novelty." in command("--help")
    assert "How deep it goes, in %. Default: 1." in command("kink", "--help")
    expected = " ".join(kink(WALKS, 3).to_csv().split())
    assert command("kink", file, "--depth", 3, "--format", "csv") == expected
    assert command("kink", file, "--depth", 3, "--format", "csv", "--batch-size", 120) == expected
    critical = ur.critical_values("kink", 50)["5%"]
    assert f"{critical:.3f}" in command("critical-values", "--test", "kink", "--nobs", 50)
    assert "the statistic at every date" in command("kink", file, "--path")


def test_its_simulation_windows_and_dask(kink):
    law = ur.simulate.null_distribution(kink, 60)
    assert law.pvalue(kink(WALKS).statistic).tolist() == kink(WALKS).pvalue.tolist()
    assert ur.critical_values("kink", 60) == law.critical_values
    noise = ur.simulate.ARIMA()
    rate = ur.simulate.rejection_rate(kink, noise, nobs=60, reps=50)
    assert rate == peer(noise.sample(60, 50)).reject().mean() > 0
    windows = ur.rolling(kink, WALKS, 40, step=20)
    assert windows.statistic[1::2].tolist() == kink(WALKS[20:]).statistic.tolist()
    assert windows.bend[1::2].tolist() == (kink(WALKS[20:]).bend + 20).tolist()
    lazy = kink(da.from_array(WALKS, (30, 4)), path=True).compute()
    assert lazy.to_csv() == kink(WALKS).to_csv()
    assert lazy.path[8].tolist() == kink(WALKS, path=True).path[8].tolist()


@pytest.mark.parametrize("inference", ["asymptotic", "simulated", "bootstrap"])
def test_a_further_statistic_has_its_own_pvalue(inference):
    class TwoResult(ur.Result):
        mpt = Figure("A further statistic.")
        mpt_pvalue = PValue("Its p-value.")

    about = About("two", "Two tests", UNIT_ROOT, TwoResult)

    def two(data, **common: Unpack[Common]) -> Plan:
        options = {"trend": "c", "lags": "maic", "max_lags": None, "statistic": "mza"}
        return Plan(about, {}, _core.Kernel("ng_perron", options))

    common = {"inference": inference, "reps": 199}
    try:
        result = _driver.test(about)(two)(WALKS, **common)
    finally:
        del TESTS["two"]
    assert result.pvalue.tolist() == ur.ng_perron(WALKS, **common).pvalue.tolist()
    assert (
        result.mpt_pvalue.tolist() == ur.ng_perron(WALKS, statistic="mpt", **common).pvalue.tolist()
    )


@pytest.fixture
def declare():
    """Declares tests, which are forgotten afterwards."""
    yield lambda about, planner: _driver.test(about)(planner)
    TESTS.pop("new", None)
    POOLED.pop("new", None)


def long_table(variables, units=5):
    """Units with different first years, and their Panel."""
    lengths = [50 - 3 * (unit % 3) for unit in range(units)]
    table = {"unit": np.repeat(np.arange(units) + 10, lengths)}
    table["year"] = np.concatenate([np.arange(2020 - n, 2020) for n in lengths])
    for seed, name in enumerate(variables):
        table[name] = ur.simulate.ARIMA(d=1).sample(sum(lengths), seed=seed)[:, 0]
    return ur.Panel(table, id="unit", time="year", value=list(variables))


@dataclass
class Alone:
    """Groups of one variable each, so that a kernel of one series can stand for a system's."""

    def of(self, panel):
        return Entries.of_units(panel, panel.variables[-1:])

    def divides(self, parts):
        return True


def test_groups_combine_with_dates_options_and_regressors(declare):
    panel, about = long_table("ab"), replace(TESTS["zivot_andrews"].about, name="new", kind=SYSTEM)

    def breaking(data, break_date=None, **common: Unpack[Common]) -> Plan:
        plan, _ = TESTS["zivot_andrews"].plan(lags=1, path=True, break_date=break_date)
        return replace(plan, about=about, groups=Alone())

    for date in None, 2000:
        found = declare(about, breaking)(panel, date, reps=99)
        expected = ur.zivot_andrews(
            panel.variable("b"), lags=1, path=True, break_date=date, reps=99
        )
        assert found.to_csv() == expected.to_csv()
        assert found[12].path_dates.tolist() == expected[12].path_dates.tolist()

    years = np.arange(1960, 2020)
    exog = ur.Panel({"year": years, "crisis": 1.0 * (years == 2009)}, time="year")
    about = replace(TESTS["lopez"].about, name="new", kind=SYSTEM)

    def beside(data, **common: Unpack[Common]) -> Plan:
        return replace(TESTS["lopez"].plan(2, exog=exog)[0], about=about, groups=Alone())

    expected = ur.lopez(panel.variable("b"), 2, exog=exog, reps=99)
    assert declare(about, beside)(panel, reps=99).to_csv() == expected.to_csv()


def test_a_pooled_test_of_systems_is_a_declaration(declare, capsys):
    class MeanResult(ur.pooled.PooledResult):
        least: float

    about = declaring.about("new", "Mean test", UNIT_ROOT, MeanResult, kind=SYSTEM)

    def pool(members):
        ratios = members["statistic"]
        return members.gave(distributions.normal(ratios.mean(), "left"), least=ratios.min())

    def mean(data, *, y: str | None = None, **common: Unpack[Common]) -> Plan:
        """The mean of the units' t ratios."""
        plan, _ = TESTS["engle_granger"].plan(lags=1, y=y)
        return replace(plan, about=about, pool=Pool(pool))

    panel = long_table("abc")
    own = ur.engle_granger(panel, y="b", lags=1).statistic
    result = declare(about, mean)(panel, y="b")
    assert (result.statistic, result.least, result.names) == (own.mean(), own.min(), panel.units)
    with pytest.warns(ur.SeriesWarning, match="1 of 5 systems"):
        lacking = POOLED["new"].function(panel.select(panel.names[1:]), y="b")
    assert (lacking.statistic, lacking.left_out) == (own[1:].mean(), {10: "too_short"})
    assert main(["pooled", "--help"]) == 0
    assert "The mean of the units' t ratios." in capsys.readouterr().out
