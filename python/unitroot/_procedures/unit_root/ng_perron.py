"""Ng and Perron's (2001) M tests."""

from typing import Any, Literal, Unpack

import numpy as np

from unitroot._driver import test
from unitroot._engine import OF_LEVELS, UNIT_ROOT, About, Common, Lags, LevelOrTrend, Plan, doubts
from unitroot._inference.distributions import inferred
from unitroot._results import Figure, PValue, Result
from unitroot._tables.cells import number_text


class NgPerronResult(Result):
    mza = Figure("The modified Z-alpha.", heading="MZa", shown="all")
    mzt = Figure("The modified Z-tau.", heading="MZt", shown="all")
    msb = Figure("The modified Sargan-Bhargava statistic.", heading="MSB", shown="all")
    mpt = Figure("The modified point-optimal statistic.", heading="MPT", shown="all")
    mza_pvalue = PValue("MZa's p-value.", heading="MZa p-value")
    mzt_pvalue = PValue("MZt's p-value.", heading="MZt p-value")
    msb_pvalue = PValue("MSB's p-value.", heading="MSB p-value")
    mpt_pvalue = PValue("MPT's p-value.", heading="MPT p-value")


def _critical_values(result: NgPerronResult) -> list[str]:
    """Those of all four statistics, if the series share them."""
    columns, texts = result._columns, []
    tested = columns["status"] == 0
    if "mza_pvalue" not in columns or not tested.any():
        return []
    for name in ABOUT.judged:
        values = np.array([columns[key][tested] for key in inferred(name)[1:]])
        if np.isnan(values).any():
            return []
        if (values != values[:, :1]).any():
            return ["The critical values differ between the series: see result[name]."]
        texts.append(f"{ABOUT.fields[name].heading} {', '.join(map(number_text, values[:, 0]))}")
    return [f"Critical values at 1%, 5% and 10%, below which each rejects: {'; '.join(texts)}."]


ABOUT = About(
    "ng_perron",
    "Ng-Perron test",
    UNIT_ROOT,
    NgPerronResult,
    label="Ng-Perron",
    cautions=doubts(*OF_LEVELS, moving_average={"lags": "maic"}),
    remarks=_critical_values,
)


@test(ABOUT)
def ng_perron(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Lags = "maic",
    max_lags: int | None = None,
    statistic: Literal["mza", "mzt", "msb", "mpt"] = "mza",
    **common: Unpack[Common],
) -> Plan:
    """Ng and Perron's M tests of a unit root, which bear negative moving-average errors.

    The result has all four statistics, as `mza`, `mzt`, `msb` and `mpt`, each with its p-value,
    such as `mzt_pvalue`. Other arguments are as in `adf`.

    Args:
        statistic: The one that `statistic` and `pvalue` stand for. Each rejects when it is small.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> result = ur.ng_perron(gnp, trend="ct")
    >>> abs(result.mzt - result.mza * result.msb) < 1e-12
    True
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags, "statistic": statistic}
    return Plan(ABOUT, options)
