"""Files that were misread, and the advice of every message, which must lead to the right series."""

import ast
import io
import json
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import unitroot as ur

TRAPS = Path(__file__).parents[1] / "data" / "files" / "traps"
EXPECTED = json.loads((TRAPS / "expected.json").read_text("utf-8"))


def attempt(source, **options):
    """The Panel, or None, and what the error or the warnings said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ur.DataWarning)
        try:
            if isinstance(source, pd.DataFrame):
                panel = ur.Panel(source, **options)
            else:
                own = io.BytesIO(source.encode()) if isinstance(source, str) else source
                panel = ur.read(own, **options)
        except (ValueError, TypeError) as error:
            return None, str(error)
    return panel, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("file", EXPECTED)
def test_traps(file):
    expected = EXPECTED[file]
    assert expected.get("must_name", "") in attempt(TRAPS / file)[1]
    if expected["arguments"] is None:
        return
    panel, said = attempt(TRAPS / file, **expected["arguments"])
    assert panel is not None, said
    values = panel.values(expected["name"])
    values = values[~np.isnan(values)]
    assert expected["series"] in (None, len(panel))
    assert [len(values), *values[[0, -1]]] == [expected[k] for k in ("length", "first", "last")]
    assert expected.get("period", panel.period) == panel.period
    if expected["start"]:
        tick = panel._store.source.extract(panel.names.index(expected["name"]))[1][:1]
        start = panel._store.calendar.axis(tick)[0]
        assert np.datetime64(str(start)) == np.datetime64(expected["start"])


def test_a_frame_with_fiscal_years_from_the_last():
    frame = pd.DataFrame({"fiscal_year": range(2019, 1959, -1), "gdp": np.arange(60.0)})
    panel, said = attempt(frame)
    assert (panel.names, panel.values("gdp")[0]) == (["gdp"], 59)
    assert "time='fiscal_year'" in said


VALUE = r"""'[^']*'|"[^"]*"|\[[^\]]*\]|True|False|\d+"""
CALL = re.compile(r"ur\.(?:read|Panel)\(\w+, (.*?)\)(?: with (value= one of .*?))?(?:;|,|$)")


def offers(text):
    """Each set of arguments that a message spells out."""
    found = []
    for call, choices in CALL.findall(text):
        given = {name: ast.literal_eval(own) for name, own in re.findall(rf"(\w+)=({VALUE})", call)}
        found += [given | choice for choice in offers(choices) or [{}]]
    listing = rf"(\w+)=(?: one of )?((?:{VALUE})(?:(?:,| or) (?:{VALUE}))*)"
    for name, values in re.findall(listing, CALL.sub("", text)):
        found += [{name: ast.literal_eval(own)} for own in re.findall(VALUE, values)]
    return found


def follow(source, options):
    """The Panels at the ends of all the advice. None of it may end in a refusal."""
    panel, said = attempt(source, **options)
    new = [own for own in offers(said) if not own.keys() <= options.keys()]
    assert panel is not None or new, f"{options}: {said}"
    panels = [] if panel is None else [(options, panel)]
    return panels + [end for own in new for end in follow(source, options | own)]


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


Y = [1.5, 2.5, 4.5, 5.5]
BACK = Y[::-1]
YEARS = [2004, 2003, 2002, 2001]
DAYS = [f"2020-01-0{day}" for day in (4, 3, 2, 1)]
SHOPS = [(s, d, y + s - 30, s / 7) for s in (30, 31) for d, y in zip(DAYS, BACK, strict=True)]
SEASONS = ["syksy", "kesä", "kevät", "talvi"]
# Each has its source, and the arguments that a user who knows the data would choose.
ADVISED = {
    "labels": (lines("kausi,y", zip(SEASONS, BACK, strict=True)), {"newest_first": True}),
    "no dates": (lines("date,y", zip(SEASONS, BACK, strict=True)), {"newest_first": True}),
    "header": (
        lines(",".join(["land", *SEASONS]), [["y", *BACK]]),
        {"series_in_rows": True, "newest_first": True},
    ),
    "years across": (
        lines("land," + ",".join(f"{year}年" for year in YEARS), [["y", *BACK], ["z", *Y]]),
        {"series_in_rows": True},
    ),
    "long labels": (
        lines(
            "land,kausi,y", [(n, s, y) for n in "ab" for s, y in zip(SEASONS, BACK, strict=True)]
        ),
        {"id": "land", "time": "kausi", "newest_first": True},
    ),
    "numbered": (lines("shop,date,y,rain", SHOPS), {"id": "shop", "time": "date", "value": "y"}),
    "numbered frame": (
        pd.DataFrame(SHOPS, columns=["shop", "date", "y", "rain"]),
        {"id": "shop", "time": "date", "value": "y"},
    ),
    "two dates": (lines("from,to,y", zip(DAYS, DAYS, BACK, strict=True)), {"time": "from"}),
    "two dates in a frame": (pd.DataFrame({"from": DAYS, "to": DAYS, "y": BACK}), {"time": "from"}),
    "day first": (
        lines(
            "date,y",
            zip(["05/08/2020", "08/05/2020", "02/03/2020", "03/02/2020"], BACK, strict=True),
        ),
        {"dayfirst": True},
    ),
    "decimal": ("year;y\n2004;5,500\n2003;4,500\n2002;2,500\n2001;1,500\n", {"decimal": ","}),
    "twice": (
        lines("year,y", [(2001, 9.5), *zip(YEARS, BACK, strict=True)]),
        {"duplicates": "last"},
    ),
    "code": (
        lines("year,y", zip(range(2007, 2000, -1), [-200] * 3 + BACK, strict=True)),
        {"missing": [-200]},
    ),
    "tables": (
        lines("period,y", [*zip(YEARS, BACK, strict=True), ("2004Q1", 7), ("2004Q2", 8)]),
        {"table": 0},
    ),
}


@pytest.mark.parametrize("case", ADVISED)
def test_advice_leads_to_the_right_series(case):
    source, chosen = ADVISED[case]
    panel = next(panel for options, panel in follow(source, {}) if options == chosen)
    values = panel.values(panel.names[0])
    assert values[~np.isnan(values)].tolist() == Y


@pytest.mark.parametrize("file", [name for name in EXPECTED if not name.startswith("eviews")])
def test_the_advice_on_each_trap_is_accepted(file):
    assert follow(TRAPS / file, {})
