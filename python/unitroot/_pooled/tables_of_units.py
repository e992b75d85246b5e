"""A panel paper's later tables: tests of cointegration, and the long run by several methods."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from unitroot._base.naming import check_distinct
from unitroot._engine import Columns, Common
from unitroot._engine.registry import Registered
from unitroot._panel import Panel
from unitroot._pooled.slopes import long_run
from unitroot._results.base import Contribution
from unitroot._results.side_by_side import cautions_of, key_of, notes_of
from unitroot._tables import Table
from unitroot._tables.cells import as_text, listed, printable
from unitroot._tables.display import Headings

Given = list[tuple[Any, Registered, dict[str, Any]]]
"""Each test's label, if it has one, and the keywords that are bound to it."""

_TRENDS = {"n": "No constant", "c": "Constant", "ct": "Constant and trend"}
_OF_TESTS, _OF_METHODS = ("trend", "statistic"), ("method", "level")


def table(panel: Panel, given: Given, trends: Sequence[str], options: dict[str, Any]) -> Table:
    trends = [trends] if isinstance(trends, str) else list(trends)
    if not trends or not all(isinstance(trend, str) and trend in _TRENDS for trend in trends):
        raise ValueError(f'trends must be some of "n", "c" and "ct", not {trends!r}')
    taken = {name for _, test, _ in given for name in (*test.options, *Common.__annotations__)}
    if unused := options.keys() - (taken - {"trend"}):
        raise TypeError(f"none of these tests takes {min(unused)!r} in a table")
    estimates = [test.about.name == long_run.ABOUT.name for _, test, _ in given]
    if any(estimates) and not all(estimates):
        raise ValueError("long_run has a table of its own: leave out the tests, or leave it out")
    if all(estimates):
        return _of_methods(panel, given, {"trend": trends[0]} | options)
    return _of_tests(panel, given, list(dict.fromkeys(trends)), options)


def _run(panel: Panel, test: Registered, shared: dict[str, Any], bound: dict[str, Any]) -> Any:
    known = {*test.options, *Common.__annotations__}
    if len(test.about.inferences) == 1:
        known -= {"inference", "reps"}
    return test.function(panel, **{k: v for k, v in shared.items() if k in known} | bound)


def _of_tests(panel: Panel, given: Given, trends: list[str], options: dict[str, Any]) -> Table:
    """A row for each statistic, and a pair of columns for each trend."""
    labels = [test.about.heading if label is None else as_text(label) for label, test, _ in given]
    check_distinct(labels, "{} comes twice: give the tests labels, in a dict")
    rows: dict[tuple[str, str], dict[str, float]] = {}
    results, used = [], []
    for label, (_, test, bound) in zip(labels, given, strict=True):
        has_choice = "trend" in test.options and "trend" not in bound
        for trend in trends if has_choice else [bound.get("trend", test.about.trend)]:
            result = _run(panel, test, options | {"trend": trend}, bound)
            alone = {"name": [""], "statistic": [result.statistic], "pvalue": [result.pvalue]}
            own = result._extras.get("statistics", alone)
            for place, name in enumerate(own["name"]):
                figures = {f"{trend}_{key}": own[key][place] for key in ("statistic", "pvalue")}
                rows.setdefault((label, name), {}).update(figures)
            y, *x = map(as_text, result._extras["variables"])
            model = printable(f"{y} is regressed on {listed(x)}.")
            about = result._description
            notes = [model, f"Null: {about.null}", f"P-values: {about.inference_text()}."]
            notes += _notes(result, f"Alternative: {about.alternative}", _OF_TESTS)
            results.append((label, result, notes))
            used.append(trend)
    owners, names = (np.array(own, object) for own in zip(*rows, strict=True))
    columns: Columns = {"test": owners, "name": names}
    headings = {"test": ("", "Test"), "name": ("", "Statistic")}
    for trend in dict.fromkeys(used):
        for key, heading in ("statistic", "Value"), ("pvalue", "p-value"):
            column = f"{trend}_{key}"
            columns[column] = np.array([own.get(column, np.nan) for own in rows.values()])
            headings[column] = _TRENDS[trend], heading
    title = "Panel cointegration tests" if all(names) else "Tests of the panel's long-run relation"
    return _finished(columns, headings, title, results)


