import io
import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from arch.unitroot.cointegration import phillips_ouliaris
from checks import assert_close, assert_fields, assert_sound, critical, quietly, statuses
from generators import arma, hard_systems, walks
from reference import systems
from reference.precise import decimals
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import coint_johansen
from textbook import DENMARK, FINLAND, TEXTBOOK, disjoint, with_each_fault
from unitroot._cli import main

CASES, TRENDS = ["n", "rc", "c", "rt", "ct"], ["n", "c", "ct", "ctt"]
TESTS = [ur.engle_granger, ur.phillips_ouliaris, ur.johansen]
each_test = pytest.mark.parametrize("test", TESTS, ids=lambda test: test.__name__)
VARIANTS = [
    *((ur.engle_granger, {"trend": trend}) for trend in TRENDS),
    *((ur.phillips_ouliaris, {"trend": trend}) for trend in TRENDS),
    (ur.phillips_ouliaris, {"lags": 2, "statistic": "alpha"}),
    *((ur.johansen, {"trend": case, "lags": lags}) for case in CASES for lags in (0, 2)),
    *((ur.johansen, {"trend": case, "period": 4, "statistic": "max"}) for case in ("rc", "ct")),
]


def literal(test, series, **options):
    return getattr(systems, test.__name__)(list(series), **options)


@pytest.mark.parametrize(("test", "options"), VARIANTS)
def test_baskets_of_any_size_equal_the_literal_test_on_their_common_dates(test, options):
    frame = pd.DataFrame(walks(90, 7) + 5, columns=list("abcdefg"))
    frame.loc[:6, "a"] = frame.loc[85:, "c"] = np.nan
    groups = [*map(tuple, ["abc", "gb", "gfedcba", "dca", "ab", "bde", "efg", "bfg", "dbf", "fed"])]
    result = test(frame, groups, reps=19, **options)
    assert result.names == groups
    for group in groups:
        expected = literal(test, frame[list(group)].dropna().to_numpy().T, **options)
        assert_fields(result[group], expected, 1e-7, group)
        alone = test(frame[list(group)], reps=19, **options)
        assert alone.to_csv() == result[group].to_csv()


@pytest.mark.parametrize(
    ("trend", "figures"),
    {
        "n": (32.853912, 0.227356, 16.907545, 0.362249),
        "rc": (52.710866, 0.064703, 33.616224, 0.007924),
        "c": (48.803731, 0.038917, 31.513559, 0.011959),
        "rt": (59.511613, 0.108942, 32.875809, 0.036587),
        "ct": (58.508910, 0.023369, 32.225999, 0.029520),
    }.items(),
)
def test_johansen_on_the_danish_data_equals_gretl(trend, figures):
    result = ur.johansen(DENMARK, trend=trend)
    found = result.trace[0], result.trace_pvalue[0], result.max[0], result.max_pvalue[0]
    assert found == pytest.approx(figures, abs=1e-6)
    assert tuple(result) == found[:2]
    assert tuple(ur.johansen(DENMARK, trend=trend, statistic="max")) == found[2:]


def test_the_other_danish_figures():
    assert ur.johansen(DENMARK, trend="rc", period=4).statistic == pytest.approx(
        49.144365, abs=1e-6
    )
    assert ur.johansen(DENMARK, lags=0).statistic == pytest.approx(54.802674, abs=1e-6)
    assert tuple(ur.engle_granger(DENMARK, lags=1)) == pytest.approx(
        (-2.418186, 0.713526), abs=1e-6
    )
    tau = ur.phillips_ouliaris(DENMARK, lags=3)
    assert tuple(tau) == pytest.approx((-3.929956, 0.075847), abs=1e-6)
    alpha = ur.phillips_ouliaris(DENMARK, lags=3, statistic="alpha", reps=99)
    assert alpha.statistic == pytest.approx(-24.737869, abs=1e-6)
    assert "simulated (99 replications" in str(alpha)


def test_johansen_on_the_finnish_data_equals_statsmodels():
    ours = ur.johansen(FINLAND, lags=2)
    theirs = coint_johansen(np.column_stack([FINLAND.values(n) for n in FINLAND.names]), 0, 2)
    assert_close([ours.eigenvalues, ours.trace, ours.max], [theirs.eig, theirs.lr1, theirs.lr2])
    assert_close(ours.vectors, theirs.evec / theirs.evec[0], 1e-7)
    assert ours.by_rank["trace_critical_5"] == pytest.approx(theirs.cvt[:, 1], rel=0.01)
    assert ours.by_rank["max_critical_5"] == pytest.approx(theirs.cvm[:, 1], rel=0.01)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("trend", "size"), [*itertools.product(TRENDS, range(3, 7))])
