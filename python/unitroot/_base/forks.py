"""Using Polars in a forked process, where it would wait for ever on its parent's threads."""

import os
import pickle
import sys
from collections.abc import Callable
from typing import Any, TypeVar

_Value = TypeVar("_Value")
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; import unitroot._base.forks as f; f.serve()"
_inherited_polars = False


def _after_fork() -> None:
    global _inherited_polars
    _inherited_polars = "polars" in sys.modules


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def inherited_polars() -> bool:
    return _inherited_polars


def with_polars(function: Callable[..., _Value], *arguments: Any) -> _Value:
    """Call a function here, or in a new interpreter if this process inherited Polars by a fork."""
    if not _inherited_polars:
        return function(*arguments)
    import subprocess

    command = [sys.executable, "-c", _SERVE, *sys.path]
    # Pickling would join a column's chunks in Polars' threads.
    series = sys.modules["polars"].Series
    whole = [given.rechunk() if isinstance(given, series) else given for given in arguments]
    request = pickle.dumps((function, whole))
    answer = subprocess.run(command, input=request, stdout=subprocess.PIPE, check=True).stdout
    value: _Value
    value, error = pickle.loads(answer)
    if error is not None:
        raise error
    return value


def serve() -> None:
    """The new interpreter's side: a request on standard input, and a value or an error out."""
    outcome: tuple[Any, Exception | None]
    try:
        function, arguments = pickle.load(sys.stdin.buffer)
        outcome = function(*arguments), None
    except Exception as error:
        outcome = None, error
    pickle.dump(outcome, sys.stdout.buffer)
