"""A Parquet file, or a folder of them, as one table that is read in pieces."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import polars as pl

from unitroot._base.errors import first_line
from unitroot._base.naming import listed
from unitroot._reading.format_table import format_of, is_cut_off, watch
from unitroot._reading.frames import FileFrame
from unitroot._reading.grid import check_memory
from unitroot._reading.parquet_footer import footer_bytes, row_groups

_SUFFIXES = (".parquet", ".parq", ".pq")
_ANY_ZONE = "POLARS_IGNORE_TIMEZONE_PARSE_ERROR"
_BYTES: dict[type, int] = {pl.Int16: 2, pl.UInt16: 2, pl.String: 16}
_BYTES |= dict.fromkeys([pl.Boolean, pl.Int8, pl.UInt8, pl.Null], 1)
_BYTES |= dict.fromkeys([pl.Int32, pl.UInt32, pl.Float32, pl.Date, pl.Categorical], 4)
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"
# A scan holds some thirty times its footer's bytes, and the end of the file that was read with it.
_FOOTER_BYTES_KEPT, _MOST_SCANS_KEPT = 500_000, 16
# Any read of a row group goes through all its bytes, so a large one is read in few pieces.
_MOST_READS_OF_A_GROUP = 4


@dataclass(frozen=True)
class _File:
    """`constants` are the columns that folders such as `country=FR` stand for."""

    path: Path
    rows: int
    schema: dict[str, Any]
    constants: dict[str, Any]
    check: Callable[[], None]

    @cached_property
    def _places(self) -> dict[str, int]:
        """Columns are read by position, since Polars takes a name such as "*" for a pattern."""
        return {name: place for place, name in enumerate(self.schema)}

    def read(
        self, scan: pl.LazyFrame, schema: dict[str, Any], start: int, count: int
    ) -> pl.DataFrame:
        places = self._places
        self.check()  # the scan remembers the footer
        with ExitStack() as afterwards, _reading(self.path):
            afterwards.callback(self.check)  # also where the change made the reading fail
            frame = scan.slice(start, count)
            frame = frame.with_columns(pl.lit(v).alias(k) for k, v in self.constants.items())
            changed = {name: dtype for name, dtype in schema.items() if dtype != self.schema[name]}
            return frame.select(pl.nth([places[name] for name in schema])).cast(changed).collect()  # type: ignore[arg-type]


class ParquetTable:
    """Files with the same columns follow each other, in the order of their names. Those with other
    columns lie side by side, and must then agree in the columns that they share, such as the time.
    """

    def __init__(self, path: Path) -> None:
        paths = _parquet_files(path) if path.is_dir() else [path]
        stacks: dict[frozenset[str], list[_File]] = {}
        scan = lru_cache(1)(_scan)
        for file, constants in zip(paths, _folder_columns(paths, path), strict=True):
            check = watch(file)
            with _reading(file):
                own = dict(scan(file).collect_schema())
                rows = scan(file).select(pl.len()).collect().item()
            constants = {name: value for name, value in constants.items() if name not in own}
            schema = own | dict(pl.DataFrame([constants]).schema if constants else {})
            found = _File(file, rows, schema, constants, check)
            stacks.setdefault(frozenset(schema), []).append(found)
        # A scan keeps its file's footer, which each batch would otherwise parse again.
        kept = min(_FOOTER_BYTES_KEPT // max(map(footer_bytes, paths)), _MOST_SCANS_KEPT)
        self._scan = lru_cache(kept)(_scan) if kept > 1 else scan
        with _reading(paths[0]):
            self.pandas_notes = pl.read_parquet_metadata(paths[0]).get("pandas")
        # Once rows are dealt out to several files, a range no longer says which has which label.
        self._one_file = len(paths) == 1
        self._stacks = list(stacks.values())
        self.note = f"Read {len(paths):,} files as Parquet" if path.is_dir() else "Read as Parquet"
        self.rows = sum(file.rows for file in self._stacks[0])
        self.widest = max(map(len, stacks))  # the columns of one file
        self.schema: dict[str, Any] = {}
        self._stack_of: dict[str, int] = {}
        for number, stack in enumerate(self._stacks):
            for name, dtype in _common_schema(stack).items():
                self.schema.setdefault(name, dtype)
                self._stack_of.setdefault(name, number)
        for stack in self._stacks[1:]:
            self._check_beside(stack)

    def read(self, names: Sequence[Any], start: int = 0, count: int | None = None) -> pl.DataFrame:
        """Some columns of some rows."""
        by_stack: dict[int, list[str]] = {}
        for name in names:
            by_stack.setdefault(self._stack_of[name], []).append(name)
        count = self.rows if count is None else count
        check_table(min(count, self.rows), [self.schema[name] for name in names])
        frames = [self._read(self._stacks[n], own, start, count) for n, own in by_stack.items()]
        if len(frames) == 1:
            return frames[0]
        found = {column.name: column for frame in frames for column in frame.get_columns()}
        return pl.DataFrame([found[name] for name in names])

    def frame(self, names: Sequence[Any] | None = None, rows: int | None = None) -> FileFrame:
        """All the columns or some, in all the rows or the first."""
        found = self.read(list(self.schema) if names is None else names, 0, rows)
        return self._framed(found, whole=rows is None)

    def head(self, rows: int, width: int) -> FileFrame:
        """The first rows, read `width` columns at a time, as each brings its whole row group."""
        names = list(self.schema)
        starts = range(0, len(names), width)
        parts = [self.read(names[start : start + width], 0, rows) for start in starts]
        return self._framed(pl.concat(parts, how="horizontal"), whole=False)

    def group_rows(self, least: int) -> int:
        """The mean rows of a row group, in the file where that is most. Files of `least` rows or
        fewer do not count."""
        files = (file for stack in self._stacks for file in stack if file.rows > least)
        return max((file.rows // (row_groups(file.path) or file.rows) for file in files), default=1)

    def chunks(self, names: Sequence[Any], rows: int) -> Iterator[pl.DataFrame]:
        """Some columns, so many rows at a time."""
        span = rows * -(-self.group_rows(rows) // (rows * _MOST_READS_OF_A_GROUP))
        for start in range(0, self.rows, span):
            yield from self.read(names, start, span).iter_slices(rows)

    def _framed(self, found: pl.DataFrame, whole: bool) -> FileFrame:
        table = FileFrame.of_polars(found, self.pandas_notes, self.rows if self._one_file else -1)
        table.whole = whole
        return table

    def _read(self, stack: list[_File], names: list[str], start: int, count: int) -> pl.DataFrame:
        schema = {name: self.schema[name] for name in names}
        pieces: list[pl.DataFrame] = []
        for file in stack:
            # Even for no rows: an empty table is far quicker to read than to make.
            if (start < file.rows and count > 0) or not (count or pieces):
                pieces.append(file.read(self._scan(file.path), schema, start, count))
                count -= len(pieces[-1])
            start = max(start - file.rows, 0)
        return pl.concat(pieces, rechunk=True) if pieces else pl.DataFrame(schema=schema)

    def _check_beside(self, stack: list[_File]) -> None:
        shared = [n for n in stack[0].schema if self._stacks[self._stack_of[n]] is not stack]
        agree = sum(file.rows for file in stack) == self.rows and all(
            self._read(stack, [name], 0, self.rows).equals(self.read([name])) for name in shared
        )
        if not agree:
            raise ValueError(
                f"{self._stacks[0][0].path.name} and {stack[0].path.name} have different columns, "
                "so they are not one table's rows; nor do they lie side by side, for which they "
                f"need equally many rows{f' and the same {listed(shared)}' if shared else ''}"
            )


def check_table(rows: int, types: Iterable[Any]) -> None:
    """A small file may hold a huge table."""
    size = rows * sum(_BYTES.get(type(kind), 8) for kind in types)
    check_memory(size + size // 4)


def _scan(path: Path) -> pl.LazyFrame:
    return pl.scan_parquet(path, glob=False, hive_partitioning=False, cache=False)


@contextmanager
def any_time_zone() -> Iterator[None]:
    """Polars panics at a zone such as +05:30 in a file, unless this variable is set."""
    unset = _ANY_ZONE not in os.environ
    os.environ.setdefault(_ANY_ZONE, "1")
    try:
        yield
    finally:
        if unset:
            os.environ.pop(_ANY_ZONE, None)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        reason = "it is incomplete" if is_cut_off(path, format_of(path)) else first_line(error)
        raise ValueError(f"{path.name} cannot be read as Parquet: {reason}") from None


def _parquet_files(folder: Path) -> list[Path]:
    """With part.2 before part.10. Writers keep their own records under names such as _SUCCESS."""
    files = [
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in _SUFFIXES
        and not any(part[0] in "._" for part in path.relative_to(folder).parts)
        and not path.is_dir()
    ]
    if not files:
        raise ValueError("it is a folder, and holds no .parquet file")

    def natural(path: Path) -> list[Any]:
        pieces = re.split(r"([0-9]+)", path.relative_to(folder).as_posix())
        return [(int(p), p) if place % 2 else p for place, p in enumerate(pieces)]

    return sorted(files, key=natural)


def _folder_columns(paths: list[Path], root: Path) -> list[dict[str, Any]]:
    """What each file's folders say of its rows, as integers where all are written as such."""
    found: list[dict[str, Any]] = []
    for path in paths:
        parts = (part.partition("=") for part in path.relative_to(root).parts[:-1])
        found.append({unquote(key): unquote(value) for key, sign, value in parts if sign})
    for name in {name for constants in found for name in constants}:
        texts = {constants[name] for constants in found if name in constants} - {_HIVE_NULL}
        whole = all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text) for text in texts)
        for constants in (constants for constants in found if name in constants):
            text = constants[name]
            constants[name] = None if text == _HIVE_NULL else int(text) if whole else text
    return found


def _common_schema(stack: list[_File]) -> dict[str, Any]:
    """Types that hold every file's values. Categories differ by file, so they become text."""
    schema: dict[str, Any] = {}
    for file in stack:
        for name, dtype in file.schema.items():
            dtype = pl.String if isinstance(dtype, (pl.Categorical, pl.Enum)) else dtype
            known = schema.setdefault(name, dtype)
            if known == dtype:
                continue
            both = (known, dtype)
            moments = all(kind in (pl.Date, pl.Datetime) for kind in both)
            if not (pl.Null in both or all(kind.is_numeric() for kind in both) or moments):
                raise ValueError(
                    f"column {name!r} is {known} in {stack[0].path.name}, "
                    f"but {dtype} in {file.path.name}"
                )
            empty = [pl.DataFrame(schema={name: kind}) for kind in both]
            with _reading(file.path):
                schema[name] = pl.concat(empty, how="vertical_relaxed").schema[name]
    return schema
