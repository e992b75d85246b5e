"""What the report tests, and what it says."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from unitroot._base.command_words import advice_in_flags
from unitroot._base.conventions import ALPHA
from unitroot._base.errors import SeriesWarning, require
from unitroot._engine.options import Lags, LevelOrTrend
from unitroot._engine.statuses import explain, lists_flagged, words
from unitroot._order.posterior import posterior_order
from unitroot._order.posterior_result import PosteriorOrder
from unitroot._panel import Panel, Store, panel_of, store_of
from unitroot._pooled.table import table as pooled_table
from unitroot._procedures.battery import battery
from unitroot._procedures.paper_table import unit_root_table
from unitroot._procedures.stationarity import kpss
from unitroot._procedures.unit_root import adf, phillips_perron
from unitroot._report import page, sketches
from unitroot._report.page import Section
from unitroot._results.base import BySeries
from unitroot._results.printout import tally
from unitroot._results.result import Result
from unitroot._results.side_by_side import side_by_side
from unitroot._tables import Table, Tabular
from unitroot._tables.cautions import subject
from unitroot._tables.cells import as_text, counted, printable
from unitroot._tables.display import View, lay_out

# A browser is slow to lay out more.
MOST_ROWS = 20_000
MOST_SKETCHED = 200
_BREAKS_DRAWN = 6
_MOST_NAMED = 12
# The pooled tests take so many units, and up to so many values a bootstrap of so many copies.
_FEWEST_POOLED, _MOST_BOOTSTRAPPED, _COPIES = 5, 50_000, 200

_NULLS = (
    "The null of ADF and PP is a unit root, and that of KPSS is stationarity, so their stars point "
    "opposite ways. A null that is not rejected is not thereby proved."
)
_DIFFERENCES = (
    "The same tests of each series' changes, around a constant and with no seasonal difference. A "
    "series of order 1 has a unit root in levels and none here."
)


def render(
    data: Panel,
    *,
    title: str | None = None,
    trend: LevelOrTrend = "c",
    period: int | None = None,
    lags: Lags = "aic",
    reps: int = 2000,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> str:
    """One HTML page with the series' orders, tests, breaks and pictures.

    Args:
        title: The page's heading; by default the file's name.
        trend: The deterministic terms in levels. The break tests always have a trend.
        period: The values in a seasonal cycle. By default it is the calendar's.
        lags: The lags of ADF and the break tests: a number, or a rule.
        reps: The replications behind the break tests' p-values.
        seed: The seed of those replications.
    """
    require("matplotlib", "plot")
    # As a panel, a lone bad series is reported like any other.
    store = replace(store_of(data), single=False)
    panel = panel_of(store)
    common: dict[str, Any] = {"threads": threads, "progress": progress}
    simulated: dict[str, Any] = {"lags": lags, "reps": reps, "seed": seed} | common
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SeriesWarning)
        likeliest = posterior_order(panel, trend, period=period, **common)
        # With the same options throughout, so that the sections agree.
        tests: list[Any] = [partial(adf, lags=lags), phillips_perron, kpss]
        majority = unit_root_table(panel, tests, **common)
        levels = list(battery(panel, tests, trend=trend, **common).values())
        changes = list(battery(panel.diff(), tests, **common).values())
        pooled = _pooled(store, {"seed": seed} | common)
        with_breaks = ["zivot_andrews", "sequential_break"]
        breaks = list(battery(panel, with_breaks, model="both", **simulated).values())
    # Flagged series have a table, but other warnings would be lost.
    cautions = [str(own.message) for own in caught if not lists_flagged(own.message)]
    by_heading = {own._about.heading: own for own in [*levels, *breaks]}
    sections = [
        _likeliest(store, likeliest),
        Section("data", "What was read", [page.bullets(_lines(repr(panel)))]),
        _series(store, likeliest),
        _orders(majority, likeliest),
        _tests("tests", "levels", levels, _NULLS),
        _tests("differences", "first differences", changes, _DIFFERENCES),
        _breaks(breaks),
        *pooled,
        _flagged(store, {"Likeliest": likeliest} | by_heading, cautions),
    ]
    if store.cautions:
        warned = [page.bullets(store.cautions, "cautions")]
        sections.insert(0, Section("warnings", "Warnings about the data", warned))
    counts = np.bincount(np.add(likeliest.order, 1), minlength=4).tolist()
    figures = {
        "series": len(panel),
        "likeliest I(0)": counts[1],
        "likeliest I(1)": counts[2],
        "likeliest I(2)": counts[3],
        "seasonal": int(np.count_nonzero(likeliest._beliefs().lag)),
        "with a break at 5%": int(np.count_nonzero(breaks[1].reject())),
        "without an order": counts[0],
    }
    return page.document(title or "", figures, sections)


def _lines(printout: str) -> list[str]:
    """A printout's lines as they were before it wrapped them."""
    return printout.replace("\n  ", " ").split("\n")


