"""Size and power of `union`, `gsadf` and the panel bootstrap: the tables of docs/calibration.md.

python benches/bootstrap_calibration.py [union] [bubbles] [panels] [stepdown]
"""

import sys
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import unitroot as ur
from calibration import bubble, table
from scipy.signal import lfilter

LENGTH, SERIES, PANELS = 100, 20, 400
# With 100 copies, `pvalue < 0.05` is a 4.95% test.
BOOTSTRAP = {"inference": "bootstrap", "reps": 100}


@dataclass(frozen=True)
class Design:
    """`volatility` multiplies the first sixth of the shocks. A factor's loadings are 0.5 to 1.5."""

    ar: float = 0.0
    ma: float = 0.0
    volatility: float = 1.0
    factor: bool = False
    unbalanced: bool = False
    root: float = 1.0
    drift: float = 0.0
    length: int = LENGTH

    def draw(self, count, seed=0):
        random, burn_in = np.random.default_rng(seed), 50
        white = random.standard_normal((burn_in + self.length, count + 1))
        white = white[:, 1:] + self.factor * white[:, :1] * random.uniform(0.5, 1.5, count)
        white[: burn_in + self.length // 6] *= self.volatility
        steps = lfilter([1, self.ma], [1, -self.ar], white, axis=0)[burn_in:]
        y = lfilter([1], [1, -self.root], steps + self.drift, axis=0)
        if self.unbalanced:  # 12 of 20 series enter late, up to date 70, at levels of their own
            y += 30 * random.standard_normal(count)
            y[np.arange(self.length)[:, None] < np.linspace(-42, 70, count).round() - 1] = np.nan
        return y


def percent(flags):
    return f"{100 * np.mean(flags):.1f}"


def union():
    designs = {
        "white": Design(),
        "AR 0.5": Design(ar=0.5),
        "MA -0.5": Design(ma=-0.5),
        "MA -0.8": Design(ma=-0.8),
        "volatile": Design(volatility=4),
        "MA -0.5, volatile": Design(ma=-0.5, volatility=4),
        "power: AR 0.85": Design(root=0.85),
        "power: noise": Design(root=0),
    }
    tests = {
        "`adf`": (ur.adf, 4000),
        "`union`": (partial(ur.union, reps=200), 4000),
        '`union(trend="ct")`': (partial(ur.union, trend="ct", reps=200), 1000),
        '`union(trend="both")`': (partial(ur.union, trend="both", reps=200), 1000),
    }
    rows = [
        [name, *(percent(test(design.draw(count)).reject()) for design in designs.values())]
        for name, (test, count) in tests.items()
    ]
    table("The union test", ["Test", *designs], rows)


def bubbles():
    count, rows = 1000, []
    panels = {
        **{f"walk, T = {n}": Design(length=n).draw(count) for n in (100, 200, 400)},
        **{f"drift {drift}": Design(drift=drift).draw(count) for drift in (0.5, 2)},
        "bubble": bubble(LENGTH)[:, :count],
    }
    for name, y in panels.items():
        results = [ur.gsadf(y), *([ur.gsadf(y, **BOOTSTRAP)] if len(y) == LENGTH else [])]
        rejected = (percent(result.reject()) for result in results)
        dated = (percent(np.isin(range(count), r.episodes["series"])) for r in results)
        rows.append([name, " / ".join(rejected), " / ".join(dated)])
    table("Bubbles: simulated / bootstrap", ["Series", "Rejected", "With an episode"], rows)


def panel_rate(name, design, **options):
    if design.unbalanced and name == "llc" and "inference" not in options:
        return "–"
    test, varied = getattr(ur.pooled, name), "inference" in options
    # A simulated null keeps its seed, so that it is drawn once.
    results = (test(design.draw(SERIES, n), seed=n * varied, **options) for n in range(PANELS))
    return percent([np.any(result.reject()) for result in results])


def panels():
    factor = Design(factor=True)
    designs = {
        "independent": Design(),
        "factor": factor,
        "AR 0.5": replace(factor, ar=0.5),
        "MA -0.5": replace(factor, ma=-0.5),
        "volatile": replace(factor, volatility=4),
        "unbalanced": replace(factor, unbalanced=True),
        "power": replace(factor, root=0.9),
    }
    short, names = {"lags": "short", **BOOTSTRAP}, ("fisher", "ips", "llc", "cips")
    tests = {
        **{f"`{name}`": (name, {}) for name in names},
        "`ips(demean=True)`": ("ips", {"demean": True}),
        '`cips(lags="aic")`': ("cips", {"lags": "aic", "reps": 5000}),
        **{f"`{name}`, bootstrap": (name, short) for name in names},
        '`ips(trend="ct")`, bootstrap': ("ips", short | {"trend": "ct"}),
        '`ips(lags="aic")`, bootstrap': ("ips", BOOTSTRAP),
        "`stepdown`": ("stepdown", BOOTSTRAP),
    }
    rows = [
        [label, *(panel_rate(name, design, **options) for design in designs.values())]
        for label, (name, options) in tests.items()
    ]
    table("Panels", ["Test", *designs], rows)


def stepdown():
    rows, half = [], SERIES // 2
    for length in 100, 400:
        walks, found = Design(factor=True, length=length), []
        for seed in range(PANELS // 4):
            y = walks.draw(SERIES, seed)
            y[:, :half] = replace(walks, root=0.6).draw(SERIES, seed)[:, :half]
            holm = ur.adf(y, lags="short").adjusted("holm") < 0.05
            found.append([ur.pooled.stepdown(y, reps=200, seed=seed).reject()[:half], holm[:half]])
        rows.append([length, *map(percent, np.swapaxes(found, 0, 1))])
    table("Stationary series found", ["T", "`stepdown`", "`adf` with Holm's adjustment"], rows)


if __name__ == "__main__":
    sections = {part.__name__: part for part in (union, bubbles, panels, stepdown)}
    for name in sys.argv[1:] or sections:
        sections[name]()
