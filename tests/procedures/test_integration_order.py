import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from generators import assorted, noise, options, panels, walks
from hypothesis import given
from reference.order import descend
from seasonal_walks import seasonal_walks

VERDICTS = {
    (False, True): "unit root",
    (True, False): "stationary",
    (True, True): "conflicting",
    (False, False): "inconclusive",
}


def check_against_single_tests(series, trend="c", alpha=0.05, max_diffs=2, lags="aic", **common):
    result = ur.integration_order(
        series, trend, alpha=alpha, max_diffs=max_diffs, lags=lags, **common
    )
    steps = result.steps.to_pandas().set_index(["series", "diffs"])
    assert steps.loc[0].index.tolist() == list(range(max_diffs, -1, -1))
    for name, y in enumerate(series):
        found = {"adf": [], "pp": [], "kpss": []}
        majority = []
        for diffs in range(max_diffs + 1):
            values, terms = np.diff(y, diffs), "c" if diffs else trend
            tests = {
                "adf": ur.adf(values, terms, lags=lags, **common),
                "pp": ur.phillips_perron(values, terms, **common),
                "kpss": ur.kpss(values, terms, lags="short", **common),
            }
            row = steps.loc[name, diffs]
            for key, test in tests.items():
                found[key].append(test.reject(alpha) == (key == "kpss"))
                for figure in ("statistic", "pvalue", "lags"):
                    assert row[f"{key}_{figure}"] == pytest.approx(getattr(test, figure), rel=1e-7)
            majority.append(sum(votes[-1] for votes in found.values()) >= 2)
            assert row.verdict == VERDICTS[tests["adf"].reject(alpha), tests["kpss"].reject(alpha)]
            assert row.majority == ("unit root" if majority[-1] else "stationary")
        orders = {key: descend(votes) for key, votes in found.items()}
        assert result[name].orders == orders
        assert result.order[name] == descend(majority)
        assert result.agree[name] == (len(set(orders.values())) == 1)


@given(
    panels(most=6),
    options(trend=["c", "ct"], alpha=[0.01, 0.05, 0.3], max_diffs=range(4), lags=["aic", "bic", 2]),
)
def test_follows_the_three_tests_down_the_steps(series, chosen):
    check_against_single_tests(series, **chosen)


def test_simulated_inference_reaches_every_test():
    check_against_single_tests(
        assorted([40, 40, 55]), "ct", inference="simulated", reps=500, seed=3
    )


@pytest.mark.parametrize(
    ("nobs", "majority", "upward"),
    [(50, 0.78, 0.81), (100, 0.905, 0.86), (250, 0.96, 0.915), (500, 0.97, 0.94)],
)
def test_shares_of_right_answers(nobs, majority, upward):
    errors = [{}, {"ar": [0.5]}, {"ar": [0.8]}, {"ma": [-0.5]}, {"ma": [0.5]}]
    processes = [ur.simulate.ARIMA(d=d, **error) for d in range(3) for error in errors]
    data = np.hstack([each.sample(nobs, count=1000, seed=i) for i, each in enumerate(processes)])
    truth = np.repeat(range(3), 5000)
    assert np.mean(ur.integration_order(data).order == truth) == pytest.approx(majority, abs=0.012)
    assert np.mean(ur.ndiffs(data) == truth) == pytest.approx(upward, abs=0.012)


def test_one_series_gives_scalars():
    result = ur.integration_order(walks(300))
    assert (result.order, result.agree, result.status) == (1, True, "ok")
    assert [type(value) for value in (result.order, result.agree)] == [int, bool]
    assert ur.adf(result.difference()).reject() is True


def test_difference_takes_each_series_to_its_order_with_its_dates(nelson_plosser):
    panel = nelson_plosser.select(["interest_rate", "unemployment_rate", "real_gnp"])
    result = ur.integration_order(panel, "ct")
    assert result.order.tolist() == [2, 0, 1]
    for name, order in zip(result.names, result.order, strict=True):
        for differenced in (result.difference(), result[name].difference()):
            assert differenced.values(name).tolist() == np.diff(panel.values(name), order).tolist()
            assert differenced.dates(name).tolist() == panel.dates(name)[order:].tolist()


def test_the_panel_is_never_copied():
    data = walks(2000, 500)
    tracemalloc.start()
    ur.integration_order(data).difference()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < data.nbytes / 8


