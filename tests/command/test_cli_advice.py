"""What an error advises can be done."""

import re
import shlex

import numpy as np
import polars as pl
import pytest
import unitroot as ur
from generators import walks
from unitroot._cli import main

WALKS = walks(48, 4)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wide = pl.DataFrame(WALKS, list("abcd"))
    wide.write_csv("wide.csv")
    wide.with_columns(pl.col("a").shift(9), year=np.arange(1971, 2019)).write_csv("ragged.csv")
    ids = {"country": np.repeat(["FR", "DE"], 48), "year": [*range(1971, 2019)] * 2}
    pl.DataFrame(ids | {"A": WALKS.T[:2].ravel(), "B": WALKS.T[2:].ravel()}).write_csv("long.csv")
    return lambda call: (main([*shlex.split(call), "-q"]), *capsys.readouterr())


@pytest.mark.parametrize(
    ("call", "offers"),
    [
        ("hegy wide.csv --reps 99", ["--period 4", "--period 12"]),
        ("ocsb wide.csv --reps 99", ["--period 4", "--period 12"]),
        ("nsdiffs wide.csv", ["--period 12"]),
        ("adf long.csv", ["--value A,B"]),
        ("llc ragged.csv --lags 0", ["--inference bootstrap"]),
    ],
)
def test_each_flag_that_a_message_offers_is_accepted(command, call, offers):
    said = command(call)[2]
    assert not re.search(r"\w=|\(\)|fewer lags", said), said
    for offer in offers:
        assert offer in said
        status, _, later = command(f"{call} {offer}")
        assert (status, offer in later) == (0, False)


def test_a_test_may_come_twice_with_its_own_flags(command):
    status, _, said = command("pooled table wide.csv --tests ips,ips")
    assert (status, "dict" in said, "give each its own flags" in said) == (2, False, True)
    assert "trends has 'c' twice" in command("table wide.csv --trends c,c")[2]
    table = command("table wide.csv --tests 'adf --lags 1,adf --lags 2' --trends c --format csv")[1]
    found = pl.read_csv(table.encode()).select("^.*d0_statistic$").to_numpy().T
    np.testing.assert_allclose(found, [ur.adf(WALKS, lags=n).statistic for n in (1, 2)], rtol=1e-12)


@pytest.mark.parametrize("test", [ur.pooled.llc, ur.adf, ur.battery, ur.unit_root_table])
@pytest.mark.parametrize("lags", [0, 1])
def test_fewer_lags_are_advised_only_where_there_are_some(test, lags):
    with pytest.warns(ur.SeriesWarning, match="a longer series") as caught:
        test([*WALKS.T, WALKS[:2, 0]], lags=lags)
    assert ("fewer lags" in str(caught[0].message)) == bool(lags)
