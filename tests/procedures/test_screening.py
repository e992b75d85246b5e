"""A screen of pairs: its weights, its bootstrap and its discoveries."""

import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from checks import assert_close, assert_fields, assert_same, quietly, statuses
from generators import arma, early_volatility, noise, walks
from reference import systems
from unitroot._inference import screening

WEIGHTED = {"weights": "volatility"}
BOOTSTRAP = {"inference": "bootstrap"}


def market(count, true_pairs=0, seed=0):
    """A common factor, and a start that is three times as volatile."""
    scale = np.where(np.arange(200) < 35, 3.0, 1.0)[:, None]
    prices = (scale * (noise(200, count, seed=seed) + noise(200, 1, seed=seed + 1))).cumsum(axis=0)
    for pair in range(true_pairs):
        prices[:, 2 * pair + 1] = prices[:, 2 * pair] + arma(200, ar=0.5, seed=pair + 9) / 2
    return prices


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("lags", [0, 3, "aic"])
def test_weights_equal_two_weighted_regressions_on_the_common_dates(trend, lags):
    panel = 50 + market(5)[:90] + 0.3 * np.arange(90)[:, None]
    panel[:12, 1] = panel[-7:, 2] = np.nan
    weights = systems.market_weights(panel)
    result = ur.cointegration_pairs(panel, trend=trend, lags=lags, **WEIGHTED)
    for pair in result.names:
        common = ~np.isnan(panel[:, pair]).any(axis=1)
        expected, spread = systems.weighted_pair(
            *panel[common][:, pair].T, weights[common], trend, lags
        )
        assert_fields(result[pair], expected, label=pair)
    # The pair alone could not give the market's weights again.
    stored = pickle.loads(pickle.dumps(result[pair]))
    assert_close(stored.spread()["spread"], spread)
    assert_close(stored.spread(data=panel)["spread"], spread)


def test_weights_do_not_depend_on_units_and_survive_bad_series():
    panel = market(6)
    expected = ur.cointegration_pairs(panel, [(0, 1)], **WEIGHTED)
    others = np.column_stack(
        [panel * [1e-200, 1e200, 1, 7, 1, 1], np.ones(200), np.full(200, np.inf)]
    )
    result = quietly(ur.cointegration_pairs, others, **WEIGHTED)
    assert_close(result[0, 1].statistic, expected.statistic[0])
    assert (result[0, 6].status, result[7, 0].status) == ("constant", "not_finite")


def test_steps_of_one_size_give_equal_weights():
    steps = np.random.default_rng(0).permuted(np.tile([[1.0], [-1.0]], (40, 3)), axis=0)
    panel = np.vstack([np.zeros(3), steps.cumsum(axis=0)])
    assert_same(ur.cointegration_pairs(panel, **WEIGHTED), ur.cointegration_pairs(panel), 1e-9)


def test_simulated_pairs_have_no_weights():
    options = {"inference": "simulated", "reps": 999}
    plain, weighted = (
        ur.cointegration_pairs(market(3), **options, **own) for own in ({}, WEIGHTED)
    )
    assert_close(weighted.critical_values["5%"], plain.critical_values["5%"], 0)


def test_the_copies_are_the_pair_with_random_signs():
    y, x = (market(2)[:13] + np.arange(13)[:, None]).T
    signs = 1 - 2 * (np.arange(2**12)[:, None] >> np.arange(12) & 1)
    steps = (np.diff(own) for own in (y, x))
    moves = [(own.mean() + signs * (own - own.mean())).cumsum(axis=1) for own in steps]
    copies = np.vstack(
        [
            first + np.pad(own, ((0, 0), (1, 0)))
            for first, own in zip((y[0], x[0]), moves, strict=True)
        ]
    )
    options = {"trend": "n", "lags": 0, "axis": 1}
    every = ur.cointegration_pairs(copies, [(n, n + 2**12) for n in range(2**12)], **options)
    result = ur.cointegration_pairs(np.array([y, x]), [(0, 1)], reps=400, **options, **BOOTSTRAP)
    exact = np.mean(every.statistic <= result.statistic[0])
    assert result.pvalue[0] == pytest.approx(exact, abs=0.005)
    assert result.critical_values["5%"][0] == pytest.approx(
        np.quantile(every.statistic, 0.05), abs=0.03
    )


@pytest.mark.parametrize("weights", [None, "volatility"])
def test_the_bootstrap_has_the_right_size_where_the_limit_law_has_not(weights):
    panel, pairs = early_volatility(100, 4000), [(n, n + 2000) for n in range(2000)]
    assert ur.cointegration_pairs(panel, pairs, lags=0).reject().mean() > 0.15
    result = ur.cointegration_pairs(panel, pairs, lags=0, weights=weights, **BOOTSTRAP)
    assert result.reject().mean() == pytest.approx(0.05, abs=0.012)
    assert list(result.reject()) == list(result.statistic < result.critical_values["5%"])


def test_a_screen_finds_the_true_pairs_and_no_others():
    panel = market(40, true_pairs=3, seed=2)
    assert len(ur.cointegration_pairs(panel, lags=0).discoveries(method="fdr_by")) > 20
    result = ur.cointegration_pairs(panel, lags=0, **WEIGHTED, **BOOTSTRAP)
    found = result.discoveries()
    assert sorted(found["series"]) == [(0, 1), (1, 0), (2, 3), (3, 2), (4, 5), (5, 4)]
    assert "volatility" not in found.cautions["kind"]


