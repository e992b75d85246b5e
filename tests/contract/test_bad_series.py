"""A bad series gets a right answer or a status: never a wrong number, and never a stopped panel."""

import pickle
import warnings

import numpy as np
import pytest
import reference
import unitroot as ur
from catalog import CASES, DEFAULTS, each
from checks import assert_close, assert_same, assert_sound, statuses
from generators import arma, noise, walks
from reference.precise import decimals

WALK = walks(48)
RNG = np.random.default_rng(1)
FLAGGED = {
    "zeros": (np.zeros(48), "constant"),
    "a constant": (np.full(48, 0.1), "constant"),
    "a huge constant": (np.full(48, -1.7e308), "constant"),
    "signed zeros": (np.tile([0.0, -0.0], 24), "constant"),
    "no value": (np.array([]), "too_short"),
    "one value": (np.array([1.5]), "too_short"),
    "only missing values": (np.full(48, np.nan), "too_short"),
    "one value among missing ones": (np.r_[np.nan, 2.0, np.full(46, np.nan)], "too_short"),
    "NaN inside": (np.r_[WALK, np.nan, WALK], "gap"),
    "NaN second": (np.r_[1.0, np.nan, WALK], "gap"),
    "NaN last but one": (np.r_[WALK, np.nan, 1.0], "gap"),
    "masked inside": (np.ma.array(WALK, mask=np.arange(48) == 20), "gap"),
    "infinity inside": (np.r_[WALK, np.inf, WALK], "not_finite"),
    "infinity first": (np.r_[-np.inf, WALK], "not_finite"),
    "infinity last": (np.r_[WALK, np.inf], "not_finite"),
    "only infinity": (np.full(48, np.inf), "not_finite"),
}
# Each is stored exactly, so exact arithmetic says whether it has an answer, and which.
AWKWARD = {
    "a line": 3.0 * np.arange(36) - 7,
    "a parabola": np.arange(36.0) ** 2,
    "doubling": 2.0 ** np.arange(36),
    "a cycle of two": np.tile([1.0, -1.0], 18),
    "a cycle of three": np.tile([0.3, 1.7, -0.9], 12),
    "a cycle of seven": np.tile(noise(7), 6),
    "a cycle on a line": np.tile([0.0, 3.0, 1.0, 7.0], 9) + np.arange(36),
    "zeros and ones": RNG.integers(0, 2, 36) * 1.0,
    "a step": np.r_[np.zeros(17), np.ones(19)],
    "a spike": np.r_[np.zeros(17), 1.0, np.zeros(18)],
    "a spike first": np.r_[1.0, np.zeros(35)],
    "zeros, then one value": np.r_[np.zeros(35), 4.0],
    "zeros, then a few values": np.r_[np.zeros(33), 3.0, 1.0, 4.5],
    "a few values, then zeros": np.r_[3.0, 1.0, 4.5, np.zeros(33)],
    "a kinked line": np.abs(np.arange(36.0) - 15),
    "a staircase": np.repeat([1.0, 1.25, 2.0, 1.75], 9),
}


@each(CASES)
def test_statuses_in_a_panel(case):
    panel = {"good": WALK} | {name: y for name, (y, _) in FLAGGED.items()}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = case(panel)
    assert [warning.category for warning in caught] == [ur.SeriesWarning]
    assert statuses(result) == ["ok", *(status for _, status in FLAGGED.values())]
    assert_sound(result)
    assert_same(result, case([WALK]), 1e-11, rows=[0])


@each(DEFAULTS)
def test_alone_a_bad_series_raises_with_its_status(case):
    for y, status in FLAGGED.values():
        with pytest.raises(ur.SeriesError) as error:
            case(y)
        assert error.value.status == status


def test_the_warning_counts_each_status_names_series_and_blames_the_caller():
    panel = {f"flat{i}": np.ones(48) for i in range(37)} | {"holed": FLAGGED["NaN inside"][0]}
    with pytest.warns(ur.SeriesWarning) as caught:
        ur.adf(panel)
    message = str(caught[0].message)
    assert all(part in message for part in ["37", "constant", "flat0", "gap", "holed", "gaps="])
    assert "flat36" not in message
    assert caught[0].filename == __file__


@each(CASES)
def test_an_exact_line_is_singular_despite_its_rounding(case):
    t = np.arange(131)
    added_up = np.cumsum(np.full(131, 0.1))
    result = case.quietly(
        [0.1 * t, 1e6 + 0.1 * t, 1e-200 * t / 3, np.linspace(-1, 1, 131), added_up]
    )
    try:
        expected = case.reference(0.1 * t[: 30 if case.name == "gsadf" else None])
    except reference.Untestable:
        assert set(statuses(result)[: None if case.shift_invariant else 1]) == {"singular"}
    else:
        assert_close(result.statistic[0], expected.statistic, 1e-7)


@pytest.mark.parametrize(
    "data",
    [
        np.sin(0.3 * np.arange(200)),
        1.03 ** np.arange(200),
        (0.1 * np.arange(131)).astype(np.float32),
        ur.Panel(100 * 1.03 ** np.arange(80)).log(),
    ],
    ids=["sine", "growth", "float32 line", "log of growth"],
)
def test_other_exact_fits_are_singular_despite_their_rounding(data):
    with pytest.raises(ur.SeriesError) as error:
        ur.adf(data)
    assert error.value.status == "singular"


