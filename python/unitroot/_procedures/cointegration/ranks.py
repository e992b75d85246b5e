"""How the figures of Johansen's test, which go by rank, are held, tabulated and printed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._engine import Columns, Ints
from unitroot._procedures.cointegration import choices, equations, relations
from unitroot._results import Count, Figures
from unitroot._tables import Table
from unitroot._tables.cells import as_text, counted
from unitroot._tables.display import Display, View, lay_out

TESTS = {"trace": "Trace", "max": "Maximum eigenvalue"}
FULL_RANK = "A rank equal to the number of series means that each is stationary by itself."

_PARTS = {"": ("values", "statistic"), "_critical_5": ("critical", "5% critical")}
_PARTS["_pvalue"] = ("pvalue", "p-value")
_QUADRATIC = 'With trend="ct" the p-values assume quadratic trends. For linear ones, use "rt".'
_STEPS = (
    "The asymptotic p-values allow for impulses and stationary series among the further "
    "regressors, but not for steps or trends."
)


class Rank(Count):
    def __init__(self, doc: str) -> None:
        super().__init__(doc, shown="all", source="trace")

    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        return np.asarray(result._columns["rank"][entries])


class ByRank(Figures):
    def __init__(self, doc: str, each: str, source: str = "") -> None:
        super().__init__(doc, each=each, width=_most_series, first=0, source=source)


class PValues(ByRank):
    """The kernel's own null is that of rank 0, so it gives that statistic apart, to be judged."""

    array = "pvalue"

    def __init__(self, doc: str, test: str) -> None:
        super().__init__(doc, f"{test}_pvalue", test)
        self.judged = (f"{test}_0",)
        self.outputs += self.judged


class Vectors(Figures):
    def value(self, result: Any) -> Any:
        lists, sizes = self.lists(result), result._columns["size"].tolist()
        flat = zip(lists.split(lists.values), sizes, strict=True)
        matrices = [own.reshape(size, len(own) // size).T for own, size in flat]
        return matrices[0] if result._single else matrices


def _most_series(result: Any) -> int:
    return int(result._columns["size"].max(initial=len(result._variables)))


def cases(result: Any) -> NDArray[Any]:
    return choices.cases(result._description.options, result._columns)


def _restricted(one: Any) -> tuple[str, ...]:
    return choices.restricted(cases(one)[0])


def _figures(result: Any) -> tuple[Ints, Columns, dict[str, tuple[str, str]]]:
    """The system of each row, the rows by rank, and their headings."""
    eigenvalues = result._columns["eigenvalues"]
    owners, places = eigenvalues.places()
    columns, headings = {"rank": places, "eigenvalue": eigenvalues.values}, {}
    for name, title in TESTS.items():
        for suffix, (array, heading) in _PARTS.items():
            columns[name + suffix] = result._columns[name].arrays[array]
            headings[name + suffix] = title, heading
    return owners, columns, headings


def by_rank(result: Any) -> Table:
    owners, columns, headings = _figures(result)
    columns = {"series": result._entry_names()[owners]} | columns
    return Table(columns, "Johansen's tests by rank")._styled(headings)


def coefficient_places(result: Any) -> tuple[Ints, Ints, Ints]:
    """For each number in the vectors: its entry, its vector and its row."""
    (owners, places), own = result._columns["vectors"].places(), cases(result)
    heights = result._columns["size"] + np.isin(own, ["rc", "rt"])
    return owners, *np.divmod(places, heights[owners])


def coefficient_columns(result: Any) -> Columns:
    (owners, numbers, rows), own = coefficient_places(result), cases(result)
    terms = (
        (*result._terms(system), *choices.restricted(case))[row]
        for system, case, row in zip(owners, own[owners], rows, strict=True)
    )
    return {
        "series": result._entry_names()[owners],
        "vector": numbers + 1,
        "term": np.fromiter(map(as_text, terms), dtype=object, count=len(rows)),
        "coefficient": result._columns["vectors"].values,
    }


def coefficients(result: Any) -> Table:
    columns = coefficient_columns(result)
    note = "Only a system's first vectors, as many as its rank, are cointegrating relations."
    return Table(columns, "Johansen's vectors", notes=[note])


def found_relations(one: Any) -> list[relations.Relation]:
    """As many as the rank, or else the combination that comes nearest to being stationary."""
    size, powers = int(one._columns["size"][0]), [term == "trend" for term in _restricted(one)]
    vectors = one._columns["vectors"].values.reshape(-1, size + len(powers))
    kept = vectors[: max(one._columns["rank"][0], 1)]
    return [relations.Relation(own[:size], np.r_[[0.0] * sum(powers), own[size:]]) for own in kept]


def remarks(result: Any) -> list[str]:
    about, columns = result._description, result._columns
    notes = [_QUADRATIC] * (about.options["trend"] == "ct")
    if np.any(columns["rank"] == columns["size"]):
        notes.append(FULL_RANK)
    if about.options.get("exog") and about.inference == "asymptotic":
        notes.append(_STEPS)
    return notes


def display(result: Any, view: View) -> Display | None:
    """For one system, the table by rank and the relations."""
    if not equations.is_alone(result):
        return None
    about, (_, figures, headings) = result._description, _figures(result)
    columns, rank = lay_out(figures, view, headings, stars=view.paper), result.rank
    facts = [
        ("Null", "The number of cointegrating relations is at most the row's rank."),
        ("Options", about.options_text()),
        ("P-values", about.inference_text()),
        *choices.facts(result),
        ("Observations", f"{result.nobs:,}"),
    ]
    chosen = (
        f"At the {100 * about.options['alpha']:g}% level the "
        f"{TESTS[about.options['statistic']].lower()} test finds rank {rank}: "
        f"{counted(rank, 'cointegrating relation')}."
    )
    (first, *others), notes = result._terms(0), [chosen]
    others += ["" if term == "constant" else "t" for term in _restricted(result)]
    for number, vector in enumerate(result.vectors.T[: max(rank, 1)], 1):
        label = f"Relation {number}" if rank else "The nearest to a relation"
        notes.append(f"{label}: {as_text(first)} {relations.signed_terms(vector[1:], others)}")
    return equations.framed(result, view, columns, facts, [*notes, *remarks(result)])