def test_only_pairs_of_like_length_are_pooled_and_any_can_be_a_discovery():
    panel = walks(300, 20)
    panel[:, 1] = panel[:, 0] + noise(300, seed=5) / 100
    panel[:-40, :2] = np.nan
    result = ur.cointegration_pairs(panel, lags=0, **BOOTSTRAP)
    short = np.array([min(pair) < 2 for pair in result.names])
    lines = [set(result.critical_values["5%"][own]) for own in (short, ~short)]
    assert [len(own) for own in lines] == [1, 1]
    alone = ur.cointegration_pairs(panel, np.array(result.names)[short], lags=0, **BOOTSTRAP)
    assert max(lines[0]) == pytest.approx(alone.critical_values["5%"][0], abs=0.04)
    assert max(lines[0]) != pytest.approx(max(lines[1]), abs=0.04)
    assert result[0, 1].pvalue < 0.05 / len(result)


def test_threads_and_pieces_change_no_pvalue(monkeypatch):
    panel, options = market(8), {"lags": 1, **BOOTSTRAP}
    expected = ur.cointegration_pairs(panel, threads=1, **options)
    assert_same(ur.cointegration_pairs(panel, threads=3, **options), expected)
    assert list(ur.cointegration_pairs(panel, seed=1, **options).pvalue) != list(expected.pvalue)
    monkeypatch.setattr(screening, "_DRAWS_AT_A_TIME", 3000)
    pieces = ur.cointegration_pairs(panel, **options)
    assert list(pieces.pvalue) == list(expected.pvalue)
    assert_close(pieces.critical_values["5%"], expected.critical_values["5%"], 0.01)


def test_series_that_only_touch_are_too_short_unless_that_is_allowed():
    panel = walks(100, 4)
    panel[57:, 0] = panel[:43, 1] = panel[:42, 2] = np.nan
    panel[:43, 3] = panel[57:, 3] = np.nan
    pairs = [(0, 1), (0, 2), (3, 2)]
    assert statuses(quietly(ur.cointegration_pairs, panel, pairs)) == ["too_short", "ok", "ok"]
    assert statuses(ur.cointegration_pairs(panel, pairs, min_overlap=14)) == ["ok"] * 3


def test_a_series_of_a_few_values_is_not_paired_in_silence():
    panel = walks(50, 3)
    panel[4:, 0] = np.nan
    with pytest.warns(ur.DataWarning, match="so few values"):
        ur.cointegration_pairs(panel)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": "size"}, "weights must be"),
        ({"lags": "breusch-godfrey", **WEIGHTED}, "takes no weights"),
        ({"reps": 10**8, **BOOTSTRAP}, "lower reps"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        ur.cointegration_pairs(market(3), **options)


def test_discoveries_are_the_adjusted_rejections_strongest_first():
    levels = np.column_stack([walks(80, 20), *(arma(80, ar=n / 10, seed=n) for n in range(9))])
    levels[40, 25] += 30
    long = pd.DataFrame(levels).rename_axis(index="t", columns="item").stack().reset_index(name="y")
    result = ur.adf(ur.Panel(long, id="item", time="t", value="y"), lags=0)
    found, frame = result.discoveries(0.1, "holm"), result.to_pandas(keys=True)
    frame.insert(3, "adjusted_pvalue", result.adjusted("holm"))
    expected = frame[frame.adjusted_pvalue < 0.1].sort_values("pvalue", ignore_index=True)
    assert 5 < len(found) < 12
    for table in found, pickle.loads(pickle.dumps(found)):
        pd.testing.assert_frame_equal(table.to_pandas(keys=True), expected)
        assert list(table.cautions["series"][table.cautions["kind"] == "spike"]) == [25]
        assert "adjusted_pvalue" in repr(table)
        assert "critical" not in repr(table)


def test_discoveries_of_one_series_of_none_and_of_windows():
    assert len(ur.adf(noise(100)).discoveries()) == 1
    none = ur.adf(walks(100, 3)).discoveries(0.001)
    assert (len(none), len(none.to_polars())) == (0, 0)
    assert "for 0 series" in repr(none)
    found = ur.rolling(ur.adf, {"a": walks(120), "b": noise(120)}, 100, step=10).discoveries()
    assert (list(found["series"]), sorted(found["end"])) == (["b"] * 3, [99, 109, 119])
    with pytest.raises(ValueError, match="alpha"):
        ur.adf(noise(100)).discoveries(5)


@pytest.mark.parametrize("method", ["fdr_bh", "fdr_by", "holm"])
def test_too_few_draws_for_a_discovery_warn_and_the_advice_gives_one(method):
    panel = np.column_stack([noise(100), walks(100, 40)])
    with pytest.warns(ur.DataWarning, match=r"use reps=\d+") as caught:
        assert not len(ur.adf(panel, inference="simulated", reps=99).discoveries(method=method))
    reps = int(str(caught[0].message).split("reps=")[1].split()[0])
    found = ur.adf(panel, inference="simulated", reps=reps).discoveries(method=method)
    assert list(found["series"]) == [0]


def test_family_wise_pvalues_are_not_adjusted_again_in_silence():
    result = ur.pooled.stepdown(walks(60, 4), reps=99)
    for own in result, pickle.loads(pickle.dumps(result)):
        with pytest.warns(ur.DataWarning, match="twice"):
            own.adjusted()
