"""The Differencer in a nightly job: updates, new series, and rows that it must refuse."""

import copy
import pickle
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import unitroot as ur
from forecasts import TEST, TRAIN, WIDE, levels, literal, melted
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.filterwarnings("ignore::unitroot.SeriesWarning")


def long_of(convert, **roles):
    return lambda wide: convert(melted(wide).reset_index(drop=True)), {"id": "key", **roles}


def with_variables(wide):
    halves = [wide[list(pair)].set_axis(["u", "v"], axis=1) for pair in ("ab", "cd")]
    return pl.from_pandas(pd.concat(halves, keys=[7, 3], names=["key"]).reset_index())


# What makes each container of a wide frame, and the arguments that it needs.
DATED = {
    "pandas": (lambda wide: wide, {}),
    "newest first": (lambda wide: wide[::-1], {}),
    "polars": (lambda wide: pl.from_pandas(wide.reset_index()), {}),
    "arrow": (lambda wide: pa.Table.from_pandas(wide.reset_index()), {}),
    "records": (lambda wide: wide.to_records(), {}),
    "series by name": (lambda wide: dict(wide.items()), {}),
    "two levels": (lambda wide: wide.stack(), {}),
    "chosen columns": (lambda wide: wide.assign(other=1.5), {"value": list("dcba")}),
    "long pandas": long_of(pd.DataFrame),
    "long polars": long_of(pl.from_pandas, time="ds", value="y"),
    "long lazy": long_of(lambda table: pl.from_pandas(table).lazy()),
    "long arrow": long_of(pa.Table.from_pandas),
    "long shuffled": long_of(lambda table: pl.from_pandas(table.sample(frac=1, random_state=1))),
    "long categories": long_of(lambda table: pl.from_pandas(table).cast({"key": pl.Categorical})),
    "variables": (with_variables, {"id": "key", "value": ["v", "u"]}),
    "panel": (ur.Panel, {}),
}
UNDATED = {
    "matrix": (lambda wide: wide.to_numpy(), {}),
    "lists": (lambda wide: wide.to_numpy().T.tolist(), {}),
    "dict": (lambda wide: wide.to_dict("list"), {}),
    "polars columns": (pl.from_pandas, {}),
}
CONTAINERS = DATED | UNDATED

ORDERS = st.sampled_from([0, 1, 2, 3, -0.3, 0.4, 0.75, 1.5])
OPTIONS = st.fixed_dictionaries(
    {
        "method": st.sampled_from(["posterior", "ndiffs", "tests", "forecast"]),
        "period": st.sampled_from([2, 4, 7, 12]),
        "order": st.none() | ORDERS | st.lists(ORDERS, min_size=4, max_size=4),
        "seasonal_order": st.sampled_from([None, 0, 1, 2, [0, 1, 1, 0]]),
        "log": st.booleans(),
        "robust": st.booleans(),
        "unknown": st.sampled_from(["error", "fit", "pass"]),
    }
)


def matrix(data, roles):
    """A column for each series and a row for each time, with none left out."""
    panel = data if isinstance(data, ur.Panel) else ur.Panel(data, **roles)
    found = panel.select(sorted(panel.names)).to_numpy()
    return found[~np.isnan(found).all(axis=1)]


@pytest.mark.parametrize("name", CONTAINERS)
@settings(max_examples=10, derandomize=True)
@given(options=OPTIONS, seed=st.integers(0, 99))
def test_inverting_gives_the_data_back(name, options, seed):
    make, roles = CONTAINERS[name]
    data = make(levels(60, seed) + 2000)
    step = ur.Differencer(**options, **roles)
    z = step.fit_transform(data)
    for back in (step.inverse_transform(z), step.fitted_levels(z)):
        assert isinstance(data, type(back))
    assert_allclose(matrix(step.inverse_transform(z), roles), matrix(data, roles), rtol=1e-8)
    assert_allclose(matrix(back, roles)[-30:], matrix(data, roles)[-30:], rtol=1e-12)


@pytest.mark.parametrize("name", CONTAINERS)
@settings(max_examples=5, derandomize=True)
@given(
    options=OPTIONS, freq=st.sampled_from(["MS", "D", "B", "h"]), size=st.sampled_from([1, 1, 5])
)
def test_updating_row_by_row_equals_transforming_at_once(name, options, freq, size):
    (make, roles), wide = CONTAINERS[name], levels(66, freq=freq) + 2000
    make = partial(ur.Panel, freq=freq) if (name, freq) == ("panel", "h") else make
    step = ur.Differencer(**options, **roles).fit(make(wide[:50]))
    at_once = matrix(step.transform(make(wide)), roles)[-16:]
    for start in range(0, 15, size):
        rows = make(wide[50 + start :][:size])
        if name in DATED:
            assert_allclose(matrix(step.transform(rows), roles), at_once[start:][:size], atol=1e-9)
        assert step.update(rows) is step
    (last,) = at_once[-1:]
    order = np.argsort(np.argsort(step.orders_["series"]))
    expected = matrix(make(wide[-1:]), roles)[0, order]
    assert_allclose(step.integrate(last[None, order])[0], expected, rtol=1e-10)


