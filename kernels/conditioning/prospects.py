"""The part of a flat from which a cut might succeed.

A search that fails visits all the land in reach, at a hundred times the cost of a glance along its rows.
So after the first round, when most searches would fail, each flat is first cut down to the cells that
have somewhere to go.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..runtime.jit import inline, kernel
from ..terrain.cells import Terrain, at, row_of
from ..terrain.grid import Array
from ..terrain.groups import Groups
from .closed_flats import CLOSED, EXIT

_MOST_CELLS = 1 << 16  # to glance at, or the glance would cost more than the search
_MORE_PER_CELL = 64
_SLACK = 1.02  # cells in degrees are not quite the same size in the next rows


def with_prospects(terrain: Terrain, kinds: Array, flats: Groups, length: float) -> Groups:
    """Drop the cells that are over `length` metres from the box round all ends in reach. Uses up `flats`."""
    return flats.part(0, _keep_prospects(terrain, kinds, flats, length * _SLACK))


@kernel
def _keep_prospects(terrain: Terrain, kinds: Array, flats: Groups, length: float) -> int:
    width, count, kept, end = terrain.width, 0, 0, 0
    for i in range(flats.starts.size - 1):
        start, end = end, flats.starts[i + 1]
        cells = flats.cells[start:end]
        row = row_of(cells[0], width)
        dx, dy = terrain.distance[row, 0], terrain.distance[row, 2]
        top, left, bottom, right = _box_round(cells, width)
        rows, columns = length / dy, length / dx
        area = (bottom - top + 2 * rows) * (right - left + 2 * columns)
        if area <= _MOST_CELLS + _MORE_PER_CELL * cells.size:
            reach = top - int(rows), left - int(columns), bottom + int(rows), right + int(columns)
            top, left, bottom, right = _box_round_ends(terrain, kinds, terrain.heights[cells[0]], reach)
        for j in range(start, end if top <= bottom else start):
            cell = flats.cells[at(j)]
            y, x = divmod(np.intp(cell), width)
            north, east = max(top - y, y - bottom, 0) * dy, max(left - x, x - right, 0) * dx
            flats.cells[at(kept)] = cell
            kept += north**2 + east**2 <= length**2
        if kept > flats.starts[count]:
            count += 1
            flats.starts[count] = kept
    return count


@inline
def _box_round(cells: Array, width: int) -> tuple[Any, Any, Any, Any]:
    """The first and last row and column."""
    top, left = bottom, right = divmod(np.intp(cells[0]), width)
    for cell in cells:
        row, column = divmod(np.intp(cell), width)
        top, left, bottom, right = min(top, row), min(left, column), max(bottom, row), max(right, column)
    return top, left, bottom, right


@inline
def _is_end(heights: Array, kinds: Array, level: Any, cell: int) -> Any:
    height, kind = heights[at(cell)], kinds[at(cell)]
    return (height < level) | ((height == level) & (kind & CLOSED == 0)) | (kind & EXIT != 0)


@inline
def _box_round_ends(terrain: Terrain, kinds: Array, level: Any, box: Any) -> tuple[int, int, int, int]:
    """Of the cells in a box at which a cut from `level` could end. With none, its top is below its bottom."""
    heights, width, rows = terrain.heights, terrain.width, len(terrain.distance)
    first, last = max(box[1], 0), min(box[3], width - 1)
    top, left, bottom, right = rows, last, -1, first
    for row in range(max(box[0], 0), min(box[2] + 1, rows)):
        start, found = row * width, False
        for cell in range(start + first, start + last + 1):
            found |= _is_end(heights, kinds, level, cell)
        if found:
            top, bottom = min(top, row), row
            for column in range(first, last + 1):
                if _is_end(heights, kinds, level, start + column):
                    left, right = min(left, column), max(right, column)
    return top, left, bottom, right
