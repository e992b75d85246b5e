"""Every command and flag is a promise: one may be added here, but none taken away."""

import pytest
from unitroot._cli import commands, parser

RUNNING = "threads progress no-progress"
INFERENCE = f"inference reps seed {RUNNING}"
SEARCH = "trend lags max-lags"
OUTPUT = "help output"
FILE = (
    "id time value sheet decimal dayfirst no-dayfirst series-in-rows no-series-in-rows "
    "header no-header table missing encoding freq duplicates diff-lag "
    f"columns gaps start end log diff quiet {OUTPUT}"
)
WHOLE = f"{FILE} format"
BATCHES = f"{WHOLE} batch-size"

FLAGS = {
    "adf": f"{SEARCH} {INFERENCE} {BATCHES}",
    "bierens": f"variant {INFERENCE} {BATCHES}",
    "dfgls": f"{SEARCH} {INFERENCE} {BATCHES}",
    "gsadf": f"lags min-window path episodes {INFERENCE} {BATCHES}",
    "kpss": f"trend lags kernel {INFERENCE} {BATCHES}",
    "lee-strazicich": f"model breaks lags max-lags trim {INFERENCE} {BATCHES}",
    "lumsdaine-papell": f"model lags max-lags trim {INFERENCE} {BATCHES}",
    "bai-perron": f"trend trim max-breaks segments {RUNNING} {BATCHES}",
    "lopez": f"k trend lags exog {INFERENCE} {BATCHES}",
    "ng-perron": f"{SEARCH} statistic {INFERENCE} {BATCHES}",
    "phillips-perron": f"trend lags statistic kernel {INFERENCE} {BATCHES}",
    "recursive-adf": f"{SEARCH} trim statistic path {INFERENCE} {BATCHES}",
    "sequential-break": f"model hypothesis lags max-lags trim null path {INFERENCE} {BATCHES}",
    "union": f"trend max-lags {INFERENCE} {BATCHES}",
    "variance-ratio": f"horizon trend robust no-robust {INFERENCE} {BATCHES}",
    "hegy": f"period {SEARCH} dummies no-dummies statistic by-frequency {INFERENCE} {BATCHES}",
    "canova-hansen": f"period lags lagged-level no-lagged-level by-frequency {INFERENCE} {BATCHES}",
    "ocsb": f"period lags max-lags {INFERENCE} {BATCHES}",
    "nsdiffs": f"period test {RUNNING} {BATCHES}",
    "seasonal-strength": f"period {RUNNING} {BATCHES}",
    "posterior-order": f"trend period {RUNNING} {BATCHES}",
    "zivot-andrews": f"model lags max-lags trim path lag-search break-date {INFERENCE} {BATCHES}",
    "order": f"trend alpha max-diffs lags {INFERENCE} {BATCHES}",
    "ndiffs": f"test alpha max-d {RUNNING} {BATCHES}",
    "inttest": f"sign opt adfway qway corrorde maxorder {RUNNING} {BATCHES}",
    "cips": f"{SEARCH} {INFERENCE} {WHOLE}",
    "cross-dependence": f"{SEARCH} {INFERENCE} {WHOLE}",
    "fisher": f"{SEARCH} method demean no-demean {INFERENCE} {WHOLE}",
    "hadri": f"trend lags kernel null demean no-demean {INFERENCE} {WHOLE}",
    "ips": f"{SEARCH} demean no-demean {INFERENCE} {WHOLE}",
    "llc": f"{SEARCH} demean no-demean {INFERENCE} {WHOLE}",
    "stepdown": f"{SEARCH} {INFERENCE} {WHOLE}",
    "side-by-side": f"tests {SEARCH} {INFERENCE} {BATCHES}",
    "report": f"title trend lags reps seed {RUNNING} {FILE}",
    "rolling": f"test window step align {BATCHES}",
    "cointegration-pairs": f"pairs {SEARCH} min-overlap {INFERENCE} {WHOLE}",
    "engle-granger": f"groups {SEARCH} {INFERENCE} {WHOLE}",
    "johansen": f"groups trend lags period statistic alpha by-rank relations {INFERENCE} {WHOLE}",
    "phillips-ouliaris": f"groups trend lags statistic {INFERENCE} {WHOLE}",
    "diagnostics": f"{SEARCH} order {RUNNING} {WHOLE}",
    "critical-values": f"test nobs trend source period format {OUTPUT}",
}
SHORT = {"help": "-h", "output": "-o", "quiet": "-q"}
COMMANDS = {name: own for section in commands.sections().values() for name, own in section.items()}


def test_the_commands():
    assert set(COMMANDS) == set(FLAGS)


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    actions = parser.build(name, COMMANDS[name])[0]._actions
    promised = FLAGS[name].split()
    expected = [f"--{flag}" for flag in promised] + [SHORT[f] for f in promised if f in SHORT]
    assert sorted(flag for action in actions for flag in action.option_strings) == sorted(expected)
    assert not [action.dest for action in actions if action.help.startswith(" ") or not action.help]
