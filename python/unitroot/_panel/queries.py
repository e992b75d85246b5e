"""Groups and expressions, which are not data but are easily passed for it."""

from unitroot._panel import columns

_POLARS = 'frame.group_by("id").agg(ur.expr.adf("y", order_by="date"))'
_PANEL = 'ur.adf(ur.Panel(frame, id="id", time="date", value="y"))'


def refuse_query(data: object) -> None:
    """Show the call that does what was meant."""
    library, kind = columns.library(data), type(data).__name__
    if library and kind.endswith("GroupBy"):
        calls = f"{_POLARS}, or {_PANEL}" if library == "polars" else _PANEL
        raise TypeError(f"a {kind} is not data. To test each group, write {calls}")
    if library == "polars" and any(base.__name__ == "Expr" for base in type(data).__mro__):
        raise TypeError(
            f"an expression is not data. In a query, use the function of ur.expr, as in {_POLARS}"
        )
