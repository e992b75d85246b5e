"""The subcommands: each is a function of the library, which also gives its flags and help."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import unitroot as ur
from unitroot._cli.differencing import difference
from unitroot._engine.registry import POOLED, TESTS, Registered, of_one_series, with_windows
from unitroot._results.fields import Listing


@dataclass(frozen=True)
class Command:
    """`by_series` commands answer for each series alone, so a file can go through in batches."""

    function: Callable[..., Any]
    by_series: bool = False

    @property
    def summary(self) -> str:
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())

    @property
    def test(self) -> Registered | None:
        return next((test for test in TESTS.values() if test.function is self.function), None)

    @property
    def listings(self) -> dict[str, Listing]:
        """The other tables that it can write, by their flags."""
        fields = self.test.about.fields if self.test else {}
        return {name: field for name, field in fields.items() if isinstance(field, Listing)}

    @property
    def has_pvalues(self) -> bool:
        """Whether it gives a p-value for each entry, which could be adjusted."""
        return bool(self.test and self.test.about.inferences) or self.function is ur.rolling

    @property
    def has_series(self) -> bool:
        """Whether its table has a row for each series or group."""
        whole = {each.function for each in pooled().values()} - {ur.pooled.stepdown}
        return self.function not in {*whole, report, ur.critical_values}

    @property
    def takes_data(self) -> bool:
        return self.function is not ur.critical_values


def hyphenated(name: str) -> str:
    return name.replace("_", "-")


def tests() -> dict[str, Command]:
    every = sorted(of_one_series().items())
    return {hyphenated(name): Command(test.function, True) for name, test in every}


def rolled() -> dict[str, Command]:
    every = sorted(with_windows().items())
    return {hyphenated(n): Command(t.function, not t.about.kind.grouped) for n, t in every}


def other_declared() -> dict[str, Command]:
    """The tests of several series at once, and the estimators."""
    every = (TESTS[name] for name in sorted(TESTS.keys() - of_one_series().keys()))
    return {hyphenated(t.about.name): Command(t.function, not t.about.kind.grouped) for t in every}


def pooled() -> dict[str, Command]:
    return {hyphenated(name): Command(test.function) for name, test in sorted(POOLED.items())}


def report(data: Any, **options: Any) -> str:
    """One HTML page with the series' orders, tests, breaks and pictures."""
    from unitroot._report import render

    return render(data, **options)


def sections() -> dict[str, dict[str, Command]]:
    """Every subcommand, under its heading in the help."""
    return {
        "tests of each series": tests(),
        "orders of integration": {
            "posterior-order": Command(ur.posterior_order, True),
            "order": Command(ur.integration_order, True),
            "ndiffs": Command(ur.ndiffs, True),
            "nsdiffs": Command(ur.nsdiffs, True),
            "seasonal-strength": Command(ur.seasonal_strength, True),
            "inttest": Command(ur.inttest, True),
            "difference": Command(difference),
        },
        'tests of the whole panel (also as "unitroot pooled ips FILE")': pooled(),
        "other procedures": {
            "table": Command(ur.unit_root_table),
            "side-by-side": Command(ur.side_by_side, True),
            "report": Command(report),
            "rolling": Command(ur.rolling, True),
            **other_declared(),
            "diagnostics": Command(ur.diagnostics),
            "critical-values": Command(ur.critical_values),
        },
    }
