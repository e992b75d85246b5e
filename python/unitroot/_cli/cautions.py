"""The cautions that the output has no place for, which go to standard error."""

from collections.abc import Callable, Iterator
from typing import Any

from unitroot._base.command_words import advice_in_flags
from unitroot._cli import messages
from unitroot._tables.cautions import Summary, summaries


class Unshown:
    """It sums them over the batches, and keeps no batch."""

    def __init__(self) -> None:
        self._kinds: dict[str, Summary] = {}
        self._rows, self._noun = 0, "series"

    def of(self, results: Iterator[Any], shown: Callable[[Any], Any]) -> Iterator[Any]:
        """The same results, once the cautions of their tables are noted."""
        for result in results:
            table = shown(result)
            names, self._noun = table._cautioned()
            self._rows += len(names)
            for own in summaries(table._cautions(False), names):
                self._kinds[own.kind] = (
                    self._kinds[own.kind] + own if own.kind in self._kinds else own
                )
            yield result

    def say(self) -> None:
        for own in self._kinds.values():
            messages.say(advice_in_flags(own.line(self._rows, self._noun, paper=False)))
