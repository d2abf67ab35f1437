"""Distances along mapped water, in steps from cell to cell."""

from __future__ import annotations

import numpy as np

from ..runtime.jit import kernel
from ..runtime.progress import stop_if_cancelled
from ..terrain.cells import at, neighbour
from ..terrain.grid import Array

_START, _FAR = 1, int(np.iinfo(np.int32).max)  # land holds 0, which no way shortens


class Waterways:
    """Keeps each water cell's distance to the nearest of the goals that were added."""

    def __init__(self, is_water: Array) -> None:
        self._width = is_water.shape[1]
        self._steps = np.zeros(is_water.size, np.int32)
        self._steps[is_water.ravel()] = _FAR
        self._queue = np.empty(np.count_nonzero(is_water), np.int32)

    def near(self, cells: Array, reach: int) -> tuple[Array, Array]:
        """The water within `reach` steps of the cells, and those steps. Ask before any goal is added."""
        found = self._spread_from(cells, _START + reach).copy()
        steps = self._steps[found] - _START
        self._steps[found] = _FAR
        return found, steps

    def add_goal(self, cell: int) -> None:
        self._spread_from(np.array([cell]), _FAR)

    def way_to_goal(self, cell: int) -> Array:
        """The cells from this one to the nearest goal, which its network must have."""
        way = np.empty(self._steps[cell], np.int64)
        _walk_back(self._steps, self._width, int(cell), way)
        return way

    def _spread_from(self, cells: Array, limit: int) -> Array:
        stop_if_cancelled()
        self._steps[cells], self._queue[: cells.size] = _START, cells
        return self._queue[: _spread(self._steps, self._width, self._queue, cells.size, limit)]


@kernel
def _spread(steps: Array, width: int, queue: Array, tail: int, limit: int) -> int:
    """Search breadth first, as far as the search shortens the way. Return the length of the queue."""
    head = 0
    while head < tail and steps[at(queue[head])] < limit:
        cell = queue[head]
        head += 1
        for k in range(8):
            other = neighbour(cell, k, width)
            if steps[other] > steps[at(cell)] + 1:
                steps[other], queue[tail] = steps[at(cell)] + 1, other
                tail += 1
    return tail


@kernel
def _walk_back(steps: Array, width: int, start: int, way: Array) -> None:
    way[0] = start
    for i in range(1, way.size):
        for k in (1, 3, 5, 7, 0, 2, 4, 6):  # the last one wins, so the way keeps straight
            other = neighbour(way[i - 1], k, width)
            if steps[other] == way.size - i:
                way[i] = other
