"""Names and options mean the same everywhere, and a wrong one gets an error that names it."""

import inspect

import numpy as np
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


FUNCTIONS = [
    function
    for module in (ur, ur.pooled, ur.simulate)
    for function in map(vars(module).get, module.__all__)
    if inspect.isfunction(function) and function not in (ur.read, ur.side_by_side)
]
NEEDED = {"data": WALKS, "test": ur.adf, "window": 48, "nobs": 50, "k": 2}
NEEDED |= {"process": ur.simulate.ARIMA()}
# The errors of these speak of series, not of the argument.
NAME_DATA = ("data", "exog", "y", "x", "pairs", "groups", "nobs")


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_value_of_the_wrong_type_gets_an_error_that_names_the_option(function):
    parameters = inspect.signature(function).parameters
    given = {
        k: NEEDED[k] for k, own in parameters.items() if k in NEEDED and own.default is own.empty
    }
    given |= {"period": 4} if "period" in parameters and "test" not in given else {}
    names = [k.replace("options", "lags") for k in parameters if k not in NAME_DATA]
    for name in names:
        words = name in ("trend", "trends", "tests", "model", "statistic", "inference")
        odd = [object(), np.array([[1.5, 2.5]]), *[np.int8(3)] * words]
        for value in odd + [None] * (name in ("trends", "tests", "diffs")):
            with pytest.raises((ValueError, TypeError), match=name.removesuffix("s")):
                function(**given | {name: value})
