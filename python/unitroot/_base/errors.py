"""What a bad series, a guess about the data or a missing optional package raises."""

import importlib
import os
import sys
import warnings
from functools import cache
from typing import Any

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class SeriesWarning(UserWarning):
    """Some series of a panel could not be tested; the others were.

    >>> import warnings
    >>> warnings.simplefilter("ignore", ur.SeriesWarning)
    """

    __module__ = "unitroot"


class DataWarning(UserWarning):
    """The data were read with a guess or a repair that could change a verdict.

    The same sentence stays in the `notes` of the Panel.

    >>> issubclass(ur.DataWarning, UserWarning)
    True
    """

    __module__ = "unitroot"


class SeriesError(ValueError):
    """The only series given cannot be tested. `status` says why.

    >>> try:
    ...     ur.adf([1.0] * 50)
    ... except ur.SeriesError as error:
    ...     print(error.status)
    constant
    """

    __module__ = "unitroot"
    status = ""

    def __init__(self, message: str, status: str = "") -> None:
        super().__init__(message)
        self.status = status or self.status

    def __reduce__(self) -> tuple[Any, ...]:
        return SeriesError, (str(self), self.status)


@cache
def series_error(status: str) -> type[SeriesError]:
    """Polars raises an exception again from its class and message alone, so the class must know."""
    return type("SeriesError", (SeriesError,), {"status": status, "__module__": "unitroot"})


def first_line(error: BaseException) -> str:
    """A library's reason, short enough to quote."""
    return next(iter(str(error).splitlines()), type(error).__name__)


def warn(message: str, category: type[Warning] = SeriesWarning) -> None:
    """Give a warning that points at the caller's own line."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def require(module: str, extra: str) -> Any:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("docx", "python-docx")
        raise ImportError(
            f"this needs the package {package}: pip install {package}; or, in a clone of "
            f'unitroot, pip install ".[{extra}]"'
        ) from error
