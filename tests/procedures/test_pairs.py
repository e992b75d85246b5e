import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
import reference
import unitroot as ur
from checks import (
    LEVELS,
    assert_close,
    assert_fields,
    assert_same,
    assert_sound,
    critical,
    quietly,
    statuses,
)
from generators import arma, assorted, walks, with_lags
from hypothesis import given
from hypothesis import strategies as st
from reference import systems
from reference.precise import decimals
from statsmodels.tsa.stattools import coint

TRENDS = ["n", "c", "ct", "ctt"]


def disjoint_pairs(count):
    return [(2 * i, 2 * i + 1) for i in range(count)]


@given(st.integers(30, 120), st.integers(2, 4), st.integers(0, 10**6), with_lags(trend=TRENDS))
def test_equals_the_literal_two_steps(length, count, seed, chosen):
    panel = assorted([length] * count, seed)
    result = ur.cointegration_pairs(panel, **chosen)
    assert list(result.names) == list(itertools.permutations(range(count), 2))
    for y, x in result.names:
        assert_fields(result[y, x], reference.engle_granger(panel[y], panel[x], **chosen))


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", TRENDS)
def test_equals_statsmodels(trend):
    panel = assorted([90] * 4)
    result = ur.cointegration_pairs(panel, trend=trend)
    for y, x in result.names:
        statistic, pvalue, values = coint(panel[y], panel[x], trend=trend)
        assert_close(result[y, x].statistic, statistic)
        assert result[y, x].pvalue == pytest.approx(pvalue, rel=1e-6, abs=1e-12)
        if trend != "n":
            assert critical(result[y, x]) == pytest.approx(values, abs=0.02)


# Without a constant MacKinnon gives only the limit, and no surface for short series.
@pytest.mark.parametrize(
    ("trend", "length"), [*itertools.product(TRENDS[1:], [25, 200]), ("n", 200)]
)
def test_critical_values_hold_for_independent_walks(trend, length):
    count = 20_000
    result = ur.cointegration_pairs(
        walks(length, 2 * count), disjoint_pairs(count), trend=trend, lags=0
    )
    for level, alpha in LEVELS.items():
        rate = np.mean(result.statistic < result.critical_values[level])
        assert rate == pytest.approx(alpha, abs=4 * np.sqrt(alpha / count))


def test_simulated_inference_is_of_the_two_step_statistic():
    result = ur.cointegration_pairs(
        walks(30, 20_000), disjoint_pairs(10_000), inference="simulated"
    )
    assert result.reject().mean() == pytest.approx(0.05, abs=0.008)


def test_finds_the_hedge_ratio_and_the_half_life():
    x = walks(5000)
    panel = {"x": x, "y": 3 + 2.5 * x + arma(5000, ar=0.5, seed=1), "z": walks(5000, seed=2)}
    result = ur.cointegration_pairs(panel, [("y", "x"), ("y", "z"), ("x", "y")])
    assert list(result.names) == [("y", "x"), ("y", "z"), ("x", "y")]
    assert list(result.reject(0.01)) == [True, False, True]
    assert result.hedge_ratio[[0, 2]] == pytest.approx([2.5, 0.4], abs=0.01)
    assert result["y", "x"].half_life == pytest.approx(1, abs=0.1)
    assert_same(pickle.loads(pickle.dumps(result)), result)


def test_each_pair_uses_its_common_dates():
    frame = pd.DataFrame(walks(90, 3), pd.Index(range(1900, 1990), name="year"), list("abc"))
    frame.loc[:1915, "a"] = frame.loc[1975:, "b"] = np.nan
    long = frame.stack().dropna().rename("value").rename_axis(["year", "id"]).reset_index()
    layouts = [
        frame,
        frame[::-1],
        ur.Panel(long.sample(frac=1, random_state=0), id="id", time="year", value="value"),
    ]
    for data in [*layouts, {name: frame[name].dropna() for name in frame}]:
        result = ur.cointegration_pairs(data)
        for y, x in itertools.permutations("abc", 2):
            common = frame[[y, x]].dropna().to_numpy()
            assert_fields(result[y, x], reference.engle_granger(*common.T), label=(y, x))


