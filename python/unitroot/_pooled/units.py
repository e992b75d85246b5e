"""What the declarations of tests and estimates of each unit's variables share."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import About, Entries, Floats, Plan, Pool
from unitroot._engine.about import Kind
from unitroot._panel import Store
from unitroot._procedures.cointegration.grouping import MOST_SERIES, Others, Systems

UNIT = Kind("unit", "units", "Unit", grouped=True)
Trend = Literal["n", "c", "ct"]
Fixed = int | Literal["short", "long"]
"""A number of lags, or a rule that goes by the length alone."""


@dataclass(frozen=True)
class _Units(Systems):
    def __post_init__(self) -> None:
        if not isinstance(self.y, Hashable):
            raise ValueError(f"y and x are only names: {self._needs}")

    def of(self, panel: Store) -> Entries:
        if len(panel.variables) < 2:
            raise ValueError(self._needs)
        return super().of(panel)

    @property
    def _needs(self) -> str:
        return (
            f"pooled.{self.function} needs several variables for each unit: name their columns, as "
            'in value=["consumption", "income"], to Panel or read'
        )


def sized(name: str, options: dict[str, Any], series: int) -> _core.Kernel:
    counts = {"series": series, "regressors": series - 1}
    return _core.Kernel(name, {"max_lags": None} | options | counts)


def plan(
    about: About[Any],
    kernel: Callable[[int], _core.Kernel],
    options: dict[str, Any],
    pool: Pool,
    y: Hashable,
    x: Others,
    demean: bool = False,
) -> Plan:
    """`kernel` is for so many variables. A printout names `demean` only where it is on."""
    if checks.flag("demean", demean):
        options, pool = options | {"demean": True}, pool._replace(mean="subtracted")
    groups = _Units(about.name, MOST_SERIES, None, y, x)
    return Plan(about, options, kernel(2), groups=groups, pool=pool, sized=kernel)


def kernels(name: str, options: dict[str, Any]) -> Callable[[int], _core.Kernel]:
    return partial(sized, name, options)


def solved(matrices: Floats, vectors: Floats) -> Floats:
    """The solutions of symmetric systems, whatever their variables' scales; NaN if singular."""
    roots = np.sqrt(np.diagonal(matrices, axis1=-2, axis2=-1))
    scaled = matrices / roots[..., :, None] / roots[..., None, :]
    sound = np.asarray(np.isfinite(scaled).all(axis=(-2, -1), keepdims=True))
    identity = np.eye(matrices.shape[-1])
    sound &= np.linalg.eigvalsh(np.where(sound, scaled, identity))[..., :1, None] > 1e-12
    found = np.linalg.solve(np.where(sound, scaled, identity), (vectors / roots)[..., None])
    return np.asarray(np.where(sound, found, np.nan)[..., 0] / roots)
