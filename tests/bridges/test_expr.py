"""`ur.expr` gives, inside Polars, what the functions give for the same series."""

import doctest
import inspect
import re
import warnings
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import unitroot as ur
from polars.testing import assert_frame_equal
from unitroot._bridges import expressions

WALKS = np.random.default_rng(0).normal(size=(5, 60)).cumsum(axis=1)
SERIES = [
    *WALKS[:2],
    WALKS[2, :45],
    np.r_[np.nan, np.nan, WALKS[3, 2:]],
    np.r_[WALKS[4, :30], np.nan, WALKS[4, 31:]],
    np.ones(60),
    np.array([1.0, 2.0]),
    np.full(5, np.nan),
    np.r_[WALKS[0, 1:], np.inf],
]
FRAME = pl.concat(
    pl.DataFrame({"id": id, "t": np.arange(len(y)), "y": y}) for id, y in enumerate(SERIES)
).with_columns(pl.col("y").fill_nan(None), day=pl.col("t").cast(pl.Date))
SHUFFLED = FRAME.sample(fraction=1, shuffle=True, seed=0)


def quietly(function, *given, **options):
    with warnings.catch_warnings(action="ignore", category=ur.SeriesWarning):
        return function(SERIES, *given, **options)


def by_id(frame, expression):
    return frame.group_by("id").agg(expression).sort("id")


@pytest.mark.parametrize("name", dir(ur.expr))
def test_each_equals_its_function_and_knows_its_schema(name):
    make = getattr(ur.expr, name)
    small = {"period": 4, "k": 2, "reps": 19}
    options = {k: v for k, v in small.items() if k in inspect.signature(make).parameters}
    query = by_id(SHUFFLED.lazy(), make("y", order_by="t", **options))
    found, right = query.collect(), quietly(getattr(ur, name), **options)
    assert found.schema == query.collect_schema()
    if isinstance(right, np.ndarray):
        np.testing.assert_array_equal(found[name], right)
        return
    found, right = found[name].struct.unnest(), right.to_polars().drop("series")
    if "dates" in found.columns:
        found = found.with_columns(pl.col("dates").cast(pl.List(pl.String)).list.join(", "))
    assert_frame_equal(found, right, check_exact=True, check_dtypes=False)


@pytest.mark.parametrize("name", ["posterior_order", "nsdiffs"])
def test_robust_reaches_the_function(name):
    y = 5000 + WALKS[0] + 20 * (np.arange(60) % 4 == 0)
    y[30] = 0

    def seasonal(**options):
        found = pl.DataFrame({"y": y}).select(getattr(ur.expr, name)("y", period=4, **options))
        return found.item() if name == "nsdiffs" else found.item()["seasonal_order"]

    assert (seasonal(), seasonal(robust=True)) == (0, 1)


def test_docstring_runs():
    for make in ur.expr.adf, ur.expr.lopez, ur.expr.nsdiffs:
        example = doctest.DocTestParser().get_doctest(make.__doc__, {"ur": ur, "np": np}, "", "", 0)
        assert tuple(doctest.DocTestRunner(verbose=False).run(example)) == (0, 3)


def test_stub_lists_every_expression():
    stub = Path(ur.__file__).with_name("expr.pyi").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^(\w+) = _like\(ur\.\1\)$", stub) == ur.expr.__all__


def test_all_groups_come_in_one_call(monkeypatch):
    expression, sizes, store_of = ur.expr.adf("y", "ct", lags=1), [], expressions.store_of
    monkeypatch.setattr(expressions, "store_of", lambda s: sizes.append(len(s)) or store_of(s))
    by_id(FRAME, expression)
    spread = FRAME.with_columns(expression.over("id"))["adf"].struct.field("statistic")
    assert sizes == [len(SERIES)] * 2
    right = quietly(ur.adf, "ct", lags=1).statistic
    np.testing.assert_array_equal(spread, right[FRAME["id"]])


def test_select_takes_one_column_or_several():
    wide = pl.DataFrame({"a": WALKS[0], "b": WALKS[1].round().astype(int)})
    assert wide.select(ur.expr.kpss("a")).item()["pvalue"] == ur.kpss(WALKS[0]).pvalue
    found = wide.select(ur.expr.adf(pl.all()))
    assert found.columns == ["a_adf", "b_adf"]
    assert [own["pvalue"] for own in found.row(0)] == ur.adf(wide).pvalue.tolist()


