"""One table gives the same series from every library, file and partitioning."""

import warnings

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import unitroot as ur
import xarray as xr

COUNT = 36
GDP, CO2 = np.random.default_rng(0).normal(size=(2, COUNT)).cumsum(axis=1).round(3)
YEARS = np.arange(1984, 1984 + COUNT)
MONTHS = pd.date_range("2000-03", periods=COUNT, freq="MS")
OTHERS = {f"s{n}": GDP * n for n in range(1, 30)}

# Each has its newest row first, with what a frame's warning must name.
WIDE = {
    "named": ({"year": YEARS, "gdp": GDP}, None),
    "fiscal year": ({"fiscal_year": YEARS, "gdp": GDP}, "fiscal_year"),
    "late years": ({"gdp": GDP, **OTHERS, "fy": YEARS}, "fy"),
    "counter": ({"gdp": GDP, **OTHERS, "obs": np.arange(COUNT)}, "obs"),
    "with a unit": ({"gdp": GDP, **OTHERS, "Time (s)": np.arange(COUNT) * 5}, "Time"),
    "coded": ({"gdp": GDP, "when": MONTHS.year * 100 + MONTHS.month}, None),
    "parts": ({"gdp": GDP, "year": MONTHS.year, "month": MONTHS.month}, None),
    "unnamed parts": ({"a": MONTHS.year, "b": MONTHS.month, "gdp": GDP, **OTHERS}, "'a' and 'b'"),
    "row numbers": ({"Unnamed: 0": np.arange(COUNT), "date": MONTHS, "gdp": GDP}, "Unnamed: 0"),
    "years again": ({"date": MONTHS, "gdp": GDP, **OTHERS, "fy": MONTHS.year}, "fy"),
}
FRAMES = {"pandas": lambda frame: frame, "polars": pl.from_pandas, "arrow": pa.table}
FILES = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "feather": lambda frame, path: frame.to_feather(path),
}


@pytest.fixture(params=[*FRAMES, *FILES])
def opened(request, tmp_path):
    def open_(frame, **options):
        if request.param in FRAMES:
            return ur.Panel(FRAMES[request.param](frame), **options)
        FILES[request.param](frame, tmp_path / "table")
        return ur.read(tmp_path / "table", **options)

    open_.is_frame = request.param in FRAMES
    return open_


def newest_first(columns):
    return pd.DataFrame({name: np.asarray(own)[::-1] for name, own in columns.items()})


def with_warnings(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(), [str(each.message) for each in caught if each.category is ur.DataWarning]


@pytest.mark.parametrize(("columns", "guess"), WIDE.values(), ids=WIDE)
def test_a_frame_and_its_file_read_alike(opened, columns, guess):
    panel, said = with_warnings(lambda: opened(newest_first(columns)))
    assert panel.names == [name for name in columns if name == "gdp" or name in OTHERS]
    assert panel.values("gdp").tolist() == GDP.tolist()
    assert [guess in text for text in said] == [True] * bool(guess and opened.is_frame)
    chosen, _ = with_warnings(lambda: opened(newest_first(columns), value="gdp"))
    assert chosen.values("gdp").tolist() == GDP.tolist()


@pytest.mark.parametrize(("columns", "guess"), WIDE.values(), ids=WIDE)
@pytest.mark.parametrize("listed", [False, True])
def test_dask_parts_decide_as_the_whole_does(columns, guess, listed):
    frame = newest_first(columns)
    value = [name for name in ("s29", "gdp", "s14") if name in columns] if listed else None
    whole, meant = with_warnings(lambda: ur.adf(ur.Panel(frame, value=value)))
    parts = dd.from_pandas(frame, npartitions=4)
    found, said = with_warnings(lambda: ur.adf(ur.Panel(parts, value=value)).compute())
    assert (found.to_csv(), said) == (whole.to_csv(), meant)


def test_rows_that_a_frame_is_asked_to_merge_name_no_series():
    sales = pd.DataFrame({"year": [2000, 2000, 2001, 2001], "shop": [*"abab"], "y": [1, 2, 3, 4]})
    assert ur.Panel(sales, value="y", duplicates="sum").values("y").tolist() == [3, 7]


@pytest.fixture
def long():
    """Three countries, in no order, of which the last has no CO2."""
    scales = {"USA": (1, 1), "FRA": (2, 3), "TUV": (4, np.nan)}
    tables = [
        pd.DataFrame({"country": name, "year": YEARS, "gdp": GDP * a, "co2": CO2 * b, "note": "x"})
        for name, (a, b) in scales.items()
    ]
    rows = [0, COUNT, 2 * COUNT]
    rows += [row for row in np.random.default_rng(0).permutation(3 * COUNT) if row not in rows]
    return pd.concat(tables).iloc[rows].reset_index(drop=True)


def test_a_list_gives_a_series_for_each_unit_and_variable(opened, long):
    panel = opened(long, id="country", value=["co2", "gdp"])
    assert (panel.units, panel.variables) == (["USA", "FRA", "TUV"], ["co2", "gdp"])
    assert panel.names[:3] == [("USA", "co2"), ("USA", "gdp"), ("FRA", "co2")]
    assert panel.values(("FRA", "co2")).tolist() == (CO2 * 3).tolist()
    assert panel.values(("TUV", "gdp")).tolist() == (GDP * 4).tolist()
    assert panel.lengths.tolist() == [COUNT] * 4 + [0, COUNT]
    assert opened(long, id="country", value=["gdp"]).names[1] == ("FRA", "gdp")


def test_a_dict_lends_its_columns():
    table = {"id": [1, 1, 2, 2], "t": [1, 2, 1, 2], "a": np.ones(4), "b": np.zeros(4)}
    panel = ur.Panel(table, id="id", value=["a", "b"])
    table["b"][3] = 7
    assert panel.values((2, "b")).tolist() == [0, 7]


def test_a_list_chooses_a_wide_tables_columns(opened):
    panel = opened(
        newest_first({"year": YEARS, "gdp": GDP, "x": GDP, "co2": CO2}), value=["co2", "gdp"]
    )
    assert (panel.names, panel.variables) == (["co2", "gdp"], [])
    assert panel.values("co2").tolist() == CO2.tolist()


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (["gdp", "gnp"], "value='gnp' names no column"),
        (["gdp", "note"], "column 'note' holds text"),
        (["gdp", "co2", "gdp"], "'gdp' twice"),
        (["gdp", "year"], "'year' is given twice"),
        (["country"], "'country' is given twice"),
        ([], "a column or a list"),
        ([["gdp"]], "a column or a list"),
        (("gdp", "co2"), "pass a list"),
        (None, "one of 'gdp', 'co2', or a list"),
    ],
)
def test_a_faulty_list_is_named(opened, long, value, message):
    with pytest.raises((ValueError, TypeError), match=message):
        opened(long, id="country", time="year", value=value)


