"""What every pooled test does with bad series, bad options, threads, printing and storing."""

import pickle
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from unitroot._engine.registry import POOLED
from unitroot._inference import nulls
from unitroot.simulate import ARIMA

INDEPENDENT = [ur.pooled.fisher, ur.pooled.ips, ur.pooled.llc, ur.pooled.hadri]
EVERY = [*INDEPENDENT, ur.pooled.cips, ur.pooled.cross_dependence]
EVERY += [ur.pooled.breitung, ur.pooled.harris_tzavalis, ur.pooled.panic]
every_test = pytest.mark.parametrize("test", EVERY)


def walks(nobs=50, count=8, seed=0):
    return ARIMA(d=1).sample(nobs, count, seed=seed)


def frame():
    return pd.DataFrame(
        walks(), index=pd.Index(range(1960, 2010), name="year"), columns=[*"abcdefgh"]
    )


@every_test
def test_bad_series_are_left_out_with_one_warning(test):
    data = frame().assign(flat=1.0, line=np.arange(50.0), holed=frame()["a"].drop(1980), no=np.nan)
    with pytest.warns(ur.SeriesWarning, match="4 of 12") as caught:
        result = test(data, "ct", reps=200)
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert tuple(result) == tuple(test(frame(), "ct", reps=200))
    assert result.names == [*"abcdefgh"]
    expected = {"flat": "constant", "line": "singular", "holed": "gap", "no": "too_short"}
    assert result.left_out == expected
    assert list(result.by_series["status"]) == ["ok"] * 8 + list(expected.values())
    assert "flat (constant)" in str(result)


@every_test
def test_two_series_are_needed(test):
    for data in (walks()[:, 0], walks(count=1), np.empty((50, 0))):
        with pytest.raises(ValueError, match="needs two series"):
            test(data)
    with pytest.warns(ur.SeriesWarning), pytest.raises(ValueError, match=r"1 of 2 .* constant"):
        test({"a": walks()[:, 0], "b": np.ones(50)})


def test_llc_names_the_series_that_unbalance_a_panel():
    data = frame()
    data.loc[:1965, "a"] = data.loc[2005:, "f"] = np.nan
    with pytest.raises(ValueError, match=r"2 of 8 differ .*\('a', 'f'\).*bootstrap"):
        ur.pooled.llc(data)


def test_cips_refuses_a_panel_less_its_mean():
    y = walks()
    with pytest.raises(ValueError, match="mean does not move"):
        ur.pooled.cips(y - y.mean(axis=1, keepdims=True))


def test_a_series_that_is_the_mean_leaves_cips():
    y = walks()
    with pytest.warns(ur.SeriesWarning, match="singular"):
        result = ur.pooled.cips(np.column_stack([y, y.mean(axis=1)]), reps=200)
    assert result.left_out == {8: "singular"}
    assert tuple(result) == tuple(ur.pooled.cips(y, reps=200))


def test_undated_series_of_unequal_lengths():
    data = {"a": walks()[:, 0], "b": walks()[:, 1], "short": walks()[:40, 2]}
    for test in ur.pooled.cross_dependence, ur.pooled.cips, partial(ur.pooled.ips, demean=True):
        with pytest.raises(ValueError, match=r"'short'.*give them dates"):
            test(data)
    assert np.isnan(ur.pooled.ips(data, reps=200).cd)


def test_cross_dependence_needs_common_dates():
    y = walks(count=2)
    y[25:, 0] = y[:25, 1] = np.nan
    with pytest.raises(ValueError, match="same dates"):
        ur.pooled.cross_dependence(y, lags=0)


def test_ips_names_the_series_that_the_table_lacks():
    data = {"long": walks()[:, 0], "short": walks()[:24, 1]}
    with pytest.raises(ValueError, match=r"published moments.*'short'"):
        ur.pooled.ips(data, lags=7, inference="asymptotic")


@every_test
@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("trend", "t", "'ct'"),
        ("lags", -1, "lags must be"),
        ("lags", 10**9, "lags must be"),
        ("inference", "exact", "'simulated'"),
        ("reps", 10**8, "10,000,000"),
        ("seed", -1, "seed must be"),
        ("threads", 0, "threads must be"),
    ],
)
def test_bad_options(test, option, value, message):
    if (test, option) == (ur.pooled.harris_tzavalis, "lags"):
        return
    with pytest.raises(ValueError, match=message):
        test(walks(), **{option: value})


def test_bad_options_of_one_test():
    with pytest.raises(ValueError, match="'choi'"):
        ur.pooled.fisher(walks(), method="logit")
    with pytest.raises(ValueError, match="demean must be"):
        ur.pooled.ips(walks(), demean="yes")
    with pytest.raises(ValueError, match="'simulated'"):
        ur.pooled.hadri(walks(), inference="bootstrap")
    with pytest.raises(ValueError, match="must be a process"):
        ur.pooled.hadri(walks(), null="white")
    with pytest.raises(ValueError, match="only for"):
        ur.pooled.hadri(walks(), null=ARIMA(), inference="asymptotic")


