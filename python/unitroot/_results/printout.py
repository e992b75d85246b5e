"""A Result as people read it: the test, the figures that matter, and the decision in words."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from unitroot._inference.simulated import CRITICAL
from unitroot._results.columnar import lone_name, names_at, untested_notes
from unitroot._tables import cells
from unitroot._tables.cells import counted
from unitroot._tables.display import Column, Display, View, lay_out, star_notes

if TYPE_CHECKING:
    from unitroot._results.result import Result

ALPHA = 0.05

# The fields that are worth their width in a printout. An export has the others too.
_NOTABLE = {
    "cointegration_pairs": ("hedge_ratio", "half_life"),
    "variance_ratio": ("ratio",),
    "gsadf": ("sadf",),
}
_NOTABLE_IN_PAPERS = _NOTABLE | {"ng_perron": ("mza", "mzt", "msb", "mpt")}
PAPER_HEADINGS = {
    "nobs": "Obs.",
    "critical_1": "1% critical",
    "critical_5": "5% critical",
    "critical_10": "10% critical",
    "half_life": "Half-life",
    "sadf": "SADF",
    "mza": "MZa",
    "mzt": "MZt",
    "msb": "MSB",
    "mpt": "MPT",
}
_REJECTS = {"left": "below them", "right": "above them", "both": "if the magnitude is above them"}
_MOST_EPISODES = 8


def display(result: "Result", view: View) -> Display:
    if result._single and not view.paper:
        return _one_series(result)
    about, rows = result._description, view.rows(len(result))
    keys = _keys(result, view)
    values = {"series": entry_names(result, rows)} | {k: figures(result, k, rows) for k in keys}
    untested = untested_notes(
        result._columns["status"], noun(result), lambda entries: entry_names(result, entries)
    )
    if view.paper:
        if untested:
            statuses = result._column("status", rows)
            values["status"] = np.where(statuses == "ok", "", statuses)
        headings = {key: ("", heading) for key, heading in PAPER_HEADINGS.items()}
        if noun(result) == "pair":
            headings["series"] = ("", "Pair (y, x)")
        columns = lay_out(values, view, headings)
        return Display(about.title, columns, notes=[about.note(), *star_notes(columns), *untested])

    columns = [*lay_out(values, view, stars=False), _decisions(result, rows)]
    facts = [*_hypotheses(result), ("P-values", about.inference_text())]
    notes = [tally(result), *(_borderline(result) if "critical_5" in keys else ()), *untested]
    return Display(about.title, columns, facts, notes, len(result) - len(rows))


def noun(result: "Result") -> str:
    """What one entry is."""
    if result._starts is not None:
        return "window"
    return "pair" if result._description.test == "cointegration_pairs" else "series"


def entry_names(result: "Result", entries: NDArray[np.int64]) -> NDArray[Any]:
    if result._starts is not None:
        entries = np.searchsorted(result._starts, entries, side="right") - 1
    return names_at(result._names, entries)


def figures(result: "Result", key: str, entries: NDArray[np.int64]) -> NDArray[Any]:
    """Part of a column, without the -1 and 0 that stand in for a flagged series' counts."""
    column = result._column(key, entries)
    if key not in ("lags", "nobs", "position"):
        return column
    return np.ma.masked_array(column, result._columns["status"][entries] != 0)


def tally(result: "Result") -> str:
    """The decisions in one sentence."""
    tested = int(np.count_nonzero(result._columns["status"] == 0))
    rejections = int(np.count_nonzero(result._columns["pvalue"] < ALPHA))
    if not tested:
        return "Nothing could be tested."
    kept, rejected = result._description.verdicts
    return (
        f"At the 5% level the null is rejected for {rejections:,} of "
        f"{counted(tested, noun(result))} ({rejected}), "
        f"and not rejected for {tested - rejections:,} ({kept})."
    )


def _borderline(result: "Result") -> list[str]:
    """A word on any entry whose p-value and critical value point different ways."""
    about, statistics = result._description, result._columns["statistic"]
    statistics = np.abs(statistics) if about.tail == "both" else statistics
    critical = result._column("critical_5")
    beyond = statistics < critical if about.tail == "left" else statistics > critical
    count = int(np.count_nonzero(beyond != (result._columns["pvalue"] < ALPHA)))
    if not count or about.inference != "asymptotic":
        return []
    return [
        f"The decision goes by the asymptotic p-value, and for {counted(count, noun(result))} the "
        'critical value for the sample\'s size disagrees; inference="simulated" settles it.'
    ]


def _keys(result: "Result", view: View) -> list[str]:
    notable = (_NOTABLE_IN_PAPERS if view.paper else _NOTABLE).get(result._description.test, ())
    own = [*notable, *["date"] * ("date" in result._columns)]
    if result._starts is not None:
        return ["start", "end", "statistic", "pvalue", "lags", *own]
    if noun(result) == "pair" and not view.paper:  # whose names need the room
        return ["statistic", "pvalue", "nobs", *own]
    critical = ["critical_5"] * (len(own) < 2 and (view.paper or "date" not in own))
    return ["statistic", "pvalue", "lags", "nobs", *critical, *own]


def _decisions(result: "Result", rows: NDArray[np.int64]) -> Column:
    verdicts = result._description.verdicts
    outcomes = zip(result._column("status", rows), result._column("pvalue", rows), strict=True)
    words = [
        verdicts[int(pvalue < ALPHA)] if status == "ok" else f"({status})"
        for status, pvalue in outcomes
    ]
    return Column("decision at 5%", words)


def _hypotheses(result: "Result") -> list[tuple[str, str]]:
    about = result._description
    return [
        ("Null", about.null),
        ("Alternative", about.alternative),
        ("Options", about.options_text()),
    ]


def _one_series(result: "Result") -> Display:
    about, name = result._description, lone_name(result._names)
    title = f"{about.title}: {name}" if name else about.title
    if result.status != "ok":
        notes = untested_notes(result._columns["status"], noun(result))
        return Display(title, [], _hypotheses(result), notes)

    def text(key: str) -> str:
        return cells.spell(key, result._column(key))[0]

    critical = ", ".join(f"{text(key)} ({key[9:]}%)" for key in CRITICAL)
    rejects = result.pvalue < ALPHA
    decision = "rejected" if rejects else "not rejected"
    facts = [
        *_hypotheses(result),
        ("Statistic", text("statistic")),
        ("P-value", f"{text('pvalue')}, {about.inference_text()}"),
        ("Critical values", f"{critical}; rejects {_REJECTS[about.tail]}"),
        ("Lags", text("lags")),
        ("Observations", text("nobs")),
        *(
            (PAPER_HEADINGS.get(key, key.replace("_", " ").capitalize()), text(key))
            for key in result._fields
        ),
        *([("Episodes", _episodes(result))] if "episodes" in result._extras else []),
        ("Decision", f"The null is {decision} at the 5% level: {about.verdicts[rejects]}."),
    ]
    return Display(title, [], facts, _borderline(result))


def _episodes(result: "Result") -> str:
    table = result.episodes
    starts, ends = (cells.spell(key, table[key][:_MOST_EPISODES]) for key in ("start", "end"))
    spans = [f"{start} to {end}" for start, end in zip(starts, ends, strict=True)]
    spans += [f"and {len(table) - len(spans):,} more"] * (len(table) > len(spans))
    return ", ".join(spans) or "none"
