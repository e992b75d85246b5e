import base64
import re
from html import escape
from xml.etree import ElementTree

import numpy as np
import pytest
import unitroot as ur
from generators import walks
from hostile import NAMES, PANEL
from seasonal_walks import seasonal_walks
from unitroot._report import render, sections
from unitroot._report.sketches import outline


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
    assert cells(section(page, "orders"), "real_gnp") == ["I(1)", "I(1)"]
    likeliest = ["1", "0.031", "0.967", "0.002", "difference once"]
    assert cells(section(page, "likeliest"), "real_gnp_per_capita") == likeliest
    assert re.search('<section id="([a-z]+)"', page)[1] == "likeliest"
    changes = ur.adf(nelson_plosser.diff(), lags=1)["money"]
    assert cells(section(page, "differences"), "money")[0].rstrip("*") == f"{changes.statistic:.3f}"
    assert section(page, "series").count("<figure>") == 14
    assert cells(section(page, "tests"), "real_gnp_per_capita")[:3] == ["-3.045", "0.120", "1"]
    broken = ur.sequential_break(nelson_plosser, lags=1, reps=199)["real_gnp_per_capita"]
    expected = [f"{broken.statistic:.3f}", f"{broken.pvalue:.3f}", "1", "1939"]
    assert cells(section(page, "breaks"), "real_gnp_per_capita")[4:] == expected
    assert "only 199 replications" in page
    assert "Every series could be put to every test" in section(page, "flagged")
    assert render(nelson_plosser, title="N-P", trend="ct", lags=1, reps=199) == page


def test_the_report_agrees_with_the_table_for_a_paper(nelson_plosser):
    page, table = render(nelson_plosser, reps=19), ur.unit_root_table(nelson_plosser)
    orders = section(page, "orders")
    for row, name in enumerate(table["series"]):
        assert cells(orders, name)[0].startswith(f"I({table['order'][row]})")
        for anchor, key in ("tests", "kpss_c_d0"), ("differences", "kpss_c_d1"):
            kpss = cells(section(page, anchor), name)[6].rstrip("*")
            assert kpss == f"{table[f'{key}_statistic'][row]:.3f}"
    differ = table["series"][table["order"] != ur.posterior_order(nelson_plosser).order]
    assert len(differ)
    assert all(name in re.search("The two differ for [^.]*", orders)[0] for name in differ)
    assert "Caution (volatility) for ADF, PP and KPSS" in section(page, "tests")


def test_a_panel_gets_the_pooled_tests():
    panel = ur.Panel(walks(40, 6))
    statistic = ur.pooled.table(panel, reps=200)["ips_c_d0_statistic"][0]
    assert cells(section(render(panel, reps=19), "pooled"), "All series")[0] == f"{statistic:.3f}"
    assert 'id="pooled"' not in render(ur.Panel(walks(40, 2)), reps=19)


def test_the_page_stands_alone_and_names_stay_text():
    shifted = {name: y + 50 * (np.arange(60) > 30) for name, y in PANEL.items()}
    gap = np.where(np.arange(60) == 9, np.nan, walks(60))
    page = render(ur.Panel(shifted | {"<i>日本": gap}), title="</title><u>", reps=99)
    assert not re.search(r'<u>|<i>|<script>alert|(src|href)="(?!data:|#)|url\(|@import', page)
    for anchor in ("likeliest", "orders", "tests", "differences", "breaks"):
        assert all(cells(section(page, anchor), escape(name)) for name in NAMES)
    assert cells(section(page, "flagged"), "&lt;i&gt;日本") == ["60"] + ["gap"] * 6
    orders, *_ = pictures(page)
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
    assert len(page.encode()) < 2_000_000
    assert section(page, "tests").count("<tr>") == 3000 + 2
    assert len(pictures(page)) == 4
    assert section(page, "series").count("<figure>") == 200
    assert "The first 200 of the 3,000 series" in page


def test_a_table_that_is_cut_says_so(monkeypatch):
    monkeypatch.setattr(sections, "MOST_ROWS", 2)
    page = render(ur.Panel(walks(30, 3)), title="", reps=19)
    for anchor, headings in (("orders", 1), ("likeliest", 2)):
        assert section(page, anchor).count("<tr>") == 2 + headings
        assert "the first 2 of 3 rows" in section(page, anchor)


def test_seasons_and_warnings_about_the_data_lead():
    panel = ur.Panel({"sales": seasonal_walks(80, period=4), "price": walks(80)})
    panel._store.cautions = ("a <guess> was made",)
    page = render(panel.between(0), title="", period=4, reps=19)
    assert "Data: from 0." in section(page, "likeliest")
    sales = cells(section(page, "likeliest"), "sales")
    assert [*sales[:3], sales[-1]] == ["0", "4", "1", "difference at lag 4 only"]
    assert "<b>1</b>seasonal" in page
    assert "a &lt;guess&gt; was made" in section(page, "warnings")


def test_a_sketch_breaks_at_gaps_and_keeps_spikes():
    path = outline(np.array([-1e308, 0, np.nan, 1e308, -np.inf]))
    assert path == "M0 60.0 0 60.0 50 30.0M150 0.0 150 0.0"
    spike = outline(1.0 * (np.arange(100_000) == 54_321))
    assert len(spike) < 5000
    assert spike.split()[1::2].count("0.0") == 1
