"""Every test and estimator, by name. Whatever works for any test finds it here."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from unitroot._base.deferred import load_within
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


Test = str | Callable[..., Any]
"""A test's name, its function, or a partial of that with keywords alone."""


class _Registry(MutableMapping[str, Registered]):
    """Imports a test when it is asked for, and all of `module` to list them alphabetically."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._loaded: dict[str, Registered] = {}

    def __getitem__(self, name: str) -> Registered:
        if name not in self._loaded:
            load_within(self._module, name)
        if name not in self._loaded:
            load_within(self._module)
        return self._loaded[name]

    def __setitem__(self, name: str, test: Registered) -> None:
        self._loaded[name] = test

    def __delitem__(self, name: str) -> None:
        del self._loaded[name]

    def __iter__(self) -> Iterator[str]:
        load_within(self._module)
        return iter(sorted(self._loaded))

    def __len__(self) -> int:
        return len([*iter(self)])


TESTS = _Registry("_procedures")
POOLED = _Registry("pooled")
"""Those of `unitroot.pooled`, whose names are their own."""


def with_pvalues() -> dict[str, Registered]:
    """The tests, but not the estimators."""
    return {name: test for name, test in TESTS.items() if test.about.inferences}


def of_one_series() -> dict[str, Registered]:
    return {name: test for name, test in with_pvalues().items() if not test.about.kind.grouped}


def with_windows() -> dict[str, Registered]:
    """The tests that `rolling` takes."""
    return {
        n: test for n, test in TESTS.items() if test.about.inferences or test.about.kind.grouped
    }


def resolve(
    test: Any, among: dict[str, Registered] | None = None, what: str = "test"
) -> tuple[Registered, dict[str, Any]]:
    """The test, by default of one series, that a `Test` stands for, and any keywords bound to it.

    A name may have hyphens, as in the command.
    """
    known, function, bound = among or of_one_series(), test, dict[str, Any]()
    while isinstance(function, partial) and not function.args:
        bound, function = function.keywords | bound, function.func
    name = function.replace("-", "_") if isinstance(function, str) else None
    for key, registered in known.items():
        if key == name or registered.function is function:
            return registered, bound
    raise ValueError(
        f"{what} must be one of {', '.join(known)}, as a name, a function or a partial with "
        f"keywords alone, not {test!r}"
    )


def labelled(
    tests: Any, among: dict[str, Registered]
) -> list[tuple[Any, Registered, dict[str, Any]]]:
    """One `Test`, several, or a dict of them by label. Those without a label have None."""
    if not isinstance(tests, Iterable) or isinstance(tests, str):
        tests = [tests]
    given = list(tests.items() if isinstance(tests, Mapping) else ((None, t) for t in tests))
    if not given:
        raise ValueError("tests must have at least one test")
    return [(label, *resolve(test, among, "each of tests")) for label, test in given]


def plan_of(test: Test, options: dict[str, Any]) -> tuple[Plan, Settings]:
    """What `test(data, **options)` would do."""
    registered, bound = resolve(test)
    return registered.plan(**bound | options)