@each(CASES)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_series_get_the_right_answer_or_a_status(case, name):
    y = AWKWARD[name]
    result = case.quietly([y])
    assert_sound(result)
    try:
        expected = case.reference(y)
    except reference.Untestable:
        if statuses(result) == ["singular"]:
            return
        if case.name == "union":  # which has no `lags`, but whose parts are checked here
            parts = [test(y, lags="maic", **case.options).statistic for test in (ur.adf, ur.dfgls)]
            assert_close([result.adf[0], result.dfgls[0]], parts)
            return
        # A search among exact fits has no one answer, but the lags that it reports have.
        searched = ur.dfgls([y], "ct", lags="maic") if case.name == "trend_test" else result
        expected = case.reference(y, lags=int(searched.lags[0]))
    assert statuses(result) == ["ok"]
    assert_close(result.statistic[0], expected.statistic, 1e-7)


@each(CASES)
def test_a_bad_value_in_a_two_dimensional_array_flags_its_column_alone(case):
    good = walks(48, 70)
    y = good.copy()
    y[20, 3], y[1, 9], y[46, 18], y[47, 40], y[:, 41] = np.nan, np.inf, np.nan, -np.inf, 0.1
    y[:, 50] *= 2.0**900 if case.scale_invariant else 1
    expected = {3: "gap", 9: "not_finite", 18: "gap", 40: "not_finite", 41: "constant"}
    result = case.quietly(y)
    assert statuses(result) == [expected.get(i, "ok") for i in range(70)]
    ok = result.status == "ok"
    assert_same(result, case(list(good.T[ok])), 1e-11, rows=ok)


@each(CASES)
def test_every_length_from_zero_up(case):
    panel = [WALK[:length] for length in range(27)]
    result = case.quietly(panel)
    assert_sound(result)
    assert set(statuses(result)) == {"too_short", "ok"}
    for y, status, statistic in zip(panel, statuses(result), result.statistic, strict=True):
        if status == "ok":
            assert_close(statistic, case.reference(y).statistic, 1e-7, len(y))
    assert set(statuses(result)[16:]) == {"ok"}


@each(DEFAULTS)
def test_masked_ends_are_trimmed_whatever_lies_under_the_mask(case):
    padded = np.r_[1e9, np.inf, WALK, -999.0]
    masked = np.ma.array(padded, mask=np.r_[True, True, np.zeros(48, bool), True])
    assert_close(case(masked).statistic, case(WALK).statistic, 1e-11)


@each(DEFAULTS)
def test_booleans_are_zeros_and_ones(case):
    flags = np.random.default_rng(2).random((61, 5)) < 0.4
    assert_same(case.quietly(flags), case.quietly(flags * 1.0), 1e-11)


@each(CASES)
def test_a_walk_plus_a_billion(case):
    y = WALK[:30] + 1e9
    assert_close(case(y).statistic, float(case.reference(decimals(y)).statistic), 1e-7)


@each(case for case in CASES if case.scale_invariant)
def test_values_at_the_ends_of_the_floats(case):
    whole = np.round(1000 * noise(48))
    biggest = whole / np.abs(whole).max() * 1.79e308
    result = case([whole * 1e300, whole * 1e-300, biggest, whole * 5e-324])
    assert_close(result.statistic, np.full(4, case(whole).statistic))


@each(DEFAULTS)
def test_64_bit_counters_keep_their_last_digits(case):
    whole = np.round(100 * WALK).astype(np.int64)
    assert_close(case(whole + 2**62).statistic, case(whole).statistic)


@each(case for case in CASES if case.name not in ("gsadf", "recursive_adf"))
def test_a_statistic_far_outside_the_tables_keeps_its_side(case):
    far = [arma(5000, ar=root) for root in (-0.999, 0, 1, 1.002)] + [walks(5000).cumsum()]
    if case.name == "canova_hansen":
        far.append(walks(5000) * np.cos(2 * np.pi * np.arange(5000) / case.options["period"]))
    lagless = case.name in ("bierens", "trend_test", "union", "variance_ratio")
    result = case.quietly(far, **({} if lagless else {"lags": 0}))
    assert_sound(result)
    assert set(statuses(result)) == {"ok"}
    order = np.argsort(case.extremity(result.statistic))
    assert (np.diff(result.pvalue[order]) <= 0).all()
    assert result.pvalue[order[-1]] <= 0.01


@each(DEFAULTS)
def test_panels_without_series_or_without_rows(case):
    assert len(case(np.empty((30, 0))).statistic) == 0
    assert statuses(case.quietly(np.empty((0, 3)))) == ["too_short"] * 3


def test_the_error_survives_being_raised_again_from_its_message():
    pl = pytest.importorskip("polars")
    test = pl.col("y").map_batches(lambda y: ur.adf(y).pvalue, pl.Float64, returns_scalar=True)
    with pytest.raises(ur.SeriesError, match="constant") as caught:
        pl.DataFrame({"g": 1, "y": [1.0] * 50}).group_by("g").agg(test)
    assert caught.value.status == pickle.loads(pickle.dumps(caught.value)).status == "constant"
