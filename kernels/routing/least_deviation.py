"""D8-LTD and D8-LAD (Orlandini et al. 2003): of a facet's two neighbours, take the one that keeps
the whole path nearest to the true slope line."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..runtime.jit import inline, kernel
from ..terrain.cells import CARDINALS, FIRST_DIRECTION, Terrain, at, expect, neighbour, opposite, row_of
from ..terrain.facets import corners, crossing, facet_sides, is_single, turn
from ..terrain.grid import Array

ANSWERED = 255  # as a main donor: the cell came with its whole area, which nothing may add to
_TIE = 1e-13  # areas this close differ only by the order in which they were summed
_BLOCK_CELLS = 128


def choose_least_deviation(
    terrain: Terrain, cells: Array, angular: bool, memory: float, own_areas: Array, *state: Array
) -> None:
    """Reduce each cell's candidates to one. `state` is the receivers, areas, main donors and deviations.

    A main donor is the direction of the donor with the largest area, whose deviation a cell inherits.
    It starts as the empty set. `own_areas` are by row, and 1 on a uniform grid, where sums are then exact.
    """
    room = np.empty((_BLOCK_CELLS, 2)), np.empty(_BLOCK_CELLS, np.intp)
    _choose(terrain, cells, angular, memory, own_areas, *room, *state)


@kernel
def _choose(
    terrain: Terrain,
    cells: Array,
    angular: bool,
    memory: float,
    own_areas: Array,
    strays: Array,
    torn: Array,
    receivers: Array,
    area: Array,
    main_donor: Array,
    deviation: Array,
) -> None:
    """The roots and divisions of a block come first, where none waits for another cell's choice."""
    width = terrain.width
    for start in range(0, cells.size, _BLOCK_CELLS):
        count = min(_BLOCK_CELLS, cells.size - start)
        torn_count = 0
        for i in range(count):
            cell = cells[at(start + i)]
            expect(area, cell, width)
            expect(deviation, cell, width)
            strays[i, 0] = strays[i, 1] = 0.0  # the slope line points straight at a lone candidate
            torn[at(torn_count)] = i
            torn_count += not is_single(receivers[at(cell)])
        for j in range(torn_count):
            cell = cells[at(start + torn[j])]
            cardinal, diagonal = corners(receivers[at(cell)])
            to_cardinal, to_diagonal = _local_deviations(
                terrain, cell, row_of(cell, width), cardinal, diagonal, angular
            )
            side = turn(cardinal, diagonal)
            strays[at(torn[j]), 0], strays[at(torn[j]), 1] = side * to_cardinal, side * to_diagonal
        for i in range(count):
            cell = cells[at(start + i)]
            area[at(cell)] += own_areas[row_of(cell, width)] * (main_donor[at(cell)] != ANSWERED)
            candidates = receivers[at(cell)]
            if candidates:
                inherited = memory * deviation[at(cell)]
                by_cardinal, by_diagonal = inherited + strays[i, 0], inherited - strays[i, 1]
                # Arithmetic instead of branches, here and below: both choices are a coin toss.
                is_diagonal = (abs(by_cardinal) > abs(by_diagonal)) | (candidates & CARDINALS == 0)
                receivers[at(cell)] = candidates & (CARDINALS << is_diagonal)
                passed_on = is_diagonal * by_diagonal + (1 - is_diagonal) * by_cardinal
                _pass_on(
                    cell, FIRST_DIRECTION[receivers[at(cell)]], width, passed_on, area, main_donor, deviation
                )


@inline
def _pass_on(
    cell: Any, k: Any, width: int, passed_on: float, area: Array, main_donor: Array, deviation: Array
) -> None:
    below, own = neighbour(cell, k, width), area[at(cell)]
    rival, way_back = main_donor[below], 1 << opposite(k)
    if rival != ANSWERED:
        area[below] += own
        lead = own - area[neighbour(below, FIRST_DIRECTION[rival], width)]
        wins = (rival == 0) | (lead > (2 * (way_back >= rival) - 1) * _TIE * own)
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
