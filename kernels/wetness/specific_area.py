"""a of the wetness index: the area that drains through a cell, per metre of contour."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..methods import Contour, Width
from ..runtime.jit import inline, kernel
from ..runtime.machine import discard
from ..runtime.parallel import over_bands
from ..terrain.cells import Terrain, at, cells_in, contour_length, donors_of, slope_to, step_vector
from ..terrain.edges import way_out
from ..terrain.grid import Array


def specific_area(
    terrain: Terrain, receivers: Array, area: Array, rule: Width, contour: Contour, uses_up: bool = False
) -> Array:
    """Metres, as a Float32 working array. If it `uses_up` the areas, they make room for it as it grows."""
    result, width = terrain.empty(np.float32), terrain.width
    is_oblong = np.any(terrain.distance[:, 0] != terrain.distance[:, 2])

    def divide(first_row: int, last_row: int) -> None:
        band, crossed = (first_row, last_row), np.zeros((last_row - first_row) * width, np.uint8)
        if rule != Width.CELL:
            _find_crossed(*band, receivers, width, int(rule), crossed)
        _divide_by_width(*band, terrain, crossed, contour, np.zeros(256), area, result)
        if is_oblong:
            _divide_by_oblong_width(*band, terrain, crossed, receivers, area, result)
        if uses_up:
            discard(area[first_row * width : last_row * width])

    over_bands(divide, terrain.shape)
    return result


@kernel
def _find_crossed(
    first_row: int, last_row: int, receivers: Array, width: int, rule: int, crossed: Array
) -> None:
    for row in range(first_row, last_row):
        for cell in cells_in(row, width):
            crossed[at(cell - first_row * width)] = _crossed_by_contour(receivers, cell, width, rule)


@kernel
def _divide_by_width(
    first_row: int,
    last_row: int,
    terrain: Terrain,
    crossed: Array,
    contour: Contour,
    widths: Array,
    area: Array,
    result: Array,
) -> None:
    """`crossed` holds the band's sets of neighbours, which are empty where the cell's own width counts."""
    start = first_row * terrain.width
    for row in range(first_row, last_row):
        _tabulate_widths(terrain, row, contour, widths)
        for cell in cells_in(row, terrain.width):
            result[at(cell)] = area[at(cell)] / widths[crossed[at(cell - start)]]


@kernel
def _divide_by_oblong_width(
    first_row: int,
    last_row: int,
    terrain: Terrain,
    crossed: Array,
    receivers: Array,
    area: Array,
    result: Array,
) -> None:
    for row in range(first_row, last_row):
        if terrain.distance[row, 0] != terrain.distance[row, 2]:
            for cell in cells_in(row, terrain.width):
                if not crossed[at(cell - first_row * terrain.width)]:
                    width = _oblong_width(terrain, cell, at(row), receivers[at(cell)])
                    result[at(cell)] = area[at(cell)] / width


@inline
def _crossed_by_contour(receivers: Array, cell: int, width: int, rule: int) -> Any:
    """The set of neighbours whose contour lengths count. Where it would be empty, the other set does."""
    inflow, outflow = donors_of(receivers, cell, width), np.intp(receivers[at(cell)])
    uses_inflow = (inflow != 0) & ((rule == Width.INFLOW_CONTOUR.value) | (outflow == 0))
    return inflow if uses_inflow else outflow


@inline
def _tabulate_widths(terrain: Terrain, row: int, contour: Contour, widths: Array) -> None:
    """The contour length of every set of neighbours, and for the empty set a square cell's side."""
    widths[0] = 0.0
    for k in range(8):
        length = contour_length(terrain, at(row), k, contour)
        for others in range(1 << k):
            widths[at(1 << k | others)] = widths[at(others)] + length
    widths[0] = terrain.distance[row, 0]


@inline
def _oblong_width(terrain: Terrain, cell: Any, row: Any, receivers: Any) -> float:
    """The side across the flow: dx for flow to the south, dy for flow to the east, and a blend between."""
    dx, dy = terrain.distance[row, 0], terrain.distance[row, 2]
    east, north = _flow_direction(terrain, cell, row, receivers)
    if not receivers:
        outward = way_out(terrain, cell, row)[1]
        if outward >= 0:
            east, north = step_vector(terrain, row, outward)
    squared = east * east + north * north
    across, along = dx * north, dy * east
    return math.sqrt((across * across + along * along) / squared if squared > 0 else dx * dy)


@inline
def _flow_direction(terrain: Terrain, cell: Any, row: Any, receivers: Any) -> tuple[float, float]:
    """East and north: the directions to the receivers, weighted by their slopes."""
    east = north = 0.0
    for k in range(8):
        slope, step = slope_to(terrain, cell, row, k), step_vector(terrain, row, k)
        pull = ((receivers >> k) & 1) * (slope if slope > 0 else 1.0) * terrain.slope_per_drop[row, k]
        east, north = east + pull * step[0], north + pull * step[1]
    return east, north
