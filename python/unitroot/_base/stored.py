"""The version of the pickles that this release writes, which every later one must open.

A public class stores a dict of builtins and arrays, so that no private name becomes a promise. To
change one, raise the version and migrate the older dicts in that class's `__setstate__`.
"""

from typing import Any

VERSION = 1


def check_version(owner: object, state: dict[str, Any]) -> None:
    if state["version"] > VERSION:
        name = type(owner).__name__
        raise ValueError(f"this {name} was saved by a later release: upgrade unitroot to open it")