def _table(table: Table) -> list[str]:
    """The table with its notes."""
    head = Table({name: table[name][:MOST_ROWS] for name in table.columns}, notes=table._notes)
    display = head._styled(table._headings)._display(View(paper=True))
    notes = [*_cut(len(table)), *display.notes]
    return [page.table(display.columns), page.bullets(notes, "notes"), _cautions(table)]


def _cautions(result: Tabular) -> str:
    return page.bullets(map(advice_in_flags, result._caution_lines(View(whole=False))), "cautions")


def _cut(rows: int) -> list[str]:
    note = f"These are the first {MOST_ROWS:,} of {rows:,} rows; a CSV export has them all."
    return [note] * (rows > MOST_ROWS)


def _likeliest(panel: Store, result: PosteriorOrder) -> Section:
    shown = result._take(np.arange(min(len(result), MOST_ROWS)))
    columns = shown._display(View(paper=True)).for_command().columns
    periods, seasonal = shown._columns["period"], shown._columns["seasonal_order"]
    if (periods > 1).any():
        seasons = {"period": periods, "seasonal_order": np.ma.masked_where(periods == 1, seasonal)}
        columns[2:2] = lay_out(seasons, View(paper=True))
    applied = [note for note in result.notes if note not in panel.cautions]
    parts = [
        page.paragraph(
            "The order is the number of differences that make a series stationary. Each series "
            "gets a probability for 0, 1 and 2, after a seasonal difference if its seasons are "
            "strong."
        ),
        page.bullets([*applied, *map(advice_in_flags, result._notes)]),
        page.picture(result.plot(), "The probability of each order"),
        page.table(columns),
        page.bullets(_cut(len(result)), "notes"),
        _cautions(result),
    ]
    return Section("likeliest", "Likeliest orders", parts)


def _series(panel: Store, result: PosteriorOrder) -> Section:
    first = result._take(np.arange(min(len(panel), MOST_SKETCHED)))
    drawn = (
        (printable(as_text(name)), panel.source.extract(place)[0], advice_in_flags(advice))
        for place, (name, advice) in enumerate(zip(first.names, first.advice, strict=True))
    )
    which = "Every series"
    if len(first) < len(panel):
        which = f"The first {MOST_SKETCHED} of the {len(panel):,} series"
    text = f"{which} as tested, each on its own scale and its own dates, with its advice."
    return Section("series", "The series", [page.paragraph(text), sketches.gallery(drawn)])


def _orders(table: Table, likeliest: PosteriorOrder) -> Section:
    names, orders, others = table["series"], np.ma.filled(table["order"], -1), likeliest._order()
    differ = (orders != others) & (orders >= 0) & (others >= 0)
    which = subject(np.flatnonzero(differ), names, "series", _MOST_NAMED) or "this series"
    agreement = (
        f"The two differ for {which}. The tests take no seasonal difference, and allow a trend at "
        "every order. Where that is not the cause, the data do not settle the order."
        if differ.any()
        else "The two agree wherever both have an answer."
    )
    columns = {
        "series": names,
        "by_the_tests": np.asarray(table._blocks["last"][1]),
        "likeliest": np.array(["I(0)", "I(1)", "I(2)", ""], dtype=object)[others],
    }
    text = (
        "For comparison, this is the order that the table for a paper (unitroot table) gives: by "
        "most of the ADF, Phillips-Perron (PP) and KPSS tests, in levels and in differences, with "
        "a constant and with a trend. † means stationary only around a trend."
    )
    parts = [page.paragraph(text), page.bullets([agreement]), *_table(Table(columns))]
    return Section("orders", "Orders by the tests", parts)