def test_undated_arrays_align_by_row():
    y = walks(80, 2)
    y[:9, 0] = y[-4:, 1] = np.nan
    assert_fields(ur.cointegration_pairs(y)[0, 1], reference.engle_granger(*y[9:-4].T))


def test_markets_closed_on_different_days_align_by_date():
    frame = pd.DataFrame(walks(80, 2), pd.bdate_range("2020-01-01", periods=80))
    frame.iloc[[10, 40], 0] = frame.iloc[[11, 60], 1] = np.nan
    expected = reference.engle_granger(*frame.dropna().to_numpy().T)
    assert_fields(ur.cointegration_pairs(frame)[0, 1], expected)


def test_a_gap_outside_the_common_dates_does_no_harm():
    y = walks(80, 2)
    y[5, 0] = y[:10, 1] = np.nan
    assert_fields(ur.cointegration_pairs(y)[0, 1], reference.engle_granger(*y[10:].T))


def test_joined_gaps_leave_the_series_aligned():
    y = walks(80, 2)
    y[20, 0] = y[60:62, 1] = np.nan
    expected = reference.engle_granger(*y[~np.isnan(y).any(axis=1)].T)
    assert_fields(ur.cointegration_pairs(ur.Panel(y, gaps="join"))[0, 1], expected)


def test_undated_lists_of_unequal_lengths_are_refused():
    with pytest.raises(ValueError, match="length"):
        ur.cointegration_pairs([walks(50), walks(60)])


def test_bad_pairs_get_a_status():
    y, other, rows = walks(60), walks(60, seed=1), np.arange(60)
    panel = {
        "y": y,
        "good": other,
        "twin": 0.1 * y + 7,
        "flat": np.ones(60),
        "holed": np.where(rows == 30, np.nan, other),
        "infinite": np.where(rows == 30, np.inf, other),
        "brief": np.where(rows < 2, other, np.nan),
        "empty": other * np.nan,
    }
    expected = ["ok", "singular", "constant", "gap", "not_finite", "too_short", "too_short"]
    for pairs in ([("y", x) for x in list(panel)[1:]], [(x, "y") for x in list(panel)[1:]]):
        with pytest.warns(ur.SeriesWarning):
            result = ur.cointegration_pairs(panel, pairs)
        assert statuses(result) == expected
        assert_sound(result)


def test_series_that_never_overlap_are_too_short():
    y = walks(80, 2)
    y[:40, 0] = y[40:, 1] = np.nan
    assert statuses(quietly(ur.cointegration_pairs, y)) == ["too_short"] * 2


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_offsets_scales_and_tight_pairs_keep_their_digits(trend):
    y, x = walks(80, 2).T
    counter = 1e6 * np.arange(80)
    for pair in [
        (y + 1e9, x - 1e10),
        (y * 1e150, x * 1e-140),
        (y * 1e300, x * 1e300),
        (x + 1e-6 * y, x),
        (y + counter, x + counter),
    ]:
        exact = reference.engle_granger(*map(decimals, pair), trend, 2)
        result = ur.cointegration_pairs(list(pair), trend=trend, lags=2)[0, 1]
        assert_close(result.statistic, exact.statistic, 1e-7)
        assert result.hedge_ratio == pytest.approx(float(exact.hedge_ratio), rel=1e-7)


def test_threads_change_no_bit():
    y = walks(60, 50)
    y[:7, ::3] = np.nan
    assert_same(ur.cointegration_pairs(y, threads=3), ur.cointegration_pairs(y, threads=1))


def test_an_unknown_name_is_named():
    with pytest.raises((KeyError, ValueError), match="silver"):
        ur.cointegration_pairs({"gold": walks(40), "oil": walks(40, seed=1)}, [("gold", "silver")])


def listed_on_different_days():
    frame = pd.DataFrame(walks(90, 3) + 20, pd.bdate_range("2020-01-01", periods=90), list("abc"))
    frame.iloc[:12, 0] = frame.iloc[[30, 50], 1] = frame.iloc[70:, 2] = np.nan
    return frame


