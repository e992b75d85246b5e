"""HEGY, Canova-Hansen and OCSB: their statistics, p-values and words."""

import pickle

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import FEW_REPS, assert_close, expected_rows, quietly
from generators import assorted, noise, walks
from reference import precise
from unitroot.simulate import ARIMA, null_distribution, rejection_rate

AIR = np.log([float(row["passengers"]) for row in expected_rows("textbook/air_passengers")])
GAS = np.log([float(row["gas"]) for row in expected_rows("textbook/uk_gas")])
HARD = expected_rows("hard_series")


def seasonal_walk(period, sums=0):
    return ARIMA(ar=[0] * (period - 1) + [1], d=sums)


def assert_literal(test, panel, period, exactly=False, tolerance=1e-8, **options):
    result = quietly(test, panel, period, reps=19, **options)
    for i, y in enumerate(panel):
        literal = getattr(reference, test.__name__)
        try:
            expected = literal(precise.decimals(y) if exactly else y, period, **options)
        except reference.Untestable:
            assert result.status[i] in ("too_short", "singular")
            continue
        assert result.status[i] == "ok"
        for name, value in vars(expected).items():
            ours = getattr(result[i], name)
            ours = ours["statistic"] if name == "by_frequency" else ours
            assert_close(ours, value, tolerance, f"{name} of series {i}")


@pytest.mark.parametrize("period", [2, 3, 4, 7, 12])
@pytest.mark.parametrize(
    ("test", "options"),
    [
        (ur.hegy, {}),
        (ur.hegy, {"trend": "ct", "lags": "bic", "max_lags": 5, "statistic": "zero"}),
        (ur.hegy, {"trend": "ctt", "lags": 2, "statistic": "all"}),
        (ur.hegy, {"trend": "n", "dummies": False, "lags": "hqic", "max_lags": 3}),
        (ur.hegy, {"trend": "ct", "dummies": False, "lags": 1}),
        (ur.canova_hansen, {}),
        (ur.canova_hansen, {"lags": 0}),
        (ur.canova_hansen, {"lags": 17, "lagged_level": True}),
        (ur.ocsb, {}),
        (ur.ocsb, {"lags": "bic", "max_lags": 6}),
        (ur.ocsb, {"lags": 2}),
    ],
    ids=lambda value: getattr(value, "__name__", None) or "-".join(map(str, value.values())),
)
def test_against_the_literal_version(test, options, period):
    panel = assorted([2 * period, 2 * period + 1, 3 * period + 1, 47, 47, 47, 47, 90])
    panel.append(seasonal_walk(period).sample(70)[:, 0])
    assert_literal(test, panel, period, **options)


@pytest.mark.parametrize("test", [ur.hegy, ur.canova_hansen, ur.ocsb])
def test_a_period_of_weeks(test):
    assert_literal(test, [seasonal_walk(52).sample(175)[:, 0]], 52)


@pytest.mark.parametrize("name", HARD[0])
def test_hard_series(name):
    y = [np.array([float(row[name]) for row in HARD if row[name]])]
    assert_literal(ur.hegy, y, 4, True, 1e-7, trend="ct", lags=1)
    assert_literal(ur.canova_hansen, y, 4, True, 1e-7, lags=3, lagged_level=True)
    assert_literal(ur.ocsb, y, 4, True, 1e-7, lags=2)


@pytest.mark.parametrize("test", [ur.hegy, ur.canova_hansen])
def test_a_huge_fixed_pattern_changes_nothing(test):
    y = np.round(walks(60) * 2**10) / 2**10
    patterned = y + 2.0**32 * np.tile([3, -1, 0, 7], 15)
    assert_close(test(patterned, 4, **FEW_REPS).statistic, test(y, 4, **FEW_REPS).statistic)


@pytest.mark.parametrize(
    ("y", "period", "options", "lags", "expected"),
    [
        (AIR, 12, {"lags": 0}, 0, [-1.249398, -3.187171, 6.792152, 22.561644, 20.697399]),
        (GAS, 4, {"max_lags": 8}, 1, [-1.940470, -2.890447, 2.019655, 4.096312, 4.187524]),
    ],
)
def test_hegy_equals_uroot(y, period, options, lags, expected):
    result = ur.hegy(y, period, trend="ct", **options, **FEW_REPS)
    pair = result.by_frequency["statistic"][1]
    found = [result.t_zero, result.t_pi, pair, result.f_seasonal, result.f_all]
    assert found == pytest.approx(expected, abs=1e-6)
    assert result.lags == lags


def test_canova_hansen_equals_uroot():
    gas, air = (ur.canova_hansen(np.diff(y), s, **FEW_REPS) for y, s in [(GAS, 4), (AIR, 12)])
    assert (gas.lags, air.lags) == (4, 13)
    found = [*gas.by_frequency["statistic"], gas.statistic, air.statistic]
    assert found == pytest.approx([2.002705, 0.939272, 2.084528, 1.781972], abs=1e-6)


def test_ocsb_equals_forecast():
    found = [ur.ocsb(AIR, 12, lags=0, **FEW_REPS), ur.ocsb(GAS, 4, lags=1, **FEW_REPS)]
    assert [one.statistic for one in found] == pytest.approx([-1.950830, 0.015961], abs=1e-6)


