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


def test_a_column_that_depends_on_the_order_is_refused_with_order_by():
    for column in pl.col("y").diff(), pl.col("y").log().cum_sum(), pl.col("y").sort_by("t"):
        with pytest.raises(ValueError, match="sort the frame first"):
            ur.expr.adf(column, order_by="t")
    centred = pl.col("y") - pl.col("y").mean()
    assert by_id(SHUFFLED, ur.expr.adf(centred, order_by="t")).height == len(SERIES)


@pytest.mark.parametrize("order_by", ["t", ["t", "day"]])
def test_a_key_left_out_of_the_grouping_is_warned_of(order_by):
    with pytest.warns(ur.DataWarning, match="no key is missing"):
        by_id(FRAME.with_columns(id=pl.col("id") // 2), ur.expr.adf("y", order_by=order_by))
