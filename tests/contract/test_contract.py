"""What every test promises, whatever its statistic."""

import copy
import inspect
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
from catalog import BOOTSTRAP_BY_DEFAULT, BOOTSTRAPPED, CASES, DEFAULTS, SIMULATED_BY_DEFAULT, each
from checks import LEVELS, assert_close, assert_same, assert_sound, columns, critical
from generators import arma, assorted
from unitroot import _core

ROUNDING = 1e-8
# Multiples of 2⁻²⁰, so that a shift by 2³⁰ rounds nothing; 19 series leave a tile part full.
PANEL = np.round(np.column_stack(assorted([64] * 19)) * 2**20) / 2**20
RAGGED = assorted([64, 40, 64, 97, 41, 64, 40, 130, 64, 64, 55, 64, 64, 64, 64, 40, 33])


def test_the_catalog_has_every_test():
    public = [getattr(ur, name) for name in ur.__all__]
    tests = {
        function.__name__
        for function in filter(inspect.isfunction, public)
        if {"inference", "reps"} <= set(inspect.signature(function).parameters)
    }
    procedures = {"cointegration_pairs", "integration_order", "rolling"}
    procedures |= {"engle_granger", "johansen", "phillips_ouliaris", "ardl_bounds"}
    procedures |= {"gregory_hansen", "long_run"}
    assert tests - procedures == {case.name for case in DEFAULTS}


@each(case for case in CASES if case.scale_invariant)
@pytest.mark.parametrize("scale", [2.0**-900, 1e-3, -1.0, 7e11, 2.0**900])
def test_scale_changes_nothing(case, scale):
    actual, expected = case(PANEL * scale), case(PANEL)
    signed = case.name in ("bierens", "trend_test")
    if signed:
        assert_close(actual.statistic, np.sign(scale) * expected.statistic)
    if case.name == "trend_test":
        assert_close(actual.slope / scale, expected.slope)
    assert_same(actual, expected, ROUNDING, ignore=["statistic", "slope"] * signed)


@each(case for case in CASES if case.shift_invariant)
@pytest.mark.parametrize("shift", [-100.0, 2.0**30])
def test_a_shift_changes_nothing(case, shift):
    assert_same(case(PANEL + shift), case(PANEL), ROUNDING)


@each(case for case in CASES if case.fits_a_trend)
def test_a_line_changes_nothing_where_a_trend_is_fitted(case):
    assert_same(case(PANEL + 2.0**14 * np.arange(64)[:, None]), case(PANEL), ROUNDING)


@each(CASES)
def test_layout_changes_nothing(case):
    expected = case(PANEL)
    spread = np.zeros((2 * 64, 3 * 19))
    spread[::2, ::3] = PANEL
    for data, axis in [
        (np.asfortranarray(PANEL), 0),
        (np.ascontiguousarray(PANEL.T), 1),
        (PANEL.T, -1),
        (spread[::2, ::3], 0),
        (PANEL[::-1, ::-1].copy()[::-1, ::-1], 0),
        (PANEL.astype(">f8"), 0),
        (list(PANEL.T), 0),
        (pd.DataFrame(PANEL), 0),
        (pl.DataFrame(PANEL), 0),
        (ur.Panel(PANEL), 0),
    ]:
        assert_same(case(data, axis=axis), expected, 1e-11)


@each(DEFAULTS)
@pytest.mark.parametrize("dtype", [np.float32, np.int64, np.int32])
def test_the_type_of_the_numbers_changes_nothing(case, dtype):
    whole = np.round(PANEL * 1024)
    assert_same(case.quietly(whole.astype(dtype)), case.quietly(whole), ROUNDING)


@each(CASES)
def test_neighbours_change_nothing(case):
    together = case(RAGGED)
    for i in (0, 1, 7, 16):
        assert_same(together, case([RAGGED[i]]), 1e-11, rows=[i])
    assert_same(case(RAGGED[::-1]), together, 1e-11, rows=slice(None, None, -1))


