"""No input reaches a panic, which is no `Exception` and so fails these tests wherever it arises."""

import contextlib
import inspect
import warnings

import numpy as np
import pytest
import unitroot as ur
from catalog import BOOTSTRAPPED, CASES, DEFAULTS, each
from checks import assert_sound, quietly
from generators import KERNELS, SEARCHES, walks
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

EDGES = [0.0, -0.0, 1.0, 5e-324, 1e-308, 1e-160, 1e160, 1.7e308, -1.7e308, np.inf, np.nan]
SHAPES = st.tuples(st.integers(0, 40), st.integers(0, 9))
DTYPES = ["f2", "f4", ">f8", "i1", "u1", ">i2", "u4", "i8", "u8", "?"]
HUGE = [2**31, 2**32 + 1, 2**62, 2**63 - 1, 2**63, 2**64 - 1, 10**30]
ODD = [None, True, -1, 0, 1, 2, 39, 40, 2.5, 1e-300, 0.49999, 0.5, 0.999, 1.0, np.nan, np.inf]
ODD += [np.int8(3), np.float32(0.25), "", "3", b"c", [], [1], 1j, *HUGE]
WORDS = ["n", "ct", "ctt", "auto", "short", "long", "breusch-godfrey", *SEARCHES, *KERNELS]
WORDS += ["asymptotic", "simulated", "bootstrap", "mean", "trend", "both", "diff", "alpha", "msb"]


@st.composite
def spoiled_walks(draw):
    """Good series at any scale, with a few values from the edges of the floats."""
    y = walks(*draw(SHAPES), seed=draw(st.integers(0, 99))) * 10.0 ** draw(st.integers(-320, 305))
    for _ in range(draw(st.integers(0, 6)) if y.size else 0):
        y.flat[draw(st.integers(0, y.size - 1))] = draw(st.sampled_from(EDGES))
    return y


@st.composite
def odd_panels(draw):
    y = draw(
        spoiled_walks()
        | arrays.arrays(float, SHAPES, elements=st.floats(allow_nan=False, allow_infinity=False))
        | arrays.arrays(float, SHAPES, elements=st.sampled_from(EDGES[:-2]), fill=st.nothing())
        | st.sampled_from(DTYPES).flatmap(lambda dtype: arrays.arrays(dtype, SHAPES))
    )
    unaligned = np.ndarray(y.shape, y.dtype, b"." + y.tobytes(), offset=1) if y.size else y
    repeated = np.broadcast_to(y[:, :1], y.shape)
    return draw(st.sampled_from([y, y[::-1], y[::2, ::-3], y.T.copy().T, unaligned, repeated]))


@contextlib.contextmanager
def clear_refusals():
    """A call may refuse its arguments, with one of the two errors that users expect."""
    with warnings.catch_warnings(), contextlib.suppress(ValueError, TypeError):
        warnings.simplefilter("ignore", UserWarning)
        yield


def odd_options(function, fixed=()):
    names = set(inspect.signature(function).parameters) - {"data", "progress", *fixed}
    return st.dictionaries(st.sampled_from(sorted(names)), st.sampled_from(ODD + WORDS), max_size=3)


pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:.* lies far outside")


@given(odd_panels(), st.data())
def test_odd_panels(panel, data):
    for case in CASES:
        assert_sound(case.quietly(panel))
    case = data.draw(st.sampled_from([case for case in CASES if case.name in BOOTSTRAPPED]))
    assert_sound(case.quietly(panel, inference="bootstrap", reps=199))


@given(odd_panels(), st.integers(2, 41), st.sampled_from(["n", "c", "ct", "ctt"]))
def test_odd_panels_in_the_procedures(panel, window, trend):
    assert_sound(quietly(ur.rolling, ur.adf, panel, window, trend=trend))
    if panel.shape[1] >= 2:
        assert_sound(quietly(ur.cointegration_pairs, panel, trend=trend))
        assert_sound(quietly(ur.rolling, ur.cointegration_pairs, panel, window, trend=trend))
        size, case = min(panel.shape[1], 3), {"ctt": "rc"}.get(trend, trend)
        assert_sound(quietly(ur.engle_granger, panel, size, trend=trend))
        assert_sound(quietly(ur.phillips_ouliaris, panel, size, trend=trend))
        assert_sound(quietly(ur.johansen, panel, size, trend=case))
    orders = quietly(
        ur.posterior_order, panel, "ct" if "t" in trend else "c", period=window // 3 + 1
    )
    assert np.allclose(orders.probabilities[orders.status == "ok"].sum(axis=1), 1)
    for result in quietly(ur.battery, panel).values():
        assert_sound(result)
    assert len(quietly(ur.unit_root_table, panel)) == panel.shape[1]
    assert len(quietly(ur.bai_perron, panel)) == panel.shape[1]
    assert set(quietly(ur.nsdiffs, panel, window)) <= {-1, 0, 1}
    roots = quietly(ur.persistence, panel, "ct" if "t" in trend else "c", reps=19)
    assert (roots.half_life_low <= roots.half_life_high)[roots.status == "ok"].all()
    report = quietly(ur.diagnostics, panel, trend=trend)
    assert np.isfinite(report.t_ratios["level"][report.status == "ok"]).all()


