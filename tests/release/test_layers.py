"""Each part of the code imports only from those before it, as the architecture page says."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PYTHON = (
    "_base _panel _reading _tables _engine _inference _results _procedures _order _pooled _plots "
    "_report _batches _dask _cli"
)
RUST = " ".join(re.findall(r"mod (\w+);", (ROOT / "src/lib.rs").read_text()))


# Imports inside a function, such as a result's way to its plot, are not at the start of a line.
@pytest.mark.parametrize(
    ("folder", "order", "pattern"),
    [("python/unitroot", PYTHON, r"(?m)^from unitroot\.(\w+)"), ("src", RUST, r"use crate::(\w+)")],
    ids=["python", "rust"],
)
def test_dependencies_point_one_way(folder, order, pattern):
    layers, imports = order.split(), set()
    for path in [*(ROOT / folder).rglob("*.py"), *(ROOT / folder).rglob("*.rs")]:
        layer = path.relative_to(ROOT / folder).parts[0].partition(".")[0]
        used = re.findall(pattern, path.read_text(encoding="utf-8"))
        imports |= {(layer, other) for other in used if {layer, other} <= set(layers)}
    assert len(imports) > len(layers)
    assert [pair for pair in imports if layers.index(pair[0]) < layers.index(pair[1])] == []
