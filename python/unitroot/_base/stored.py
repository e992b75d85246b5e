"""The pickles that this release writes, which every later one must open.

A public class stores a dict of builtins and arrays, so that no private name becomes a promise. To
change one, raise the version and migrate the older dicts in that class's `__setstate__`.
"""

import sys
from collections.abc import Callable
from types import FunctionType
from typing import Any, ClassVar

VERSION = 1


def check_version(owner: object, state: dict[str, Any]) -> None:
    if state["version"] > VERSION:
        name = type(owner).__name__
        raise ValueError(f"this {name} was saved by a later release: upgrade unitroot to open it")


class Stored:
    """Pickles the attribute `_key` under each key of `_stored`.

    `_codecs` has, for a key whose value is not plain, the functions that write and read it.
    """

    __slots__ = ()
    _stored: ClassVar[tuple[str, ...]]
    _codecs: ClassVar[dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]]] = {}

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = {"version": VERSION}
        for key in self._stored:
            value = getattr(self, f"_{key}")
            state[key] = self._codecs[key][0](value) if key in self._codecs else value
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(self, state)
        for key in state.keys() & self._stored:
            value = state[key]
            setattr(self, f"_{key}", self._codecs[key][1](value) if key in self._codecs else value)


def publish(name: str) -> None:
    """Have a public module's functions pickled under its name, wherever they are defined."""
    module = sys.modules[name]
    for member in module.__all__:
        if isinstance(function := getattr(module, member), FunctionType):
            function.__module__ = name
