import pytest
import unitroot as ur
from arch.unitroot import PhillipsPerron
from checks import assert_close, assert_matches_reference, critical
from generators import KERNELS, assorted, options, panels, walks
from hypothesis import given
from statsmodels.tsa.adfvalues import mackinnonp

TRENDS = ["n", "c", "ct"]
CHOICES = options(
    trend=TRENDS,
    lags=[None, 0, 1, 7, 28, "auto", "short", "long"],
    statistic=["tau", "alpha"],
    kernel=KERNELS,
)


@given(panels() | panels(shortest=3, longest=30), CHOICES)
def test_equals_the_literal_formula(panel, chosen):
    assert_matches_reference(ur.phillips_perron, panel, chosen)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize(("statistic", "test_type"), [("tau", "tau"), ("alpha", "rho")])
def test_equals_arch(trend, statistic, test_type):
    panel = assorted([25, 50, 100, 250] * 5)
    result = ur.phillips_perron(panel, trend=trend, statistic=statistic)
    for i, y in enumerate(panel):
        one, theirs = result[i], PhillipsPerron(y, trend=trend, test_type=test_type)
        assert (one.lags, one.nobs) == (theirs.lags, theirs.nobs)
        assert_close(one.statistic, theirs.stat)
        if statistic == "alpha":
            assert_close([one.pvalue, *critical(one)], [theirs.pvalue, *critical(theirs)], 1e-6)
            continue
        # For tau we keep MacKinnon's laws, as `adf` does; arch 9 has refitted them.
        assert_close(critical(one), critical(theirs), 1e-3)
        assert one.pvalue == pytest.approx(theirs.pvalue, abs=0.005)
        if 0 < (mackinnons := mackinnonp(one.statistic, trend)) < 1:
            assert one.pvalue == pytest.approx(mackinnons, rel=1e-6, abs=1e-12)


def test_without_lags_it_is_dickey_fuller():
    y = walks(80, 9)
    assert_close(ur.phillips_perron(y, lags=0).statistic, ur.adf(y, lags=0).statistic)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("lags", [37, 38, 39, 40])
def test_a_bandwidth_must_be_below_the_number_of_residuals(kernel, lags):
    assert_matches_reference(ur.phillips_perron, [walks(40)], {"lags": lags, "kernel": kernel})


def test_one_very_long_series():
    assert_matches_reference(ur.phillips_perron, [walks(300_000)], {"trend": "ct"})
