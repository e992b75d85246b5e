"""A Result as people read it: the test, the figures that matter, and the decision in words."""

from collections.abc import Collection

import numpy as np

from unitroot._base.conventions import ALPHA
from unitroot._engine import Ints
from unitroot._inference.distributions import CRITICAL, beyond
from unitroot._results.tested import Tested
from unitroot._tables.cells import counted, is_pvalue
from unitroot._tables.display import Column, Display, View, lay_out, star_notes

_REJECTS = {"left": "below them", "right": "above them", "both": "if the magnitude is above them"}


def display(result: Tested, view: View) -> Display:
    own: Display | None = result._about.display and result._about.display(result, view)
    if own is not None:
        return own
    if result._single and not view.paper:
        return _one_series(result)
    about, rows = result._description, view.rows(len(result))
    ranked = len(rows) < len(result) and result._named_by_members and result._starts is None
    rows = _strongest(result, len(rows)) if ranked else rows
    keys = shown_keys(result, view)
    values = result._shown_columns(keys, rows, faults=view.paper)
    untested = result._untested_notes(result._noun)
    remarks = _remarks(result, keys)
    if view.paper:
        headings = {key: ("", field.heading) for key, field in result._table_fields.items()}
        if result._starts is None:
            headings["series"] = ("", "Unit" if result._variables else result._about.kind.heading)
        unshown = {key: result._column(key, rows) for key in result._own_columns if is_pvalue(key)}
        columns = lay_out(values, view, headings, unshown=unshown)
        notes = [about.note(), *star_notes(columns), *remarks, *untested]
        return Display(about.title, columns, notes=notes)

    columns = [*lay_out(values, view, stars=False), _decisions(result, rows)]
    facts = [*about.facts(), ("P-values", about.inference_text())]
    borderline = _borderline(result) if "critical_5" in keys else []
    notes = [tally(result), *borderline, *remarks, *untested]
    return Display(about.title, columns, facts, notes, len(result) - len(rows), ranked=ranked)


def _strongest(result: Tested, count: int) -> Ints:
    pvalues = np.nan_to_num(result._columns["pvalue"], nan=2.0)
    entries = np.flatnonzero(pvalues <= np.partition(pvalues, count)[count])
    return strongest_first(result, entries)[:count]


def strongest_first(result: Tested, entries: Ints) -> Ints:
    """By their p-values, and among equal ones by their statistics."""
    statistics, pvalues = (result._columns[key][entries] for key in ("statistic", "pvalue"))
    inward = statistics if result._description.tail == "left" else -np.abs(statistics)
    return entries[np.lexsort((inward, pvalues))]


def tally(result: Tested) -> str:
    """The decisions in one sentence."""
    tested = int(np.count_nonzero(result._columns["status"] == 0))
    rejections = int(np.count_nonzero(result._columns["pvalue"] < ALPHA))
    if not tested:
        return "Nothing could be tested."
    kept, rejected = result._description.verdicts
    return (
        f"At the 5% level the null is rejected for {rejections:,} of "
        f"{counted(tested, result._noun)} ({rejected}), "
        f"and not rejected for {tested - rejections:,} ({kept})."
    )


def _remarks(result: Tested, shown: Collection[str]) -> list[str]:
    """What a reader must know beside these columns."""
    remarks = [*result._system_notes(), *result._about.remarks(result), *result._date_notes(shown)]
    if "half_life" in shown and (result._columns["lags"] > 0).any():
        remarks.append(
            "The half-life ignores the lags; persistence gives one that has them, with an interval."
        )
    return remarks


def _borderline(result: Tested) -> list[str]:
    """A word on any entry whose p-value and critical value point different ways."""
    about, columns = result._description, result._complete_columns()
    rejected = beyond(columns["statistic"], columns["critical_5"], about.tail)
    count = int(np.count_nonzero(rejected != (columns["pvalue"] < ALPHA)))
    if not count or about.inference != "asymptotic":
        return []
    return [
        f"The decision goes by the asymptotic p-value, and for {counted(count, result._noun)} the "
        'critical value for the sample\'s size disagrees; inference="simulated" settles it.'
    ]


def shown_keys(result: Tested, view: View) -> list[str]:
    room = ("all", "paper") if view.paper or result._variables else ("all",)
    own = [name for name, field in result._own_columns.items() if field.shown in room]
    if result._starts is not None:
        lags = ["lags"] * (view.paper or not result._about.kind.grouped)
        return ["start", "end", "statistic", "pvalue", *lags, *own]
    if result._about.kind.grouped and not view.paper:  # whose names need the room
        return ["statistic", "pvalue", "nobs", *own]
    critical = ["critical_5"] * (len(own) < 2 and (view.paper or not result._about.dated))
    return ["statistic", "pvalue", "lags", "nobs", *critical, *own]


def _decisions(result: Tested, rows: Ints) -> Column:
    verdicts = result._description.verdicts
    outcomes = zip(result._column("status", rows), result._column("pvalue", rows), strict=True)
    words = [
        verdicts[int(pvalue < ALPHA)] if status == "ok" else f"({status})"
        for status, pvalue in outcomes
    ]
    return Column("decision at 5%", words)


def _one_series(result: Tested) -> Display:
    about, text = result._description, result._text
    title = result._titled(about.title)
    if result._columns["status"][0]:
        return Display(title, [], about.facts(), result._untested_notes(result._noun, named=False))
    critical = ", ".join(f"{text(key)} ({key[9:]}%)" for key in CRITICAL)
    critical += f"; rejects {_REJECTS[about.tail]}"
    if about.auto and np.isnan(result._columns["critical_5"][0]):
        critical = "none, as the draws stopped early"
    rejects = bool(result._columns["pvalue"][0] < ALPHA)
    decision = "rejected" if rejects else "not rejected"
    facts = [
        *about.facts(),
        ("Statistic", text("statistic")),
        ("P-value", f"{text('pvalue')}, {about.inference_text()}"),
        ("Critical values", critical),
        ("Lags", text("lags")),
        ("Observations", text("nobs")),
        *result._own_facts(),
        ("Decision", f"The null is {decision} at the 5% level: {about.verdicts[rejects]}."),
    ]
    notes = [*_borderline(result), *_remarks(result, result._own_columns)]
    return Display(title, [], facts, notes)
