"""Pedroni's, Kao's and Westerlund's tests, and their bootstrap."""

import numpy as np
import pytest
import unitroot as ur
from generators import arma, noise, walks
from reference import panel_systems
from reference.bootstrap import signs
from unit_panels import panel_of, regions
from unitroot._engine import Job
from unitroot._pooled.cointegration import moments, pedroni, westerlund

ASYMPTOTIC = {"inference": "asymptotic"}
NAMES = ("y_coint", "x1", "x2")
STATA = 2e-6  # it keeps its residuals in single precision
TESTS = [ur.pooled.pedroni, ur.pooled.kao, ur.pooled.westerlund]
each_test = pytest.mark.parametrize("test", TESTS, ids=lambda test: test.__name__)


def values(result):
    return result.statistics["statistic"]


def ragged(variables=3):
    """Steps that drift, reverse, move each other and differ by unit, on dates beyond one word."""
    starts, lengths = [0, 9, 0, 70, 31], [90, 50, 41, 45, 60]
    units = []
    for seed, length in enumerate(lengths):
        steps = arma(length, variables, ar=0.15 * seed - 0.2, ma=-0.5, seed=seed) + 0.3
        steps[1:, 0] += 0.6 * steps[:-1, 1]
        units.append((steps @ np.tri(variables)).cumsum(axis=0) + 5)
    return units, starts


def test_pedroni_is_statas():
    panel = regions(*NAMES)
    found = values(ur.pooled.pedroni(panel, demean=True, bandwidth=2, **ASYMPTOTIC))
    assert found[:3] == pytest.approx([5.730490901, -9.220224247, -10.41535293], rel=STATA)


@pytest.mark.parametrize(
    ("balanced", "expected"),
    [
        (True, [-9.226396870, -8.452017118, -5.700334823, -22.03416534, -11.83499982]),
        (False, [-8.847691066, -8.153337987, -5.389803265, -21.03806268, -11.44060215]),
    ],
)
def test_kao_is_statas(balanced, expected):
    result = ur.pooled.kao(regions(*NAMES, balanced=balanced), lags=1, bandwidth=3, **ASYMPTOTIC)
    assert values(result) == pytest.approx(expected, rel=STATA)
    assert result.statistic == values(result)[2]


@pytest.mark.parametrize(
    ("balanced", "options", "expected", "z"),
    [
        (
            True,
            {},
            [-3.077979106, -19.39600753, -15.13115872, -18.67933120],
            [-5.663223727, -8.187562867, -6.358264642, -11.45897473],
        ),
        (
            False,
            {"trend": "ct", "lags": 2, "leads": 1, "bandwidth": 3},
            [-2.697340418, -17.11829704, -12.79911630, -15.93106816],
            [-1.004601590, -2.377521292, -1.508909093, -4.026760701],
        ),
        (
            False,
            {"trend": "n", "lags": "aic", "max_lags": 2},
            [-2.779063438, -13.79640320, -12.81812274, -12.38209804],
            [-6.667906674, -7.289831552, -6.120668638, -10.08241579],
        ),
        (
            True,
            {"lags": "bic", "max_lags": 3},
            [-3.582867748, -19.63437249, -18.23854407, -19.47938455],
            [-8.404432251, -8.377574321, -9.367494821, -12.17440740],
        ),
    ],
)
def test_westerlund_is_that_of_the_package_westerlund(balanced, options, expected, z):
    result = ur.pooled.westerlund(regions(*NAMES, balanced=balanced), **options, **ASYMPTOTIC)
    assert values(result) == pytest.approx(expected, rel=1e-9)
    assert result.statistics["z"] == pytest.approx(z, rel=1e-9)


def standardised(raw, trend, regressors, count):
    means, variances = np.reshape(moments.PEDRONI[trend][regressors - 1], (5, 2)).T
    kinds = [0, 1, 2, 2, 3, 4, 4]
    return (raw - means[kinds, None] * count**0.5) / variances[kinds, None] ** 0.5


@pytest.mark.parametrize(("trend", "terms"), [("n", 0), ("c", 1), ("ct", 2)])
@pytest.mark.parametrize("lags", [0, 2])
def test_pedroni_and_its_bootstrap_are_the_literal_ones(trend, terms, lags):
    units, starts = ragged()
    result = ur.pooled.pedroni(panel_of(units, starts), trend, lags=lags, bandwidth=3, reps=41)
    own = panel_systems.pedroni([unit[None] for unit in units], terms, lags, 3)
    assert values(result) == pytest.approx(standardised(own, trend, 2, 5)[:, 0], rel=1e-8)
    batches = panel_systems.copies(units, starts, np.array([signs(n, 114) for n in range(41)]))
    draws = np.sort(standardised(panel_systems.pedroni(batches, terms, lags, 3), trend, 2, 5))
    tenth = [draws[0, -4], *draws[1:, 3]]
    assert result.statistics["critical_10"] == pytest.approx(tenth, rel=1e-7)
    assert result.pvalue == (1 + np.count_nonzero(draws[-1] <= result.statistic)) / 42
    each = ur.engle_granger(panel_of(units, starts), trend=trend, lags=lags).statistic
    assert result.by_series["statistic"] == pytest.approx(each, rel=1e-12)


