"""A function of series as a Polars expression, whose groups reach the kernel together."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from unitroot._bridges.timelines import timeline, unbroken
from unitroot._driver.lazy import Work
from unitroot._engine import TESTS, Job
from unitroot._engine.options import WHOLE_SERIES
from unitroot._order.ndiffs import ndiffs
from unitroot._order.posterior import posterior_order
from unitroot._panel import store_of
from unitroot._parts.lazy import LazyPanel
from unitroot._parts.parts import Batches
from unitroot._procedures.seasonal.nsdiffs import nsdiffs, seasonal_strength
from unitroot._results import BySeries, Figures
from unitroot._results.declared import WithFields
from unitroot._results.plain import Plain
from unitroot._tables.frames import to_polars

if TYPE_CHECKING:
    import polars as pl

_UNREGISTERED = (ndiffs, nsdiffs, posterior_order, seasonal_strength)
_LEFT_OUT = ("axis", "progress", *WHOLE_SERIES)
_DOC = """`ur.{name}` of each group, as a Polars expression. Other arguments are that function's.

Args:
    column: A column's name, or an expression.
    order_by: The columns or expressions that put a group in time order; by default its rows are.

>>> import polars as pl
>>> frame = pl.DataFrame({{"id": [1] * 60 + [2] * 60, "y": np.sin(np.arange(120) ** 2)}})
>>> frame.group_by("id").agg(ur.expr.{name}("y"{options})).columns
['id', '{name}']
"""


def functions() -> dict[str, Callable[..., Any]]:
    """All that answer for each series alone, by name."""
    alone = {name: test.function for name, test in TESTS.items() if not test.about.kind.grouped}
    return alone | {function.__name__: function for function in _UNREGISTERED}


@cache
def maker(function: Callable[..., Any]) -> Callable[..., "pl.Expr"]:
    """The function of `ur.expr` that stands for this one."""
    name, signature = function.__name__, _signature(function)

    def make(*given: Any, **keywords: Any) -> "pl.Expr":
        try:
            options = signature.bind(*given, **keywords).arguments
        except TypeError as error:
            raise TypeError(f"expr.{name}() {error}") from None
        if "period" in signature.parameters:
            _check_period(function, options.get("period"))
        return _expression(function, options.pop("column"), options.pop("order_by", None), options)

    needed = (
        p for p in signature.parameters.values() if p.default is p.empty or p.name == "period"
    )
    example = "".join(f", {p.name}=4" for p in needed if p.name != "column")
    make.__name__ = make.__qualname__ = name
    make.__module__, make.__doc__ = "unitroot.expr", _DOC.format(name=name, options=example)
    make.__signature__ = signature  # type: ignore[attr-defined]
    return make


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    data, *options = inspect.signature(function).parameters.values()
    column = data.replace(name="column", annotation="str | pl.Expr")
    order_by = inspect.Parameter("order_by", data.KEYWORD_ONLY, default=None, annotation=Any)
    kept = [option for option in options if option.name not in _LEFT_OUT]
    return inspect.Signature([column, *kept, order_by], return_annotation="pl.Expr")


def _check_period(function: Callable[..., Any], period: Any) -> None:
    if period is None and function is posterior_order:
        return
    if not isinstance(period, (int, np.integer)):
        raise ValueError(
            "an expression has no calendar and does not know its groups, so period must be one "
            f"integer, such as period=12 for months, not {period!r:.60}"
        )


def _expression(
    function: Callable[..., Any], column: Any, order_by: Any, options: dict[str, Any]
) -> "pl.Expr":
    import polars as pl

    if not isinstance(column, (str, pl.Expr)):
        raise TypeError(
            f"column must be a name or a Polars expression, not a {type(column).__name__}: "
            f"to test data at once, use ur.{function.__name__}(data)"
        )
    # Given data that are yet to come, a function checks its options and hands back its work.
    pending = function(LazyPanel.of(Batches(_no_parts)), **options)
    test = partial(_tested, pending._work, pending._threads)
    untested = test(pl.Series([[]], dtype=pl.List(pl.Float64)))
    dtype, dates = _answers(untested).dtype, _date_columns(untested)
    values = pl.col(column) if isinstance(column, str) else column
    several = values.meta.has_multiple_outputs()
    groups = values.implode() if order_by is None else _in_order(values, order_by)
    # Elementwise on lists, the callback gets many groups at once and not one at a time.
    answers = groups.map_batches(
        partial(_answer, test, dtype), return_dtype=dtype, is_elementwise=True
    )
    if dates and isinstance(order_by, (str, pl.Expr)):
        times = (pl.col(order_by) if isinstance(order_by, str) else order_by).sort().implode().list
        # Polars cannot gather by a `pl.field` inside groups, so a list of dates is found twice.
        answers = answers.struct.with_fields(
            times.gather(answers.struct.field(name)).alias(name)
            if many
            else times.get(pl.field(name), null_on_oob=True).alias(name)
            for name, many in dates.items()
        )
    name = function.__name__
    return answers.name.suffix(f"_{name}") if several else answers.alias(name)


def _in_order(values: "pl.Expr", order_by: Any) -> "pl.Expr":
    """Each group's values as a list in time order. One that lacks a time gets a gap instead."""
    import polars as pl

    keys = pl.struct(order_by)
    if _takes_rows_alone(values):
        ordered = values.sort_by(order_by, maintain_order=True)
    else:
        # `sort_by` would come after a `diff` or a `forward_fill`, and a window sorts before them.
        ordered = values = values.over(order_by=order_by, mapping_strategy="explode")
        keys = keys.over(order_by=order_by, mapping_strategy="explode")
    whole = timeline(keys, values).map_batches(
        unbroken, return_dtype=pl.Boolean, is_elementwise=True
    )
    gap = pl.lit([0, None, 0], pl.List(pl.UInt8))
    return pl.when(whole).then(ordered.implode()).otherwise(gap)


