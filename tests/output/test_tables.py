"""Plain tables, and what every format does with awkward values."""

import csv
import datetime
import io
import itertools
import json
import pickle
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
from generators import walks
from hostile import NAMES, PANEL
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from unitroot._tables import FORMATS
from unitroot._tables.cells import width
from unitroot._tables.display import Column, fold

MIXED = ur.Table(
    {
        "series": ["a", "b", "c"],
        "figure": [0.1 + 0.2, np.nan, np.inf],
        "count": np.ma.masked_array([1, 2, 2**62 + 1], [False, True, False]),
        "flag": [True, False, True],
        "month": np.array(["2020-01", "NaT", "2021-03"], "M8[M]"),
        "time": np.array(["2020-01-01T09:30", "NaT", "2021-03-01"], "M8[s]"),
        "pair": [("x", "y"), ("x", 1), None],
        "period": np.array([pd.Period("2020Q1"), None, pd.NaT]),
        "year": np.array([1930, None, 1940]),
    },
    "A title",
    notes=["A note."],
)


class Cells(HTMLParser):
    """The text of each row's cells, and every tag."""

    def __init__(self, html):
        super().__init__()
        self.rows, self.tags, self.inside = [], set(), False
        self.feed(html)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self.inside = True

    def handle_endtag(self, tag):
        self.inside &= tag not in ("td", "th")

    def handle_data(self, data):
        if self.inside:
            self.rows[-1][-1] += data


def rendered(markdown):
    return Cells(MarkdownIt().enable(["table", "strikethrough"]).render(markdown))


def test_a_table_has_named_columns_and_pickles_as_plain_values():
    assert (len(MIXED), MIXED.columns[:2], "flag" in MIXED) == (3, ["series", "figure"], True)
    assert list(MIXED["flag"]) == [True, False, True]
    with pytest.raises(KeyError, match="series, figure"):
        MIXED["other"]
    with pytest.raises(ValueError, match="equally long"):
        ur.Table({"a": [1], "b": [1, 2]})
    assert str(pickle.loads(pickle.dumps(MIXED))) == str(MIXED)
    assert b"unitroot._" not in pickle.dumps(MIXED)
    with pytest.raises(ValueError, match="later release"):
        ur.Table({}).__setstate__(MIXED.__getstate__() | {"version": 2})


def test_csv_of_every_kind_of_column():
    assert MIXED.to_csv().splitlines() == [
        "series,figure,count,flag,month,time,pair,period,year",
        'a,0.30000000000000004,1,true,2020-01-01,2020-01-01T09:30:00,"(x, y)",2020Q1,1930',
        'b,,,false,,,"(x, 1)",,',
        "c,inf,4611686018427387905,true,2021-03-01,2021-03-01T00:00:00,,,1940",
    ]


def test_json_is_a_strict_list_of_rows():
    rows = json.loads(MIXED.to_json(), parse_constant=pytest.fail)
    assert [list(row) for row in rows] == [MIXED.columns] * 3
    assert [list(row.values()) for row in rows] == [
        ["a", 0.1 + 0.2, 1, True, "2020-01-01", "2020-01-01T09:30:00", ["x", "y"], "2020Q1", 1930],
        ["b", None, None, False, None, None, ["x", 1], None, None],
        ["c", None, 2**62 + 1, True, "2021-03-01", "2021-03-01T00:00:00", None, None, 1940],
    ]


def test_frames_keep_types_and_missing_values():
    frame = MIXED.to_polars()
    first = ("a", 0.1 + 0.2, 1, True, datetime.date(2020, 1, 1))
    assert frame.row(0) == (
        *first,
        datetime.datetime(2020, 1, 1, 9, 30),
        ["x", "y"],
        "2020Q1",
        1930,
    )
    assert frame.row(1) == ("b", None, None, False, None, None, ["x", "1"], None, None)
    assert frame["count"].dtype == frame["year"].dtype == pl.Int64
    frame = MIXED.to_pandas()
    assert frame["count"].isna().tolist() == [False, True, False]
    assert frame["count"][2] == 2**62 + 1
    assert frame["period"][0] == pd.Period("2020Q1")


