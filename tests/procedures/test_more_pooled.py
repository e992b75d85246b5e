"""Breitung's, Harris and Tzavalis's and Bai and Ng's tests, and the options that match others."""

import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from generators import arma, noise, walks
from reference.least_squares import ols
from scipy import stats
from unit_panels import regions

ASYMPTOTIC = {"inference": "asymptotic"}
STATA = {"convention": "stata"}
PP = {"test": "phillips_perron"}
POOLED = ur.pooled


@pytest.mark.parametrize(
    ("test", "name", "trend", "options", "expected"),
    [
        (POOLED.breitung, "y_stat", "c", {"lags": 0}, -6.709386491),
        (POOLED.breitung, "y_stat", "c", {"lags": 2}, -4.932992177),
        (POOLED.breitung, "y_stat", "c", {"lags": 0, "demean": True}, -6.801183401),
        (POOLED.breitung, "y_trend", "ct", {"lags": 0}, -8.875956888),
        (POOLED.breitung, "y_trend", "ct", {"lags": 1}, -6.647622268),
        (POOLED.breitung, "y_ur", "n", {"lags": 2}, 2.658234003),
        (POOLED.harris_tzavalis, "y_stat", "c", {}, -20.17337128),
        (POOLED.harris_tzavalis, "y_stat", "c", {"demean": True}, -20.20943039),
        (POOLED.harris_tzavalis, "y_trend", "ct", {}, -18.19531489),
        (POOLED.harris_tzavalis, "y_ur", "n", {}, 0.2923934931),
        (POOLED.llc, "y_stat", "c", {"lags": 1, **STATA}, -5.733544320),
        (POOLED.llc, "y_stat", "c", {"max_lags": 4, **STATA}, -8.694059336),
        (POOLED.llc, "y_trend", "ct", {"lags": 1, **STATA}, -8.107646447),
        (POOLED.llc, "y_ur", "n", {"lags": 2, **STATA}, 2.602230736),
        (POOLED.hadri, "y_stat", "c", {"lags": 0, **STATA}, 15.99800627),
        (POOLED.hadri, "y_stat", "c", {"lags": 3, **STATA}, 4.162914018),
        (POOLED.hadri, "y_trend", "ct", {"lags": 0, **STATA}, 8.104140485),
        (POOLED.hadri, "y_trend", "ct", {"lags": 4, "kernel": "parzen", **STATA}, 2.323795136),
        (POOLED.fisher, "y_stat", "c", {"lags": 2, **PP}, 239.0521043),
        (POOLED.fisher, "y_trend", "ct", {"lags": 3, "method": "choi", **PP}, -12.53424041),
    ],
)
def test_the_statistic_is_statas(test, name, trend, options, expected):
    result = test(regions(name), trend, **options, **ASYMPTOTIC)
    assert result.statistic == pytest.approx(expected, rel=1e-9)
    if "convention" in options or test is POOLED.breitung:
        assert test(regions(name), trend, reps=50, **options).statistic == result.statistic


def test_the_coefficient_of_harris_and_tzavalis_is_statas():
    for name, trend, expected in ("y_stat", "c", 0.5975998344), ("y_trend", "ct", 0.3719086494):
        result = POOLED.harris_tzavalis(regions(name), trend, reps=50)
        assert result.coefficient == pytest.approx(expected, rel=1e-9)


def unequal(seed):
    """Short walks of different lengths and sizes."""
    y = walks(8, 150, seed=seed) * np.geomspace(1, 5, 150)
    y[:3, ::2] = np.nan
    return y


@pytest.mark.parametrize(
    ("test", "draw", "options"),
    [
        (POOLED.harris_tzavalis, unequal, {}),
        (POOLED.harris_tzavalis, unequal, {"trend": "ct"}),
        (POOLED.breitung, lambda seed: walks(40, 12, seed=seed) + walks(40, 1, seed=seed + 99), {}),
        (POOLED.breitung, lambda seed: walks(30, 12, seed=seed), {"inference": "simulated"}),
        (POOLED.panic, lambda seed: walks(30, 12, seed=seed) + walks(30, 1, seed=seed + 99), {}),
        (POOLED.panic, lambda seed: walks(30, 8, seed=seed), {"trend": "ct", "factors": 2}),
        (POOLED.llc, lambda seed: walks(30, 12, seed=seed), {"lags": 1, **STATA}),
        (POOLED.hadri, lambda seed: noise(30, 12, seed=seed), {"lags": 0, **STATA}),
        (POOLED.fisher, lambda seed: walks(30, 12, seed=seed), PP),
        (POOLED.cips, lambda seed: walks(9, 6, seed=seed), {"truncated": True}),
        (POOLED.cross_dependence, lambda seed: walks(900, 6, seed=seed), {"of": "values"}),
    ],
)
def test_pvalues_are_uniform_under_the_null(test, draw, options):
    reps = 49 if test in (POOLED.breitung, POOLED.panic) and "inference" not in options else 3000
    pvalues = [test(draw(seed), reps=reps, **options).pvalue for seed in range(80)]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_harris_and_tzavalis_take_any_magnitude_and_say_how_to_balance():
    first = POOLED.harris_tzavalis(unequal(0), reps=200)
    assert tuple(POOLED.harris_tzavalis(unequal(0) * 2.0**900, reps=200)) == tuple(first)
    with pytest.raises(ValueError, match=r"one length.*simulated"):
        POOLED.harris_tzavalis(unequal(0), **ASYMPTOTIC)


