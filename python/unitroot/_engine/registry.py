"""Every test and estimator, by name. Whatever works for any test finds it here."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from unitroot._engine.about import About
from unitroot._engine.options import respelled
from unitroot._engine.plan import Plan, Settings


@dataclass(frozen=True)
class Registered:
    """`function` is what users call, and `planner` the one that was declared."""

    about: About[Any]
    function: Callable[..., Any]
    planner: Callable[..., Plan]

    @cached_property
    def options(self) -> dict[str, Any]:
        """The test's own, with their defaults."""
        _, *own, _ = inspect.signature(self.planner).parameters.values()
        return {parameter.name: parameter.default for parameter in own}

    @property
    def has_defaults(self) -> bool:
        return not any(default is inspect.Parameter.empty for default in self.options.values())

    def plan(self, /, *given: Any, **keywords: Any) -> tuple[Plan, Settings]:
        """What the function would do with these arguments after its data."""
        if "lags" in keywords:
            keywords["lags"] = respelled(keywords["lags"])
        plan, own = self.planner(None, *given, **keywords), self.options
        return plan, Settings(plan.about, {k: v for k, v in keywords.items() if k not in own})


TESTS: dict[str, Registered] = {}


def of_one_series() -> dict[str, Registered]:
    """The tests, but not the estimators, that take each series alone."""
    return {n: t for n, t in TESTS.items() if t.about.noun == "series" and t.about.inferences}


def with_windows() -> dict[str, Registered]:
    """The tests that `rolling` takes."""
    return of_one_series() | {n: t for n, t in TESTS.items() if t.about.noun == "pair"}


def unwrapped(test: Any) -> tuple[Any, dict[str, Any]]:
    """What lies behind any partials of keywords alone, and those keywords."""
    bound: dict[str, Any] = {}
    while isinstance(test, partial) and not test.args:
        bound, test = test.keywords | bound, test.func
    return test, bound


def resolve(
    test: Callable[..., Any], among: dict[str, Registered] | None = None
) -> tuple[Registered, dict[str, Any]]:
    """The test, by default of one series, behind a function or a partial, and its keywords."""
    function, bound = unwrapped(test)
    known = among or of_one_series()
    for registered in known.values():
        if registered.function is function:
            return registered, bound
    choices = ", ".join(f"ur.{name}" for name in known)
    raise ValueError(
        f"test must be one of the functions {choices}, or a partial of one with keywords alone, "
        f"not {test!r}"
    )


def plan_of(test: Callable[..., Any], options: dict[str, Any]) -> tuple[Plan, Settings]:
    """What `test(data, **options)` would do."""
    registered, bound = resolve(test)
    return registered.plan(**bound | options)