def test_bad_series():
    y, t = walks(80), np.arange(80.0)
    data = {"good": y, "flat": t * 0, "gap": [*y, np.nan, *y], "line": 0.1 * t, "tiny": y[:8]}
    with pytest.warns(ur.SeriesWarning, match="4 of 5") as caught:
        result = ur.integration_order(data)
    assert len(caught) == 1
    assert result.status.tolist() == ["ok", "constant", "gap", "singular", "too_short"]
    assert result.order.tolist() == [1, -1, -1, -1, -1]
    assert all(orders[1:].tolist() == [-1] * 4 for orders in result.orders.values())
    assert not result.agree[1:].any()
    assert result["gap"].steps["verdict"].tolist() == [None] * 3
    assert "too short to tell" in repr(result["tiny"])
    assert result.difference().lengths[[0, 1, 4]].tolist() == [79, 80, 8]
    with pytest.raises(ur.SeriesError, match="constant"):
        ur.integration_order(data["flat"])


def test_a_series_that_fails_only_in_differences_is_flagged():
    y = walks(10)
    assert ur.integration_order(y, max_diffs=0).status == "ok"
    with pytest.raises(ur.SeriesError, match="too_short"):
        ur.integration_order(y, max_diffs=4)


def words(result):
    return " ".join(repr(result).split())


def test_the_printout_is_advice(nelson_plosser):
    result = ur.integration_order(nelson_plosser, "ct")
    assert "14 series: 1 of order 0, 12 of order 1, 1 of order 2." in words(result)
    assert "The tests conflict on 4 series" in words(result)
    assert "difference once" in words(result["real_gnp"])
    assert "conflict" not in words(result["real_gnp"])
    assert "difference once; the tests conflict" in words(result["money"])
    assert "Inconclusive: neither" in words(result["money"])
    assert "too short to tell" in words(ur.integration_order(noise(25)))
    beyond = ur.integration_order(walks(300).cumsum(), max_diffs=1)
    assert beyond.advice == "difference at least twice"
    assert "raise max_diffs" in words(beyond)


@pytest.mark.parametrize("period", [4, 7, 12, 24])
def test_seasonal_series_are_sent_to_posterior_order(period):
    result = ur.integration_order(seasonal_walks(12 * max(period, 10), 200, period=period))
    assert np.mean(result.advice == f"seasonal: use posterior_order(period={period})") > 0.97
    assert "Caution (seasonal)" in words(result)


def test_the_calendar_gives_the_period_of_a_short_series():
    frame = pd.DataFrame(
        seasonal_walks(32, 200, period=4), pd.period_range("2000Q1", periods=32, freq="Q")
    )
    assert (
        np.mean(ur.integration_order(frame).advice == "seasonal: use posterior_order(period=4)")
        > 0.9
    )


def test_a_trend_is_named():
    t = np.arange(70.0)
    slowing = 0.05 * t - 0.0002 * t * t + 0.01 * walks(70)
    for y in (slowing, walks(70) + t, noise(200) + np.arange(200) / 100):
        assert 'trend="ct"' in ur.integration_order(y).advice
        assert "Caution (trend)" in words(ur.integration_order(y))
        assert 'trend="ct"' not in words(ur.integration_order(y, "ct"))


@pytest.mark.parametrize("nobs", [40, 400])
def test_other_series_are_seldom_called_seasonal_or_trending(nobs):
    errors = [{}, {"ar": [0.5]}, {"ar": [-0.5]}, {"ma": [-0.5]}, {"ma": [0.5]}]
    processes = [ur.simulate.ARIMA(d=d, **error) for d in range(2) for error in errors]
    data = np.hstack([each.sample(nobs, count=300, seed=i) for i, each in enumerate(processes)])
    advice = ur.integration_order(data).advice
    assert np.mean(["seasonal" in text for text in advice]) < 0.005
    assert np.mean(["trend" in text for text in advice]) < 0.02


def test_parts_pickles_and_empty_panels():
    series = assorted([60, 70, 80, 90, 100])
    whole = ur.integration_order(series)
    parts = [ur.integration_order(series[:2]), ur.integration_order(series[2:])]
    joined = ur.IntegrationOrder._join(parts, numbered=True)
    restored = pickle.loads(pickle.dumps(whole))
    for result in (joined, restored):
        assert result.to_csv() == whole.to_csv()
        assert result.steps.to_csv() == whole.steps.to_csv()
    assert restored.difference().lengths.tolist() == whole.difference().lengths.tolist()
    with pytest.raises(ValueError, match="tested in parts"):
        joined.difference()
    empty = ur.integration_order(np.empty((50, 0)))
    assert (len(empty), len(empty.steps), len(empty.difference())) == (0, 0, 0)
    assert "Order of integration" in repr(empty)


@pytest.mark.parametrize(
    "bad",
    [
        {"trend": "n"},
        {"alpha": 1},
        {"max_diffs": -1},
        {"max_diffs": 10**6},
        {"lags": "auto"},
        {"inference": "bootstrap"},
        {"reps": 0},
    ],
)
def test_bad_options(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        ur.integration_order(walks(50), **bad)