def test_changing_a_frame_leaves_the_result_alone():
    result = ur.adf(walks(50, 2))
    before, frame = result.to_csv(), result.to_pandas()
    frame.loc[0, "statistic"] = 9.0
    assert result.to_csv() == before


@pytest.mark.parametrize("columns", [{}, {"series": [], "statistic": [], "pvalue": []}])
def test_an_empty_table_has_every_format(columns):
    table = ur.Table(columns, "Nothing")
    assert json.loads(table.to_json()) == []
    assert table.to_csv() == ",".join(columns) + "\n"
    assert len(table.to_pandas()) == len(table.to_polars()) == 0
    for text in (str(table), table._repr_html_(), table.to_markdown(), table.to_latex()):
        assert "Nothing" in text


@pytest.mark.parametrize("format", FORMATS[1:])
def test_text_is_returned_or_written(format, tmp_path):
    export, stream = getattr(MIXED, f"to_{format}"), io.StringIO()
    assert export(tmp_path / "out") is export(stream) is None
    assert (tmp_path / "out").read_text("utf-8") == stream.getvalue() == export()
    assert MIXED._render(format, whole=False) == export()


@given(st.lists(st.floats(), min_size=1))
def test_csv_and_json_keep_every_bit(values):
    table = ur.Table({"x": values})
    read = [float(row["x"] or "nan") for row in csv.DictReader(io.StringIO(table.to_csv()))]
    assert np.array_equal(read, values, equal_nan=True)
    finite = [value if np.isfinite(value) else None for value in values]
    assert [row["x"] for row in json.loads(table.to_json())] == finite


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "-1+1", "@SUM(A1)", " =1", "\t1", "＝1"])
def test_csv_guards_formulas_in_cells_and_headings(name):
    rows = list(csv.reader(io.StringIO(ur.Table({name: [name, "-1.5", "a=b"]}).to_csv())))
    assert rows == [["'" + name], ["'" + name], ["-1.5"], ["a=b"]]


@given(st.lists(st.text(st.characters(exclude_characters="\0"), min_size=1), min_size=1))
def test_any_text_survives_csv_and_json_and_keeps_the_printout_in_line(names):
    table = ur.Table({"series": names, "n": range(len(names))})
    assert [row["series"] for row in json.loads(table.to_json())] == [
        json.loads(json.dumps(name)) for name in names
    ]
    rows = csv.DictReader(io.StringIO(table.to_csv(), newline=""))
    assert all(row["series"] in (name, "'" + name) for row, name in zip(rows, names, strict=True))
    lines = table._render("table").splitlines()
    assert len(lines) == len(names) + 2
    assert len(set(map(width, lines))) == 1
    assert len(table.to_polars()) == len(names)


@given(st.text("ab1 _*`[]()<>&;#!|\\~$^{}-+.=", min_size=1).map(str.strip).filter(bool))
def test_any_punctuation_stays_text_in_markdown(text):
    page = rendered(ur.Table({"series": [text], "n": [1]}, text, notes=[text]).to_markdown())
    assert page.rows[1] == [text, "1"]
    assert page.tags <= {"p", "strong", "table", "thead", "tbody", "tr", "th", "td"}


def test_names_stay_text_in_markdown_html_and_the_terminal():
    result = ur.adf(PANEL | {"日本\x1b[2J\u202e\n!": walks(60)})
    for page in (rendered(result.to_markdown()), Cells(result._repr_html_())):
        assert [row[0] for row in page.rows[1:]] == [*NAMES, r"日本\x1b[2J\u202e !"]
        assert len(set(map(len, page.rows))) == 1
        assert not page.tags & {"b", "script", "a", "img", "code", "s"}
    assert "\x1b" not in str(result)


