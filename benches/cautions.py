"""How often cautions are raised, what they catch, and what they cost: docs/calibration.md.

python benches/cautions.py [marks] [limits] [series] [panels] [intervals] [trends] [costs]

`costs` needs a quiet machine, and is run only if it is named.
"""

import pickle
import re
import sys
import warnings
from functools import cache, partial

import numpy as np
import unitroot as ur
from bootstrap_calibration import Design, percent
from calibration import table
from timing import race, walks

COUNT, SERIES, PANELS = 2000, 20, 200
ASYMPTOTIC, SIMULATED, BOOTSTRAP = KINDS = ("asymptotic", "simulated", "bootstrap")
WITH_A_LINE = ("recursive_adf", "sequential_break", "zivot_andrews", "adf_phi")
SHORT = [("adf", {"trend": "ct"}), ("dfgls", {}), ("lopez", {"k": 5})]
VOLATILE = [("adf", {}), SHORT[0]]
VOLATILE += [(name, {}) for name in ("dfgls", "ng_perron", *WITH_A_LINE[:3], "gsadf")]


def marked(result, kind=None):
    """Whether each series has a caution, or one of this kind."""
    found = result.cautions
    names = set(found["series"][(found["kind"] == kind) | (kind is None)])
    return np.array([name in names for name in result.names])


def with_kind(results, kind):
    return percent([kind in result.cautions["kind"] for result in results])


def marks():
    rows = []
    for length in 35, 100, 400:
        heavy = np.random.default_rng(0).standard_t(3, (length, COUNT)).cumsum(axis=0)
        kinds = {}, {"ar": 0.5}, {"root": 0}, {"root": 0.5}, {"root": 0.85}
        designs = [Design(**own, length=length) for own in kinds]
        walk, *clean = (design.draw(COUNT) for design in designs)
        results = [ur.adf(y) for y in (walk, heavy, *clean)]
        spiky, times = walk.copy(), np.arange(length)[:, None]
        spiky[np.random.default_rng(0).integers(1, length - 1, COUNT), np.arange(COUNT)] += 20
        faults = {
            "spike": spiky,
            "volatility": Design(volatility=3, length=length).draw(COUNT),
            "trend": walk + 0.5 * times,
            "seasonal": walk + 3 * (times % 4 == 0),
            "moving_average": Design(ma=-0.5, length=length).draw(COUNT),
            "lags": None,
        }
        for kind, y in faults.items():
            false = max(marked(result, kind).mean() for result in results)
            found = "–" if y is None else percent(marked(ur.adf(y), kind))
            rows.append([f"`{kind}`", length, percent(false), found])
        bubbles = [ur.gsadf(y[:, :500], reps=19) for y in (walk, clean[0])]
        rows.append(["`momentum`", length, *(percent(marked(own, "momentum")) for own in bubbles)])

        triples = np.arange(COUNT - COUNT % 3).reshape(-1, 3).tolist()
        system = partial(ur.johansen, groups=triples)
        noisy = np.where(np.arange(COUNT) % 3, walk, Design(root=0, length=length).draw(COUNT, 1))
        pairs = {
            "stationary_member": system(noisy, trend="rc"),
            "no_drift": system(walk),
        }
        sound = system(walk, trend="rc"), system(walk + times)
        for kind, faulty in pairs.items():
            false = max(marked(result, kind).mean() for result in sound)
            rows.append([f"`{kind}`", length, percent(false), percent(marked(faulty, kind))])
        pooled = {
            name: [
                ur.pooled.ips(Design(**own, length=length).draw(SERIES, seed), reps=100)
                for seed in range(PANELS)
            ]
            for name, own in {"": {}, "dependence": {"factor": True}, "ma": {"ma": -0.5}}.items()
        }
        for kind, name in ("dependence", "dependence"), ("moving_average", "ma"):
            shares = (with_kind(pooled[own], kind) for own in ("", name))
            rows.append([f"`{kind}`, pooled", length, *shares])
    by_kind = {kind: [row[2:] for row in rows if row[0] == kind] for kind, *_ in rows}
    rows = [[kind, *map(" / ".join, zip(*own, strict=True))] for kind, own in by_kind.items()]
    table("Marked at T = 35 / 100 / 400", ["Kind", "Clean", "With the fault"], rows)


