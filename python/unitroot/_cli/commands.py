"""Every subcommand. A registered test gets its own from the registry."""

from argparse import Namespace
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import unitroot as ur
from unitroot._cli.command import Command, Options
from unitroot._cli.flags import Parser, add_flags, hyphenated
from unitroot._cli.several import PaperTable, SideBySide
from unitroot._cli.tables import difference
from unitroot._driver.lazy import LazyResult
from unitroot._engine import registry
from unitroot._engine.options import WHOLE_SERIES
from unitroot._engine.registry import Registered, of_one_series, resolve, with_windows
from unitroot._order.ndiffs import Differences
from unitroot._panel import store_of
from unitroot._pooled.table import offered
from unitroot._procedures.critical import tabulated
from unitroot._procedures.seasonal.nsdiffs import SeasonalDifferences, Strengths
from unitroot._report import render
from unitroot._results.base import BySeries
from unitroot._results.plain import Plain
from unitroot._results.provenance import Provenance


@dataclass(frozen=True)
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


def _registered(tests: dict[str, Registered]) -> dict[str, Command]:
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
    tests: Any = {"among": offered, "usual": "ips,fisher,cips", "example": "ips --lags 2,cips"}
    table = PaperTable(ur.pooled.table, **tests, model=ur.pooled.ips, more=("demean",))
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
        "table": PaperTable(ur.unit_root_table),
        "side-by-side": SideBySide(ur.side_by_side, in_batches=True, more=("trend",)),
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
