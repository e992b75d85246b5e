"""The calls that docs/migrating.md pairs with R's and gretl's give what those programs gave.

The scripts in tests/data/migrating recorded their figures.
"""

import csv
from pathlib import Path

import numpy as np
import pytest
import unitroot as ur
from pages import ROOT
from unitroot import pooled

DATA = Path(__file__).parents[1] / "data"
Y = ur.read(DATA / "textbook/nile.csv").values("flow")
MONEY = ur.read(DATA / "textbook/denmark.csv")
MONTHS = np.log(ur.read(DATA / "textbook/air_passengers.csv").values("passengers"))
WORLD = ur.read(ROOT / "docs/guides/data/penn_world.csv", id="country", value=["prices", "income"])
PRICES = WORLD.variable("prices")
FEW = {"reps": 100}
LIMIT = {"inference": "asymptotic"}

pytestmark = pytest.mark.filterwarnings("ignore::unitroot.DataWarning")


def statistics(test, choices, **options):
    return [test(Y, choice, **options).statistic for choice in choices]


def traces(*trends):
    return [ur.johansen(MONEY, trend=trend, lags=1).trace for trend in trends]


def hegy():
    result = ur.hegy(MONTHS, 12, dummies=False, lags=0, **FEW)
    return [result.t_zero, result.t_pi, result.f_seasonal, result.f_all]


SAME = {
    "ur.df": lambda: statistics(ur.adf, ["n", "c", "ct"], lags=4),
    "ur.df_phi": lambda: statistics(ur.adf_phi, ["phi1", "phi2", "phi3"], lags=4, **FEW),
    "ur.kpss": lambda: statistics(ur.kpss, ["c", "ct"], lags="short"),
    "ur.ers": lambda: statistics(ur.dfgls, ["c", "ct"], lags=4),
    "ur.ers_p": lambda: [ur.ers_point_optimal(Y, lags=lags, **FEW).statistic for lags in (1, 4)],
    "ur.za": lambda: statistics(ur.zivot_andrews, ["mean", "trend", "both"], lags=2, **FEW),
    # R counts from 1 and gives the last old date; we count from 0 and give the first new one.
    "ur.za_date": lambda: ur.zivot_andrews(Y, "mean", lags=2, **FEW).position,
    "breakpoints": lambda: ur.bai_perron(Y).positions,
    "ca.jo_trace": lambda: traces("rc", "c", "rt"),
    "ca.jo": lambda: ur.johansen(MONEY, trend="rc", lags=1, statistic="max").max,
    "cajorls": lambda: ur.vecm(MONEY, rank=1, trend="rc", lags=1).vectors,
    "adf.test": lambda: statistics(ur.adf, ["ct"], lags=4),
    "kpss.test": lambda: statistics(ur.kpss, ["c", "ct"], lags="short"),
    "po.test": lambda: ur.phillips_ouliaris(MONEY, lags=0, statistic="alpha").statistic * 54 / 55,
    "ndiffs": lambda: [ur.ndiffs(MONEY, test) for test in ("kpss", "adf", "pp")],
    "nsdiffs": lambda: [ur.nsdiffs(MONTHS, 12), ur.nsdiffs(MONTHS, 12, test="ocsb")],
    "ocsb.test": lambda: ur.ocsb(MONTHS, 12, lags=0, **FEW).statistic,
    "hegy.test": hegy,
    "ch.test": lambda: ur.canova_hansen(MONTHS, 12, **FEW).statistic,
    "purtest_ips": lambda: pooled.ips(PRICES, lags=1, **LIMIT).statistic,
    "purtest_hadri": lambda: pooled.hadri(PRICES, lags=0, convention="stata", **LIMIT).statistic,
    "cipstest": lambda: pooled.cips(PRICES, lags=1, truncated=True, **FEW).statistic,
    "pcdtest": lambda: pooled.cross_dependence(PRICES, of="values").statistic,
    "pmg": lambda: pooled.long_run(WORLD, "mg", lags=0).coefficients,
    "pmg_cmg": lambda: pooled.long_run(WORLD, "cce").coefficients,
    "adf": lambda: statistics(ur.adf, ["c"], lags=4),
    "adf_ct": lambda: statistics(ur.adf, ["ct"], lags=4),
    "adf_test_down": lambda: statistics(ur.adf, ["c"], lags="aic", max_lags=8),
    "adf_gls": lambda: statistics(ur.dfgls, ["c"], lags=4),
    "adf_gls_ct": lambda: statistics(ur.dfgls, ["ct"], lags=4),
    "kpss": lambda: statistics(ur.kpss, ["c"], lags=4),
    "kpss_trend": lambda: statistics(ur.kpss, ["ct"], lags=4),
    "fractint": lambda: ur.memory(Y, "whittle", bandwidth=15).d,
    "fractint_gph": lambda: ur.memory(Y, "gph", bandwidth=15).d,
    "johansen": lambda: traces("c"),
    "johansen_nc": lambda: traces("n"),
    "johansen_rc": lambda: traces("rc"),
    "johansen_crt": lambda: traces("rt"),
    "johansen_ct": lambda: traces("ct"),
    "vecm": lambda: ur.vecm(MONEY, rank=1, trend="rc", lags=1).vectors,
    "coint": lambda: round(ur.engle_granger(MONEY, lags=1).statistic, 5),
    "adf_panel": lambda: round(pooled.ips(PRICES, lags=1, **LIMIT).statistic, 5),
}
# Each with the decimals to which the page gives both figures.
OTHER = {
    "ur.pp": (3, lambda: ur.phillips_perron(Y, lags="short")),
    "pp.test": (4, lambda: ur.phillips_perron(Y, "ct", lags=3, statistic="alpha")),
    "purtest_llc": (2, lambda: pooled.llc(PRICES, lags=1, **LIMIT)),
    "levinlin": (2, lambda: pooled.llc(PRICES, lags=1, **LIMIT)),
}
RECORDED = {
    row["call"]: np.array(row["values"].split(), float)
    for name in ("from_r.csv", "from_gretl.csv")
    for row in csv.DictReader((DATA / "migrating" / name).read_text().splitlines())
}


@pytest.mark.parametrize("call", [call for call in RECORDED if call not in OTHER])
def test_the_figures_are_the_same(call):
    assert np.ravel(SAME[call]()) == pytest.approx(RECORDED[call], rel=1e-7)


@pytest.mark.parametrize("call", OTHER)
def test_the_page_gives_both_figures_where_they_differ(call):
    decimals, ours = OTHER[call]
    both = f"{RECORDED[call][0]:.{decimals}f} against our {ours().statistic:.{decimals}f}"
    assert both in (ROOT / "docs/migrating.md").read_text(encoding="utf-8")
