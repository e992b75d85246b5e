"""P-values adjusted for testing many series at once, and the table of those that survive."""

from functools import partial

import numpy as np

from unitroot._base import checks
from unitroot._base.errors import DataWarning, warn
from unitroot._engine import Columns, Floats, Ints
from unitroot._engine.registry import POOLED
from unitroot._results.printout import shown_keys, strongest_first
from unitroot._results.tested import Tested
from unitroot._tables import Table
from unitroot._tables.cautions import Caution
from unitroot._tables.cells import counted
from unitroot._tables.display import View

METHODS = ("fdr_bh", "fdr_by", "holm", "bonferroni")


def adjust(pvalues: Floats, method: str) -> Floats:
    """NaNs stay, and do not count as tests."""
    checks.choice("method", method, METHODS)
    count = int(np.count_nonzero(~np.isnan(pvalues)))
    order = np.argsort(pvalues)[:count]
    rising, ranks = pvalues[order], np.arange(1, count + 1)
    if method == "bonferroni":
        scaled = rising * count
    elif method == "holm":
        scaled = np.maximum.accumulate(rising * ranks[::-1])
    else:
        dependence = np.sum(1 / ranks) if method == "fdr_by" else 1.0
        scaled = np.minimum.accumulate((rising * (count * dependence / ranks))[::-1])[::-1]
    adjusted = np.full(len(pvalues), np.nan)
    adjusted[order] = np.minimum(scaled, 1.0)
    return adjusted


def adjusted(result: Tested, method: str, alpha: float) -> Floats:
    """With a warning if they are adjusted twice, or if too few draws leave none below `alpha`."""
    pvalues, about = adjust(result._columns["pvalue"], method), result._description
    if any(test.about.title == about.title for test in POOLED.values()):
        message = (
            "these p-values allow for the number of series already, and are now adjusted twice"
        )
        warn(f"{message}: use them as they are", DataWarning)
    elif about.inference != "asymptotic" and not (pvalues < alpha).any():
        count, own = int(np.count_nonzero(~np.isnan(pvalues))), result._about.draws
        draws = own(about.reps, count) if own and about.inference == "bootstrap" else about.reps
        factor = count * (np.sum(1 / np.arange(1, count + 1)) if method == "fdr_by" else 1)
        if count > 1 and factor >= alpha * (draws + 1):
            warn(
                f"with {about.reps:,} replications no p-value is small enough to survive {method} "
                f"alone among {count:,}, so the want of discoveries is no evidence: use "
                f"reps={int(about.reps * factor / alpha / draws) + 1} or more",
                DataWarning,
            )
    return pvalues


def with_adjusted(result: Tested, pvalues: Floats, method: str, rows: Ints | None = None) -> Table:
    """The columns of all the entries, or of some, with the adjusted p-values beside their own."""
    about, own = result._description, slice(None) if rows is None else rows
    columns = {"series": result._entry_names(rows)}
    for name in result._table_fields:
        columns[name] = result._column(name, own)
        if name == "pvalue":
            columns["adjusted_pvalue"] = pvalues[own]
    tested = counted(int(np.count_nonzero(~np.isnan(pvalues))), "test")
    note = f"P-values are adjusted by {method} over {tested}, and the stars follow those."
    table = Table(columns, about.title, notes=[*result.notes, about.note(), note])
    table._unshown, table._ids = {"pvalue": pvalues[own]}, partial(_keys, result, own)
    table._find_cautions = partial(
        _cautions, result, np.arange(len(result)) if rows is None else rows
    )
    table._noun = result._noun
    return table._styled(date_unit=result._date_unit)


def discoveries(result: Tested, alpha: float, method: str) -> Table:
    pvalues = adjusted(result, method, checks.probability("alpha", alpha))
    rows = strongest_first(result, np.flatnonzero(pvalues < alpha))
    table = with_adjusted(result, pvalues, method, rows)
    shown = [key for key in shown_keys(result, View()) if key not in ("critical_5", "nobs")]
    shown.insert(shown.index("pvalue") + 1, "adjusted_pvalue")
    found, verdict = counted(len(rows), result._noun), result._description.verdicts[1]
    tally = (
        f"After the adjustment the null is rejected at {100 * alpha:g}% for {found} ({verdict})."
    )
    table._for_people, table._notes = ["series", *shown], (tally, *table._notes)
    return table


def _keys(result: Tested, rows: Ints | slice) -> Columns | None:
    keys = result._key_columns()
    return keys and {name: key[rows] for name, key in keys.items()}


def _cautions(result: Tested, rows: Ints, every: bool) -> list[Caution]:
    owners = rows if result._starts is None else np.searchsorted(result._starts, rows, "right") - 1
    series, places = np.unique(owners, return_inverse=True)
    return [own._replace(flags=own.flags[places]) for own in result._take(series)._cautions(every)]
