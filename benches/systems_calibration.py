"""How often the 5% tests of systems reject, with 100 values of each series.

Under the null the series are independent random walks, with the trends that the case assumes. Under
the alternative the first is the second plus an AR(1) with coefficient 0.7.
"""

from functools import partial

import numpy as np
import unitroot as ur
from timing import print_table

LENGTH, COUNT = 100, 20_000
TIME = np.arange(LENGTH)[:, None]
TRENDS = {"c": 1.0 * TIME, "rt": 1.0 * TIME, "ct": 0.05 * TIME**2}


def systems(size: int, related: bool, trend: np.ndarray | float) -> np.ndarray:
    series = ur.simulate.ARIMA(d=1).sample(LENGTH, size * COUNT, seed=1) + trend
    if related:
        series[:, ::size] = series[:, 1::size] + ur.simulate.ARIMA([0.7]).sample(
            LENGTH, COUNT, seed=2
        )
    return series


def row(
    title: str, test: partial, size: int, trend: np.ndarray | float = 0.0, limit: bool = True
) -> list[str]:
    def percent(pvalues: np.ndarray) -> str:
        return f"{100 * np.mean(pvalues < 0.05):.1f}"

    run = partial(test, groups=np.arange(size * COUNT).reshape(COUNT, size))
    null, related = (systems(size, related, trend) for related in (False, True))
    asymptotic = percent(run(null).pvalue) if limit else ""
    kept, found = (run(data, inference="simulated") for data in (null, related))
    higher = ""
    if test.func is ur.johansen:
        higher = percent(np.array(getattr(found, f"{test.keywords['statistic']}_pvalue"))[:, 1])
    return [title, str(size), asymptotic, percent(kept.pvalue), percent(found.pvalue), higher]


rows = [
    row("Engle–Granger", partial(ur.engle_granger), 3),
    row("Engle–Granger", partial(ur.engle_granger), 8, limit=False),
    row("Phillips–Ouliaris, Z-tau", partial(ur.phillips_ouliaris), 3),
    row("Phillips–Ouliaris, Z-tau", partial(ur.phillips_ouliaris), 8, limit=False),
    row(
        "Phillips–Ouliaris, Z-alpha",
        partial(ur.phillips_ouliaris, statistic="alpha"),
        3,
        limit=False,
    ),
]
for statistic, case in [*(("trace", case) for case in ("n", "rc", "c", "rt", "ct")), ("max", "c")]:
    test = partial(ur.johansen, trend=case, statistic=statistic)
    rows.append(row(f'Johansen, {statistic}, `"{case}"`', test, 3, TRENDS.get(case, 0.0)))
rows.append(row('Johansen, trace, `"c"`, no drift', partial(ur.johansen, statistic="trace"), 3))
header = ["Test", "Series", "Size, asymptotic", "Size, simulated", "Power", "Size at rank 1"]
print_table("Rejected (%)", header, rows)
