"""`unitroot.compat` against statsmodels itself."""

import inspect
from dataclasses import asdict
from itertools import product

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa import stattools
from unitroot import compat

pytestmark = pytest.mark.filterwarnings(
    "ignore::FutureWarning", "ignore::statsmodels.tools.sm_exceptions.InterpolationWarning"
)
LENGTHS = (12, 15, 20, 25, 29, 30, 100, 251)
TRENDS = ("n", "c", "ct", "ctt")
SEARCHES = list(product((None, 0, 2), ("AIC", "bic", "t-stat", None)))


def samples(length):
    noise = np.random.default_rng(length).normal(size=length + 1)
    return 10 + noise[1:].cumsum(), np.diff(noise)


def leaves_no_freedom(length, terms, maxlag):
    """statsmodels' cap lets the largest regression without a constant fit exactly."""
    return not terms and maxlag is None and length in (12, 20)


def same_pvalue(ours, theirs):
    return ours == pytest.approx(theirs, rel=1e-6) or (
        theirs in (0, 1) and abs(ours - theirs) < 0.01
    )


@pytest.mark.parametrize("name", ["adfuller", "kpss", "coint"])
def test_arguments_and_defaults(name):
    ours, theirs = (
        [
            (p.name, p.kind, p.default)
            for p in inspect.signature(getattr(m, name)).parameters.values()
        ]
        for m in (compat, stattools)
    )
    assert ours == theirs


@pytest.mark.parametrize(("length", "trend"), list(product(LENGTHS, TRENDS)))
def test_adfuller(length, trend):
    for y, (maxlag, autolag) in product(samples(length), SEARCHES):
        if leaves_no_freedom(length, trend != "n", maxlag):
            continue
        ours, theirs = (m.adfuller(y, maxlag, trend, autolag) for m in (compat, stattools))
        assert ours[2:4] == theirs[2:4]
        assert [ours[0], *ours[5:]] == pytest.approx([theirs[0], *theirs[5:]], rel=1e-7)
        assert same_pvalue(ours[1], theirs[1])
        assert ours[4] == pytest.approx(theirs[4])


@pytest.mark.parametrize(("length", "trend"), list(product(LENGTHS, ("c", "ct"))))
def test_kpss(length, trend):
    for y, nlags in product(samples(length), ("auto", "legacy", 0, 3, length - 1)):
        ours, theirs = (m.kpss(y, trend, nlags) for m in (compat, stattools))
        assert ours[0] == pytest.approx(theirs[0], rel=1e-8)
        assert ours[2:] == theirs[2:]
        # Straight lines between four points lie above the law's curve.
        assert np.clip(ours[1], 0.01, 0.1) == pytest.approx(theirs[1], abs=0.006)


def test_kpss_passes_the_usual_cap_and_the_table():
    walk, overdifferenced = samples(251)
    assert compat.kpss(overdifferenced)[2] > 251**0.5
    assert compat.kpss(walk, nlags=0)[1] < 1e-6


@pytest.mark.parametrize(("length", "trend"), list(product((15, 20, 29, 100), TRENDS)))
def test_coint(length, trend):
    walks = np.random.default_rng(length).normal(size=(length, 4)).cumsum(axis=0)
    for x, (maxlag, autolag) in product((walks[:, 1], walks[:, 1:]), SEARCHES):
        if leaves_no_freedom(length, 0, maxlag):
            continue
        arguments = walks[:, 0], x, trend, "aeg", maxlag, autolag
        ours, theirs = compat.coint(*arguments), stattools.coint(*arguments)
        assert ours.coint_t == pytest.approx(theirs[0], rel=1e-7)
        assert same_pvalue(ours.pvalue, theirs[1])
        if trend == "n":
            assert (np.diff(ours.critical_values) > 0).all()
            continue
        slip = (33.527 - 22.527) / (length - 1) ** 2 * (trend == "c" and x.ndim == 1)
        assert ours.critical_values == pytest.approx(theirs[2] + np.array([slip, 0, 0]))


def test_search_stops_before_an_exact_fit():
    y = samples(20)[0]
    ours = compat.adfuller(y, regression="n")
    fits = stattools.adfuller(y, regression="n", regresults=True)[-1].autolag_results.values()
    criteria = [fit.aic for fit in fits if fit.df_resid > 0]
    assert (len(fits), len(criteria)) == (10, 9)
    assert (ours[2], ours[5]) == (np.argmin(criteria), pytest.approx(min(criteria)))


@pytest.mark.parametrize("name", ["adfuller", "kpss"])
def test_result_objects(name):
    y = samples(100)[0]
    ours, theirs = (getattr(m, name)(y, result_object=True) for m in (compat, stattools))
    assert list(asdict(ours)) == list(asdict(theirs))
    assert (*ours, ours.lags) == getattr(compat, name)(y)[:3]


def test_values_go_by_position():
    y = samples(100)[0]
    backwards = pd.Series(y, pd.date_range("2000", periods=100)[::-1])
    for given in backwards, backwards.to_frame(), list(y):
        assert compat.adfuller(given) == compat.adfuller(y)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda y: compat.adfuller(y, store=True), "store"),
        (lambda y: compat.adfuller(y, regresults=True), "regresults"),
        (lambda y: compat.adfuller(y, 49), "maxlag"),
        (lambda y: compat.adfuller(y, autolag="maic"), "autolag"),
        (lambda y: compat.adfuller(y, regression="nc"), "regression"),
        (lambda y: compat.adfuller(y[:3]), "too few"),
        (lambda y: compat.adfuller(y * 0), "constant"),
        (lambda y: compat.adfuller(np.r_[np.nan, y]), "missing"),
        (lambda y: compat.adfuller(np.c_[y, y]), "one series"),
        (lambda y: compat.kpss(y, store=True), "store"),
        (lambda y: compat.kpss(y, nlags=None), "nlags"),
        (lambda y: compat.kpss(y, nlags=100), "nlags"),
        (lambda y: compat.coint(y, y[::-1], method="po"), "method"),
        (lambda y: compat.coint(y, y[1:]), "y1"),
        (lambda y: compat.coint(y, 2 * y), "singular"),
    ],
)
def test_errors_name_their_cause(call, words):
    with pytest.raises(ValueError, match=words):
        call(samples(100)[0])
