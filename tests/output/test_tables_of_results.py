"""What results say when printed, and several of them side by side."""

import io
import json
import pickle
import sys

import numpy as np
import polars as pl
import pytest
import unitroot as ur
from catalog import DEFAULTS, each
from checks import quietly
from generators import noise, walks
from unitroot._panel import Names

PANEL = {"walk": walks(80), "flat": np.ones(80), "noise": noise(70)}


def words(text):
    return " ".join(str(text).split())


def row(printout, name):
    return next(line.split() for line in str(printout).splitlines() if line.startswith(name))


def test_a_panels_printout(nelson_plosser):
    result = ur.adf(nelson_plosser, trend="ct", lags=1)
    assert " ".join(row(result, "real_gnp_per")[1:]) == "-3.045 0.1199 1 60 -3.486 unit root"
    assert row(result, "unemployment_rate")[-1] == "stationary"
    assert 'Options: trend="ct", lags=1 P-values: asymptotic' in words(result)
    assert f"rejected for {result.reject().sum()} of 14 series (stationary)" in words(result)


def test_one_series_printout(nelson_plosser):
    text = words(ur.zivot_andrews(nelson_plosser.select("real_gnp"), lags=8, reps=999)["real_gnp"])
    assert text.startswith("Zivot-Andrews test: real_gnp Null:")
    for part in ("Statistic: -5.576", "simulated (999 replications, seed 0)", "Date: 1930"):
        assert part in text
    assert text.partition(" Caution")[0].endswith(
        "The null is rejected at the 5% level: stationary with a break. "
        "Date: the first date of the new regime."
    )
    assert str(ur.adf(PANEL["walk"])).startswith("Augmented Dickey-Fuller test\n")


def test_the_decision_of_a_stationarity_test_points_the_other_way():
    result = quietly(ur.kpss, PANEL)
    assert (row(result, "walk")[-2:], row(result, "noise")[-1]) == (["unit", "root"], "stationary")


def test_a_critical_value_that_disagrees_with_the_pvalue_is_explained(nelson_plosser):
    result = ur.cointegration_pairs(nelson_plosser.select(["money", "real_gnp_per_capita"]))
    pair = result["money", "real_gnp_per_capita"]
    assert pair.reject()
    assert pair.statistic > pair.critical_values["5%"]
    assert "disagrees" in str(pair)
    assert "disagrees" not in str(ur.adf(PANEL["noise"]))


@each(DEFAULTS)
def test_every_test_prints_and_exports(case):
    result = case.quietly(PANEL)
    assert row(result, "flat") == ["flat", "(constant)"]
    assert "1 series (flat) with the status constant" in words(result)
    for shown in (result, result["walk"], result["flat"]):
        assert max(map(len, str(shown).splitlines())) <= 100
        assert str(pickle.loads(pickle.dumps(shown))) == str(shown)
        for text in (shown._repr_html_(), shown.to_markdown(), shown.to_latex()):
            assert result.null.replace("'", "&#x27;") in text.replace("'", "&#x27;")
            assert "nan" not in text
    read = pl.read_csv(io.StringIO(result.to_csv()))
    assert read.columns == result.to_polars().columns
    assert np.array_equal(read["pvalue"], result.pvalue, equal_nan=True)


def test_a_long_panel_is_summarised_on_screen_and_never_in_a_file():
    result = ur.kpss(noise(20, 10_050))
    for text in (str(result), result._repr_html_(), result._render("table", whole=False)):
        assert "20 of 10,050 rows are shown" in text
        assert f"rejected for {result.reject().sum():,} of 10,050" in words(text)
    assert [record["series"] for record in json.loads(result.to_json())] == list(range(10_050))
    for format in ("table", "csv", "markdown", "latex"):
        assert 10_050 < result._render(format).count("\n") < 10_090


@pytest.mark.parametrize(
    "make",
    [
        lambda: ur.adf(walks(20, 40_000), lags=0),
        lambda: ur.diagnostics(walks(30, 40_000), lags=0),
        lambda: ur.cointegration_pairs(walks(20, 200), lags=0),
        lambda: ur.rolling(ur.kpss, walks(220, 200), 20),
    ],
)
def test_printing_makes_no_object_for_each_series(make, monkeypatch):
    result = make()
    monkeypatch.setattr(Names, "array", lambda _: pytest.fail("every name was asked for"))
    before = sys.getallocatedblocks()
    assert "..." in str(result)
    assert "..." in result._repr_html_()
    assert sys.getallocatedblocks() - before < 10_000


def test_windows_pairs_and_episodes(nelson_plosser):
    rolled = ur.rolling(ur.adf, nelson_plosser.select(["real_gnp", "money"]), 40, step=20)
    assert row(rolled, "money")[:3] == ["money", "1889", "1928"]
    assert "of 5 windows" in words(rolled)
    pairs = ur.cointegration_pairs(nelson_plosser.select(["wages", "money"]))
    assert f"{pairs.hedge_ratio[0]:.3f}" in row(pairs, "(wages, money)")
    prices = walks(100)
    prices[70:85] += 1.3 ** np.arange(15)
    bubble = ur.gsadf(prices, reps=199)
    assert f"{bubble.episodes['start'][0]} to {bubble.episodes['end'][0]}" in words(bubble)


