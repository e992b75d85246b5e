"""DF-GLS and Ng and Perron's tests, which share their detrending and their choice of lags."""

import numpy as np
import pytest
import unitroot as ur
from arch.unitroot import DFGLS
from checks import LEVELS, assert_close, assert_matches_reference, critical
from generators import arma, assorted, options, panels, walks, with_lags
from hypothesis import given

TRENDS = ["c", "ct"]
NG_PERRON_TABLE_1 = {
    ("c", "mza"): [-13.8, -8.1, -5.7],
    ("c", "mzt"): [-2.58, -1.98, -1.62],
    ("c", "msb"): [0.174, 0.233, 0.275],
    # The paper prints 1.78; Elliott, Rothenberg and Stock have 1.99 for the same limit.
    ("c", "mpt"): [1.99, 3.17, 4.45],
    ("ct", "mza"): [-23.8, -17.3, -14.2],
    ("ct", "mzt"): [-3.42, -2.91, -2.62],
    ("ct", "msb"): [0.143, 0.168, 0.185],
    ("ct", "mpt"): [4.03, 5.48, 6.67],
}


@given(panels(), with_lags(trend=TRENDS))
def test_dfgls_equals_the_literal_regressions(panel, chosen):
    assert_matches_reference(ur.dfgls, panel, chosen)


@given(panels(), with_lags(trend=TRENDS, statistic=["mza", "mzt", "msb", "mpt"]))
def test_ng_perron_equals_the_literal_formulas(panel, chosen):
    assert_matches_reference(ur.ng_perron, panel, chosen)


@pytest.mark.parametrize("test", ["dfgls", "ng_perron"])
@given(panel=panels(shortest=6, longest=29), chosen=options(trend=TRENDS))
def test_short_series(test, panel, chosen):
    assert_matches_reference(getattr(ur, test), panel, chosen)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("rule", ["aic", "bic", "maic"])
def test_dfgls_equals_arch(trend, rule):
    panel = assorted([30, 50, 100, 250] * 3)
    result = ur.dfgls(panel, trend=trend, lags=rule)
    theirs = [DFGLS(y, trend=trend, method=rule) for y in panel]
    assert list(result.lags) == [test.lags for test in theirs]
    assert list(result.nobs) == [test.nobs for test in theirs]
    assert_close(result.statistic, [test.stat for test in theirs])
    assert result.pvalue == pytest.approx([test.pvalue for test in theirs], abs=0.02)


def test_ng_perron_equals_tsecon(gnp_per_head):
    result = ur.ng_perron(gnp_per_head, trend="ct", lags=1)
    theirs = [-16.035883637930823, -2.815655214251371, 0.17558466236255924, 5.781572465396013]
    assert_close([result.mza, result.mzt, result.msb, result.mpt], theirs)


@pytest.mark.parametrize(("trend", "statistic"), NG_PERRON_TABLE_1)
def test_ng_perron_has_the_papers_limit_law(trend, statistic):
    result = ur.ng_perron(walks(1000, 4000), trend=trend, lags=0, statistic=statistic)
    # The paper's own simulation is some 5% out in the far tail.
    assert critical(result[0]) == pytest.approx(NG_PERRON_TABLE_1[trend, statistic], rel=0.08)
    for alpha in [*LEVELS.values(), 0.5, 0.9]:
        error = 3.5 * (alpha * (1 - alpha) / 4000) ** 0.5
        assert result.reject(alpha).mean() == pytest.approx(alpha, abs=error)


def test_dfgls_has_more_power_than_adf():
    y = arma(200, 2000, ar=0.95)
    y -= 0.95 ** np.arange(200)[:, None] * y[0]
    assert ur.dfgls(y, lags=0).reject().mean() > ur.adf(y, lags=0).reject().mean() + 0.25