def test_a_file_takes_names_in_one_text_and_marks_in_each_variable(long, tmp_path):
    long.loc[0, "gdp"], long.loc[1, "co2"] = -999.0, 123.0
    long.rename(columns={"co2": "CO2, kt"}).to_csv(path := tmp_path / "long.csv", index=False)
    with pytest.warns(ur.DataWarning, match="In 'gdp', -999"):
        panel = ur.read(path, value='GDP,"co2, kt"', missing=[123])
    assert panel.variables == ["gdp", "CO2, kt"]
    assert panel.lengths.tolist()[:4] == [COUNT - 1, COUNT, COUNT, COUNT - 1]
    assert ur.read(path, value="co2, kt").variables == []


@pytest.mark.parametrize(
    ("value", "where"), [("a", "column 'a'"), (["a", "b", "c"], "the columns 'a', 'b' and 'c'")]
)
def test_a_note_names_the_columns_of_values(tmp_path, value, where):
    (path := tmp_path / "long.csv").write_text("id,year,a,b,c\nx,2020,1,2,3\nx,2021,4,5,6\n")
    assert f"The values are in {where}." in ur.read(path, id="id", value=value).notes


def test_a_list_chooses_among_series_with_their_own_dates(tmp_path):
    rows = "date,a,date,b\n2020-01-01,1,2021-01-01,3\n2020-02-01,2,2021-02-01,4\n"
    (path := tmp_path / "two.csv").write_text(rows)
    panel = ur.read(path, value=["b", "a"])
    assert (panel.names, panel.values("b").tolist()) == (["b", "a"], [3, 4])


def test_a_named_column_is_not_merged_away(tmp_path):
    rows = [f"2020-01-0{day},{hour}:00,{day * hour}" for day in (1, 2, 3) for hour in (10, 11)]
    (path := tmp_path / "hours.csv").write_text("\n".join(["day,at,y", *rows, ""]))
    assert ur.read(path, time=["day", "at"]).values("y").tolist() == [10, 11, 20, 22, 30, 33]
    assert ur.read(path, id="at").values("11:00").tolist() == [11, 22, 33]


@pytest.mark.parametrize("kind", ["dask frame", "dataset", "dask dataset"])
def test_variables_from_dask_and_xarray(long, kind):
    roles = {"id": "country", "time": "year", "value": ["co2", "gdp"]}
    if kind == "dask frame":
        panel = ur.Panel(dd.from_pandas(long, npartitions=4), **roles)
    else:
        cube = long.set_index(["year", "country"]).to_xarray().sel(country=["USA", "FRA", "TUV"])
        cube = cube.chunk({"year": 20, "country": 2}) if "dask" in kind else cube
        panel = ur.Panel(cube, value=roles["value"])
    assert panel.variables == ["co2", "gdp"]
    with pytest.warns(ur.SeriesWarning, match="TUV"):
        whole = ur.adf(ur.Panel(long, **roles))
    with pytest.warns(ur.SeriesWarning, match="TUV"):
        found = ur.adf(panel).compute() if "dask" in kind else ur.adf(panel)
    assert found.to_pandas(keys=True).equals(whole.to_pandas(keys=True))


def test_a_datasets_units_are_its_other_dimensions():
    values = np.arange(24.0).reshape(2, 3, 4)
    cube = xr.Dataset({"u": (("x", "y", "time"), values), "v": (("time", "y", "x"), -values.T)})
    panel = ur.Panel(cube.assign(height=("x", [1, 2])), value=["v", "u"])
    assert panel.values(((2, 1), "v")).tolist() == [-20, -21, -22, -23]
    assert ur.Panel(cube.isel(x=0, y=0), value=["v", "u"]).names == ["v", "u"]
    for value, message in ((["u", "w"], "'w' is no variable"), (["u", "height"], "'height' holds")):
        with pytest.raises(ValueError, match=message):
            ur.Panel(cube.assign(height=("x", [1, 2])), value=value)


def test_a_differencer_follows_unnamed_years():
    frame = newest_first({"fy": YEARS, "y": np.arange(COUNT) ** 2.0})
    with pytest.warns(ur.DataWarning, match="'fy'"):
        step = ur.Differencer("ndiffs").fit(frame)
    assert step.transform(frame).iloc[0].tolist() == [YEARS[-1], 2]