def test_the_residual_tests_equal_the_peers(trend, size):
    y = walks(90, size, seed=size)
    for data in (y, np.column_stack([y[:, 1:].sum(axis=1) + arma(90, ar=0.5), y[:, 1:]])):
        result = ur.engle_granger(data, trend=trend)
        statistic, pvalue, values = coint(data[:, 0], data[:, 1:], trend=trend)
        assert tuple(result) == pytest.approx((statistic, pvalue), rel=1e-6)
        if trend != "n":
            assert critical(result) == pytest.approx(values, abs=1e-9)
    theirs = phillips_ouliaris(y[:, 0], y[:, 1:], trend, bandwidth=3)
    assert_close(ur.phillips_ouliaris(y, trend=trend, lags=3).statistic, theirs.stat)


@pytest.mark.parametrize("inference", ["asymptotic", "simulated"])
@pytest.mark.parametrize("rank", range(4))
def test_the_rank_is_found(rank, inference):
    y = walks(300, 3, seed=5)
    y[:, :rank] = np.diff(walks(301, 3, seed=6), axis=0)[:, :rank]
    mixed = y @ np.array([[1, 2, 0.5], [0, 1, -1], [1, 0, 1]])
    result = ur.johansen(mixed, trend="rc", alpha=0.01, inference=inference, reps=999)
    assert result.rank == rank
    assert f"finds rank {rank}" in str(result)


@pytest.mark.parametrize("trend", CASES)
def test_each_ranks_simulated_null_is_near_its_limit(trend):
    y = walks(200, 2)
    tables = [
        ur.johansen(y, trend=trend, lags=0, inference=inference, reps=5000).by_rank
        for inference in ("asymptotic", "simulated")
    ]
    for name in ("trace", "max"):
        limit, drawn = (table[f"{name}_critical_5"] for table in tables)
        assert drawn == pytest.approx(limit, rel=0.08)
        assert_close(*(table[f"{name}_pvalue"] for table in tables), 0.08)


def test_over_six_series_are_simulated_and_the_printout_says_so():
    result = ur.engle_granger(walks(40, 7 * 4000 + 2), [*disjoint(7, 4000), (0, 1)], lags=0)
    assert result.reject()[:-1].mean() == pytest.approx(0.05, abs=0.012)
    assert result.pvalue[-1] == ur.cointegration_pairs(walks(40, 28_002), [(0, 1)], lags=0).pvalue
    assert "over 6 series are simulated" in str(result)
    assert "simulated" in str(result[tuple(range(7))]).split("Critical")[0]


@pytest.mark.parametrize(
    ("test", "options"),
    [
        *((ur.johansen, {"trend": case}) for case in CASES),
        *itertools.product(TESTS[:2], [{"trend": "c", "lags": 2}, {"trend": "ctt", "lags": 2}]),
    ],
)
def test_offsets_scales_and_tight_systems_keep_their_digits(test, options):
    for series in hard_systems(50):
        exact, result = literal(test, map(decimals, series), **options), test(series, **options)
        assert_close(result.statistic, exact.statistic, 1e-7)
        if test is ur.johansen:
            assert_close(result.trace, exact.trace, 1e-7)
            assert result.vectors[:3, 0] == pytest.approx(exact.vectors[:3, 0], rel=1e-6, abs=0)
        else:
            expected = [*map(float, exact.coefficients), float(exact.spread_std)]
            found = [*result.coefficients, result.spread_std]
            assert found == pytest.approx(expected, rel=1e-6, abs=0)


def test_huge_integers_keep_their_digits_and_their_intercept():
    small = (walks(60, 3) * 100).astype(np.int64)
    offsets = np.array([2**60, -(2**59), 2**55])
    near, far = ur.engle_granger(small), ur.engle_granger(small + offsets)
    assert_close(far.statistic, near.statistic)
    assert_close(far.intercept, near.intercept + offsets @ [1, *-near.coefficients])
    near, far = (ur.johansen(data, trend="rc").vectors[:, 0] for data in (small, small + offsets))
    assert_close(far, [*near[:3], near[3] - offsets @ near[:3]])


