"""Every name that users are promised."""

import inspect

import unitroot as ur
from unitroot._driver.lazy import LazyResult

MODULES = (ur, ur.compat, ur.datasets, ur.expr, ur.pooled, ur.simulate)
OBJECTS = {
    f"{module.__name__}.{name}".removeprefix("unitroot."): getattr(module, name)
    for module in MODULES
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
# Users meet it without ever importing it.
OBJECTS["LazyResult"] = LazyResult
CLASSES = {name: value for name, value in OBJECTS.items() if inspect.isclass(value)}


def members(cls):
    """What a class and its ancestors in the package define, by name."""
    ours = [base for base in reversed(cls.__mro__) if base.__module__.startswith("unitroot")]
    return {name: value for base in ours for name, value in vars(base).items()}
