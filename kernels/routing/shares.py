"""How a cell divides its flow among several receivers.

Eight weights for every cell would outweigh all other arrays together, so they are worked out for
a batch of cells at a time, just before a sweep needs them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..methods import Contour, Routing, Split
from ..runtime.jit import inline, kernel
from ..terrain.cells import FIRST_DIRECTION, Terrain, at, contour_factor, neighbour, row_of
from ..terrain.facets import corners, crossing, facet_sides, is_single
from ..terrain.grid import Array
from .power import power

_F = np.float32
_BATCH_CELLS = 4000  # fits the processor's cache; a power of two would make the rows collide there
_LEAST_SLOPE = _F(1e-15)  # that of a flat cell to its receiver
_MOST_SLOPE = _F(1e15)


def weighted_batches(
    terrain: Terrain, receivers: Array, routing: Routing, cells: Array
) -> Iterator[tuple[Array, Array]]:
    """Yield runs of the cells, with weights[k, i] in proportion to cell i's share for neighbour k."""
    weights, drops, slope_per_drop = (np.empty((rows, _BATCH_CELLS), _F) for rows in (8, 8, 3))
    chosen, steepest = np.empty(_BATCH_CELLS, np.uint8), np.empty(_BATCH_CELLS, _F)
    adaptive = routing.split == Split.BY_ADAPTIVE_SLOPE
    for start in range(0, cells.size, _BATCH_CELLS):
        batch = cells[start : start + _BATCH_CELLS]
        if routing.split == Split.BY_ANGLE:
            weights.fill(0)
            _weigh_by_angle(terrain, receivers, batch, weights)
        else:
            _gather(terrain, receivers, batch, chosen, slope_per_drop, drops)
            _weigh_by_slope(
                batch.size, chosen, slope_per_drop, drops, routing.contour, adaptive, steepest, weights
            )
        yield batch, weights


@kernel
def _weigh_by_angle(terrain: Terrain, receivers: Array, cells: Array, weights: Array) -> None:
    for i, cell in enumerate(cells):
        chosen = receivers[at(cell)]
        if is_single(chosen):
            weights[FIRST_DIRECTION[chosen], i] = chosen != 0
            continue
        row = row_of(cell, terrain.width)
        cardinal, diagonal = corners(chosen)
        forward, sideways = facet_sides(terrain, row, cardinal)
        share = crossing(terrain, cell, row, cardinal, diagonal)
        # Each neighbour weighs as much as the angle between the slope line and the other one.
        weights[at(diagonal), i] = math.atan(_F(share * sideways / forward))
        weights[at(cardinal), i] = math.atan(
            _F((1 - share) * sideways * forward / (forward**2 + share * sideways**2))
        )


@kernel
def _gather(
    terrain: Terrain, receivers: Array, cells: Array, chosen: Array, slope_per_drop: Array, drops: Array
) -> None:
    """Fetch from all over the grid what the weights need, so that their arithmetic can be vectorised."""
    for i, cell in enumerate(cells):
        chosen[i] = receivers[at(cell)]
        _gather_cell(terrain, cell, at(i), slope_per_drop, drops)


@inline
def _gather_cell(terrain: Terrain, cell: Any, i: Any, slope_per_drop: Array, drops: Array) -> None:
    row, height = row_of(cell, terrain.width), terrain.heights[at(cell)]
    for k in range(3):
        slope_per_drop[k, i] = terrain.slope_per_drop[row, k]
    for k in range(8):
        drops[k, i] = height - terrain.heights[neighbour(cell, k, terrain.width)]


@kernel
def _weigh_by_slope(
    count: int,
    chosen: Array,
    slope_per_drop: Array,
    drops: Array,
    contour: Contour,
    adaptive: bool,
    steepest: Array,
    weights: Array,
) -> None:
    """Turn drops into slope ** f times contour length. f is 1, or Qin's 8.9 * min(steepest, 1) + 1.1.

    A contour length is inverse to the distance, and so in proportion to the slope per drop.
    """
    for i in range(count):
        steepest[i] = _steepest_of(drops, slope_per_drop, i)
    for k in range(8):
        factor = _F(contour_factor(k, contour))
        for i in range(count):
            slope = _slope(drops, slope_per_drop, k, i)
            weight = _weight(slope, steepest[i], adaptive) * factor * slope_per_drop[_mirrored(k), i]
            weights[k, i] = weight if chosen[i] & (1 << k) else _F(0)


@inline
def _mirrored(k: int) -> Any:
    """The one of the directions 0, 1 and 2 that lies as far away as k."""
    return at(1 if k & 1 else k & 2)


@inline
def _slope(drops: Array, slope_per_drop: Array, k: int, i: int) -> Any:
    slope = drops[at(k), at(i)] * slope_per_drop[_mirrored(k), at(i)]
    return min(slope, _MOST_SLOPE) if slope > _LEAST_SLOPE else _LEAST_SLOPE


@inline
def _steepest_of(drops: Array, slope_per_drop: Array, i: int) -> Any:
    steepest = _LEAST_SLOPE
    for k in range(8):
        steepest = max(steepest, _slope(drops, slope_per_drop, k, i))
    return steepest


@inline
def _weight(slope: Any, steepest: Any, adaptive: bool) -> Any:
    relative = slope / steepest  # or gentle slopes would underflow
    raised = power(relative, _F(8.9) * min(steepest, _F(1)) + _F(1.1))
    return raised if adaptive else relative