def test_updates_leave_the_size_and_earlier_copies_alone():
    wide = levels(400, freq="D")
    step = ur.Differencer(order=[0, 1, 2, 0.4], seasonal_order=[0, 0, 0, 1]).fit(wide[:12])
    twin, sizes = copy.copy(step), set()
    for start in range(12, 390, 6):
        step = pickle.loads(pickle.dumps(step.update(wide[start : start + 6])))
        sizes.add(len(pickle.dumps(step)))
    assert len(sizes) == 1
    assert_allclose(step.transform(wide[390:]), twin.transform(wide)[390:], atol=1e-10)
    assert_allclose(step.inverse_transform(step.transform(wide)), wide)


@pytest.mark.parametrize("name", ["pandas", "long polars", "long pandas"])
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (TEST[1:2], r"rows of 4 series \('a', .* do not follow on"),
        (TEST[:3].drop(TEST.index[1]), "do not follow on"),
        (TRAIN[-1:], "not later than"),
        (WIDE[:81], "not later than"),
        (WIDE[79:81].assign(b=150.0), r"values of 1 series \('b'\) differ"),
        (TEST[:1].assign(c=-1.0), r"above zero, but 1 series \('c'\) reach -1"),
        (TEST[:1].assign(c=np.inf), r"1 series \('c'\) hold infinite"),
        (TEST[:1].assign(e=1.0), "no series is named 'e'.*unknown="),
        (np.log(TEST[:1]), "such as 'a', .* not on the scale"),
    ],
)
def test_a_refused_update_changes_nothing(name, rows, message):
    make, roles = DATED[name]
    train = TRAIN.assign(c=TRAIN["c"].abs())
    rows = rows.assign(c=rows["c"].where(rows["c"] == -1, rows["c"].abs()))
    step = ur.Differencer(log=True, **roles).fit(make(train))
    before = pickle.dumps(step)
    with pytest.raises(ValueError, match=message):
        step.update(make(rows))
    assert pickle.dumps(step) == before


@pytest.mark.parametrize(
    "ids", [list("abcd"), [f"a long name, number {n}" for n in range(4)], [5, -1, 0, 2]]
)
def test_a_long_table_is_updated_without_a_panel(ids, monkeypatch):
    table = pl.from_pandas(melted(WIDE.set_axis(ids, axis=1)))
    day = pl.col("ds") == TEST.index[0]
    step = ur.Differencer(id="key").fit(table.filter(pl.col("ds") < TEST.index[0]))
    twice = pl.concat([table.filter(day)] * 2)
    with pytest.raises(ValueError, match="occurs twice"):
        step.update(twice)
    with pytest.raises(ValueError, match="value='y' names no column"):
        step.update(table.filter(day).rename({"y": "price"}))
    with monkeypatch.context() as patch:
        patch.setattr("unitroot._differencer.reading.read", None)
        step.update(table.filter(day)[[2, 0]]).update(table.filter(day)[[1, 3]])
    expected = literal(WIDE.set_axis(ids, axis=1), step)[81:]
    assert_allclose(step.integrate(expected.to_numpy()), WIDE[81:])


@pytest.mark.parametrize("form", ["{}", "an item with a long name, number {}", None])
def test_many_shuffled_rows_each_find_their_series(form, monkeypatch):
    numbers = np.random.default_rng(0).permutation(30_000) * 7 - 1000
    ids = pl.Series(numbers if form is None else list(map(form.format, numbers)))
    first = pl.DataFrame({"id": ids, "t": 1, "y": 0.0})
    step = ur.Differencer(id="id", time="t", order=1).fit(first)
    second = first.with_columns(t=2, y=numbers).sample(fraction=1, shuffle=True, seed=0)
    monkeypatch.setattr("unitroot._differencer.reading.read", None)
    step.update(pl.concat([second[:9000], second[9000:]], rechunk=False))
    monkeypatch.undo()
    assert_array_equal(step.integrate(first.with_columns(t=3))["y"], numbers)


