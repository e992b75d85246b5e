"""A result of which users get one array alone. The command and a lazy result need the names too."""

from typing import Any, Self

from numpy.typing import NDArray

from unitroot._engine import Columns
from unitroot._panel import Store
from unitroot._results.base import BySeries


class Plain(BySeries):
    _stored = ("columns", "names", "single")

    @classmethod
    def _for(cls, panel: Store, **column: NDArray[Any]) -> Self:
        return cls._of(_columns=column, _names=panel.names, _single=panel.single)

    def __len__(self) -> int:
        return len(self._names)

    def _table_columns(self) -> Columns:
        return {"series": self._names.array()} | self._columns

    def _delivered(self) -> Any:
        return self._shown(*self._columns.values())
