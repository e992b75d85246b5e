"""Every subcommand, declared with all that the parser and the runner know of it."""

import shlex
from argparse import SUPPRESS, BooleanOptionalAction, Namespace
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import unitroot as ur
from unitroot._base.naming import check_distinct
from unitroot._cli.flags import Parser, add_flags, csv_row, documented, hyphenated
from unitroot._cli.tables import difference
from unitroot._driver.lazy import LazyResult
from unitroot._engine import registry
from unitroot._engine.options import LAG_SEARCHES, WHOLE_SERIES, Running, respelled
from unitroot._engine.registry import Registered, of_one_series, resolve, with_windows
from unitroot._order.ndiffs import Differences
from unitroot._panel import store_of
from unitroot._pooled.table import tabled
from unitroot._procedures.critical import tabulated
from unitroot._procedures.seasonal.nsdiffs import SeasonalDifferences, Strengths
from unitroot._report import render
from unitroot._results.base import BySeries
from unitroot._results.fields import Listing
from unitroot._results.plain import Plain
from unitroot._results.provenance import Provenance

Options = dict[str, Any]
_SHARED = ("lags", "max_lags", "inference", "reps", "seed", "threads", "progress")


@dataclass(eq=False, repr=False)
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


@dataclass(eq=False, repr=False)
class _Bare(Command):
    """A function whose users get an array alone, which it `gives` with the names."""

    gives: type[Plain] = Plain

    def apply(self, panel: Any, options: Options) -> Any:
        result = self.function(panel, **options)
        if not isinstance(result, LazyResult):
            result = self.gives._for(store_of(panel), **{self.function.__name__: np.ravel(result)})
            result._provenance = Provenance.of(store_of(panel))
        return result


class _Report(Command):
    def settled(self, options: Options, flags: Namespace) -> Options:
        return {"title": "Standard input" if flags.file == "-" else Path(flags.file).name} | options


class _Rolling(Command):
    def add_flags(self, group: Any, arguments: list[str]) -> None:
        _add_test(group, self, with_windows(), ' Its own flags follow: see "--test NAME --help".')
        first = Parser("rolling", add_help=False)
        first.add_argument("--test")
        with suppress(ValueError):  # the whole parser says what is wrong with --test
            test, _ = resolve(first.parse_known_args(arguments)[0].test, with_windows())
            add_flags(group, test.function, WHOLE_SERIES)

    def settled(self, options: Options, flags: Namespace) -> Options:
        if resolve(options["test"], with_windows())[0].about.kind.grouped:
            flags.batch_size = 0
        return options


class _CriticalValues(Command):
    def add_flags(self, group: Any, arguments: list[str]) -> None:
        _add_test(group, self, tabulated())

    def apply(self, panel: None, options: Options) -> ur.Table:
        test, _ = resolve(options["test"], tabulated())
        columns = {"test": [test.about.name], "nobs": [options["nobs"]]}
        columns |= {f"critical_{level[:-1]}": [v] for level, v in self.function(**options).items()}
        return ur.Table(columns, "Critical values")


def _add_test(group: Any, command: Command, among: dict[str, Any], more: str = "") -> None:
    """--test, and the function's other arguments."""
    names = sorted(map(hyphenated, among))
    text = f"One of {', '.join(names)}.{more}"
    group.add_argument(
        "--test", required=True, type=hyphenated, choices=names, metavar="NAME", help=text
    )
    add_flags(group, command.function, ["test"])


@dataclass(eq=False, repr=False)
class _Table(Command):
    """Its tests are `among` some. They share `more` flags than most, with the `model`'s help."""

    among: Callable[[], dict[str, Registered]] = of_one_series
    usual: str = "adf,phillips-perron,kpss"
    example: str = "adf --lags bic,kpss --lags short"
    model: Callable[..., Any] = ur.adf
    more: tuple[str, ...] = ()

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
        add_flags(group, self.function, ["tests", "results", "fields", "title"])

    def settled(self, options: Options, flags: Namespace) -> Options:
        """The function gets the shared flags too, for any test that it adds itself."""
        shared = {key: options[key] for key in (*self.more, *_SHARED) if key in options}
        options = options | {key: _value(text) for key, text in shared.items()}
        if options.get("lags") in LAG_SEARCHES:
            del shared["lags"]  # the function gives it only to the tests that have a search
        items, among = options["tests"], self.among()
        return options | {"tests": _labelled(items, _bound(items, shared, among), among)}


class _SideBySide(_Table):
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


def _labelled(
    items: list[str], tests: list[partial[Any]], among: dict[str, Registered]
) -> dict[str, partial[Any]]:
    """The tests by their headings. One that comes twice is told apart by its own flags."""
    headings = [resolve(test, among)[0].about.heading for test in tests]
    labels = [
        " ".join([heading, *item.split()[1:]]) if headings.count(heading) > 1 else heading
        for heading, item in zip(headings, items, strict=True)
    ]
    check_distinct(labels, "--tests has {} twice: leave one out, or give each its own flags")
    return dict(zip(labels, tests, strict=True))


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


def _registered(tests: Mapping[str, Registered]) -> dict[str, Command]:
    commands = {}
    for name, test in sorted(tests.items()):
        about = test.about
        commands[hyphenated(name)] = Command(
            test.function,
            in_batches=not about.pooled and (not about.kind.grouped or "y" in test.options),
            has_series=issubclass(about.made, BySeries),
            has_pvalues=not about.pooled and bool(about.inferences),
            test=test,
        )
    return commands


def pooled() -> dict[str, Command]:
    """Those that follow "unitroot pooled"."""
    table = _Table(
        ur.pooled.table,
        among=tabled,
        example="ips --lags 2,cips",
        model=ur.pooled.ips,
        more=("demean",),
        usual="ips,fisher,cips",
    )
    return _registered(registry.POOLED) | {"table": table}


def sections() -> dict[str, dict[str, Command]]:
    """Every subcommand, under its heading in the help."""
    single = _registered(of_one_series())
    orders = {
        "posterior-order": Command(ur.posterior_order, in_batches=True),
        "order": Command(ur.integration_order, in_batches=True),
        "ndiffs": _Bare(ur.ndiffs, in_batches=True, gives=Differences),
        "nsdiffs": _Bare(ur.nsdiffs, in_batches=True, gives=SeasonalDifferences),
        "seasonal-strength": _Bare(ur.seasonal_strength, in_batches=True, gives=Strengths),
        "inttest": Command(ur.inttest, in_batches=True),
        "difference": Command(difference),
    }
    others = {
        "table": _Table(ur.unit_root_table),
        "side-by-side": _SideBySide(ur.side_by_side, in_batches=True, more=("trend",)),
        "report": _Report(render, has_series=False, format="page"),
        "rolling": _Rolling(ur.rolling, in_batches=True, has_pvalues=True),
        **{name: own for name, own in _registered(registry.TESTS).items() if name not in single},
        "diagnostics": Command(ur.diagnostics),
        "critical-values": _CriticalValues(ur.critical_values, has_series=False, takes_data=False),
    }
    taken = single | orders | others
    whole = {"pooled " * (name in taken) + name: own for name, own in pooled().items()}
    return {
        "tests of each series": single,
        "orders of integration": orders,
        'tests of the whole panel (also as "unitroot pooled ips FILE")': whole,
        "other procedures": others,
    }
