"""The signatures that the manual writes out are the real ones.

A signature is a code span such as `adf(data, ...)` that is alone on its line. So is one that opens
a line or lies in a table's first cell, if it starts with the function's first parameter. Any other
span is a call. A signature may leave out the common keywords.
"""

import inspect
import re

import public
import pytest
import unitroot as ur
from pages import PAGES, ROOT
from unitroot._engine.options import Common
from unitroot._engine.registry import with_pvalues

SPAN = re.compile(r"`(?:\w+\.)*(\w+)\(([^`]*)\)`")
OPENING = re.compile(r"(\|[^|]*)?")


def parameters_of(name):
    """Those of each public function, class or method of this name."""
    for path, value in public.OBJECTS.items():
        if path.rpartition(".")[2] == name:
            yield list(inspect.signature(value).parameters.values())
    for cls in public.CLASSES.values():
        if inspect.isfunction(method := public.members(cls).get(name)):
            yield list(inspect.signature(method).parameters.values())[1:]


def signatures(text):
    """The line, name and parameters of each."""
    for span in SPAN.finditer(text):
        name, written = span.groups()
        before, after = text[: span.start()].rpartition("\n")[2], text[span.end() :]
        first = re.match(r"[*, ]*(\w*)", written)[1]
        alone = not before and not after.partition("\n")[0]
        opens = OPENING.fullmatch(before)
        if alone or (opens and any(real and real[0].name == first for real in parameters_of(name))):
            yield text.count("\n", 0, span.start()) + 1, name, written


def parsed(written):
    function = eval(f"(lambda {written}: None)", {})
    return list(inspect.signature(function).parameters.values())


def expected(real, shown):
    """The real signature without its types, or the common keywords that are not shown."""
    optional = Common.__annotations__.keys() - {p.name for p in shown}
    kept = [p for p in real if p.kind != p.KEYWORD_ONLY or p.name not in optional]
    return [p.replace(annotation=p.empty) for p in kept]


def check(name, written):
    shown = parsed(written)
    right = [expected(real, shown) for real in parameters_of(name)]
    hint = " or ".join({f"{name}{inspect.Signature(each)}" for each in right})
    assert shown in right, f"write {hint}" if right else f"{name} is not public"


WRITTEN = [
    pytest.param(name, written, id=f"{page.relative_to(ROOT).as_posix()}:{line}:{name}")
    for page in PAGES
    for line, name, written in signatures(page.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize(("name", "written"), WRITTEN)
def test_signature_is_the_real_one(name, written):
    check(name, written)


@pytest.mark.parametrize("page", sorted((ROOT / "docs/tests").glob("*.md")), ids=lambda p: p.name)
def test_page_of_a_test_has_a_signature(page):
    assert list(signatures(page.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    "written",
    [
        'data, trend="c", lags="aic", max_lags=None',
        'data, *, trend="c", lags="aic", max_lags=None',
        'data, trend="c", *, lags="bic", max_lags=None',
        'data, trend="c", *, max_lags=None, lags="aic"',
        'data, trend="c", *, lags="aic", maxlag=None',
        'data, trend="c", *, lags="aic"',
        'data, trend="c", *, lags="aic", max_lags=None, seed=1',
    ],
)
def test_wrong_signature_is_caught(written):
    with pytest.raises(AssertionError, match="write adf"):
        check("adf", written)


def test_signatures_are_told_from_calls():
    text = (
        "`adf(y)`\n`kpss(data,\nlags=1)` and `lopez(data)`\n"
        "| `log()`, `diff(order=1)` | `dfgls(data)` |\n| `adf(lags=0)` |"
    )
    assert [name for _, name, _ in signatures(text)] == ["adf", "kpss", "diff"]


def test_the_default_replications_are_the_real_ones():
    page = (ROOT / "docs/inference.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([\d,]+) \| (.*?)(?:, and .*)? \|$", page, re.MULTILINE)
    written = {name: reps for reps, names in rows for name in re.findall(r"`(\w+)`", names)}
    for name, test in with_pvalues().items():
        assert written.get(name, "50,000") == f"{test.about.reps:,}", name


def test_every_public_module_has_a_reference_page():
    members = (getattr(ur, name) for name in ur.__all__)
    modules = {module.__name__ for module in [ur, *filter(inspect.ismodule, members)]}
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert set(re.findall(r"^::: (\S+)$", text, re.MULTILINE)) == modules
