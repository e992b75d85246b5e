"""Running a page of the manual, and comparing what it prints with what it shows.

A page's `python` blocks and the `unitroot` lines of its `sh` and `console` blocks run in order, in
one folder that holds the guides' data. A command whose file is not there gets a stand-in, with the
columns that its flags name. A line that is only a pattern belongs in a `text` block.

A `text` block that directly follows one of those is its output, warnings included, and `...` in it
stands for anything. The figures in a comment beside `print` must be among those that it prints.
`python tests/support/pages.py PAGE...` writes the outputs that differ anew.
"""

import csv
import doctest
import io
import os
import re
import shlex
import shutil
import sys
import tempfile
import textwrap
import warnings
from contextlib import chdir, contextmanager, nullcontext, redirect_stderr, redirect_stdout
from itertools import chain, pairwise, takewhile
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from unitroot._cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(
    r"^( *)```(python|sh|console)\n(.*?)^\1```$(?:\n\n```text\n(.*?)^```$)?",
    re.MULTILINE | re.DOTALL,
)
COMMAND = re.compile(r"(?:^|^\$ |\| *|python -m )unitroot +(.*)", re.MULTILINE)
FILE = re.compile(r"[\w-]+(\.csv|\.xlsx|\.parquet|/)$")
FIGURE = re.compile(r"(?<![\w.])-?\d[\d,]*(?:\.(\d+))?")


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


def run_command(arguments):
    piped = stand_in(arguments).to_csv(index=False) if "-" in arguments else ""
    inputs = [word for flag, word in pairwise(arguments) if flag != "--output" and FILE.match(word)]
    missing = [name for name in inputs if not Path(name).exists()]
    made = [write_stand_in(name, arguments, seed) for seed, name in enumerate(missing)]
    with mock.patch("sys.stdin", io.TextIOWrapper(io.BytesIO(piped.encode()))):
        assert main(arguments) == 0, f"unitroot {shlex.join(arguments)}"
    for path in made:  # the next command may name other columns
        path.unlink()
        if path.parent != Path():
            path.parent.rmdir()


def missing_figures(comment, printed):
    """Those of the comment to which nothing that was printed rounds."""
    values = [float(found[0].replace(",", "")) for found in FIGURE.finditer(printed)]
    return [
        found[0]
        for found in FIGURE.finditer(comment)
        if float(found[0].replace(",", "")) not in {round(v, len(found[1] or "")) for v in values}
    ]


def run_python(page, start, block, namespace):
    text = page.read_text(encoding="utf-8")

    def checked_print(*values):
        comment = text.splitlines()[sys._getframe(1).f_lineno - 1].partition("  # ")[2]
        printed = " ".join(map(str, values))
        assert not missing_figures(comment, printed), f"it prints {printed}"
        print(printed)

    # Blank lines put a traceback on the page's own line.
    code = compile("\n" * text.count("\n", 0, start) + block, str(page), "exec")
    namespace["print"] = checked_print
    exec(code, namespace)


@contextmanager
def as_a_user_sees_it():
    """Both streams and the warnings, in their order."""
    seen = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="\n", write_through=True)
    with redirect_stdout(seen), redirect_stderr(seen), warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = lambda text, kind, *_: print(f"{kind.__name__}: {text}")
        yield seen.buffer


def wrong_outputs(page):
    """Runs the page in the current folder. Gives each such output's place, and the right text."""
    shutil.copytree(ROOT / "docs/guides/data", ".", dirs_exist_ok=True)
    namespace, wrong = {"__name__": "__main__"}, []
    for found in FENCE.finditer(page.read_text(encoding="utf-8")):
        block, shown = textwrap.dedent(found[3]), found[4]
        with nullcontext() if shown is None else as_a_user_sees_it() as seen:
            if found[2] == "python":
                run_python(page, found.start(3), block, namespace)
            for arguments in commands(block) if found[2] != "python" else ():
                run_command(arguments)
            if shown is not None:
                real = re.sub(r" +$", "", seen.getvalue().decode(), flags=re.MULTILINE)
                real = real.rstrip("\n") + "\n"
                if not doctest.OutputChecker().check_output(shown, real, doctest.ELLIPSIS):
                    wrong.append((found.span(4), real))
    return wrong


if __name__ == "__main__":
    os.environ["MPLBACKEND"] = "agg"
    for path in [Path(name).resolve() for name in sys.argv[1:]]:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            content = path.read_text(encoding="utf-8")
            for (first, last), output in reversed(wrong_outputs(path)):
                content = content[:first] + output + content[last:]
            path.write_text(content, encoding="utf-8")
