"""Each part of the code imports only from those before it, as the architecture page says."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "python" / "unitroot"
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")


def listed(heading):
    """The names in the first column of the table under a heading of the architecture page."""
    table = re.search(rf"(?ms)^## {heading}$.*?((?:^\|.*?\n)+)\n", PAGE)[1]
    return re.findall(r"`(\w+)`", " ".join(row.split("|")[1] for row in table.splitlines()))


def python_imports():
    """For each module, those that it imports anywhere: in a function, or only for its types."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    imports = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imports[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, name
                full = (
                    f"{node.module}.{alias.name}" for alias in node.names if alias.name != "_core"
                )
                imports[name] |= {each if each in paths else node.module for each in full}
    return {name: used & set(paths) for name, used in imports.items()}


def python_layers():
    # The package's public modules come after everything but the command.
    for name, used in python_imports().items():
        first, *others = ([*each.split("."), ""][1] for each in (name, *used))
        yield from ((first, other) for other in others)


def rust_layers():
    for path in (ROOT / "src").rglob("*.rs"):
        code = re.sub(r"//.*", "", path.read_text(encoding="utf-8")).partition("#[cfg(test)]")[0]
        if "tests" not in (path.stem, path.parent.name):
            layer = path.relative_to(ROOT / "src").parts[0].removesuffix(".rs")
            yield from ((layer, other) for other in re.findall(r"crate::(\w+)", code))


@pytest.mark.parametrize(("heading", "pairs"), [("Python", python_layers), ("Rust", rust_layers)])
def test_dependencies_point_one_way(heading, pairs):
    order, pairs = listed(heading), set(pairs())
    public = (
        {"", "__main__", "compat", "datasets", "expr", "pooled", "simulate"}
        if heading == "Python"
        else set()
    )
    assert {layer for pair in pairs for layer in pair} - public == set(order)
    place = {name: order.index(name) for name in order} | dict.fromkeys(public, len(order) - 1.5)
    assert [(a, b) for a, b in pairs if a != "__main__" and place[a] < place[b]] == []


def test_only_a_panels_own_files_reach_into_it():
    files = (path for path in PACKAGE.rglob("*.py") if path.parent.name != "_panel")
    reaching = [path.name for path in files if re.search(r"\._store\b", path.read_text("utf-8"))]
    assert reaching == []


def test_no_python_files_form_a_circle():
    TopologicalSorter(python_imports()).prepare()
