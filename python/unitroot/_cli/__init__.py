"""The `unitroot` command.

`commands` declares each subcommand as a `Command`, whose flags come from its function by `flags`.
`parser` makes a call of one. `running` takes Panels from `inputs` and hands results to `outputs`.
"""

import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from unitroot._base.command_words import in_flags
from unitroot._cli import messages
from unitroot._cli.flagged import TooManyFlagged
from unitroot._cli.parser import parse
from unitroot._cli.running import run

_WRONG_CALL, _TOO_MANY_FLAGGED = 2, 3
_SIGNALLED = 128
_USERS_ERRORS = (ValueError, TypeError, KeyError, OSError, ImportError, MemoryError, OverflowError)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the help has mathematical signs
    try:
        with _unwinding_on_termination(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                run(parse(list(sys.argv[1:] if arguments is None else arguments)))
            finally:
                if sys.stdout is not None:
                    sys.stdout.flush()
        _say_warnings(caught)
    except TooManyFlagged as error:
        _say_warnings(caught)  # they name the series
        messages.say(f"error: {messages.describe(error)}")
        return _TOO_MANY_FLAGGED
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return _SIGNALLED + signal.SIGINT
    except BrokenPipeError:
        _abandon_output()
    except _USERS_ERRORS as error:
        messages.say(f"error: {messages.describe(error)}")
        _abandon_output()
        return _WRONG_CALL
    return 0


def _say_warnings(caught: list[warnings.WarningMessage]) -> None:
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        messages.say(f"warning: {in_flags(text)}")


def _abandon_output() -> None:
    """Keep Python from complaining, as it exits, of output that it still cannot write."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def _unwinding_on_termination() -> Iterator[None]:
    """Let `kill` and a closed terminal remove the temporary files, as Ctrl-C does."""
    known = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # Under nohup a signal is ignored, and stays so.
    earlier = {n: own for n in known if (own := signal.getsignal(n)) != signal.SIG_IGN}
    if threading.current_thread() is not threading.main_thread():
        earlier = {}

    def stop(number: int, _: object) -> None:
        for each in earlier:  # a second signal must not cut the clearing up short
            signal.signal(each, signal.SIG_IGN)
        sys.exit(_SIGNALLED + number)

    try:
        for number in earlier:
            signal.signal(number, stop)
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
