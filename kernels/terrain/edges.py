"""Cells that touch the border or nodata, and the rule that lets flow leave through them."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..runtime.jit import inline, kernel
from ..runtime.parallel import over_bands
from .cells import Terrain, at, cells_in, neighbour, opposite, row_of, slope_to, steepest_way
from .grid import Array


def edge_cells(terrain: Terrain) -> Array:
    """The cells with data that have a neighbour without."""
    is_edge = terrain.zeros(bool)
    over_bands(_mark_edges, terrain.shape, terrain.heights, terrain.width, is_edge)
    return np.flatnonzero(is_edge)


@kernel
def _mark_edges(first_row: int, last_row: int, heights: Array, width: int, is_edge: Array) -> None:
    for row in range(first_row, last_row):
        for cell in cells_in(row, width):
            is_edge[at(cell)] = _touches_nodata(heights, cell, width) & ~np.isnan(heights[at(cell)])


@inline
def _touches_nodata(heights: Array, cell: int, width: int) -> Any:
    found = False
    for k in range(8):
        found |= np.isnan(heights[neighbour(cell, k, width)])
    return found


@inline
def way_out(terrain: Terrain, cell: Any, row: Any) -> tuple[float, int]:
    """The steepest slope off the data, or 0, and its direction, or -1 for an inner cell.

    The land is imagined to continue: a missing cardinal neighbour lies as far below the cell as the
    opposite one lies above it.
    """
    steepest, direction = 0.0, -1
    for k in (0, 2, 4, 6, 1, 3, 5, 7):
        if np.isnan(terrain.heights[neighbour(cell, k, terrain.width)]):
            slope = 0.0 if k & 1 else -slope_to(terrain, cell, row, opposite(k))
            if slope > steepest:
                steepest, direction = slope, k
            elif direction < 0:
                direction = k
    return steepest, direction


def sloping_outlets(terrain: Terrain, edge: Array) -> Array:
    """The edge cells that fall more steeply off the data than to any neighbour.

    Were they to drain along the edge instead, false rivers would run round the DEM.
    """
    is_outlet = np.empty(edge.size, bool)
    _mark_sloping_outlets(terrain, edge, is_outlet)
    return edge[is_outlet]


@kernel
def _mark_sloping_outlets(terrain: Terrain, edge: Array, is_outlet: Array) -> None:
    for i, cell in enumerate(edge):
        row = row_of(cell, terrain.width)
        outward, _ = way_out(terrain, cell, row)
        is_outlet[i] = outward > steepest_way(terrain, cell, row, 1.0)[0]


@kernel
def directions_out(terrain: Terrain, edge: Array, directions: Array) -> None:
    for i, cell in enumerate(edge):
        directions[i] = way_out(terrain, cell, row_of(cell, terrain.width))[1]
