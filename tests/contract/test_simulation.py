from functools import partial

import numpy as np
import pytest
import unitroot as ur
from catalog import CASES, DEFAULTS, SEASONAL, each
from checks import LEVELS, assert_same, critical, expected_rows, in_a_new_process
from generators import assorted, noise, walks
from scipy import stats

SIMULATED = {"inference": "simulated"}
FIRST_FIVE = DEFAULTS[:5]


def null_series(case, length, count):
    if case.name in SEASONAL:
        return case.null.sample(length, count, seed=length)
    return (noise if case.stationary_null else walks)(length, count, seed=length)


@each(FIRST_FIVE)
@pytest.mark.parametrize("length", [25, 50, 100, 333])
def test_size_is_within_six_tenths_of_a_point(case, length):
    result = case.function(null_series(case, length, 20_000), **SIMULATED)
    assert 0.044 <= result.reject().mean() <= 0.056


@each(case for case in CASES if case not in FIRST_FIVE)
def test_pvalues_are_uniform_under_the_null(case):
    result = case(null_series(case, 40, 10_000), reps=20_000, **SIMULATED)
    assert result.reject().mean() == pytest.approx(0.05, abs=0.009)
    assert stats.kstest(result.pvalue, "uniform").statistic < 0.025


@pytest.mark.parametrize(("trend", "length", "rate"), [("c", 50, 0.089), ("ct", 50, 0.132)])
def test_the_published_tables_reject_too_often_in_short_series(trend, length, rate):
    result = ur.adf(walks(length, 20_000), trend=trend)
    assert result.reject().mean() == pytest.approx(rate, abs=0.012)


@each(CASES)
def test_a_pvalue_counts_the_draws_at_least_as_extreme(case):
    law = ur.simulate.null_distribution(case.function, nobs=45, reps=499, seed=3, **case.options)
    result = case(assorted([45] * 30), reps=499, seed=3, **SIMULATED)
    assert len(law.draws) == 499
    beyond = case.extremity(law.draws) >= case.extremity(result.statistic)[:, None]
    assert result.pvalue == pytest.approx((1 + beyond.sum(axis=1)) / 500, rel=1e-12)
    assert [law.pvalue(statistic) for statistic in result.statistic] == list(result.pvalue)
    assert law.critical_values == result[0].critical_values


@each(DEFAULTS)
@pytest.mark.parametrize(("length", "reps"), [(40, 199), (40, 1000), (137, 250)])
def test_critical_values_never_disagree_with_the_pvalue(case, length, reps):
    result = case(null_series(case, length, 2000), reps=reps, **SIMULATED)
    for level, alpha in LEVELS.items():
        beyond = case.extremity(result.statistic) > case.extremity(result.critical_values[level])
        assert np.array_equal(beyond, result.reject(alpha))


def test_a_pvalue_is_never_below_one_in_reps_plus_one():
    for length in (100, 333, 9000):
        assert ur.adf(noise(length), lags=0, reps=499, **SIMULATED).pvalue == 1 / 500
    assert ur.adf(noise(100), lags=0, **SIMULATED).pvalue == 1 / 50_001


def test_results_depend_on_the_seed_and_not_on_threads_neighbours_or_earlier_calls():
    y, options = walks(170), {"reps": 3000, "seed": 11, **SIMULATED}
    for other in ({"trend": "ct"}, {"lags": "bic"}, {"max_lags": 2}, {"reps": 4000}, {"seed": 12}):
        assert critical(ur.adf(y, **options | other)) != critical(ur.adf(y, threads=3, **options))
    here = ur.adf([walks(30), y, walks(700)], **options)[1]
    there = in_a_new_process(
        "y = np.random.default_rng(0).standard_normal(170).cumsum()\n"
        f"result = ur.adf(y, threads=1, **{options})\n"
        "print(result.pvalue, *result.critical_values.values())"
    )
    assert [float(word) for word in there.split()] == [here.pvalue, *critical(here)]


def test_changing_the_draws_that_a_caller_holds_does_not_poison_the_cache():
    options = {"reps": 299, "seed": 5, "lags": 0}
    before = ur.adf(walks(30, 5), **options, **SIMULATED)
    draws = ur.simulate.null_distribution(ur.adf, nobs=30, **options).draws
    if draws.flags.writeable:
        draws[:] = 0
    assert_same(ur.adf(walks(30, 5), **options, **SIMULATED), before)


