"""a of the wetness index: the area that drains through a cell, per metre of contour."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .edges import way_out
from .grid import Array
from .jit import inline, kernel
from .methods import Contour, Width
from .parallel import over_bands
from .terrain import Terrain, at, cells_in, contour_length, donors_of, slope_to, step_vector


def specific_area(terrain: Terrain, receivers: Array, area: Array, rule: Width, contour: Contour) -> Array:
    """Metres, as a Float32 working array."""
    result = terrain.zeros(np.float32)
    over_bands(_divide_by_width, terrain.shape, terrain, receivers, area, result, int(rule), contour)
    return result


@kernel
def _divide_by_width(
    first_row: int,
    last_row: int,
    terrain: Terrain,
    receivers: Array,
    area: Array,
    result: Array,
    rule: int,
    contour: Contour,
) -> None:
    """The first loop is vectorised. It leaves a 0 where the width depends on the direction of flow."""
    for row in range(first_row, last_row):
        dx, dy = terrain.distance[row, 0], terrain.distance[row, 2]
        square_width = dx if dx == dy else np.inf
        for cell in cells_in(row, terrain.width):
            crossed = _crossed_by_contour(receivers, cell, terrain.width, rule)
            width = _contour_width(terrain, row, crossed, contour)
            result[at(cell)] = area[at(cell)] / (width if crossed else square_width)
        if dx != dy:
            for cell in cells_in(row, terrain.width):
                if result[at(cell)] == 0:
                    result[at(cell)] = area[at(cell)] / _oblong_width(terrain, cell, row, receivers[at(cell)])


@inline
def _crossed_by_contour(receivers: Array, cell: int, width: int, rule: int) -> Any:
    """The set of neighbours whose contour lengths count. Where it would be empty, the other set does."""
    inflow, outflow = donors_of(receivers, cell, width), np.intp(receivers[at(cell)])
    uses_inflow = (inflow != 0) & ((rule == Width.INFLOW_CONTOUR.value) | (outflow == 0))
    return (inflow if uses_inflow else outflow) * (rule != Width.CELL.value)


@inline
def _contour_width(terrain: Terrain, row: int, crossed: Any, contour: Contour) -> float:
    width = 0.0
    for k in range(8):
        length = contour_length(terrain, at(row), k, contour)
        width += length if crossed & (1 << k) else 0.0
    return width


@inline
def _oblong_width(terrain: Terrain, cell: Any, row: int, receivers: Any) -> float:
    """The side across the flow: dx for flow to the south, dy for flow to the east, and a blend between."""
    dx, dy = terrain.distance[row, 0], terrain.distance[row, 2]
    east, north = _flow_direction(terrain, cell, at(row), receivers)
    if not receivers:
        outward = way_out(terrain, cell, row)[1]
        if outward >= 0:
            east, north = step_vector(terrain, row, outward)
    squared = east * east + north * north
    return math.sqrt(((dx * north) ** 2 + (dy * east) ** 2) / squared if squared > 0 else dx * dy)


@inline
def _flow_direction(terrain: Terrain, cell: Any, row: Any, receivers: Any) -> tuple[float, float]:
    """East and north: the directions to the receivers, weighted by their slopes."""
    east = north = 0.0
    for k in range(8):
        slope, step = slope_to(terrain, cell, row, k), step_vector(terrain, row, k)
        pull = ((receivers >> k) & 1) * (slope if slope > 0 else 1.0) * terrain.slope_per_drop[row, k]
        east, north = east + pull * step[0], north + pull * step[1]
    return east, north
