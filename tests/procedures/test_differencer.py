"""The Differencer: its orders, its containers, later data, and the way back."""

import pickle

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
from unitroot._cli import main

pytestmark = pytest.mark.filterwarnings("ignore::unitroot.SeriesWarning")


@settings(max_examples=40)
@given(
    seed=st.integers(0, 1000),
    method=st.sampled_from(["posterior", "ndiffs", "tests"]),
    cuts=st.lists(st.tuples(st.integers(0, 50), st.integers(0, 45)), min_size=4, max_size=4),
    long=st.booleans(),
    ragged=st.booleans(),
    shuffled=st.booleans(),
    convert=st.sampled_from([pd.DataFrame, pl.from_pandas, pa.Table.from_pandas]),
)
def test_round_trip(seed, method, cuts, long, ragged, shuffled, convert):
    wide = levels(seed=seed)
    for column, (start, end) in enumerate(cuts * ragged):
        wide.iloc[:start, column] = wide.iloc[len(wide) - end :, column] = np.nan
    table = melted(wide) if long else wide.reset_index()
    table = (table.sample(frac=1, random_state=seed) if shuffled else table).reset_index(drop=True)
    data, step = convert(table), ur.Differencer(method, id="key" if long else None)
    z = step.fit_transform(data)
    back = step.inverse_transform(z)
    assert type(z) is type(back) is type(data)
    z, back = (x if isinstance(x, pd.DataFrame) else x.to_pandas() for x in (z, back))
    pd.testing.assert_frame_equal(back, table, rtol=1e-11)
    expected = literal(wide, step)
    if long:
        expected = [expected.loc[ds, key] for ds, key in zip(z["ds"], z["key"], strict=True)]
        assert_array_equal(z["y"], expected)
    else:
        assert_array_equal(z.drop(columns="ds"), expected.loc[z["ds"]])


def test_orders_are_those_of_each_method():
    seasonal = ur.nsdiffs(WIDE)
    left = ur.Panel(WIDE).diff(seasonal, lag=12)
    assert seasonal.tolist() == [0, 0, 0, 1]
    for method, expected in {
        "posterior": ur.posterior_order(WIDE).order,
        "ndiffs": ur.ndiffs(left),
        "tests": ur.integration_order(left).order,
    }.items():
        orders = ur.Differencer(method).fit(WIDE).orders_
        assert orders.columns == ["series", "order", "seasonal_order", "period", "status"]
        assert_array_equal(orders["order"], expected)
        assert_array_equal(orders["seasonal_order"], seasonal)


