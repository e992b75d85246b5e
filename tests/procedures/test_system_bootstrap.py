"""The bootstrap of the tests whose null is no cointegration."""

import numpy as np
import pytest
import unitroot as ur
from checks import quietly, statuses
from generators import arma, walks
from reference.system_bootstrap import unrelated_copies
from textbook import disjoint

TESTS = [ur.engle_granger, ur.phillips_ouliaris, ur.ardl_bounds]
each_test = pytest.mark.parametrize("test", TESTS, ids=lambda test: test.__name__)
BOOTSTRAP = {"inference": "bootstrap", "reps": 41}


@each_test
@pytest.mark.parametrize("trend", ["n", "c"])
def test_pvalues_are_those_of_the_literal_copies(test, trend):
    system = (arma(70, 3, ar=0.5) @ np.tri(3) + 0.2).cumsum(axis=0) + 9
    result = test(system, trend=trend, seed=3, **BOOTSTRAP)
    copies = np.hstack([*unrelated_copies(system, 41, seed=3)])
    draws = np.sort(test(copies, disjoint(3, 41), trend=trend).statistic)
    if test is ur.ardl_bounds:
        draws = draws[::-1]
        assert result.f_pvalue == (1 + np.count_nonzero(draws >= result.statistic)) / 42
    else:
        assert result.pvalue == (1 + np.count_nonzero(draws <= result.statistic)) / 42
    assert result.critical_values["10%"] == pytest.approx(draws[3], rel=1e-9)


@each_test
def test_a_pvalue_depends_on_the_system_and_the_seed_alone(test):
    y = np.round(walks(50, 7) * 2**20)
    y[:9, 3], y[:, 6] = np.nan, 1
    groups = [(0, 1, 2), (3, 4), (5, 6), (2, 3, 0), (1, 5)]
    result = quietly(test, y, groups, threads=3, **BOOTSTRAP)
    assert statuses(result) == ["ok", "ok", "constant", "ok", "ok"]
    for group in groups[:2]:
        own = y[:, group]
        for other in own, own * [2.0**600, *[2.0**-300] * (len(group) - 1)], own + 2.0**50:
            assert test(other, **BOOTSTRAP).pvalue == result[group].pvalue


@pytest.mark.parametrize("function", [ur.engle_granger, ur.long_run])
def test_copies_that_would_take_hours_are_refused(function):
    with pytest.raises(ValueError, match="take fewer systems"):
        function(walks(200, 40), 3, inference="bootstrap", reps=10**6)


def test_the_size_holds_with_a_volatile_start():
    steps = arma(100, 3 * 500) * np.where(np.arange(100) < 16, 4, 1)[:, None]
    data, options = steps.cumsum(axis=0), {"groups": disjoint(3, 500), "lags": 0, "reps": 99}
    assert ur.engle_granger(data, inference="simulated", **options).reject().mean() > 0.15
    assert (
        0.02 < ur.engle_granger(data, inference="bootstrap", **options).reject(0.051).mean() < 0.1
    )