@each(CASES)
def test_bad_neighbours_change_nothing(case):
    y = PANEL[:, 0]
    bad = [y * 0, y * 1e300, np.arange(64.0), np.where(y > y[9], np.inf, y), y * np.nan, y + 1e15]
    bad += [np.where(np.arange(64) == row, np.nan, y) for row in (0, 30, 63)]
    mixed = [series for i, good in enumerate(PANEL.T) for series in (good, bad[i % len(bad)])]
    result = case.quietly(mixed)
    assert_sound(result)
    assert_same(result, case(PANEL), 1e-11, rows=slice(None, None, 2))
    for order in "CF":
        assert_same(case.quietly(np.array(np.transpose(mixed), order=order)), result, 1e-11)


@each(CASES)
def test_missing_ends_change_nothing(case):
    padded = np.full((150, len(RAGGED)), np.nan)
    for i, y in enumerate(RAGGED):
        padded[i : i + len(y), i] = y
    actual, expected = case(padded), case(RAGGED)
    assert_same(actual, expected, 1e-11, ignore=["date"])
    if "date" in columns(expected):
        assert list(actual.date) == list(expected.position + np.arange(len(RAGGED)))


@each(CASES)
def test_threads_change_no_bit(case):
    lengths = np.random.default_rng(0).choice([30, 31, 50], 1500)
    panel = np.column_stack(assorted([50] * 30))[:, np.arange(1500) % 30] + np.arange(1500)
    panel[np.arange(50)[:, None] >= lengths] = np.nan
    expected = case(panel, threads=1)
    for threads in (2, 5):
        assert_same(case(panel, threads=threads), expected)


@each(CASES)
def test_the_portable_fallback_agrees(case):
    expected = case(RAGGED)
    _core.force_portable(True)
    try:
        actual = case(RAGGED)
    finally:
        _core.force_portable(False)
    assert_same(actual, expected, ROUNDING)


@each(CASES)
def test_avx2_gives_the_bits_of_avx512(case):
    if _core.limit_simd("avx512") != "avx512":
        pytest.skip("the processor has no AVX-512")
    expected = case(RAGGED)
    try:
        assert _core.limit_simd("avx2") == "avx2"
        assert_same(case(RAGGED), expected)
    finally:
        _core.limit_simd("avx512")


@each(CASES)
def test_one_series_gives_scalars(case):
    one, panel = case(PANEL[:, 0]), case(PANEL)
    statistic, pvalue = one
    assert isinstance(statistic, float)
    assert isinstance(pvalue, float)
    assert one.status == "ok"
    for name, values in columns(panel).items():
        if not name.startswith("critical"):
            assert np.ndim(getattr(one, name)) == 0
            assert_close(getattr(one, name), values[0], 1e-11, name)
    assert_close(critical(one), critical(panel[0]), 1e-11)


@each(CASES)
def test_the_callers_data_are_untouched(case):
    data = PANEL.copy()
    case(data)
    assert np.array_equal(data, PANEL)
    data.flags.writeable = False
    assert_same(case(data), case(PANEL))


@each(DEFAULTS)
def test_results_pickle_and_copy(case):
    result = case.quietly({"good": PANEL[:, 0], "flat": np.ones(64), "short": PANEL[:50, 1]})
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert_same(twin, result)
        assert list(twin.names) == ["good", "flat", "short"]
        assert str(twin) == str(result)
    one = case(PANEL[:, 0])
    assert tuple(pickle.loads(pickle.dumps(one))) == tuple(one)


@each(CASES)
def test_pvalues_fall_as_the_statistic_grows_extreme(case):
    roots = np.r_[np.linspace(-0.99, 0.9, 60), np.linspace(0.9, 1.04, 90)]
    panel = np.column_stack([arma(100, ar=root, seed=i) for i, root in enumerate(roots)])
    result = case.quietly(np.c_[panel, panel.cumsum(axis=0), case.null.sample(100, 20)])
    assert_sound(result)
    ok = result.status == "ok"
    order = np.argsort(case.extremity(result.statistic[ok]))
    assert (np.diff(result.pvalue[ok][order]) <= 0).all()
    assert np.ptp(result.pvalue[ok]) > 0.5


