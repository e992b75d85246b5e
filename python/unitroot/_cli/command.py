"""What a subcommand declares, which is all that the parser and the runner know of it."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from unitroot._cli.flags import add_flags
from unitroot._engine.registry import Registered
from unitroot._results.fields import Listing

Options = dict[str, Any]


@dataclass(frozen=True)
class Command:
    """A function of the library, which gives the help. A subclass changes how it is called.

    in_batches:  whether it answers for each series or unit alone, so that a file may be divided.
    has_series:  whether its table has a row for each series or group.
    has_pvalues: whether each row has a p-value that could be adjusted.
    format:      its only one, if it has no choice.
    """

    function: Callable[..., Any]
    in_batches: bool = False
    has_series: bool = True
    has_pvalues: bool = False
    takes_data: bool = True
    format: str | None = None
    test: Registered | None = None

    @property
    def listings(self) -> dict[str, Listing]:
        """The other tables that it can write, by their flags."""
        fields = self.test.about.fields if self.test else {}
        return {name: field for name, field in fields.items() if isinstance(field, Listing)}

    def add_flags(self, group: Any, arguments: list[str]) -> None:
        """The flags that are its options, which may depend on the command line's `arguments`."""
        add_flags(group, self.function)

    def settled(self, options: Options, flags: Namespace) -> Options:
        """What `apply` is to get, from the options and the other flags as they were parsed."""
        return options

    def apply(self, panel: Any, options: Options) -> Any:
        return self.function(data=panel, **options)

    def shown(self, result: Any) -> Any:
        """The table of a result, or of one batch's."""
        return result
