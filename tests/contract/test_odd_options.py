"""Names and options mean the same everywhere, and a wrong one gets an error that names it."""

import pytest
import unitroot as ur
from generators import walks

WALKS = walks(50, 3)


def test_a_lag_search_goes_to_the_tests_of_a_battery_that_have_one():
    found = ur.battery(WALKS, lags="BIC")
    right = ur.adf(WALKS, lags="bic"), ur.phillips_perron(WALKS), ur.kpss(WALKS)
    assert [own.to_csv() for own in found.values()] == [own.to_csv() for own in right]
    with pytest.raises(TypeError, match="lags"):
        ur.battery(WALKS, ["kpss"], lags="bic")


@pytest.mark.parametrize(
    "call",
    [
        lambda test: ur.battery(WALKS, [test])["phillips_perron"].to_csv(),
        lambda test: ur.unit_root_table(WALKS, [test]).to_csv(),
        lambda test: ur.rolling(test, WALKS, 48).to_csv(),
        lambda test: ur.critical_values(test, 50),
        lambda test: ur.simulate.null_distribution(test, 50, reps=99).critical_values,
    ],
)
def test_a_name_may_have_hyphens(call):
    assert call("phillips-perron") == call("phillips_perron") == call(ur.phillips_perron)
