"""a of the wetness index: the area that drains through a cell, per metre of contour."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .edges import way_out
from .flux import flux_density
from .grid import Array
from .jit import inline, kernel
from .methods import Contour, Width
from .parallel import over_bands
from .terrain import Terrain, at, cells_in, contour_length, donors_of, slope_to, step_vector


def specific_area(terrain: Terrain, receivers: Array, area: Array, rule: Width, contour: Contour) -> Array:
    """Metres, as a Float32 working array."""
    result = terrain.zeros(np.float32)
    if rule == Width.FLUX:
        over_bands(flux_density, terrain.shape, terrain, receivers, area, result)
    else:
        over_bands(_divide_by_width, terrain.shape, terrain, receivers, area, int(rule), contour, result)
    return result


@kernel
def _divide_by_width(first_row: int, last_row: int, terrain: Terrain, receivers: Array, area: Array, rule: int, contour: Contour, result: Array) -> None:
    for row in range(first_row, last_row):
        for cell in cells_in(row, terrain.width):
            outflow, crossed = np.intp(receivers[at(cell)]), 0
            if rule != Width.CELL.value:
                inflow = donors_of(receivers, cell, terrain.width)
                first, second = (inflow, outflow) if rule == Width.INFLOW_CONTOUR.value else (outflow, inflow)
                crossed = first if first else second
            if crossed:
                width = 0.0
                for k in range(8):
                    width += contour_length(terrain, row, k, contour) * ((crossed >> k) & 1)
            else:
                width = _cell_width(terrain, cell, row, outflow)
            result[at(cell)] = area[at(cell)] / width


@inline
def _cell_width(terrain: Terrain, cell: Any, row: int, receivers: int) -> float:
    """The side across the flow: dx for flow to the south, dy for flow to the east, and a blend between."""
    dx, dy = terrain.distance[row, 0], terrain.distance[row, 2]
    if dx == dy:
        return dx
    east = north = 0.0
    for k in range(8):
        if (receivers >> k) & 1:
            slope = slope_to(terrain, cell, row, k)
            pull = (slope if slope > 0 else 1.0) / terrain.distance[row, k]
            step = step_vector(terrain, row, k)
            east, north = east + pull * step[0], north + pull * step[1]
    if not receivers:
        outward = way_out(terrain, cell, row)[1]
        if outward >= 0:
            east, north = step_vector(terrain, row, outward)
    squared = east * east + north * north
    return math.sqrt(((dx * north) ** 2 + (dy * east) ** 2) / squared if squared > 0 else dx * dy)
