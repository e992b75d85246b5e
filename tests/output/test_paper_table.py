"""The table of several tests in levels and differences."""

import pickle
import re
import shutil
import subprocess
from functools import partial

import docx
import numpy as np
import openpyxl
import pytest
import unitroot as ur
from generators import noise, walks

PANEL = ur.datasets.nelson_plosser().select(["real_gnp", "unemployment_rate", "money"])


def test_every_figure_is_that_tests_own():
    table = ur.unit_root_table(PANEL, lags="bic", max_lags=4)
    tests = {
        "adf": partial(ur.adf, lags="bic", max_lags=4),
        "pp": ur.phillips_perron,
        "kpss": ur.kpss,
    }
    assert len(table.columns) == 1 + 3 * 2 * 2 * 3 + 2
    for name, test in tests.items():
        for trend in "c", "ct":
            for diffs in 0, 1:
                result, key = test(PANEL.diff(diffs), trend), f"{name}_{trend}_d{diffs}"
                for field in "statistic", "pvalue", "lags":
                    assert table[f"{key}_{field}"].tolist() == getattr(result, field).tolist()


@pytest.mark.usefixtures("capsys")  # whose stream has every character
def test_the_order_and_its_words():
    time = np.arange(300)
    data = {
        "noise": noise(300),
        "line": noise(300) + 0.1 * time,
        "walk": walks(300, seed=1),
        "twice": walks(300, seed=1).cumsum(),
        # ADF and PP without a trend both take growth that slows for a return to the mean.
        "slowing": 2 * time - time**2 / 300 + walks(300, seed=1),
    }
    table = ur.unit_root_table(data)
    assert table["order"].tolist() == [0, 0, 1, 2, 1]
    assert max(table["adf_c_d0_pvalue"][4], table["pp_c_d0_pvalue"][4]) < 0.05
    assert re.findall(r"I\([≥\d]+\)†?", table.to_markdown())[:4] == [
        "I(0)",
        "I(0)†",
        "I(1)",
        "I(≥2)",
    ]
    assert "I(≤1)" in repr(ur.unit_root_table(data, diffs=[1, 2]))


def test_cells_in_every_format(tmp_path):
    table = pickle.loads(pickle.dumps(ur.unit_root_table(PANEL)))
    # The unemployment rate with a trend: t = -3.552, p = 0.034, 3 lags.
    assert "-3.55** (3)" in repr(table)
    assert "-3.552** (3)" in table.to_markdown(digits=3)
    assert r"$-3.55$\rlap{$^{**}$\,(3)}" in table.to_latex()
    assert table.to_latex().count(r"\begin{tabular}") == 1
    table.to_docx(tmp_path / "t.docx")
    (word,) = docx.Document(tmp_path / "t.docx").tables
    rows = [[cell.text.strip() for cell in row.cells] for row in word.rows]
    assert [row[0] for row in rows[2:]] == [
        "Levels",
        *PANEL.names,
        "First differences",
        *PANEL.names,
    ]
    assert rows[4][2] == "−3.55** (3)"
    table.to_excel(tmp_path / "t.xlsx")
    assert openpyxl.load_workbook(tmp_path / "t.xlsx").worksheets[0]["C6"].value == "-3.55** (3)"


def of_variables(names, cd=("CD", ""), **more):
    """A table of a panel's variables, with the widest figures that one may have and no lags."""
    widest = {"ips": -45.67, "fisher": 4321.09, "cips": -5.432}
    figures = {f"{test}_{trend}": widest[test] for test in widest for trend in ("c", "ct")}
    figures["cd"] = 412.35
    columns = {"variable": names}
    for key, figure in figures.items():
        for diffs in 0, 1:
            columns[f"{key}_d{diffs}_statistic"] = figure / np.arange(1, len(names) + 1)
            columns[f"{key}_d{diffs}_pvalue"] = np.resize([0.001, 0.5, 0.07], len(names))
    table = ur.Table(columns, "Panel unit root tests", notes=["A long note. " * 54])
    tests, titles = ("IPS", "Fisher", "CIPS"), ("Levels", "First differences")
    table._blocks = more | {
        "headings": [*((test, trend) for test in tests for trend in ("Constant", "Trend")), cd],
        "keys": {title: [f"{key}_d{n}" for key in figures] for n, title in enumerate(titles)},
        "last": ("I(d)", np.full(len(names), "I(1)", dtype=object)),
    }
    return pickle.loads(pickle.dumps(table))


VARIABLES = ["rgdpna", "emp", "log_co2_per_capita", "pop", "hc", "ctfp", "rnna", "labsh"]


def test_rows_of_variables_without_lags(tmp_path):
    table = of_variables(VARIABLES, digits=3)
    lines = repr(table).splitlines()
    assert lines[3].split() == ["variable", *["Constant", "Trend"] * 3, "CD", "I(d)"]
    assert max(map(len, lines)) <= 100
    assert len({tuple(dot.start() for dot in re.finditer(r"\.", x)) for x in lines[6:14]}) == 1
    assert table.to_latex() == of_variables(VARIABLES, ("", "CD"), digits=3).to_latex()
    assert r"\multicolumn{1}{c}{CD}" in table.to_latex()
    assert '<th style="text-align:center">CD</th>' in table.to_html()
    table.to_docx(tmp_path / "t.docx")
    (word,) = docx.Document(tmp_path / "t.docx").tables
    assert sum(column.width.pt for column in word.columns) <= 451
    assert [word.cell(1, 0).text, word.cell(3, 5).text] == ["Variable", "−5.432***"]
    table.to_excel(tmp_path / "t.xlsx")
    starless = openpyxl.load_workbook(tmp_path / "t.xlsx")["Table"]["F6"]
    assert (starless.value, starless.number_format) == ("-2.716", "@_*_*_*")


