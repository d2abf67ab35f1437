"""The specific area as the length of a flux vector, which needs no contour width.

Routing to the cardinal neighbours by slope times shared side is a finite-volume scheme (Coatléven
2020), so the area that crosses a cell's sides gives the flux at its centre. That scheme smears flow
sideways, since it mixes all that enters a cell. Here the split also heeds which side it came from.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..routing.sweeps import Carried, Order, sweep_down
from ..runtime.jit import inline, kernel
from ..runtime.parallel import over_bands
from ..terrain.cells import (
    CARDINALS,
    COLUMN_STEP,
    FIRST_DIRECTION,
    ROW_STEP,
    Terrain,
    at,
    cell_area,
    cells_in,
    donors_of,
    drop_to,
    neighbour,
    opposite,
    row_of,
)
from ..terrain.edges import way_out
from ..terrain.grid import Array

_ALONG_ROW = 0b00010001
_ALONG_COLUMN = 0b01000100
_LEAST_DENSITY = 0.5  # of the cell's own; without a floor, dry streaks run beside streams


def outflows(terrain: Terrain, receivers: Array, order: Order) -> Array:
    """[cell, 0] is the area that leaves along the row or by diagonals, and [cell, 1] along the column.

    Sums are Float64, but are stored as Float32, so that the two take no more room than one area.
    On 16 million cells that changes the index by less than 2e-5.
    """
    outflow = terrain.empty(np.dtype((np.float32, 2)))
    sweep_down(order, lambda cells: _split_by_axis(terrain, cells, receivers, outflow), Carried((outflow,)))
    return outflow


def flux_density(terrain: Terrain, receivers: Array, outflow: Array) -> Array:
    """Metres, as a Float32 working array."""
    result = terrain.zeros(np.float32)
    over_bands(_sum_vectors, terrain.shape, terrain, receivers, outflow, result)
    return result


@kernel
def _split_by_axis(terrain: Terrain, cells: Array, receivers: Array, outflow: Array) -> None:
    """The diamond scheme: a cell's density, area per conductance, is the mean of those in and out."""
    for cell in cells:
        row, chosen = row_of(cell, terrain.width), receivers[at(cell)]
        area, east, south = _inflow(terrain, receivers, outflow, cell, row)
        share = 1.0 if chosen & _ALONG_COLUMN else 0.0
        if chosen & _ALONG_ROW and chosen & _ALONG_COLUMN:
            x, x_trust, x_in = _axis(terrain, cell, row, chosen & _ALONG_ROW, east)
            y, y_trust, y_in = _axis(terrain, cell, row, chosen & _ALONG_COLUMN, south)
            own = (area + x * x_trust * x_in + y * y_trust * y_in) / (x * (1 + x_trust) + y * (1 + y_trust))
            x *= max(own + x_trust * (own - x_in), _LEAST_DENSITY * own)
            y *= max(own + y_trust * (own - y_in), _LEAST_DENSITY * own)
            share = y / (x + y)
        outflow[at(cell), 0], outflow[at(cell), 1] = area * (1 - share), area * share


@inline
def _axis(terrain: Terrain, cell: Any, row: Any, chosen: Any, inflow: float) -> tuple[float, float, float]:
    """The conductance to an axis's receivers, how far the density behind is trusted, and that density.

    A conductance is slope times shared side, less a common factor. The trust is 1 on an even slope
    and falls to 0 at a break or a ridge, where the split is then by conductance alone.
    """
    k = np.intp(FIRST_DIRECTION[at(chosen)])
    per_drop = terrain.slope_per_drop[row, at(k)] ** 2
    ahead, behind = drop_to(terrain, cell, k), -drop_to(terrain, cell, opposite(k))
    if np.isnan(behind):
        behind = ahead
    if behind <= 0:
        return (ahead - behind) * per_drop, 0.0, 0.0
    onward = inflow * (COLUMN_STEP[at(k)] + ROW_STEP[at(k)])
    return ahead * per_drop, min(ahead, behind) / max(ahead, behind), max(onward, 0.0) / (behind * per_drop)


@inline
def _inflow(
    terrain: Terrain, receivers: Array, outflow: Array, cell: Any, row: Any
) -> tuple[float, float, float]:
    """The cell's area with all that it receives, and what it receives as a vector east and south."""
    area, east, south = cell_area(terrain, row), 0.0, 0.0
    donors = donors_of(receivers, cell, terrain.width)
    while donors:
        k = np.intp(FIRST_DIRECTION[at(donors)])
        donors &= donors - 1
        amount = _passed(terrain, receivers, outflow, neighbour(cell, k, terrain.width), opposite(k))
        area += amount
        east, south = east - amount * COLUMN_STEP[at(k)], south - amount * ROW_STEP[at(k)]
    return area, east, south


@inline
def _passed(terrain: Terrain, receivers: Array, outflow: Array, cell: Any, toward: Any) -> Any:
    """The area sent to one receiver. Those that draw on the same outflow share it by their drops."""
    rivals = receivers[at(cell)] & (~CARDINALS if toward & 1 else _ALONG_ROW << (toward & 2))
    amount, total = np.float64(outflow[at(cell), at(toward & 3 == 2)]), 0.0
    if rivals == 1 << toward:
        return amount
    while rivals:
        total += drop_to(terrain, cell, FIRST_DIRECTION[at(rivals)])
        rivals &= rivals - 1
    return amount * drop_to(terrain, cell, toward) / total


@kernel
def _sum_vectors(
    first_row: int, last_row: int, terrain: Terrain, receivers: Array, outflow: Array, result: Array
) -> None:
    for row in range(first_row, last_row):
        dx, dy = terrain.distance[row, 0], terrain.distance[row, 2]
        for cell in cells_in(row, terrain.width):
            area, east, south = _inflow(terrain, receivers, outflow, cell, row)
            remaining = np.intp(receivers[at(cell)])
            while remaining:
                k = np.intp(FIRST_DIRECTION[at(remaining)])
                remaining &= remaining - 1
                amount = _passed(terrain, receivers, outflow, cell, k)
                east, south = east + amount * COLUMN_STEP[at(k)], south + amount * ROW_STEP[at(k)]
            flux = math.sqrt((east / dy) ** 2 + (south / dx) ** 2) / 2
            if np.isnan(terrain.heights[at(cell)]):
                area = flux = np.nan
            elif not receivers[at(cell)] and way_out(terrain, cell, row)[1] >= 0:
                flux *= 2  # an outlet's outflow continues its inflow
            result[at(cell)] = max(flux, area / (4 * math.sqrt(dx * dy)))  # opposed flows cancel
