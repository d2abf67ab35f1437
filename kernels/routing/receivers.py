"""The set of neighbours that each cell may send flow to."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..conditioning.surface import Surface
from ..methods import Receivers
from ..runtime.jit import inline, kernel
from ..runtime.parallel import over_bands
from ..terrain.cells import CARDINALS, Terrain, at, cells_in, neighbour
from ..terrain.facets import steepest_facet
from ..terrain.grid import Array


def find_receivers(surface: Surface, rule: Receivers) -> Array:
    """Under every rule, a flat cell keeps its one receiver, and an outlet or a pit has none."""
    if rule == Receivers.STEEPEST:
        return surface.steepest
    terrain, receivers = surface.terrain, surface.terrain.zeros(np.uint8)
    if rule in (Receivers.FACET, Receivers.FACET_CANDIDATES):
        over_bands(
            _on_facet, terrain.shape, terrain, surface.steepest, rule == Receivers.FACET_CANDIDATES, receivers
        )
    else:
        preferred = CARDINALS if rule == Receivers.CARDINALS_FIRST else 255
        over_bands(
            _all_lower, terrain.shape, terrain.heights, terrain.width, surface.steepest, preferred, receivers
        )
    return receivers


@kernel
def _on_facet(
    first_row: int, last_row: int, terrain: Terrain, steepest: Array, keep_both: bool, receivers: Array
) -> None:
    for row in range(first_row, last_row):
        for cell in cells_in(row, terrain.width):
            receivers[at(cell)] = facet_receivers(terrain, steepest, cell, row, keep_both)


@inline
def facet_receivers(terrain: Terrain, steepest: Array, cell: int, row: Any, keep_both: bool) -> Any:
    _, sends_to, candidates = steepest_facet(terrain, cell, row, 1.0)
    chosen = candidates if keep_both else sends_to
    return chosen if (chosen != 0) & (steepest[at(cell)] != 0) else np.intp(steepest[at(cell)])


@kernel
def _all_lower(
    first_row: int,
    last_row: int,
    heights: Array,
    width: int,
    steepest: Array,
    preferred: int,
    receivers: Array,
) -> None:
    for row in range(first_row, last_row):
        for cell in cells_in(row, width):
            lower = _lower_than(heights, cell, width) | steepest[at(cell)]
            chosen = lower & preferred if lower & preferred else lower
            receivers[at(cell)] = chosen if steepest[at(cell)] else 0


@inline
def _lower_than(heights: Array, cell: int, width: int) -> int:
    found = 0
    for k in range(8):
        found |= (heights[neighbour(cell, k, width)] < heights[at(cell)]) << k
    return found