def test_empty_groups_and_frames():
    found = by_id(FRAME, ur.expr.adf(pl.col("y").filter(pl.col("id") == 1))).unnest("adf")
    assert found["status"].to_list() == ["too_short", "ok", *["too_short"] * 7]
    assert found["statistic"][1] == ur.adf(WALKS[1]).statistic
    assert by_id(FRAME.clear(), ur.expr.adf("y")).unnest("adf").schema == found.schema
    assert FRAME.clear().select(ur.expr.adf("y")).item()["status"] == "too_short"


def test_dates_are_those_of_order_by_or_else_rows():
    rows = quietly(ur.zivot_andrews, reps=19).date.tolist()
    assert by_id(FRAME, ur.expr.zivot_andrews("y", reps=19)).unnest("zivot_andrews")[
        "date"
    ].to_list() == [*rows]
    dated = ur.expr.zivot_andrews("y", reps=19, order_by="day").struct.field("date")
    days = pl.Series(rows).cast(pl.Date)
    assert by_id(SHUFFLED, dated)["date"].equals(days)
    assert SHUFFLED.select(dated.over("id"))["date"].equals(days[SHUFFLED["id"]])
    assert SHUFFLED.filter(id=3).select(dated).item() == days[3]
    lists = by_id(
        SHUFFLED, ur.expr.bai_perron("y", order_by=pl.col("t") + 1900).struct.field("dates")
    )
    assert lists["dates"].to_list() == [
        [1900 + at for at in own] for own in quietly(ur.bai_perron).dates
    ]


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: ur.expr.adf("y", trend="x"), ValueError, "trend"),
        (lambda: ur.expr.adf("y", lag=1), TypeError, "'lag'"),
        (lambda: ur.expr.adf("y", axis=1), TypeError, "'axis'"),
        (lambda: ur.expr.gsadf("y", path=True), TypeError, "'path'"),
        (lambda: ur.expr.ndiffs("y", "x"), ValueError, "test"),
        (lambda: ur.expr.nsdiffs("y"), ValueError, "period=12"),
        (lambda: ur.expr.hegy("y", [4, 12]), ValueError, "one integer"),
        (lambda: ur.expr.adf(FRAME["y"]), TypeError, r"ur\.adf\(data\)"),
        (lambda: ur.expr.johansen, AttributeError, "it has adf"),
    ],
)
def test_mistakes_fail_before_any_query(make, error, words):
    with pytest.raises(error, match=words):
        make()