@pytest.mark.parametrize("trend", TRENDS)
def test_the_spread_its_deviation_and_the_intercept(trend):
    frame = listed_on_different_days()
    result = pickle.loads(pickle.dumps(ur.cointegration_pairs(frame, trend=trend)))
    assert list(result.to_pandas())[-3:] == ["half_life", "intercept", "spread_std"]
    for y, x in result.names:
        common, one = frame[[y, x]].dropna(), result[y, x]
        residuals, expected = systems.relation(common.to_numpy().T, trend)
        assert_close(
            [one.intercept, one.spread_std], [expected["intercept"], residuals.std(ddof=1)]
        )
        for spread in (result.spread(y, x), one.spread()):
            assert_close(spread["spread"], residuals)
            assert (spread["date"] == common.index).all()
    assert_close(one.plot().axes[0].lines[0].get_ydata(), residuals)


def test_a_spread_that_cannot_be_given_says_why():
    y = walks(60, 3)
    y[:, 2] = 1
    result = quietly(ur.cointegration_pairs, y)
    with pytest.raises(ValueError, match="constant"):
        result.spread(0, 2)
    with pytest.raises(ValueError, match="whose"):
        result.spread()
    y[5, 0] += 1
    with pytest.raises(ValueError, match="changed"):
        result.spread(0, 1)


def test_a_pair_with_too_little_overlap_is_too_short():
    frame, pairs = listed_on_different_days(), [("a", "b"), ("a", "c"), ("b", "c")]
    every = ur.cointegration_pairs(frame, pairs)
    for least, expected in [(58, "ok"), (59, "too_short")]:
        result = quietly(ur.cointegration_pairs, frame, pairs, min_overlap=least)
        assert statuses(result) == ["ok", expected, "ok"]
        assert result.statistic[0] == every.statistic[0]


def test_the_printout_of_many_pairs_shows_the_strongest():
    y = walks(100, 12)
    y[:, 7] = y[:, 5] + arma(100, seed=3)
    text = str(ur.cointegration_pairs(y))
    assert {line[:6] for line in text.split("---\n")[1].splitlines()[:2]} == {"(5, 7)", "(7, 5)"}
    assert "The strongest 20 of 132 rows" in text


@pytest.mark.parametrize("align", ["start", "end"])
def test_each_window_of_a_pair_is_tested_on_its_common_dates(align):
    frame = listed_on_different_days()
    result = ur.rolling(ur.cointegration_pairs, frame, 40, step=11, align=align, lags=1)
    for pair in itertools.permutations("abc", 2):
        common, own = frame[list(pair)].dropna(), result[pair]
        spare = len(common) - 40
        firsts = np.arange(spare % 11 if align == "end" else 0, spare + 1, 11)
        assert (own.start == common.index[firsts]).all()
        assert (own.end == common.index[firsts + 39]).all()
        for place, first in enumerate(firsts):
            alone = ur.cointegration_pairs(common[first : first + 40], [pair], lags=1)
            for name in ("statistic", "pvalue", "hedge_ratio", "intercept", "spread_std"):
                assert_close(getattr(own, name)[place], getattr(alone, name)[0], 1e-12)
    assert pickle.loads(pickle.dumps(result)).to_csv() == result.to_csv()
    assert len(result.plot().axes) == 6


def test_a_gap_flags_only_the_pairs_windows_that_hold_it():
    y = walks(90, 3)
    y[45, 0] = y[20:, 2] = np.nan
    result = quietly(ur.rolling, ur.cointegration_pairs, y, 30, step=30, pairs=[(0, 1), (1, 2)])
    assert statuses(result) == ["ok", "gap", "ok", "too_short"]


def test_windows_aligned_at_the_end_keep_the_newest_values():
    y = walks(100, 2)
    y[:7, 1] = np.nan
    result = ur.rolling(ur.adf, y, 40, step=25, align="end", lags=1)
    assert result.end.tolist() == [49, 74, 99] * 2
    expected = [
        ur.adf(y[end - 39 : end + 1, i], lags=1).statistic for i in (0, 1) for end in (49, 74, 99)
    ]
    assert_close(result.statistic, expected)
