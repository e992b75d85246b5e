"""A test that is declared in one place gets all that the others have."""

from typing import Unpack

import dask.array as da
import numpy as np
import pytest
import unitroot as ur
from unitroot import _core, _driver
from unitroot._cli import main
from unitroot._engine.about import UNIT_ROOT, About, Hypotheses
from unitroot._engine.options import Common
from unitroot._engine.plan import Plan
from unitroot._engine.registry import TESTS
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
