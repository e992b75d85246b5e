"""Tests of a panel as a whole: one statistic and one p-value for all of its series.

`fisher`, `ips`, `llc` and `hadri` assume that the series are independent of each other.
`cross_dependence` tests that, `cips` allows a common factor, and `inference="bootstrap"` allows any
dependence. `stepdown` says which of the series are stationary, and `table` sets several tests
side by side for a paper. Each variable of a Panel is pooled apart from the others.

`pedroni`, `kao` and `westerlund` test whether a panel's variables are cointegrated, `long_run`
estimates their relation, and `slope_homogeneity` tests whether the units share it.
"""

from unitroot._base.stored import publish as _publish
from unitroot._pooled.breitung import breitung
from unitroot._pooled.cips import cips
from unitroot._pooled.cointegration.kao import kao
from unitroot._pooled.cointegration.pedroni import pedroni
from unitroot._pooled.cointegration.westerlund import westerlund
from unitroot._pooled.dependence import cross_dependence
from unitroot._pooled.fisher import fisher
from unitroot._pooled.hadri import hadri
from unitroot._pooled.harris_tzavalis import harris_tzavalis
from unitroot._pooled.ips import ips
from unitroot._pooled.llc import llc
from unitroot._pooled.panic import panic
from unitroot._pooled.result import PooledResult
from unitroot._pooled.slopes.homogeneity import slope_homogeneity
from unitroot._pooled.slopes.long_run import long_run
from unitroot._pooled.stepdown import stepdown
from unitroot._pooled.table import table

__all__ = [
    "PooledResult",
    "breitung",
    "cips",
    "cross_dependence",
    "fisher",
    "hadri",
    "harris_tzavalis",
    "ips",
    "kao",
    "llc",
    "long_run",
    "panic",
    "pedroni",
    "slope_homogeneity",
    "stepdown",
    "table",
    "westerlund",
]

_publish(__name__)
