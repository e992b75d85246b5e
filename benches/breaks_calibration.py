"""Size and power of the searches for breaks, at 100 values and the default replications."""

import time
from functools import partial

import numpy as np
import unitroot as ur
from timing import print_table, walks

LENGTH, NULLS, ALTERNATIVES = 100, 5000, 400
TIMES = np.arange(LENGTH)
ONE_SHIFT = 3.0 * (TIMES >= 50)
TWO_SHIFTS = 3.0 * (TIMES >= 33) - 3.0 * (TIMES >= 67)
TESTS = {
    "lee_strazicich, one break": (partial(ur.lee_strazicich, breaks=1), ONE_SHIFT),
    "lee_strazicich": (ur.lee_strazicich, TWO_SHIFTS),
    "lumsdaine_papell": (ur.lumsdaine_papell, TWO_SHIFTS),
    "zivot_andrews, each date": (
        partial(ur.zivot_andrews, lags="t-stat", max_lags=8, lag_search="each-date"),
        ONE_SHIFT,
    ),
    "zivot_andrews, known date": (partial(ur.zivot_andrews, break_date=50), ONE_SHIFT),
}


def main() -> None:
    stationary = ur.simulate.ARIMA(ar=[0.7]).sample(LENGTH, ALTERNATIVES, seed=2)
    nulls, rows = walks(NULLS, LENGTH, seed=1).T, []
    for name, (test, shifts) in TESTS.items():
        for model in ("mean", "both"):
            start = time.process_time()
            critical = test(nulls[:, 0], model).critical_values["5%"]
            seconds = time.process_time() - start
            size = test(nulls, model).reject().mean()
            power = test(stationary + shifts[:, None], model).reject().mean()
            broken = test(nulls[:, :ALTERNATIVES] + shifts[:, None], model).reject().mean()
            shares = [f"{size:.1%}", f"{broken:.0%}", f"{power:.0%}"]
            figures = [f"{critical:.2f}", *shares, f"{seconds:.2f}"]
            rows.append([f"{name}, {model}", *figures])
    header = ["test", "5% value", "size", "with shifts", "power", "processor seconds"]
    print_table("Walks, walks with shifts of 3, and an AR(0.7) with them", header, rows)


if __name__ == "__main__":
    main()