def _takes_rows_alone(values: "pl.Expr") -> bool:
    """Whether Polars vouches for that, which only saves time. Older versions cannot be asked."""
    import polars as pl

    with suppress(AttributeError, pl.exceptions.PolarsError):
        return values.meta.is_column_selection() or values.meta.is_row_separable()
    return False


def _no_parts(progress: object) -> Any:
    yield from ()


def _tested(work: Work, threads: int | None, groups: "pl.Series") -> BySeries:
    with Job(threads, None, check=_hear_ctrl_c) as job:
        result: BySeries = work(store_of(groups), job)
    # The statuses are in the answer, and a warning could not name the groups.
    job.tally.flagged.clear()
    job.tally.warn()
    return result


def _hear_ctrl_c() -> None:
    """While Polars stops a query, any computation raises KeyboardInterrupt, in whichever thread."""
    import polars as pl

    pl.Series([0]).sum()


def _answer(test: Callable[..., BySeries], dtype: Any, groups: "pl.Series") -> "pl.Series":
    return _answers(test(groups)).cast(dtype)


def _answers(result: BySeries) -> "pl.Series":
    """A date is the number of a row in its group."""
    import polars as pl

    table = to_polars(result._figure_columns())
    for name, many in _date_columns(result).items():
        rows = pl.col(name).str.extract_all(r"\d+") if many else pl.col(name)
        table = table.with_columns(rows.cast(pl.List(pl.Int64) if many else pl.Int64))
    answers: pl.Series = table.to_series() if isinstance(result, Plain) else table.to_struct()
    return answers


def _date_columns(result: BySeries) -> dict[str, bool]:
    """Their names, and whether each holds a whole list of dates."""
    dates = result._date_columns if isinstance(result, WithFields) else {}
    return {name: isinstance(own, Figures) and name == own.name for name, own in dates.items()}
