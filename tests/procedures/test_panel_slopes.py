"""The long-run slopes of a panel, and the test that its units share them."""

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from generators import arma, noise, walks
from scipy import optimize, stats
from unit_panels import panel_of

STARTS = [0, 6, 0, 2, 11, 0, 4]


def related(starts=STARTS, ar=0.5, spread=0.2):
    units = []
    for seed, start in enumerate(starts):
        x = walks(45 - start, 2, seed=seed) + 3
        y = x @ ([1.0, -0.5] + spread * noise(2, seed=50 + seed)) + seed
        units.append(np.column_stack([y + arma(len(x), ar=ar, seed=99 + seed), x]))
    return units


def fit(response, *columns):
    design = np.column_stack([*columns, np.ones(len(response))])
    coefficients = np.linalg.lstsq(design, response, rcond=None)[0]
    return coefficients, response - design @ coefficients


def short_run(unit, lags):
    steps = np.diff(unit, axis=0)
    past = [steps[lags - 1 - lag : len(steps) - lag] for lag in range(1, lags)]
    return steps[lags - 1 :, 0], [steps[lags - 1 :, 1:], *past]


def cd(residuals):
    """They all end on one date."""
    table = pd.DataFrame({number: pd.Series(own[::-1]) for number, own in enumerate(residuals)})
    counts = table.notna().to_numpy(float).T @ table.notna().to_numpy(float)
    pairs = (table.corr().to_numpy() * counts**0.5)[np.triu_indices(len(residuals), 1)]
    return pairs.sum() / len(pairs) ** 0.5


def assert_is_the_mean_of(result, slopes):
    slopes, count = np.array(slopes), len(slopes)
    mean, error = slopes.mean(axis=0), stats.sem(slopes)
    assert result.by_series["coefficient_x2"] == pytest.approx(slopes[:, 1], rel=1e-9)
    assert result.coefficients == pytest.approx(mean, rel=1e-9)
    assert result.standard_errors == pytest.approx(error, rel=1e-8)
    ends = np.array(stats.t.interval(0.95, count - 1, mean, error))
    assert np.array([result.lower, result.upper]) == pytest.approx(ends, rel=1e-8)
    assert result.pvalues == pytest.approx(stats.ttest_1samp(slopes, 0).pvalue, rel=1e-6)
    f = count * mean @ np.linalg.solve(np.cov(slopes.T), mean) * (count - 2) / (2 * (count - 1))
    assert tuple(result) == pytest.approx((f, stats.f.sf(f, 2, count - 2)), rel=1e-6)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_cce(trend):
    units = related([0] * 7)
    more = [np.mean(units, axis=0), *[np.arange(45)] * (trend == "ct")]
    fits = [fit(unit[:, 0], unit[:, 1:], *more) for unit in units]
    result = ur.pooled.long_run(panel_of(units), trend=trend)
    assert_is_the_mean_of(result, [own[:2] for own, _ in fits])
    assert result.cd == pytest.approx(cd([left for _, left in fits]), rel=1e-8)
    assert not hasattr(result, "adjustment")


def test_cce_does_not_depend_on_the_levels_of_units_that_enter():
    units = related()
    moved = [unit + 100 * number for number, unit in enumerate(units)]
    first, second = (ur.pooled.long_run(panel_of(own, STARTS)) for own in (units, moved))
    assert first.coefficients == pytest.approx(second.coefficients, rel=1e-9)


def test_static_mean_group():
    fits = [fit(unit[:, 0], unit[:, 1:]) for unit in related()]
    result = ur.pooled.long_run(panel_of(related(), STARTS), "mg", lags=0)
    assert_is_the_mean_of(result, [own[:2] for own, _ in fits])
    assert result.cd == pytest.approx(cd([left for _, left in fits]), rel=1e-8)


@pytest.mark.parametrize("lags", [1, 3])
def test_mean_group_of_ardl_models(lags):
    fits = []
    for unit in related():
        step, others = short_run(unit, lags)
        fits.append(fit(step, unit[lags - 1 : -1], *others)[0])
    result = ur.pooled.long_run(panel_of(related(), STARTS), "mg", lags=lags)
    assert_is_the_mean_of(result, [-own[1:3] / own[0] for own in fits])
    assert result.adjustment == pytest.approx(np.mean([own[0] for own in fits]))


@pytest.mark.parametrize(
    ("method", "options"), [("dols", {"leads": 2, "lags": 0}), ("fmols", {"bandwidth": 2})]
)
def test_means_of_each_units_own_estimates(method, options):
    panel = panel_of(related(), STARTS)
    each = ur.long_run(panel, method=method, inference="asymptotic", **options)
    result = ur.pooled.long_run(panel, method, **options)
    assert_is_the_mean_of(result, each.coefficients)
    shocks = []
    for unit, slopes in zip(related(), each.coefficients, strict=True):
        gap = unit[1:] @ np.append(1, -slopes)
        shocks.append(fit(gap[1:], gap[:-1])[1])
    assert result.cd == pytest.approx(cd(shocks), rel=1e-7)


