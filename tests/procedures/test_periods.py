"""Where a period comes from, and how it reaches windows, simulations, parts and the command."""

from functools import partial

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from generators import walks
from unitroot._cli import main
from unitroot.simulate import ARIMA, null_distribution, rejection_rate

Y = walks(60, 6) + np.resize([3.0, 0, -2, 1], 60)[:, None] * np.arange(6)
TESTS = [partial(test, reps=199) for test in (ur.hegy, ur.canova_hansen, ur.ocsb)]
each_test = pytest.mark.parametrize("test", TESTS, ids=lambda test: test.func.__name__)
everything = pytest.mark.parametrize("function", [*TESTS, ur.nsdiffs, ur.seasonal_strength])


def long_table(**frequencies):
    return pd.concat(
        pd.DataFrame({"id": name, "date": pd.date_range("1990", periods=60, freq=freq), "y": y})
        for (name, freq), y in zip(frequencies.items(), Y.T[::-1], strict=False)
    )


def figures(outcome):
    return (outcome.pvalue if isinstance(outcome, ur.Result) else outcome).tolist()


@everything
def test_each_series_has_its_calendars_period_or_the_one_given(function):
    panel = ur.Panel(long_table(m="MS", q="QS"), id="id")
    expected = figures(function([Y[:, -1]], 12)) + figures(function([Y[:, -2]], 4))
    by_name = {"q": 4, "m": 12, "absent": 2}
    for period in (None, [12, 4], np.array([12, 4], np.uint8), by_name, pd.Series(by_name)):
        assert figures(function(panel, period)) == expected


@everything
@pytest.mark.parametrize(
    "period", [0, -4, 4.5, "12", True, 10**30, [4, 4], [4.5] * 6, [[4] * 6], [0] * 6, {0: 4}]
)
def test_a_bad_period_is_refused_by_name(function, period):
    with pytest.raises(ValueError, match="period"):
        function(Y, period)


@each_test
def test_a_test_refuses_a_period_of_one(test):
    for period in (None, 1):
        with pytest.raises(ValueError, match="period=12"):
            test(Y, period)
    with pytest.raises(ValueError, match="such as 'a'"):
        test(ur.Panel(long_table(m="MS", a="YS"), id="id"))


@each_test
def test_windows(test):
    periods = [4, 2, 4, 7, 4, 4]
    windows = ur.rolling(test, Y, 40, step=20, period=periods)
    assert windows.pvalue[1::2].tolist() == test(Y[20:], periods).pvalue.tolist()
    assert "period" in str(windows)


@each_test
def test_simulations(test):
    law, result = null_distribution(test, 60, period=4), test(Y, 4)
    assert law.pvalue(result.statistic).tolist() == result.pvalue.tolist()
    process, bound = ARIMA(ar=[0, 0, 0, 0.7]), law.critical_values["5%"]
    rate = partial(rejection_rate, test, process, nobs=60, reps=50, period=4)
    assert rate() == rate(critical_value=bound) == test(process.sample(60, 50), 4).reject().mean()
    for call in (
        lambda: null_distribution(test, 60),
        lambda: rate(period=[4] * 50),
        lambda: ur.critical_values(test.func, 60),
    ):
        with pytest.raises(ValueError, match="pass one period"):
            call()


def test_other_tests_have_no_period():
    with pytest.raises(ValueError, match="only the seasonal tests"):
        ur.critical_values("adf", 60, period=4)


@everything
def test_dask(function):
    lazy = da.from_array(Y, (60, 3))
    assert figures(function(lazy, 4).compute()) == figures(function(Y, 4))
    # As many as a part has series, which must not pass for the whole's.
    with pytest.raises(ValueError, match="a period for each series"):
        function(lazy, [4, 4, 2])


def test_windows_in_parts_refuse_a_period_for_each_series():
    with pytest.raises(ValueError, match="a period for each series"):
        ur.rolling(ur.ocsb, da.from_array(Y, (60, 3)), 40, period=[4, 4, 2])


@pytest.mark.parametrize("batches", [[], ["--batch-size", "100"]])
def test_the_command(batches, tmp_path, capsys):
    def command(name, *flags):
        assert main([name, str(file), "--id", "id", "--format", "csv", *flags, *batches]) == 0
        return capsys.readouterr().out

    table = long_table(a="MS", b="QS", c="MS", d="QS")
    table.to_parquet(file := tmp_path / "long.parquet", index=False)
    panel = ur.Panel(table, id="id")
    expected = ur.hegy(panel, reps=199).by_frequency.to_csv()
    assert command("hegy", "--reps", "199", "--by-frequency") == expected
    for name, function in [("nsdiffs", ur.nsdiffs), ("seasonal-strength", ur.seasonal_strength)]:
        header, *rows = command(name, "--period", "4").split()
        assert header == f"series,{function.__name__}"
        assert [float(row[2:]) for row in rows] == function(panel, 4).tolist()