@each(DEFAULTS)
def test_every_odd_value_of_every_option(case):
    panel = [walks(40), walks(9), np.ones(3)]
    for name in inspect.signature(case.function).parameters.keys() - {"data", "progress"}:
        for value in ODD:
            if (name, value) != ("reps", None):
                with clear_refusals():
                    assert_answers(case(panel, **{name: value}))


def assert_answers(result):
    ok = np.asarray(result.status == "ok")
    assert np.isfinite(np.asarray(result.statistic)[ok]).all()
    assert (np.asarray(result.pvalue)[ok] > 0).all()
    assert (np.asarray(result.pvalue)[ok] <= 1).all()


@each(DEFAULTS)
@given(data=st.data())
def test_odd_options_together(case, data):
    options = data.draw(odd_options(case.function, fixed=["reps"]))
    with clear_refusals():
        assert_answers(case([walks(40), walks(9)], reps=19, **options))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("diagnostics", {"data": walks(40, 2), "lags": 1, "max_lags": 2, "order": 2}),
        ("critical_values", {"test": "adf", "nobs": 40, "trend": "c", "source": None}),
        ("rolling", {"test": ur.adf, "data": walks(40, 2), "window": 20, "step": 1, "lags": 1}),
        ("cointegration_pairs", {"data": walks(40, 2), "min_overlap": 9}),
        ("engle_granger", {"data": walks(40, 3), "groups": 2, "trend": "c", "lags": 1}),
        ("phillips_ouliaris", {"data": walks(40, 3), "lags": 1, "statistic": "tau"}),
        (
            "ardl_bounds",
            {"data": walks(40, 2), "trend": "c", "lags": "bic", "max_lags": 1, "reps": 9},
        ),
        (
            "gregory_hansen",
            {"data": walks(40, 2), "statistic": "adf", "lags": 1, "trim": 0.3, "reps": 9},
        ),
        (
            "long_run",
            {"data": walks(40, 2), "method": "dols", "leads": 1, "bandwidth": 2, "level": 0.9},
        ),
        ("vecm", {"data": walks(40, 2), "rank": 1, "trend": "c", "lags": "bic", "max_lags": 2}),
        ("johansen", {"data": walks(40, 3), "trend": "c", "lags": 1, "period": 4, "alpha": 0.1}),
        ("cointegration_pairs", {"data": walks(40, 2), "pairs": None, "lags": 1, "max_lags": 2}),
        ("battery", {"data": walks(40, 2), "tests": ["adf"], "trend": "c", "lags": 1}),
        ("unit_root_table", {"data": walks(40, 2), "tests": "adf", "trends": "c", "diffs": [0, 1]}),
        ("unit_root_table", {"data": walks(40, 2), "alpha": 0.1, "lags": 1, "max_lags": 2}),
        ("bai_perron", {"data": walks(40, 2), "trend": "c", "trim": 0.2, "max_breaks": 2}),
        ("posterior_order", {"data": walks(40, 2), "trend": "c", "period": 4}),
        ("nsdiffs", {"data": walks(40, 2), "period": 4, "test": "ocsb"}),
        ("seasonal_strength", {"data": walks(40, 2), "period": 4}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_odd_argument_of_the_procedures(function, arguments):
    assert getattr(ur, function)(**arguments) is not None
    for name in arguments:
        for value in ODD:
            with clear_refusals():
                getattr(ur, function)(**arguments | {name: value})


@pytest.mark.parametrize("name", ["nobs", "reps", "seed", "lags", "alpha", "critical_value"])
def test_every_odd_argument_of_the_simulations(name):
    for value in ODD:
        arguments = {"nobs": 20, "reps": 50, name: value}
        with clear_refusals():
            assert 0 <= ur.simulate.rejection_rate(ur.adf, ur.simulate.ARIMA(), **arguments) <= 1
        with clear_refusals():
            assert np.isfinite(ur.simulate.null_distribution(ur.adf, **arguments).draws).all()


NUMBERS = st.floats(-1.5, 1.5) | st.sampled_from(EDGES)


@given(
    st.fixed_dictionaries(
        {},
        optional={
            "ar": st.lists(NUMBERS, max_size=4),
            "ma": st.lists(NUMBERS, max_size=4),
            "d": st.sampled_from([0, 1, 3, 50, *HUGE]),
            "constant": NUMBERS,
            "slope": NUMBERS,
            "start": NUMBERS,
        },
    ),
    st.integers(0, 30),
)
def test_odd_processes(arguments, nobs):
    with clear_refusals():
        process = ur.simulate.ARIMA(**arguments)
        assert process.sample(nobs=nobs, count=3).shape == (nobs, 3)
        assert 0 <= ur.simulate.rejection_rate(ur.kpss, process, nobs=nobs, reps=20) <= 1
        assert_answers(ur.sequential_break([walks(30)], null=process, reps=19))
