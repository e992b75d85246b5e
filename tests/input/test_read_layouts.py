"""Awkward layouts in the manner of well-known publishers. All the numbers are invented."""

import datetime as dt
import io
import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from numpy.testing import assert_equal

QUIRKS = Path(__file__).parents[1] / "data" / "files" / "quirks"
EXPECTED = json.loads((QUIRKS / "expected.json").read_text(encoding="utf-8"))
GUESSED = ("sentinel_missing", "two_tables", "stacked_grids", "stacked_year", "stacked_long")
GUESSED += ("monthly_and_latest_day", "repeated_autumn_hour")
NAN = np.nan


def read(source, **options):
    """The Panel and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ur.DataWarning)
        panel = ur.read(source, **options)
    return panel, [str(w.message) for w in caught if w.category is ur.DataWarning]


def start(panel, name):
    return panel._store.calendar.axis(panel._store.source.extract(panel.names.index(name))[1])[0]


@pytest.mark.parametrize("file", EXPECTED)
def test_quirks(file):
    expected = EXPECTED[file]
    panel, warned = read(QUIRKS / file, **expected["arguments"])
    name = expected["name"] or panel.names[0]
    values = panel.values(name)
    assert expected["series"] in (None, len(panel))
    assert np.isfinite(values).all()
    assert [len(values), *values[[0, -1]]] == [expected[k] for k in ("length", "first", "last")]
    assert expected["start"] is None or start(panel, name) == np.datetime64(expected["start"])
    assert bool(warned) == file.startswith(GUESSED)
    assert set(warned) <= set(panel.notes)


# Each has its text, its series, the first one's first time, and whether it takes a guess.
LAYOUTS = {
    "years over quarters": (
        """Table 1. Made-up product
[Billions]
Line,,2019,2019,2019,2019,2020,2020
,,Q1,Q2,Q3,Q4,Q1,Q2
1,Product,10.5,11.5,12.5,13.5,14.5,15.5
2,Spending,7.1,7.2,7.3,7.4,7.5,7.6
""",
        {
            "Product": [10.5, 11.5, 12.5, 13.5, 14.5, 15.5],
            "Spending": [7.1, 7.2, 7.3, 7.4, 7.5, 7.6],
        },
        "2019-01",
        False,
    ),
    "merged years over months": (
        """;2021;;2022;
;November;Dezember;Januar;Februar
Nord;1,5;2,5;3,5;4,5
Ost;5,5;6,5;7,5;...
""",
        {"Nord": [1.5, 2.5, 3.5, 4.5], "Ost": [5.5, 6.5, 7.5]},
        "2021-11",
        False,
    ),
    "years and quarters in one header": (
        """Country,2019,2019Q3,2019Q4,2020,2020Q1,2020Q2
Aland,40,1,2,50,3,4
Borduria,60,5,6,70,7,8
""",
        {"Aland": [1, 2, 3, 4], "Borduria": [5, 6, 7, 8]},
        "2019-07",
        True,
    ),
    "a terminal's export": (
        """AAA Equity,,,BBB Equity,
Date,PX_LAST,,Date,PX_LAST
2023-03-06,10.5,,2023-03-08,20.5
2023-03-07,10.6,,2023-03-09,20.6
2023-03-08,10.7,,2023-03-10,20.7
2023-03-09,10.8,,,
""",
        {"AAA Equity PX_LAST": [10.5, 10.6, 10.7, 10.8], "BBB Equity PX_LAST": [20.5, 20.6, 20.7]},
        "2023-03-06",
        False,
    ),
    "a buoy": (
        """#YY  MM DD hh mm WSPD   PRES
#yr  mo dy hr mn  m/s    hPa
2022 01 31 22 00  5.1 9999.0
2022 01 31 23 00  5.4 1012.5
2022 02 01 00 00  6.2 1012.1
2022 02 01 01 00  6.0 1011.8
2022 02 01 02 00  5.7 1011.9
""",
        {"WSPD": [5.1, 5.4, 6.2, 6.0, 5.7], "PRES": [1012.5, 1012.1, 1011.8, 1011.9]},
        "2022-01-31T22:00",
        True,
    ),
    "sunspots without a header": (
        """1901;11;1901.874;  6.3
1901;12;1901.958;  0.4
1902;01;1902.042;  9.2
1902;02;1902.123;  1.1
1902;03;1902.204; 20.7
""",
        {0: [6.3, 0.4, 9.2, 1.1, 20.7]},
        "1901-11",
        False,
    ),
    "a weather station": (
        """Nowhere Point
Location: 123400E 567800N, 25 metres amsl
Missing data (more than 2 days missing in month) is marked by  ---.
   yyyy  mm   tmax    rain
              degC      mm
   1990  11    9.4     ---
   1990  12    7.1    61.0
   1991   1    6.3*   72.5
   1991   2    5.0    30.1
""",
        {"tmax": [9.4, 7.1, 6.3, 5.0], "rain": [61, 72.5, 30.1]},
        "1990-11",
        False,
    ),
    "facts about each series": (
        """,Employed ;  Persons,Unemployed ;  Persons