@pytest.mark.parametrize("lags", [1, 2])
def test_pooled_mean_group_is_at_the_peak_of_the_likelihood(lags):
    units = related(spread=0.05)

    def fits(slopes, units=units):
        for unit in units:
            step, others = short_run(unit, lags)
            yield fit(step, unit[lags - 1 : -1] @ np.append(1, -slopes), *others)

    def peak(units):
        def loss(slopes):
            return sum(len(left) * np.log(left @ left) for _, left in fits(slopes, units))

        tight = {"xatol": 1e-8, "fatol": 1e-12}
        return optimize.minimize(loss, [1, -0.5], method="Nelder-Mead", options=tight).x

    result = ur.pooled.long_run(panel_of(units, STARTS), "pmg", lags=lags)
    assert result.coefficients == pytest.approx(peak(units), abs=1e-6)
    at_peak, information = list(fits(result.coefficients)), 0
    for unit, (own, left) in zip(units, at_peak, strict=True):
        earlier, (_, others) = unit[lags - 1 : -1], short_run(unit, lags)
        x = fit(earlier[:, 1:], earlier @ np.append(1, -result.coefficients), *others)[1]
        information += own[0] ** 2 / left.var() * x.T @ x
    assert result.standard_errors == pytest.approx(np.diag(np.linalg.inv(information)) ** 0.5)
    assert result.adjustment == pytest.approx(np.mean([own[0] for own, _ in at_peak]))
    assert result.cd == pytest.approx(cd([left for _, left in at_peak]), rel=1e-7)
    if lags == 1:  # the intervals take one step towards each estimate without a unit
        without = np.array([peak(units[:out] + units[out + 1 :]) for out in range(7)])
        jackknife = np.linalg.norm(without - result.coefficients, axis=0)
        reach = (result.upper - result.lower) / 2 / stats.t.ppf(0.975, 6)
        assert reach == pytest.approx(jackknife, rel=0.3)


def test_a_pooled_mean_group_that_does_not_converge_gives_no_figures(monkeypatch):
    monkeypatch.setattr("unitroot._pooled.slopes.estimators._MOST_ROUNDS", 2)
    with pytest.raises(ValueError, match=r"did not converge.*pedroni"):
        ur.pooled.long_run(panel_of(related(), STARTS), "pmg")


@pytest.mark.parametrize("method", ["cce", "mg", "pmg", "dols", "fmols"])
def test_slopes_are_in_the_units_of_the_data(method):
    first = ur.pooled.long_run(panel_of(related(), STARTS), method)
    scaled = [unit * [2.0**80, 2.0**-70, 3.0] for unit in related()]
    second = ur.pooled.long_run(panel_of(scaled, STARTS), method)
    assert second.upper == pytest.approx(first.upper * [2.0**150, 2.0**80 / 3], rel=1e-7)
    assert second.cd == pytest.approx(first.cd, rel=1e-6)


def test_a_method_refuses_the_options_of_another():
    panel = panel_of(related(), STARTS)
    with pytest.raises(ValueError, match='"cce" has no lags, which is for "mg"'):
        ur.pooled.long_run(panel, lags=2)
    with pytest.raises(ValueError, match="lags of 1 or more"):
        ur.pooled.long_run(panel, "pmg", lags=0)
    with pytest.raises(ValueError, match="two more units than regressors"):
        ur.pooled.long_run(panel.select([0, 1, 2]), "mg")


def test_cautions_of_bias_and_dependence():
    x, errors = walks(100, 30), noise(100, 30, seed=1)
    answering = np.diff(x, axis=0, prepend=0)

    def kinds(method, error):
        panel = panel_of([*np.stack([x + error, x], axis=2).swapaxes(0, 1)])
        return ur.pooled.long_run(panel, method).cautions["kind"].tolist()

    assert kinds("cce", errors + answering) == ["bias"]
    assert kinds("dols", errors + answering) == []
    assert kinds("dols", errors + noise(100, 1, seed=2)) == ["dependence"]
    assert kinds("cce", errors + noise(100, 1, seed=2) + 0.3 * x * noise(30, seed=3)) == []


def test_slope_homogeneity_is_the_literal_one():
    units = [unit - unit.mean(axis=0) for unit in related(ar=0)]

    def pooled(weights):
        rows = np.concatenate([unit * weight for unit, weight in zip(units, weights, strict=True)])
        return fit(rows[:, 0], rows[:, 1:])[0][:2]

    deviations = [np.std(unit @ np.append(1, -pooled([1] * 7)), ddof=1) for unit in units]
    common, plain, adjusted = pooled(1 / np.array(deviations)), 0, 0
    for unit, deviation in zip(units, deviations, strict=True):
        apart = unit[:, 1:] @ (fit(unit[:, 0], unit[:, 1:])[0][:2] - common) / deviation
        plain += (apart @ apart - 2) / (2 * 2 * 7) ** 0.5
        adjusted += (apart @ apart - 2) / (2 * 2 * 7 * (len(unit) - 3) / (len(unit) + 1)) ** 0.5
    result = ur.pooled.slope_homogeneity(panel_of(related(ar=0), STARTS))
    assert (result.delta, result.statistic) == pytest.approx((plain, adjusted), rel=1e-9)
    assert result.reject()
    assert "autocorrelation" not in result.cautions["kind"]
    persistent = ur.pooled.slope_homogeneity(panel_of(related(spread=0), STARTS))
    assert "autocorrelation" in persistent.cautions["kind"]
    assert not ur.pooled.slope_homogeneity(panel_of(related(ar=0, spread=0), STARTS)).reject()
