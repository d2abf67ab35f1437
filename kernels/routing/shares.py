"""How a cell divides its flow among several receivers.

Eight weights for every cell would outweigh all other arrays together, so they are worked out for a block
of cells at a time, just before a sweep needs them. What they need is first fetched from all over the grid
into short rows, on which the arithmetic can be vectorised.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..methods import Contour, Routing, Split
from ..runtime.jit import inline, kernel
from ..terrain.cells import Terrain, at, contour_factor, neighbour, row_of
from ..terrain.facets import corners, crossing, facet_sides, is_single
from ..terrain.grid import Array
from .power import arctangent, raise_to

_F = np.float32
BLOCK_CELLS = 240  # all its rows fit the fastest cache; a power of two would make them collide there
_BATCH_CELLS = 17 * BLOCK_CELLS
_LEAST_SLOPE = _F(1e-15)  # that of a flat cell to its receiver
_MOST_SLOPE = _F(1e15)


class Block(NamedTuple):
    """Room for one block of cells, with a column for each."""

    weights: Array  # [k, i]: in proportion to cell i's share for neighbour k
    chosen: Array
    drops: Array
    slope_per_drop: Array
    steepest: Array
    exponents: Array
    values: Array


def new_block() -> Block:
    def rows(*count: int) -> Array:
        return np.empty((*count, BLOCK_CELLS), _F)

    return Block(rows(8), np.empty(BLOCK_CELLS, np.uint8), rows(8), rows(3), rows(), rows(), rows())


def weighted_batches(
    terrain: Terrain, receivers: Array, routing: Routing, cells: Array
) -> Iterator[tuple[Array, Array]]:
    """Yield runs of the cells, with weights[k, i] in proportion to cell i's share for neighbour k."""
    weights, block = np.empty((8, _BATCH_CELLS), _F), new_block()
    adaptive = routing.split == Split.BY_ADAPTIVE_SLOPE
    for start in range(0, cells.size, _BATCH_CELLS):
        batch = cells[start : start + _BATCH_CELLS]
        if routing.split == Split.BY_ANGLE:
            _list_by_angle(terrain, receivers, batch, block, weights)
        else:
            _list_by_slope(terrain, receivers, batch, routing.contour, adaptive, block, weights)
        yield batch, weights


@kernel
def _list_by_angle(terrain: Terrain, receivers: Array, cells: Array, block: Block, weights: Array) -> None:
    for start in range(0, cells.size, BLOCK_CELLS):
        _copy_weights(block, weigh_by_angle(terrain, receivers, cells, start, block), weights, start)


@kernel
def _list_by_slope(
    terrain: Terrain,
    receivers: Array,
    cells: Array,
    contour: Contour,
    adaptive: bool,
    block: Block,
    weights: Array,
) -> None:
    for start in range(0, cells.size, BLOCK_CELLS):
        count = weigh_by_slope(terrain, receivers, cells, start, contour, adaptive, block)
        _copy_weights(block, count, weights, start)


@inline
def _copy_weights(block: Block, count: int, weights: Array, start: int) -> None:
    for k in range(8):
        for i in range(count):
            weights[k, at(start + i)] = block.weights[k, i]


@inline
def weigh_by_angle(terrain: Terrain, receivers: Array, cells: Array, start: int, block: Block) -> int:
    """Weigh the block of cells from `start`, and return their number.

    Each of a facet's two neighbours weighs as much as the angle between the slope line and the other one.
    """
    count, to_cardinal, to_diagonal = min(BLOCK_CELLS, cells.size - start), block.steepest, block.values
    for i in range(count):
        cell = cells[at(start + i)]
        block.chosen[i] = receivers[at(cell)]
        row = row_of(cell, terrain.width)
        cardinal, diagonal = corners(receivers[at(cell)])
        forward, sideways = facet_sides(terrain, row, cardinal)
        share = crossing(terrain, cell, row, cardinal, diagonal)
        to_diagonal[i] = share * sideways / forward
        to_cardinal[i] = (1 - share) * sideways * forward / (forward**2 + share * sideways**2)
    for i in range(count):
        to_diagonal[i] = _F(1) if is_single(block.chosen[i]) else arctangent(to_diagonal[i])
    for i in range(count):
        to_cardinal[i] = _F(1) if is_single(block.chosen[i]) else arctangent(to_cardinal[i])
    for k in range(8):
        angles = to_diagonal if k & 1 else to_cardinal
        for i in range(count):
            block.weights[k, i] = angles[i] if block.chosen[i] & (1 << k) else _F(0)
    return count


@inline
def weigh_by_slope(
    terrain: Terrain,
    receivers: Array,
    cells: Array,
    start: int,
    contour: Contour,
    adaptive: bool,
    block: Block,
) -> int:
    """As `weigh_by_angle`, by slope ** f times contour length. f is 1, or Qin's 8.9 * min(steepest, 1) + 1.1.

    A contour length is inverse to the distance, and so in proportion to the slope per drop.
    """
    count = min(BLOCK_CELLS, cells.size - start)
    for i in range(count):
        _fetch(terrain, receivers, cells[at(start + i)], at(i), block)
    for i in range(count):
        block.steepest[i] = _steepest_of(block, i)
        block.exponents[i] = _F(8.9) * min(block.steepest[i], _F(1)) + _F(1.1)
    for k in range(8):
        for i in range(count):
            block.values[i] = _slope(block, k, i) / block.steepest[i]  # or gentle slopes would underflow
        if adaptive:
            raise_to(block.values, block.exponents, count)
        factor = _F(contour_factor(k, contour))
        for i in range(count):
            weight = block.values[i] * factor * block.slope_per_drop[_mirrored(k), i]
            block.weights[k, i] = weight if block.chosen[i] & (1 << k) else _F(0)
    return count


@inline
def _fetch(terrain: Terrain, receivers: Array, cell: Any, i: Any, block: Block) -> None:
    row, height = row_of(cell, terrain.width), terrain.heights[at(cell)]
    block.chosen[i] = receivers[at(cell)]
    for k in range(3):
        block.slope_per_drop[k, i] = terrain.slope_per_drop[row, k]
    for k in range(8):
        block.drops[k, i] = height - terrain.heights[neighbour(cell, k, terrain.width)]


@inline
def _mirrored(k: int) -> Any:
    """The one of the directions 0, 1 and 2 that lies as far away as k."""
    return at(1 if k & 1 else k & 2)


@inline
def _slope(block: Block, k: int, i: int) -> Any:
    slope = block.drops[at(k), at(i)] * block.slope_per_drop[_mirrored(k), at(i)]
    return min(slope, _MOST_SLOPE) if slope > _LEAST_SLOPE else _LEAST_SLOPE


@inline
def _steepest_of(block: Block, i: int) -> Any:
    steepest = _LEAST_SLOPE
    for k in range(8):
        steepest = max(steepest, _slope(block, k, i))
    return steepest
