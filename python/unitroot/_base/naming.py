"""Users' names in messages."""

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import islice
from typing import Any

_MOST_COMPARED = 20_000  # difflib takes about a second for this many
_TWICE = "the name {!r} is given twice; each series needs its own"


def listed(names: Iterable[Any], most: int = 8) -> str:
    """The first few names, for a message."""
    first = [repr(name) for name in islice(names, most + 1)]
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "")


def suggest(name: object, choices: Iterable[Any]) -> str:
    """The end of a message about an unknown name: close matches, or else some choices."""
    from difflib import get_close_matches

    spelled = {str(choice).casefold(): choice for choice in islice(choices, _MOST_COMPARED)}
    close = get_close_matches(str(name).casefold(), spelled)
    if close:
        return f"did you mean {' or '.join(repr(spelled[text]) for text in close)}?"
    return f"there are {listed(spelled.values())}" if spelled else "there are none"


def check_distinct(names: Iterable[Hashable], message: str = _TWICE) -> None:
    """Refuse a name that is given twice."""
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise ValueError(message.format(name))
