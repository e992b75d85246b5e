"""Bierens' (1989) Cauchy test."""

from typing import Any, Literal, Unpack

from unitroot._driver import test
from unitroot._engine import STATIONARY, About, Common, Plan
from unitroot._results import Result

ABOUT = About("bierens", "Bierens test", STATIONARY, Result, inferences=("asymptotic", "simulated"))


@test(ABOUT)
def bierens(
    data: Any,
    variant: Literal["corrected", "paper"] = "corrected",
    **common: Unpack[Common],
) -> Plan:
    """Bierens' two-sided Cauchy test of stationarity around a constant.

    Other arguments are as in `adf`.

    Args:
        variant: "paper" is the test as printed, which depends on the data's units and has the
            wrong size. "corrected" mends both faults.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> round(ur.bierens(gnp).statistic, 3)
    25.233
    """
    return Plan(ABOUT, {"variant": variant})
