"""A folder of Parquet files that the workers write, and that appears whole or not at all."""

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from uuid import uuid4

from unitroot._base.errors import require

_PART = re.compile(r"part-[0-9]+\.parquet")
_UNSHARED = "the workers and this process must all see the folder, as on a shared file system"


@contextmanager
def replacing_folder(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A new folder beside `path`, which takes its place if all goes well."""
    if "://" in os.fspath(path):
        raise ValueError(f"to_parquet takes a folder, not an address: {_UNSHARED}")
    target = Path(path).expanduser().resolve()
    ours = target.is_dir() and all(_PART.fullmatch(file.name) for file in target.iterdir())
    if target.exists() and not ours:
        raise FileExistsError(f"{path} exists and is not a folder of earlier results: remove it")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"there is no folder {target.parent}")
    new, old = (target.with_name(f".{target.name}.{uuid4().hex}") for _ in range(2))
    new.mkdir()
    try:
        yield new
        if ours:
            target.rename(old)
        new.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        for folder in (new, old):
            shutil.rmtree(folder, ignore_errors=True)


def part_files(folder: Path, count: int) -> list[str]:
    """Names that sort as the parts do."""
    return [str(folder / f"part-{part:0{len(str(count))}}.parquet") for part in range(count)]


def write(files: list[str], keys: bool, number: int, panel: object, results: list[Any]) -> Any:
    """Write a part's table, and give its schema."""
    arrow, parquet = require("pyarrow", "dask"), require("pyarrow.parquet", "dask")
    if not os.path.isdir(os.path.dirname(files[number])):
        raise FileNotFoundError(_UNSHARED)
    table = results[0].to_polars(keys=keys).to_arrow()
    for place, name in enumerate(table.column_names):
        # A column of labels shows its type only in a part where it has a value.
        if table[name].null_count == len(table) and not arrow.types.is_primitive(table[name].type):
            table = table.set_column(place, name, arrow.nulls(len(table)))
    parquet.write_table(table, files[number])
    return table.schema if len(table) else None


def finish(files: list[str], schemas: Sequence[Any]) -> None:
    """Drop the empty parts, and give one type to a column that is all missing in some."""
    arrow, parquet = require("pyarrow", "dask"), require("pyarrow.parquet", "dask")
    if not all(map(os.path.exists, files)):
        raise FileNotFoundError(_UNSHARED)
    filled = [schema for schema in schemas if schema is not None]
    for file, schema in list(zip(files, schemas, strict=True))[0 if filled else 1 :]:
        if schema is None:
            os.remove(file)
    if filled:
        common = arrow.unify_schemas(filled, promote_options="permissive")
        for file, schema in zip(files, schemas, strict=True):
            if schema is not None and schema != common:
                with open(file, "rb") as stored:
                    table = parquet.read_table(stored)
                parquet.write_table(table.cast(common), file)
