"""Carrying out a call."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import unitroot as ur
from unitroot._cli import commands, messages
from unitroot._cli.adjusting import adjusted
from unitroot._cli.inputs import choose, open_panel
from unitroot._cli.outputs import STREAMED, Output
from unitroot._cli.parser import Call
from unitroot._driver.lazy import in_parts
from unitroot._engine.columns import owners_of
from unitroot._engine.options import Running
from unitroot._order.ndiffs import Differences
from unitroot._panel import Panel, Store, panel_of, store_of
from unitroot._parts.lazy import LazyPanel
from unitroot._procedures.seasonal.nsdiffs import SeasonalDifferences, Strengths
from unitroot._results.plain import Plain
from unitroot._results.provenance import Provenance
from unitroot._tables import Table

# The functions that give users a bare array.
_PLAIN: dict[Any, type[Plain]] = {
    ur.ndiffs: Differences,
    ur.nsdiffs: SeasonalDifferences,
    ur.seasonal_strength: Strengths,
}


def run(call: Call) -> None:
    command, flags, options = call.command, call.flags, call.options
    format = "page" if command.function is commands.report else flags.format
    files = [name for name in (getattr(flags, "file", "-"), options.get("exog")) if name != "-"]
    output = Output(flags.output, format, files, getattr(flags, "keys", False))
    method = getattr(flags, "adjust", None)
    if not command.takes_data:
        output.write(iter([_critical_values(options)]))
        return
    tables = [name for name in command.listings if getattr(flags, name)]
    if len(tables := ["path"] * options.get("path", False) + tables) > 1:
        raise ValueError(f"--{tables[0]} and --{tables[1]} are two tables: ask for one at a time")
    if method and tables:
        raise ValueError(f"--{tables[0]} is a table that --adjust does not apply to")
    if "exog" in options:
        options["exog"] = ur.read(options["exog"])
    if command.test is not None:
        command.test.plan(**options)  # a wrong option must not wait for a large file
    panel = open_panel(flags)
    if command.function is ur.side_by_side:
        outcome = _apply_all(options["tests"], panel)
    else:
        outcome = _apply(command.function, panel, options)
    # Only once the tests have run, so that a call that fails gives one message.
    say = messages.say if not flags.quiet else lambda _: None
    if isinstance(panel, LazyPanel):
        kept = in_parts([outcome], partial(_announce, say))
        batches: Iterator[Any] = (result for [result], _ in kept)
        if method or output.format not in STREAMED:
            parts = list(batches)
            batches = iter([parts[0]._join(parts)])
    else:
        say(repr(panel))
        batches = iter([outcome])
    if method:
        batches = (adjusted(result, method, whole=output.format in STREAMED) for result in batches)
    output.write(_shown(call, result, tables) for result in batches)


def _announce(say: Any, number: int, panel: Store, results: list[Any]) -> list[Any]:
    if not number:
        say("\n".join(panel_of(panel).notes))
    return results


def _groups(rows: list[list[str]], panel: Store) -> int | list[tuple[Any, ...]]:
    """A lone number as it is, and otherwise the series whose names print as these do."""
    if len(rows) == len(rows[0]) == 1 and rows[0][0].isdecimal():
        return int(rows[0][0])
    texts = list({text for row in rows for text in row})
    names = dict(zip(texts, panel.names.take(choose(texts, panel.names)).tolist(), strict=True))
    return [tuple(names[text] for text in row) for row in rows]


def _apply(function: Any, panel: Panel, options: dict[str, Any]) -> Any:
    options = options | {
        k: _groups(options[k], store_of(panel)) for k in options.keys() & {"pairs", "groups"}
    }
    result = function(data=panel, **options)
    if function in _PLAIN and not isinstance(panel, LazyPanel):
        result = _PLAIN[function]._for(store_of(panel), **{function.__name__: np.ravel(result)})
        result._provenance = Provenance.of(store_of(panel))
    return result


def _apply_all(tests: list[tuple[Any, dict[str, Any]]], panel: Panel) -> Any:
    # The flags that are for the whole call, and not for one test.
    shared = {k: v for _, own in tests for k, v in own.items() if k in Running.__annotations__}
    bound = {
        f"test {number}, {test.__name__}": partial(
            test, **{k: v for k, v in own.items() if k not in shared}
        )
        for number, (test, own) in enumerate(tests, 1)
    }
    return ur.battery(panel, bound, **shared)


def _shown(call: Call, result: Any, tables: list[str]) -> Any:
    if call.command.function is ur.side_by_side:
        results = result if isinstance(result, dict) else result._delivered()
        return ur.side_by_side(list(results.values()))
    if not tables:
        return result
    return _path(result) if tables == ["path"] else getattr(result, tables[0])


def _path(result: ur.Result) -> Table:
    path = result._columns["path"]
    columns = {
        "series": result._names.array()[owners_of(path.offsets)],
        "date": result._calendar.labels(path.arrays["ticks"]),
        "statistic": path.values,
    }
    if "critical" in path.arrays:
        columns["critical_5"] = path.arrays["critical"]
    title = f"{result._description.title}: the statistic at every date"
    table = Table(columns, title, notes=result.notes)._styled(date_unit=result._date_unit)
    return result._keyed(table)


def _critical_values(options: dict[str, Any]) -> Table:
    values = ur.critical_values(**options)
    columns = {"test": [options["test"]], "nobs": [options["nobs"]]}
    columns |= {f"critical_{level[:-1]}": [value] for level, value in values.items()}
    return Table(columns, "Critical values")
