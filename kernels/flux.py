"""The specific area as the length of a flux vector, which needs no contour width.

Routing to the cardinal neighbours by slope times shared side is a finite-volume scheme (Coatléven
2020), so the area that crosses a cell's sides gives the flux at its centre.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .edges import way_out
from .grid import Array
from .jit import inline, kernel
from .terrain import COLUMN_STEP, ROW_STEP, Terrain, at, cells_in, neighbour, opposite, slope_to


@kernel
def flux_density(
    first_row: int, last_row: int, terrain: Terrain, receivers: Array, area: Array, result: Array
) -> None:
    for row in range(first_row, last_row):
        dx, dy = terrain.distance[row, 0], terrain.distance[row, 2]
        for cell in cells_in(row, terrain.width):
            columns = rows = 0.0
            for k in range(8):
                other = neighbour(cell, k, terrain.width)
                outflow = 0.0
                if (receivers[at(cell)] >> k) & 1:
                    outflow = area[at(cell)] * _share(terrain, receivers, cell, row, k)
                elif (receivers[other] >> opposite(k)) & 1:
                    outflow = -area[other] * _share(terrain, receivers, other, row + ROW_STEP[k], opposite(k))
                columns += outflow * COLUMN_STEP[k]
                rows += outflow * ROW_STEP[k]
            flux = math.sqrt((columns / dy) ** 2 + (rows / dx) ** 2) / 2
            if not receivers[at(cell)] and way_out(terrain, cell, row)[1] >= 0:
                flux *= 2  # an outlet's outflow continues its inflow
            least = area[at(cell)] / (4 * math.sqrt(dx * dy))  # opposed flows cancel
            result[at(cell)] = flux if flux > least else least


@inline
def _share(terrain: Terrain, receivers: Array, cell: Any, row: Any, toward: int) -> float:
    """The shared side is the cell's area over the distance, and the area cancels."""
    chosen, total = np.intp(receivers[at(cell)]), 0.0
    if chosen == 1 << toward:
        return 1.0
    for k in range(8):
        if (chosen >> k) & 1:
            total += slope_to(terrain, cell, row, k) / terrain.distance[at(row), k]
    return slope_to(terrain, cell, row, toward) / terrain.distance[at(row), toward] / total
