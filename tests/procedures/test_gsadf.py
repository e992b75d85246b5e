import itertools
import math

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from checks import FEW_REPS, assert_matches_reference, critical
from generators import noise, options, panels, walks
from hypothesis import given, settings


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


def test_the_critical_line_is_crossed_five_times_in_a_hundred():
    result = ur.gsadf(walks(60, 4000), path=True, reps=10_000)
    crossed = np.array(result.path) > np.array(result.critical_path)
    assert crossed.mean(axis=0) == pytest.approx(0.05, abs=0.015)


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
                expected.append((name, run[0][1], max(run)[1], run[-1][1]))
    assert len(expected) >= len(panel)
    for found in (result, ur.gsadf(panel, reps=999)):
        table = found.episodes.to_polars()
        assert table.columns == ["series", "start", "peak", "end"]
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
