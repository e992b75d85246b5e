"""Running a test or any other work on a panel: whole, in batches, or later on Dask."""

from unitroot._driver.declaring import test
from unitroot._driver.running import run

__all__ = ["run", "test"]