@pytest.mark.parametrize(
    ("query", "call"),
    [
        (FRAME.group_by("id"), "ur.expr.adf"),
        (FRAME.lazy().group_by("id"), "ur.expr.adf"),
        (pl.col("y"), "ur.expr.adf"),
        (pl.selectors.numeric(), "ur.expr.adf"),
        (FRAME.to_pandas().groupby("id"), "ur.Panel"),
        (FRAME.to_pandas().groupby("id")["y"], "ur.Panel"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_query_passed_as_data_is_shown_the_right_call(query, call):
    with pytest.raises(TypeError, match=call):
        ur.adf(query)


Y = pl.col("y")
LONG = pl.DataFrame({"id": np.repeat([0, 1, 2], 60), "t": [*range(60)] * 3, "y": WALKS[:3].ravel()})


@pytest.mark.parametrize(
    "column",
    [
        *(Y.forward_fill(), Y.interpolate(), Y.forward_fill().diff(12)),
        *(Y.interpolate().rolling_mean(9), Y.fill_null(0).cum_sum(), Y.fill_null(0) - Y.mean()),
        *((Y.fill_null(0) + 99).log(), np.log(Y.fill_null(0) + 99)),
    ],
    ids=lambda column: str(column)[-24:],
)
def test_a_column_is_worked_out_in_time_order(column):
    frame = LONG.with_columns(pl.when(pl.col("t") % 9 != 4).then(Y))
    right = [ur.adf(own.select(column).to_series()).statistic for own in frame.partition_by("id")]
    shuffled = frame.sample(fraction=1, shuffle=True, seed=1)
    found = ur.expr.adf(column, order_by="t").struct.field("statistic")
    np.testing.assert_allclose(by_id(shuffled, found)["statistic"], right, rtol=1e-12)
    spread = shuffled.select(found.over("id"))["statistic"]
    np.testing.assert_allclose(spread, np.take(right, shuffled["id"]), rtol=1e-12)
    np.testing.assert_allclose(shuffled.filter(id=0).select(found).item(), right[0], rtol=1e-12)


T = pl.col("t")
YEAR, MONTH = (2000 + T // 12).alias("year"), (T % 12 + 1).alias("month")
CLOCKS = {
    "integers": [T],
    "every fifth year": [1700 + 5 * T],
    "months": [pl.date(YEAR, MONTH, 1)],
    "months' ends": [pl.date(YEAR, MONTH, 1).dt.month_end()],
    "months as numbers": [100 * YEAR + MONTH],
    "months as text": [pl.date(YEAR, MONTH, 1).dt.strftime("%Y-%m")],
    "years and months": [YEAR, MONTH],
    "weeks": [(7 * T).cast(pl.Date)],
    "weekdays": [(4 + T // 5 * 7 + T % 5).cast(pl.Date)],
    "hours": [(T * 3_600_000_000).cast(pl.Datetime).dt.replace_time_zone("UTC")],
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_an_absent_date_is_a_gap_where_it_is_one_in_a_panel(clock):
    absent = ((pl.col("id") == 1) & (T == 30)) | ((pl.col("id") == 2) & T.is_between(20, 39))
    frame = LONG.filter(~absent).select("id", "y", *CLOCKS[clock])
    frame, times = frame.sample(fraction=1, shuffle=True, seed=0), frame.columns[2:]
    with warnings.catch_warnings(action="ignore"):
        right = ur.adf(ur.Panel(frame.sort("id"), id="id", time=times, value="y"))
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = by_id(frame, ur.expr.adf("y", order_by=times)).unnest("adf")
    one_absent = "ok" if clock in ("weekdays", "hours") else "gap"
    assert found["status"].to_list() == list(right.status) == ["ok", one_absent, "gap"]
    np.testing.assert_array_equal(found["statistic"], right.statistic)
    assert any("passed over" in str(each.message) for each in caught) == (clock == "hours")


@pytest.mark.parametrize("key", [T, T.cast(pl.Date), T / 7, pl.format("row {}", T + 100)])
def test_a_value_without_a_time_is_a_gap(key):
    lost = (pl.col("id") > 0) & (T == 59)
    frame = LONG.select(
        "id", t=pl.when(~lost).then(key), y=pl.when(~lost | (pl.col("id") == 1)).then(Y)
    )
    found = by_id(frame.with_columns(z=Y), ur.expr.adf(pl.col("y", "z"), order_by="t"))
    for name in "y_adf", "z_adf":
        assert found[name].struct.field("status").to_list() == ["ok", "gap", "ok"]
        assert found[name][2]["statistic"] == ur.adf(WALKS[2, :59]).statistic


def test_dates_may_be_absent_before_the_first_value_or_where_ranks_give_the_order():
    frame = LONG.filter(T != 2)
    for column, key in (pl.when(T > 5).then(Y), T), (Y, T.rank()):
        found = by_id(frame, ur.expr.adf(column, order_by=key)).unnest("adf")
        assert found["status"].to_list() == ["ok"] * 3
    assert by_id(frame.clear(), ur.expr.adf("y", order_by="t")).height == 0
    assert frame.clear().select(ur.expr.adf("y", order_by="t")).item()["status"] == "too_short"


@pytest.mark.parametrize("key", [pl.date(YEAR, MONTH, 28).dt.strftime("%m/%d/%Y"), [MONTH, YEAR]])
def test_keys_that_do_not_sort_as_their_times_are_refused(key):
    with pytest.raises(ValueError, match="in time order"):
        by_id(LONG, ur.expr.adf("y", order_by=key))


@pytest.mark.parametrize("order_by", ["t", ["t", "day"]])
def test_a_key_left_out_of_the_grouping_is_warned_of(order_by):
    with pytest.warns(ur.DataWarning, match="no key is missing"):
        by_id(FRAME.with_columns(id=pl.col("id") // 2), ur.expr.adf("y", order_by=order_by))
