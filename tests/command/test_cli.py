"""The command: what it gives, what it says, and how it ends."""

import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import unitroot as ur
from catalog import REQUIRED
from unitroot._base.command_words import in_flags
from unitroot._cli import commands, main
from unitroot._engine.registry import POOLED, of_one_series

FILE = str(Path(ur.__file__).parent / "_datasets" / "nelson_plosser.csv")
PROGRAM = [sys.executable, "-m", "unitroot"]
NAMES = [name for section in commands.sections().values() for name in section]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and devices")


@pytest.fixture(scope="module")
def panel():
    return ur.read(FILE)


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def csv_of(command):
    def run(*arguments, **settings):
        status, found, said = command(*arguments, "--format", "csv", **settings)
        assert status == 0, said
        return found

    return run


@pytest.mark.parametrize("name", of_one_series())
def test_every_test_gives_what_its_function_gives(csv_of, panel, name):
    options = {"reps": 99, "seed": 4, "inference": "simulated"} | REQUIRED.get(name, {})
    flags = [f"--{key}={value}" for key, value in options.items()]
    assert (
        csv_of(name.replace("_", "-"), FILE, *flags) == getattr(ur, name)(panel, **options).to_csv()
    )


@pytest.mark.parametrize(
    "name", [name.replace("_", "-") for name, test in POOLED.items() if not test.about.kind.grouped]
)
def test_pooled_tests_have_two_spellings(csv_of, panel, name):
    expected = getattr(ur.pooled, name.replace("-", "_"))(panel.between(1909), reps=99).to_csv()
    for start in ([name], ["pooled", name]):
        assert csv_of(*start, FILE, "--reps", 99, "--start", 1909) == expected


PAIRS = [("money", "wages"), ("wages", "velocity")]
CALLS = {
    "adf --trend ct --lags t-stat --max-lags 5 --diff 1 --log": lambda p: ur.adf(
        p.log().diff(), "ct", lags="t-stat", max_lags=5
    ),
    "kpss --lags 3 --start 1920 --end 1960": lambda p: ur.kpss(p.between(1920, 1960), lags=3),
    "variance-ratio --no-robust": lambda p: ur.variance_ratio(p, robust=False),
    "sequential-break --trim .2 --reps 99 --null ARIMA(ar=[0.5])": lambda p: ur.sequential_break(
        p, trim=0.2, reps=99, null=ur.simulate.ARIMA(ar=[0.5])
    ),
    "gsadf --reps 99 --episodes": lambda p: ur.gsadf(p, reps=99).episodes,
    "order --alpha 0.1 --max-diffs 1": lambda p: ur.integration_order(p, alpha=0.1, max_diffs=1),
    "posterior-order --trend ct --period 4": lambda p: ur.posterior_order(p, "ct", period=4),
    "ndiffs --test pp": lambda p: ur.Table({"series": p.names, "ndiffs": ur.ndiffs(p, "pp")}),
    "inttest --opt 3 --qway 3.2": lambda p: ur.inttest(p, opt=3, qway=3.2),
    "diagnostics --order 2 --lags 1": lambda p: ur.diagnostics(p, order=2, lags=1),
    "rolling --lags 2 --test phillips-perron --window 50 --step 9": lambda p: ur.rolling(
        ur.phillips_perron, p, 50, step=9, lags=2
    ),
    "cointegration-pairs --pairs money,wages --pairs wages,velocity": lambda p: (
        ur.cointegration_pairs(p, PAIRS)
    ),
    "table --log": lambda p: ur.unit_root_table(p.log()),
    "table --tests adf,kpss --lags SIC --trends ct --diffs 1,2 --alpha 0.1": lambda p: (
        ur.unit_root_table(p, ["adf", "kpss"], lags="bic", trends=["ct"], diffs=[1, 2], alpha=0.1)
    ),
    "side-by-side --trend ct": lambda p: ur.side_by_side(
        ur.adf(p, "ct"), ur.phillips_perron(p, "ct"), ur.kpss(p, "ct")
    ),
}