@pytest.mark.parametrize(
    ("pvalue", "cells"),
    [
        (1e-20, ["-1.000***", "<0.001"]),
        (0.01, ["-1.000**", "0.010"]),
        (0.05, ["-1.000*", "0.050"]),
        (0.10, ["-1.000", "0.100"]),
        (np.nan, ["-1.000", ""]),
    ],
)
def test_stars_need_a_pvalue_below_their_level(pvalue, cells):
    table = ur.Table({"statistic": [-1.0], "pvalue": [pvalue]})
    assert rendered(table.to_markdown()).rows[1] == cells


def test_a_page_opened_without_its_styles_shows_no_unearned_stars():
    table = ur.Table({"statistic": [-4.0, -1.0], "pvalue": [0.001, 0.5]})
    assert [row[0] for row in Cells(table.to_html()).rows[1:]] == ["-4.000***", "-1.000"]


def test_figures_of_any_size_keep_their_digits():
    table = ur.Table({"a": [1.2345e-3, 2e-3], "b": [1.5e-12, 2e-12], "c": [-1e-9, 3e300]})
    assert rendered(table.to_markdown()).rows[1:] == [
        ["0.0012", "1.50e-12", "0.000"],
        ["0.0020", "2.00e-12", "3.00e+300"],
    ]
    assert r"{1.50\times10^{-12}}" in table.to_latex()
    assert "| 0.30000 |" in MIXED.to_markdown(digits=5)


def test_bad_export_options_are_refused():
    with pytest.raises(ValueError, match="digits"):
        MIXED.to_markdown(digits=10**9)
    with pytest.raises(ValueError, match="label"):
        MIXED.to_latex(label="a}b")


def test_a_wide_table_is_folded_on_screen_with_the_columns_that_name_its_rows():
    figures = {f"figure_number_{n}": [n, n] for n in range(12)}
    table = ur.Table({"series": ["a", "a"], "diffs": [1, 0]} | figures)
    lines = str(table).splitlines()
    assert max(map(len, lines)) <= 100
    assert sum(line.startswith("series  diffs") for line in lines) == 3
    assert len(table._render("table").splitlines()) == 4


@pytest.mark.parametrize("seed", range(4))
def test_a_fold_is_the_best_of_all_that_fit(seed):
    def faults(blocks):
        cuts = sum(a[-1].group == b[0].group != "" for a, b in itertools.pairwise(blocks))
        lone = sum(len(block) == 1 for block in blocks)
        return lone, cuts, len(blocks), sum(room(block) ** 2 for block in blocks)

    def room(block):
        return sum(widths[int(column.heading)] for column in block)

    random = np.random.default_rng(seed)
    for _ in range(50):
        sizes = random.integers(1, 4, random.integers(2, 5))
        groups = [f"test {n}" * int(size > 1) for n, size in enumerate(sizes) for _ in range(size)]
        names, *rest = (Column(str(n), ["a", "b"], group=g) for n, g in enumerate(["", *groups]))
        widths = random.integers(4, 20, len(groups) + 1).tolist()
        page = int(random.integers(40, 100))
        blocks = fold([names, *rest], widths, page)
        assert all(block[0] is names and room(block) <= page for block in blocks)
        assert [column for block in blocks for column in block[1:]] == rest
        ways = (
            [rest[a:b] for a, b in itertools.pairwise([0, *cuts, len(rest)])]
            for count in range(len(rest))
            for cuts in itertools.combinations(range(1, len(rest)), count)
        )
        fitting = (way for way in ways if max(map(room, way)) + widths[0] <= page)
        assert faults([block[1:] for block in blocks]) == min(map(faults, fitting))


def test_a_last_column_takes_a_group_with_it_and_one_too_wide_is_kept():
    groups = ["", "ADF", "ADF", "PP", "PP", "KPSS", "KPSS", ""]
    columns = [Column(str(n), ["a"], group=group) for n, group in enumerate(groups)]
    assert fold(columns, [10] * 8, 70) == [columns[:5], [columns[0], *columns[5:]]]
    assert fold(columns[:3], [10, 99, 10], 70) == [columns[:2], [columns[0], columns[2]]]


