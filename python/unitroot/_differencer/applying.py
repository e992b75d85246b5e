"""From levels to differences, and the three ways back."""

import numpy as np

from unitroot._base.errors import DataWarning, warn
from unitroot._differencer import findings, scales
from unitroot._differencer.matching import Matched
from unitroot._differencer.orders import those
from unitroot._engine.columns import Codes, Floats, Ints, owners_of

_IN_LOGS = (
    "{} were fitted on a Panel of logarithms, so these are logarithms and not levels. For "
    "levels, fit on the levels with log=True; for logarithms, pass the differences as a ur.Panel."
)


def differences(matched: Matched, direction: str = "transform") -> Floats:
    """The raw rows after "transform", "inverse_transform" or "integrate", on the fitted scale."""
    (fit, panel, positions, _), (values, found) = matched, _applied(matched, direction)
    if not fit.state["updated"]:  # a part of the training data is then what it seems
        found[found == findings.INSIDE] = findings.DONE
    findings.report(found, np.append(fit.differenced, False)[positions], panel.names, direction)
    return values


def _applied(matched: Matched, direction: str) -> tuple[Floats, Codes]:
    ends = matched.fit.ends | {"fitted": matched.positions}
    return matched.panel.source.difference(direction, ends, matched.dated)


def levels(matched: Matched, direction: str) -> Floats:
    return _without_logs(matched, differences(matched, direction))


def check_not_logs(matched: Matched, *, continuing: bool = False) -> None:
    """For plain data, which would not show that they have become logarithms.

    Differences that are `continuing` the fitted ones are refused if they are too large for that.
    """
    fit, panel, positions, _ = matched
    logs = np.flatnonzero(np.append(fit.state["treated"], 0)[positions] & scales.LOGGED)
    if len(logs) and continuing:
        sample = scales.spread_over(logs)
        own = matched._replace(panel=panel.take(sample), positions=positions[sample])
        summed = _applied(own, "integrate")[0]
        series, first = scales.first_values(summed, own.panel.source.flat(True)[2])
        scales.check_values(fit, own.positions[series], summed[first], True, scales.DIFFERENCED)
    if len(logs):
        warn(_IN_LOGS.format(those(panel.names, logs)), DataWarning)


def one_step_levels(fitted: Matched, truth: Matched, *, from_end: bool = False) -> Floats:
    """Each fitted difference, plus the part of the true level that the past settles.

    Rows go by their times; without times, or `from_end`, by their places.
    """
    true, true_ticks, true_offsets = truth.panel.source.flat(True)
    settled = np.append(true - differences(truth), np.nan)
    values, ticks, offsets = fitted.panel.source.flat(True)
    # A last, empty series stands for those that the true data lack.
    places = np.full(len(fitted.fit.names) + 1, len(truth.panel))
    places[truth.positions] = np.arange(len(truth.panel))
    places[-1] = len(truth.panel)
    owners = owners_of(offsets)
    series = places[fitted.positions][owners]
    if fitted.dated and truth.dated and not from_end:
        rows = _by_time(series, ticks, owners_of(true_offsets), true_ticks)
    else:
        lengths = np.append(np.diff(true_offsets), 0)[series]
        spare = lengths - np.diff(offsets)[owners]
        rows = true_offsets[series] + spare + np.arange(len(values)) - offsets[owners]
        rows[spare < 0 if from_end else spare != 0] = -1
    known = fitted.positions[owners] >= 0
    if len(lost := np.unique(owners[known & (rows < 0) & ~np.isnan(values)])):
        raise ValueError(
            f"the true levels are not known for all rows of {those(fitted.panel.names, lost)}. For "
            "rows after the training data, pass their levels as data=. Rows without times must be "
            "as many as the true ones"
        )
    return _without_logs(fitted, np.where(known, values + settled[rows], values))


def _by_time(series: Ints, ticks: Ints, true_series: Ints, true_ticks: Ints) -> Ints:
    """The true row with each one's series and time, or -1."""
    times, ranks = np.unique(np.append(ticks, true_ticks), return_inverse=True)
    wanted, keys = np.split(np.append(series, true_series) * len(times) + ranks, [len(ticks)])
    rows = np.searchsorted(keys, wanted)
    return np.where(np.append(keys, -1)[rows] == wanted, rows, -1)


def _without_logs(matched: Matched, values: Floats) -> Floats:
    if not matched.fit.logs:
        return values
    known = matched.positions >= 0
    rows = known.all() or np.repeat(known, np.diff(matched.panel.source.flat(True)[2]))
    return np.asarray(np.exp(values, out=values, where=rows))
