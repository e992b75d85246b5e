"""A plain text file is parsed with types, and must give just what a look at every cell does."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.plain_reading import read_both_ways
from unitroot._reading import plain_text

FILES = sorted(p for p in (Path(__file__).parents[1] / "data/files").rglob("*") if p.is_file())
TIMES = {
    "date": [str(day) for day in np.datetime64("2021-01-25") + np.arange(12)],
    "day": [f"{day:02}/01/2021" for day in range(5, 17)],
    "period": [f"{2001 + n // 4}Q{n % 4 + 1}" for n in range(12)],
    "year": [str(year) for year in range(1990, 2002)],
    "t": [str(number) for number in range(12)],
    "stamp": [f"2021-03-01 {hour:02}:00:00" for hour in range(12)],
}
ODD_CELLS = [
    *("", " ", "NA", "nan", "inf", "-inf", "..", "#N/A", "x", "Total", "# note", "3M", "TRUE"),
    *("5%", "1.5p", "(2)", " 1.5", "1.5 ", "+1.5", "1e3", "1.", ".5", "1.234", "1,5", "1_0", "0x1"),
    *("-999", "-99.99", "9007199254740993", "007", "1999", "2021-02", "2021-01-26", "2001", "M13"),
    *('"', '"a"', '""', '"1.5"', '"a,b"', "a ", "A", "é", "e\u0301", "a\xa0b", "\r", "1\r", "\x1a"),
]
ODD_LINES = ["", " ", "# note", "Second table", "{header}", "{line}", "{line},", "{line},1", "a,1"]


def table(time="date", ids=("a", "b", "c"), values=("y",)):
    rng = np.random.default_rng(0)
    header = [*(["id"] if ids else []), time, *values]
    starts = [[name, when] for name in ids for when in TIMES[time]] or [[t] for t in TIMES[time]]
    return [header, *([*row, *(f"{rng.normal():.4f}" for _ in values)] for row in starts)]


def written(rows, separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows).encode()


@pytest.mark.parametrize("time", TIMES)
@pytest.mark.parametrize("ids", [("a", "b", "c"), ('"a"', '"é"', "NA"), ("7", "12", "3")])
def test_usual_long_files_are_plain(time, ids):
    rows = table(time, ids)
    assert read_both_ways(written(rows))
    assert read_both_ways(written(rows, "\t", "\r\n"), id="id", time=time, value="y")
    numbered = [[str(n - 1) if n else "", *row] for n, row in enumerate(rows)]
    assert read_both_ways(written(numbered, ";")[:-1])


@pytest.mark.parametrize("mark", ["", "NA", "nan", ".."])
@pytest.mark.parametrize("time", ["date", "year"])
def test_missing_values_are_plain(time, mark):
    rows = table(time)
    rows[9][2] = rows[20][2] = mark
    assert read_both_ways(written(rows))


def test_the_real_sample_is_enough():
    rows = table(ids=[f"s{number}" for number in range(250)])
    rows[1500][1] = rows[1499][1]
    ends = plain_text.HEAD_LINES, plain_text.TAIL_LINES
    assert read_both_ways(written(rows), *ends, id="id")


@pytest.mark.parametrize("above", [[["Title"]], [["A, wide, title, 2"], [""]]])
@pytest.mark.parametrize("below", [[], [["Source: made up"]], [[""]]])
def test_titles_and_notes_are_plain(above, below):
    rows = table()
    assert read_both_ways(written([*above, *rows, *below]), head=8, tail=4)
    rows[20][1] = rows[19][1]  # an error, with the numbers of its lines
    assert read_both_ways(written([*above, *rows, *below], end="\r\n"), head=8, tail=4, id="id")


# The cells that must leave the file plain, so that both ways are really compared.
PLAIN_CELLS = [
    {"NA", "nan", "inf", "-inf", "..", "#N/A", "x", "Total", "# note", "1_0", "0x1", "M13", '"a"'}
    | {"a ", "A", "é", "e\u0301", "a\xa0b"},
    {"2021-01-26"},
    {"", " ", "NA", "nan", "..", "#N/A", " 1.5", "+1.5", "1e3", "1.", ".5", "1.234", "-999", "007"}
    | {"-99.99", "9007199254740993", "1999", "2001", "\r", "1\r"},
]


@pytest.mark.parametrize("column", range(3))
def test_one_odd_cell_anywhere(column):
    plain = set()
    for cell in ODD_CELLS:
        rows = table()
        rows[17][column] = cell
        if read_both_ways(written(rows)):
            plain.add(cell)
    assert plain >= PLAIN_CELLS[column]


def test_a_short_row_is_not_hidden_by_a_long_one():
    for extra in ("", "1"):
        rows = table()
        rows[15], rows[20] = [*rows[15], extra], rows[20][:2]
        assert not read_both_ways(written(rows))


def test_the_sample_files():
    assert sum(read_both_ways(path.read_bytes()) for path in FILES if path.suffix != ".xlsx")


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    time=st.sampled_from(list(TIMES)),
    ids=st.sampled_from([(), ("a", "b", "c"), ("1", "02", "3"), ("M01", "M02", "M13")]),
    values=st.sampled_from([("y",), ("y", "z")]),
    separator=st.sampled_from(",,;\t"),
    cells=st.lists(
        st.tuples(st.integers(1, 36), st.integers(0, 3), st.sampled_from(ODD_CELLS)), max_size=2
    ),
    line=st.none() | st.none() | st.tuples(st.integers(1, 36), st.sampled_from(ODD_LINES)),
    title=st.sampled_from([[], [], [["Title"]], [["Year", "2024"]], [["# note"], [""]]]),
    options=st.sampled_from([{}, {}, {"value": "y"}, {"missing": ["x", -999]}, {"time": "t"}]),
)
def test_any_damage(time, ids, values, separator, cells, line, title, options):
    rows = table(time, ids, values)
    for row, column, cell in cells:
        rows[row % len(rows)][column % len(rows[0])] = cell
    if line:
        place = line[0] % len(rows)
        text = line[1].format(header=",".join(rows[0]), line=",".join(rows[place]))
        rows.insert(place, text.split(","))
    read_both_ways(written([*title, *rows], separator), head=3 + 2 * len(title), **options)
