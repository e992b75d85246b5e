"""The ADF regression and its residual tests, as people read them."""

from collections.abc import Sequence

import numpy as np

from unitroot._engine import Columns
from unitroot._results.base import BySeries
from unitroot._tables import cells
from unitroot._tables.display import Column, Display, View, lay_out, star_notes

_TITLE = "ADF regression"
# Each residual test's name, and its null.
TESTS = {
    "breusch_godfrey": ("Breusch-Godfrey", "no serial correlation"),
    "jarque_bera": ("Jarque-Bera", "normality"),
    "arch": ("ARCH", "no ARCH"),
    "white": ("White", "constant variance"),
}
_T_RATIOS = "The level's t ratio is the ADF statistic; take its p-value from adf."


def of_panel(result: BySeries, view: View) -> Display:
    """A row for each series, with the p-values of its residual tests."""
    columns, rows = result._columns, view.rows(len(result))
    flagged = columns["status"][rows] != 0
    shown: Columns = {"series": result._entry_names(rows)}
    shown |= {key: np.ma.masked_array(columns[key][rows], flagged) for key in ("lags", "nobs")}
    keys = ("level", "level_t", "sigma", *(f"{test}_pvalue" for test in TESTS))
    shown |= {key: columns[key][rows] for key in keys}
    short = dict(zip(TESTS, ("BG", "JB", "ARCH", "White"), strict=True))
    headings = {f"{test}_pvalue": ("p-values", short[test]) for test in TESTS}
    headings |= {"level_t": ("", "t ratio")} | ({"nobs": ("", "Obs.")} if view.paper else {})
    nulls = ", ".join(f"{null} ({name})" for name, null in TESTS.values())
    notes = [f"Nulls of the residual tests: {nulls}.", _T_RATIOS, *result._untested_notes()]
    title = f"{_TITLE}s and tests of their residuals"
    return Display(title, lay_out(shown, view, headings), [], notes, len(result) - len(rows))


def of_series(result: BySeries, terms: Sequence[str], view: View) -> Display:
    """A row for each term, and one for each residual test."""
    columns, title = result._columns, result._titled(_TITLE)
    if columns["status"][0]:
        return Display(title, [], notes=result._untested_notes(named=False))

    def gathered(keys: Sequence[str], suffix: str = "") -> np.typing.NDArray[np.float64]:
        return np.array([columns[key + suffix][0] for key in keys])

    # Each coefficient has a scale of its own.
    coefficients = [cells.spell("", columns[term], view.digits + 1)[0] for term in terms]
    blank = [""] * len(TESTS)
    label, coefficient, statistic, pvalue = lay_out(
        {
            "term": np.array([*terms, *(name for name, _ in TESTS.values())]),
            "coefficient": np.array(coefficients + blank),
            "statistic": np.append(gathered(terms, "_t"), gathered(list(TESTS))),
            "pvalue": np.append(np.full(len(terms), np.nan), gathered(list(TESTS), "_pvalue")),
        },
        view,
    )
    nulls = Column("Null" if view.paper else "null", [""] * len(terms))
    nulls.cells.extend(null for _, null in TESTS.values())
    table = [label, Column(coefficient.heading, coefficient.cells, True), statistic, pvalue, nulls]
    fit = (
        f"{columns['nobs'][0]:,} observations; the regression's standard error is "
        f"{cells.spell('', columns['sigma'], view.digits + 1)[0]}."
    )
    notes = [fit, f"A term's statistic is its t ratio. {_T_RATIOS}", *star_notes(table)]
    return Display(title, table, notes=notes)
