"""The adapter for PyArrow."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.naming import check_distinct
from unitroot._frames.numbers import Block, as_block
from unitroot._frames.protocol import NUMPY, Dates, Factors, Frame, Library
from unitroot._frames.stored_index import restore_pandas_index, set_aside_stored_index

_LISTS = ("list<", "large_list<", "fixed_size_list<", "list_view<", "large_list_view<")


class Arrow(Library):
    name = "pyarrow"

    def is_number(self, column: Any) -> bool:
        types, kind = self.module.types, column.type
        tests = (types.is_integer, types.is_decimal, types.is_boolean, types.is_null)
        return types.is_floating(kind) or any(test(kind) for test in tests)

    def type_name(self, column: Any) -> str:
        return str(column.type)

    def first_value(self, column: Any) -> Any:
        return next(iter(self._without_views(column).drop_null()[:1].to_pylist()), None)

    def objects(self, column: Any) -> list[Any]:
        return list(column.to_pylist())

    indexable = objects

    def numbers(self, column: Any, what: str = "") -> Block:
        if column.null_count and self.module.types.is_integer(column.type):
            return np.asarray(column.fill_null(0)), np.asarray(column.is_null())
        return as_block(column, what)

    def datetimes(self, column: Any) -> Dates | None:
        types = self.module.types
        if not (types.is_date(column.type) or types.is_timestamp(column.type)):
            return None
        if getattr(column.type, "tz", None):
            from pyarrow import compute

            return np.asarray(compute.local_timestamp(column)), np.asarray(column)
        return np.asarray(column), None

    def storage(self, column: Any) -> Any:
        return column.cast(getattr(column.type, "storage_type", column.type))

    def lists(self, column: Any) -> tuple[NDArray[Any], Any] | None:
        if not str(getattr(column, "type", "")).startswith(_LISTS):
            return None
        from pyarrow import compute

        lengths = np.asarray(compute.list_value_length(column).fill_null(0))
        return lengths, compute.list_flatten(column)

    def keys(self, column: Any) -> Any:
        if "string_view" in str(column.type):  # whose rows Arrow cannot take
            return None
        return self.module.chunked_array(getattr(column, "chunks", [column]), column.type)

    def own_factors(self, column: Any) -> Factors:
        if hasattr(column.type, "storage_type"):  # such as a UUID
            codes, _ = self.own_factors(self.storage(column))
            present, first = np.unique(codes, return_index=True)
            return codes, column.take(first[present >= 0])
        arrow, column = self.module, self._without_views(column)
        if arrow.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        if len(column) == 0:
            return np.empty(0, dtype=np.int64), column
        if arrow.types.is_floating(column.type) or arrow.types.is_null(column.type):
            return NUMPY.factorize(np.asarray(column.cast(arrow.float64())))
        encoded = column.dictionary_encode()
        if isinstance(encoded, arrow.ChunkedArray):
            encoded = encoded.combine_chunks()
        return np.asarray(encoded.indices.fill_null(-1)), encoded.dictionary

    def _without_views(self, column: Any) -> Any:
        """With plain text for string views, which few of Arrow's functions take."""
        arrow, kind = self.module, column.type
        coded = arrow.types.is_dictionary(kind)
        if str(kind.value_type if coded else kind) != "string_view":
            return column
        text = arrow.large_string()
        if not coded:
            return column.cast(text)
        chunks = getattr(column, "chunks", [column])
        return arrow.chunked_array([c.dictionary.cast(text).take(c.indices) for c in chunks], text)

    def _decoded(self, column: Any) -> Any:
        """With a value in each row, in place of runs."""
        if not self.module.types.is_run_end_encoded(column.type):
            return column
        from pyarrow import compute

        return compute.run_end_decode(column)

    def like(self, column: Any, values: NDArray[Any]) -> Any:
        array = self.module.array(values, from_pandas=True)
        return self.module.chunked_array([array]) if hasattr(column, "chunks") else array

    def collected(self, data: Any) -> Any:
        return data.read_all() if hasattr(data, "read_all") else data

    def column_names(self, data: Any) -> list[Any] | None:
        return list(data.schema.names) if hasattr(data, "schema") else None

    def frame(self, data: Any) -> Frame | None:
        if not hasattr(data, "column_names"):
            return None
        check_distinct(data.column_names)
        table = Frame(dict(zip(data.column_names, map(self._decoded, data.columns), strict=True)))
        restore_pandas_index(table, (data.schema.metadata or {}).get(b"pandas"))
        set_aside_stored_index(table)
        return table

    def with_columns(self, data: Any, names: list[Any], rows: NDArray[Any]) -> Any:
        old = dict(zip(data.column_names, data.columns, strict=True))
        new = super().with_columns(old, names, rows)
        return type(data).from_arrays([*new.values()], [*new], metadata=data.schema.metadata)