@each_test
def test_bad_systems_get_a_status(test):
    y, x, third = with_each_fault()
    panel = {"y": y, "x": x} | third
    for groups in ([("y", "x", name) for name in third], [(name, "y", "x") for name in third]):
        with pytest.warns(ur.SeriesWarning, match="5 of 6 systems"):
            result = test(panel, groups)
        assert statuses(result) == list(third)
        assert_sound(result)
        assert all([str(result), str(result[groups[1]]), result.to_csv(), result.to_latex()])
    with pytest.raises(ur.SeriesError, match="singular"):
        test([y, x, third["singular"]])
    assert statuses(quietly(test, panel, [("y", "x", "x")])) == ["singular"]
    assert statuses(quietly(test, panel, [("y", "constant")], inference="simulated")) == [
        "constant"
    ]
    assert len(test(panel, []).to_pandas()) == 0


@each_test
def test_every_combination_and_any_threads(test):
    y = walks(60, 20)
    y[:7, ::3] = np.nan
    result = test(y, 3, threads=3)
    assert result.names == list(itertools.combinations(range(20), 3))
    assert result.to_csv() == test(y, 3, threads=1).to_csv()
    strongest = result.names[np.argmin(result.pvalue)]
    assert str(result).split("---\n")[1].startswith(str(strongest))


@each_test
@pytest.mark.parametrize(
    ("groups", "message"),
    [
        (None, "2,000 series in one system, and the limit is"),
        ([range(3)], "but it holds"),
        ([tuple(range(101))], "101 series in one system, and the limit is"),
        (3, "groups, and the limit is 10,000,000"),
        (1, "an integer from 2"),
        (True, "an integer from 2"),
        ((0, 1), "a list of tuples"),
        ([(0,)], "two or more"),
        ([(0, 1), (0, 1)], "twice"),
    ],
)
def test_wrong_groups_are_refused(test, groups, message):
    with pytest.raises(ValueError, match=message):
        test(walks(10, 2000), groups)


@each_test
def test_exports_pickles_and_pictures(test):
    groups = [("LRM", "LRY", "IBO"), ("IBO", "IDE")]
    result = test(DENMARK, groups, reps=99)
    again = pickle.loads(pickle.dumps(result))
    assert (again.to_csv(), str(again)) == (result.to_csv(), str(result))
    frame, one = result.to_pandas(), again[groups[0]]
    if test is ur.johansen:
        assert_close(frame["max_pvalue_2"], [one.max_pvalue[2], np.nan])
        assert_close(result.relations["coefficient"][:9], one.vectors.T.ravel())
        assert result.by_rank["rank"].tolist() == [0, 1, 2, 0, 1]
        spread = one.vectors[:, 0] @ [DENMARK.values(name) for name in groups[0]]
    else:
        assert_close(frame["coefficient_2"], [one.coefficients[1], np.nan])
        spread = systems.relation([DENMARK.values(name) for name in groups[0]], "c")[0]
        assert_close(again.spread(*groups[0])["spread"], spread)
    assert_close(one.plot().axes[0].lines[0].get_ydata(), spread)
    assert result.plot().axes


def test_a_systems_picture_of_the_null_is_for_its_own_size():
    (axes,) = (
        ur.johansen(walks(100, 3), lags=0, inference="simulated", reps=2000).plot(kind="null").axes
    )
    density, edges, _ = axes.patches[0].get_data()
    below = edges[1:] < axes.lines[1].get_xdata()[0]
    assert density[below] @ np.diff(edges)[below] == pytest.approx(0.95, abs=0.02)


@each_test
@pytest.mark.parametrize(
    ("flags", "groups"),
    [
        ("", None),
        ("--groups 3", 3),
        ("--groups LRM,LRY,IBO --groups IBO,IDE", [("LRM", "LRY", "IBO"), ("IBO", "IDE")]),
    ],
)
def test_the_command(test, flags, groups, capsys):
    command = [test.__name__.replace("_", "-"), str(TEXTBOOK / "denmark.csv"), "--format", "csv"]
    assert main([*command, *flags.split()]) == 0
    written = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert_close(written["statistic"], np.ravel(test(DENMARK, groups).statistic))
