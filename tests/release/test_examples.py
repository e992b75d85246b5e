"""Every example in a docstring, the README and the manual runs.

A page's `python` blocks and the `unitroot` lines of its `sh` and `console` blocks run in order, in
one empty folder. A command whose file the page has not made gets a stand-in, with the columns that
its flags name. A line that is only a pattern belongs in a `text` block.
"""

import ast
import csv
import doctest
import inspect
import io
import re
import shlex
import sys
import textwrap
from itertools import chain, pairwise, takewhile
from pathlib import Path

import numpy as np
import pandas as pd
import public
import pytest
import unitroot as ur
from unitroot._cli import main

ROOT = Path(__file__).parents[2]
PACKAGE = Path(ur.__file__).parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^( *)```(python|sh|console)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:^|^\$ |\| *|python -m )unitroot +(.*)", re.MULTILINE)
FILE = re.compile(r"[\w-]+(\.csv|\.xlsx|\.parquet|/)$")
DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef)

pytestmark = pytest.mark.filterwarnings("ignore::unitroot.SeriesWarning")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def doctests():
    """From the source, since doctest's finder misses classes that give a public `__module__`."""
    parser = doctest.DocTestParser()
    for path in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            text = ast.get_docstring(node) if isinstance(node, DOCUMENTED) else None
            if text and ">>>" in text:
                name = f"{path.relative_to(PACKAGE).as_posix()}:{getattr(node, 'name', '')}"
                line = node.body[0].lineno - 1
                test = parser.get_doctest(text, {"ur": ur, "np": np}, name, str(path), line)
                yield pytest.param(test, id=name)


@pytest.mark.parametrize("example", list(doctests()))
def test_docstring(example):
    report = io.StringIO()
    failed, tried = doctest.DocTestRunner(verbose=False).run(example, out=report.write)
    assert tried
    assert not failed, report.getvalue()


@pytest.mark.parametrize("name", public.OBJECTS)
def test_public_function_or_class_has_an_example(name):
    assert ">>> " in (public.OBJECTS[name].__doc__ or "")


@pytest.mark.parametrize("name", public.CLASSES)
def test_public_members_have_docstrings(name):
    cls = public.CLASSES[name]
    undocumented = [
        member
        for member, value in public.members(cls).items()
        if not member.startswith("_")
        and (inspect.isroutine(value) or isinstance(value, property))
        and not inspect.getdoc(getattr(cls, member))
    ]
    assert undocumented == []


def commands(block):
    """The arguments of each `unitroot` line, up to a pipe, a redirection or a comment."""
    for line in COMMAND.findall(block.replace("\\\n", " ")):
        words = shlex.split(line, comments=True)
        yield list(takewhile(lambda word: not re.match(r"\||2?>|<|&&", word), words))


def stand_in(arguments, seed=0):
    """Positive monthly random walks, in a wide table or a long one as the flags expect."""
    flags = dict(pairwise(arguments))
    rows = [value for flag, value in pairwise(arguments) if flag in ("--columns", "--pairs")]
    names = list(dict.fromkeys(chain(*csv.reader(rows)))) or ["a", "b", "c", "d"]
    walks = np.random.default_rng(seed).normal(0, 0.02, (300, len(names))).cumsum(axis=0)
    time = flags.get("--time", "date")
    wide = pd.DataFrame(np.exp(walks), columns=names)
    wide.insert(0, time, pd.date_range("2000-01-01", periods=len(wide), freq="MS"))
    if "--id" not in flags:
        return wide
    return wide.melt(time, var_name=flags["--id"], value_name=flags.get("--value", "value"))


def write_stand_in(name, arguments, seed):
    table, path = stand_in(arguments, seed), Path(name)
    if name.endswith("/"):
        path.mkdir()
        path /= "part.parquet"
    if path.suffix == ".parquet":
        table.to_parquet(path, index=False)
    elif path.suffix == ".xlsx":
        sheet = dict(pairwise(arguments)).get("--sheet", "Data")
        table.to_excel(path, sheet_name=sheet, index=False)
    else:
        table.to_csv(path, index=False)
    return path


def run_command(arguments, monkeypatch):
    if "-" in arguments:
        text = stand_in(arguments).to_csv(index=False)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    inputs = [word for flag, word in pairwise(arguments) if flag != "--output" and FILE.match(word)]
    missing = [name for name in inputs if not Path(name).exists()]
    made = [write_stand_in(name, arguments, seed) for seed, name in enumerate(missing)]
    assert main(arguments) == 0, f"unitroot {shlex.join(arguments)}"
    for path in made:  # the next command may name other columns
        path.unlink()
        if path.parent != Path():
            path.parent.rmdir()


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if FENCE.search(page.read_text(encoding="utf-8"))],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_page(page, monkeypatch):
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for found in FENCE.finditer(text):
        block = textwrap.dedent(found[3])
        if found[2] == "python":
            # Blank lines put a traceback on the page's own line.
            above = "\n" * text.count("\n", 0, found.start(3))
            exec(compile(above + block, str(page), "exec"), namespace)
        else:
            for arguments in commands(block):
                run_command(arguments, monkeypatch)


def test_commands_are_found_wherever_they_stand():
    block = "$ unitroot adf a.csv \\\n  --log > out\ncat a | unitroot kpss - # why\npip install ."
    assert list(commands(block)) == [["adf", "a.csv", "--log"], ["kpss", "-"]]
