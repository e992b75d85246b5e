"""The figures of a test, and how each is found. Printouts and pictures are made from these."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from unitroot._engine import Columns, Ints
from unitroot._engine.about import COMMON
from unitroot._inference.distributions import CRITICAL
from unitroot._inference.measuring import add_critical_values
from unitroot._results.declared import WithFields, named
from unitroot._results.fields import Count, Field, Figure


class _Critical(Figure):
    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        return np.asarray(result._complete_columns()[self.name][entries])


class Tested(WithFields):
    _origin = "a Result comes from a test, such as ur.adf(data)"

    statistic = Figure("The test statistic.")
    pvalue = Figure("Never exactly 0, and never clipped to a table's range.", heading="p-value")
    lags = Count("The lags or the bandwidth that was used.")
    nobs = Count("The rows in the regression.", heading="Obs.")

    @property
    def _common_fields(self) -> dict[str, Field[Any]]:
        return _COMMON

    def _complete_columns(self) -> Columns:
        if CRITICAL[0] not in self._columns:
            add_critical_values(self._made[0], self._columns)
        return self._columns

    def _take(self, series: Ints) -> Self:
        """Groups too large for a limit law are simulated, even among others that are not."""
        result = super()._take(series)
        if "simulated" in result._columns and result._columns["simulated"].all():
            result._description = replace(self._description, inference="simulated")
        return result

    def __getstate__(self) -> dict[str, Any]:
        self._complete_columns()
        return super().__getstate__()

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        columns, about = self._columns, self._description
        if "length" not in columns:  # which release 0.1.0 did not store
            lost = {"kpss": 0, "bierens": 0, "variance_ratio": 0, "phillips_perron": 1}
            by_lags = about.options.get("k", columns["lags"] + 1)
            rows = columns["nobs"] + lost.get(about.test, by_lags)
            columns["length"] = rows * (columns["status"] == 0)


_COMMON = {name: getattr(Tested, name) for name in COMMON} | named(
    **{key: _Critical("", heading=f"{key[9:]}% critical") for key in CRITICAL}
)
