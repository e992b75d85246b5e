"""Cautions: when each kind holds, what cures it, and where it is shown."""

import pickle
import re
import warnings
import zipfile
from functools import partial

import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
from generators import arma, early_volatility, noise, walks
from unitroot._cautions import signs
from unitroot._cli import main

LENGTH, COUNT = 200, 60
TIME = np.arange(LENGTH)[:, None]
WALKS = walks(LENGTH, COUNT)
FAULTY = {
    "spike": WALKS + 20 * (TIME == 70),
    "volatility": early_volatility(LENGTH, COUNT),
    "trend": WALKS + 0.5 * TIME,
    "seasonal": WALKS + 3 * (TIME % 4 == 0),
    "moving_average": arma(LENGTH, COUNT, ma=-0.6).cumsum(axis=0),
}
MIXED = {"clean": WALKS[:, 0], "spiky": FAULTY["spike"][:, 1], "wild": FAULTY["volatility"][:, 2]}
MARKS = {("spike", "spiky"), ("volatility", "wild")}
FEW = {"reps": 99}


def marks(result):
    return set(zip(result.cautions["kind"], result.cautions["series"], strict=True))


def kinds(result):
    return set(result.cautions["kind"])


def share(result, kind):
    return np.sum(result.cautions["kind"] == kind) / len(result)


def words(text):
    return " ".join(str(text).split())


@pytest.mark.parametrize("kind", FAULTY)
def test_a_fault_is_marked_and_clean_series_seldom_are(kind):
    assert share(ur.adf(FAULTY[kind]), kind) >= 0.85
    for clean in walks(LENGTH, 500), noise(LENGTH, 500), arma(LENGTH, 500, ar=0.7):
        assert share(ur.adf(clean), kind) <= 0.05


def test_a_walk_behind_much_noise_is_no_line_and_a_line_is_no_such_walk():
    hidden = ur.adf(arma(LENGTH, 300, ma=-0.8).cumsum(axis=0))
    assert share(hidden, "moving_average") > 0.85
    assert share(hidden, "trend") < 0.1
    line = ur.adf(noise(LENGTH, 300) + 0.05 * TIME)
    assert share(line, "moving_average") < 0.05
    assert share(line, "trend") > 0.9


REVERSING = FAULTY["moving_average"][:, :5]
SHARED = (noise(100, 10) + noise(100, 1, seed=1)).cumsum(axis=0)


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        ("short", partial(ur.adf, WALKS[:30])),
        ("lags", partial(ur.adf, WALKS[:35])),
        ("volatility", partial(ur.adf, FAULTY["volatility"][:, :3])),
        ("volatility", partial(ur.variance_ratio, FAULTY["volatility"], robust=False)),
        ("volatility", partial(ur.posterior_order, FAULTY["volatility"])),
        ("trend", partial(ur.kpss, FAULTY["trend"])),
        ("trend", partial(ur.posterior_order, noise(100) + 0.5 * np.arange(100))),
        ("moving_average", partial(ur.phillips_perron, FAULTY["moving_average"][:, :3])),
        ("momentum", partial(ur.gsadf, arma(80, ar=0.6).cumsum(), **FEW)),
        ("moving_average", partial(ur.ng_perron, FAULTY["moving_average"], lags=1)),
        ("moving_average", partial(ur.pooled.ips, REVERSING, inference="bootstrap", **FEW)),
        ("dependence", partial(ur.pooled.ips, SHARED, **FEW)),
    ],
)
def test_following_the_advice_removes_the_caution(kind, call):
    found = call().cautions
    advice = found["advice"][found["kind"] == kind][0]
    cure = {name: eval(value) for name, value in re.findall(r'(\w+)=("\w+"|True)', advice)}
    assert cure
    assert kind not in kinds(call(**cure))


def test_a_half_life_on_many_lags_is_doubted():
    y = walks(47, 200)
    spent = y[:, np.argmax(ur.adf(y).lags)]
    assert "lags" in kinds(ur.persistence(spent, **FEW))
    assert "lags" not in kinds(ur.persistence(spent, max_lags=2, **FEW))


def test_a_systems_stationary_member_is_named_and_its_drift_checked():
    system = {"a": WALKS[:, 0], "b": WALKS[:, 1], "noise": noise(LENGTH, seed=5)}
    assert "(seen in noise)" in words(ur.johansen(system, trend="rc"))
    for data, right, wrong in (WALKS[:, :2], "rc", "c"), (FAULTY["trend"][:, :2], "c", "rc"):
        assert "no_drift" in kinds(ur.johansen(data, trend=wrong))
        assert "no_drift" not in kinds(ur.johansen(data, trend=right))


@pytest.mark.parametrize(
    "call",
    [
        partial(ur.johansen, walks(18, 3), lags=2),
        partial(ur.johansen, walks(250, 15)),
        partial(ur.dfgls, walks(20)),
        partial(ur.pooled.fisher, walks(30, 20), "ct"),
    ],
)
def test_a_law_that_is_far_off_also_warns(call):
    with pytest.warns(ur.DataWarning, match="a quarter or more"):
        assert "short" in kinds(call(inference="asymptotic"))
    with warnings.catch_warnings(action="error"):
        assert "short" not in kinds(call(inference="simulated", **FEW))


