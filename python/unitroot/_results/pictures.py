"""Which picture a Result gets, and the arrays and labels that go into it."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from unitroot._base import checks
from unitroot._base.conventions import ALPHA
from unitroot._base.files import PathLike
from unitroot._engine import Columns, Ints
from unitroot._inference.distributions import CRITICAL, by_level
from unitroot._plots import canvas, intervals, nulls, overview, timelines
from unitroot._results import recompute
from unitroot._results.declared import WithFields
from unitroot._results.episodes import Episodes, episode_places
from unitroot._results.fields import Date, Path
from unitroot._results.lists import Dates
from unitroot._results.tested import Tested
from unitroot._results.trends import BreakDate, BreakDates
from unitroot._time.calendar import Calendar

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(result: WithFields, path: PathLike | None, kind: str | None) -> "Figure":
    canvas.check_path(path)
    own = result._about.pictures(result)
    kinds = [*own, *(_kinds(result) if isinstance(result, Tested) else _dated_kinds(result))]
    if not kinds:
        raise ValueError("there is nothing to draw: the result does not hold its data")
    kind = kinds[0] if kind is None else checks.choice("kind", kind, kinds)
    if not len(result):
        raise ValueError("there is nothing to draw: the result has no series")
    if kind in own:
        return canvas.deliver(own[kind](), path)
    draw: Any = {"pvalues": _pvalues, "null": _null, "rolling": _rolling}.get(kind)
    return canvas.deliver(draw(result) if draw else _over_time(result, kind), path)


def _kinds(result: Tested) -> list[str]:
    """The kinds that suit a result, the default first."""
    if result._starts is not None:
        return ["rolling", "pvalues"]
    dated = _dated_kinds(result)
    if len(result) != 1 or result._columns["status"][0]:
        return ["pvalues", *dated]
    return [*["both"] * (len(dated) == 2), *dated, "null", "pvalues"]


def _dated_kinds(result: WithFields) -> list[str]:
    has_data = result._about.dated and result._panel is not None
    has_path = "path" in result._columns or bool(has_data and result._field_of(Path))
    return ["series"] * has_data + ["path"] * has_path


def _title(result: WithFields, more: str = "") -> str:
    about = result._description
    return f"{about.title}{more}" + f"\nNull: {about.null}" * bool(about.null)


def pvalues_of(result: Tested) -> overview.PValues:
    about = result._description
    return overview.PValues(about.title, result._columns["pvalue"], about.verdicts, result._noun)


def _pvalues(result: Tested) -> "Figure":
    if len(result) > overview.MOST_NAMED or result._starts is not None:
        return overview.histogram(_title(result), pvalues_of(result))
    names, statuses = result._entry_names(), result._column("status")
    return overview.dots(_title(result), pvalues_of(result), names, statuses)


def with_intervals(
    result: WithFields, figures: intervals.Intervals, references: dict[str, float]
) -> "Figure":
    title = _title(result, f"\n{result._description.options_text()}")
    names, statuses = result._entry_names(), result._column("status")
    return intervals.draw(title, names, figures, references, statuses)


def _null(result: Tested) -> "Figure":
    about, columns, name = result._description, result._complete_columns(), result._lone_name
    draws, length = recompute.null_draws(result)
    drawn = f"Bars: {len(draws):,} Gaussian series of {length:,} values. " if length else ""
    return nulls.draw(
        _title(result, f": {canvas.name_text(name)}" if name else ""),
        draws,
        about.tail,
        by_level(float(columns[key][0]) for key in CRITICAL),
        (columns["statistic"][0], columns["pvalue"][0]),
        f"{drawn}Lines and p-value: {about.inference}.",
    )


def _over_time(result: WithFields, kind: str) -> "Figure":
    if len(result) > timelines.MOST_PLOTS:
        raise ValueError(
            f"at most {timelines.MOST_PLOTS} series are drawn one by one, and there are "
            f"{len(result):,}: use result[name].plot(), or test panel.select(names)"
        )
    columns, path = recompute.with_paths(result), result._field_of(Path)
    captions = [_caption(result, entry) for entry in range(len(result))]
    if kind == "both":
        upper, lower = _series(result, columns, 0), _path(result, columns, 0)
        return timelines.stacked(_title(result), captions[0], upper, lower, path.what, path.by)
    curve, more = (_series, "") if kind == "series" else (_path, f": {path.what} by {path.by}")
    curves = [curve(result, columns, entry) for entry in range(len(result))]
    return timelines.each(_title(result, more), captions, curves)


def _name(result: WithFields, series: int, most: int = 36) -> str:
    name = result._lone_name if len(result._names) == 1 else result._names[series]
    return canvas.name_text(name, most)


def _caption(result: WithFields, entry: int) -> str:
    text = partial(result._text, entry=entry)
    facts = [f"p = {text('pvalue')}"] if isinstance(result, Tested) else []
    found = ", ".join(filter(None, [*facts, *map(text, result._date_columns)])) or "no date"
    found = found if text("status") == "ok" else f"not tested ({text('status')})"
    name = _name(result, entry, 50 if len(result) == 1 else 22)
    breaks = result._field_of(BreakDates)
    count = len(breaks.positions(result, entry)) if breaks else 0
    if count > 1 and len(name + found) > (80 if len(result) == 1 else 36):
        found = ", ".join([*facts, f"{count} breaks"])
    return f"{name}: {found}" if name else found


def _calendar(result: WithFields) -> Calendar:
    """A stored result of one series has only its own dates; its data have the others."""
    return result._calendar if result._panel is None else result._panel.calendar


def _marks(result: WithFields, columns: Columns, entry: int) -> dict[str, Any]:
    """The dates and the episodes of one series."""
    if columns["status"][entry]:
        return {}
    axis, dates, spans = _calendar(result).axis, [], []
    for field in result._own.values():
        if isinstance(field, Date):
            dates.append((axis(columns[field.name][entry : entry + 1])[0], field.meaning))
        elif isinstance(field, Dates):
            ticks = field.lists(result, np.array([entry])).arrays["ticks"]
            dates += [(time, field.meaning) for time in axis(ticks)]
        elif isinstance(field, Episodes):
            owners, starts, _, ends = episode_places(columns)
            times = axis(columns["path"].arrays["ticks"])
            own = owners == entry
            spans = list(zip(times[starts[own]], times[ends[own]], strict=True))
    return {"dates": dates, "spans": spans}


def _series(result: WithFields, columns: Columns, entry: int) -> timelines.Curve:
    assert result._panel is not None
    explained = result._about.kind.grouped and result._members(entry)[0]
    place = entry if explained is False else result._panel.names.position(explained)
    values, ticks = result._panel.source.extract(place)
    times = _calendar(result).axis(ticks)
    curve = timelines.Curve(times, values, is_data=True, **_marks(result, columns, entry))
    breaks = result._field_of(BreakDate) or result._field_of(BreakDates)
    if breaks and not columns["status"][entry]:
        positions = breaks.positions(result, entry)
        fits = breaks.trend(result._description.options).fit(values, positions)
        curve.trend = list(zip(np.split(times, positions), fits, strict=True))
    return curve


def _path(result: WithFields, columns: Columns, entry: int) -> timelines.Curve | None:
    if columns["status"][entry]:
        return None
    own = {key: array[columns["path"].span(entry)] for key, array in columns["path"].arrays.items()}
    times = _calendar(result).axis(own["ticks"])
    curve = timelines.Curve(times, own["values"], **_marks(result, columns, entry))
    if "critical" in own:
        curve.line = own["critical"]
    else:
        base, what = result._field_of(Path).lines(result._description.options, columns)
        curve.levels = [(base + columns[key])[entry] for key in CRITICAL], what
    return curve


def _rolling(result: Tested) -> "Figure":
    """Each series' statistics; for many series, the share that rejects."""
    title, starts, columns = _title(result, " on moving windows"), result._starts, result._columns
    assert starts is not None
    if len(starts) - 1 > timelines.MOST_PLOTS:
        ticks, counts, rejections = _standing_verdicts(columns, starts)
        return timelines.shares(title, result._calendar.axis(ticks), counts, rejections)
    two_sided, windows = result._description.tail == "both", []
    for own in map(slice, starts[:-1], starts[1:]):
        values = np.abs(columns["statistic"][own]) if two_sided else columns["statistic"][own]
        times = result._calendar.axis(columns["end"][own])
        critical = result._column("critical_5", own)
        windows.append(timelines.Windows(times, values, critical, columns["pvalue"][own] < ALPHA))
    names = [_name(result, series) for series in range(len(windows))]
    return timelines.rolling(title, names, windows, "magnitude" if two_sided else "statistic")


def _standing_verdicts(columns: Columns, starts: Ints) -> tuple[Ints, Ints, Ints]:
    """At each date on which a window ends, the series with a verdict, and those that reject.

    The windows of ragged series end on different dates, so a verdict stands until the next one.
    """
    tested, ends = np.flatnonzero(columns["status"] == 0), columns["end"]
    ticks, firsts = np.unique(ends[tested], return_inverse=True)
    followed = ~np.isin(tested + 1, starts)
    stops = firsts + 1
    stops[followed] = np.searchsorted(ticks, ends[tested[followed] + 1])
    # A series' last verdict stands for one more step.
    steps = ends[tested[followed] + 1] - ends[tested[followed]]
    if len(steps):
        stops[~followed] = np.searchsorted(ticks, ends[tested[~followed]] + max(steps.min(), 1))

    def standing(chosen: Any) -> Ints:
        opened = np.bincount(firsts[chosen], minlength=len(ticks) + 1)
        closed = np.bincount(stops[chosen], minlength=len(ticks) + 1)
        return np.cumsum(opened - closed)[:-1]

    return ticks, standing(slice(None)), standing(columns["pvalue"][tested] < ALPHA)
