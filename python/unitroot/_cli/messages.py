"""What goes to standard error."""

import sys
from contextlib import suppress

from unitroot._base.command_words import in_flags
from unitroot._tables.cells import printable


def say(text: str) -> None:
    """A message that cannot steer the terminal. A closed standard error is no reason to stop."""
    if sys.stderr is not None:
        with suppress(OSError):
            print("unitroot:", "\n".join(map(printable, text.split("\n"))), file=sys.stderr)


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        cause = str(error) or "there is not enough memory"
        return f"{cause}; a Parquet file needs less with a lower --batch-size"
    return in_flags(str(error.args[0] if isinstance(error, KeyError) else error))
