"""The Panel that FILE and the flags stand for."""

import io
import os
import sys
from argparse import Namespace
from contextlib import suppress
from dataclasses import asdict, fields
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from unitroot._base.naming import check_distinct, suggest
from unitroot._panel import Names, Panel, panel_of, store_of
from unitroot._parts.lazy import LazyPanel
from unitroot._parts.parts import Batches
from unitroot._parts.slices import slices
from unitroot._reading import read
from unitroot._reading.format_table import ARRAY, PARQUET, format_of, watch
from unitroot._reading.options import Options
from unitroot._tables.cells import as_text
from unitroot._time.calendar import Ints

MOST_AT_ONCE = 32_000_000


def open_panel(flags: Namespace, by_units: bool = False, threads: int | None = None) -> Panel:
    """A file in batches gives a LazyPanel. `by_units`, only one with variables goes in batches."""
    return _prepared(_open(flags, by_units, threads), flags)


def open_with_exog(flags: Namespace, text: str) -> tuple[Panel, Panel]:
    """The other series, and those that the text of `--exog` names, where it names no file."""
    flags.batch_size = 0
    panel, wanted = _open(flags, False), [own.strip() for own in text.split(",")]
    names = {as_text(name): name for name in panel.names}
    if absent := [own for own in wanted if own not in names]:
        raise ValueError(f"--exog is no file, and no series is named {absent[0]!r}")
    others = panel.select([name for own, name in names.items() if own not in wanted])
    return _prepared(others, flags), panel.select([names[own] for own in wanted])


def _prepared(panel: Panel, flags: Namespace) -> Panel:
    if flags.start is not None or flags.end is not None:
        panel = panel.between(flags.start, flags.end)
    panel = panel.log() if flags.log else panel
    order = int(flags.diff_lag is not None) if flags.diff is None else flags.diff
    return panel.diff(order, lag=flags.diff_lag or 1) if order else panel


def _open(flags: Namespace, by_units: bool, threads: int | None = None) -> Panel:
    if not flags.file:
        raise ValueError("FILE is empty: give a file's name, or - for standard input")
    options = Options(**{field.name: getattr(flags, field.name) for field in fields(Options)})
    size, wanted, path = flags.batch_size, flags.columns, Path(os.path.expanduser(flags.file))
    most = np.inf if size == 0 else size or MOST_AT_ONCE
    form = None if flags.file == "-" else format_of(path)
    if form is PARQUET:
        from unitroot._parts.parquet import batches
        from unitroot._reading.formats import errors_of, open_parquet

        # A table that cannot be divided into units is read whole.
        with errors_of(flags.file), suppress(*[ValueError] * by_units):
            table = open_parquet(path, options)
            if table.rows * len(table.schema) > most:
                chosen = wanted and (lambda units: _choose(wanted, units, parts.variables))
                parts: Batches = batches(table, flags.file, options, size, chosen, threads)
                if parts.variables or not by_units:
                    return LazyPanel.of(parts)
    check_file = watch(path)
    store = store_of(read(flags.file if form else _standard_input(), **asdict(options)))
    if wanted:
        units, places = store.names.grid()
        store = store.take(places[_choose(wanted, units, store.variables)].ravel())
    if form is ARRAY and not by_units and len(store) * store.source.mean_rows > most:
        return LazyPanel.of(Batches(partial(slices, store, size, check_file)))
    return panel_of(store)


def _standard_input() -> io.BytesIO:
    if sys.stdin is None:
        raise ValueError("standard input is closed")
    source = io.BytesIO(sys.stdin.buffer.read())
    source.name = "standard input"
    return source


def _choose(wanted: list[str], names: Names, variables: tuple[Any, ...] = ()) -> Ints:
    """The positions of the series or units whose names print as these do."""
    check_distinct(wanted)
    places = {as_text(name): place for place, name in enumerate(names.tolist())}
    for text in (text for text in wanted if text not in places):
        if _spelled(text, variables) in variables:
            raise ValueError(f"--columns chooses units, and {text!r} is a variable: use --value")
        noun = "unit" if variables else "series"
        raise ValueError(f"no {noun} is named {text!r}; {suggest(text, places)}")
    return np.array([places[text] for text in wanted], dtype=np.int64)


def _spelled(text: str, known: Any) -> Any:
    """The name that prints so, or else the only one that does in another letter case."""
    alike = {as_text(n): n for n in known if as_text(n).casefold() == text.casefold()}
    return alike.popitem()[1] if len(alike) == 1 else alike.get(text, text)


def with_names(options: dict[str, Any], panel: Panel) -> dict[str, Any]:
    """The options, with the Panel's own names in place of their text."""
    named = dict(options)
    if "y" in options:
        named["y"] = _spelled(options["y"], panel.variables or panel.names)
    if "x" in options:
        named["x"] = [_spelled(text, panel.variables or panel.names) for text in options["x"]]
    for key in options.keys() & {"pairs", "groups"}:
        rows, names = options[key], store_of(panel).names
        if len(rows) == len(rows[0]) == 1 and rows[0][0].isdecimal():
            named[key] = int(rows[0][0])
        else:
            texts = list({text: None for row in rows for text in row})
            found = dict(zip(texts, names.take(_choose(texts, names)).tolist(), strict=True))
            named[key] = [tuple(found[text] for text in row) for row in rows]
    return named