@pytest.mark.parametrize("call", CALLS)
def test_flags_are_the_functions_arguments(csv_of, panel, call):
    assert csv_of(*call.split(), FILE) == CALLS[call](panel).to_csv()


def test_tests_side_by_side_take_flags_of_their_own(csv_of, panel):
    found = csv_of("side-by-side", FILE, "--lags", "bic", "--tests", "adf,kpss --lags 2,bierens")
    expected = ur.side_by_side(ur.adf(panel, lags="bic"), ur.kpss(panel, lags=2), ur.bierens(panel))
    assert found == expected.to_csv()


def test_critical_values(command):
    call = "critical-values --test phillips-perron --nobs 83 --source mackinnon1991 --format json"
    (row,) = json.loads(command(*call.split())[1])
    assert (row["test"], row["nobs"]) == ("phillips_perron", 83)
    assert row["critical_5"] == pytest.approx(-2.8963, abs=5e-5)


def test_a_path_has_a_row_for_each_date(command, panel):
    found = command("recursive-adf", FILE, "--reps", 9, "--path", "--format", "json")[1]
    rows = [row for row in json.loads(found) if row["series"] == "money"]
    expected = ur.recursive_adf(panel, reps=9, path=True)["money"]
    assert [row["statistic"] for row in rows] == expected.path.tolist()
    assert [row["date"] for row in rows] == expected.path_dates.tolist()


def test_further_regressors_come_from_a_file(csv_of, panel):
    Path("war.csv").write_text(
        "year,war\n" + "".join(f"{y},{int(1940 < y < 1946)}\n" for y in range(1860, 1971))
    )
    expected = ur.lopez(panel, 2, exog=ur.read("war.csv"), reps=9)
    assert csv_of("lopez", FILE, "--k", 2, "--exog", "war.csv", "--reps", 9) == expected.to_csv()


def test_the_report(command):
    call = ("report", FILE, "--columns", "money", "--reps", 19, "--output", "report.html")
    assert command(*call)[:2] == (0, "")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "nelson_plosser.csv" in page
    assert "money" in page


def text_file(header, separator=","):
    walks = np.random.default_rng(0).normal(size=(40, 2)).cumsum(axis=0)
    rows = (separator.join(map(str, [1980 + n, *row])) for n, row in enumerate(walks))
    return "\n".join([header, *rows]).encode()


def test_standard_input_and_names_with_commas(csv_of):
    content = text_file('year,"GDP, real",Öl')
    expected = ur.adf(ur.read(io.BytesIO(content)).select(["Öl", "GDP, real"])).to_csv()
    assert csv_of("adf", "-", "--columns", 'Öl, "GDP, real"', stdin=content) == expected


def test_unnamed_series_are_chosen_by_number(csv_of):
    walks = np.random.default_rng(0).normal(size=(40, 3)).cumsum(axis=0)
    np.save("walks.npy", walks)
    assert (
        csv_of("adf", "walks.npy", "--columns", "2") == ur.adf(ur.Panel(walks).select(2)).to_csv()
    )


@pytest.mark.parametrize(
    ("extension", "format"),
    [("csv", "csv"), ("json", "json"), ("md", "markdown"), ("TEX", "latex"), ("txt", "table")],
)
def test_the_extension_names_the_format(command, panel, extension, format):
    expected = ur.adf(panel)._render(format)
    assert command("adf", FILE, "--format", format)[1] == expected
    assert command("adf", FILE, "--output", f"out.{extension}")[:2] == (0, "")
    assert Path(f"out.{extension}").read_text(encoding="utf-8") == expected


def test_only_a_screen_gets_a_summary(command, monkeypatch):
    np.save("many.npy", np.random.default_rng(0).normal(size=(30, 500)))
    assert command("adf", "many.npy")[1].count("\n") > 500
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert command("adf", "many.npy")[1].count("\n") < 100