def test_exports_need_neither_pandas_nor_pyarrow_and_text_not_even_polars():
    code = (
        "import sys; sys.modules['pandas'] = sys.modules['pyarrow'] = None\n"
        "import unitroot as ur\n"
        "panel = ur.datasets.nelson_plosser()\n"
        "result = ur.zivot_andrews(panel, reps=19)\n"
        "result.to_csv(), result.to_json(), result.to_latex(), str(result)\n"
        "assert 'polars' not in sys.modules\n"  # which would hang in a forked worker
        "assert result.to_polars()['date'][0] == 1930\n"
        "result.to_pandas()"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert run.stderr.strip().endswith('pip install ".[pandas]"')


def test_latex_escapes_names():
    latex = ur.adf(PANEL).to_latex(caption="100%", label="tab:adf")
    assert r"\caption{100\%}\label{tab:adf}" in latex
    assert r"50\% a\_b \textbar{} c" in latex
    assert r"\textbackslash{}input\{x\}" in latex
    assert r"$\Delta$ log Łódź $\leq$" in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX with booktabs")
def test_latex_compiles(tmp_path, nelson_plosser):
    alphabet = "".join(map(chr, [*range(0x500), *range(0x2000, 0x2130), 0x65E5, 0x1F600]))
    texts = [alphabet[first : first + 40] for first in range(0, len(alphabet), 40)]
    tests = [test(nelson_plosser) for test in (ur.adf, ur.phillips_perron, ur.kpss)]
    tables = [
        MIXED,
        ur.adf(PANEL),
        ur.side_by_side({name: ur.kpss(PANEL) for name in NAMES[:6]}, title=NAMES[4]),
        ur.Table({"text": texts}, title="日本 ą", notes=NAMES),
        ur.diagnostics(nelson_plosser)["money"],
        ur.cointegration_pairs(nelson_plosser),
        ur.side_by_side(tests),
    ]
    pieces = [table.to_latex() for table in tables]
    assert r"\begin{longtable}" in pieces[-2]
    assert pieces[-1].count(r"\begin{tabular}") == 1
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text("\n".join([preamble, *pieces, r"\end{document}"]), "utf-8")
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    assert run.returncode == 0, run.stdout[-1000:]
    assert b"Float too large" not in run.stdout


@pytest.mark.parametrize(
    ("pvalues", "cells"),
    [
        ([0.004, None], ["-3.500***", "0.0040", "-1.000"]),
        ([None, None], ["-3.500", "-1.000"]),
        (["<0.01", 0.07], ["-3.500", "<0.01", "-1.000*", "0.07"]),
    ],
)
def test_pvalues_that_are_missing_or_text(pvalues, cells):
    table = ur.Table({"statistic": [-3.5, -1.0], "pvalue": pvalues})
    assert [word for word in repr(table).split() if word[-1] in "*0123456789"][
        : len(cells)
    ] == cells
    assert all([table._repr_html_(), table.to_markdown(), table.to_latex(), table.to_csv()])


def test_numbers_with_none_are_set_as_figures():
    table = ur.Table({"half_life": [2 / 3, None], "lags": [None, 12]})
    assert repr(table).split()[-2:] == ["0.667", "12"]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1), st.integers(-20, 20))
def test_floats_are_written_as_python_writes_them(values, exponent):
    values += [sign * size * 10.0**exponent for sign in (1, -1) for size in (1, 1.25, 9.999)]
    values += [1e-5, -1.5e-5, 1e-4, 9.999e-5, 1e15, 1e16, 5e-324, -0.0]
    table = ur.Table({"x": np.array(values), "n": np.arange(len(values)) - 2**62})
    rows = [f"{value!r},{row - 2**62}" for row, value in enumerate(values)]
    assert table.to_csv().splitlines()[1:] == rows
    assert [row["x"] for row in json.loads(table.to_json())] == values
