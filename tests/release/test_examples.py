"""Every example in a docstring, the README and the manual runs, and prints what it shows."""

import ast
import doctest
import inspect
import io
import re
from pathlib import Path

import numpy as np
import public
import pytest
import unitroot as ur
from pages import FENCE, PAGES, ROOT, commands, missing_figures, wrong_outputs

PACKAGE = Path(ur.__file__).parent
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


each_page = pytest.mark.parametrize(
    "page",
    [page for page in PAGES if FENCE.search(page.read_text(encoding="utf-8"))],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)


@each_page
def test_page(page):
    assert not wrong_outputs(page), f"python tests/support/pages.py {page.relative_to(ROOT)}"


@each_page
def test_a_comment_starts_with_a_figure_only_where_that_is_checked(page):
    lines = "".join(found[3] for found in FENCE.finditer(page.read_text(encoding="utf-8")))
    assert not re.findall(r"^(?!\s*print\().*  # -?\d.*", lines, re.MULTILINE)


def test_stale_figures_are_caught(tmp_path):
    assert missing_figures("-3.05, in 1,930 and 7", "t -3.0451 date 1930 7.6") == ["7"]
    page = tmp_path / "page.md"
    page.write_text("```python\nprint(2 + 2)\n```\n\n```text\n5\n```\n")
    assert [right for _, right in wrong_outputs(page)] == ["4\n"]


def test_commands_are_found_wherever_they_stand():
    block = "$ unitroot adf a.csv \\\n  --log > out\ncat a | unitroot kpss - # why\npip install ."
    assert list(commands(block)) == [["adf", "a.csv", "--log"], ["kpss", "-"]]