@pytest.mark.parametrize(
    ("period", "nobs", "expected"),
    [(4, 100, [-2.81, -2.81, 6.55, 5.96, 5.63]), (12, 144, [-2.68, -2.68, 5.87, 4.45, 4.44])],
)
def test_hegys_critical_values(period, nobs, expected):
    result = ur.hegy(walks(nobs), period, lags=0, reps=100_000)
    by_frequency = result.by_frequency["critical_5"]
    overall = null_distribution(ur.hegy, nobs, period=period, lags=0, statistic="all", reps=100_000)
    joint = [result.critical_values["5%"], overall.critical_values["5%"]]
    assert [*by_frequency[[0, -1, 1]], *joint] == pytest.approx(expected, rel=0.02)


def test_canova_hansens_critical_values():
    assert ur.critical_values("canova_hansen", 144, period=12)["5%"] == pytest.approx(1.72, 0.02)
    result = ur.canova_hansen(noise(1000), 4, lags=0)
    found = [*result.by_frequency["critical_5"], result.critical_values["5%"]]
    assert found == pytest.approx([0.747520, 0.461361, 1.000179], rel=0.025)


@pytest.mark.parametrize(
    ("test", "null"),
    [(ur.hegy, seasonal_walk(4)), (ur.canova_hansen, ARIMA()), (ur.ocsb, seasonal_walk(4, 1))],
)
def test_the_size(test, null):
    assert 0.044 < rejection_rate(test, null, nobs=60, period=4) < 0.056


@pytest.mark.parametrize(
    ("test", "null"), [(ur.hegy, seasonal_walk(7)), (ur.canova_hansen, ARIMA())]
)
def test_each_frequency_has_its_own_null(test, null):
    table = test(null.sample(60, 10_000), 7).by_frequency
    for harmonic in set(table["harmonic"]):
        assert 0.042 < (table["pvalue"][table["harmonic"] == harmonic] < 0.05).mean() < 0.058


def test_the_statistic_that_decides_has_its_fields_pvalue():
    names = {"zero": "t_zero", "pi": "t_pi", "seasonal": "f_seasonal", "all": "f_all"}
    results = {word: ur.hegy(GAS, 4, statistic=word, **FEW_REPS) for word in names}
    for word, name in names.items():
        own = [getattr(results["all"], name + end) for end in ("", "_pvalue")]
        assert list(results[word]) == own
    assert len({result.null for result in results.values()}) == 4


def test_an_odd_period_has_no_frequency_pi():
    result = ur.hegy(AIR, 7, **FEW_REPS)
    assert np.isnan([result.t_pi, result.t_pi_pvalue]).all()
    assert result.by_frequency["harmonic"].tolist() == [0, 1, 2, 3]
    with pytest.raises(ValueError, match="7 has no frequency pi"):
        ur.hegy(AIR, 7, statistic="pi")
    with pytest.raises(ValueError, match="7 has no frequency pi"):
        null_distribution(ur.hegy, 100, period=7, statistic="pi")


@pytest.mark.parametrize("test", [ur.hegy, ur.canova_hansen])
def test_a_long_period_has_fewer_replications_unless_they_are_given(test):
    for options, reps in [({}, "5,000"), ({"reps": 30_000}, "30,000")]:
        assert f"({reps} replications" in str(quietly(test, [AIR], 168, **options))


def test_dummies_need_a_constant():
    with pytest.raises(ValueError, match="dummies=False"):
        ur.hegy(AIR, 12, trend="n")


@pytest.mark.usefixtures("capsys")  # whose stream has every character
def test_the_printout_says_where_the_roots_are():
    def words(result):
        return " ".join(str(result).split())

    y = ARIMA(ar=[0, -1]).sample(200, 3)  # whose roots are ±i
    hegy, stable = ur.hegy(y, 4, **FEW_REPS), ur.canova_hansen(y, 4, **FEW_REPS)
    assert "not rejected at frequency π/2 (a cycle of 4). Elsewhere" in words(hegy[0])
    assert "found at frequency π/2 (a cycle of 4). Elsewhere" in words(stable[0])
    assert "at frequency π/2 (a cycle of 4) in 3 and π (a cycle of 2) in none" in words(stable)
    assert "rejected at every frequency" in words(ur.hegy(noise(200), 4, **FEW_REPS))
    assert hegy[0].by_frequency["cycle"][1:].tolist() == [4, 2]
    assert hegy[0].by_frequency["frequency"].tolist() == [0, np.pi / 2, np.pi]


@pytest.mark.parametrize("test", [ur.hegy, ur.canova_hansen])
def test_the_table_survives_storing_and_bad_series(test):
    panel = {"air": AIR, "flat": AIR * 0, "gas": GAS}
    result = quietly(test, panel, [12, 4, 4], **FEW_REPS)
    stored = pickle.loads(pickle.dumps(result))
    assert stored.by_frequency.to_csv() == result.by_frequency.to_csv()
    assert set(stored.by_frequency["series"]) == {"air", "gas"}
    assert not len(stored["flat"].by_frequency)
    alone = test({"gas": GAS}, 4, **FEW_REPS)
    assert stored["gas"].by_frequency.to_csv() == alone.by_frequency.to_csv()
    assert "values" in " ".join(text.get_text() for text in _texts(stored["gas"].plot(kind="null")))


def _texts(figure):
    return figure.findobj(lambda artist: hasattr(artist, "get_text"))
