"""Given and fractional orders, logarithms, and the forms that forecasts come in."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
from forecasts import TEST, TRAIN, WIDE, levels, literal, melted
from numpy.testing import assert_allclose, assert_array_equal
from unitroot._cli import main

pytestmark = pytest.mark.filterwarnings("ignore::unitroot.SeriesWarning")


def orders(step):
    return list(zip(step.orders_["order"], step.orders_["seasonal_order"], strict=True))


def test_forecast_takes_at_most_one_difference():
    data = np.hstack([ur.simulate.ARIMA(ar=[0.8]).sample(96, 40), WIDE])
    posterior = ur.posterior_order(data, period=12)
    stationary = posterior.probabilities[:, 0]
    assert ((stationary > 0.5) & (stationary < 0.8)).any()
    seasonal = ur.nsdiffs(data, 12)
    expected = list(zip((stationary < 0.8) & (seasonal == 0), seasonal, strict=True))
    assert orders(ur.Differencer("forecast", 12).fit(data)) == expected
    assert expected[-4:] == [(0, 0), (1, 0), (1, 0), (0, 1)]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"order": 1}, [(1, 0), (1, 0), (1, 0), (1, 1)]),
        ({"order": 1, "method": "forecast"}, [(1, 0)] * 4),
        ({"seasonal_order": 1, "method": "forecast"}, [(0, 1)] * 4),
        (
            {"order": pd.Series([2, 0, 1, 0], list("dcba")), "period": 1},
            [(0, 0), (1, 0), (0, 0), (2, 0)],
        ),
        ({"order": 0, "seasonal_order": [2, 1, 0, 0]}, [(0, 2), (0, 1), (0, 0), (0, 0)]),
    ],
)
def test_what_is_given_is_not_learnt(options, expected):
    step = ur.Differencer(**options)
    assert_array_equal(step.fit_transform(WIDE), literal(WIDE, step))
    assert orders(step) == expected


@pytest.mark.parametrize("method", ["posterior", "ndiffs", "tests"])
def test_the_order_is_learnt_after_a_given_seasonal_difference(method):
    step = ur.Differencer(method, seasonal_order=1).fit(WIDE)
    alone = ur.Differencer(method, period=1).fit(WIDE.diff(12))
    assert orders(step) == [(order, 1) for order, _ in orders(alone)]


@pytest.mark.parametrize("method", ["posterior", "ndiffs", "tests", "forecast"])
@pytest.mark.parametrize("seasonal", [None, [0, 1]])
def test_robust_orders_withstand_a_spike_that_stays_in_the_differences(method, seasonal):
    clean = WIDE[["b", "d"]] + 5000
    spiked = clean.copy()
    spiked.iloc[40] = 0
    plain = ur.Differencer(method, seasonal_order=seasonal)
    robust = ur.Differencer(method, seasonal_order=seasonal, robust=True)
    assert orders(robust.fit(spiked)) == orders(plain.fit(clean)) != orders(plain.fit(spiked))
    assert_array_equal(robust.transform(spiked), literal(spiked, robust))


def test_given_orders_need_no_test():
    wide = WIDE.assign(a=WIDE["a"].mask(WIDE.index.month == 5), b=1.0, c=WIDE["c"][:2], d=np.inf)
    with pytest.warns(ur.SeriesWarning, match="not_finite"):
        z = ur.Differencer(order=1, seasonal_order=0).fit_transform(wide)
    assert_array_equal(z, wide.diff().assign(d=np.inf))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": -1}, "above -1 and at most 4"),
        ({"order": True}, "not True"),
        ({"order": "1"}, "not '1'"),
        ({"order": [1, 1]}, "one for each of the 4 series"),
        ({"order": [1, 1, np.nan, 1]}, "it is nan for 'c'"),
        ({"order": {"a": 1}}, "no entry for the series 'b'"),
        ({"seasonal_order": 0.5}, "0, 1 or 2"),
        ({"seasonal_order": 1, "period": 1}, "needs seasons"),
        ({"log": "yes"}, "True or False"),
        ({"robust": 1}, "True or False"),
        ({"unknown": "ignore"}, "'error', 'fit', 'pass'"),
    ],
)
def test_wrong_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        ur.Differencer(**options).fit(WIDE)


@pytest.mark.parametrize("d", [-0.9, -0.2, 0.05, 0.4, 0.99, 1.3, 3.5])
def test_a_fractional_order_weighs_all_of_the_past(d):
    y = levels(3000, freq="D")["b"]
    weights = np.cumprod([1, *((np.arange(2999) - d) / np.arange(1, 3000))])
    expected = np.convolve(y - y.iloc[0], weights)[:3000]
    step = ur.Differencer(order=d, period=1).fit(y[:40])
    assert step.orders_["order"].tolist() == [d]
    assert_allclose(step.transform(y), expected, rtol=1e-9, atol=1e-9)
    assert_allclose(step.transform(y), ur.Panel(y).fracdiff(d).values("b"), rtol=1e-9, atol=1e-9)
    assert_allclose(
        step.update(y[40:2990]).transform(y[2985:]), expected[2985:], rtol=1e-9, atol=1e-9
    )
    assert_allclose(step.integrate(expected[2990:]), y[2990:], rtol=1e-9)


def test_a_fractional_order_does_not_do_without_its_past():
    y = WIDE["b"]
    step = ur.Differencer(order=0.4, period=1).fit(y[:80])
    for call in (step.transform, step.inverse_transform):
        with pytest.raises(ValueError, match=r"do not (follow on|start where)"):
            call(y[40:])
    holed = y[80:].mask(y.index[80:].month == 11)
    with pytest.warns(ur.DataWarning, match="After a missing value"):
        assert step.transform(holed).notna().tolist() == [True] * 2 + [False] * 14
    with pytest.raises(ValueError, match="needs them all"):
        step.update(holed)
    with pytest.warns(ur.DataWarning, match="on their own"):
        step.transform(y[80:].to_numpy())


def test_logs_are_taken_first_and_undone_last():
    wide = np.exp(WIDE / 50)
    step = ur.Differencer(log=True).fit(wide[:80])
    assert orders(step) == orders(ur.Differencer().fit(TRAIN))
    z = step.transform(wide[80:])
    assert_allclose(z, literal(WIDE / 50, step)[80:], atol=1e-12)
    assert_allclose(step.integrate(z.to_numpy()), wide[80:])
    with pytest.raises(ValueError, match=r"above zero, but 1 series \('b'\) reach 0"):
        ur.Differencer(log=True).fit(wide.assign(b=np.arange(96.0)))


def test_logs_and_levels_are_never_mixed():
    wide = WIDE + 2000
    train, test = wide[:80], wide[80:]
    of_panel, by_hand = (ur.Differencer().fit(x) for x in (ur.Panel(train).log(), np.log(train)))
    for step, wrong in [
        (of_panel, test),
        (of_panel, ur.Panel(test)),
        (of_panel, test["a"]),
        (of_panel, test.to_numpy()),
        (by_hand, test),
        (ur.Differencer().fit(ur.Panel(train).log("b")), test),
        (ur.Differencer().fit(ur.Panel(train).diff()), test),
        (ur.Differencer().fit(train), np.log(test)),
        (ur.Differencer().fit(train), ur.Panel(test).log()),
        (ur.Differencer(log=True).fit(train), ur.Panel(test).log()),
    ]:
        for call in (step.transform, step.update):
            with pytest.raises(ValueError, match=r"such as '[ab]'.* not on the scale"):
                call(wrong)
    z = of_panel.transform(np.log(test))
    assert_allclose(by_hand.transform(ur.Panel(test).log()).to_numpy(), z)
    for wrong in test, wide.diff()[80:], wide.diff()[80:].to_numpy():
        with pytest.raises(ValueError, match="not on the scale"):
            of_panel.integrate(wrong)
    # As in release 0.2.0, whose users take the exponential themselves.
    for back in of_panel.integrate, of_panel.inverse_transform:
        with pytest.warns(ur.DataWarning, match="are logarithms and not levels"):
            assert_allclose(np.exp(back(z)), test)
    assert_allclose(of_panel.integrate(ur.Panel(z)).to_numpy(), np.log(test))


def test_a_jump_is_no_change_of_scale():
    rng = np.random.default_rng(0)
    for y, jump in [
        (rng.integers(1, 3, 50), 7.4),
        (2 + rng.normal(size=50) / 9, 500),
        (WIDE["b"], 0),
    ]:
        step = ur.Differencer(order=1, period=1).fit(np.asarray(y))
        assert step.update([jump]).integrate([1.0]) == [jump + 1]


@pytest.fixture(scope="module")
def long():
    step = ur.Differencer(id="key", time="ds", value="y").fit(melted(TRAIN))
    return step, step.transform(melted(TEST)).reset_index(drop=True)


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas, lambda z: z.to_dict("list")])
def test_several_models_are_integrated_at_once(long, convert):
    step, z = long
    models = z.drop(columns="y").assign(right=z["y"], other=0.0, flat=0.0)
    found = step.integrate(convert(models), columns=("flat", "right"))
    assert_allclose(found["right"], melted(TEST)["y"])
    assert_array_equal(found["flat"], step.integrate(z.assign(y=0.0))["y"])
    assert_array_equal(found["other"], 0)
    with pytest.raises(ValueError, match="columns= some of 'right', 'other', 'flat'"):
        step.integrate(convert(models))
    with pytest.raises(ValueError, match="columns='rigth' names no column; did you mean 'right'"):
        step.integrate(convert(models), columns="rigth")


def test_the_models_of_one_series_may_be_a_wide_table():
    step = ur.Differencer().fit(TRAIN["b"])
    models = pd.DataFrame({"right": step.transform(TEST["b"]), "flat": 0.0})
    found = step.integrate(models, columns=models.columns)
    assert_allclose(found, np.column_stack([TEST["b"], np.full(16, TRAIN["b"].iloc[-1])]))


def test_each_sample_path_starts_from_the_end(long):
    step, z = long
    paths = pd.concat([z.assign(y=z["y"] * n, path=n) for n in range(3)], ignore_index=True)
    expected = np.concatenate([step.integrate(z.assign(y=z["y"] * n))["y"] for n in range(3)])
    shuffled = paths.sample(frac=1, random_state=0)
    assert_allclose(step.integrate(shuffled, by="path")["y"].sort_index(), expected)
    assert_allclose(step.integrate(paths.drop(columns="ds"), by="path")["y"], expected)
    renamed = pl.from_pandas(paths.rename(columns={"y": "model"}))
    assert_allclose(step.integrate(renamed, by="path", columns="model")["model"], expected)
    wide = paths.pivot(index=["path", "ds"], columns="key", values="y")
    for table in (wide, wide.reset_index()):
        found = ur.Differencer().fit(TRAIN).integrate(table, by="path")[list("abcd")]
        assert_allclose(found.to_numpy().reshape(3, 16, 4).transpose(0, 2, 1).ravel(), expected)


def test_variables_have_paths_too():
    table = melted(WIDE).assign(twice=lambda own: 2 * own["y"])
    later = table["ds"] >= TEST.index[0]
    step = ur.Differencer(id="key", value=["y", "twice"]).fit(table[~later])
    z = step.transform(table[later])
    found = step.integrate(pd.concat([z.assign(path=0), z.assign(path=1)]), by="path")
    assert_allclose(found[["y", "twice"]], pd.concat([table[later]] * 2)[["y", "twice"]])
    assert_allclose(step.integrate(z.drop(columns="y"))["twice"], table["twice"][later])
    with pytest.raises(ValueError, match="must have the name of one"):
        step.integrate(z.assign(model=0.0), columns="model")


@pytest.mark.parametrize("name", ["ARIMA-lo-80", "yhat_upper", "q0.9", "p10", "97.5%"])
def test_bounds_are_not_passed_over_in_silence(long, name):
    step, z = long
    for chosen in (None, "y"):
        with pytest.warns(ur.DataWarning, match=f"Left as they were.*{name}.*sample paths"):
            step.integrate(z.assign(**{name: z["y"] - 1}), columns=chosen)
    with pytest.warns(ur.DataWarning, match="look like bounds, and were summed"):
        step.integrate(z.assign(**{name: z["y"] - 1}), columns=["y", name])


def test_other_columns_of_the_fitted_table_are_no_forecasts():
    table = melted(WIDE).assign(price=1.5, lower=0.5)
    later = table["ds"] >= TEST.index[0]
    step = ur.Differencer(id="key", value="y").fit(table[~later])
    z = step.transform(table[later])
    assert_allclose(step.integrate(z.assign(horizon=1))["y"], table["y"][later])
    with pytest.warns(ur.DataWarning, match="'model'.*list them in columns="):
        step.integrate(z.assign(model=1.0))


@pytest.mark.parametrize("options", [{}, {"order": 0.4}, {"log": True}])
def test_fitted_levels_come_from_the_true_past(options):
    wide, errors = WIDE + 2000, np.random.default_rng(0).normal(size=WIDE.shape) / 100
    step = ur.Differencer(**options).fit(wide[:80])
    z = step.transform(wide) + errors
    expected = (wide * np.exp(errors) if "log" in options else wide + errors).where(z.notna())
    assert_allclose(step.fitted_levels(z[:80]), expected[:80])
    assert_allclose(step.fitted_levels(z[:80].to_numpy()), expected[:80])
    assert_allclose(step.fitted_levels(z[30:60:2][["d", "b"]]), expected[30:60:2][["d", "b"]])
    assert_allclose(step.fitted_levels(z[80:], data=wide[80:]), expected[80:])
    for unplaced in (z, z[5:80].to_numpy()):
        with pytest.raises(ValueError, match="true levels are not known"):
            step.fitted_levels(unplaced)
    opened = pickle.loads(pickle.dumps(step))
    with pytest.raises(ValueError, match="pass them as data="):
        opened.fitted_levels(z[:80])
    assert_allclose(opened.fitted_levels(z, data=wide), expected)


def test_fitted_levels_notice_overwritten_training_data():
    data = TRAIN.to_numpy().copy()
    step = ur.Differencer().fit(data)
    data[40] = 0
    with pytest.raises(ValueError, match="a change in its training data"):
        step.fitted_levels(data)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--method forecast", {"method": "forecast"}),
        ("--order 0.4 --seasonal-order 0", {"order": 0.4, "seasonal_order": 0}),
        ("--order 1 --log", {"order": 1, "log": True}),
        ("--robust", {"robust": True}),
    ],
)
def test_command_has_the_same_options(flags, options, tmp_path):
    table = melted(WIDE + 2000)[["key", "ds", "y"]].assign(x=lambda own: own["y"][::-1].to_numpy())
    table.loc[40, "y"] = 1.0
    table.to_csv(tmp_path / "in.csv", index=False)
    files = [str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv")]
    assert main(["difference", *files, "--value", "y,x", *flags.split()]) == 0
    expected = ur.Differencer(id="key", value=["y", "x"], **options).fit_transform(table)
    found = pd.read_csv(tmp_path / "out.csv", parse_dates=["ds"])
    pd.testing.assert_frame_equal(found, expected, check_dtype=False)