@pytest.mark.parametrize(
    ("test", "options"),
    [
        (ur.pooled.kao, {"lags": 2}),
        (ur.pooled.westerlund, {"leads": 1}),
        (ur.pooled.westerlund, {"lags": "aic", "max_lags": 2}),
    ],
)
def test_each_copy_is_tested_as_the_data_are(test, options):
    units, starts = ragged(2)
    batches = panel_systems.copies(units, starts, np.array([signs(n, 114, 7) for n in range(21)]))
    copies = (panel_of([batch[number] for batch in batches], starts) for number in range(21))
    draws = np.sort([values(test(copy, **options, **ASYMPTOTIC)) for copy in copies], axis=0)
    table = test(panel_of(units, starts), reps=21, seed=7, **options).statistics
    assert table["critical_5"] == pytest.approx(draws[0], rel=1e-7)
    assert table["critical_10"] == pytest.approx(draws[1], rel=1e-7)


@pytest.mark.parametrize(("trend", "regressors"), [("n", 2), ("c", 1), ("ct", 3)])
def test_the_published_moments_are_those_of_long_walks(trend, regressors, monkeypatch):
    monkeypatch.setattr(moments, "_DRAWS", 6000)
    for module, table, kinds in (
        (pedroni, moments.PEDRONI, [0, 1, 2, 2, 3, 4, 4]),
        (westerlund, moments.WESTERLUND, [0, 1, 2, 3]),
    ):
        means, variances = np.reshape(table[trend][regressors - 1], (-1, 2))[kinds].T
        with Job(None, False) as job:
            name, steps = module.ABOUT.name, (module.SCORES, module.combine)
            found = moments.simulated(name, trend, regressors + 1, *steps, job)
        assert (found[0] - means) / variances**0.5 == pytest.approx(0 * means, abs=0.08)
        assert found[1] == pytest.approx(variances, rel=0.2)


@pytest.mark.parametrize("test", [ur.pooled.pedroni, ur.pooled.westerlund])
def test_beyond_the_tables_the_moments_are_simulated(test, monkeypatch):
    monkeypatch.setattr(moments, "_DRAWS", 2000)
    table = test(panel_of([*walks(600, 12, 9).swapaxes(0, 1)]), lags=0, **ASYMPTOTIC).statistics
    assert ((table["pvalue"] > 0.005) & (table["pvalue"] < 0.995)).all()


@each_test
def test_a_pvalue_depends_on_the_panel_and_the_seed_alone(test):
    units, starts = ragged()
    first = test(panel_of(units, starts), reps=50, threads=1)
    assert test(panel_of(units, starts), reps=50, threads=3).to_csv() == first.to_csv()
    assert test(panel_of(units, starts), reps=50, seed=1).to_csv() != first.to_csv()
    for other in (
        panel_of(units[::-1], starts[::-1]),
        panel_of([unit * [2.0**100, 2.0**-90, 1e-3] for unit in units], starts),
    ):
        table = test(other, reps=50).statistics
        assert table["pvalue"].tolist() == first.statistics["pvalue"].tolist()
        assert table["statistic"] == pytest.approx(values(first), rel=1e-9)


def test_copies_do_not_depend_on_how_many_are_made_at_a_time(monkeypatch):
    panel = panel_of(*ragged())
    whole = ur.pooled.kao(panel, reps=50).to_csv()
    for name in "_ENTRIES_AT_A_TIME", "_FEWEST_AT_A_TIME":
        monkeypatch.setattr(f"unitroot._pooled.cointegration.panels.{name}", 8)
    assert ur.pooled.kao(panel, reps=50).to_csv() == whole


@each_test
def test_demeaning_is_that_of_each_variable(test):
    cube = walks(40, 6, 2) + walks(40, 1, 2, seed=1)
    less = cube - cube.mean(axis=1, keepdims=True)
    found = test(panel_of([*cube.swapaxes(0, 1)]), demean=True, reps=30).statistics
    expected = test(panel_of([*less.swapaxes(0, 1)]), reps=30).statistics
    for column in "statistic", "critical_10":
        assert found[column] == pytest.approx(expected[column], rel=1e-8)


@each_test
@pytest.mark.parametrize("design", ["plain", "drift and a factor", "volatile start"])
def test_the_size_holds(test, design):
    """With each unit's mean step as its drift, Kao's test would reject most of these."""
    pvalues = []
    for seed in range(40):
        steps = noise(30, 30, 2, seed=seed)
        if design == "drift and a factor":
            steps += 0.5 + noise(30, 1, 2, seed=seed + 99)
        steps[:8] *= 3 if design == "volatile start" else 1
        pvalues.append(test(panel_of([*steps.cumsum(axis=0).swapaxes(0, 1)]), reps=19).pvalue)
    assert 0.38 < np.mean(pvalues) < 0.67


@each_test
def test_a_relation_is_found(test):
    assert test(regions(*NAMES), reps=99).pvalue == 0.01
    assert not test(regions("y_nocoint", "x3"), reps=99).reject(0.1)