def limits():
    """The rates at the lengths where `short`, and then the warning, begin."""
    from unitroot._cautions.limits import LIMITS
    from unitroot._engine.registry import POOLED, TESTS

    rules = [{"lags": rule} for rule in ("aic", "bic", 1)]
    variants = dict.fromkeys(("adf", "dfgls", "engle_granger", "ips", "fisher", "llc"), rules)
    variants |= {
        "ng_perron": [{"lags": rule} for rule in ("aic", "short", 1, 4, 8)],
        "kpss": [{"lags": rule} for rule in ("auto", "long", 20)],
        "leybourne_mccabe": [{"lags": 1}, {"lags": 3}],
        "lopez": [{"k": 2}, {"k": 8}],
        "johansen": [{"lags": 0}, {"lags": 2}],
    }
    rows = []
    for name in LIMITS.keys() - {"cointegration_pairs", "cips"}:
        test = (TESTS | POOLED)[name]
        sizes = [SERIES] if test.about.pooled else [2, 5] if test.about.kind.grouped else [1]
        trends = ["rc"] if name == "johansen" else ["c", "ct"][: 1 + (name != "variance_ratio")]
        cases = ((t, o, n) for t in trends for o in variants.get(name, [{}]) for n in sizes)
        for trend, own, size in cases:
            options = {"trend": trend} | own
            lengths = map(int, LIMITS[name](test.options | options, size))
            rates = (f"{n}: {law_rate(test, options, size, n)}" if n else "–" for n in lengths)
            rows.append([name, options, size, *rates])
    table(
        "Length: percent rejected",
        ["Test", "Options", "Series", "7.5", "25"],
        sorted(rows, key=str),
    )


def law_rate(test, options, size, length):
    count = 2 * PANELS if test.about.pooled else COUNT
    root = float(test.about.hypotheses.integrated is not False)
    y = Design(root=root, length=length).draw(count * size)
    run = partial(test.function, inference=ASYMPTOTIC, **options)
    if test.about.pooled:
        return percent([run(own).reject() for own in np.split(y, count, axis=1)])
    groups = {"groups": np.arange(count * size).reshape(-1, size).tolist()} if size > 1 else {}
    return percent(run(y, **groups).reject())


def followed(name, options, advice):
    """The call that some advice leads to. The bootstrap also serves where simulation is advised."""
    if name != "stepdown" and any("ng_perron" in text for text in advice):
        trend = "ct" if name in WITH_A_LINE else options.get("trend", "c")
        if any(BOOTSTRAP in text for text in advice):
            return "union", {"trend": trend, "inference": BOOTSTRAP}
        return "ng_perron", {"trend": trend, "inference": ASYMPTOTIC}
    for text in sorted(advice, key=lambda text: BOOTSTRAP in text):
        if re.match(r'Use( with| \w+="\w+")+\.', text):
            options = options | dict(re.findall(r'(\w+)="(\w+)"', text))
    return name, options


@cache
def data(design, count):
    if design in ("volatile start", "volatile end"):
        steps = np.random.default_rng(0).standard_normal((150, count))
        steps[slice(25) if design == "volatile start" else slice(-25, None)] *= 6
        return steps.cumsum(axis=0)
    return design.draw(count)


@cache
def outcome(name, options, design, seed):
    """Whether each series, or with a `seed` that panel, is rejected, and each one's advice."""
    options = dict(options)
    options |= {"reps": 100} if options["inference"] == BOOTSTRAP else {}
    if seed is not None:
        varied = seed * (options["inference"] == BOOTSTRAP)
        result = getattr(ur.pooled, name)(design.draw(SERIES, seed), seed=varied, **options)
        return [np.any(result.reject())], [set(result.cautions["advice"])]
    result = getattr(ur, name)(data(design, COUNT), **options)
    found, advice = result.cautions, [set() for _ in result.names]
    for series, text in zip(found["series"], found["advice"], strict=True):
        advice[series].add(text)
    return result.reject(), advice


def cell(name, options, design, seeds=(None,)):
    """The percent rejected, of those with a caution, and rejected once its advice is followed."""
    rows = []
    for seed in seeds:

        def run(name, options, seed=seed):
            return outcome(name, tuple(sorted(options.items())), design, seed)

        for place, (rejected, advice) in enumerate(zip(*run(name, options), strict=True)):
            rows.append([rejected, bool(advice), run(*followed(name, options, advice))[0][place]])
    rejected, cautioned, after = np.transpose(rows)
    return [f"{100 * np.mean(flags):.0f}" for flags in (rejected, cautioned[rejected], after)]


def cells(title, cases, seeds=(None,)):
    rows = []
    for name, options, label, design, kinds in cases:
        figures = [cell(name, options | {"inference": kind}, design, seeds) for kind in kinds]
        spelled = ", ".join(f"{key}={value!r}" for key, value in options.items()).replace("'", '"')
        test, how = f"`{name}({spelled})`".replace("()", ""), " / ".join(k[0] for k in kinds)
        rows.append([test, label, how, *map(" / ".join, zip(*figures, strict=True))])
    table(title, ["Test", "Data", "Inference", "Rejected", "Cautioned", "After"], rows)