@each(CASES)
def test_critical_values_are_in_order(case):
    result = case(RAGGED)
    assert list(result.critical_values) == list(LEVELS)
    assert np.isfinite(critical(result)).all()
    assert (np.diff(case.extremity(np.array(critical(result))), axis=0) < 0).all()


@each(DEFAULTS)
def test_the_default_inference(case):
    kind = "simulated" if case.name in SIMULATED_BY_DEFAULT else "asymptotic"
    kind = "bootstrap" if case.name in BOOTSTRAP_BY_DEFAULT else kind
    assert_same(
        case(PANEL, inference=kind, reps=199), case.function(PANEL, reps=199, **case.options)
    )


@each(DEFAULTS)
def test_inference_changes_no_statistic(case):
    kinds = ["simulated"] + ["bootstrap"] * (case.name in BOOTSTRAPPED)
    inferred = ["pvalue", "critical_1", "critical_5", "critical_10"]
    inferred += ["statistic"] * (case.name == "union")  # whose scales are inferred too
    for kind in kinds:
        assert_same(case(PANEL, inference=kind, reps=199), case(PANEL), 1e-11, ignore=inferred)


@each(DEFAULTS)
def test_a_word_that_is_no_choice_is_refused_with_the_choices(case):
    parameters = inspect.signature(case.function).parameters
    worded = {name: p.default for name, p in parameters.items() if isinstance(p.default, str)}
    for name, choice in (worded | {"inference": "simulated"}).items():
        with pytest.raises(ValueError, match=choice) as error:
            case(PANEL, **{name: "nonesuch"})
        assert name in str(error.value)
        assert not isinstance(error.value, ur.SeriesError)


@each(DEFAULTS)
def test_a_number_out_of_range_is_refused_by_name(case):
    parameters = inspect.signature(case.function).parameters
    bad = {
        "lags": [-1],
        "max_lags": [-1],
        "trim": [-0.1, 1.5, np.nan],
        "k": [0, -2],
        "horizon": [1, -2],
        "min_window": [-3],
        "threads": [0, -1],
        "axis": [2],
    }
    for name in bad.keys() & parameters.keys():
        for value in bad[name]:
            with pytest.raises(ValueError, match=name):
                case(PANEL, **{name: value})


@each(case for case in DEFAULTS if case.name not in BOOTSTRAPPED)
def test_a_kind_of_inference_that_a_test_lacks_is_a_bad_option(case):
    with pytest.raises(ValueError, match="simulated"):
        case(PANEL, inference="bootstrap")


def test_the_core_takes_integers_of_any_width():
    """NumPy 1.26 on Windows makes them of 32 bits."""
    source, narrow = ur.Panel(PANEL)._store.source, np.int32
    kernel = _core.Kernel("adf", {"trend": "c", "lags": 0, "max_lags": None})
    assert source.ticks_at(np.arange(2, dtype=narrow), np.array([5, 7], narrow)).tolist() == [5, 7]
    expected = list(ur.critical_values("adf", 50).values())
    assert kernel.critical_values(np.array([50], narrow)).ravel().tolist() == expected
    published = _core.published_critical_values("mackinnon2010", "c", np.array([50], narrow))
    assert published.ravel().tolist() == expected
    starts, firsts = np.arange(20, dtype=narrow), np.zeros(19, narrow)
    assert len(_core.Feed.series(source).windows(64, starts, firsts)) == 19
    chosen = _core.Source([PANEL.T], select=np.array([3], narrow))
    assert chosen.extract(0)[0].tolist() == PANEL[:, 3].tolist()
