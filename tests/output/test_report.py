import base64
import re
from html import escape
from xml.etree import ElementTree

import numpy as np
import pytest
import unitroot as ur
from generators import walks
from hostile import NAMES, PANEL
from unitroot._report import render, sections


def section(page, anchor):
    return re.search(f'<section id="{anchor}">.*?</section>', page, re.DOTALL)[0]


def cells(html, name):
    row = next(line for line in html.splitlines() if line.startswith(f"<tr><td class=t>{name}<"))
    return re.split("<td[^>]*>", re.sub(r"<s>\**</s>|</?tr>", "", row))[2:]


def pictures(page):
    found = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    return [ElementTree.fromstring(base64.b64decode(data)) for data in found]


def test_the_report_gives_the_figures_of_the_functions(nelson_plosser):
    page = render(nelson_plosser, title="N-P", trend="ct", lags=1, reps=199)
    assert "14 series of 62 to 111 values" in section(page, "data")
    assert cells(section(page, "orders"), "real_gnp") == ["1", "1", "1", "1", "difference once"]
    assert cells(section(page, "tests"), "real_gnp_per_capita")[:3] == ["-3.045", "0.120", "1"]
    broken = ur.sequential_break(nelson_plosser, lags=1, reps=199)["real_gnp_per_capita"]
    expected = [f"{broken.statistic:.3f}", f"{broken.pvalue:.3f}", "1", "1939"]
    assert cells(section(page, "breaks"), "real_gnp_per_capita")[4:] == expected
    assert "only 199 replications" in page
    assert "Every series could be put to every test" in section(page, "flagged")
    assert render(nelson_plosser, title="N-P", trend="ct", lags=1, reps=199) == page


def test_the_page_stands_alone_and_names_stay_text():
    shifted = {name: y + 50 * (np.arange(60) > 30) for name, y in PANEL.items()}
    gap = np.where(np.arange(60) == 9, np.nan, walks(60))
    page = render(ur.Panel(shifted | {"<i>日本": gap}), title="</title><u>", reps=99)
    assert not re.search(r'<u>|<i>|<script>alert|(src|href)="(?!data:|#)|url\(|@import', page)
    for anchor in ("orders", "tests", "breaks"):
        assert all(cells(section(page, anchor), escape(name)) for name in NAMES)
    assert cells(section(page, "flagged"), "&lt;i&gt;日本") == ["60"] + ["gap"] * 6
    orders, _ = pictures(page)
    assert {"<b>", r"$\frac{$", "<i>日本"} <= set(orders.itertext())


def test_what_was_detected_in_the_file_is_told(tmp_path):
    rows = "".join(f"{1950 + t};{y:.3f};x\n" for t, y in enumerate(walks(40)))
    (tmp_path / "a.csv").write_text("year;gdp;remark\n" + rows.replace(".", ","))
    panel = ur.read(tmp_path / "a.csv")
    told = section(render(panel, title="a", reps=19), "data")
    assert panel.notes
    assert all(escape(note) in told for note in panel.notes)


@pytest.mark.parametrize("data", [np.ones(30), [[], [1.0]], np.empty((30, 0))])
def test_a_panel_with_nothing_to_test_still_has_a_report(data):
    assert "Nothing could be tested" in render(ur.Panel(data), title="", reps=19)


def test_three_thousand_ragged_series_stay_small():
    panel = ur.Panel([y[: 20 + n % 30] for n, y in enumerate(walks(50, 3000).T)])
    page = render(panel, title="Many", reps=99)
    assert len(page.encode()) < 1_500_000
    assert section(page, "tests").count("<tr>") == 3000 + 2
    assert len(pictures(page)) == 3


def test_a_table_that_is_cut_says_so(monkeypatch):
    monkeypatch.setattr(sections, "MOST_ROWS", 2)
    orders = section(render(ur.Panel(walks(30, 3)), title="", reps=19), "orders")
    assert orders.count("<tr>") == 2 + 1
    assert "the first 2 of 3 rows" in orders
