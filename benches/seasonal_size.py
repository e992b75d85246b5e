"""How often each seasonal test rejects its null at 5%, with the defaults: docs/seasons.md's table.

The lengths above 128 lie between the round ones that are simulated.
"""

import numpy as np
import unitroot as ur
from unitroot.simulate import ARIMA

SERIES = 50_000
SAMPLES = [(4, 40), (4, 100), (4, 225), (12, 72), (12, 144), (12, 370)]


def pvalues(period: int, nobs: int) -> dict[str, list[np.ndarray]]:
    """For each row of the table, the p-values of one statistic or of several."""
    seasonal = [0.0] * (period - 1) + [1.0]
    hegy, stable, ocsb = (
        test(process.sample(nobs, SERIES, seed=1), period)
        for test, process in [
            (ur.hegy, ARIMA(ar=seasonal)),
            (ur.canova_hansen, ARIMA()),
            (ur.ocsb, ARIMA(ar=seasonal, d=1)),
        ]
    )
    return {
        "`hegy`, seasonal F": [hegy.f_seasonal_pvalue],
        "`hegy`, overall F": [hegy.f_all_pvalue],
        "`hegy`, each frequency": list(hegy.by_frequency["pvalue"].reshape(SERIES, -1).T),
        "`canova_hansen`, joint": [stable.pvalue],
        "`canova_hansen`, each frequency": list(
            stable.by_frequency["pvalue"].reshape(SERIES, -1).T
        ),
        "`ocsb`": [ocsb.pvalue],
    }


def rejected(statistics: list[np.ndarray]) -> str:
    shares = [100 * np.mean(own < 0.05) for own in statistics]
    return " to ".join(dict.fromkeys(f"{share:.1f}" for share in (min(shares), max(shares))))


if __name__ == "__main__":
    columns = [{row: rejected(own) for row, own in pvalues(*each).items()} for each in SAMPLES]
    print("| Period, T |", " | ".join(f"{period}, {nobs}" for period, nobs in SAMPLES), "|")
    print("| --- " * (len(SAMPLES) + 1) + "|")
    for row in columns[0]:
        print(f"| {row} |", " | ".join(column[row] for column in columns), "|")
