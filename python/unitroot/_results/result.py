"""The one Result that every test returns."""

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._base.conventions import ALPHA
from unitroot._base.files import PathLike
from unitroot._engine import Floats
from unitroot._inference.distributions import CRITICAL, by_level
from unitroot._results import multiple, printout
from unitroot._results.tested import Tested
from unitroot._tables import Table
from unitroot._tables.display import Display, View

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(Tested):
    """A test's results: for a panel each field is an array in input order, else a scalar.

    Besides the members below, each test has fields of its own, which its docstring names. A flagged
    series has NaN figures, -1 `lags` and 0 `nobs`.

    >>> result = ur.adf(ur.datasets.nelson_plosser(), trend="ct", lags=1)
    >>> statistic, pvalue = result["real_gnp_per_capita"]
    >>> round(statistic, 3), round(pvalue, 3)
    (-3.045, 0.12)
    >>> int(result.reject(0.01).sum())
    0
    """

    __module__ = "unitroot"

    @property
    def critical_values(self) -> dict[str, float | Floats]:
        """By level: "1%", "5%" and "10%". A two-sided test's are for the statistic's magnitude."""
        return by_level(self._shown(self._complete_columns()[key]) for key in CRITICAL)

    @property
    def names(self) -> list[Any]:
        """The name of each entry's series."""
        return list(self._entry_names().tolist())

    @property
    def null(self) -> str:
        """The null hypothesis, as a sentence."""
        return self._description.null

    @property
    def alternative(self) -> str:
        """The alternative hypothesis, as a sentence."""
        return self._description.alternative

    def reject(self, alpha: float = 0.05) -> bool | NDArray[np.bool_]:
        """Whether the p-value is below `alpha`; False where the status is not "ok"."""
        rejected = self._columns["pvalue"] < checks.probability("alpha", alpha)
        return cast("bool | NDArray[np.bool_]", self._shown(rejected))

    def adjusted(self, method: str = "fdr_bh") -> float | Floats:
        """P-values adjusted over the "ok" series: "fdr_bh", "fdr_by", "holm" or "bonferroni"."""
        return cast("float | Floats", self._shown(multiple.adjusted(self, method, ALPHA)))

    def discoveries(self, alpha: float = 0.05, method: str = "fdr_bh") -> Table:
        """The entries whose `adjusted` p-values are below `alpha`, strongest first.

        The table has the result's columns and `adjusted_pvalue`. With "fdr_bh" or "fdr_by", about
        `alpha` of its rows are expected to be false; with the others, that is the chance of any.
        """
        return multiple.discoveries(self, alpha, method)

    def plot(self, path: PathLike | None = None, *, kind: str | None = None) -> "Figure":
        """A Matplotlib figure, which is also saved if `path` names a file such as "gdp.png".

        Args:
            kind: "pvalues" for a panel at a glance; "null" for a statistic on its null
                distribution; "series" for the data with a break date or episodes, "path" for the
                statistic by date, or "both"; "rolling" for windows. By default the most telling.
        """
        from unitroot._results.pictures import plot

        return plot(self, path, kind)

    def _display(self, view: View) -> Display:
        return printout.display(self, view)

    if TYPE_CHECKING:  # those of `rolling`
        start: Any
        end: Any

    def __iter__(self) -> Iterator[float]:
        if not self._single:
            raise TypeError(
                "a panel's Result is not iterable: use to_pandas() for a row per series, "
                "or result[name] for one"
            )
        return iter((self._columns["statistic"].item(), self._columns["pvalue"].item()))

    def __getitem__(self, name: Hashable) -> Self:
        """One series' result, by name and never by position."""
        if self._single and isinstance(name, (int, slice)):
            raise TypeError("a Result is not a tuple: use result.statistic and result.pvalue")
        return super().__getitem__(name)
