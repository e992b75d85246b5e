"""The coverage of `persistence`'s intervals, for docs/calibration.md, and its cost.

python benches/persistence.py [coverage] [speed]
"""

import sys
from dataclasses import dataclass
from functools import partial

import numpy as np
import unitroot as ur
from scipy.signal import lfilter
from timing import figure, print_table, race

SERIES, REPS, ROOTS = 1000, 199, (0.5, 0.8, 0.95, 1.0)


@dataclass(frozen=True)
class Design:
    """`slope` is the lagged difference's. `volatility` multiplies the first sixth's shocks."""

    length: int = 100
    trend: str = "c"
    lags: int | str = "aic"
    slope: float = 0.0
    ma: float = 0.0
    volatility: float = 1.0
    heavy_tails: bool = False

    def respond(self, root, shocks):
        return lfilter([1, self.ma], [1, -root - self.slope, self.slope], shocks, axis=0)

    def draw(self, root, seed):
        random, shape = np.random.default_rng(seed), (200 + self.length, SERIES)
        shocks = random.standard_t(3, shape) if self.heavy_tails else random.standard_normal(shape)
        shocks[: 200 + self.length // 6] *= self.volatility
        return self.respond(root, shocks)[200:]

    def truth(self, root):
        """The sum of the coefficients, of which an MA term makes infinitely many; the half-life."""
        if root == 1:
            return 1.0, np.inf
        response = self.respond(root, np.eye(1, 1000)[0])
        last = np.flatnonzero(response >= 0.5)[-1]
        half_life = last + (response[last] - 0.5) / (response[last] - response[last + 1])
        return 1 - (1 - root) / (1 + self.ma), half_life


DESIGNS = {
    "`lags=0`": Design(lags=0),
    "`lags=0`, T = 50": Design(50, lags=0),
    '`lags=0`, `"ct"`': Design(trend="ct", lags=0),
    "`lags=1`, slope 0.4": Design(lags=1, slope=0.4),
    '`lags=1`, slope 0.4, `"ct"`, T = 50': Design(50, "ct", 1, 0.4),
    "AIC": Design(),
    "AIC, T = 50": Design(50),
    "AIC, slope 0.4": Design(slope=0.4),
    'AIC, slope 0.4, `"ct"`': Design(trend="ct", slope=0.4),
    'AIC, slope 0.4, `"ct"`, T = 50': Design(50, "ct", slope=0.4),
    "AIC, t(3) shocks": Design(heavy_tails=True),
    "AIC, MA -0.5": Design(ma=-0.5),
    "`lags=4`, MA -0.5": Design(lags=4, ma=-0.5),
    "AIC, volatile": Design(volatility=4),
}


def percent(flags):
    return f"{100 * np.mean(flags):.1f}"


def coverage():
    rows = []
    for number, (name, design) in enumerate(DESIGNS.items()):
        cells, medians = [], []
        for place, root in enumerate(ROOTS):
            data, (rho, half_life) = design.draw(root, [number, place]), design.truth(root)
            # A seed for every ten series, so that no one set of draws decides the figure.
            estimate = partial(ur.persistence, trend=design.trend, lags=design.lags, reps=REPS)
            parts = [estimate(data[:, i : i + 10], seed=i) for i in range(0, SERIES, 10)]

            def field(name, parts=parts):
                return np.concatenate([getattr(part, name) for part in parts])

            # An interval that lies above 1 is shown as 1, but counts as a miss.
            cell = percent((field("rho_low") < rho) & (rho <= field("rho_high")))
            if root < 1:
                low, high = field("half_life_low"), field("half_life_high")
                cell += f" / {percent((low <= half_life) & (half_life <= high))}"
            if root == 0.95:
                medians = [percent(field(key) < rho) for key in ("rho", "ols_rho")]
            cells.append(cell)
        rows.append([name, *cells, " / ".join(medians)])
    header = ["Design", *(f"ρ = {root:g}" for root in ROOTS), "Too low at 0.95"]
    print_table("Coverage at 90%: ρ / half-life", header, rows)


def speed():
    rows = []
    for root in (0.5, 0.95):
        series = Design(slope=0.4).draw(root, 0)[:, :20].T
        row = [f"{root:g}"]
        for lags in (0, "aic", 12):
            jobs = {str(i): partial(ur.persistence, y, lags=lags) for i, y in enumerate(series)}
            times = 1e3 * np.array(list(race(jobs, 3).values()))
            row.append(f"{figure(np.median(times))} ({figure(times.max())})")
        rows.append(row)
    header = ["ρ", "`lags=0`", "AIC", "`lags=12`"]
    print_table("Milliseconds for 100 values: the median of 20 series (the most)", header, rows)


if __name__ == "__main__":
    for part in sys.argv[1:] or ["coverage", "speed"]:
        {"coverage": coverage, "speed": speed}[part]()