def test_statas_hadri_warns_of_unlike_variances():
    options = {"lags": 0, **STATA, **ASYMPTOTIC}
    assert "differ widely" not in str(POOLED.hadri(noise(50, 20), **options))
    assert "differ widely" in str(POOLED.hadri(noise(50, 20) * np.geomspace(1, 9, 20), **options))


def test_truncated_cips():
    y = walks(12, 10)
    y[:, 0] = (-0.9) ** np.arange(12) + 0.01 * noise(12)
    plain, result = (POOLED.cips(y, lags=0, truncated=own, reps=200) for own in (False, True))
    assert plain.by_series["statistic"][0] < -6.19
    assert result.statistic == plain.by_series["statistic"].clip(-6.19, 2.61).mean()
    copied = POOLED.cips(y, lags=0, truncated=True, reps=20, inference="bootstrap")
    assert copied.statistic == result.statistic


def test_cd_of_the_values():
    y = walks(40, 5)
    y[:12, 1] = np.nan
    table = pd.DataFrame(y)
    counts = table.notna().to_numpy(float).T @ table.notna().to_numpy(float)
    pairs = (table.corr().to_numpy() * counts**0.5)[np.triu_indices(5, 1)]
    result = POOLED.cross_dependence(y * 1e200, of="values", **ASYMPTOTIC)
    assert result.statistic == pytest.approx(pairs.sum() / 10**0.5, rel=1e-10)
    with pytest.raises(ValueError, match="only for"):
        POOLED.cross_dependence(y, "ct", of="values")


@pytest.mark.parametrize("lags", [0, 2, 5, "maic"])
def test_dfgls_on_the_common_sample(lags):
    y = walks(60)
    quasi = [np.append(own[0], own[1:] - (1 - 7 / 60) * own[:-1]) for own in (y, np.ones(60))]
    level = y - quasi[0] @ quasi[1] / (quasi[1] @ quasi[1])
    result, steps = ur.dfgls(y, lags=lags, max_lags=5, sample="common"), np.diff(level)
    past = [steps[5 - lag : -lag] for lag in range(1, result.lags + 1)]
    assert result.statistic == pytest.approx(ols(steps[5:], [level[5:-1], *past]).t[0], rel=1e-10)
    assert (result.nobs, result.lags) == (54, ur.dfgls(y, lags=lags, max_lags=5).lags)


def with_factors(count):
    values = arma(80, 30, ar=0.5) + walks(80, count, seed=1) @ noise(count, 30, seed=2) * 2
    return pd.DataFrame(values, index=pd.Index(range(1940, 2020), name="year"))


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_panic_is_the_literal_one(trend):
    data = with_factors(2)
    steps = np.diff(data, axis=0)
    steps -= steps.mean(axis=0) * (trend == "ct")
    factors = np.linalg.eigh(steps @ steps.T)[1][:, :-3:-1]
    left = (steps - factors @ factors.T @ steps).cumsum(axis=0)
    result = pickle.loads(pickle.dumps(POOLED.panic(data, trend, lags=1, **ASYMPTOTIC)))
    each, common = ur.adf(left, "n", lags=1), ur.adf(factors.cumsum(axis=0), trend, lags=1)
    assert result.factors == 2
    assert result.by_series["statistic"] == pytest.approx(each.statistic, rel=1e-8)
    assert result.common.statistic == pytest.approx(common.statistic, rel=1e-8)
    pvalues = result.by_series["pvalue"]
    assert result.statistic == pytest.approx((-2 * np.log(pvalues).sum() - 60) / 120**0.5)
    shared, own = (part.to_pandas() for part in result.components())
    assert own.to_numpy() == pytest.approx(left, abs=1e-9)
    assert own.index.tolist() == shared.index.tolist() == list(range(1941, 2020))
    assert shared.columns.tolist() == ["factor 1", "factor 2"]


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_panics_limit_laws_fit_long_series(trend):
    result = POOLED.panic(walks(500, 400), trend, factors=0, lags=0, **ASYMPTOTIC)
    assert stats.kstest(result.by_series["pvalue"], "uniform").pvalue > 0.01


@pytest.mark.parametrize("count", [0, 1, 3])
def test_panic_finds_the_number_of_factors(count):
    assert POOLED.panic(with_factors(count), **ASYMPTOTIC).factors == count


def test_panic_has_no_say_in_a_tables_order():
    data = walks(80, 1, seed=3) + noise(80, 20, seed=1) * 0.02
    table = POOLED.table(data, ["ips", "panic"], trends=["c"], reps=99)
    assert table["panic_c_d0_pvalue"][0] == POOLED.panic(data, reps=99).pvalue < 0.05
    assert table["order"].tolist() == [1]
    assert "no say" in " ".join(str(table).split())


def test_panic_says_what_it_cannot_take():
    data = with_factors(1)
    data.iloc[:5, 3] = np.nan
    with pytest.raises(ValueError, match=r"same dates.*\(3\).*between"):
        POOLED.panic(data)
    data.iloc[-5:, np.arange(30) != 3] = np.nan
    with pytest.raises(ValueError, match=r"same dates.*\(3\).*between"):
        POOLED.panic(data)
    with pytest.raises(ValueError, match="fewer factors"):
        POOLED.panic(walks(30, 4), factors=3)
    assert "like scales" in str(POOLED.panic(walks(30, 6) * [50, 1, 1, 1, 1, 1], reps=20))
    assert "like scales" not in str(POOLED.panic(with_factors(1), reps=20))
    with pytest.raises(ValueError, match="like scales"):
        POOLED.panic(walks(30, 6) * [1e9, 1, 1, 1, 1, 1])
