"""Polars expressions: one for each test and estimator of single series, under the same name.

Each works in `group_by().agg()`, `over()` and `select()`, eager or lazy, and gives a struct of the
result's columns. `ndiffs`, `nsdiffs` and `seasonal_strength` give one number.
"""

from unitroot._bridges import expressions as _expressions


# Listing the tests imports them all, so it waits. Editors read the names in expr.pyi.
def __getattr__(name: str) -> object:
    functions = _expressions.functions()
    if name == "__all__":
        return sorted(functions)
    if name not in functions:
        raise AttributeError(f"unitroot.expr has no {name!r}; it has {', '.join(__dir__())}")
    return _expressions.maker(functions[name])


def __dir__() -> list[str]:
    return sorted(_expressions.functions())
