"""Which picture a result gets."""

from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from unitroot._base import checks
from unitroot._base.files import PathLike
from unitroot._plots import canvas, nulls, overview, timelines
from unitroot._results.result import Result

if TYPE_CHECKING:
    from unitroot._order.result import IntegrationOrder
    from unitroot.simulate import NullDistribution

_DRAW = {
    "pvalues": overview.pvalues,
    "null": nulls.of_result,
    "series": timelines.series,
    "path": timelines.paths,
    "both": timelines.both,
    "rolling": timelines.rolling,
}


def plot_result(result: Result, path: PathLike | None, kind: str | None) -> Figure:
    canvas.check_path(path)
    kinds = _kinds(result)
    kind = kinds[0] if kind is None else checks.choice("kind", kind, kinds)
    if not len(result):
        raise ValueError("there is nothing to draw: the result has no series")
    return canvas.deliver(_DRAW[kind](result), path)


def _kinds(result: Result) -> list[str]:
    """The kinds that suit a result, the default first."""
    if result._starts is not None:
        return ["rolling", "pvalues"]
    has_data = "path" in result._description.options and result._panel is not None
    dated = ["series", "path"] if has_data else ["path"] * ("path_values" in result._columns)
    if len(result) != 1 or result._columns["status"][0]:
        return ["pvalues", *dated]
    return [*["both"] * has_data, *dated, "null", "pvalues"]


def plot_orders(result: "IntegrationOrder", path: PathLike | None = None) -> Figure:
    canvas.check_path(path)
    return canvas.deliver(overview.orders(result), path)


def plot_law(law: "NullDistribution", path: PathLike | None, statistic: float | None) -> Figure:
    canvas.check_path(path)
    statistic = None if statistic is None else checks.number("statistic", statistic)
    return canvas.deliver(nulls.of_law(law, statistic), path)