def test_variables_are_labels_and_figures_have_two_decimals_by_default():
    row = of_variables([1990.25, 2.0]).to_markdown().splitlines()[5]
    assert row.replace(" ", "").startswith("|1990.25|-45.67***|")
    assert "20 of 60 variables are shown" in repr(of_variables(list(range(60))))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX with booktabs")
@pytest.mark.parametrize(("packages", "points"), [("booktabs,graphicx", 345), ("booktabs", 451)])
def test_a_wide_table_fits_a_page_of_latex(tmp_path, packages, points):
    latex = of_variables(VARIABLES, digits=3).to_latex()
    assert latex.count(r"\begin{tabular}") == 1
    measure = r"\renewcommand{\makebox}[2][]{\sbox0{#2}\typeout{WIDTH \the\wd0}\usebox0}"
    preamble = rf"\documentclass{{article}}\usepackage{{{packages}}}\begin{{document}}{measure}"
    (tmp_path / "paper.tex").write_text(f"{preamble}\n{latex}\\end{{document}}", "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120).stdout
    assert b"(1 page," in said
    assert b"Float too large" not in said
    assert round(float(re.search(rb"WIDTH ([\d.]+)pt", said)[1])) <= points


@pytest.mark.parametrize("name", ["DPCERA3M086SBEA", "Venezuela (Bolivarian Republic of)"])
def test_the_usual_table_is_not_folded_on_paper(tmp_path, name):
    table = ur.unit_root_table({name: walks(2000), "b": walks(2000, seed=1)})
    table.to_docx(tmp_path / "t.docx")
    assert len(docx.Document(tmp_path / "t.docx").tables) == 1
    assert table.to_latex().count(r"\begin{tabular}") == 1


@pytest.mark.parametrize("length", range(8, 30, 3))
def test_the_order_is_never_folded_off_alone(length):
    lines = repr(ur.unit_root_table({"x" * length: walks(60)})).splitlines()
    assert ["Trend", "I(d)"] in [line.split()[-2:] for line in lines]


def test_tests_with_labels_and_without_a_trend():
    tests = {"GLS": partial(ur.dfgls, trend="ct"), "ZA": "zivot-andrews"}
    table = ur.unit_root_table(PANEL, tests, diffs=[0], reps=99)
    assert table["za_d0_statistic"].tolist() == ur.zivot_andrews(PANEL, reps=99).statistic.tolist()
    assert table["gls_ct_d0_lags"].tolist() == ur.dfgls(PANEL, "ct").lags.tolist()


def test_a_bad_series_gives_one_warning_and_no_order():
    with pytest.warns(ur.SeriesWarning, match="1 of 2") as caught:
        table = ur.unit_root_table({"walk": walks(80), "flat": np.ones(80)})
    assert len(caught) == 1
    assert table["order"].tolist() == [1, None]
    assert "could not be run" in " ".join(repr(table).split())
    with pytest.raises(ur.SeriesError, match="constant"):
        ur.unit_root_table(np.ones(80))


def test_a_long_table_is_cut_on_the_screen():
    table = ur.unit_root_table(walks(40, 60))
    assert "20 of 60 series are shown" in repr(table)
    assert table.to_markdown().count("\n|") == 2 + 2 * 61


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"diffs": (0, 2)}, "follow each other"),
        ({"tests": ["adf", "adf"]}, "given twice"),
        ({"tests": ["gsadf"], "reps": 9}, "must include"),
        ({"trend": "c"}, "trends="),
        ({"horizon": 3}, "none of these tests takes horizon"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ur.unit_root_table(PANEL, **options)


def test_a_tie_is_no_second_unit_root():
    drifting = ur.simulate.ARIMA(d=1).sample(35, 300) + 0.5 * np.arange(35)[:, None]
    table = ur.unit_root_table(drifting, ["adf", "zivot_andrews"], reps=999)
    assert np.mean(table["order"] == 2) < 0.1
    text = table.to_markdown()
    assert "I(1)?" in text
    assert "the tests tie" in text
    assert "tie" not in ur.unit_root_table(drifting).to_markdown()


def test_break_dates_and_models_are_shown(nelson_plosser):
    panel = nelson_plosser.select(["real_gnp", "money"])
    both = partial(ur.zivot_andrews, model="both")
    table = ur.unit_root_table(panel, {"ADF": "adf", "ZA": both}, lags=8, reps=99)
    alone = both(panel, lags=8, reps=99)
    assert table["za_d0_date"].tolist() == alone.date.tolist()
    assert table.columns[-3:] == ["status", "za_d0_date", "za_d1_date"]
    for text in table.to_markdown(), pickle.loads(pickle.dumps(table)).to_markdown():
        assert re.search(rf"\(8\) \W+{alone.date[0]}\W", text)
        assert "a break in the level and slope" in text
