"""iFAD8 (Wu et al. 2020): flow keeps its exact position within each cell, and goes to the
neighbour that its line, corrected for curvature, really enters."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..runtime.jit import inline, kernel
from ..terrain.cells import (
    COLUMN_STEP,
    FIRST_DIRECTION,
    ROW_STEP,
    Terrain,
    at,
    cell_area,
    drop_to,
    neighbour,
    row_of,
)
from ..terrain.facets import corners, facet_sides, is_single, turn
from ..terrain.grid import Array


@kernel
def choose_by_offset(terrain: Terrain, cells: Array, receivers: Array, area: Array, offsets: Array) -> None:
    """Reduce each cell's candidates in `receivers` to one.

    `offsets[cell]` sums the columns and rows by which inflow passes the centre, times its area.
    """
    for cell in cells:
        row = row_of(cell, terrain.width)
        area[cell] += cell_area(terrain, row)
        candidates = receivers[cell]
        if not candidates:
            continue
        columns, rows = offsets[cell, 0] / area[cell], offsets[cell, 1] / area[cell]
        k = int(FIRST_DIRECTION[candidates])
        if not is_single(candidates):
            cardinal, diagonal = corners(candidates)
            side = (cardinal + 2 * turn(cardinal, diagonal)) & 7
            u = columns * COLUMN_STEP[cardinal] + rows * ROW_STEP[cardinal]
            v = columns * COLUMN_STEP[side] + rows * ROW_STEP[side]
            tangent = _tangent(terrain, cell, row, cardinal, diagonal, side)
            y = v + (1 - u) * tangent
            if y <= 0.5:
                k, u, v = cardinal, 0.0, y
            elif y <= 1 or tangent == 0:
                k, u, v = diagonal, 0.0, y - 1
            else:
                k, u, v = diagonal, (1 - y) / tangent, 0.0
            columns = u * COLUMN_STEP[cardinal] + v * COLUMN_STEP[side]
            rows = u * ROW_STEP[cardinal] + v * ROW_STEP[side]
        receivers[cell] = 1 << k
        below = neighbour(cell, k, terrain.width)
        area[below] += area[cell]
        offsets[below, 0] += area[cell] * columns
        offsets[below, 1] += area[cell] * rows


@inline
def _tangent(terrain: Terrain, cell: Any, row: Any, cardinal: int, diagonal: int, side: int) -> float:
    """Cells sideways per cell forward: the facet's own direction, averaged with a second plane's."""
    forward, sideways = facet_sides(terrain, row, cardinal)
    to_cardinal, to_diagonal = drop_to(terrain, cell, cardinal), drop_to(terrain, cell, diagonal)
    angle = math.atan2((to_diagonal - to_cardinal) / sideways, to_cardinal / forward)
    at_cardinal = _tangential_curvature(terrain, neighbour(cell, cardinal, terrain.width))
    at_diagonal = _tangential_curvature(terrain, neighbour(cell, diagonal, terrain.width))
    if at_cardinal != 0 and at_cardinal != at_diagonal:
        if at_cardinal > at_diagonal:
            to_mirrored = drop_to(terrain, cell, (2 * cardinal - diagonal) & 7)
            second = math.atan2((to_diagonal - to_mirrored) / sideways, (to_diagonal + to_mirrored) / forward)
        else:
            second = math.atan2(drop_to(terrain, cell, side) / sideways, to_cardinal / forward)
        if not np.isnan(second):
            angle = (angle + second) / 2
    return math.tan(min(max(angle, 0.0), math.atan(sideways / forward))) * forward / sideways


@inline
def _tangential_curvature(terrain: Terrain, cell: Any) -> float:
    """Positive where flow converges. 0 on level ground and beside nodata."""
    row = at(row_of(cell, terrain.width))
    dx, dy = facet_sides(terrain, row, 0)
    metres = terrain.slope_per_drop[row, 0] * dx
    east, north = -metres * drop_to(terrain, cell, 0), -metres * drop_to(terrain, cell, 2)
    west, south = -metres * drop_to(terrain, cell, 4), -metres * drop_to(terrain, cell, 6)
    twist = 0.0
    for k in range(1, 8, 2):
        twist += metres * drop_to(terrain, cell, k) * COLUMN_STEP[k] * ROW_STEP[k]
    zx, zy = (east - west) / (2 * dx), (north - south) / (2 * dy)
    zxx, zyy, zxy = (east + west) / dx**2, (north + south) / dy**2, twist / (4 * dx * dy)
    gradient = zx * zx + zy * zy
    curvature = (zxx * zy * zy - 2 * zxy * zx * zy + zyy * zx * zx) / (gradient * math.sqrt(1 + gradient))
    return curvature if np.isfinite(curvature) else 0.0