def test_notes_and_warnings_go_to_standard_error(command):
    content = text_file("year,a,b").replace(b"\n1990,", b"\n1890,")
    status, found, said = command("adf", "-", "--format", "json", stdin=content)
    assert status == 0
    assert [(row["status"], row["pvalue"]) for row in json.loads(found)] == [("gap", None)] * 2
    assert "The time is in column 'year'." in said
    assert "warning: 2 of 2 series could not be tested" in said
    assert "use --gaps longest" in said
    assert command("adf", "-", "--gaps", "longest", "--quiet", stdin=content)[2] == ""


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        ("", "name a command first"),
        ("--trend ct adf", "name a command first"),
        ("pooled", "unitroot pooled --help"),
        ("pooled adf FILE", "there is no command 'adf'"),
        ("adff FILE", "did you mean adf?"),
        ("adf", "required: FILE"),
        ("adf absent.csv", "absent.csv: No such file"),
        ("adf -", "standard input"),
        ("adf FILE --tren ct", "did you mean --trend?"),
        ("adf FILE --trend cubic", "one of n, c, ct, ctt, not 'cubic'"),
        ("adf FILE --lags 1.5", "an integer or one of aic"),
        ("adf absent.csv --max-lags -1", "--max-lags must be an integer from 0"),
        ("adf FILE --threads 0", "threads must be"),
        ("adf FILE --diff -1", "--diff: must be an integer of 0 or more"),
        ("adf FILE --diff ²", "--diff: must be an integer of 0 or more"),
        ("adf FILE --columns mony", "did you mean 'money'?"),
        ("adf FILE --columns money,money", "given twice"),
        ('adf FILE --columns "money', "not a CSV row"),
        ("adf FILE --time yaer", "--time yaer names no column"),
        ("adf FILE --start soon", "soon"),
        ("adf FILE --output out.odt", "names no format"),
        ("adf FILE --output absent/out.csv", "no such folder"),
        ("adf FILE --output .", "is a folder"),
        ("adf FILE --format parquet", "--output result.parquet"),
        ("kpss FILE --inference bootstrap", "one of asymptotic, simulated"),
        ("lopez FILE", "required: --k"),
        ("gsadf FILE --path --episodes", "one at a time"),
        ("sequential-break FILE --null print(1)", "expected 'ARIMA("),
        ("sequential-break FILE --null ARIMA(d=-1)", "d must be an integer"),
        ("rolling FILE --window 20", "required: --test"),
        ("rolling FILE --window 20 --test kpss --max-lags 2", "unknown argument '--max-lags'"),
        ("cointegration-pairs FILE --pairs money", "a pair is two names"),
        ("side-by-side FILE --lags aic", "for phillips-perron in --tests"),
        ("side-by-side FILE --tests bierens --trend ct", "none of these tests has --trend"),
        ("side-by-side FILE --tests adf,", "--tests must be among"),
    ],
)
def test_a_wrong_call_gives_one_message(command, call, reason):
    status, found, said = command(*(FILE if word == "FILE" else word for word in call.split()))
    assert (status, found, said.count("\n")) == (2, "", 1)
    assert said.startswith("unitroot: error: ")
    assert reason in said


def test_the_input_is_not_replaced(command):
    Path("data.csv").write_bytes(content := text_file("year,a,b"))
    assert "is the input" in command("adf", "data.csv", "--output", "./data.csv")[2]
    assert Path("data.csv").read_bytes() == content


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("use ur.read(path, id='a b', time='t', value=...)", "use --id 'a b' --time t --value ..."),
        ("pass dayfirst=True or dayfirst=False", "pass --dayfirst or --no-dayfirst"),
        ("pass value= one of 'time=3', 'max_lags'", "pass --value one of 'time=3', 'max_lags'"),
        ("leave them out with select()", "leave them out with --columns"),
        ("a long table with value=[...]", "a long table with --value A,B"),
        ("each unit: pass y= and x=", "each unit: pass --y and --x"),
        ("one as y, and the others as x", "one as --y, and the others as --x"),
        ("so leave y and x out", "so leave --y and --x out"),
        ("test panel.variable('real gdp') for pairs", "test --value 'real gdp' for pairs"),
        ("parts/id=7/a.csv: Fisher's and Pesaran's", "parts/id=7/a.csv: Fisher's and Pesaran's"),
    ],
)
def test_advice_is_given_in_flags(text, expected):
    assert in_flags(text) == expected


