"""What the pooled tests' declarations share."""

from collections.abc import Callable
from typing import Any, TypeVar

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import Members, Pooled
from unitroot._engine import About, Hypotheses, Plan, Pool, doubts

_Gives = TypeVar("_Gives")

SOME_STATIONARY = Hypotheses(
    "Every series has a unit root.",
    "Some of the series are stationary {around}.",
    ("unit roots", "some stationary"),
    integrated=True,
)
NO_BOOTSTRAP = ("simulated", "asymptotic")
_ROBUST = {"inference": "bootstrap", "lags": "short"}


def about(
    name: str, title: str, hypotheses: Hypotheses, gives: type[_Gives], **facts: Any
) -> About[_Gives]:
    # Fewer draws have no variance to speak of, and more could not be sorted between two Ctrl-Cs.
    usual: Any = {"inferences": (*NO_BOOTSTRAP, "bootstrap"), "reps_range": (10, 10**7)}
    cures: Any = {"moving_average": _ROBUST} if hypotheses.integrated else {}
    usual["cautions"] = doubts(
        "short", "spike", "volatility", "trend", "seasonal", "dependence", **cures
    )
    return About(name, title, hypotheses, gives, pooled=True, **usual | facts)


def plan(
    about: About[Any],
    kernel: str,
    options: dict[str, Any],
    step: Callable[[Members], Pooled],
    *outputs: str,
    demean: bool = False,
) -> Plan:
    """A printout names `demean` only where it is on."""
    options |= {"demean": True} if checks.flag("demean", demean) else {}
    pool = Pool(step, outputs, "subtracted" if demean else None)
    return Plan(about, options, _core.Kernel(kernel, options), pool=pool)
