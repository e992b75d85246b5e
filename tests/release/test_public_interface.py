"""The promise to users: a release may add lines to `public_interface.txt`, and change none.

A function's line may gain a keyword with a default. Running this module writes the file anew.
"""

import inspect
from pathlib import Path

import public
import pytest
import unitroot as ur
from unit_panels import regions

PINNED = Path(__file__).with_name("public_interface.txt")
PROTOCOLS = ("__contains__", "__getitem__", "__iter__", "__len__")
SEASONAL = ("hegy", "canova_hansen", "ocsb")
# These give arrays or a dict.
PLAIN = ("ndiffs", "nsdiffs", "seasonal_strength", "battery")
MORE_POSITIONAL = {
    "rolling": 3,
    "inttest": 7,
    "compat.adfuller": 6,
    "compat.kpss": 4,
    "compat.coint": 7,
}


def signature(function):
    """Names, order, defaults and which are keywords; not the annotations."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return inspect.Signature(bare)


def callables_and_attributes():
    """Each public name with its signature, or with None if it is not called."""
    for name, item in public.OBJECTS.items():
        if not inspect.isclass(item):
            yield name, signature(item)
            continue
        members = public.members(item)
        yield name, signature(members["__init__"]) if "__init__" in members else None
        for member, value in sorted(members.items()):
            if member[0] != "_" or (member in PROTOCOLS and value is not None):
                yield f"{name}.{member}", signature(value) if inspect.isfunction(value) else None


def results():
    """One of each kind whose fields and columns depend on the function that made it."""
    panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money"]).between(1909)
    for name, function in public.OBJECTS.items():
        parameters = signature(function).parameters if inspect.isfunction(function) else ()
        if next(iter(parameters), None) == "data" and name not in PLAIN:
            options = {"reps": 99, "k": 3, "lags": 1, "path": True}
            options |= {"period": 4} if name in SEASONAL else {}
            of_units = name.startswith("pooled.") and "y" in parameters
            options |= {"reps": None} if of_units else {}
            data = regions("y_coint", "x1") if of_units else panel
            yield name, function(data, **{k: v for k, v in options.items() if k in parameters})
    yield "rolling", ur.rolling(ur.adf, panel, 50)


def interface():
    lines = [f"{name}{called or ''}" for name, called in callables_and_attributes()]
    for name, result in results():
        own = sorted(n for n in set(dir(result)) - set(dir(type(result))) if n[0] != "_")
        lines.append(f"{name} gives {type(result).__name__}" + f": {', '.join(own)}" * bool(own))
        lines.append(f"{name} has the columns {result.to_csv().splitlines()[0]}")
    return lines


def test_the_interface_is_as_pinned():
    assert interface() == PINNED.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("module", public.MODULES, ids=lambda module: module.__name__)
def test_a_module_shows_only_what_it_lists(module):
    assert sorted(name for name in dir(module) if name[0] != "_") == sorted(module.__all__)


def test_every_other_module_is_private():
    stems = {path.stem for path in Path(ur.__file__).parent.iterdir() if path.name != "py.typed"}
    assert {stem for stem in stems if stem[0] not in "_."} == {
        "compat",
        "datasets",
        "expr",
        "pooled",
        "simulate",
    }


def test_arguments_after_the_second_are_keywords():
    for name, called in callables_and_attributes():
        kinds = [each.kind for each in called.parameters.values()] if called else []
        positional = kinds.count(inspect.Parameter.POSITIONAL_OR_KEYWORD)
        assert positional <= MORE_POSITIONAL.get(name, 2), name


if __name__ == "__main__":
    PINNED.write_text("\n".join(interface()) + "\n", encoding="utf-8", newline="\n")
