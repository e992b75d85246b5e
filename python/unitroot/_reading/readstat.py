"""The files of Stata, SPSS and SAS, through ReadStat."""

import io
import re
from collections.abc import Hashable
from functools import partial
from typing import Any

import polars as pl

from unitroot._base.errors import require
from unitroot._base.naming import listed
from unitroot._frames import columns
from unitroot._reading.format_table import File
from unitroot._reading.frames import FileFrame
from unitroot._reading.grid import check_cells
from unitroot._reading.notes import Caution
from unitroot._reading.stata_dates import as_dates

# Days that SPSS or SAS shows as their week, month, quarter or year, which pyreadstat passes over.
_COARSE_DATES = re.compile(r"MOYR|QYR|WKYR|MONYY|YYMM|MMYY|YYMON|YYQ|YEAR|WEEK[UVW]|WORDDAT", re.I)


def stata(file: File) -> FileFrame:
    frame, about = _load("read_dta", file, disable_datetime_conversion=True)
    forms = about.original_variable_types
    return _table({own.name: as_dates(own, forms[own.name] or "") for own in frame}, about)


def _read(function: str, file: File) -> FileFrame:
    frame, about = _load(function, file)
    return _table({own.name: own for own in frame}, about)


spss, sas, sas_transport = (partial(_read, f"read_{kind}") for kind in ("sav", "sas7bdat", "xport"))


def _load(function: str, file: File, **options: Any) -> tuple[pl.DataFrame, Any]:
    data, load = file.read(), getattr(require("pyreadstat", "readstat"), function)
    load = partial(load, output_format="polars", encoding=file.options.encoding, **options)
    about = load(io.BytesIO(data), metadataonly=True)[1]
    check_cells((about.number_rows or 0) * about.number_columns)
    forms = set(filter(None, about.original_variable_types.values()))
    frame, about = load(io.BytesIO(data), extra_date_formats=[*filter(_COARSE_DATES.match, forms)])
    return frame, about


def _table(found: dict[Hashable, Any], about: Any) -> FileFrame:
    """A column whose values all have labels is text, unless it is needed as numbers."""
    table = FileFrame(found)
    for name, labels in about.variable_value_labels.items():
        if not columns.is_number(column := found[name]):
            continue
        present = column.drop_nulls().unique(maintain_order=True)
        used = {code: labels[code] for code in present if code in labels}
        if used and len(set(used.values())) == len(present):
            table.coded[name], table.data[name] = column, column.replace_strict(used, default=None)
        elif 0 < len(used) < len(present):
            codes = ", ".join(f"{code:.15g}" for code in list(used)[:8])
            table.doubts[name] = Caution(
                f"In {name!r}, the values labelled {listed(used.values())} were kept as numbers; "
                f"if they mark missing values, pass missing=[{codes}]."
            )
    return table
