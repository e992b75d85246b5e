"""The case and the lags of an error-correction model, where the data choose them.

They reach the kernel as each entry's integer option: 1 for a free constant or 0 for a restricted
one, plus twice the lags, plus 256 times any rank. A choice that fails is minus its status.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._engine import Columns, Entries, Ints, Job, Plan, Ragged
from unitroot._procedures.exog import sized_kernel
from unitroot._procedures.trend_test import trending
from unitroot._results.fields import Field
from unitroot._tables import Table
from unitroot._tables.cells import counted

RANK = 256
SEASONS = "Give period, for seasonal dummies."
_RESTRICTED = {"rc": ("constant",), "rt": ("trend",)}
_COMPARED = "Lags are of the differences, and all have the rows of the most. The least is best."
_BY_LAGS = {"likelihoods": "log_likelihood", "aic": "aic", "bic": "bic", "hqic": "hqic"}


def are_left(options: Mapping[str, Any]) -> bool:
    """Whether options that the kernel has accepted leave anything to the data."""
    return options["trend"] == "auto" or isinstance(options["lags"], str)


def kernel_options(plan: Plan) -> dict[str, Any]:
    return plan.options | {"exog": None, "fixed": len(plan.fixed)}


def choose(plan: Plan, entries: Entries, job: Job) -> Columns:
    """The "option", and the criteria of any search."""
    feed, found, option = entries.feed(), {}, np.zeros(len(entries), np.int64)
    if plan.options["trend"] == "auto":
        for member in range(entries.size):
            option |= trending(feed.member(member), job)
    if isinstance(plan.options["lags"], str):
        search = sized_kernel("var_lags", kernel_options(plan), entries.size)
        searched = job.run(search, plan.completed(feed, None), ("lags", *_BY_LAGS), weight=0)
        option = unless_flagged(option + 2 * searched["lags"], searched)
        found = {key: searched[key] for key in _BY_LAGS}
    return found | {"option": option}


def unless_flagged(option: Ints, columns: Columns) -> Ints:
    return np.where(columns["status"] == 0, option, -columns["status"].astype(np.int64))


def cases(options: Mapping[str, Any], columns: Columns) -> NDArray[Any]:
    """Each entry's, and "" for a flagged one."""
    given = options["trend"]
    own = np.where(columns["option"] % 2, "c", "rc") if given == "auto" else given
    return np.where(columns["status"] == 0, own, "").astype(object)


def restricted(case: str) -> tuple[str, ...]:
    """The name of the term that only the relations have, if there is one."""
    return _RESTRICTED.get(case, ())


class Chosen(Field[str | NDArray[Any]]):
    """The case, for which a table has a column only if the data chose it."""

    def __init__(self) -> None:
        super().__init__('The case that was used: for "auto", "c" or "rc".', shown="all")

    def __set_name__(self, owner: type, name: str) -> None:
        super().__set_name__(owner, name)
        self.outputs = ()

    def is_in(self, result: Any) -> bool:
        return True

    def columns(self, result: Any) -> list[Field[Any]]:
        return [self] if result._description.options["trend"] == "auto" else []

    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        return cases(result._description.options, result._columns)[entries]


def facts(one: Any) -> list[tuple[str, str]]:
    """What was chosen for one system."""
    options, words = one._description.options, []
    if isinstance(options["lags"], str):
        lags = counted(int(one._columns["lags"][0]), "lagged difference")
        words.append(f"{lags}, by {options['lags'].upper()}")
    if options["trend"] == "auto":
        free = one.trend == "c"
        words.append(
            "a free constant, as some series has a trend"
            if free
            else "a constant in the relations only, as no series has a trend"
        )
    return [("Chosen", "; ".join(words))] if words else []


def by_lags(result: Any) -> Table:
    searched, none = (
        "aic" in result._columns,
        Ragged(np.zeros(1, np.int64), {"values": np.empty(0)}),
    )
    lists = {name: result._columns.get(key, none) for key, name in _BY_LAGS.items()}
    owners, lags = lists["aic"].places()
    columns = {"series": result._entry_names(owners), "lags": lags}
    columns |= {name: own.values for name, own in lists.items()}
    note = _COMPARED if searched else 'There was no search: use lags="aic", "bic" or "hqic".'
    headings = {key: ("", key.upper()) for key in ("aic", "bic", "hqic")}
    return Table(columns, "Criteria by lags", notes=[note])._styled(headings)
