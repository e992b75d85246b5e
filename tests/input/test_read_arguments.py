"""The arguments of `read` that give every file a way through, and the values that it mends."""

import io

import numpy as np
import pytest
import unitroot as ur
from numpy.testing import assert_equal

pytestmark = pytest.mark.filterwarnings("error::unitroot.DataWarning")
NAN = np.nan
STACKED = "t,x|1,1.5|2,2.5|Second|t,y|1,3.5|2,4.5"
MIXED = "date,x|2019,9|2020,8|2020Q1,1|2020Q2,2|2020Q3,3"


def read(text, **options):
    return ur.read(io.BytesIO(text.replace("|", "\n").encode()), **options)


def series(panel):
    return {name: panel.values(name).tolist() for name in panel.names}


def column(*cells):
    return "t,x|" + "".join(f"{time},{cell}|" for time, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ('a "title;|1,2,3|t,x|1,5|2,6', {"header": 3}, {"x": [5, 6]}),
        ("t,a,b|t,x,y|1,5,7|2,6,8", {"header": 1}, {"a": [5, 6], "b": [7, 8]}),
        (",US,|t,x,y|1,5,7|2,6,8", {"header": [1, 2]}, {"US x": [5, 6], "US y": [7, 8]}),
        ("10,20|1,5|2,6", {"header": 1}, {"10": [1, 2], "20": [5, 6]}),
        ("x,x|1.5,5|2,6", {"header": False}, {0: [1.5, 2], 1: [5, 6]}),
        ("Title|n,2001,2002,2003|a,1,2,3", {"header": 2}, {"a": [1, 2, 3]}),
        ("date,x|2020-01-01,1|date,y|2020-01-02,2", {"header": 3}, {"y": [2]}),
        (STACKED, {"table": 0}, {"x": [1.5, 2.5]}),
        (STACKED, {"table": 1}, {"y": [3.5, 4.5]}),
        (MIXED, {"table": 0}, {"x": [9, 8]}),
        ("n,t,x|a,2001,1|a,2002,2|n,t,x|b,2001,3|b,2002,4", {}, {"a": [1, 2], "b": [3, 4]}),
        (column(1, "tbc", 0, 4), {"missing": ["tbc", 0]}, {"x": [1, NAN, NAN, 4]}),
        (column(1, "-7.50", 4), {"missing": "-7.5"}, {"x": [1, NAN, 4]}),
        (column(1, -99.99, 2, 4), {"missing": []}, {"x": [1, -99.99, 2, 4]}),
        ("n,2001,2002,2003|a,1,0,3", {"missing": [0]}, {"a": [1, NAN, 3]}),
        ("t,x|1,1|2,2|2,4", {"duplicates": "sum"}, {"x": [1, 6]}),
        ("t,x|1,1|2,2|4,4", {"gaps": "zero"}, {"x": [1, 2, 0, 4]}),
        (
            "date,x|2020-01-01,1|2020-01-08,2",
            {"freq": "D", "gaps": "zero"},
            {"x": [1, *[0] * 6, 2]},
        ),
        ("x,p,y|2,1,2001|1,4,2000", {"time": ["Y", "p"]}, {"x": [1, 2]}),
        (column(1, "***", 4), {}, {"x": [1, NAN, 4]}),
        (column(950, "65.59K", "2M", "$1.5B"), {}, {"x": [950, 65_590, 2e6, 1.5e9]}),
        ("n,t,x|3M,1,1|3M,2,2|6M,1,3|6M,2,4", {}, {"3M": [1, 2], "6M": [3, 4]}),
        ("t,3M,6M|1,1,3|2,2,4", {}, {"3M": [1, 2], "6M": [3, 4]}),
        (
            "n,t,x|aB3x,1,1|aB3x,2,2|Ab3X,3,3|Ab3X,4,4",
            {"id": "n"},
            {"aB3x": [1, 2], "Ab3X": [3, 4]},
        ),
        ("-1 is missing|" + column(3, -1, 5), {}, {"x": [3, NAN, 5]}),
        ("-1 is missing|" + column(-3, -1, 5), {}, {"x": [-3, -1, 5]}),
        ("x,y|1.5,1|,2|2.5,1|,2", {}, {"x": [1.5, NAN, 2.5], "y": [1, 2, 1, 2]}),
        (
            "t    x    y|1  1.5  2.5|2       3.5|3  4.5  5.5",
            {},
            {"x": [1.5, NAN, 4.5], "y": [2.5, 3.5, 5.5]},
        ),
    ],
)
def test_what_is_said_or_certain_is_quiet(text, options, expected):
    assert_equal(series(read(text, **options)), expected)


