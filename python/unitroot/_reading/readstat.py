"""Stata's files."""

import io
import warnings
from typing import Any

from unitroot._base.errors import require
from unitroot._base.naming import listed
from unitroot._reading.format_table import File
from unitroot._reading.frames import FileFrame
from unitroot._reading.notes import Caution


def read(file: File) -> FileFrame:
    """A column whose values all have labels is text, unless it is needed as numbers."""
    frame, labelled = _load(io.BytesIO(file.read()))
    table = FileFrame(dict(frame.items()))
    for name, labels in labelled.items():
        column = frame[name]
        used = {code: labels[code] for code in column.dropna().unique() if code in labels}
        if column.dtype.kind not in "fiu" or not used:
            continue
        if len(set(used.values())) == column.nunique():
            table.coded[name], table.data[name] = column, column.map(used).astype(object)
        elif len(used) < column.nunique():
            codes = ", ".join(str(int(code)) for code in list(used)[:8])
            table.doubts[name] = Caution(
                f"In {name!r}, the values labelled {listed(used.values())} were kept as numbers; "
                f"if they mark missing values, pass missing=[{codes}]."
            )
    return table


def _load(stream: io.BytesIO) -> tuple[Any, dict[str, dict[Any, str]]]:
    pandas = require("pandas", "pandas")
    reader = pandas.read_stata(stream, convert_categoricals=False, iterator=True)
    with warnings.catch_warnings(), reader:
        warnings.simplefilter("ignore", UnicodeWarning)
        names = list(reader.variable_labels())
        # pandas has no public way to the formats, or to which labels a column has. It takes a
        # left-aligned date, %-td, for a number.
        reader._fmtlist = [form.replace("%-", "%", 1) for form in reader._fmtlist]
        sets = dict(zip(names, reader._lbllist, strict=True))
        frame = reader.read()
        labels = reader.value_labels()
    return frame, {name: labels[key] for name, key in sets.items() if key in labels}
