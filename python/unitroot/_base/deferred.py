"""The package's names, each imported when it is first asked for."""

import dis
import os
from functools import cache
from importlib import import_module
from threading import RLock
from types import CodeType, FunctionType
from typing import Any

_PACKAGE = "unitroot"
_homes: dict[str, str] = {}
# Two threads that enter one package by different modules can deadlock in Python's own locks.
_importing = RLock()

if hasattr(os, "register_at_fork"):  # a child could never finish another thread's import
    os.register_at_fork(
        before=_importing.acquire,
        after_in_parent=_importing.release,
        after_in_child=_importing.release,
    )


def defer(code: CodeType) -> None:
    """Note the home of each name in the package's `from` imports, including those not run.

    So the imports that type checkers read are the only list. They are read from the compiled code,
    as a bundled program has no source.
    """
    home = ""
    for step in dis.get_instructions(code):
        if step.opname == "IMPORT_NAME":
            home = step.argval
        elif step.opname == "IMPORT_FROM" and home.startswith(_PACKAGE):
            _homes[step.argval] = home


def load(name: str) -> Any:
    """Import one of the package's names. A function is then pickled under that name."""
    with _importing:
        import_module(f"{_PACKAGE}._parts.lazy")  # which lets Panel open Dask data
        if _homes[name] == _PACKAGE:
            return import_module(f"{_PACKAGE}.{name}")
        found = getattr(import_module(_homes[name]), name)
    if isinstance(found, FunctionType):
        found.__module__ = _PACKAGE
    return found


@cache
def load_within(module: str, only: str | None = None) -> None:
    """Import a public module, or the names that have their homes in a private one."""
    for name, home in _homes.items():
        if f"{home}.{name}".startswith(f"{_PACKAGE}.{module}") and only in (None, name):
            load(name)
