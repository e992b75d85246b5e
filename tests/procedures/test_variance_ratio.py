import pytest
import unitroot as ur
from arch.unitroot import VarianceRatio
from checks import LEVELS, assert_close, assert_matches_reference, critical
from generators import arma, assorted, options, panels
from hypothesis import given
from scipy.stats import norm


@given(
    panels() | panels(shortest=4, longest=20),
    options(horizon=[2, 3, 8, 17], trend=["n", "c"], robust=[True, False]),
)
def test_equals_the_literal_formula(panel, chosen):
    assert_matches_reference(ur.variance_ratio, panel, chosen)


@pytest.mark.parametrize("trend", ["n", "c"])
@pytest.mark.parametrize("robust", [True, False])
@pytest.mark.parametrize("horizon", [2, 12])
def test_equals_arch(trend, robust, horizon):
    panel = assorted([25, 100, 251] * 3)
    result = ur.variance_ratio(panel, horizon=horizon, trend=trend, robust=robust)
    theirs = [VarianceRatio(y, horizon, trend, robust=robust) for y in panel]
    assert_close(result.statistic, [test.stat for test in theirs])
    assert_close(result.ratio, [test.vr for test in theirs])
    assert result.pvalue == pytest.approx([test.pvalue for test in theirs], rel=1e-6, abs=1e-300)


@pytest.mark.parametrize("root", [-0.4, 0.4])
def test_rejects_on_both_sides(root):
    result = ur.variance_ratio(arma(5000, ar=root).cumsum())
    assert result.ratio == pytest.approx(1 + root, abs=0.04)
    assert result.reject()
    assert critical(result) == pytest.approx([norm.isf(alpha / 2) for alpha in LEVELS.values()])
