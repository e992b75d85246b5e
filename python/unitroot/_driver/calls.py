"""A test with its options, which is kept, so that a loop over single series wastes no time."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np

from unitroot import _core
from unitroot._cautions.limits import GROSS, LIMITS
from unitroot._driver.running import run
from unitroot._engine import Entries, Plan, Settings
from unitroot._inference.costs import is_search
from unitroot._panel import Store
from unitroot._panel.codes import KNOWN
from unitroot._panel.lone import ONE, recalled

_PLAIN = {str, int, float, bool, type(None)}
_OF_DATA = ("_columns", "_calendar", "_names", "_tested", "_provenance")
_MOST_CALLS = 256


class Call:
    """`work` is the plan's on a panel."""

    def __init__(self, work: Callable[..., Any], plan: Plan, settings: Settings) -> None:
        self._plan, self._settings, self._work = plan, settings, partial(work, plan, settings)
        self._shared: dict[str, Any] | None = None
        self._keep, self._fewest = (*plan.about.outputs, "pvalue"), 0

    def on(self, data: Any) -> Any:
        """After a first result, an ordinary series goes straight to the kernel if it can."""
        if self._shared is not None:
            store = Store([data], ONE, True) if type(data) is np.ndarray else recalled(data)
            if store is not None:
                plan, values = self._plan, store.blocks[0]
                if columns := _core.run_alone(plan.kernel, values, self._keep, self._fewest, KNOWN):
                    # Passing the members to `_of` would add a tenth to the call.
                    result = object.__new__(plan.about.made)
                    result.__dict__ = own = self._shared.copy()
                    own["_columns"], own["_calendar"] = columns, store.calendar
                    own["_names"], own["_tested"] = store.names, Entries(store, store.names, True)
                    return result
        plan, how = self._plan, self._settings
        result = run(self._work, data, how.axis, how.threads, how.progress, divides=plan.divides)
        if self._shared is None and self._is_kernels_own(result):
            if plan.about.name in GROSS:  # which warn of shorter series
                self._fewest = int(np.ceil(LIMITS[plan.about.name](plan.options, 1)[1]))
            self._shared = {
                name: value for name, value in vars(result).items() if name not in _OF_DATA
            }
        return result

    def _is_kernels_own(self, result: Any) -> bool:
        """Whether it is one series' result, to which nothing was added but the limit law."""
        plan, how, columns = self._plan, self._settings, vars(result).get("_columns", {})
        return (
            vars(result).get("_single", False)
            and (how.inference, how.axis) == ("asymptotic", 0)
            and not (how.given_reps or how.auto or plan.about.dated or is_search(plan))
            and not any((plan.groups, plan.regressors, plan.periods, plan.by_series, plan.choose))
            and columns.keys() == {"statistic", "status", *self._keep}
            and all(type(column) is np.ndarray for column in columns.values())
        )


def key_of(given: tuple[Any, ...], keywords: dict[str, Any]) -> Hashable:
    """None for arguments that could change. The types tell 1 from True."""
    kinds = (*map(type, given), *map(type, keywords.values()))
    return (given, *keywords.items(), kinds) if _PLAIN.issuperset(kinds) else None


def keep(calls: dict[Hashable, Call], key: Hashable, call: Call) -> None:
    if len(calls) >= _MOST_CALLS:
        calls.clear()
    calls[key] = call