@pytest.mark.parametrize(
    "values",
    [
        [79.99, 99.99, 89.5, 99.99, 85],
        [-120, -99, -80, -110],
        [0, 3, 99, 1, 2],
        [850, 999, 920, 870],
    ],
)
def test_nines_among_their_like_are_numbers(values):
    assert series(read(column(*values))) == {"x": values}


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        (STACKED, "table=1 is the one from line 6", {"x": [1.5, 2.5]}),
        (MIXED, "only the quarterly one", {"x": [1, 2, 3]}),
        (column(1, -9999, 2, 4), r"-9999 .* missing=\[\]", {"x": [1, NAN, 2, 4]}),
        (column(1, 9999.9, 2, 4), "9999.9", {"x": [1, NAN, 2, 4]}),
        ("n,2001,2002,2003,2004|a,1,-999,3,2", "In 'a'", {"a": [1, NAN, 3, 2]}),
        (column("0.13 dr", "0.2 CR"), "'dr' was taken as negative", {"x": [-0.13, 0.2]}),
        (
            "n,t,x|US,1,1|us,2,2|US,3,3|UK,1,4|UK,2,5|UK,3,6",
            "spellings",
            {"US": [1, 2, 3], "UK": [4, 5, 6]},
        ),
        ("a,x,b,y|2020-01,1,2020-02,3|2020-02,2,2020-03,4", "time='a'", {"x": [1, 2], "y": [3, 4]}),
        (column(*["1.50"] * 12) + "12,1.5", "may be incomplete", {"x": [1.5] * 13}),
    ],
)
def test_a_guess_warns_and_stays_in_the_notes(text, warning, expected):
    with pytest.warns(ur.DataWarning, match=warning) as caught:
        panel = read(text)
    assert [str(w.message) in panel.notes and w.filename == __file__ for w in caught] == [True]
    assert_equal(series(panel), expected)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Цена закрытия", "cp1251"),
        ("종가 시가 고가", "cp949"),
        ("收盤價 開盤價", "big5"),
        ("Średnia cena złota", "cp1250"),
        ("Größe à São João", "cp1252"),
    ],
)
def test_legacy_encodings(name, encoding):
    data = f"t,{name}\n1,2\n2,3\n".encode(encoding)
    assert ur.read(io.BytesIO(data)).names == [name]


def test_an_encoding_that_is_given():
    data = "t,Цена\n1,2\n2,3\n".encode("cp866")
    assert ur.read(io.BytesIO(data), encoding="cp866").names == ["Цена"]
    with pytest.raises(ValueError, match="not utf-8 text"):
        ur.read(io.BytesIO(data), encoding="utf-8")


@pytest.mark.parametrize(
    "end", ["2020-01-0", "2020-01-04,7", "2020", "2020-01-04,7,8" + "\0" * 4000]
)
def test_a_download_that_stopped_is_refused(end):
    with pytest.raises(ValueError, match="it is incomplete"):
        read("date,x,y|2020-01-01,1,2|2020-01-02,3,4|2020-01-03,5,6|" + end)


@pytest.mark.parametrize(
    "option",
    [
        *({"header": wrong} for wrong in (0, True, [], 99, "1")),
        *({"table": wrong} for wrong in (-1, 1, True)),
        *({"encoding": wrong} for wrong in ("martian", "zip", 8)),
        {"missing": [None]},
        {"time": []},
        {"freq": "fortnight"},
        {"duplicates": "first"},
    ],
    ids=str,
)
def test_a_wrong_argument_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        read(column(1, 2, 3), **option)
