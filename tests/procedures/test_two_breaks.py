"""Lee-Strazicich and Lumsdaine-Papell."""

import pickle

import numpy as np
import pandas as pd
import pytest
import reference
import unitroot as ur
from checks import assert_close, assert_fields, assert_matches_reference, expected_rows, quietly
from generators import assorted, noise, walks
from reference import precise
from reference.several_breaks import candidate

ONE = {"reps": 1}
BOTH_TESTS = pytest.mark.parametrize("test", [ur.lee_strazicich, ur.lumsdaine_papell])
FORMS = [
    (ur.lee_strazicich, {"breaks": 1}),
    (ur.lee_strazicich, {"breaks": 2}),
    (ur.lumsdaine_papell, {}),
]
HARD = expected_rows("hard_series")


def shifted(length=80, seed=0):
    t = np.arange(length)
    return noise(length, seed=seed) + 9 * (t >= 25) - 12 * (t >= 55)


@pytest.mark.parametrize(
    ("form", "model", "statistic", "dates", "critical"),
    [
        (0, "mean", -3.189366, [1921], -3.52),
        (0, "both", -3.928810, [1939], -4.42),
        (1, "mean", -3.547493, [1921, 1937], -3.90),
        (1, "both", -5.007020, [1930, 1942], -5.50),
        (2, "mean", -6.571243, [1930, 1939], -5.81),
        (2, "both", -6.796195, [1932, 1946], -6.39),
    ],
)
def test_gnp_per_head_and_the_five_percent_value(
    nelson_plosser, form, model, statistic, dates, critical
):
    test, options = FORMS[form]
    result = test(nelson_plosser, model, lags=1, **options, **ONE)["real_gnp_per_capita"]
    assert result.statistic == pytest.approx(statistic, abs=5e-7)
    assert result.dates.tolist() == dates
    law = ur.simulate.null_distribution(test, 100, model=model, lags=0, reps=2000, **options)
    assert law.critical_values["5%"] == pytest.approx(critical, rel=0.02)


@pytest.mark.parametrize(
    "row", expected_rows("nelson_plosser_breaks"), ids=lambda row: f"{row['test']}-{row['series']}"
)
def test_nelson_plosser_with_the_defaults(nelson_plosser, row):
    test, name = getattr(ur, row["test"]), row["series"]
    result = test(nelson_plosser.select(name), row["model"], **ONE)[name]
    assert result.statistic == pytest.approx(float(row["statistic"]), abs=5e-7)
    assert result.dates.tolist() == [int(row["first_date"]), int(row["second_date"])]
    assert result.lags == int(row["lags"])


@pytest.mark.parametrize(("test", "form"), FORMS)
@pytest.mark.parametrize("model", ["mean", "both"])
@pytest.mark.parametrize(
    "options",
    [
        {"lags": 0, "trim": 0.0},
        {"lags": "short", "trim": 0.25},
        {"lags": "t-stat", "max_lags": 4, "trim": 0.0},
        {"lags": "aic", "max_lags": 3, "trim": 0.3},
        {"lags": "bic", "max_lags": None, "trim": 0.35},
        {"lags": "hqic", "max_lags": 2, "trim": 0.35},
    ],
    ids=lambda options: str(options["lags"]),
)
def test_equals_one_regression_for_each_candidate(test, form, model, options):
    panel = assorted([22, 22, 22, 5, 8, 12, 17])
    assert_matches_reference(test, panel, {"model": model, **form, **options}, **ONE)


@pytest.mark.parametrize("name", HARD[0])
@pytest.mark.parametrize(
    ("test", "model"), [(ur.lee_strazicich, "both"), (ur.lumsdaine_papell, "mean")]
)
def test_hard_series(name, test, model):
    y = np.array([float(row[name]) for row in HARD if row[name]])
    options = {"model": model, "max_lags": 2, "trim": 0.5 - 1.5 / len(y)}
    exact = getattr(reference, test.__name__)(precise.decimals(y), **options)
    result, form = test(y, **options, **ONE), "lm" if test is ur.lee_strazicich else "adf"
    # Beside a huge outlier, dates tie to more digits than a float has.
    at_ours = candidate(precise.decimals(y), form, model, result.positions, "t-stat", 2)
    assert_close([result.statistic, result.lags], at_ours, 1e-7)
    assert_close(result.statistic, exact.statistic, 1e-7)


@BOTH_TESTS
@pytest.mark.parametrize(("jump", "at"), [(1e3, 2), (1e6, 12), (1e9, 12), (1e9, 22)])
def test_a_huge_jump_costs_no_digits(test, jump, at):
    y, options = walks(24) + jump * (np.arange(24) >= at), {"max_lags": 2, "trim": 0.35}
    exact = getattr(reference, test.__name__)(precise.decimals(y), **options)
    assert_fields(test(y, **options, **ONE), exact, 1e-7)


@BOTH_TESTS
def test_breaks_that_fit_exactly_are_singular(test):
    t = np.arange(60)
    result = quietly(test, [0.5 * t + 3 * (t >= 20) + (t >= 40), walks(60)], lags=0, **ONE)
    assert result.status.tolist() == ["singular", "ok"]
    assert [len(dates) for dates in result.dates] == [0, 2]
    assert result.to_pandas()["position_1"].tolist()[0] == -1


def test_finds_two_shifts_in_the_datas_own_labels():
    y = pd.Series(shifted(), pd.period_range("2000Q1", periods=80, freq="Q"), name="y")
    result = ur.lumsdaine_papell(y, reps=99)
    assert (result.positions.tolist(), result.pvalue) == ([25, 55], 0.01)
    assert list(result.dates) == [
        ur.zivot_andrews(y, break_date=y.index[b], **ONE).date for b in (25, 55)
    ]
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_exports_and_side_by_side(nelson_plosser):
    panel = nelson_plosser.select(["real_gnp", "nominal_gnp"])
    two, one = ur.lumsdaine_papell(panel, **ONE), ur.lee_strazicich(panel, breaks=1, **ONE)
    frame = two.to_pandas()
    assert frame.iloc[0, -4:].to_dict() == {
        "position_1": 21,
        "position_2": 32,
        "date_1": 1930,
        "date_2": 1941,
    }
    table = ur.side_by_side(two, one, fields=["date"])
    assert table.columns[1:] == [
        "lumsdaine_papell_date_1",
        "lumsdaine_papell_date_2",
        "lee_strazicich_date_1",
    ]
    assert list(table["lumsdaine_papell_date_2"]) == [1941, 1930]


@BOTH_TESTS
def test_windows_are_dated_on_the_whole_series(test):
    y = shifted(90)
    windows = ur.rolling(test, y, 70, step=10, lags=0, **ONE)
    for start, dates, positions in zip(
        windows.start, windows.dates, windows.positions, strict=True
    ):
        alone = test(y[start : start + 70], lags=0, **ONE).positions
        assert (positions.tolist(), dates.tolist()) == (alone.tolist(), (alone + start).tolist())
    assert_close(windows.start, [0, 10, 20])


@BOTH_TESTS
@pytest.mark.parametrize("option", [{"model": "trend"}, {"lags": "maic"}])
def test_options_that_it_lacks_are_refused(test, option):
    with pytest.raises(ValueError, match=f"{next(iter(option))} must be"):
        test(walks(50), **option)
