"""The decorators that make a declared test into the function that users call."""

import inspect
from collections.abc import Callable
from functools import partial, update_wrapper
from typing import Any, Literal, ParamSpec, TypeVar

from unitroot._driver.entries import test_panel
from unitroot._driver.estimating import estimate_panel
from unitroot._driver.running import run
from unitroot._engine.about import About
from unitroot._engine.options import Common, Running
from unitroot._engine.plan import Plan
from unitroot._engine.registry import TESTS, Registered
from unitroot._results.declared import WithFields

_Arguments = ParamSpec("_Arguments")
_Gives = TypeVar("_Gives", bound=WithFields)
_Function = TypeVar("_Function", bound=Callable[..., Any])

_DEFAULTS = {"axis": 0, "reps": None, "seed": 0, "threads": None, "progress": None}


def with_common_keywords(about: About[Any]) -> Callable[[_Function], _Function]:
    """Spell out `**common` in a function's signature, which its help and its flags go by."""

    def spell_out(function: Any) -> Any:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        defaults = _DEFAULTS | {"inference": next(iter(about.inferences), "")}
        hints = Running.__annotations__
        if about.inferences:
            hints = Common.__annotations__ | {"inference": Literal[about.offered]}
        keyword = partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
        every = own + [keyword(k, default=defaults[k], annotation=hints[k]) for k in hints]
        # The class that declares the fields is never made: users get its public base.
        gives = next(base for base in about.gives.__mro__ if "._" not in base.__module__)
        function.__signature__ = signature.replace(parameters=every, return_annotation=gives)
        function.__annotations__ = {p.name: p.annotation for p in every} | {"return": gives}
        return function

    return spell_out


def test(
    about: About[_Gives],
) -> Callable[[Callable[_Arguments, Plan]], Callable[_Arguments, _Gives]]:
    """Register a test, declared as `def name(data, ..., **common: Unpack[Common]) -> Plan`.

    The declared function looks at its own options alone. The one that users get runs its plan.
    With no `inferences` it is an estimator, which takes `Running` and gives an `Estimate`.
    """

    on_panel = test_panel if about.inferences else estimate_panel

    def register(planner: Callable[..., Plan]) -> Callable[..., _Gives]:
        def function(data: Any, *given: Any, **keywords: Any) -> Any:
            plan, settings = registered.plan(*given, **keywords)
            work, common = partial(on_panel, plan, settings), settings
            return run(
                work, data, common.axis, common.threads, common.progress, divides=plan.divides
            )

        update_wrapper(function, planner)
        registered = Registered(about, with_common_keywords(about)(function), planner)
        TESTS[about.name] = registered
        return function

    return register
