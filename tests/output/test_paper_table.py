"""The table of several tests in levels and differences."""

import pickle
import re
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
