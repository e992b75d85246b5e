import numpy as np
import pytest
import unitroot as ur
from arch.unitroot.cointegration import CanonicalCointegratingReg, DynamicOLS, FullyModifiedOLS
from checks import assert_close, assert_fields
from generators import arma, walks
from reference import long_run
from reference.system_bootstrap import corrected_copies
from scipy.stats import norm
from textbook import DENMARK, disjoint, printed_row

METHODS = ["dols", "fmols", "ccr"]
NORMAL = {"inference": "asymptotic"}


def related(length, count, root=0.5):
    y = (arma(length, 3 * count, ar=0.3) + 0.3).cumsum(axis=0) + 10
    y[:, ::3] = (
        y[:, 1::3] - 2 * y[:, 2::3] + arma(length, count, ar=root, seed=1).reshape(length, -1)
    )
    return y


@pytest.mark.parametrize(
    ("method", "figures"),
    {
        "dols": [1.218082261, -3.412798138, 1.735793605, 4.885107712],
        "fmols": [1.2828493, -3.0386072, 1.0768942, 4.4998424],
        "ccr": [1.2821725, -3.0451595, 1.0952970, 4.5033004],
    }.items(),
)
def test_the_danish_figures(method, figures):
    result = ur.long_run(DENMARK, method=method, bandwidth=3, **NORMAL)
    assert [*result.coefficients, result.intercept] == pytest.approx(figures, abs=5e-8)
    if method == "dols":
        errors = [*result.standard_errors, printed_row(result, "constant")[1]]
        assert errors == pytest.approx(
            [0.107305045, 0.418208923, 0.930055238, 0.663802812], abs=1e-9
        )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_it_equals_arch_and_the_literal_estimate(method, trend):
    y, options = related(70, 1), {"method": method, "trend": trend, "leads": 2, "lags": 0}
    result = ur.long_run(y, bandwidth=5, **options, **NORMAL)
    assert_fields(result, long_run.long_run(list(y.T), bandwidth=5, **options))
    peer = {"fmols": FullyModifiedOLS, "ccr": CanonicalCointegratingReg}.get(method)
    model = peer(y[:, 0], y[:, 1:], trend) if peer else DynamicOLS(y[:, 0], y[:, 1:], trend, 0, 2)
    theirs = model.fit(bandwidth=5)
    assert_close(result.coefficients, theirs.params[:2])
    assert_close(result.standard_errors, theirs.std_errors[:2])
    assert_close(result.pvalues, 2 * norm.sf(np.abs(theirs.tvalues[:2])))
    assert_close(result.upper - result.coefficients, norm.ppf(0.975) * result.standard_errors)
    if trend == "ct":
        assert_close(
            printed_row(result, "trend"), [theirs.params.iloc[3], theirs.std_errors.iloc[3]]
        )
    # arch's other estimates count the time from their regression's first row.
    if method == "fmols" and trend != "n":
        assert_close(result.spread()["spread"], theirs.resid)
        assert_close(printed_row(result, "constant")[1], theirs.std_errors.iloc[2])


@pytest.mark.parametrize(("method", "trend"), [("dols", "c"), ("fmols", "ct"), ("ccr", "n")])
def test_intervals_are_those_of_the_literal_copies(method, trend):
    y, options = related(70, 1), {"method": method, "trend": trend}
    result = ur.long_run(y, level=0.9, reps=49, seed=2, **options)
    slope = result.trend_coefficients.sum()

    def gap(values, time):
        return values[0] - values[1:] @ result.coefficients - result.intercept - slope * time

    copies = np.hstack([*corrected_copies(y, gap, 1, lambda _: 1, 49, seed=2)])
    drawn = ur.long_run(copies, disjoint(3, 49), **options, **NORMAL)
    ratios = np.abs(np.array(drawn.coefficients) - result.coefficients) / drawn.standard_errors
    reach = np.sort(ratios, axis=0)[44] * result.standard_errors
    assert_close([result.lower, result.upper], result.coefficients + np.outer([-1, 1], reach))
    beyond = ratios >= np.abs(result.coefficients / result.standard_errors)
    assert_close(result.pvalues, (1 + beyond.sum(axis=0)) / 50)
    assert result.half_life == pytest.approx(np.log(0.5) / np.log1p(result.adjustment))


def test_the_bootstrap_mends_the_cover():
    def cover(**how):
        result = ur.long_run(related(35, 400), disjoint(3, 400), **how)
        return np.mean((np.array(result.lower) < [1, -2]) & (np.array(result.upper) > [1, -2]))

    assert cover(**NORMAL) < 0.8
    # The cover is about 90% at this length, and these 400 systems measure it to 1.3 points.
    assert cover(reps=199) == pytest.approx(0.90, abs=0.03)


def test_an_interval_agrees_with_its_pvalue_and_needs_enough_copies():
    result = ur.long_run(walks(40, 300), disjoint(3, 100), reps=99)
    excluded = np.array(result.lower) * result.upper > 0
    assert np.array_equal(excluded, np.array(result.pvalues) <= 0.05)
    assert np.isposinf(ur.long_run(DENMARK, reps=18).upper).all()
    with pytest.warns(UserWarning, match="reps is not used"):
        assert "short" in ur.long_run(DENMARK, reps=9, **NORMAL).cautions["kind"]
    assert "short" not in ur.long_run(DENMARK).cautions["kind"]


def test_a_slope_beyond_the_floats_is_flagged():
    with pytest.raises(ur.SeriesError, match="not_finite"):
        ur.long_run(walks(40, 3) * [1e300, 1, 1e-300])


def test_the_spread_runs_on_through_later_data():
    fitted = ur.long_run(DENMARK.between(end="1984"), trend="ct", **NORMAL)
    whole, later = (fitted.spread(data=own)["spread"] for own in (DENMARK, DENMARK.between("1986")))
    assert_close(whole[:44], fitted.spread()["spread"])
    assert_close(whole[48:], later)
