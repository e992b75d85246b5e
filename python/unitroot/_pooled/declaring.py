"""What the pooled tests' declarations share."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import Members, Pooled
from unitroot._engine import About, Hypotheses, Plan, Pool, doubts
from unitroot._engine.about import Cure

_Gives = TypeVar("_Gives")

SOME_STATIONARY = Hypotheses(
    "Every series has a unit root.",
    "Some of the series are stationary {around}.",
    ("unit roots", "some stationary"),
    integrated=True,
)
ONE_ROOT = SOME_STATIONARY._replace(
    alternative="Every series is stationary {around}, and all have the same root.",
    verdicts=("unit roots", "stationary"),
)
NO_BOOTSTRAP = ("simulated", "asymptotic")
_ROBUST = {"inference": "bootstrap", "lags": "short"}


def about(
    name: str,
    title: str,
    hypotheses: Hypotheses,
    gives: type[_Gives],
    more: Mapping[str, Cure] = {},
    **facts: Any,
) -> About[_Gives]:
    """`more` are kinds of caution beside the usual ones, with their cures."""
    # Fewer draws have no variance to speak of, and more could not be sorted between two Ctrl-Cs.
    usual: Any = {"inferences": (*NO_BOOTSTRAP, "bootstrap"), "reps_range": (10, 10**7)}
    cures: Any = {"moving_average": _ROBUST} if hypotheses.integrated else {}
    usual["cautions"] = doubts(
        "short", "spike", "volatility", "trend", "seasonal", "dependence", **cures, **more
    )
    return About(name, title, hypotheses, gives, pooled=True, **usual | facts)


def conventional(convention: Any) -> dict[str, Any]:
    """The option, which a printout names only where it is given."""
    if convention is None:
        return {}
    return {"convention": checks.choice("convention", convention, ("stata",))}


def plan(
    about: About[Any],
    kernel: str,
    options: dict[str, Any],
    step: Callable[[Members], Pooled],
    /,
    *outputs: str,
    demean: bool = False,
    **unnamed: Any,
) -> Plan:
    """A printout names `demean` only where it is on, and never the kernel's `unnamed` options."""
    options |= {"demean": True} if checks.flag("demean", demean) else {}
    pool = Pool(step, outputs, "subtracted" if demean else None)
    return Plan(about, options, _core.Kernel(kernel, options | unnamed), pool=pool)