RESULTS = {
    "adf": partial(ur.adf, lags=1),
    "posterior": ur.posterior_order,
    "orders": ur.integration_order,
    "rolling": partial(ur.rolling, ur.kpss, window=150, step=50),
    "side by side": lambda data: ur.side_by_side(ur.battery(data)),
    "paper": ur.unit_root_table,
}


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_every_form_shows_them_and_a_paper_names_no_argument(make, tmp_path):
    result = make(MIXED)
    assert marks(result) == MARKS
    assert marks(pickle.loads(pickle.dumps(result))) == MARKS
    for screen in repr(result), result._repr_html_():
        assert re.search(r"Caution \(spike\) for [\w, ]*spiky", words(screen))
    papers = [result.to_latex(), result.to_markdown(), result.to_html()]
    for name, part in ("docx", "word/document.xml"), ("excel", "xl/sharedStrings.xml"):
        getattr(result, f"to_{name}")(path := tmp_path / f"table.{name.replace('excel', 'xlsx')}")
        with zipfile.ZipFile(path) as archive:
            papers.append(archive.read(part).decode())
    for paper in papers:
        notes = re.findall(r"Caution[^<\n]*", paper)
        assert any("spiky: a value lies far" in note for note in notes)
        assert not re.search(r"=|Use |\(\)", " ".join(notes))


def test_a_selection_has_its_own():
    result = ur.adf(MIXED, lags=1)
    assert marks(result["spiky"]) == {("spike", "spiky")}
    assert "Caution" not in repr(result["clean"])


def test_data_that_have_changed_are_not_checked():
    y = FAULTY["spike"][:, :2].copy()
    result = ur.adf(y, lags=1)
    y[:, 0] = WALKS[:, 5]
    assert marks(result) == {("unchecked", 0), ("spike", 1)}
    assert "the data have changed" in words(result)


@pytest.mark.parametrize("make", [*RESULTS.values(), ur.inttest, ur.hegy, ur.memory])
def test_monthly_data_are_checked_too(make):
    months = pd.period_range("2000-01", periods=LENGTH, freq="M")
    found = marks(make(pd.DataFrame(MIXED, months)))
    assert ("spike", "spiky") in found
    assert "unchecked" not in dict(found)


def test_december_is_no_spike():
    months = pd.period_range("2000-01", periods=LENGTH, freq="M")
    result = ur.adf(pd.DataFrame(WALKS + 30 * (TIME % 12 == 11), months))
    assert (share(result, "seasonal"), share(result, "spike")) == (1, 0)


def test_a_large_printout_samples_and_the_table_does_not(monkeypatch):
    monkeypatch.setattr(signs, "_QUICK_VALUES", 10 * LENGTH)
    result = ur.adf(FAULTY["spike"], lags=1)
    assert "Caution (spike) for 10 series" in words(result)
    assert "only a sample" in words(result)
    stored = pickle.loads(pickle.dumps(result))
    assert share(result, "spike") == 1
    assert share(stored, "unchecked") == 50 / COUNT
    assert "no longer has its data" in words(stored)


@pytest.mark.parametrize("make", [RESULTS[name] for name in ("adf", "posterior", "orders")])
def test_dask_gives_those_of_the_whole(make, monkeypatch):
    monkeypatch.setattr(signs, "_QUICK_VALUES", 64 * LENGTH)
    y = np.column_stack([own[:, :3] for own in FAULTY.values()])
    assert marks(make(da.from_array(y, chunks=(-1, 4))).compute()) == marks(make(y))


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pl.DataFrame(MIXED).rename({"spiky": "x=1"}).write_parquet("mixed.parquet")
    pl.DataFrame({"y": FAULTY["seasonal"][:, 0] + 0.5 * TIME[:, 0]}).write_csv("seasons.csv")

    def run(call):
        assert main(call.split()) == 0
        return [words(text) for text in capsys.readouterr()]

    return run


@pytest.mark.parametrize("batches", ["", " --batch-size 1"])
def test_the_command_advises_flags_under_a_table_or_on_standard_error(command, batches):
    call = "adf mixed.parquet --lags 1" + batches
    table, said = command(call)
    assert "Caution" not in said
    for text in table, command(call + " --format csv")[1], command(call + " --adjust holm")[0]:
        assert "Caution (spike) for x=1:" in text
        assert "for wild: the volatility changes" in text
        assert "Use --inference bootstrap." in text
        assert "use --gaps interpolate" in text
    assert "Caution" not in "".join(command(call + " --format csv --quiet"))


@pytest.mark.parametrize("name", ["posterior-order", "order", "adf", "persistence --reps 19"])
def test_no_printed_advice_is_python(command, name):
    table = command(f"{name} seasons.csv")[0]
    assert "--trend ct" in table
    advice = re.sub(r"Options: [^:]*?(?= [A-Z])", "", table)
    assert not re.search(r"\w=|\(\)|posterior_order|trend_test", advice)