def test_a_row_apart_from_the_fitted_ones_is_not_silently_missing():
    step = ur.Differencer().fit(TRAIN)
    for rows in (TEST[1:2], TRAIN[40:41]):
        with pytest.raises(ValueError, match=r"\('b', 'c', 'd'\) do not follow on"):
            step.transform(rows)
    with pytest.warns(ur.DataWarning, match="differenced on their own"):
        assert_array_equal(step.transform(TEST[1:])["b"], TEST["b"][1:].diff())
    with pytest.warns(ur.DataWarning, match="differenced on their own"):
        step.transform(TEST[:1].to_numpy())
    with pytest.raises(ValueError, match="need theirs too"):
        step.update(TEST.to_numpy())
    with pytest.warns(ur.DataWarning, match="transform before update"):
        step.update(TEST).transform(TEST)


@pytest.mark.parametrize("freq", ["MS", "B", "W"])
def test_a_missing_value_is_the_gap_or_holiday_that_it_would_be_at_once(freq):
    wide = levels(freq=freq)
    wide.iloc[[79, 83, 84], [1, 3]] = np.nan
    step = ur.Differencer(period=4, order=1, seasonal_order=[0, 0, 1, 1]).fit(wide[:80])
    at_once = step.transform(wide)
    assert at_once[-3:].notna().all(axis=None)
    for row in range(80, 96):
        pd.testing.assert_frame_equal(step.transform(wide[row : row + 1]), at_once[row : row + 1])
        step.update(wide[row : row + 1])


def test_a_late_value_may_still_be_supplied():
    step = ur.Differencer().fit(TRAIN).update(TEST[:2].assign(b=np.nan))
    step.update(TEST[:2][["b"]])
    assert_allclose(step.transform(TEST[2:]), literal(WIDE, step)[82:])


def test_a_holiday_is_crossed_from_the_last_known_row():
    wide = levels(97, freq="B").drop(pd.bdate_range("2001-01-01", periods=81)[-1])
    step = ur.Differencer().fit(wide[:80])
    with pytest.raises(ValueError, match="Across a holiday"):
        step.update(wide[80:81])
    step.update(wide[79:81])
    assert_allclose(step.transform(wide[81:]), literal(wide, step)[81:])


@pytest.mark.parametrize("name", ["pandas", "long polars", "dict"])
@pytest.mark.parametrize("order", [None, {"a": 0, "b": 1, "c": 1, "d": 0.4}])
def test_a_new_series_is_learnt_or_left(name, order):
    (make, roles), wide = CONTAINERS[name], WIDE + 2000
    fresh = partial(ur.Differencer, period=12, order=order, log=True, **roles)
    whole, old = fresh().fit(make(wide[:80])), make(wide[:80][list("abc")])
    expected = matrix(whole.transform(make(wide[:80])), roles)
    step = fresh(unknown="fit").fit(old)
    assert_allclose(matrix(step.transform(make(wide[:80])), roles), expected)
    assert len(step.orders_) == 3
    with pytest.raises(ValueError, match="give those to update first"):
        step.integrate(make(wide[80:]))
    step = pickle.loads(pickle.dumps(step.update(make(wide[:80][["d"]]))))
    assert step.orders_.to_csv() == whole.orders_.to_csv()
    ahead = np.full((3, 4), 0.01)
    rows = make(wide[80:81])
    assert_allclose(step.update(rows).integrate(ahead), whole.update(rows).integrate(ahead))

    step = fresh(unknown="pass").fit(old)
    z = step.transform(make(wide[:80]))
    assert_array_equal(matrix(z, roles)[:, 3], wide["d"][:80])
    assert_allclose(matrix(step.inverse_transform(z), roles), wide[:80])
    assert len(step.update(rows).orders_) == 3


def test_a_new_unit_of_one_row_stops_nothing():
    table = with_variables(WIDE)
    step = ur.Differencer(id="key", value=["u", "v"], unknown="fit")
    step.fit(table.filter(pl.col("ds") < TEST.index[0], key=7))
    with pytest.warns(ur.SeriesWarning, match="too_short"):
        step.update(table.filter(ds=TEST.index[0]))
    step.update(table.filter(ds=TEST.index[1]))
    orders = step.orders_.to_polars(keys=True)
    assert orders["key", "variable", "order", "period"].rows()[1:3] == [
        (7, "v", 1, 12),
        (3, "u", -1, 12),
    ]


def test_a_step_of_release_0_2_0_is_updated():
    """It is `Differencer(id="key").fit(melted(TRAIN))`."""
    step = pickle.loads(
        (Path(__file__).parents[1] / "data/files/differencer_0.2.0.pickle").read_bytes()
    )
    assert step.get_params() == ur.Differencer(id="key").get_params()
    expected = literal(WIDE, step)
    for row in range(80, 95):
        rows = pl.from_pandas(melted(WIDE[row : row + 1]))
        assert_allclose(step.transform(rows)["y"], expected.iloc[row])
        step.update(rows)
    assert_allclose(step.integrate(expected[95:]), WIDE[95:])
    with pytest.raises(ValueError, match="not later than"):
        step.update(rows)
