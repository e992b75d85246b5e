"""Pictures are checked by what they draw, not by their pixels."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from catalog import DEFAULTS, each
from checks import quietly
from generators import noise, walks
from hostile import NAMES, PANEL
from matplotlib.figure import Figure
from matplotlib.text import Text

GNP = "real_gnp_per_capita"


def lines(axes):
    return {line.get_label(): line for line in axes.lines}


def texts(figure):
    figure.draw_without_rendering()
    return [text.get_text() for text in figure.findobj(Text)]


@pytest.mark.parametrize("test", [ur.recursive_adf, ur.sequential_break, ur.zivot_andrews])
def test_a_series_with_its_date_above_a_path_that_was_not_kept(test, nelson_plosser):
    panel = nelson_plosser.select(["money", GNP])
    kept = test(panel, lags=1, reps=199, path=True)[GNP]
    result = pickle.loads(pickle.dumps(test(panel, lags=1, reps=199)))[GNP]
    upper, lower = result.plot().axes
    assert np.array_equal(upper.lines[0].get_xydata().T, [panel.dates(GNP), panel.values(GNP)])
    assert upper.lines[1].get_xdata()[0] == lower.lines[-1].get_xdata()[0] == kept.date
    assert pytest.approx(np.array([kept.path_dates, kept.path])) == lower.lines[0].get_xydata().T
    assert [line.get_ydata()[0] for line in lower.lines[1:4]] == [*kept.critical_values.values()]
    assert result.path is None


def test_the_critical_range_stands_on_the_paths_minimum(gnp_per_head):
    result = ur.recursive_adf(gnp_per_head, statistic="diff", reps=199)
    line = lines(result.plot(kind="path").axes[0])["5%"]
    assert line.get_ydata()[0] == result.min + result.critical_values["5%"]


def test_a_bubble_has_its_line_and_episodes():
    prices = walks(100)
    prices[70:85] += 1.3 ** np.arange(15)
    result = ur.gsadf(prices, reps=199, path=True)
    upper, lower = result.plot().axes
    assert np.array_equal(lines(lower)["5% line"].get_ydata(), result.critical_path)
    assert len(upper.patches) == len(result.episodes) > 0
    corners = upper.patches[0].get_patch_transform().transform(upper.patches[0].get_path().vertices)
    assert corners[:, 0].min() == result.episodes["start"][0]
    assert corners[:, 0].max() == result.episodes["end"][0]


def test_data_that_changed_after_the_test_are_not_drawn():
    y = walks(60)
    result = ur.zivot_andrews(y, reps=19)
    y[30:] += 10
    with pytest.raises(ValueError, match="changed"):
        result.plot()


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("1990Q1", periods=60, freq="Q"),
        pd.bdate_range("2020-01-01", periods=60),
        pd.date_range("2020-01-01", periods=60, freq="h", tz="Asia/Tokyo"),
        pd.Index([f"row {n}" for n in range(60)]),
    ],
)
def test_the_break_is_drawn_at_its_own_value_on_any_calendar(index):
    result = ur.sequential_break(pd.Series(walks(60), index), reps=19)
    figure = result.plot(kind="series")
    figure.draw_without_rendering()
    series, *others = figure.axes[0].lines
    (mark,) = (line for line in others if len(set(line.get_xdata())) == 1)
    assert mark.get_xdata()[0] == series.get_xdata()[result.position]


@each(DEFAULTS)
def test_every_statistic_stands_on_its_null(case):
    result = case(walks(80))
    (axes,) = result.plot(kind="null").axes
    assert [line.get_xdata()[0] for line in axes.lines[:3]] == [*result.critical_values.values()]
    assert f"statistic {result.statistic:.3f}" in axes.lines[3].get_label()
    assert "series of 80 values" in axes.get_title("left")
    density, edges, _ = axes.patches[0].get_data()
    assert density @ np.diff(edges) == pytest.approx(1, abs=0.02)
    assert edges[0] < result.critical_values["10%"] < edges[-1]


def test_a_pair_has_its_own_null_and_an_unknown_null_is_not_made_up():
    (axes,) = ur.cointegration_pairs(walks(200, 2), lags=0)[0, 1].plot(kind="null").axes
    density, edges, _ = axes.patches[0].get_data()
    below = edges[1:] < axes.lines[1].get_xdata()[0]
    assert density[below] @ np.diff(edges)[below] == pytest.approx(0.05, abs=0.012)
    result = ur.sequential_break(walks(60), null=ur.simulate.ARIMA(ar=[0.5]), reps=99)
    assert not result.plot(kind="null").axes[0].patches
    assert len(result.plot().axes) == 2


def test_a_null_distribution_with_a_statistic_near_or_far():
    law = ur.simulate.null_distribution(ur.adf, 50, reps=999, lags=0)
    assert len(law.plot().axes[0].lines) == 3
    assert law.plot(statistic=-3.0).axes[0].lines[3].get_xdata()[0] == -3.0
    (axes,) = law.plot(statistic=-1e6).axes
    assert "off the scale" in axes.lines[3].get_label()
    assert axes.get_xlim()[0] > -10


def test_pvalues_by_name_and_as_a_histogram():
    result = quietly(ur.adf, {"walk": walks(80), "flat": np.ones(80), "noise": noise(80)})
    figure = result.plot()
    dots = lines(figure.axes[0])
    assert dots["not rejected: unit root"].get_xydata().tolist() == [[result.pvalue[0], 0]]
    assert dots["rejected at 5%: stationary"].get_ydata().tolist() == [2]
    assert "not tested (constant)" in texts(figure)
    many = ur.adf(walks(50, 500))
    heights = [bar.get_height() for bar in many.plot().axes[0].patches]
    assert (heights[0], sum(heights)) == (many.reject().sum(), 500)


def test_rolling_statistics_by_series():
    result = quietly(ur.rolling, ur.adf, {"a": walks(80), "short": walks(9)}, window=40, step=2)
    figure = result.plot()
    drawn = lines(figure.axes[0])["statistic"].get_xydata().T
    assert np.array_equal(drawn, [result["a"].end, result["a"].statistic])
    assert "no window could be tested" in texts(figure)


def test_rolling_shares_count_every_series_though_their_windows_end_on_different_dates():
    panel = walks(100, 30)
    panel[:, :10] = noise(100, 10)
    panel[:1, :10] = np.nan
    upper, lower = ur.rolling(ur.adf, panel, 80, step=2, lags=0).plot().axes
    assert list(lower.lines[0].get_ydata()) == [20] + [30] * 20
    assert upper.lines[0].get_ydata()[1:].min() > 33  # the ten series of noise


def test_orders_by_name_and_as_counts():
    panel = {"noise": noise(200), "walk": walks(200), "flat": np.ones(200)}
    (axes,) = quietly(ur.integration_order, panel).plot().axes
    majority = [text.get_text() for text in axes.texts if text.get_position()[0] == 3]
    assert majority == ["I(0)", "I(1)", "not tested"]
    assert len(ur.integration_order(walks(100)).plot().axes[0].texts) == 4
    many = ur.integration_order(walks(100, 60))
    bars = many.plot().axes[0].containers[-1]
    assert [bar.get_height() for bar in bars] == list(np.bincount(many.order, minlength=4))


def test_names_are_never_parsed_as_mathematics():
    name = r"$\frac{$"
    few = {key: PANEL[key] for key in (name, "_hidden")}
    breaks = ur.zivot_andrews(few, reps=19)
    figures = [
        ur.adf(PANEL).plot(),
        ur.integration_order(few).plot(),
        ur.kpss(few)[name].plot(),
        breaks.plot(kind="path"),
        breaks[name].plot(),
        ur.rolling(ur.adf, few, 50).plot(),
    ]
    assert all(any(name in text for text in texts(figure)) for figure in figures)
    assert set(NAMES[:6]) <= set(texts(figures[0]))


def test_a_figure_is_saved_and_shows_in_a_notebook(tmp_path):
    figure = ur.adf(walks(50, 3)).plot(tmp_path / "p.pdf")
    assert isinstance(figure, Figure)
    assert (tmp_path / "p.pdf").read_bytes().startswith(b"%PDF")
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(ValueError, match=r"result\[name\]"):
        ur.adf(walks(50, 3)).plot("gdp")
    with pytest.raises(ValueError, match="'null', 'pvalues'"):
        ur.adf(walks(50)).plot(kind="path")
    with pytest.raises(ValueError, match="at most 24"):
        ur.zivot_andrews(walks(50, 25), reps=19).plot(kind="series")


def test_pyplot_is_left_alone_until_show_and_a_missing_matplotlib_is_explained():
    code = """
import sys, unitroot as ur
result = ur.adf(ur.datasets.nelson_plosser())
sys.modules["matplotlib"] = None
try:
    result.plot()
except ImportError as error:
    print(error)
del sys.modules["matplotlib"]
figure = result.plot()
assert "matplotlib.pyplot" not in sys.modules
import matplotlib.pyplot as plt
plt.switch_backend("agg")
figure.show()
assert plt.gcf() is figure
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stderr
    assert 'pip install ".[plot]"' in run.stdout
