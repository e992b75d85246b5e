"""Every command and flag is a promise: one may be added here, but none taken away."""

import pytest
from unitroot._cli import commands, parser

RUNNING = "threads progress no-progress"
INFERENCE = f"inference reps seed {RUNNING}"
TEST = f"{INFERENCE} adjust"
SEARCH = "trend lags max-lags"
OUTPUT = "help output"
FILE = (
    "id time value sheet decimal dayfirst no-dayfirst series-in-rows no-series-in-rows "
    "header no-header table missing encoding freq duplicates diff-lag "
    "newest-first no-newest-first revision extend "
    f"columns gaps start end log diff quiet fail-on-flagged {OUTPUT}"
)
POOLED = f"{FILE} format"
UNITS = f"y x {INFERENCE} {POOLED}"
WHOLE = f"{POOLED} keys"
BATCHES = f"{WHOLE} batch-size"

FLAGS = {
    "adf": f"{SEARCH} {TEST} {BATCHES}",
    "bierens": f"variant {TEST} {BATCHES}",
    "dfgls": f"{SEARCH} sample {TEST} {BATCHES}",
    "gsadf": f"lags min-window path episodes {TEST} {BATCHES}",
    "kpss": f"trend lags kernel {TEST} {BATCHES}",
    "lee-strazicich": f"model breaks lags max-lags trim {TEST} {BATCHES}",
    "lumsdaine-papell": f"model lags max-lags trim {TEST} {BATCHES}",
    "ers-point-optimal": f"{SEARCH} {TEST} {BATCHES}",
    "fourier-adf": f"{SEARCH} max-frequency {TEST} {BATCHES}",
    "fourier-kpss": f"trend lags max-frequency {TEST} {BATCHES}",
    "adf-phi": f"statistic lags max-lags {TEST} {BATCHES}",
    "trend-test": f"{TEST} {BATCHES}",
    "kss": f"{SEARCH} {TEST} {BATCHES}",
    "leybourne-mccabe": f"trend lags {TEST} {BATCHES}",
    "memory": f"method bandwidth trend {RUNNING} {BATCHES}",
    "bai-perron": f"trend trim max-breaks segments {RUNNING} {BATCHES}",
    "lopez": f"k trend lags exog {TEST} {BATCHES}",
    "ng-perron": f"{SEARCH} statistic {TEST} {BATCHES}",
    "persistence": f"{SEARCH} level reps seed {RUNNING} {BATCHES}",
    "phillips-perron": f"trend lags statistic kernel {TEST} {BATCHES}",
    "recursive-adf": f"{SEARCH} trim statistic path {TEST} {BATCHES}",
    "sequential-break": f"model hypothesis lags max-lags trim null path {TEST} {BATCHES}",
    "union": f"trend max-lags {TEST} {BATCHES}",
    "variance-ratio": f"horizon trend robust no-robust {TEST} {BATCHES}",
    "hegy": f"period {SEARCH} dummies no-dummies statistic by-frequency {TEST} {BATCHES}",
    "canova-hansen": f"period lags lagged-level no-lagged-level by-frequency {TEST} {BATCHES}",
    "ocsb": f"period lags max-lags {TEST} {BATCHES}",
    "nsdiffs": f"period test robust no-robust {RUNNING} {BATCHES}",
    "seasonal-strength": f"period {RUNNING} {BATCHES}",
    "posterior-order": f"trend period robust no-robust {RUNNING} {BATCHES}",
    "zivot-andrews": f"model lags max-lags trim path lag-search break-date {TEST} {BATCHES}",
    "order": f"trend alpha max-diffs lags {INFERENCE} {BATCHES}",
    "difference": f"method period order seasonal-order robust no-robust orders no-orders {WHOLE}",
    "ndiffs": f"test alpha max-d {RUNNING} {BATCHES}",
    "inttest": f"sign opt adfway qway corrorde maxorder {RUNNING} {BATCHES}",
    "cips": f"{SEARCH} truncated no-truncated {INFERENCE} {POOLED}",
    "cross-dependence": f"{SEARCH} of {INFERENCE} {POOLED}",
    "fisher": f"{SEARCH} method test demean no-demean {INFERENCE} {POOLED}",
    "hadri": f"trend lags kernel null convention demean no-demean {INFERENCE} {POOLED}",
    "ips": f"{SEARCH} demean no-demean {INFERENCE} {POOLED}",
    "llc": f"{SEARCH} convention demean no-demean {INFERENCE} {POOLED}",
    "breitung": f"trend lags demean no-demean {INFERENCE} {POOLED}",
    "harris-tzavalis": f"trend demean no-demean {INFERENCE} {POOLED}",
    "panic": f"trend factors max-factors lags {INFERENCE} {POOLED}",
    "pedroni": f"trend statistic lags bandwidth demean no-demean {UNITS}",
    "kao": f"lags bandwidth demean no-demean {UNITS}",
    "westerlund": f"{SEARCH} statistic leads bandwidth demean no-demean {UNITS}",
    "pooled long-run": f"method trend lags leads bandwidth level {UNITS}",
    "slope-homogeneity": UNITS,
    "stepdown": f"{SEARCH} {INFERENCE} {WHOLE}",
    "side-by-side": f"tests {SEARCH} {INFERENCE} {BATCHES}",
    "table": f"tests trends diffs alpha lags max-lags {INFERENCE} {WHOLE}",
    "pooled table": f"tests trends diffs alpha lags max-lags demean no-demean {INFERENCE} {WHOLE}",
    "report": f"title period trend lags reps seed {RUNNING} {FILE}",
    "rolling": f"test window step align at adjust {BATCHES}",
    "cointegration-pairs": f"pairs {SEARCH} min-overlap weights {TEST} {WHOLE}",
    "engle-granger": f"groups {SEARCH} y x {TEST} {BATCHES}",
    "ardl-bounds": f"groups {SEARCH} exog y x {TEST} {BATCHES}",
    "gregory-hansen": f"groups model statistic lags max-lags trim path y x {TEST} {BATCHES}",
    "long-run": f"groups method trend leads lags bandwidth level y x inference reps seed "
    f"{RUNNING} {BATCHES}",
    "vecm": f"groups rank {SEARCH} period exog relations y x {RUNNING} {BATCHES}",
    "johansen": f"groups {SEARCH} period exog statistic alpha by-rank by-lags relations y x "
    f"{TEST} {BATCHES}",
    "phillips-ouliaris": f"groups trend lags statistic y x {TEST} {BATCHES}",
    "diagnostics": f"{SEARCH} order {RUNNING} {WHOLE}",
    "critical-values": f"test nobs trend source period format {OUTPUT}",
}
SHORT = {"help": "-h", "output": "-o", "quiet": "-q"}
COMMANDS = {name: own for section in commands.sections().values() for name, own in section.items()}


def test_the_commands():
    assert set(COMMANDS) == set(FLAGS)


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    actions = parser.build(name, COMMANDS[name], [])[0]._actions
    promised = FLAGS[name].split()
    expected = [f"--{flag}" for flag in promised] + [SHORT[f] for f in promised if f in SHORT]
    assert sorted(flag for action in actions for flag in action.option_strings) == sorted(expected)
    assert not [action.dest for action in actions if action.help.startswith(" ") or not action.help]
