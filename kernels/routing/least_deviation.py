"""D8-LTD and D8-LAD (Orlandini et al. 2003): of a facet's two neighbours, take the one that keeps
the whole path nearest to the true slope line."""

from __future__ import annotations

import math
from typing import Any

from ..runtime.jit import inline, kernel
from ..terrain.cells import FIRST_DIRECTION, Terrain, at, neighbour, opposite, row_of
from ..terrain.facets import corners, crossing, facet_sides, is_single, turn
from ..terrain.grid import Array

ANSWERED = 255  # as a main donor: the cell came with its whole area, which nothing may add to
_TIE = 1e-13  # areas this close differ only by the order in which they were summed


@kernel
def choose_least_deviation(
    terrain: Terrain,
    cells: Array,
    angular: bool,
    memory: float,
    own_areas: Array,
    receivers: Array,
    area: Array,
    main_donor: Array,
    deviation: Array,
) -> None:
    """Reduce each cell's candidates in `receivers` to one.

    `main_donor` is the direction of the donor with the largest area, whose deviation a cell inherits.
    It starts as the empty set. `own_areas` are by row, and 1 on a uniform grid, where sums are then exact.
    """
    width = terrain.width
    for cell in cells:
        row = row_of(cell, width)
        area[at(cell)] += own_areas[row] * (main_donor[at(cell)] != ANSWERED)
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
            # Arithmetic instead of branches, here and below: both choices are a coin toss.
            is_diagonal = abs(by_cardinal) > abs(by_diagonal)
            k = cardinal + is_diagonal * (diagonal - cardinal)
            passed_on = is_diagonal * by_diagonal + (1 - is_diagonal) * by_cardinal
        receivers[at(cell)] = 1 << k
        below, own = neighbour(cell, k, width), area[at(cell)]
        rival, way_back = main_donor[below], 1 << opposite(k)
        if rival == ANSWERED:
            continue
        area[below] += own
        lead = own - area[neighbour(below, FIRST_DIRECTION[rival], width)]
        wins = (rival == 0) | (lead > (-_TIE if way_back < rival else _TIE) * own)
        main_donor[below] = rival + wins * (way_back - rival)
        deviation[below] = wins * passed_on + (1 - wins) * deviation[below]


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
