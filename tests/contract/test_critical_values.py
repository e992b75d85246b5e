import pytest
import unitroot as ur
from checks import LEVELS, assert_close
from generators import walks
from statsmodels.tsa.adfvalues import mackinnoncrit


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("nobs", [20, 83, 1000])
def test_mackinnon_2010_is_the_default_for_adf(trend, nobs):
    values = ur.critical_values("adf", nobs, trend=trend)
    assert list(values) == list(LEVELS)
    assert values == ur.critical_values("adf", nobs, trend=trend, source="mackinnon2010")
    assert_close(list(values.values()), mackinnoncrit(1, trend, nobs), 1e-5)


@pytest.mark.parametrize(
    ("test", "nobs", "trend", "source", "five_percent"),
    [
        ("adf", 83, "c", "mackinnon1991", -2.89630),
        ("phillips_perron", 83, "c", "mackinnon1991", -2.89630),
        ("kpss", 84, "c", "sephton1995", 0.46666),
        ("kpss", 84, "ct", "sephton1995", 0.14837),
    ],
)
def test_van_hooydonks_values(test, nobs, trend, source, five_percent):
    values = ur.critical_values(test, nobs, trend=trend, source=source)
    assert values["5%"] == pytest.approx(five_percent, abs=6e-6)


def test_the_kpss_papers_table_1():
    level, trend = (
        ur.critical_values("kpss", 100, trend=t, source="kpss1992") for t in ["c", "ct"]
    )
    assert level == {"1%": 0.739, "5%": 0.463, "10%": 0.347}
    assert trend == {"1%": 0.216, "5%": 0.146, "10%": 0.119}


@pytest.mark.parametrize("test", ["adf", "phillips_perron", "kpss", "dfgls", "ng_perron"])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_equal_those_of_the_tests_result(test, trend):
    result = getattr(ur, test)(walks(70), trend=trend)
    assert ur.critical_values(test, result.nobs, trend=trend) == result.critical_values


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"test": "nonesuch", "nobs": 50}, "kpss"),
        ({"test": "adf", "nobs": 50, "source": "kpss1992"}, "mackinnon2010"),
        ({"test": "kpss", "nobs": 50, "source": "mackinnon2010"}, "kpss1992"),
        ({"test": "kpss", "nobs": 50, "trend": "n"}, "ct"),
        ({"test": "adf", "nobs": 0}, "nobs"),
        ({"test": "adf", "nobs": -5}, "nobs"),
    ],
)
def test_a_bad_option_lists_the_choices(arguments, named):
    with pytest.raises(ValueError, match=named):
        ur.critical_values(**arguments)


def test_the_default_trend_is_the_test_s_own():
    usual, flat = (ur.critical_values("recursive_adf", 100, **own) for own in ({}, {"trend": "c"}))
    assert usual == ur.recursive_adf(walks(100), lags=0).critical_values
    assert (round(usual["5%"], 1), round(flat["5%"], 1)) == (-4.3, -3.7)