@pytest.mark.parametrize("test", [ur.pooled.llc, ur.pooled.cips])
def test_a_simulation_past_the_limit_is_refused(test):
    with pytest.raises(ValueError, match="limit is 1,000,000,000,000"):
        test(walks(nobs=120_000, count=2), lags=50, reps=10**7)


@every_test
def test_threads_layout_and_the_cache_change_no_bit(test):
    y, results = walks(nobs=140, count=330), []
    for threads, data, axis in (1, y, 0), (3, np.ascontiguousarray(y), 0), (2, y.T, 1):
        nulls._cache.clear()
        results.append(test(data, axis=axis, threads=threads, reps=300).to_csv())
    results.append(test(y, reps=300).to_csv())
    assert len(set(results)) == 1
    assert test(y, reps=300, seed=1).to_csv() != results[0]


@pytest.mark.parametrize("test", INDEPENDENT)
def test_the_printout_warns_of_cross_dependence(test):
    assert "share shocks" not in str(test(walks(), reps=200))
    data = walks() + walks(count=1, seed=1)
    result = test(data, reps=200)
    for text in (str(result), result._repr_html_(), result.to_markdown(), result.to_latex()):
        assert "share shocks" in text
    assert result.cd == ur.pooled.cross_dependence(data, inference="asymptotic").statistic
    assert "share shocks" not in str(ur.pooled.cips(data, inference="bootstrap", reps=20))


def test_a_large_panel_is_checked_on_a_sample():
    data = walks(count=5000) + 0.3 * walks(count=1, seed=1)
    assert "dependence" in ur.pooled.ips(data, inference="asymptotic").cautions["kind"]


@every_test
def test_the_result(test):
    result = test(frame(), reps=200)
    statistic, pvalue = result
    assert (type(statistic), type(pvalue)) == (float, float)
    assert result.reject(pvalue * 0.999) is False
    assert result.null in " ".join(str(result).split())
    assert result.alternative.endswith(".")
    row = result.to_pandas().iloc[0]
    assert (row["test"], row["statistic"], row["nseries"]) == (test.__name__, statistic, 8)
    assert row["critical_5"] == result.critical_values["5%"]
    with pytest.raises(AttributeError, match="own figures"):
        _ = result.half_life
    stored = pickle.dumps(result)
    assert b"unitroot.pooled" in stored
    assert b"unitroot._" not in stored
    assert repr(pickle.loads(stored)) == repr(result)
    with pytest.raises(ValueError, match="later release"):
        result.__setstate__(result.__getstate__() | {"version": 99})


@every_test
@pytest.mark.parametrize("inference", ["simulated", "asymptotic"])
def test_overwhelming_evidence_has_a_positive_pvalue(test, inference):
    y = ARIMA(d=int(test is ur.pooled.hadri)).sample(300, 200)
    result = test(
        y + 3 * y[:, :1] * (test is ur.pooled.cross_dependence), inference=inference, reps=20
    )
    assert 0 < result.pvalue < 0.05


extremes = st.sampled_from([0.0, 1e308, -1e308, 5e-324, 1e-200, np.inf, np.nan])
shapes = st.tuples(st.integers(0, 16), st.integers(0, 4))


@every_test
@given(
    arrays(float, shapes, elements=st.floats(-9, 9) | extremes, fill=st.nothing())
    | shapes.map(lambda shape: walks(*shape)),
    st.sampled_from(["c", "ct"]),
    st.sampled_from([{}, {"lags": 0}, {"lags": 2}]),
    st.sampled_from(["simulated", "asymptotic", "bootstrap"]),
    st.booleans(),
)
def test_any_small_panel_gives_a_pvalue_or_a_clear_error(
    test, data, trend, options, inference, demean
):
    if inference == "bootstrap" and inference not in POOLED[test.__name__].about.inferences:
        inference = "simulated"
    options = {} if test is ur.pooled.harris_tzavalis else options
    options = options | ({"demean": demean} if test in INDEPENDENT else {})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", ur.SeriesWarning)
        warnings.filterwarnings("ignore", "reps is not used|with so few values|.* lies far")
        try:
            statistic, pvalue = test(data, trend, inference=inference, reps=10, **options)
        except ValueError as error:
            message = str(error)
        else:
            assert np.isfinite(statistic)
            assert 0 < pvalue <= 1
            return
    assert any(words in message for words in (" needs ", "no two series", "singular for every"))


def test_the_printouts_say_where_other_programs_differ():
    flat = walks()
    growing = flat + np.arange(len(flat))[:, None]
    assert "gretl" in str(ur.pooled.llc(growing, reps=20))
    assert "gretl" not in str(ur.pooled.llc(growing, "ct", reps=20))
    assert "gretl" not in str(ur.pooled.llc(flat, reps=20))
    assert "ADF regressions" in ur.pooled.cross_dependence(flat, reps=20).to_markdown()
