import pickle

import numpy as np
import pytest
import unitroot as ur
from generators import arma, assorted, walks
from reference import order as reference_order

# Schwert's short rule gives 4 from 100 rows on, which 101 and 102 values lose at different steps.
SERIES = [*assorted([84, 84, 101, 102, 60, 150]), arma(90, ma=-0.95, seed=3)]
SEASONAL = walks(120) + 3 * np.resize([1, 0, -1, 0], 120)

OPTIONS = [
    *({"opt": opt} for opt in range(1, 7)),
    *({"opt": 1, "adfway": way, "sign": sign} for way in (1, 2) for sign in (0.01, 0.05, 0.1)),
    *({"adfway": way} for way in (3.1, 3.2, 4)),
    *({"qway": way, "sign": 0.1} for way in (1, 2, 3.0, 3.2, 4)),
    *({"corrorde": order, "qway": 1, "sign": 0.01} for order in (2, 8, 12)),
    *({"maxorder": most, "qway": 2} for most in (0, 2, 12)),
    *({"maxorder": most, "adfway": 2, "opt": 5} for most in (0, 1, 12)),
    {"opt": 1, "adfway": 4, "corrorde": 2},
]


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_every_option_matches_the_literal_procedure(options):
    table = ur.inttest(SERIES, **options)
    rows = [
        {"series": name} | row
        for name, y in enumerate(SERIES)
        for row in reference_order.inttest(y, **options)
    ]
    assert set(table.status) == {"ok"}
    for key in ("series", "nudiff", "test", "trend", "lags", "intorde"):
        assert getattr(table, key).tolist() == [row[key] for row in rows], key
    figures = ["statistic", "critical_value"]
    figures += ["aic", "min_lm_pvalue", "last_lag_t"] * (options.get("adfway") == 4)
    for key in figures:
        expected = [row.get(key, np.nan) for row in rows]
        np.testing.assert_allclose(getattr(table, key), expected, rtol=1e-7, atol=1e-9, err_msg=key)


def test_critical_values_of_the_papers_appendix():
    table = ur.inttest(walks(84), 0.05, 6, 1, 3.1, 4, 8)
    levels = (table.nudiff == 0) & (table.test != "adf")
    printed = [-1.94410, -2.89630, -3.46385, 0.46666, 0.14837]
    assert table.critical_value[levels] == pytest.approx(printed, abs=5e-6)
    assert set(table.lags[levels]) == {3}


def test_stubborn_serial_correlation_leaves_intorde_missing():
    table = ur.inttest(SEASONAL, qway=2, maxorder=0)
    assert len(table) == 24
    assert table.to_pandas()["intorde"].isna().all()
    assert table.to_polars()["lags"].to_list() == ([0] * 3 + [None] * 5) * 3
    assert "no lag up to maxorder" in " ".join(repr(table).split())


@pytest.mark.parametrize("options", [{}, {"qway": 2}, {"adfway": 2}, {"adfway": 4, "qway": 4}])
def test_bad_series_keep_their_rows_and_spoil_no_others(options):
    y = SERIES[0]
    data = {"flat": [1.0] * 50, "good": y, "gap": [*y, np.nan, *y], "tiny": y[:3], "empty": []}
    with pytest.warns(ur.SeriesWarning, match="4 of 5") as caught:
        table = ur.inttest(data, **options)
    assert len(caught) == 1
    assert set(table["flat"].status) == {"constant"}
    assert set(table["gap"].status) == {"gap"}
    assert table["empty"].intorde.mask.all()
    alone = ur.inttest({"good": y}, **options)
    assert table["good"].to_csv() == alone.to_csv()
    with pytest.raises(ur.SeriesError, match="constant"):
        ur.inttest(data["flat"], **options)


def test_an_overview_of_a_short_series_goes_as_far_as_it_can():
    table = ur.inttest(walks(20), opt=1, adfway=4)
    assert set(table.status[table.lags <= 5]) == {"ok"}
    assert set(table.status[table.lags == 12]) == {"too_short"}
    assert table.intorde.mask.tolist() == (table.status != "ok").tolist()


def test_parts_pickles_and_empty_panels():
    whole = ur.inttest(SERIES)
    parts = [ur.inttest(SERIES[:2]), ur.inttest(SERIES[2:])]
    assert ur.InttestResult._join(parts, numbered=True).to_csv() == whole.to_csv()
    shuffled = whole._take(np.array([3, 0]))
    assert shuffled.names == [3, 0]
    assert shuffled[3].to_csv() == whole[3].to_csv()
    assert pickle.loads(pickle.dumps(whole)).to_csv() == whole.to_csv()
    assert len(ur.inttest(np.empty((50, 0))).to_pandas()) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"qway": 2, "adfway": 2}, "only adfway=1"),
        ({"qway": 2, "opt": 3}, "runs no ADF"),
        ({"sign": 0.025}, "sign must be one of 0.01, 0.05, 0.1"),
        ({"opt": 7}, "opt must be"),
        ({"opt": True}, "opt must be"),
        ({"adfway": 3}, "adfway must be"),
        ({"qway": "3.1"}, "qway must be"),
        ({"corrorde": 3}, "corrorde must be"),
        ({"maxorder": -1}, "maxorder must be"),
    ],
)
def test_bad_options_say_why(options, message):
    with pytest.raises(ValueError, match=message):
        ur.inttest(SERIES[0], **options)
