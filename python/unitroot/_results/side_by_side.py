"""Several tests of one panel in one table."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from unitroot._results.result import Result
from unitroot._tables import Table

_HEADINGS = {"statistic": "Stat.", "pvalue": "p"}


def side_by_side(
    *results: Result | Iterable[Result] | Mapping[str, Result],
    fields: Iterable[str] = ("statistic", "pvalue", "lags", "date"),
    title: str = "Unit root and stationarity tests",
) -> Table:
    """One table with a row for each series and a group of columns for each test.

    Rows are matched by name, and a series that a result lacks is blank there. The notes state each
    test's null. A column is named by its group's label and its field, as in `adf_pvalue`.

    Args:
        *results: The results, a list of them, or a dict from your own labels to them.
        fields: What to show of each result that has it. Stars need "statistic" and "pvalue".
        title: The table's title.

    >>> panel = ur.datasets.nelson_plosser()
    >>> table = ur.side_by_side(ur.adf(panel), ur.kpss(panel), fields=["statistic", "pvalue"])
    >>> table.columns
    ['series', 'adf_statistic', 'adf_pvalue', 'kpss_statistic', 'kpss_pvalue']
    """
    labelled = _labelled(results)
    fields = [fields] if isinstance(fields, str) else list(fields)
    offered = {label: result._table_fields for label, result in labelled.items()}
    known = dict.fromkeys(key for keys in offered.values() for key in keys)
    for field in fields:
        if field not in known and field != "date":
            raise ValueError(f"fields must be among {', '.join(known)}, not {field!r}")

    names, places = _match(list(labelled.values()))
    columns, headings, notes = {"series": names}, {}, []
    for (label, result), entries in zip(labelled.items(), places, strict=True):
        prefix = "_".join(label.lower().replace("-", " ").split())
        for field in (field for field in fields if field in offered[label]):
            if (key := f"{prefix}_{field}") in columns:
                raise ValueError(f"two columns would be named {key!r}: give distinct labels")
            columns[key] = _spread(result._figures(field), entries)
            headings[key] = (label, _HEADINGS.get(field, offered[label][field].heading))
        untested = result._untested_notes(result._noun, named=False)
        about = result._description
        named = about.title if about.title == f"{label} test" else f"{label}: {about.title}"
        notes.append(" ".join([f"{named}.", about.note(), *untested]))
    notes[:0] = dict.fromkeys(note for result in labelled.values() for note in result.notes)
    date_unit = next(iter(labelled.values()))._date_unit
    return Table(columns, title, notes=notes)._styled(headings, date_unit)


def _labelled(given: tuple[Any, ...]) -> dict[str, Result]:
    only: Any = given[0] if len(given) == 1 and not isinstance(given[0], Result) else given
    listed = isinstance(only, Iterable)
    results: list[Any] = (
        list(only.values() if isinstance(only, Mapping) else only) if listed else [only]
    )
    if not results or not all(isinstance(result, Result) for result in results):
        raise TypeError("side_by_side takes the results of tests, such as ur.adf(panel)")
    if any(result._starts is not None for result in results):
        raise ValueError("side_by_side needs one entry for each series, not rolling windows")
    if isinstance(only, Mapping):
        return {str(label): result for label, result in only.items()}
    tests = [result._description.test for result in results]
    seen: Counter[str] = Counter()
    labelled = {}
    for test, result in zip(tests, results, strict=True):
        seen[test] += 1
        label = result._about.heading
        labelled[f"{label} {seen[test]}" if tests.count(test) > 1 else label] = result
    return labelled


def _match(results: list[Result]) -> tuple[Any, list[Any]]:
    """Every name in order of appearance, and each one's entry in each result, or -1."""
    arrays = [result._names.array() for result in results]
    if all(np.array_equal(array, arrays[0]) for array in arrays[1:]):
        return arrays[0], [np.arange(len(arrays[0]))] * len(arrays)
    lists = [array.tolist() for array in arrays]
    names = dict.fromkeys(name for own in lists for name in own)
    lookups = ({name: entry for entry, name in enumerate(own)} for own in lists)
    places = [np.array([lookup.get(name, -1) for name in names]) for lookup in lookups]
    return np.fromiter(names, dtype=object, count=len(names)), places


def _spread(column: Any, entries: Any) -> Any:
    """The column at these entries, and missing at -1."""
    present = entries >= 0
    if column.dtype.kind in "iub":
        spread: Any = np.ma.masked_array(np.zeros(len(entries), column.dtype), True)
    else:
        missing = {"f": np.nan, "M": "NaT"}.get(column.dtype.kind)
        spread = np.full(len(entries), missing, dtype=column.dtype)
    spread[present] = column[entries[present]]
    return spread
