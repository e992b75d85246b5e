"""What `read` works out from text, and where it asks instead."""

import csv
import io

import numpy as np
import pytest
import unitroot as ur
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal, assert_equal
from support.plain_reading import read_both_ways
from unitroot._time.calendar import spell
from unitroot._time.dates import parse_dates

NAN = np.nan


def read(text, **options):
    return ur.read(io.BytesIO(text.replace("|", "\n").encode()), **options)


def series(panel):
    return {name: panel.values(name).tolist() for name in panel.names}


@pytest.mark.parametrize(
    ("texts", "first"),
    [
        ("1973Q2|1973-q3|1973 Q4", "1973-04-01"),
        ("Q2 1973|3Q73|1973:IV", "1973-04-01"),
        ("1973:3|1973:4|1974:1", "1973-07-01"),
        ("1973:03|1973:12|1974:01", "1973-03-01"),
        ("2011M02|2011m3|2011-M04", "2011-02-01"),
        ("2011-12|2012-13|2013-14", "2011-01-01"),
        ("2020-S2|2021H1", "2020-07-01"),
        ("2020-W53|2021-W01", "2020-12-28"),
        ("1960 [YR1960]|1961 [YR1961]", "1960-01-01"),
        ("MÄRZ 2011|avril 2011", "2011-03-01"),
        ("Jan-59|Jan-79|Jan-99|Jan-14", "1959-01-01"),
        ("31jan2011|1 Feb 2011|Feb 2nd, 2011", "2011-01-31"),
        ("Monday, January 3, 2011|2011/1/4", "2011-01-03"),
        ("12/01/2011|13/01/2011", "2011-01-12"),
        ("01/12/2011|01/13/2011", "2011-01-12"),
        ("01/10/2011|01/01/2012|01/04/2012", "2011-10-01"),
        ("01.07.2011|01.07.2012", "2011-07-01"),
        ("11/11/01|11/12/01|12/01/01|12/02/01", "2011-11-01"),
        ("1/13/2011 12:30 AM|1/13/2011 1:30 PM", "2011-01-13 00:30:00"),
        ("2011-01-03T09:30:15Z|2011-01-03T11:31:00+01:00", "2011-01-03 09:30:15"),
    ],
)
def test_date_spellings(texts, first):
    dates = parse_dates(texts.split("|")).local
    assert spell(dates)[0] == first
    assert (np.diff(dates).astype(int) > 0).all()


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("−1.5", -1.5),
        ("(1.5)", -1.5),
        ("1.5-", -1.5),
        ("$1,234.5", 1234.5),
        ("1 234.5", 1234.5),
        ("1'234.5", 1234.5),
        ("12,34,567.5", 1234567.5),
        ("1.5E+03", 1500),
        ("1.5D+03", 1500),
        ("１２.５", 12.5),
        ("1.5 ep", 1.5),
        ("-inf", -np.inf),
        ("#DIV/0!", NAN),
    ],
)
def test_number_spellings(cell, value):
    assert_array_equal(read(f"t;x|1;0.5|2;{cell}|3;2").values("x"), [0.5, value, 2])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.5|2.5|4", {0: [1.5, 2.5, 4]}),
        ("1,5|2,3|4,1", {0: [1, 2, 4], 1: [5, 3, 1]}),
        ("x|1,5|2,25|4", {"x": [1.5, 2.25, 4]}),
        ("x|1||4", {"x": [1, NAN, 4]}),
        ("x,y|1,2|,||4,5", {"x": [1, NAN, 4], "y": [2, NAN, 5]}),
        ("2002,1.5|2001,2.5|2000,4", {0: [4, 2.5, 1.5]}),
        (",x|2002,1.5|2001,2.5|2000,4", {"x": [4, 2.5, 1.5]}),
        (",0,1|0,1.5,2|1,2.5,3", {"0": [1.5, 2.5], "1": [2, 3]}),
        ("date,1,10|2020-01-02,1.5,2|2020-01-01,2.5,3", {"1": [2.5, 1.5], "10": [3, 2]}),
        ("year,INF,NA|2001,1,2|2000,3,4", {"INF": [3, 1], "NA": [4, 2]}),
        ("# x y|1.5 2|2.5 3", {"x": [1.5, 2.5], "y": [2, 3]}),
        ('"x"|"1" 0.5|"2" 0.25', {"x": [0.5, 0.25]}),
        ("Rows,2||x,y|1,2|3,4", {"x": [1, 3], "y": [2, 4]}),
        ("Year,2024||year,x|2001,2|2000,4", {"x": [4, 2]}),
        ("sep=;|t;x|2;1,5|1;2", {"x": [2, 1.5]}),
        ("t,x|1,1|# revised|t,x|2,3", {"x": [1, 3]}),
        ("t,x,y|1,1,|2,3,", {"x": [1, 3], "y": []}),
        (",US,,UK|t,gdp,cpi,gdp|1,1,2,3", {"US gdp": [1], "US cpi": [2], "UK gdp": [3]}),
        ("Date,Time,x|2020-01-01,10:00,2|2020-01-01,09:00,1", {"x": [1, 2]}),
        ("timestamp,x|1600086400,2|1600000000,1", {"x": [1, 2]}),
        ("date,x|20200106,2|20200103,1", {"x": [1, 2]}),
        ("geo,year,x|NA,2000,1|NA,2001,2|US,2000,3|US,2001,4", {"NA": [1, 2], "US": [3, 4]}),
        ("id,year,x|7,2000,1|7,2001,2|8,2000,3|8,2001,4", {7: [1, 2], 8: [3, 4]}),
        ("a,b,2000,2001,2002|x,p,1,2,3|x,q,4,5,6", {"p": [1, 2, 3], "q": [4, 5, 6]}),
        ("n,202002,202001,201912|x,1,2,3", {"x": [3, 2, 1]}),
        ("n,43862,43831,43800|x,1,2,3", {"x": [3, 2, 1]}),
        ("n,t,v|US,1,1|us.,2,2|US,3,3|UK,1,4|UK,2,5|UK,3,6", {"US": [1, 2, 3], "UK": [4, 5, 6]}),
        ("n,t,v|a,1,1|a,2,2|A,1,3|A,2,4", {"a": [1, 2], "A": [3, 4]}),
        ("Year,Quarter,x|2001,Q1,3|2000,Q4,2|2000,Q3,1", {"x": [1, 2, 3]}),
        ("Year,Period,x|2001,M01,3|2000,M12,2|2000,M11,1", {"x": [1, 2, 3]}),
        ("Year,Label,x|2001,2001 Jan,3|2000,2000 Dec,2", {"x": [2, 3]}),
        ("saved,TIME_PERIOD,x|12/03/24,2001,2|12/03/24,2000,1", {"x": [1, 2]}),
        ("x,FY|1,2003|2,2002|5,2001", {"x": [5, 2, 1]}),
        ("Time (s),x|0.3,1|0.2,2|0.1,5", {"x": [5, 2, 1]}),
        ("x,t,|1.5,1,0|2.5,2,1", {"x": [1.5, 2.5]}),
        ("t,index|1,100|2,103", {"index": [100, 103]}),
        ("x|2001|2002|2003", {"x": [2001, 2002, 2003]}),
        ("a,b,c|1990,1995,2001|7,8,9", {"a": [1990, 7], "b": [1995, 8], "c": [2001, 9]}),
        ("1.5,2.5,4,8", {0: [1.5, 2.5, 4, 8]}),
        ("n,2000,2001,2002|x,1,2,3|y,,,|Source: z,,,", {"x": [1, 2, 3], "y": []}),
        ("year,Q1,Q2,Q3,Q4|2002,9,,,|2001,5,6,7,8|2000,1,2,3,4", {0: list(range(1, 10))}),
        ("t,x|1,9007199254740993|2,1", {"x": [9007199254740992, 1]}),
    ],
)
@pytest.mark.filterwarnings("ignore:Took 'us.'")
def test_layouts(text, expected):
    assert_equal(series(read(text)), expected)