def test_diagnostics_print_the_regression_and_its_tests(nelson_plosser):
    result = ur.diagnostics(nelson_plosser, trend="ct", lags=1)
    one = result["real_gnp_per_capita"]
    assert row(one, "level") == ["level", f"{one.coefficients['level']:.4f}", "-3.045"]
    assert row(one, "Jarque")[1:] == [*map("{:.{}f}".format, one.jarque_bera, (3, 4)), "normality"]
    assert row(result, "real_gnp_per")[-1] == f"{one.white.pvalue:.4f}"
    flagged = quietly(ur.diagnostics, PANEL)
    assert row(flagged, "flat") == ["flat"]
    assert "status constant" in words(flagged["flat"])


def test_side_by_side_matches_series_by_name():
    adf, kpss = quietly(ur.adf, PANEL), ur.kpss({"other": noise(50), "walk": PANEL["walk"]})
    table = ur.side_by_side(adf, kpss)
    assert list(table["series"]) == ["walk", "flat", "noise", "other"]
    expected = [kpss["walk"].statistic, np.nan, np.nan, kpss["other"].statistic]
    assert np.array_equal(table["kpss_statistic"], expected, equal_nan=True)
    assert table["adf_lags"].tolist() == [adf.lags[0], None, adf.lags[2], None]
    assert row(table, "noise")[1] == f"{adf['noise'].statistic:.3f}***"
    for text in (words(table), table.to_markdown(), table.to_latex()):
        assert adf.null in text
        assert kpss.null in text
    assert r"\multicolumn{3}{c}{KPSS}" in pickle.loads(pickle.dumps(table)).to_latex()


def test_side_by_side_labels_and_fields(nelson_plosser):
    levels, changes = ur.adf(nelson_plosser), ur.adf(nelson_plosser.diff())
    table = ur.side_by_side([levels, changes], fields="pvalue")
    assert table.columns == ["series", "adf_1_pvalue", "adf_2_pvalue"]
    broken = ur.zivot_andrews(nelson_plosser, reps=19)
    table = ur.side_by_side({"In levels": levels, "ZA": broken}, fields=["half_life", "date"])
    assert table.columns == ["series", "in_levels_half_life", "za_date"]
    assert table["za_date"].tolist() == broken.date.tolist()
    assert table.to_polars()["za_date"].to_list() == broken.date.tolist()


def test_side_by_side_refuses_what_it_cannot_set():
    result = ur.adf(walks(50, 2))
    for wrong in ((), (walks(50),), (result, "kpss"), (3,)):
        with pytest.raises(TypeError, match="results of tests"):
            ur.side_by_side(*wrong)
    with pytest.raises(ValueError, match="statistic, pvalue"):
        ur.side_by_side(result, fields=["p"])
    with pytest.raises(ValueError, match="distinct"):
        ur.side_by_side({"A b": result, "a-B": result})
    with pytest.raises(ValueError, match="rolling"):
        ur.side_by_side(ur.rolling(ur.adf, walks(50), 40))


NP = ur.datasets.nelson_plosser().select(["real_gnp", "unemployment_rate"]).between(1909)


def test_side_by_side_keeps_its_stars_without_the_pvalues():
    results = ur.adf(NP.diff()), ur.kpss(NP)
    table = pickle.loads(pickle.dumps(ur.side_by_side(results, fields="statistic")))
    assert table.columns == ["series", "adf_statistic", "kpss_statistic"]
    assert f"{results[0].statistic[0]:.3f}***" in repr(table)


def test_side_by_side_takes_orders_and_pooled_results_and_merges_its_notes():
    pooled, order = ur.pooled.ips(NP, reps=99), ur.integration_order(NP)
    table = ur.side_by_side(ur.adf(NP), ur.phillips_perron(NP), order, pooled)
    assert table["series"].tolist() == [*NP.names, "All series"]
    assert table["order"].tolist() == [*order.order.tolist(), None]
    assert table["ips_pvalue"][2] == pooled.pvalue
    assert table.to_markdown().count("Null: The series has a unit root.") == 1
    assert "ADF and PP. Null" in table.to_markdown()


def test_ng_perron_shows_all_four_statistics_with_their_critical_values():
    result = ur.ng_perron(NP)
    for name in "mza", "mzt", "msb", "mpt":
        own = ur.ng_perron(NP, statistic=name)
        assert getattr(result, f"{name}_pvalue").tolist() == own.pvalue.tolist()
        critical = ", ".join(f"{values[0]:.3f}" for values in own.critical_values.values())
        for text in repr(result), repr(result["real_gnp"]), result.to_markdown():
            assert critical in " ".join(text.split())
            assert f"{own.statistic[0]:.3f}" in text


def test_dates_and_headings_are_for_people():
    values = np.random.default_rng(0).normal(size=60) + 30 * (np.arange(60) >= 23)
    panel = ur.Panel({"time": 1954 + np.arange(60) / 12, "y": values}, time="time")
    result = ur.zivot_andrews(panel, reps=99)
    assert result.date[0] == pytest.approx(1955.916667)
    for text in repr(result), result.to_markdown(), ur.side_by_side(result).to_markdown():
        assert "1955-12" in text
        assert "first date of the new regime" in " ".join(text.split())
    pooled = ur.pooled.ips(NP, reps=99).to_markdown()
    assert "1% critical" in pooled
    assert "Nseries" not in pooled