def test_draws_are_all_different():
    laws = [ur.simulate.null_distribution(ur.adf, nobs=30, seed=seed, lags=0) for seed in (0, 1)]
    assert len(np.unique([law.draws for law in laws])) == 100_000


def test_the_null_distribution_is_dickey_fullers():
    law = ur.simulate.null_distribution(ur.adf, nobs=100, reps=100_000, trend="ct", lags=0)
    published = ur.critical_values("adf", 99, trend="ct")
    assert law.critical_values == pytest.approx(published, abs=0.03)
    assert law.quantile(0.05) == pytest.approx(np.quantile(law.draws, 0.05), abs=1e-3)
    assert law.pvalue(published["5%"]) == pytest.approx(0.05, abs=0.003)


def test_thousands_of_lengths_and_a_million_values_share_a_few_simulations():
    # A simulation for each length would draw 10¹² numbers.
    y = walks(1_000_000)
    panel = [y[:length] for length in [*range(500, 4500), len(y)]]
    result = ur.adf(panel, lags=0, reps=10_000, **SIMULATED)
    assert result.critical_values["5%"] == pytest.approx(-2.863, abs=0.06)


@pytest.mark.parametrize(
    ("test", "options", "length"),
    [
        ("lopez", {"k": 100}, 333),
        ("lopez", {"k": 1000}, 12_000),
        ("kpss", {"lags": 130}, 140),
        ("kpss", {"lags": 4500}, 9000),
        ("variance_ratio", {"horizon": 3000, "robust": False}, 12_000),
        ("adf", {"lags": 66}, 140),
        ("gsadf", {"min_window": 135}, 140),
    ],
    ids=str,
)
def test_options_that_are_large_beside_the_length_keep_their_null(test, options, length):
    function, reps = getattr(ur, test), 2000
    result = function(walks(length), reps=reps, **options, **SIMULATED)
    law = ur.simulate.null_distribution(function, nobs=length, reps=reps, seed=1, **options)
    assert law.pvalue(result.critical_values["10%"]) == pytest.approx(0.10, abs=0.03)


@pytest.mark.parametrize("reps", [0, -1])
def test_reps_must_be_positive(reps):
    with pytest.raises(ValueError, match="reps"):
        ur.adf(walks(50), reps=reps, **SIMULATED)


def test_a_length_too_short_for_the_test_has_no_null():
    with pytest.raises(ValueError, match=r"short|nobs"):
        ur.simulate.null_distribution(ur.adf, nobs=8, lags=5)


def autocovariances(sample, lags):
    return [np.mean(sample[0] * sample[lag]) for lag in range(lags)]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({}, [1, 0, 0]),
        ({"ar": [0.8]}, np.array([1, 0.8, 0.64]) / 0.36),
        ({"ar": [0.999]}, np.array([1, 0.999, 0.998]) / (1 - 0.999**2)),
        ({"ma": [0.5, -0.4]}, [1.41, 0.3, -0.4]),
        ({"ar": [0.5], "ma": [0.5]}, [7 / 3, 5 / 3, 5 / 6]),
        ({"ar": [0.5, 0.3]}, np.array([1, 5 / 7, 23 / 35]) * 0.7 / 0.312),
    ],
    ids=str,
)
def test_a_stationary_process_starts_from_its_own_distribution(arguments, expected):
    sample = ur.simulate.ARIMA(**arguments).sample(nobs=12, count=50_000, seed=1)
    assert sample.shape == (12, 50_000)
    for part in (sample, sample[9:]):
        assert autocovariances(part, 3) == pytest.approx(expected, abs=0.025 * expected[0])


def test_the_constant_the_slope_and_the_start():
    process = ur.simulate.ARIMA(ar=[0.8], constant=1, slope=0.3, start=5)
    mean, expected = 5, []
    for t in range(1, 11):
        mean = 1 + 0.3 * t + 0.8 * mean
        expected.append(mean)
    sample = process.sample(nobs=10, count=50_000)
    assert sample.mean(axis=1) == pytest.approx(expected, abs=0.03)
    assert sample[0].var() == pytest.approx(1, abs=0.03)
    stationary = ur.simulate.ARIMA(ar=[0.8], constant=1).sample(nobs=10, count=50_000)
    assert stationary.mean(axis=1) == pytest.approx(5, abs=0.03)


