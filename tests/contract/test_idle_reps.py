"""`reps` that nothing draws are a sign that the user meant to simulate."""

import warnings
from functools import partial

import dask.array as da
import pytest
import unitroot as ur
from generators import walks

DATA = walks(120, 8)
LAW = {"inference": "asymptotic"}


def idle(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(reps=19)
    return sum("reps is not used" in str(own.message) for own in caught)


@pytest.mark.parametrize(
    "call",
    [
        partial(ur.adf, DATA),
        partial(ur.rolling, ur.kpss, DATA, 100),
        partial(ur.engle_granger, DATA[:, :2]),
        partial(ur.integration_order, DATA),
        partial(ur.battery, DATA, ["adf", "kpss", "cointegration_pairs"]),
        partial(ur.unit_root_table, DATA),
        partial(ur.pooled.ips, DATA, **LAW),
        lambda reps: ur.adf(da.from_array(DATA, (120, 3)), reps=reps).compute(),
    ],
)
def test_idle_reps_give_one_warning(call):
    assert idle(call) == 1


@pytest.mark.parametrize(
    "call",
    [
        partial(ur.adf, DATA, inference="simulated"),
        partial(ur.engle_granger, DATA),  # for which there is no table
        partial(ur.battery, DATA, ["cointegration_pairs", "adf", "kss"]),
        partial(ur.unit_root_table, DATA, ["adf", "zivot_andrews"]),
        partial(ur.pooled.cips, DATA, **LAW),
        partial(ur.pooled.table, DATA, **LAW),
    ],
)
def test_reps_that_some_test_draws_give_none(call):
    assert idle(call) == 0
