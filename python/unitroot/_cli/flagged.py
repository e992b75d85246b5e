"""`--fail-on-flagged`: a run fails if too many of its series could not be tested."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from unitroot._base.errors import SeriesError
from unitroot._engine.statuses import WARNED, Tally


class TooManyFlagged(Exception):
    """The command's exit status 3."""


@contextmanager
def limited(share: float | None) -> Iterator[None]:
    """Raise as the block ends if any call in it has flagged more than this share."""
    tallies: list[Tally] = []
    token = WARNED.set(tallies)
    try:
        yield
    except ValueError as error:
        # The flags may be the cause: a pooled test needs two series, and a lone one raises.
        if isinstance(error, SeriesError) and share is not None and share < 1:
            raise TooManyFlagged(str(error)) from None
        _check(tallies, share)
        raise
    finally:
        WARNED.reset(token)
    _check(tallies, share)


def limited_batches(results: Iterator[Any], share: float | None) -> Iterator[Any]:
    """The batches are tallied as one once they run out, which is before a file is replaced."""
    while True:
        with limited(share):
            result = next(results, None)
        if result is None:
            return
        yield result


def _check(tallies: list[Tally], share: float | None) -> None:
    for tally in tallies:
        if share is not None and tally.untested / max(tally.total, 1) > share:
            limit = f"--fail-on-flagged allows a share of {share:g}"
            raise TooManyFlagged(f"{tally.headline()}, and {limit}") from None
