"""Reading in a forked process, where Polars would wait for ever on its parent's threads."""

import os
import pickle
import sys
from pathlib import Path
from typing import Any

from unitroot._panel import Panel
from unitroot._reading.options import Options

_SERVE = (
    "import sys; sys.path[:] = sys.argv[1:]; import unitroot._reading.fork_guard as f; f.serve()"
)
_inherited_polars = False


def _after_fork() -> None:
    global _inherited_polars
    _inherited_polars = "polars" in sys.modules


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def read_safely(source: Path | bytes, name: str, options: Options) -> Panel:
    """Read a file here, or in a new interpreter if this process inherited Polars by a fork."""
    if not _inherited_polars:
        from unitroot._reading.formats import read_file

        return read_file(source, name, options)
    import subprocess

    command = [sys.executable, "-c", _SERVE, *sys.path]
    request = pickle.dumps((source, name, options))
    answer = subprocess.run(command, input=request, stdout=subprocess.PIPE, check=True).stdout
    outcome = pickle.loads(answer)
    if not isinstance(outcome, Panel):
        raise outcome
    return outcome


def serve() -> None:
    """The new interpreter's side: a request on standard input, a Panel or an error out."""
    outcome: Any
    try:
        outcome = read_safely(*pickle.load(sys.stdin.buffer))
    except Exception as error:
        outcome = error
    pickle.dump(outcome, sys.stdout.buffer)