CONTAINERS = {
    "matrix": WIDE.to_numpy(),
    "vector": WIDE["c"].to_numpy(),
    "list": WIDE["c"].tolist(),
    "ragged": [WIDE["c"].to_numpy(), WIDE["b"].to_numpy()[:50]],
    "dict": {"c": WIDE["c"].tolist(), "b": WIDE["b"].to_numpy()[:50]},
    "dated dict": {"c": WIDE["c"][::-1], "b": WIDE["b"][20:]},
    "series": WIDE["c"][::-1],
    "twice reversed": WIDE[::-1].copy()[::-1],
    "periods": WIDE.to_period(),
    "two levels": WIDE.stack(),
    "polars series": pl.Series("c", WIDE["c"].to_numpy()),
    "lazy": pl.from_pandas(WIDE.reset_index()).lazy(),
    "arrow array": pa.array(WIDE["c"].to_numpy()),
    "records": WIDE.to_records(),
    "panel": ur.Panel(WIDE),
    "changed panel": ur.Panel(WIDE).select(["d", "c"]).between(2002).fracdiff(0.1),
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_container_comes_back(name):
    data, step = CONTAINERS[name], ur.Differencer(period=12)
    z = step.fit_transform(data)
    assert isinstance(data, type(z))
    expected = ur.posterior_order(data, period=12).difference()
    assert_allclose(ur.Panel(z).to_numpy(), expected.to_numpy(), atol=1e-12)
    assert_allclose(ur.Panel(step.inverse_transform(z)).to_numpy(), ur.Panel(data).to_numpy())


@pytest.mark.parametrize("rows", [1, 2, 16])
@pytest.mark.parametrize(
    "calendar",
    [{"freq": freq} for freq in ("MS", "SMS", "ME", "BME", "QS", "YE", "W", "D", "B", "h", "15min")]
    + [{"freq": "h", "tz": "Europe/Berlin", "start": "2021-03-24 20:00"}],
    ids=str,
)
def test_data_that_follow_are_continued(calendar, rows):
    wide = levels(**calendar)
    step, test = ur.Differencer(period=12).fit(wide[:80]), wide[80 : 80 + rows]
    z = step.transform(test)
    pd.testing.assert_frame_equal(z, literal(wide, step)[80 : 80 + rows])
    for back in (step.inverse_transform(z), step.integrate(z), step.integrate(z.to_numpy())):
        assert_allclose(back, test)


@pytest.mark.parametrize("freq", ["MS", "B"])
def test_data_from_any_row_are_right_or_refused(freq):
    wide = levels(freq=freq)
    step, refused = ur.Differencer(period=12).fit(wide[10:80][["c", "d"]]), 0
    whole = literal(wide, step)
    for name in "cd":
        for start in range(0, 81):
            part = wide[start:][[name]]
            z = step.transform(part)
            assert z[name][14:].notna().all()
            assert_array_equal(z.dropna(), whole.loc[z.dropna().index, [name]])
            try:
                back = step.inverse_transform(z).dropna()
            except (ValueError, ur.DataWarning):
                assert start not in (10, 80)
                refused += z[name].notna().any()
            else:
                assert_allclose(back, part.loc[back.index])
    assert refused > 50


def test_undated_later_data_stand_alone():
    step = ur.Differencer().fit(TRAIN.to_numpy())
    z = step.transform(TEST.to_numpy())
    assert_array_equal(z[:, 1], TEST["b"].diff())
    with pytest.raises(ValueError, match="do not start where the fitted data"):
        step.inverse_transform(z)
    with pytest.raises(ValueError, match="do not start directly after"):
        step.integrate(z)


def test_refusals():
    step = ur.Differencer().fit(TRAIN)
    z = step.transform(TEST)
    for call, data, message in [
        (step.integrate, z[1:], "do not start directly after"),
        (step.integrate, step.transform(TRAIN), "do not start directly after"),
        (step.transform, TRAIN + 1, "differ from the fitted ones"),
        (step.transform, TEST.rename(columns={"a": "e"}), "no series is named 'e'"),
        (step.transform, TEST.to_numpy()[:, :3], "3 series without names, but 4"),
        (step.transform, levels(freq="D", start="2020-01-01"), "do not fit the calendar"),
        (step.transform, TEST.set_axis(pd.Index(range(1, 17), name="t")), "these are numbers"),
        (ur.Differencer().transform, TEST, "has not been fitted"),
        (ur.Differencer("adf").fit, TEST, "method must be"),
    ]:
        with pytest.raises(ValueError, match=message):
            call(data)


def test_forecasts_of_a_long_table_may_lack_times_or_names():
    train = melted(TRAIN).assign(shop=3)
    step = ur.Differencer(id=["shop", "key"]).fit(train)
    z = step.transform(melted(TEST).assign(shop=3))
    assert_allclose(step.integrate(z.drop(columns="ds"))["y"], melted(TEST)["y"])
    assert_allclose(step.integrate(z["y"].to_numpy().reshape(4, -1).T), TEST)
    assert list(step.orders_.to_pandas(keys=True))[:3] == ["shop", "key", "order"]
    with pytest.raises(ValueError, match="id='key' names no column"):
        step.integrate(z.drop(columns="key"))


def test_one_misplaced_series_does_not_stop_the_others():
    train = TRAIN.copy()
    train.iloc[-2:, 1] = np.nan
    step = ur.Differencer().fit(train)
    with pytest.warns(ur.DataWarning, match=r"1 series \('b'\)"):
        back = step.integrate(literal(WIDE, step)[80:])
    assert back["b"].isna().all()
    assert_allclose(back[["a", "c", "d"]], TEST[["a", "c", "d"]])


def test_an_absent_row_is_a_gap():
    step, test = ur.Differencer().fit(TRAIN), TEST.drop(TEST.index[4])
    z = step.transform(test)
    assert_array_equal(z, literal(WIDE.drop(TEST.index[4]).asfreq("MS"), step).loc[test.index])
    with pytest.warns(ur.DataWarning, match="After a missing value"):
        assert step.inverse_transform(z)["b"].notna().tolist() == [True] * 4 + [False] * 11


def test_a_hole_in_daily_data_is_reported():
    wide = levels(freq="D")
    step = ur.Differencer().fit(wide[:80])
    with pytest.warns(ur.DataWarning, match="taken as neighbours"):
        step.transform(wide[80:].drop(wide.index[85]))


@pytest.mark.parametrize("method", ["posterior", "ndiffs", "tests"])
def test_flagged_series_pass_through(method):
    wide = WIDE.assign(gap=WIDE["c"].mask(WIDE.index.year == 2003), empty=np.nan, flat=1.0)
    with pytest.warns(ur.SeriesWarning):
        step = ur.Differencer(method).fit(wide)
    assert step.orders_["status"][4:6].tolist() == ["gap", "too_short"]
    assert_array_equal(step.transform(wide).iloc[:, 4:], wide.iloc[:, 4:])
    assert ur.Differencer(method).fit_transform([1.0, 1.0]) == [1.0, 1.0]


def test_pickle_holds_plain_values_and_only_the_ends():
    wide = levels(3000, freq="D")
    step = ur.Differencer().fit(wide[:2990])
    stored = pickle.dumps(step)
    assert len(stored) < 5000
    assert stored.count(b"unitroot") == 1
    assert b"pandas" not in stored
    assert_array_equal(pickle.loads(stored).transform(wide[2990:]), step.transform(wide[2990:]))


def test_scikit_learn():
    import sklearn
    from sklearn.base import clone
    from sklearn.impute import SimpleImputer
    from sklearn.linear_model import Ridge
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    pipeline = make_pipeline(ur.Differencer(), SimpleImputer(), Ridge(1e-9))
    pipeline = clone(pipeline.set_params(differencer__method="ndiffs"))
    target = WIDE["b"].diff().fillna(TRAIN["b"].diff().mean())
    assert_allclose(pipeline.fit(TRAIN, target[:80]).predict(TEST), target[80:], atol=1e-6)
    assert pipeline[:-1].get_feature_names_out().tolist() == list("abcd")
    assert "Differencer" in pipeline._repr_html_()

    scaled = make_pipeline(ur.Differencer(), StandardScaler()).fit(TRAIN)
    assert_allclose(scaled.inverse_transform(scaled.transform(TRAIN)), TRAIN)
    for wanted, kind in {"pandas": pd.DataFrame, "polars": pl.DataFrame}.items():
        z = clone(scaled.set_output(transform=wanted))[0].fit_transform(TRAIN.to_numpy())
        assert (type(z), list(z.columns)) == (kind, ["x0", "x1", "x2", "x3"])
        with sklearn.config_context(transform_output=wanted):
            assert type(ur.Differencer().fit_transform(TRAIN)) is kind


@pytest.mark.parametrize("long", [False, True])
def test_command_writes_the_files_own_shape(long, tmp_path):
    table = melted(WIDE)[["key", "ds", "y"]] if long else WIDE.reset_index()
    table.to_csv(tmp_path / "in.csv", index=False)
    assert main(["difference", str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv")]) == 0
    expected = ur.Differencer(id="key" if long else None).fit_transform(table)
    found = pd.read_csv(tmp_path / "out.csv", parse_dates=["ds"])
    pd.testing.assert_frame_equal(found, expected, check_dtype=False)
