"""Running a test or any other work on a panel: whole, in batches, or later on Dask."""

import sys
from types import SimpleNamespace

from unitroot._driver.declaring import test
from unitroot._driver.entries import test_panel
from unitroot._driver.members import Members, Pooled
from unitroot._driver.running import run

__all__ = ["Members", "Pooled", "run", "test"]

# The lazy estimates that release 0.2.0 pickled look for their work here.
sys.modules[f"{__name__}.estimating"] = SimpleNamespace(estimate_panel=test_panel)  # type: ignore[assignment]
