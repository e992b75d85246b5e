"""The figures, names and columns that release 0.2.0 gave, which every later one must give.

`data/frozen.json` has each call's CSV. Running this module on a release adds the calls that it
lacks, and changes none.
"""

import csv
import inspect
import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import unitroot as ur
from catalog import CASES
from checks import quietly

FROZEN = Path(__file__).parents[1] / "data" / "frozen.json"
MACRO = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money", "wages"])
RAGGED = MACRO.between(1900)
BALANCED = MACRO.between(1925)
FLAGGED = {"a": MACRO.values("money")[:46], "flat": np.ones(46), "b": MACRO.values("wages")[:46]}
FLAGGED["c"] = MACRO.values("real_gnp")[:46]
DUMMY = {"year": np.arange(1860, 1971), "war": np.isin(np.arange(1860, 1971), (1917, 1942)) * 1.0}
GROUPS = [("real_gnp", "money", "wages"), ("wages", "money"), ("money", "employment", "real_gnp")]
POOLED = ("cips", "cross_dependence", "fisher", "hadri", "ips", "llc", "stepdown")


def inferences(function):
    return inspect.signature(function).parameters["inference"].annotation.__args__


def calls():
    two = RAGGED.select(["real_gnp", "money"])
    for case in CASES:
        for kind in inferences(case.function):
            yield f"{case}, {kind}", partial(case, two, inference=kind, reps=39)
    for name in POOLED:
        test = getattr(ur.pooled, name)
        for kind in inferences(test):
            few = partial(test, inference=kind, reps=199)
            yield f"{name}, {kind}", partial(few, BALANCED if name == "llc" else RAGGED)
            yield f"{name}, {kind}, flagged", partial(few, FLAGGED, "ct", lags=1)
            if "demean" in inspect.signature(test).parameters:
                yield f"{name}, {kind}, demeaned", partial(few, BALANCED, demean=True, lags=1)
        yield f"{name}, by default", partial(test, BALANCED)
    for test in ur.engle_granger, ur.phillips_ouliaris, ur.johansen:
        for kind in "asymptotic", "simulated":
            for groups in None, 3, GROUPS:
                label = f"{test.__name__}, {kind}, {str(groups)[:4]}"
                yield label, partial(test, RAGGED, groups, inference=kind, reps=199)
    yield "pairs", partial(ur.cointegration_pairs, FLAGGED)
    yield "spread", lambda: ur.engle_granger(BALANCED.between(1955), lags=0).spread()
    yield "vectors", lambda: ur.johansen(RAGGED, trend="rc").relations
    yield "exog", partial(ur.lopez, RAGGED, 2, exog=ur.Panel(DUMMY, time="year"), reps=199)
    yield "known break", partial(ur.zivot_andrews, RAGGED, break_date=1930, reps=199)
    windows = partial(ur.rolling, window=40, step=15, align="end")
    yield "rolling", partial(windows, ur.zivot_andrews, two, reps=99)
    yield "rolling pairs", partial(windows, ur.cointegration_pairs, two)
    yield "rolling seasons", partial(windows, ur.hegy, two, period=4, reps=99)
    for name in "bai_perron", "memory", "diagnostics", "integration_order", "posterior_order":
        yield name, partial(getattr(ur, name), FLAGGED)
    yield "persistence", partial(ur.persistence, two, reps=39)
    yield "inttest", partial(ur.inttest, two)
    yield "table", partial(ur.unit_root_table, FLAGGED)
    yield "battery", lambda: ur.side_by_side(ur.battery(RAGGED.diff()))


CALLS = dict(calls())
RELEASED = json.loads(FROZEN.read_bytes())


def cells(text, number=float):
    def cell(text):
        try:
            return number(float(text))
        except ValueError:
            return text

    return [list(map(cell, row)) for row in csv.reader(text.splitlines())]


@pytest.mark.parametrize("label", CALLS)
def test_a_call_gives_what_it_gave(label):
    found = cells(quietly(CALLS[label]).to_csv())
    released = cells(RELEASED[label], partial(pytest.approx, rel=1e-7, abs=1e-10))
    for row, expected in zip(found, released, strict=True):
        # An export may gain columns at its end.
        assert row[: len(expected)] == expected


if __name__ == "__main__":
    made = {label: quietly(call).to_csv() for label, call in CALLS.items()} | RELEASED
    FROZEN.write_text(json.dumps(made, indent=0) + "\n", encoding="utf-8", newline="\n")
