"""Several tests of one panel in one table."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from unitroot._results.base import BySeries, Contribution, OfData
from unitroot._tables import Table
from unitroot._tables.cautions import Caution
from unitroot._tables.cells import listed

_HEADINGS = {"statistic": "Stat.", "pvalue": "p"}
_FIELDS = ("statistic", "pvalue", "lags", "date")


def side_by_side(
    *results: OfData | Iterable[OfData] | Mapping[str, OfData],
    fields: Iterable[str] = _FIELDS,
    title: str = "Unit root and stationarity tests",
) -> Table:
    """One table with a row for each series and a group of columns for each test.

    Rows are matched by name, and a series that a result lacks is blank there. An order of
    integration gives its order, an estimator its main figures, and a pooled test a row of its own.
    The notes state each test's null. A column is named by its group's label and its field, as in
    `adf_pvalue`.

    Args:
        *results: The results, a list of them, or a dict from your own labels to them.
        fields: What to show of each test that has it. A statistic gets stars from its p-value.
        title: The table's title.

    >>> panel = ur.datasets.nelson_plosser()
    >>> table = ur.side_by_side(ur.adf(panel), ur.kpss(panel), fields=["statistic", "pvalue"])
    >>> table.columns
    ['series', 'adf_statistic', 'adf_pvalue', 'kpss_statistic', 'kpss_pvalue']
    """
    fields = [fields] if isinstance(fields, str) else list(fields)
    given, parts = _labelled(results, fields)
    known = dict.fromkeys(key for part in parts.values() for key in part.offered)
    for field in fields:
        if field not in known and field not in _FIELDS:
            raise ValueError(f"fields must be among {', '.join(known)}, not {field!r}")

    names, places = _match([part.names for part in parts.values()])
    columns, headings, unshown = {"series": names}, {}, {}
    for (label, part), entries in zip(parts.items(), places, strict=True):
        for field, (heading, column) in part.columns.items():
            key = field if field == key_of(label) else f"{key_of(label)}_{field}"
            if key in columns:
                raise ValueError(f"two columns would be named {key!r}: give distinct labels")
            columns[key] = _spread(column, entries)
            headings[key] = ("" if key == field else label, _HEADINGS.get(field, heading))
        if part.pvalues is not None:
            unshown[f"{key_of(label)}_pvalue"] = _spread(part.pvalues, entries)
    table = Table(columns, title, notes=notes_of(given, parts))
    table._unshown = unshown
    table._find_cautions = partial(cautions_of, [*zip(parts, given, places, strict=True)])
    if isinstance(first := given[0], BySeries) and len(first._names) == len(names):
        first._keyed(table)
    return table._styled(headings, given[0]._date_unit)


def key_of(label: str) -> str:
    """A label as the start of a column's name."""
    return "_".join(label.lower().replace("-", " ").split())


def _labelled(
    given: tuple[Any, ...], fields: list[str]
) -> tuple[list[OfData], dict[str, Contribution]]:
    only: Any = given[0] if len(given) == 1 and not isinstance(given[0], OfData) else given
    members = only.values() if isinstance(only, Mapping) else only
    results: list[Any] = list(members) if isinstance(only, Iterable) else [only]
    if not results or not all(isinstance(result, OfData) for result in results):
        raise TypeError("side_by_side takes the results of tests, such as ur.adf(panel)")
    parts = [result._contribution(fields) for result in results]
    if isinstance(only, Mapping):
        return results, dict(zip(map(str, only), parts, strict=True))
    counts, seen, labelled = Counter(part.label for part in parts), Counter[str](), {}
    for part in parts:
        seen[part.label] += 1
        label = f"{part.label} {seen[part.label]}" if counts[part.label] > 1 else part.label
        labelled[label] = part
    return results, labelled


def notes_of(results: list[OfData], parts: dict[str, Contribution]) -> list[str]:
    """Each sentence once, after the labels of the results that it is true of."""
    said: dict[str, list[str]] = {}
    for result, (label, part) in zip(results, parts.items(), strict=True):
        for sentence in (*result.notes, *part.notes):
            said.setdefault(sentence, []).append(label)
    paragraphs: dict[tuple[str, ...], list[str]] = {}
    for sentence, labels in said.items():
        paragraphs.setdefault(tuple(labels), []).append(sentence)
    titles = {label: part.title for label, part in parts.items() if part.title != f"{label} test"}
    by_title = {title: [k for k in titles if titles[k] == title] for title in titles.values()}
    notes = [" ".join(f"{listed(labels)}: {title}." for title, labels in by_title.items())]
    for owners, sentences in sorted(paragraphs.items(), key=lambda item: -len(item[0])):
        notes.append(" ".join([f"{listed(owners)}."] * (len(owners) < len(parts)) + sentences))
    return list(filter(None, notes))


def cautions_of(results: list[tuple[str, OfData, Any]], every: bool) -> list[Caution]:
    """Each result's, under its label and on the table's rows."""
    return [
        caution._replace(flags=caution.flags[entries] & (entries >= 0), test=label)
        for label, result, entries in results
        for caution in result._cautions(every)
    ]


def _match(arrays: list[Any]) -> tuple[Any, list[Any]]:
    """Every name in order of appearance, and each one's entry in each result, or -1."""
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
