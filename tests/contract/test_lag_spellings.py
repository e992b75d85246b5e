"""EViews writes SIC for BIC, and statsmodels writes its rules in capitals."""

import numpy as np
import pytest
import unitroot as ur

PANEL = np.random.default_rng(1).normal(size=(60, 5)).cumsum(axis=0)
FUNCTIONS = [ur.adf, ur.dfgls, ur.cointegration_pairs, ur.integration_order, ur.diagnostics]
FUNCTIONS += [ur.unit_root_table, ur.pooled.fisher, ur.pooled.ips, ur.pooled.llc]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
@pytest.mark.parametrize("spelling", ["sic", "SIC", "BIC"])
def test_other_spellings_give_the_same_table(function, spelling):
    assert function(PANEL, lags=spelling).to_markdown() == function(PANEL, lags="bic").to_markdown()


def test_a_bandwidth_may_have_capitals_too():
    assert repr(ur.kpss(PANEL, lags="Short")) == repr(ur.kpss(PANEL, lags="short"))