@pytest.mark.parametrize("name", NAMES)
def test_help(command, name):
    status, found, said = command(name, "--help")
    assert (status, said) == (0, "")
    assert found.startswith(f"usage: unitroot {name} ")
    assert f"\n  {name} " in command("--help")[1]


def test_version(command):
    assert command("--version") == (0, f"unitroot {ur.__version__}\n", "")


def test_it_starts_without_heavy_packages_in_any_encoding():
    code = "import sys, unitroot._cli as c; assert c.main(['adf', '-h']) == 0; print(*sys.modules)"
    settings = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, env=settings)
    assert (done.returncode, done.stderr) == (0, b"")
    heavy = {b"polars", b"pandas", b"pyarrow", b"matplotlib", b"dask", b"tqdm"}
    assert not heavy & set(done.stdout.splitlines()[-1].split())


@posix
@pytest.mark.parametrize("call", [["adf", FILE, "--quiet"], ["--help"]])
def test_a_closed_pipe_is_quiet(call):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, *call], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_gives_one_message():
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*PROGRAM, "adf", FILE, "-q"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (2, b"unitroot: error: No space left on device\n")


@posix
@pytest.mark.parametrize("number", [2, 15, 1], ids=["SIGINT", "SIGTERM", "SIGHUP"])
def test_an_interruption_leaves_the_earlier_output(tmp_path, number):
    (output := tmp_path / "out.csv").write_text("earlier")
    call = ["zivot-andrews", FILE, "--reps=5000000", "--threads=1", "--progress", "-o", output]

    def listen():
        signal.signal(number, signal.SIG_DFL)  # a background job inherits it as ignored

    with subprocess.Popen([*PROGRAM, *call], stderr=subprocess.PIPE, preexec_fn=listen) as child:
        try:
            child.stderr.read(100)  # the bar has moved: it is at work
            child.send_signal(number)
            said = child.communicate(timeout=60)[1]
        finally:
            child.kill()
    assert child.returncode == 128 + number
    assert b"Traceback" not in said
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(output, "earlier")]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--header 2 --missing -7,tbc --gaps zero", {"header": 2, "missing": [-7, "tbc"]}),
        ("--no-header --missing=tbc --table 0 --gaps zero", {"header": False, "missing": "tbc"}),
        (
            "--missing tbc --time y,p --freq Q --duplicates sum --encoding latin-1 --gaps zero",
            {"missing": "tbc", "time": ["y", "p"], "freq": "Q", "duplicates": "sum"},
        ),
    ],
)
def test_the_flags_for_awkward_files(csv_of, flags, options):
    cells = [*np.random.default_rng(1).normal(size=60).round(2).tolist(), "tbc", -7, 1, 2]
    rows = [f"{2000 + n // 4},{n % 4 + 1},{cell}" for n, cell in enumerate(cells)]
    data = "\n".join(["Title", "y,p,x", *rows, ""]).encode()
    time = [0, 1] if options.get("header") is False else ["y", "p"]
    panel = ur.read(io.BytesIO(data), **options | {"time": time, "gaps": "zero"})
    flags = [*flags.split(), "--time", ",".join(map(str, time)), "--diff-lag", "4"]
    assert csv_of("adf", "-", *flags, stdin=data) == ur.adf(panel.diff(lag=4)).to_csv()


def test_a_guess_is_shown_even_when_quiet(command):
    values = [-99.99, *np.random.default_rng(1).normal(size=40).round(2).tolist()]
    data = "\n".join(["x", *map(str, values), ""]).encode()
    status, _, said = command("adf", "-", "--quiet", stdin=data)
    assert status == 0
    assert said.startswith("unitroot: warning: In 'x', -99.99")
    assert "--missing '' keeps it" in said
    assert command("adf", "-", "--quiet", "--missing", "", stdin=data)[2] == ""


def test_advice_on_files_is_in_flags():
    advice = "pass time=['a', 'b'], missing=[-9, -99.9], table=1, header=False or diff(lag=12)"
    flags = "pass --time a,b, --missing -9,-99.9, --table 1, --no-header or --diff-lag 12"
    assert in_flags(advice) == flags