def _pooled(panel: Store, common: dict[str, Any]) -> list[Section]:
    """A section, if the series could be a panel's units."""
    if len(panel) < _FEWEST_POOLED * max(len(panel.variables), 1):
        return []
    quick = len(panel) * panel.source.mean_rows <= _MOST_BOOTSTRAPPED
    how: Any = {"reps": _COPIES} if quick else {"inference": "asymptotic"}
    text = (
        "These test the series together, each variable apart. They make sense only for one "
        "variable of several units, such as each country's GDP. For figures to publish, run "
        "unitroot pooled table, which uses more replications."
    )
    try:
        table = pooled_table(panel_of(panel), **how, **common)
    except ValueError as error:
        parts = [page.paragraph(f"These series could not be pooled: {error}.")]
    else:
        shown = table._display(View(paper=True))
        parts = [page.table(shown.columns), page.bullets(shown.notes, "notes"), _cautions(table)]
    return [Section("pooled", "Pooled tests", [page.paragraph(text), *parts])]


def _tallies(results: list[Result]) -> str:
    return page.bullets(f"{result._description.title}. {tally(result)}" for result in results)


def _tests(anchor: str, tested: str, results: list[Result], introduction: str) -> Section:
    from unitroot._plots.overview import histograms
    from unitroot._results.pictures import pvalues_of

    parts = [page.paragraph(introduction), _tallies(results)]
    if len(results[0]) >= 20:  # the bins of the histogram
        figure = histograms(f"P-values of the tests in {tested}", list(map(pvalues_of, results)))
        parts.append(page.picture(figure, "Each test's p-values"))
    return Section(anchor, f"Tests in {tested}", parts + _table(side_by_side(results)))


def _breaks(results: list[Result]) -> Section:
    sequential = results[1]
    reps = sequential._description.reps
    parts = [
        page.paragraph(
            "Both tests allow one break in the level and slope of a linear trend, at an unknown "
            "date. Zivot-Andrews asks whether the series is stationary around such a trend, and "
            "the sequential test whether there is a break at all. A date is the first of the new "
            "regime; every series gets one, which means little unless the test rejects."
        ),
        page.paragraph(
            f"To be quick, the p-values rest on only {counted(reps, 'replication')}: one near 0.05 "
            f"has a standard error of {np.sqrt(0.05 * 0.95 / reps):.3f}, and none is below "
            f"1/{reps + 1:,}. Run a test on its own for a figure to publish."
        ),
        _tallies(results),
    ]
    statistics, pvalues = sequential._columns["statistic"], sequential._columns["pvalue"]
    strongest = np.lexsort((-statistics, pvalues))[:_BREAKS_DRAWN]
    strongest = strongest[pvalues[strongest] < ALPHA]
    if len(strongest):
        figure = sequential._take(strongest).plot(kind="series")
        figure.suptitle("The clearest breaks, by the sequential test", fontsize=11)
        parts.append(page.picture(figure, "The series with the clearest breaks, and their dates"))
    return Section("breaks", "Breaks", parts + _table(side_by_side(results)))


def _flagged(panel: Store, results: Mapping[str, BySeries], cautions: list[str]) -> Section:
    codes = np.array([own._columns["status"] for own in results.values()])
    flagged = np.flatnonzero(codes.any(axis=0))
    if not len(flagged):
        parts = [page.paragraph("Every series could be put to every test.")]
    else:
        columns = {
            "series": panel.names.take(flagged).array(),
            "values": panel.source.survey()[0][flagged],
        }
        columns |= dict(zip(results, words(codes[:, flagged]), strict=True))
        parts = [
            page.paragraph(f"At least one test had no answer for {len(flagged):,} series."),
            page.bullets(map(_advice, np.unique(codes[codes != 0]))),
            *_table(Table(columns)),
        ]
    parts += [page.paragraph(f"Caution: {caution}.") for caution in dict.fromkeys(cautions)]
    return Section("flagged", "Flagged series", parts)


def _advice(code: int) -> str:
    status, cause, remedy = explain(code)
    if status == "gap":  # whose usual remedy is Python, though reports come from the command
        remedy = "use --gaps longest, join or interpolate"
    return f"{status}: {cause}; {remedy}."
