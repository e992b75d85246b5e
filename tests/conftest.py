import os

# The references solve thousands of tiny regressions, which BLAS threads only slow down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The tests of the cache name a folder of their own.
os.environ["UNITROOT_CACHE"] = "off"

import pytest
import unitroot as ur
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("checks")
settings.register_profile(
    "suite",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
# For hunting faults by hand: pytest --hypothesis-profile=thorough
settings.register_profile(
    "thorough", settings.get_profile("suite"), derandomize=False, max_examples=1000
)
settings.load_profile("suite")


@pytest.fixture(scope="session")
def nelson_plosser():
    return ur.datasets.nelson_plosser()


@pytest.fixture(scope="session")
def gnp_per_head(nelson_plosser):
    """The log of real GNP per head, 1909-1970."""
    return nelson_plosser.values("real_gnp_per_capita")
