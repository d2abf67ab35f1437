"""D8-LTD and D8-LAD (Orlandini et al. 2003): of a facet's two neighbours, take the one that keeps
the whole path nearest to the true slope line."""

from __future__ import annotations

import math
from typing import Any

from .facets import corners, crossing, facet_sides, is_single, turn
from .grid import Array
from .jit import inline, kernel
from .terrain import FIRST_DIRECTION, Terrain, at, neighbour, opposite, row_of


@inline
def relative_area(terrain: Terrain, row: Any) -> float:
    """A cell's area in cells of the first row. On a uniform grid, sums of these tie exactly."""
    return (
        terrain.distance[row, 0]
        * terrain.distance[row, 2]
        / (terrain.distance[1, 0] * terrain.distance[1, 2])
    )


@kernel
def choose_least_deviation(
    terrain: Terrain,
    cells: Array,
    angular: bool,
    memory: float,
    receivers: Array,
    area: Array,
    main_donor: Array,
    deviation: Array,
) -> None:
    """Reduce each cell's candidates in `receivers` to one.

    `main_donor` is the direction of the donor with the largest area, whose deviation a cell inherits.
    It starts as the empty set.
    """
    width = terrain.width
    for cell in cells:
        row = row_of(cell, width)
        area[at(cell)] += relative_area(terrain, row)
        candidates = receivers[at(cell)]
        if not candidates:
            continue
        passed_on = memory * deviation[at(cell)]
        k = int(FIRST_DIRECTION[candidates])
        if not is_single(candidates):  # the slope line points straight at a lone candidate
            cardinal, diagonal = corners(candidates)
            to_cardinal, to_diagonal = _local_deviations(terrain, cell, row, cardinal, diagonal, angular)
            by_cardinal = passed_on + turn(cardinal, diagonal) * to_cardinal
            by_diagonal = passed_on - turn(cardinal, diagonal) * to_diagonal
            k, passed_on = (
                (cardinal, by_cardinal) if abs(by_cardinal) <= abs(by_diagonal) else (diagonal, by_diagonal)
            )
        receivers[at(cell)] = 1 << k
        below = neighbour(cell, k, width)
        area[below] += area[at(cell)]
        rival = main_donor[below]
        rival_area = area[neighbour(below, FIRST_DIRECTION[rival], width)] if rival else 0.0
        way_back = 1 << opposite(k)
        if (area[at(cell)] > rival_area) | ((area[at(cell)] == rival_area) & (way_back < rival)):
            main_donor[below], deviation[below] = way_back, passed_on


@inline
def _local_deviations(
    terrain: Terrain, cell: Any, row: Any, cardinal: Any, diagonal: Any, angular: bool
) -> tuple[float, float]:
    """How far a step to the cardinal and one to the diagonal stray from the slope line."""
    forward, sideways = facet_sides(terrain, row, cardinal)
    aside = crossing(terrain, cell, row, cardinal, diagonal) * sideways
    if angular:
        angle = math.atan(aside / forward)
        return angle, math.atan(sideways / forward) - angle
    cosine = forward / math.sqrt(forward * forward + aside * aside)
    return aside * cosine, (sideways - aside) * cosine