Unit,000,000
Series Type,Trend,Trend
Series Start,Feb-1978,Mar-1978
Series End,Apr-1978,Apr-1978
No. Obs,3,2
Series ID,A1111111X,A2222222Y
Feb-1978,600.5,
Mar-1978,601.5,40.5
Apr-1978,602.5,41.5
""",
        {"A1111111X": [600.5, 601.5, 602.5], "A2222222Y": [40.5, 41.5]},
        "1978-02",
        False,
    ),
    "three rows of names": (
        """Price,Close,Close
Ticker,AAA,BBB
Date,,
2024-01-02,1.5,2.5
2024-01-03,1.6,2.6
2024-01-04,1.7,2.7
""",
        {"AAA": [1.5, 1.6, 1.7], "BBB": [2.5, 2.6, 2.7]},
        "2024-01-02",
        False,
    ),
    "a table of the site first": (
        """latitude,longitude,elevation
52.5,13.4,38.0

time,temperature
2022-07-01T00:00,17.5
2022-07-01T01:00,17.1
2022-07-01T02:00,16.4
""",
        {"temperature": [17.5, 17.1, 16.4]},
        "2022-07-01T00:00",
        False,
    ),
    "a declared code and the day of the year": (
        """-BEGIN HEADER-
The value for missing source data: -999
-END HEADER-
YEAR,DOY,T2M
2020,364,-999
2020,365,2.5
2020,366,3.5
2021,1,4.5
2021,2,1.5
""",
        {"T2M": [2.5, 3.5, 4.5, 1.5]},
        "2020-12-30",
        False,
    ),
    "a block for each region": (
        """North
Year,Wheat,Oats
2001,1.5,2.5
2002,1.6,2.6
2003,1.7,2.7
South
2001,3.5,4.5
2002,3.6,4.6
2003,3.7,4.7
""",
        {"Wheat": [1.5, 1.6, 1.7], "Oats": [2.5, 2.6, 2.7]},
        None,
        True,
    ),
    "levels and then changes, in rows": (
        """Levels
Region,2001,2002,2003
North,10,11,12
South,20,21,22

Changes
Region,2001,2002,2003
North,1,1,1
South,1,1,1
""",
        {"North": [10, 11, 12], "South": [20, 21, 22]},
        None,
        True,
    ),
    "a thirteenth month": (
        """Series ID,Year,Period,Value
ZZ01,2019,M11,1.5
ZZ01,2019,M12,2.5
ZZ01,2019,M13,9.5
ZZ01,2020,M01,3.5
""",
        {"Value": [1.5, 2.5, 3.5]},
        "2019-11",
        False,
    ),
    "running seasons": (
        """SEAS  YR   ANOM
  SON 1950  0.1
  OND 1950  0.2
  NDJ 1950  0.3
  DJF 1951  0.4
  JFM 1951  0.5
""",
        {"ANOM": [0.1, 0.2, 0.3, 0.4, 0.5]},
        "1950-10",
        False,
    ),
    "a total after each year": (
        """Period,Exports
2019 Q3,1.5
2019 Q4,2.5
2019,8.0
2020 Q1,3.5
2020 Q2,4.5
""",
        {"Exports": [1.5, 2.5, 3.5, 4.5]},
        "2019-07",
        True,
    ),
    "a grid between its years and its code": (
        """ 2001 2003
 2001   0.11   0.12   0.13   0.14   0.15   0.16   0.17   0.18   0.19   0.20   0.21   0.22
 2002   0.23   0.24   0.25   0.26   0.27   0.28   0.29   0.30   0.31   0.32   0.33   0.34
 2003   0.35   0.36 -99.90 -99.90 -99.90 -99.90 -99.90 -99.90 -99.90 -99.90 -99.90 -99.90
  -99.9
  A made-up index
""",
        {0: (np.arange(11, 37) / 100).tolist()},
        "2001-01",
        True,
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    text, expected, first, guessed = LAYOUTS[layout]
    panel, warned = read(io.StringIO(text))
    assert_equal({name: panel.values(name).tolist() for name in panel.names}, expected)
    assert first is None or start(panel, panel.names[0]) == np.datetime64(first)
    assert bool(warned) == guessed


@pytest.mark.parametrize("levels", [["id", "date"], ["date", "id"]])
def test_the_merged_cells_of_a_long_pandas_workbook(levels):
    days = [dt.datetime(2020, month, 1) for month in (1, 2, 3)]
    frame = pd.DataFrame({"id": list("aaabbb"), "date": days * 2, "y": [1.5, 2, 3, 4, 5, 6]})
    frame.set_index(levels).sort_index().to_excel(book := io.BytesIO())
    panel, warned = read(io.BytesIO(book.getvalue()))
    assert {n: panel.values(n).tolist() for n in panel.names} == {"a": [1.5, 2, 3], "b": [4, 5, 6]}
    assert not warned


def test_own_dates_that_equal_the_first_still_date_their_series():
    rows = [f"2020-0{n},{n},2020-0{5 - n},{5 - n},2020-0{n},{n}" for n in range(1, 5)]
    panel = ur.read(io.BytesIO("\n".join(["date,a,date,b,date,c", *rows]).encode()))
    assert [panel.values(name).tolist() for name in "abc"] == [[1, 2, 3, 4]] * 3
