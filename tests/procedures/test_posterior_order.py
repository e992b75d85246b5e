import pickle
import tracemalloc

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from generators import arma, assorted, noise, walks
from reference.posterior import posterior
from scipy import stats
from seasonal_walks import seasonal_walks
from unitroot import _core
from unitroot._procedures.seasonal.nsdiffs import nsdiffs


def words(result):
    return " ".join(repr(result).split())


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_equals_the_dense_formula(trend):
    series = assorted([8, 9, 12, 31, 40, 40, 40, 40, 40, 57, 75], seed=len(trend))
    series += [noise(210) + 0.004 * np.arange(210)] if trend == "ct" else []
    probabilities, misfits = map(np.array, zip(*(posterior(y, trend) for y in series), strict=True))
    result = ur.posterior_order(series, trend)
    np.testing.assert_allclose(result.probabilities, probabilities, rtol=1e-6, atol=1e-100)
    assert result.order.tolist() == probabilities.argmax(axis=1).tolist()

    kernel, feed = (
        _core.Kernel("posterior", {"trend": trend, "robust": False}),
        ur.Panel(series)._store.source,
    )
    found = _core.run(kernel, _core.Feed.series(feed), ["misfit", "misfit_pvalue"], 1, None)[0]
    rows = np.array([len(y) - 2 for y in series])
    np.testing.assert_allclose(found["misfit"], misfits, rtol=1e-8)
    expected = stats.chi2.sf(rows * misfits, np.minimum(rows // 3, 24))
    np.testing.assert_allclose(found["misfit_pvalue"], expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("trend", "expected"),
    [("c", [0.008669, 0.989786, 0.001545]), ("ct", [0.031011, 0.967479, 0.001510])],
)
def test_real_gnp_per_head(nelson_plosser, trend, expected):
    result = ur.posterior_order(nelson_plosser, trend)["real_gnp_per_capita"]
    assert result.probabilities == pytest.approx(expected, abs=5e-7)


def test_hard_series_keep_their_digits():
    y, t = np.round(walks(60) * 64), np.arange(60.0)
    plain = ur.posterior_order(y, "ct").probabilities
    for same in (y * 2.0**-900, y * -7e200, y + 2.0**45):
        assert ur.posterior_order(same, "ct").probabilities == pytest.approx(plain, rel=1e-9)
    for hard in (y + 1e9 * t, y + 1e9 * (t == 0), y + 1e9 * (t == 30), y + 1e4 * t * t):
        found = ur.posterior_order(hard, "ct").probabilities
        assert found == pytest.approx(posterior(hard, "ct")[0], abs=1e-6)


def test_a_series_gets_the_same_bits_alone_and_in_any_panel():
    series = assorted([50] * 9 + [64, 300, 50])
    together = ur.posterior_order(series).probabilities
    assert together.tolist() == [ur.posterior_order(y).probabilities.tolist() for y in series]


def test_very_long_series():
    shocks = arma(300_000, ar=0.5)
    result = ur.posterior_order([shocks, shocks.cumsum(), shocks.cumsum().cumsum()])
    assert result.probabilities == pytest.approx(np.eye(3), abs=1e-4)


@pytest.mark.parametrize(
    ("nobs", "share"), [(25, 0.82), (50, 0.90), (100, 0.957), (250, 0.98), (500, 0.99)]
)
def test_shares_of_right_answers_and_calibration(nobs, share):
    errors = [{}, {"ar": [0.5]}, {"ar": [0.8]}, {"ma": [-0.5]}, {"ma": [0.5]}]
    processes = [ur.simulate.ARIMA(d=d, **error) for d in range(3) for error in errors]
    data = np.hstack([each.sample(nobs, count=1000, seed=i) for i, each in enumerate(processes)])
    result = ur.posterior_order(data)
    right = np.mean(result.order == np.repeat(range(3), 5000))
    assert right == pytest.approx(share, abs=0.012)
    assert result.probabilities.max(axis=1).mean() == pytest.approx(right, abs=0.03)
    assert np.mean(["poor fit" in text or "seasonal" in text for text in result.advice]) < 0.005


def test_the_seasonal_difference_comes_first():
    series = [seasonal_walks(120, period=12), walks(120), seasonal_walks(80, period=4).cumsum()]
    periods = [12, 12, 4]
    result = ur.posterior_order(series, period=periods)
    assert result.period.tolist() == periods
    assert result.seasonal_order.tolist() == nsdiffs(series, periods).tolist() == [1, 0, 1]
    left = [series[0][12:] - series[0][:-12], series[1], series[2][4:] - series[2][:-4]]
    assert result.probabilities == pytest.approx(ur.posterior_order(left).probabilities, rel=1e-9)
    assert result.advice.tolist() == [
        "difference at lag 12 only",
        "difference once",
        "difference at lag 4, then once",
    ]
    for name, order in enumerate([0, 1, 1]):
        for differenced in (result.difference(), result[name].difference()):
            assert differenced.values(name).tolist() == np.diff(left[name], order).tolist()


def test_the_period_is_the_calendars():
    y = pd.Series(seasonal_walks(120, period=12), pd.date_range("2000", periods=120, freq="MS"))
    result = ur.posterior_order(y)
    assert (result.order, result.seasonal_order, result.period) == (0, 1, 12)
    assert {type(value) for value in (result.order, result.seasonal_order, result.period)} == {int}
    assert "Seasonal order: 1, at period 12" in words(result)
    assert ur.posterior_order(y, period=1).advice.endswith("looks seasonal: try period=12")


def test_a_cycle_that_passes_for_order_2_is_a_poor_fit():
    y = 5 * np.sin(np.arange(300) * np.pi / 15) + 0.1 * (noise(300) + walks(300, seed=1))
    result = ur.posterior_order(y)
    assert result.probabilities[2] > 0.9
    assert result.advice == "difference twice; poor fit: for a cycle, pass period="
    assert "The model does not fit this series" in words(result)
    assert ur.posterior_order(y, period=30).advice.startswith("difference at lag 30")
    mild = noise(600) + 0.9 * np.resize([1, 1, -1, 0, 1, -1, -1, 1, 0, -1, 1, -1], 600)
    assert ur.posterior_order(mild, period=12).advice.endswith("poor fit: seasons remain")
    # A small flaw in a long series is significant, and harmless.
    assert ur.posterior_order(arma(20_000, ar=0.4, ma=0.15)).advice == "do not difference"


def test_doubt_names_the_next_likeliest_order():
    result = ur.posterior_order(assorted([20] * 60))
    ranked = np.argsort(result.probabilities, axis=1)
    unsure = result.probabilities.max(axis=1) < 0.8
    assert unsure.any()
    for advice, doubt, rival in zip(result.advice, unsure, ranked[:, 1], strict=True):
        if "period" not in advice:
            assert advice.endswith(f"; maybe order {rival}") == doubt
    assert f"in doubt for {unsure.sum()} series" in words(result)
    assert ur.posterior_order(noise(200) + np.arange(200) / 20, "ct").advice == "detrend only"


def test_bad_series():
    y, t = walks(80), np.arange(80.0)
    data = {"good": y, "flat": t * 0, "gap": [*y, np.nan, *y], "line": 0.1 * t, "tiny": y[:7]}
    data |= {"none": [], "huge": [*y, np.inf]}
    with pytest.warns(ur.SeriesWarning, match="6 of 7") as caught:
        result = ur.posterior_order(data, period=4)
    assert len(caught) == 1
    assert "lags" not in str(caught[0].message)
    statuses = ["ok", "constant", "gap", "singular", "too_short", "too_short", "not_finite"]
    assert result.status.tolist() == statuses
    assert result.order.tolist() == [1] + [-1] * 6
    assert np.isnan(result.probabilities[1:]).all()
    assert "there are no values" in words(result["none"])
    assert result.difference().lengths[[0, 1, 3, 4]].tolist() == [79, 80, 80, 7]
    with pytest.raises(ur.SeriesError, match="fewer than 8 values"):
        ur.posterior_order(y[:7])


def test_the_table_and_the_printout(nelson_plosser):
    result = ur.posterior_order(nelson_plosser, "ct")
    frame = result.to_pandas()
    chances = [f"probability_{order}" for order in range(3)]
    assert list(frame) == [
        "series",
        "order",
        *chances,
        "seasonal_order",
        "period",
        "status",
        "advice",
    ]
    assert frame[chances].to_numpy().tolist() == result.probabilities.tolist()
    assert "real_gnp_per_capita 1 0.031 0.967 0.002 difference once" in words(result)
    assert "I(0) 0.031, I(1) 0.967, I(2) 0.002" in words(result["real_gnp_per_capita"])
    assert "0.967" in result.to_latex()
    result.probabilities[:], result.period[:] = 0, 0
    assert result.to_pandas().equals(frame)


def test_parts_pickles_and_empty_panels():
    data = np.hstack([walks(60, 5), seasonal_walks(60, 4, period=4), np.full((60, 1), np.nan)])
    with pytest.warns(ur.SeriesWarning, match="there are no values"):
        whole = ur.posterior_order(data, period=4)
    with pytest.warns(ur.SeriesWarning, match="there are no values"):
        joined = ur.posterior_order(da.from_array(data, (60, 3)), period=4).compute()
    restored = pickle.loads(pickle.dumps(whole))
    assert joined.to_csv() == restored.to_csv() == whole.to_csv()
    assert restored.difference().lengths.tolist() == whole.difference().lengths.tolist()
    with pytest.raises(ValueError, match="tested in parts"):
        joined.difference()
    with pytest.raises(ValueError, match="a period for each series"):
        ur.posterior_order(da.from_array(data, (60, 5)), period=[4] * 5)
    empty = ur.posterior_order(np.empty((50, 0)))
    assert (empty.probabilities.shape, len(empty.difference())) == ((0, 3), 0)
    assert "Likeliest order" in repr(empty)
    assert empty.plot().axes


def test_the_panel_is_never_copied():
    data = walks(2000, 500)
    tracemalloc.start()
    ur.posterior_order(data, period=12).difference()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < data.nbytes / 8


def test_pictures(nelson_plosser):
    few = ur.posterior_order(nelson_plosser)
    (axes,) = few.plot().axes
    widths = [[bar.get_width() for bar in bars] for bars in axes.containers]
    assert np.transpose(widths) == pytest.approx(few.probabilities)
    assert set(few.advice) <= {text.get_text() for text in axes.texts}
    many = ur.posterior_order(assorted([30] * 700))
    (axes,) = many.plot().axes
    for order, patch in enumerate(axes.patches):
        tops, edges, bottoms = patch.get_data()
        assert (tops - bottoms) @ np.diff(edges) == pytest.approx(
            many.probabilities[:, order].sum()
        )
        assert patch.get_label() == f"order {order}: likeliest for {np.sum(many.order == order)}"


@pytest.mark.parametrize(
    "bad", [{"trend": "n"}, {"period": 0}, {"period": 2.5}, {"period": [4, 4]}]
)
def test_bad_options(bad):
    with pytest.raises((ValueError, TypeError), match=next(iter(bad))):
        ur.posterior_order(walks(50), **bad)
