"""A Dask-backed xarray object as tasks that each give a Panel of whole series."""

from dataclasses import replace
from itertools import accumulate, pairwise, product
from typing import Any

import dask.array as da
import numpy as np

from unitroot._panel import Rules, panel_of
from unitroot._panel.cubes import Cube, Grid
from unitroot._parts.dask_graph import DaskParts, Graph
from unitroot._parts.parts import Part, Parts


def cut_cube(cube: Cube, rules: Rules) -> Parts:
    """Nothing is computed, but the type and the times are checked on a stand-in with no series."""
    none = [np.empty((0, own.shape[-1]), own.dtype) for own in cube.arrays]
    replace(cube, arrays=none, grid=Grid({0: np.empty(0)}), variables=()).lay_out(rules)
    has_variables = len(cube.grid.shape) == cube.arrays[0].ndim
    array = da.stack(cube.arrays) if has_variables else da.asarray(cube.arrays[0])
    whole = [0, array.ndim - 1] if cube.variables else [array.ndim - 1]
    if any(array.numblocks[axis] > 1 for axis in whole):
        array = array.rechunk(tuple(-1 if axis in whole else "auto" for axis in range(array.ndim)))
    graph, shape = Graph(array), cube.grid.shape
    spans = (pairwise(accumulate(sizes, initial=0)) for sizes in array.chunks[:-1])
    tasks = []
    for piece, box in zip(graph.pieces, product(*spans), strict=True):
        sides = zip(cube.grid.labels.items(), box, strict=True)
        grid = Grid({dim: own[start:stop] for (dim, own), (start, stop) in sides})
        own = replace(cube, arrays=[], grid=grid)
        tasks.append(graph.add(_cube_part, piece, cube=own, box=box, shape=shape, rules=rules))
    return DaskParts(graph, tasks, variables=cube.variables)


def _cube_part(
    block: Any, cube: Cube, box: tuple[tuple[int, int], ...], shape: tuple[int, ...], rules: Rules
) -> Part:
    panel = panel_of(replace(cube, arrays=[block]).lay_out(rules))
    box, shape = (box[1:], shape[1:]) if cube.variables else (box, shape)
    if not box:
        return Part(panel)
    places = np.ravel_multi_index(np.ix_(*(np.arange(*side) for side in box)), shape)
    return Part(panel, np.ravel(places))
