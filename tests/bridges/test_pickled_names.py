"""The classes that users get but cannot name are pickled under a public module."""

import pickle

import dask.array as da
import pytest
import unitroot as ur
from generators import walks

Y, X = walks(60, 2).T
MADE = {
    "ADFullerResult": ur.compat.adfuller(Y, result_object=True),
    "KPSSResult": ur.compat.kpss(Y, result_object=True),
    "CointResult": ur.compat.coint(Y, X),
}


def as_released(thing, module, name):
    """Its pickle with the class under the name that release 0.2.0 stored."""
    own = f"c{type(thing).__module__}\n{type(thing).__qualname__}\n".encode()
    before, after = pickle.dumps(thing, protocol=2).split(own)
    return before + f"c{module}\n{name}\n".encode() + after


@pytest.mark.parametrize("name", MADE)
def test_the_results_of_compat(name):
    stored = pickle.dumps(MADE[name])
    assert b"unitroot._" not in stored
    for each in stored, as_released(MADE[name], "unitroot._bridges.statsmodels", name):
        assert repr(pickle.loads(each)) == repr(MADE[name])


def test_a_lazy_result():
    lazy = ur.adf(da.from_array(walks(60, 2)))
    stored = pickle.dumps(lazy)
    assert b"unitroot._driver.lazy" not in stored
    for each in stored, as_released(lazy, "unitroot._driver.lazy", "LazyResult"):
        assert pickle.loads(each).compute().to_csv() == lazy.compute().to_csv()
