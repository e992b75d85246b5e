"""Carrying out a call."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np

import unitroot as ur
from unitroot._batches.joining import joined
from unitroot._batches.tally import Tally
from unitroot._cli import commands, messages
from unitroot._cli.inputs import choose, open_panel
from unitroot._cli.outputs import STREAMED, Output
from unitroot._cli.parser import Call
from unitroot._engine.job import Job
from unitroot._engine.plan import TESTS, plan_of
from unitroot._panel import Panel
from unitroot._tables import Table


def run(call: Call) -> None:
    function, flags, options = call.command.function, call.flags, call.options
    format = "html" if function is commands.report else flags.format
    files = [name for name in (getattr(flags, "file", "-"), options.get("exog")) if name != "-"]
    output = Output(flags.output, format, files)
    if not call.command.takes_data:
        output.write(iter([_critical_values(options)]))
        return
    if options.get("path") and getattr(flags, "episodes", False):
        raise ValueError("--path and --episodes are two tables: ask for one at a time")
    if "exog" in options:
        options["exog"] = ur.read(options["exog"])
    if function in TESTS.values():
        plan_of(function, options)  # a wrong option must not wait for a large file
    source = open_panel(flags)
    tests = options["tests"] if function is ur.side_by_side else [(function, options)]
    progress = tests[0][1].get("progress") if source._lazy else False
    if source._lazy:
        for _, own in tests:
            own["progress"] = False
    tallies = [Tally() for _ in tests]
    with Job(None, progress) as job, closing(_panels(source, job)) as panels:
        batches = _outcomes(call, tests, panels, tallies if source._lazy else None)
        if source._lazy and output.format not in STREAMED:
            batches = iter([[joined(parts) for parts in zip(*batches, strict=True)]])
        output.write(_shown(call, outcomes) for outcomes in batches)
    for tally in tallies:
        tally.warn()


def _panels(source: Any, job: Job) -> Any:
    yield from source._parts.map(lambda _, part: part.panel, job) if source._lazy else [source]


def _outcomes(
    call: Call, tests: list[Any], panels: Iterator[Panel], tallies: list[Tally] | None
) -> Iterator[list[Any]]:
    """For each panel, the result of each test. Batches report to the `tallies`."""
    for count, panel in enumerate(panels):
        outcomes = []
        for place, (test, options) in enumerate(tests):
            if tallies is None:
                outcomes.append(_apply(test, panel, options))
                continue
            with tallies[place].listening():
                outcomes.append(_apply(test, panel, options))
            tallies[place].total += len(outcomes[-1] if test is ur.rolling else panel)
        # Only now, so that a call that fails gives one message.
        if not count and not call.flags.quiet:
            messages.say("\n".join(panel.notes) if tallies else repr(panel))
        del panel
        yield outcomes


def _apply(function: Any, panel: Panel, options: dict[str, Any]) -> Any:
    if "pairs" in options:
        texts = list({text for pair in options["pairs"] for text in pair})
        names = dict(
            zip(texts, panel._names.take(choose(texts, panel._names)).tolist(), strict=True)
        )
        options = options | {"pairs": [(names[y], names[x]) for y, x in options["pairs"]]}
    result = function(data=panel, **options)
    if function is ur.ndiffs:
        return Table({"series": panel._names.array(), "ndiffs": result}, "Differences needed")
    if getattr(result, "_panel", None) is not None:
        result._panel = None  # or every batch's data would stay in memory
    return result


def _shown(call: Call, outcomes: list[Any]) -> Any:
    if call.command.function is ur.side_by_side:
        return ur.side_by_side(outcomes)
    if getattr(call.flags, "episodes", False):
        return outcomes[0].episodes
    return _path(outcomes[0]) if call.options.get("path") else outcomes[0]


def _path(result: ur.Result) -> Table:
    columns = result._columns
    owners = np.repeat(np.arange(len(result)), np.diff(columns["path_offsets"]))
    table = {
        "series": result._names.array()[owners],
        "date": result._calendar.labels(columns["path_ticks"]),
        "statistic": columns["path_values"],
    }
    if "path_critical" in columns:
        table["critical_5"] = columns["path_critical"]
    return Table(table, f"{result._description.title}: the statistic at every date")


def _critical_values(options: dict[str, Any]) -> Table:
    values = ur.critical_values(**options)
    columns = {"test": [options["test"]], "nobs": [options["nobs"]]}
    columns |= {f"critical_{level[:-1]}": [value] for level, value in values.items()}
    return Table(columns, "Critical values")
