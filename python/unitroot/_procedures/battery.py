"""Several tests from one reading of each series."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Self

from unitroot._driver import run
from unitroot._driver.entries import test_panel
from unitroot._engine import Columns, Common, Ints, Job, Plan, Running, Settings, Task
from unitroot._engine.options import without_search
from unitroot._engine.registry import Test, labelled, with_pvalues
from unitroot._engine.statuses import Tally, advice_for, first_fault
from unitroot._inference.costs import is_search
from unitroot._panel import Store
from unitroot._results import BySeries, Result
from unitroot._results.provenance import Provenance

_Plans = dict[str, tuple[Plan, Settings]]


class Results(BySeries):
    """Users get the dict alone. This joins and stores its results as one, for data in parts."""

    _stored = ("results", "single")
    _results: dict[str, Result]

    def _release(self, check_all: bool) -> None:
        for result in self._results.values():
            result._release(check_all)

    def _defer(self, again: Callable[[], Any]) -> None:
        for label, result in self._results.items():
            result._defer(partial(lambda label: again()._results[label], label))

    def _take(self, series: Ints) -> Self:
        taken = {label: result._take(series) for label, result in self._results.items()}
        return self._of(_results=taken, _single=False, _provenance=self._provenance)

    @classmethod
    def _join(cls, parts: Sequence[Self], *, numbered: bool = False) -> Self:
        joined = {
            label: Result._join([part._results[label] for part in parts], numbered=numbered)
            for label in parts[0]._results
        }
        provenance = Provenance.joined([part._provenance for part in parts])
        return cls._of(_results=joined, _single=False, _provenance=provenance)

    def _table_columns(self) -> Columns:
        columns: Columns = {}
        for label, result in self._results.items():
            own = result._table_columns()
            columns["series"] = own.pop("series")
            columns |= {f"{label}_{name}": column for name, column in own.items()}
        return columns

    def _key_columns(self) -> Columns | None:
        return next(iter(self._results.values()))._key_columns()

    def _delivered(self) -> dict[str, Result]:
        for result in self._results.values():
            result._provenance = self._provenance
        return self._results


def battery(
    data: Any,
    tests: Iterable[Test] | Mapping[str, Test] = ("adf", "phillips_perron", "kpss"),
    **options: Any,
) -> dict[str, Result]:
    """Several tests of one panel, which read each series from memory or from its file once.

    Each result is the one that its own call would give, and one warning covers them all. Dask data
    give one lazy result, whose `compute` returns the dict.

    Args:
        tests: Names of tests, their functions, or partials of those. The results are labelled by
            the tests' names, or pass a dict from your own labels to the tests.
        **options: Each goes to every test that has it, unless that test's partial sets it. A lag
            search goes to those that have one.

    >>> results = ur.battery(ur.datasets.nelson_plosser(), trend="ct")
    >>> list(results)
    ['adf', 'phillips_perron', 'kpss']
    >>> round(results["adf"]["unemployment_rate"].pvalue, 3)
    0.034
    """
    plans = _plans(tests, options)
    _, settings = next(iter(plans.values()))
    results: dict[str, Result] = run(
        partial(_test_each, plans),
        data,
        settings.axis,
        settings.threads,
        settings.progress,
        divides=lambda parts: all(plan.divides(parts) for plan, _ in plans.values()),
    )
    return results


def _plans(tests: Any, options: dict[str, Any]) -> _Plans:
    plans: _Plans = {}
    unused = options.keys() - Common.__annotations__.keys()
    for label, test, bound in labelled(tests, with_pvalues()):
        label = test.about.name if label is None else label
        if label in plans:
            raise ValueError(f"tests has {label} twice: pass a dict, with a label for each")
        if shared := sorted(bound.keys() & Running.__annotations__.keys()):
            raise ValueError(f"{shared[0]} is the same for all tests: pass it to battery itself")
        known = test.options.keys() | Common.__annotations__.keys()
        own = {k: v for k, v in without_search(options, known).items() if k in known}
        unused -= own.keys()
        try:
            plans[label] = test.plan(**own | bound)
        except (TypeError, ValueError) as error:
            raise type(error)(f"for {label}, {error}") from None
    if unused:
        search = " with a search" * (min(unused) == "lags")
        raise TypeError(f"none of the tests has the option {min(unused)!r}{search}")
    return plans


def _test_each(plans: _Plans, panel: Store, job: Job) -> Results:
    tasks = [_task(plan, settings) for plan, settings in plans.values() if _shares_tiles(plan)]
    job.stage("Testing", len(panel))
    job.run_in_advance(tasks, panel)
    results, statuses, tally = {}, [], job.tally
    for label, (plan, settings) in plans.items():
        job.tally = Tally()
        results[label] = test_panel(plan, settings, panel, job)
        tally.reps, job.tally.reps = tally.reps + job.tally.reps, ()
        if plan.groups is None:
            statuses.append(results[label]._columns["status"])
            tally.exhausted = max(tally.exhausted, job.tally.exhausted)
            tally.further |= job.tally.further
        else:
            job.tally.warn()  # its entries are not the series
    job.tally = tally
    if statuses:
        tally.advice = advice_for(*(plan.options for plan, _ in plans.values()))
        tally.count(first_fault(statuses), panel)
    return Results._of(_results=results, _single=panel.single)


def _shares_tiles(plan: Plan) -> bool:
    """Whether it takes the series as they are, and has no size to check before it runs."""
    further = (plan.groups, plan.regressors, plan.by_series, plan.periods)
    return all(each is None for each in further) and not (is_search(plan) or plan.keeps_path)


def _task(plan: Plan, settings: Settings) -> Task:
    pvalue = ("pvalue",) * (settings.inference == "asymptotic")
    return Task(plan.kernel, plan.about.outputs + pvalue)
