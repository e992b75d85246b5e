import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from checks import FEW_REPS, assert_close, assert_matches_reference, critical
from generators import noise, options, panels, walks
from hypothesis import given, settings
from reference.bootstrap import copy, signs
from scipy import stats


def bubble(length=150, start=80, end=105, seed=0):
    """A random walk that grows by 5% a step from `start`, and falls back at `end`."""
    y, shocks = np.full(length, 100.0), noise(length, seed=seed)
    for t in range(1, length):
        y[t] = shocks[t] + (
            y[start - 1] if t == end else y[t - 1] * (1.05 if start <= t < end else 1)
        )
    return y


@settings(max_examples=settings.default.max_examples // 2)
@given(panels(shortest=5, longest=36, most=3), options(lags=[0, 1, 3], min_window=[None, 11, 20]))
def test_equals_one_regression_for_each_window(panel, chosen):
    assert_matches_reference(ur.gsadf, panel, chosen, path=True, **FEW_REPS)


def test_windows_where_the_series_stands_still_are_left_out():
    y = walks(45)
    y[12:30] = y[12]
    assert_matches_reference(ur.gsadf, [y], {"min_window": 10}, path=True, **FEW_REPS)


def test_the_default_window():
    result = ur.gsadf(walks(400), path=True, **FEW_REPS)
    assert len(result.path) == len(result.critical_path) == 400 - 40 + 1


def test_critical_values_are_near_phillips_shi_and_yus():
    # Their Table 1, from 2,000 replications: T = 100, windows of at least 19 regression rows.
    result = ur.gsadf(walks(100), min_window=20, reps=10_000)
    assert critical(result)[1:] == pytest.approx([2.00, 1.65], abs=0.1)


def test_the_line_is_the_five_percent_value_of_sadf_so_far():
    y = walks(50)
    result = ur.gsadf(y, min_window=12, path=True, reps=59, inference="bootstrap")
    copies = [copy(y, signs(n, 49), penalty=math.log(49), drift=True) for n in range(59)]
    forward = [ur.adf([x[:end] for end in range(12, 51)], lags=0).statistic for x in copies]
    assert_close(result.critical_path, np.sort(np.maximum.accumulate(forward, axis=1), axis=0)[-2])


@pytest.mark.parametrize(("length", "last", "share"), [(100, 1.29, 0.08), (400, 1.44, 0.16)])
def test_few_random_walks_have_an_episode(length, last, share):
    result = ur.gsadf(walks(length, 800), path=True, reps=4000)
    assert result.critical_path[0][-1] == pytest.approx(last, abs=0.07)
    assert len(set(result.episodes["series"])) / 800 == pytest.approx(share, abs=0.045)


def test_the_bootstrap_does_not_take_a_drift_for_a_bubble():
    panel = (noise(100, 400) + 0.5).cumsum(axis=0)
    assert ur.gsadf(panel).reject().mean() > 0.4
    assert 0.02 < ur.gsadf(panel, inference="bootstrap", reps=40).reject().mean() < 0.09


def test_the_simulated_test_notes_a_clear_drift():
    y = (noise(100) - 0.5).cumsum()
    result = ur.gsadf(y, reps=20)
    assert_close(result.drift_t, stats.ttest_1samp(np.diff(y), 0).statistic)
    assert 'inference="bootstrap"' in str(result)
    assert "(trend) for series 0:" in str(ur.gsadf([y, walks(100)], reps=20))
    for quiet in ur.gsadf(walks(100), reps=20), ur.gsadf(y, inference="bootstrap", reps=20):
        assert "(trend)" not in str(quiet)


def test_episodes_say_whether_the_price_rose_or_fell():
    result = ur.gsadf({"up": bubble(), "down": -bubble(140)}, reps=999)
    for found in result, pickle.loads(pickle.dumps(result)):
        rows = found.episodes.to_polars().rows()
        assert [(row[0], row[4]) for row in rows if row[3] == 104] == [
            ("up", "rise"),
            ("down", "fall"),
        ]
    assert "to 104 (fall)" in " ".join(str(result["down"]).split())


def test_episodes_are_the_long_runs_above_the_line():
    panel = {f"s{i}": bubble(150 - i, seed=i) for i in range(6)}
    result = ur.gsadf(panel, path=True, reps=999)
    expected = []
    for name, y in panel.items():
        one = result[name]
        rows = zip(one.path > one.critical_path, one.path, one.path_dates, strict=True)
        for above, group in itertools.groupby(rows, key=lambda row: row[0]):
            run = [row[1:] for row in group]
            if above and len(run) >= int(math.log(len(y))):
                start, peak = run[0][1], max(run)[1]
                direction = "rise" if y[peak] > y[start - 1] else "fall"
                expected.append((name, start, peak, run[-1][1], direction))
    assert len(expected) >= len(panel)
    for found in (result, ur.gsadf(panel, reps=999)):
        table = found.episodes.to_polars()
        assert table.columns == ["series", "start", "peak", "end", "direction"]
        assert table.rows() == expected


def test_dates_a_bubble_in_the_datas_own_labels():
    result = ur.gsadf(pd.Series(bubble(), pd.Index(range(1800, 1950), name="year")), reps=999)
    assert result.pvalue == 1 / 1000
    episodes = result.episodes.to_polars().rows(named=True)
    assert any(1880 <= e["start"] <= 1884 and e["peak"] <= e["end"] == 1904 for e in episodes)


def test_windows_that_a_huge_value_hides_flag_the_series_rather_than_go_missing():
    y = walks(60, 1)[:, 0]
    y[20] = 1e15
    with pytest.raises(ur.SeriesError, match="singular"):
        ur.gsadf(y, reps=20)


@pytest.mark.parametrize("inference", ["simulated", "bootstrap"])
def test_too_few_draws_give_an_infinite_line(inference):
    result = ur.gsadf(walks(333), path=True, reps=19, inference=inference)
    assert np.isposinf(result.critical_path).all()
    assert len(result.episodes) == 0
    assert result.plot().axes


def test_the_printout_says_when_episodes_can_move():
    assert "can move" in " ".join(str(ur.gsadf(walks(60), reps=20)).split())
    assert "move" not in str(ur.gsadf(walks(60), min_window=15, reps=20))
