"""A Panel's descriptive statistics and its picture."""

import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from numpy.testing import assert_allclose, assert_array_equal

FIGURES = ["count", "mean", "std", "min", "max"]
VARIABLES = ["gdp", "share", "level", "none"]


def long_table(units):
    rng = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([[f"_{n}" for n in range(units)], range(1990, 2010)])
    values = rng.normal([3e7, 0.3, 1e9, np.nan], [4e6, 0.1, 1, 1], (len(rows), 4))
    table = pd.DataFrame(values, rows, VARIABLES).rename_axis(["country", "year"]).reset_index()
    table.loc[[0, 1, 5, 6, 25], "gdp"] = np.nan
    table.loc[table["country"] == "_1", "share"] = np.nan
    return table


def with_variables(table):
    return ur.Panel(table, id="country", time="year", value=VARIABLES)


def test_each_series_is_described_as_by_pandas():
    table = long_table(3)
    found = ur.Panel(table, id="country", time="year", value="gdp").describe()
    assert found.columns == ["series", "count", "first", "last", "gaps", *FIGURES[1:]]
    found = found.to_pandas(keys=True).set_index("country")
    assert_allclose(found[FIGURES], table.groupby("country")["gdp"].describe()[FIGURES], rtol=1e-13)
    spans = [[1992, 2009, 2], [1990, 2009, 1], [1990, 2009, 0]]
    assert found[["first", "last", "gaps"]].to_numpy().tolist() == spans


def test_each_variable_is_described_as_by_pandas():
    table = long_table(3)
    found = with_variables(table).describe()
    assert found.columns[:3] == ["variable", "units", "count"]
    assert found["variable"].tolist() == VARIABLES
    assert (found["units"].tolist(), found["gaps"].tolist()) == ([3, 2, 3, 0], [3, 0, 0, 0])
    assert_allclose(found.to_pandas()[FIGURES], table[VARIABLES].describe().T[FIGURES], rtol=1e-7)


def test_each_row_has_the_decimals_of_its_own_unit():
    series = {"gdp": [2e7, 4e7], "share": [0.2, 0.4], "rate": [0.001, 0.003], "none": [np.nan]}
    table = ur.Panel(series).describe()
    assert [line.split()[-4:] for line in repr(table).splitlines()[-4:-1]] == [
        ["30000000", "14142136", "20000000", "40000000"],
        ["0.300", "0.141", "0.200", "0.400"],
        ["0.00200", "0.00141", "0.00100", "0.00300"],
    ]
    opened = pickle.loads(pickle.dumps(table))
    assert (type(opened), opened.to_csv()) == (ur.Table, table.to_csv())


def test_few_series_are_drawn_each_as_a_test_would_see_it(tmp_path):
    panel = ur.datasets.nelson_plosser().diff()
    figure = panel.plot(tmp_path / "data.svg")
    assert (tmp_path / "data.svg").stat().st_size
    for axes, name in zip(figure.axes, panel.names, strict=True):
        assert axes.get_title("left") == name
        assert_array_equal(axes.lines[0].get_ydata(), panel.values(name))


def test_few_units_have_a_line_each_in_one_colour():
    figure = with_variables(long_table(3)).plot()
    assert [axes.get_title("left") for axes in figure.axes] == VARIABLES
    assert [text.get_text().strip() for text in figure.legends[0].get_texts()] == ["_0", "_1", "_2"]
    gdp, share, _, none = ([line.get_color() for line in axes.lines] for axes in figure.axes)
    assert (share, none) == ([gdp[0], gdp[2]], [])


def test_many_units_are_a_fan():
    table = long_table(30)
    for axes, name in zip(with_variables(table).plot().axes, VARIABLES[:3], strict=False):
        years, own = table.groupby("year")[name], axes.collections[0].get_paths()[0].vertices
        assert_allclose(axes.lines[0].get_ydata(), years.median())
        assert_allclose(np.unique(own[:, 1]), np.unique(years.quantile([0.1, 0.9])), rtol=1e-12)


def test_a_large_panel_is_sampled_evenly():
    panel = ur.Panel(np.broadcast_to(np.arange(1_000_000.0), (20, 1_000_000)))
    (axes,) = panel.plot().axes
    assert "sample of 2,000" in axes.get_title("left")
    assert_allclose(axes.lines[0].get_ydata(), 500_000, atol=2)


@pytest.mark.parametrize("count", [0, 2, 50])
def test_a_panel_without_values(count, tmp_path):
    panel = ur.Panel(np.full((5, count), np.nan))
    assert panel.describe()["count"].tolist() == [0] * count
    assert not any(axes.lines for axes in panel.plot(tmp_path / "none.png").axes)