def _of_methods(panel: Panel, given: Given, options: dict[str, Any]) -> Table:
    """A row for each slope, and a pair of columns for each method."""
    results = []
    for label, test, bound in given:
        chosen = (options | bound).get("method")
        named = chosen and label is not None and not as_text(label).startswith(test.about.heading)
        for method in [chosen] if chosen else long_run.METHODS:
            # Among several methods, each takes the options that it has.
            own = long_run.METHODS[method].options if method in long_run.METHODS else ()
            spared = long_run.DEFAULTS.keys() - own
            shared, keywords = ({k: d[k] for k in d.keys() - spared} for d in (options, bound))
            result = _run(panel, test, shared | {"method": method}, bound if chosen else keywords)
            results.append((as_text(label) if named else result._extras["label"], result))
    check_distinct(
        [key_of(label) for label, _ in results], "{} comes twice: give labels, in a dict"
    )
    parts = [long_run.rows_of(result) for _, result in results]
    slopes = dict.fromkeys(as_text(term) for part in parts for term in part["slopes"]["term"])
    rest = sorted({term for part in parts for term in part["rest"]["term"]})
    terms = [("slopes", term) for term in slopes] + [("rest", term) for term in rest]
    columns: Columns = {"term": np.array([term for _, term in terms], object)}
    headings, unshown = {"term": ("", "Term")}, {}
    for (label, _), part in zip(results, parts, strict=True):
        key, places = key_of(label), {k: [*map(as_text, own["term"])] for k, own in part.items()}
        for field, name in ("estimate",) * 2, ("error", "standard_error"), ("pvalue",) * 2:
            cells = (
                part[kind][field][places[kind].index(term)] if term in places[kind] else np.nan
                for kind, term in terms
            )
            columns[f"{key}_{name}"] = np.fromiter(cells, float)
        headings |= {
            f"{key}_estimate": (label, "Estimate"),
            f"{key}_standard_error": (label, "S.e."),
        }
        unshown[f"{key}_estimate_pvalue"] = columns[f"{key}_pvalue"]
    title = f"Long-run coefficients of {as_text(results[0][1]._extras['variables'][0])}"
    noted = [
        (label, own, _notes(own, own._description.title, _OF_METHODS)) for label, own in results
    ]
    made = _finished(columns, headings, title, noted)
    made._unshown, made._for_people = unshown, list(headings)
    return made


def _notes(result: Any, own: str, hidden: tuple[str, ...]) -> list[str]:
    """The sentence that is its `own`, with the options that the table's headings do not show."""
    shown = {k: v for k, v in result._description.options.items() if k not in hidden}
    options = replace(result._description, options=shown).options_text()
    options = f" ({options})".replace('"', "").replace("=", " = ") * bool(options)
    units = f"Units: {len(result.names):,}."
    return [f"{own.removesuffix('.')}{options}.", units, *result._all_remarks()]


def _finished(
    columns: Columns, headings: Headings, title: str, results: list[tuple[str, Any, list[str]]]
) -> Table:
    """Each result comes with its label and its notes. One label may have several."""
    notes: dict[str, dict[str, None]] = {}
    for label, _, own in results:
        notes.setdefault(label, {}).update(dict.fromkeys(own))
    rows = np.zeros(1, np.int64)
    parts = {k: Contribution(k, f"{k} test", rows, {}, notes=[*own]) for k, own in notes.items()}
    last = {label: result for label, result, _ in results}
    made = Table(columns, title, notes=notes_of([*last.values()], parts))._styled(headings)
    made._find_cautions = partial(cautions_of, [(label, own, rows) for label, own, _ in results])
    made._noun = ""
    return made