@pytest.mark.parametrize(
    ("text", "message", "settled", "expected"),
    [
        ("date,x|01/02/2020,1|02/01/2020,2", "line 2.*dayfirst=", {"dayfirst": True}, [2, 1]),
        ('t,x|1,"1,234"|2,"2,500"', "line 2.*decimal=", {"decimal": "."}, [1234, 2500]),
        ("t;x|1;1.234|2;2.500", "line 2.*decimal=", {"decimal": ","}, [1234, 2500]),
        ("t\tx|1\t987|2\t1.023", "line 3.*decimal=", {"decimal": ","}, [987, 1023]),
        ("x,1,2|y,3,4", "series_in_rows=True", {"series_in_rows": True}, [1, 2]),
        ("step,x|one,1|two,3", "newest_first=False", {"newest_first": False}, [1, 3]),
        ("n,v|x,1|x,2|y,3|y,4", "id='n'", {"id": "n"}, [1, 2]),
        ("n,t,a,b|x,1,1,5|x,2,2,?!|y,1,3,7|y,2,4,8", "one of 'a', 'b'", {"value": "A"}, [1, 2]),
        ("n,t,v|1,1,5|1,2,6|2,1,7|2,2,8", "id='n', time='t', value='v'", {"id": "n"}, [5, 6]),
        ("a,b,x|2020-01,2021-02,1|2020-02,2021-01,2", "time='a'", {"time": "b"}, [2, 1]),
        (
            "date,2020Q1,2020Q2|2019Q2,1,2|2019Q1,3,4",
            "series_in_rows=",
            {"series_in_rows": False},
            [3, 1],
        ),
    ],
)
def test_an_ambiguity_names_the_argument_that_settles_it(text, message, settled, expected):
    with pytest.raises(ValueError, match=message):
        read(text)
    panel = read(text, **settled)
    assert panel.values(panel.names[0]).tolist() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ("date,x", "no numbers"),
        ("<!DOCTYPE html>|<p>404", "web page"),
        ("\x01\x02\x03\x04" * 9, "not text"),
        ("t,x|1,1|2,about 3|3,4", "column 'x', line 3: 'about 3' is not a number"),
        ("t,x|1,oops|2,3|3,4", "line 2: 'oops' is not a number"),
        ("x,y|1,oops|2,3|3,4", "line 2: 'oops' is not a number"),
        ("n,2000,2001,2002|a,1,x,3|b,1,2,3", "column '2001', line 2: 'x' is not a number"),
        ("t,x|1,10²|2,3|3,4", "'10²' is not a number"),
        ("t;x|1;1,5|2;2.5|3;3,5", "line 3: '2.5' has another decimal mark"),
        ("t,x|1,5%|2,0.06|3,7%", "line 3.*per cent"),
        ("date,x|2020-01-01,1|2020-01-02,2|2020-01-0x,3", "line 4: '2020-01-0x' is not a date"),
        ("date,x|2020-01-01,1|,2|2020-01-03,3", "line 3: the time is missing"),
        ("date,x|13/01/2020,1|14/01/2020,2|01/15/2020,3", "line 4.*when read day first"),
        ("date,x|2020Q1,1|2020-05-01,2", "different kinds of period"),
        ("date,x|spring,1|summer,2", "'spring' is not a date"),
        ("year,x|2000,1|2001,2|2001,3", r"2001 occurs twice \(line 3 and line 4\)"),
        ("x,when|1,3rd week|2,2nd week", "no dates, and column 'when'"),
        ("shop,wave,x|1,1,.5|1,2,1|1,3,2|2,1,3|2,2,4|2,3,5", "id='shop', time='wave'"),
        ("date,x|1e999,1|43800,2|43831,3|43862,4", "line 2"),
        ("date,x|2020-01-01,2020-13-01|2020-01-02,2|2020-01-03,3", "line 2.*not a number"),
        ("date,x|2020-01-01,1|2020-01-02,2|NA,3", "line 4: 'NA' is not a date"),
        ("n,2020-01,oops,2020-03,2020-04|a,1,2,3,4", "'oops' is not a date"),
        ("t,x,x|1,1,2", "'x' is given twice"),
        ("n,2000,2001,2002|a,1,2,3|a,4,5,6", "line 3: the name 'a' is given twice"),
        ("date,x|2020-01-01,1,5|2020-01-02,2,5", "line 2 has 3 fields, against 2"),
        ("t x y|1 1 2|2 3|3 4 5", "line 3 has 2 fields"),
        ('t,x,n|1,1,"a|2,2,b|3,3,c', "line 2 is never closed"),
        ("date,x|2020-01-01,1|date,y|2020-01-02,2", "second table"),
        ("1,2|" * 5000 + "1," * 5000, "line 5001 has 5,001 fields"),
    ],
    ids=lambda text: text[:30],
)
@pytest.mark.filterwarnings("error")
def test_a_fault_is_named_with_its_place(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_blank_in_each_of_two_tables_in_rows_does_not_hide_their_dates():
    table = "date,2002-07-01,2002-08-01,2002-09-01,2002-10-01\ngdp,1.5,,2.5,4\n"
    panel = read(f"{table}\nRevised figures\n{table}", table=1)
    assert_equal(series(panel), {"gdp": [1.5, NAN, 2.5, 4]})


SPELLINGS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%b %Y", "%YM%m", "%Y:%m", "%d-%b-%y"]
NAMES = ["gdp", "Côte d'Ivoire", "a,b", "x; y", 'the "real" rate', "M2", "10-year", "€ area"]


@settings(derandomize=True, deadline=None, max_examples=150, database=None)
@given(
    seed=st.integers(0, 2**32),
    names=st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True),
    separator=st.sampled_from(",;\t|"),
    comma=st.booleans(),
    thousands=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    spelling=st.sampled_from(SPELLINGS),
    mark=st.sampled_from(["", ".", "..", ":", "NA", "N/A", "#N/A", "****", "-999999999"]),
    shape=st.sampled_from(["columns", "rows", "long"]),
    label=st.sampled_from(["date", "", "Monat"]),
    backwards=st.booleans(),
    above=st.sampled_from([[], [["Table 1; monthly, 2024"], []], [["Updated", "2024-05-17"]]]),
    below=st.sampled_from([[], [[], ["Source: invented, 2024"]], [["", ""]]]),
    extra=st.sampled_from(["", "second table", "annual rows", "merged", "own dates", "thousands"]),
)
@pytest.mark.filterwarnings("ignore:It holds 2 tables", "ignore:.*lies far outside")
def test_any_dialect_reads_back(
    seed, names, separator, comma, thousands, encoding, line_end, quoting, spelling, mark, shape,
    label, backwards, above, below, extra,
):  # fmt: skip
    rng = np.random.default_rng(seed)
    months = np.datetime64("1960-01") + rng.integers(600) + np.arange(rng.integers(14, 40))
    values = np.round(rng.normal(size=(len(names), len(months))) * 10.0 ** rng.integers(6), 2)
    values[:, 3:-1][rng.random(values[:, 3:-1].shape) < 0.1] = NAN
    marks = str.maketrans(".,", ",." if comma else ".,")
    form = ",.2f" if thousands else ".2f"
    cells = [[format(v, form).translate(marks) if v == v else mark for v in row] for row in values]
    if extra == "thousands":
        scaled = [[format(v / 1000, ".5f").translate(marks) + "K" for v in row] for row in values]
        cells = np.where(np.isnan(values), mark, scaled).tolist()
    times = [month.item().strftime(spelling) for month in months]
    order = slice(None, None, -1 if backwards else 1)
    rows = [[label, *times[order]], *([n, *c[order]] for n, c in zip(names, cells, strict=True))]
    if shape == "columns":
        rows = list(zip(*rows, strict=True))
        if extra == "annual rows":
            rows[1:1] = [(year, *rows[1][1:]) for year in ("1958", "1959")]
        elif extra == "own dates":
            pairs = [[(row[0], row[n]) for row in rows] for n in range(1, len(rows[0]))]
            for own in pairs[1::2]:
                own[1:] = own[:0:-1]
            rows = [sum(parts, ()) for parts in zip(*pairs, strict=True)]
    elif shape == "long":
        triples = [(r[0], t, v) for r in rows[1:] for t, v in zip(times[order], r[1:], strict=True)]
        rows = [("name", label, "value"), *(triples[n] for n in rng.permutation(len(triples)))]
        if extra == "merged" and len(names) > 1:
            rows[1:] = [(n * (t == times[order][0]), t, v) for n, t, v in triples]
    if extra == "second table":
        rows = [*rows, [], ["Revised figures"], *rows]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting)
    writer.writerows([*above, *rows, *below])

    panel = ur.read(io.BytesIO(text.getvalue().encode(encoding)))
    read_both_ways(text.getvalue().encode(encoding))

    names = ["value"] if shape == "long" and len(names) == 1 else names
    assert_equal(series(panel), dict(zip(names, values.tolist(), strict=True)))
    assert_array_equal(panel._store.calendar.axis(panel._store.source.extract(0)[1]), months)
