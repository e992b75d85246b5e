"""Everything prints to a stream in cp1252, which Windows gives redirected output."""

import io
import sys

import pytest
import unitroot as ur
from catalog import DEFAULTS
from generators import walks

WALKS = walks(80, 3)
PANEL = ur.Panel(dict(zip(["Česko", "日本", "España"], WALKS.T, strict=True)))
QUICK = {"reps": 99}
MAKERS = {
    "Panel": lambda: PANEL,
    "describe": PANEL.describe,
    "hegy of one": lambda: ur.hegy(WALKS[:, 0], 4, **QUICK),
    "frequencies": lambda: ur.hegy(PANEL, 4, **QUICK).by_frequency,
    "persistence": lambda: ur.persistence(WALKS[:, 0], **QUICK),
    "order": lambda: ur.integration_order(PANEL),
    "posterior": lambda: ur.posterior_order(PANEL),
    "table": lambda: ur.unit_root_table(PANEL, diffs=[0]),
    "pooled": lambda: ur.pooled.table(PANEL, diffs=[0], **QUICK),
    "johansen": lambda: ur.johansen(PANEL),
    "diagnostics": lambda: ur.diagnostics(PANEL),
    "Differencer": lambda: ur.Differencer(period={"日本": 4}),
}


def printed(thing, encoding):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", io.TextIOWrapper(raw := io.BytesIO(), encoding))
        print(thing, flush=True)
        return raw.getvalue().decode(encoding)


def words(thing, encoding):
    return printed(thing, encoding).split()


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize("name", MAKERS)
def test_each_kind_of_printout_keeps_its_figures(name, encoding):
    thing = MAKERS[name]()
    figures = {word for word in words(thing, "utf-8") if word.strip("-.0123456789*") == ""}
    assert {word for word in figures if word.strip("-")} <= {*words(thing, encoding)}


@pytest.mark.parametrize("case", DEFAULTS, ids=str)
def test_each_test_prints_its_statistic(case):
    for result in case(WALKS[:, 0]), case(PANEL):
        assert "statistic" in printed(result, "cp1252").lower()


def test_only_what_the_stream_lacks_is_spelled_and_tables_stay_in_line():
    table = ur.Table({"at π": ["Česko", "España"], "n": [1, 2]})
    assert printed(table, "cp1252").splitlines()[-2:] == ["\\u010cesko  1", "España      2"]
    assert "at pi" in printed(table, "cp1252").lower()
    assert "Česko" in printed(table, "utf-8")
    assert "at π" in printed(table, "utf-8").lower()


def test_an_error_prints():
    with pytest.raises(ValueError, match="no frequency") as caught:
        ur.hegy(WALKS[:, 0], 3, statistic="pi")
    assert printed(caught.value, "cp1252").strip() == str(caught.value)
