"""The decorator that makes a declared test into the function that users call."""

import inspect
from collections.abc import Callable, Hashable
from functools import partial, update_wrapper
from typing import Any, Literal, ParamSpec, TypeVar

from unitroot._driver.calls import Call, keep, key_of
from unitroot._driver.entries import test_panel
from unitroot._driver.pooling import pool_panel
from unitroot._engine import About, Common, Plan, Running
from unitroot._engine.registry import POOLED, TESTS, Registered
from unitroot._results.base import OfData

_Arguments = ParamSpec("_Arguments")
_Gives = TypeVar("_Gives", bound=OfData)
_NO_DATA: Any = object()

_DEFAULTS = {"axis": 0, "reps": None, "seed": 0, "threads": None, "progress": None}


def _spell_out(function: Any, about: About[Any]) -> None:
    """Spell out `**common` in a function's signature, which its help and its flags go by."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    defaults = _DEFAULTS | {"inference": next(iter(about.inferences), "")}
    hints = Running.__annotations__
    if about.inferences:
        hints = Common.__annotations__ | {"inference": Literal[about.offered]}
    keyword = partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
    every = own + [keyword(k, default=defaults[k], annotation=hints[k]) for k in hints]
    function.__signature__ = signature.replace(parameters=every, return_annotation=about.made)
    function.__annotations__ = {p.name: p.annotation for p in every} | {"return": about.made}


def test(
    about: About[_Gives],
) -> Callable[[Callable[_Arguments, Plan]], Callable[_Arguments, _Gives]]:
    """Register a test, declared as `def name(data, ..., **common: Unpack[Common]) -> Plan`.

    The declared function looks at its own options alone. The one that users get runs its plan.
    With no `inferences` it is an estimator, which takes `Running` and gives an `Estimate`.
    """

    on_panel, registry = (pool_panel, POOLED) if about.pooled else (test_panel, TESTS)

    def register(planner: Callable[..., Plan]) -> Callable[..., _Gives]:
        calls: dict[Hashable, Call] = {}

        def function(data: Any = _NO_DATA, *given: Any, **keywords: Any) -> Any:
            key = key_of(given, keywords) if given or keywords else ()
            # The options come first, so that arrays given as y= and x= are told what to do.
            if (call := calls.get(key)) is None:
                call = Call(on_panel, *registered.plan(*given, **keywords))
                if key is not None and not about.pooled:  # which changes its settings
                    keep(calls, key, call)
            if data is _NO_DATA:
                raise TypeError(f"{about.name}() missing its first argument: 'data'")
            return call.on(data)

        _spell_out(update_wrapper(function, planner), about)
        registry[about.name] = registered = Registered(about, function, planner)
        return function

    return register
