import pickle
from pathlib import Path

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import assert_close, expected_rows, quietly
from generators import assorted, noise, walks
from reference.fractional import difference
from reference.precise import decimals
from scipy.signal import fftconvolve

NILE = Path(__file__).parents[1] / "data" / "textbook" / "nile.csv"
METHODS = ["exact-whittle", "whittle", "gph"]
each_method = pytest.mark.parametrize("method", METHODS)
HARD = expected_rows("hard_series")


@pytest.mark.parametrize(
    ("method", "d"), [("gph", 0.435404), ("whittle", 0.402971), ("exact-whittle", 0.445887)]
)
def test_the_nile(method, d):
    result = ur.memory(ur.read(NILE), method)
    assert result.d == pytest.approx(d, abs=5e-7)
    assert result.bandwidth == 19


@each_method
@pytest.mark.parametrize(("trend", "bandwidth"), [("c", None), ("ct", None), ("c", 12)])
def test_matches_the_reference(method, trend, bandwidth):
    panel = assorted([64] * 10 + [7, 8, 24, 25, 97, 300])
    panel += [difference(noise(90), -d) for d in (-0.6, 0.55, 0.7)]
    options = {"method": method, "trend": trend, "bandwidth": bandwidth}
    result = quietly(ur.memory, panel, **options)
    for i, y in enumerate(panel):
        try:
            expected = reference.memory(y, **options)
        except reference.Untestable:
            assert result.status[i] == "too_short"
        else:
            assert_close([result.d[i], result.stderr[i]], [expected.d, expected.stderr], 1e-6, i)


@each_method
@pytest.mark.parametrize("name", HARD[0])
def test_hard_series(method, name):
    y = np.array([float(row[name]) for row in HARD if row[name]])[:400]
    expected = reference.memory(decimals(y), method, trend="ct")
    assert_close(ur.memory(y, method, trend="ct").d, expected.d, 1e-6)


@each_method
def test_units_neighbours_and_threads_change_nothing(method):
    panel = np.round(np.column_stack(assorted([64] * 19)) * 2**20)
    d = ur.memory(panel, method, threads=1).d
    assert [ur.memory(y, method).d for y in panel.T] == list(d)
    assert list(ur.memory(panel[:, ::-1], method, threads=3).d) == list(d[::-1])
    for other in (panel * 2.0**900, panel * -1e-200, panel + 2.0**50):
        assert_close(ur.memory(other, method).d, d)


@each_method
def test_statuses(method):
    y, cycle = walks(48), np.tile([1.0, -1.0], 24)
    panel = [y, y * 0, y[:7], np.r_[y, np.nan, y], np.r_[y, np.inf], 0.1 * np.arange(48)]
    result = quietly(ur.memory, panel, method, trend="ct")
    assert list(result.status) == ["ok", "constant", "too_short", "gap", "not_finite", "singular"]
    assert list(np.isnan(result.d)) == [False] + [True] * 5
    with pytest.raises(ur.SeriesError, match="singular"):
        ur.memory(cycle, method)
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


@pytest.mark.parametrize("d", [0.3, 1.4])
def test_a_long_series(d):
    lags = np.arange(1, 17_001)
    y = fftconvolve(np.cumprod(np.append(1, (lags - 1 + d) / lags)), noise(17_001))[:17_001]
    result = ur.memory(y)
    assert result.d == pytest.approx(d, abs=3 * result.stderr)


def test_the_printout_says_where_a_method_fails():
    twice = walks(200).cumsum()
    assert "above 1" in " ".join(str(ur.memory(twice, "whittle")).split())
    assert "above 1" not in " ".join(str(ur.memory(twice)).split())
    assert "at an end" in " ".join(str(ur.memory(twice.cumsum().cumsum())).split())


@pytest.mark.parametrize("option", [{"bandwidth": 0.65}, {"bandwidth": 1}, {"method": "elw"}])
def test_a_bad_option_is_refused_by_name(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        ur.memory(walks(50), **option)


def test_the_picture_of_a_few_series():
    result = quietly(ur.memory, {"$a_": walks(80), "flat": np.ones(80), "b": noise(80)})
    (axes,) = result.plot().axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["$a_", "flat", "b"]
    assert_close(axes.lines[0].get_xdata(), result.d)
    ends = axes.collections[0].get_segments()[0][:, 0]
    assert_close(ends, result.d[0] + np.array([-1.96, 1.96]) * result.stderr[0])
    assert [text.get_text() for text in axes.texts] == ["no estimate (constant)"]


def test_the_picture_of_many_series():
    result = quietly(ur.memory, np.c_[walks(30, 500), np.ones(30)], "gph")
    (axes,) = result.plot().axes
    drawn = axes.lines[0].get_xdata()
    assert (np.diff(drawn) >= 0).all()
    assert [drawn[0], drawn[-1]] == [np.nanmin(result.d), np.nanmax(result.d)]
    assert "no estimate for 1 more" in axes.get_title(loc="left")
    assert quietly(ur.memory, np.ones((30, 50))).plot().axes
