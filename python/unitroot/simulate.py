"""Null distributions, size and power by simulation, through the kernels that test real data."""

from unitroot._base.stored import publish as _publish
from unitroot._engine.processes import ARIMA, LocalLevel
from unitroot._procedures.simulation import NullDistribution, null_distribution, rejection_rate

__all__ = ["ARIMA", "LocalLevel", "NullDistribution", "null_distribution", "rejection_rate"]

_publish(__name__)
