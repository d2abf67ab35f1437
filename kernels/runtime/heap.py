"""A binary heap of cells, lowest level first, in two arrays. The caller keeps its size."""

from __future__ import annotations

from ..terrain.grid import Array
from .jit import inline


@inline
def push(levels: Array, cells: Array, hole: int, level: float, cell: int) -> None:
    """Put a cell into the heap, at the free place `hole` or above it."""
    while hole and levels[(hole - 1) // 2] > level:
        parent = (hole - 1) // 2
        levels[hole], cells[hole] = levels[parent], cells[parent]
        hole = parent
    levels[hole], cells[hole] = level, cell


@inline
def drop_first(levels: Array, cells: Array, last: int) -> None:
    """Sink the hole at the top of the heap to a leaf, and refill it with the entry at `last`."""
    hole = 0
    while 2 * hole + 1 < last:
        child = 2 * hole + 1
        child += child + 1 < last and levels[child + 1] < levels[child]
        levels[hole], cells[hole] = levels[child], cells[child]
        hole = child
    push(levels, cells, hole, levels[last], cells[last])
