"""Tarboton's (1997) triangular facets, each between a cardinal and a diagonal neighbour."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..runtime.jit import inline
from .cells import CARDINALS, FIRST_DIRECTION, Terrain, at, drop_to, slope_to, step_vector


@inline
def steepest_facet(terrain: Terrain, cell: Any, row: Any, sign: float) -> tuple[float, int, int]:
    """The steepest facet's squared slope, the neighbours that it sends to, and its lower neighbours.

    A `sign` of -1 turns the land upside down. A facet with a corner missing is just its other edge.
    """
    # Written out, since the compiler will not unroll a loop this large, nor vectorise round it.
    best = _steeper(terrain, cell, row, sign, 0, (0.0, 0, 0))
    best = _steeper(terrain, cell, row, sign, 1, best)
    best = _steeper(terrain, cell, row, sign, 2, best)
    best = _steeper(terrain, cell, row, sign, 3, best)
    best = _steeper(terrain, cell, row, sign, 4, best)
    best = _steeper(terrain, cell, row, sign, 5, best)
    best = _steeper(terrain, cell, row, sign, 6, best)
    return _steeper(terrain, cell, row, sign, 7, best)


@inline
def _steeper(
    terrain: Terrain, cell: Any, row: Any, sign: float, facet: int, best: tuple[float, int, int]
) -> tuple[float, int, int]:
    cardinal, diagonal = (facet + 1) & 6, facet | 1
    along, across = facet_slopes(terrain, cell, row, cardinal, diagonal)
    along, across = sign * along, sign * across
    to_diagonal = sign * slope_to(terrain, cell, row, diagonal)
    forward, sideways = facet_sides(terrain, row, cardinal)
    edge_slope, sends_to = 0.0, 0
    if along > 0:
        edge_slope, sends_to = along, 1 << cardinal
    if to_diagonal > edge_slope:
        edge_slope, sends_to = to_diagonal, 1 << diagonal
    squared = edge_slope * edge_slope
    if (across > 0) & (across * forward < along * sideways):
        squared, sends_to = along * along + across * across, 1 << cardinal | 1 << diagonal
    lower = (along > 0) << cardinal | (to_diagonal > 0) << diagonal
    return (squared, sends_to, lower) if squared > best[0] else best


@inline
def facet_slopes(terrain: Terrain, cell: Any, row: Any, cardinal: Any, diagonal: Any) -> tuple[float, float]:
    """The facet's slope toward its cardinal, and from there toward its diagonal."""
    to_cardinal = drop_to(terrain, cell, cardinal)
    return (
        to_cardinal * terrain.slope_per_drop[at(row), at(cardinal)],
        (drop_to(terrain, cell, diagonal) - to_cardinal) * terrain.slope_per_drop[at(row), at(cardinal ^ 2)],
    )


@inline
def facet_sides(terrain: Terrain, row: Any, cardinal: Any) -> tuple[float, float]:
    """The metres from the cell to the cardinal, and from there to the diagonal."""
    return terrain.distance[at(row), at(cardinal)], terrain.distance[at(row), at(cardinal ^ 2)]


@inline
def is_single(receivers: Any) -> Any:
    """Whether a set has at most one member."""
    return receivers & (receivers - 1) == 0


@inline
def corners(receivers: Any) -> tuple[Any, Any]:
    """The cardinal and the diagonal of a set that holds one of each."""
    return np.intp(FIRST_DIRECTION[at(receivers & CARDINALS)]), np.intp(
        FIRST_DIRECTION[at(receivers & ~CARDINALS)]
    )


@inline
def turn(cardinal: Any, diagonal: Any) -> int:
    """1 if the diagonal lies anticlockwise of the cardinal, else -1."""
    return 2 - ((diagonal - cardinal) & 3)


@inline
def crossing(terrain: Terrain, cell: Any, row: Any, cardinal: Any, diagonal: Any) -> float:
    """Where the slope line leaves a facet of two lower cells: 0 at the cardinal, 1 at the diagonal."""
    along, across = facet_slopes(terrain, cell, row, cardinal, diagonal)
    forward, sideways = facet_sides(terrain, row, cardinal)
    fraction = across * forward / (along * sideways)
    return min(fraction, 1.0) if fraction > 0 else 0.0


@inline
def flow_vector(terrain: Terrain, cell: Any, row: Any, receivers: Any) -> tuple[float, float]:
    """Metres east and north to where the slope line leaves the facet, or to the only receiver."""
    if is_single(receivers):
        return step_vector(terrain, row, FIRST_DIRECTION[at(receivers)])
    cardinal, diagonal = corners(receivers)
    share = crossing(terrain, cell, row, cardinal, diagonal)
    start, end = step_vector(terrain, row, cardinal), step_vector(terrain, row, diagonal)
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