def series():
    ct, none, reversing = {"trend": "ct"}, {"lags": 0}, ("MA -0.5", Design(ma=-0.5))
    short = [("adf", {}, 25), *((n, o, t) for n, o in SHORT for t in (25, 50))]
    cases = [(n, o, f"T = {t}", Design(length=t), KINDS[:1]) for n, o, t in short]
    cases += [(n, o, *reversing, KINDS) for n, o in (("adf", {}), ("adf", ct), ("dfgls", {}))]
    cases += [(n, o, *reversing, KINDS[:2]) for n, o in (("phillips_perron", {}), SHORT[2])]
    cases += [(n, {}, *reversing, KINDS[1:]) for n in ("recursive_adf", "zivot_andrews")]
    cases += [("adf_phi", {}, *reversing, KINDS[1:2])]
    cases += [("adf_phi", {}, "volatile", Design(volatility=4), KINDS[1:2])]
    cases += [("adf", ct, "MA 0.5", Design(ma=0.5), KINDS[:1])]
    cases += [("kpss", ct, "AR 0.5", Design(root=0.5), KINDS[:2])]
    for name, own in VOLATILE:
        kinds = KINDS[:2] if name in ("adf", "dfgls", "ng_perron") else KINDS[1:2]
        ends = ["volatile start", "volatile end"][name == "gsadf" :]
        cases += [(name, own | none, end, end, kinds) for end in ends]
    designs = {
        "MA -0.8": Design(ma=-0.8),
        "volatile": Design(volatility=4),
        "MA -0.5, volatile": Design(ma=-0.5, volatility=4),
    }
    cases += [("adf", {}, *each, KINDS[:1]) for each in designs.items()]
    for trend in "c", "ct", "both":
        cases += [("union", {"trend": trend}, "MA -0.8", designs["MA -0.8"], KINDS[2:])]
    for key, value in ("ar", 0.5), ("ma", 0.5), ("drift", 0.5), ("drift", 2):
        label = f"{key.upper() if len(key) == 2 else key} {value}"
        cases += [("gsadf", {}, label, Design(**{key: value}), KINDS[1:2])]
    cells("Tests of one series", cases)


def panels():
    faults = {"factor": {}, "AR 0.5": {"ar": 0.5}, "MA -0.5": {"ma": -0.5}}
    faults |= {"volatile": {"volatility": 4}, "unbalanced": {"unbalanced": True}}
    every, worst, short = [*faults][:4], ["MA -0.5", "volatile"], {"lags": "short"}
    tests = [
        ("fisher", {}, every, SIMULATED),
        ("ips", {}, faults, SIMULATED),
        ("llc", {}, every, SIMULATED),
        ("cips", {}, worst, SIMULATED),
        ("ips", {"demean": True}, worst, SIMULATED),
        ("cips", {"lags": "aic"}, worst, SIMULATED),
        *((name, short, worst[1:], BOOTSTRAP) for name in ("fisher", "ips", "llc", "cips")),
        ("ips", short | {"trend": "ct"}, worst[1:], BOOTSTRAP),
        ("ips", {"lags": "aic"}, worst, BOOTSTRAP),
        ("stepdown", {}, worst[1:], BOOTSTRAP),
    ]
    cases = [
        (name, options, label, Design(factor=True, **faults[label]), [kind])
        for name, options, labels, kind in tests
        for label in labels
    ]
    cells("Panels with a common factor", cases, range(PANELS))


def intervals():
    rows = []
    designs = {
        "MA -0.5, root 0.8": (Design(ma=-0.5, root=0.8), 0.6),
        "MA -0.5, root 0.95": (Design(ma=-0.5, root=0.95), 0.9),
        "volatile, root 0.95": (Design(volatility=4, root=0.95), 0.95),
    }
    for label, (design, truth) in designs.items():
        y = design.draw(COUNT // 4)
        first, second = (ur.persistence(y, lags=lags, reps=199) for lags in ("aic", 4))
        before, after = ((truth < own.rho_low) | (truth > own.rho_high) for own in (first, second))
        after = np.where(marked(first, "moving_average"), after, before)
        rows.append([label, *map(percent, (before, marked(first)[before], after))])
    table("Intervals of persistence", ["Data", "Missed", "Cautioned", "After"], rows)


def trends():
    designs = {
        "walk": {},
        "AR 0.5 steps": {"ar": 0.5},
        "MA -0.5 steps": {"ma": -0.5},
        "volatile": {"volatility": 4},
        "noise": {"root": 0},
        "root 0.85": {"root": 0.85},
        "drift 0.5": {"drift": 0.5},
    }
    tests = {"`trend_test`": ur.trend_test}
    tests |= {f'`adf_phi`, `"phi{n}"`': partial(ur.adf_phi, statistic=f"phi{n}") for n in (1, 2, 3)}
    rows = []
    for name, test in tests.items():
        for length in (35, 100, 400) if test is ur.trend_test else (100,):
            samples = (Design(**own, length=length).draw(2 * COUNT) for own in designs.values())
            rows.append([name, length, *(percent(test(y).reject()) for y in samples)])
    table("Trends and joint tests", ["Test", "T", *designs], rows)


def costs():
    many = walks(1_000_000, 100).T
    jobs = {
        "`adf` of a million series": lambda: ur.adf(many),
        "and its printout": lambda: repr(ur.adf(many)),
        "and its pickle": lambda: pickle.dumps(ur.adf(many)),
        "and all its cautions": lambda: ur.adf(many).cautions,
    }
    rows = [[name, f"{own:.2f} s"] for name, own in race(jobs, 3).items()]
    table("Costs", ["Job", "Time"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    for name in sys.argv[1:] or ["marks", "limits", "series", "panels", "intervals", "trends"]:
        globals()[name]()
