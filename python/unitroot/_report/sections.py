"""What the report tests, and what it says."""

import warnings
from typing import Any

import numpy as np

from unitroot import _core
from unitroot._base.errors import SeriesWarning, require
from unitroot._engine.options import Lags, LevelOrTrend
from unitroot._engine.statuses import ADVICE, words
from unitroot._inference.distributions import ALPHA
from unitroot._order.result import IntegrationOrder
from unitroot._order.sequence import integration_order
from unitroot._panel import Panel
from unitroot._procedures.breaks import sequential_break, zivot_andrews
from unitroot._procedures.stationarity import kpss
from unitroot._procedures.unit_root import adf, phillips_perron
from unitroot._report import page
from unitroot._report.page import Section
from unitroot._results.printout import tally
from unitroot._results.result import Result
from unitroot._results.side_by_side import side_by_side
from unitroot._tables import Table
from unitroot._tables.cells import counted
from unitroot._tables.display import View

# A browser is slow to lay out more.
MOST_ROWS = 20_000
_BREAKS_DRAWN = 6


def render(
    panel: Panel,
    *,
    title: str,
    trend: LevelOrTrend = "c",
    lags: Lags = "aic",
    reps: int = 2000,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> str:
    """One HTML page: what was read, the orders, the tests, the breaks and the flagged series.

    Args:
        title: The page's heading.
        trend: The deterministic terms in levels. The break tests always have a trend.
        lags: The lags of ADF and the break tests: a number, or a rule.
        reps: The replications behind the break tests' p-values.
        seed: The seed of those replications.
    """
    require("matplotlib", "plot")
    # As a panel, a lone bad series is reported like any other.
    panel = panel._slice(0, len(panel))
    common: dict[str, Any] = {"threads": threads, "progress": progress}
    simulated: dict[str, Any] = {"lags": lags, "reps": reps, "seed": seed} | common
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SeriesWarning)
        order = integration_order(panel, trend, lags=lags, **common)
        # With the options that the orders rest on, so that the two sections agree.
        tests = [
            adf(panel, trend, lags=lags, **common),
            phillips_perron(panel, trend, **common),
            kpss(panel, trend, lags="short", **common),
        ]
        breaks: list[Result] = [
            zivot_andrews(panel, "both", **simulated),
            sequential_break(panel, "both", **simulated),
        ]
    # Flagged series have a table, but other warnings would be lost.
    cautions = [str(w.message) for w in caught if "could not be tested" not in str(w.message)]
    sections = [
        Section("data", "What was read", [page.bullets(_lines(repr(panel)))]),
        _orders(order),
        _tests(tests),
        _breaks(breaks),
        _flagged(panel, order, [*tests, *breaks], cautions),
    ]
    counts = np.bincount(np.minimum(order.order, 2) + 1, minlength=4).tolist()
    figures = {
        "series": len(panel),
        "stationary, I(0)": counts[1],
        "I(1)": counts[2],
        "I(2) or more": counts[3],
        "with a break at 5%": int(np.count_nonzero(breaks[1].reject())),
        "without an order": counts[0],
    }
    return page.document(title, figures, sections)


def _lines(printout: str) -> list[str]:
    """A printout's lines as they were before it wrapped them."""
    return printout.replace("\n  ", " ").split("\n")


def _table(table: Table) -> list[str]:
    """The table with its notes."""
    head = Table({name: table[name][:MOST_ROWS] for name in table.columns}, notes=table._notes)
    display = head._styled(table._headings)._display(View(paper=True))
    cut = f"These are the first {MOST_ROWS:,} of {len(table):,} rows; a CSV export has them all."
    notes = [cut] * (len(table) > MOST_ROWS) + display.notes
    return [page.table(display.columns), page.bullets(notes, "notes")]


def _orders(order: IntegrationOrder) -> Section:
    def masked(orders: Any) -> Any:
        return np.ma.masked_less(orders, 0)

    columns = {"series": order._names.array(), "order": masked(order.order)}
    columns |= {test: masked(own) for test, own in order.orders.items()}
    parts = [
        page.paragraph(
            "The order is the number of differences that make a series stationary, by the majority "
            f"of the ADF, Phillips-Perron (PP) and KPSS tests: {order._setting}."
        ),
        page.bullets(order._notes),
        page.picture(order.plot(), "The orders of integration that each test finds"),
        *_table(Table(columns | {"advice": order.advice})),
    ]
    return Section("orders", "Orders of integration", parts)


def _tallies(results: list[Result]) -> str:
    return page.bullets(f"{result._description.title}. {tally(result)}" for result in results)


def _tests(results: list[Result]) -> Section:
    from unitroot._plots.overview import histograms
    from unitroot._results.pictures import pvalues_of

    parts = [
        page.paragraph(
            "The null of ADF and PP is a unit root, and that of KPSS is stationarity, so their "
            "stars point opposite ways. A null that is not rejected is not thereby proved."
        ),
        _tallies(results),
    ]
    if len(results[0]) >= 20:  # the bins of the histogram
        figure = histograms("P-values of the tests in levels", list(map(pvalues_of, results)))
        parts.append(page.picture(figure, "Each test's p-values"))
    return Section("tests", "Tests in levels", parts + _table(side_by_side(results)))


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


def _flagged(
    panel: Panel, order: IntegrationOrder, results: list[Result], cautions: list[str]
) -> Section:
    labels = ["Order", *(result._about.heading for result in results)]
    codes = np.array([order._columns["status"], *(own._columns["status"] for own in results)])
    flagged = np.flatnonzero(codes.any(axis=0))
    if not len(flagged):
        parts = [page.paragraph("Every series could be put to every test.")]
    else:
        columns = {"series": order._entry_names(flagged), "values": panel.lengths[flagged]}
        columns |= dict(zip(labels, words(codes[:, flagged]), strict=True))
        statuses = [_core.STATUSES[code] for code in np.unique(codes[codes != 0])]
        parts = [
            page.paragraph(f"At least one test had no answer for {len(flagged):,} series."),
            page.bullets(map(_advice, statuses)),
            *_table(Table(columns)),
        ]
    parts += [page.paragraph(f"Caution: {caution}.") for caution in dict.fromkeys(cautions)]
    return Section("flagged", "Flagged series", parts)


def _advice(status: str) -> str:
    cause, remedy = ADVICE[status]
    if status == "gap":  # whose usual remedy is Python, though reports come from the command
        remedy = "use --gaps longest, join or interpolate"
    return f"{status}: {cause}; {remedy}."
