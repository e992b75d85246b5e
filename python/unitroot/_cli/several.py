"""The subcommands that run several tests, each with flags of its own."""

import shlex
from argparse import SUPPRESS, BooleanOptionalAction, Namespace
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import unitroot as ur
from unitroot._cli.command import Command, Options
from unitroot._cli.flags import Parser, add_flags, csv_row, documented, hyphenated
from unitroot._engine.options import LAG_SEARCHES, WHOLE_SERIES, Running, respelled
from unitroot._engine.registry import Registered, of_one_series, resolve

_SHARED = ("lags", "max_lags", "inference", "reps", "seed", "threads", "progress")


@dataclass(frozen=True)
class PaperTable(Command):
    """Its tests are `among` some. They share `more` flags than most, with the `model`'s help."""

    among: Callable[[], dict[str, Registered]] = of_one_series
    usual: str = "adf,phillips-perron,kpss"
    example: str = "adf --lags bic,kpss --lags short"
    model: Callable[..., Any] = ur.adf
    more: tuple[str, ...] = ()
    without = ("tests", "results", "fields", "title")

    def add_flags(self, group: Any, arguments: list[str]) -> None:
        text = (
            "The tests, as a CSV row. Each may be followed by flags of its own, as in "
            f'"{self.example}". The flags below go to every test that has them. '
            "Default: %(default)s."
        )
        group.add_argument("--tests", type=csv_row, default=self.usual, help=text)
        helps = documented(self.model)
        for name in (*self.more, *_SHARED):
            # Kept as text for each test's own parser, as their choices differ.
            how: Any = {"action": BooleanOptionalAction} if name in ("progress", "demean") else {}
            group.add_argument(f"--{hyphenated(name)}", default=SUPPRESS, help=helps[name], **how)
        add_flags(group, self.function, self.without)

    def settled(self, options: Options, flags: Namespace) -> Options:
        """The function gets the shared flags too, for any test that it adds itself."""
        shared = {key: options[key] for key in (*self.more, *_SHARED) if key in options}
        options = options | {key: _value(text) for key, text in shared.items()}
        if options.get("lags") in LAG_SEARCHES:
            del shared["lags"]  # the function gives it only to the tests that have a search
        return options | {"tests": _bound(options["tests"], shared, self.among())}


class SideBySide(PaperTable):
    def settled(self, options: Options, flags: Namespace) -> Options:
        tests = _bound(options.pop("tests"), options, self.among())
        # These are for the whole call, and not for one test.
        keys = Running.__annotations__
        running = {k: test.keywords.pop(k) for test in tests for k in keys if k in test.keywords}
        labelled = {f"test {n}, {test.func.__name__}": test for n, test in enumerate(tests, 1)}
        return running | {"tests": labelled}

    def apply(self, panel: Any, options: Options) -> Any:
        return ur.battery(panel, **options)

    def shown(self, result: Any) -> Any:
        results = result if isinstance(result, dict) else result._delivered()
        return self.function(list(results.values()))


def _value(text: Any) -> Any:
    try:
        return int(text) if isinstance(text, str) else text
    except ValueError:
        return respelled(text)


def _bound(items: list[str], shared: Options, among: dict[str, Registered]) -> list[partial[Any]]:
    """Each test with its own flags, and with the shared ones that it has."""
    tests, unused = [], set(shared)
    for item in items:
        name, *given = shlex.split(item) or [""]
        name = hyphenated(name)
        try:
            function = resolve(name, among)[0].function
        except ValueError:
            known = hyphenated(", ".join(sorted(among)))
            raise ValueError(f"--tests must be among {known}, not {name!r}") from None
        add_flags(parser := Parser(name, add_help=False), function, WHOLE_SERIES)
        own = {action.dest for action in parser._actions}
        unused -= own
        # A test's own flag overrides a shared one, whose value it may not even accept.
        overridden = {text.partition("=")[0] for text in given}
        for key in (key for key in shared if key in own):
            flag, value = hyphenated(key), shared[key]
            if isinstance(value, bool):
                given.insert(0, f"--{'no-' * (not value)}{flag}")
            elif f"--{flag}" not in overridden:
                given.insert(0, f"--{flag}={value}")
        try:
            tests.append(partial(function, **vars(parser.parse(given))))
        except ValueError as error:
            raise ValueError(f"for {name} in --tests, {error}") from None
    if unused:
        raise ValueError(f"none of these tests has --{hyphenated(min(unused))}")
    return tests