@pytest.mark.parametrize("d", [1, 2])
def test_an_integrated_process_sums_the_stationary_one(d):
    summed = ur.simulate.ARIMA(ar=[0.5], d=d).sample(nobs=12, count=50_000)
    steps = np.diff(summed, d, axis=0)
    assert autocovariances(steps, 3) == pytest.approx([4 / 3, 2 / 3, 1 / 3], abs=0.03)


def test_shocks_are_gaussian_and_independent_across_series():
    sample = ur.simulate.ARIMA().sample(nobs=500, count=400)
    assert stats.kstest(sample.ravel(), "norm").pvalue > 0.001
    assert np.abs(np.corrcoef(sample.T) - np.eye(400)).max() < 0.25


def test_local_level():
    steps = np.diff(ur.simulate.LocalLevel(ratio=0.5).sample(nobs=10, count=50_000), axis=0)
    assert autocovariances(steps, 3) == pytest.approx([2.5, -1, 0], abs=0.05)


def test_samples_depend_on_the_seed_alone():
    process = ur.simulate.ARIMA(ar=[0.3], d=1)
    sample = process.sample(nobs=20, count=30, seed=4)
    assert np.array_equal(sample, process.sample(nobs=20, count=30, seed=4))
    assert not np.isin(sample, process.sample(nobs=20, count=30, seed=5)).any()


@pytest.mark.parametrize(
    ("process", "arguments"),
    [
        ("ARIMA", {"d": -1}),
        ("ARIMA", {"ar": [np.nan]}),
        ("ARIMA", {"constant": np.inf}),
        ("LocalLevel", {"ratio": -1}),
        ("LocalLevel", {"ratio": np.nan}),
    ],
    ids=str,
)
def test_a_process_that_makes_no_sense_is_refused_by_name(process, arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        getattr(ur.simulate, process)(**arguments).sample(nobs=5, count=2)


@pytest.mark.parametrize(
    "row", expected_rows("kpss_size_power")[::13], ids=lambda row: "-".join(list(row.values())[:6])
)
def test_rejection_rate_reproduces_the_kpss_papers_size_and_power(row):
    ratio = float(row["lambda"])
    rate = ur.simulate.rejection_rate(
        ur.kpss,
        ur.simulate.LocalLevel(ratio=ratio) if ratio else ur.simulate.ARIMA(ar=[float(row["rho"])]),
        nobs=int(row["nobs"]),
        reps=20_000,
        trend=row["trend"],
        lags=0 if row["lags"] == "0" else row["lags"],
        critical_value={"c": 0.463, "ct": 0.146}[row["trend"]],
    )
    expected = float(row["simulated"])
    # Four standard errors of the difference between two such simulations, and the rounding.
    assert rate == pytest.approx(expected, abs=4 * np.sqrt(expected * (1 - expected) / 1e4) + 1e-3)


@each(DEFAULTS)
def test_rejection_rate_under_the_null_is_alpha(case):
    rate = ur.simulate.rejection_rate(
        case.function, case.null, nobs=25, reps=10_000, alpha=0.1, **case.options, **SIMULATED
    )
    assert isinstance(rate, float)
    # The null of gsadf has few replications of its own.
    assert rate == pytest.approx(0.1, abs=0.025 if case.name == "gsadf" else 0.012)


def test_rejection_rate_uses_the_tests_own_inference():
    rate = ur.simulate.rejection_rate(ur.adf, ur.simulate.ARIMA(d=1), nobs=50, reps=20_000)
    assert rate == pytest.approx(0.089, abs=0.012)


def test_a_partials_reps_and_seed_are_not_ignored():
    bound = partial(ur.adf, reps=300, seed=7)
    expected = ur.simulate.null_distribution(ur.adf, 40, reps=300, seed=7).draws
    assert np.array_equal(ur.simulate.null_distribution(bound, 40).draws, expected)
    assert len(ur.simulate.null_distribution(bound, 40, reps=200).draws) == 200
    rate = partial(
        ur.simulate.rejection_rate, process=ur.simulate.ARIMA(ar=[0.8]), nobs=40, reps=999
    )
    assert rate(bound) == rate(ur.adf, seed=7) != rate(ur.adf)
