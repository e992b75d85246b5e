"""Carrying out a call."""

import os
from collections.abc import Iterator
from operator import attrgetter
from typing import Any

import unitroot as ur
from unitroot._cli import messages
from unitroot._cli.cautions import Unshown
from unitroot._cli.flagged import limited, limited_batches
from unitroot._cli.inputs import open_panel, open_with_exog, with_names
from unitroot._cli.outputs import STREAMED, Output
from unitroot._cli.parser import Call
from unitroot._cli.tables import adjusted, path_table
from unitroot._driver.lazy import LazyResult, in_parts
from unitroot._engine.job import thread_count
from unitroot._panel import Store, panel_of


def run(call: Call) -> None:
    command, options, flags = call
    files = [name for name in (flags.file, options.get("exog")) if name != "-"]
    output = Output(flags.output, flags.format, files, flags.keys)
    if not command.takes_data:
        output.write(iter([command.apply(None, options)]))
        return
    tables = [name for name in ("path", *command.listings) if (vars(flags) | options).get(name)]
    if len(tables) > 1:
        raise ValueError(f"--{tables[0]} and --{tables[1]} are two tables: ask for one at a time")
    if flags.adjust and tables:
        raise ValueError(f"--{tables[0]} is a table that --adjust does not apply to")
    panel = None
    if "exog" in options and os.path.exists(os.path.expanduser(options["exog"])):
        options["exog"] = ur.read(options["exog"])
    elif "exog" in options:
        panel, options["exog"] = open_with_exog(flags, options["exog"])
    if "groups" in options:
        flags.batch_size = 0  # any series may be in a group
    # A wrong option must not wait for a large file.
    plan = command.test and command.test.plan(**options)[0]
    if panel is None:
        threads = thread_count(options.get("threads"))
        panel = open_panel(flags, bool(plan and plan.groups), threads)
    with limited(flags.fail_on_flagged):
        outcome = command.apply(panel, with_names(options, panel))

    # Only once the tests have run, so that a call that fails gives one message.
    def announce(number: int, part: Store, results: list[Any]) -> Any:
        if not (number or flags.quiet):
            messages.say("\n".join(panel_of(part).notes))
        return results[0]

    results: Iterator[Any] = iter([outcome])
    if isinstance(outcome, LazyResult):
        results = (result for result, _ in in_parts([outcome], announce))
        results = limited_batches(results, flags.fail_on_flagged)
        if flags.adjust or output.format not in STREAMED:
            parts = list(results)
            results = iter([parts[0]._join(parts)])
    elif not flags.quiet:
        messages.say(repr(panel))
    # A file of data has no notes, and these tables are made anew.
    unshown = Unshown()
    if not flags.quiet and (output.format in STREAMED or tables):
        results = unshown.of(results, command.shown)
    if flags.adjust:
        results = (adjusted(own, flags.adjust, whole=output.format in STREAMED) for own in results)
    elif tables:
        results = map(path_table if tables == ["path"] else attrgetter(tables[0]), results)
    output.write(map(command.shown, results))
    unshown.say()
