"""Sets of cells as lists, which cost no memory for the cells outside them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..runtime.jit import kernel
from ..runtime.parallel import SLICE_CELLS
from ..runtime.progress import report
from .cells import FIRST_DIRECTION, at, holding, neighbour
from .grid import Array


class Groups(NamedTuple):
    """Group i is `cells[starts[i] : starts[i + 1]]`. Both arrays are Int32."""

    cells: Array
    starts: Array

    @property
    def number(self) -> int:
        return self.starts.size - 1

    @property
    def sizes(self) -> Array:
        return np.diff(self.starts)

    def part(self, first: int, last: int) -> Groups:
        starts = self.starts[first : last + 1]
        return Groups(self.cells[starts[0] : starts[-1]], starts - starts[0])

    def only(self, is_kept: Array) -> Groups:
        return grouped(self.cells[np.repeat(is_kept, self.sizes)], self.sizes[is_kept])

    def spans(self, cells: int) -> list[tuple[int, int]]:
        """Ranges of groups that hold about this many cells each, to share among threads."""
        cuts = np.searchsorted(self.starts, np.arange(0, self.cells.size, cells, dtype=np.int32))
        bounds = np.unique(np.append(cuts, self.number)).tolist()
        return list(zip(bounds, bounds[1:]))

    def lowest(self, values: Array) -> Array:
        """Each group's cell with the least of a working array's values. Ties go to the first in the array."""
        found = np.empty(self.number, np.int32)
        _find_lowest(self, values, found)
        return found


def grouped(cells: Array, sizes: Array) -> Groups:
    return Groups(cells.astype(np.int32, copy=False), np.append(0, np.cumsum(sizes)).astype(np.int32))


def connected(flags: Array, width: int) -> Groups:
    """The connected sets of true cells, in the order of their first cells. Clears the flags."""
    count = np.count_nonzero(flags)
    cells, starts = np.empty(count, np.int32), np.empty(count + 1, np.int32)
    place = (0, 0, 0, 0)
    while place[2] < count:
        report(place[2] / count)
        place = _gather(flags, width, cells, starts, *place, SLICE_CELLS)
    starts[place[1]] = count
    return Groups(cells, starts[: place[1] + 1])


@kernel
def _gather(
    flags: Array,
    width: int,
    cells: Array,
    starts: Array,
    seed: int,
    groups: int,
    head: int,
    tail: int,
    budget: int,
) -> tuple[int, int, int, int]:
    """Go on with a breadth-first search from each true cell in turn. Its queue is the result."""
    limit = min(head + budget, cells.size)
    while head < limit:
        if head == tail:
            while not flags[at(seed)]:
                seed += 1
            flags[at(seed)], cells[at(tail)], starts[at(groups)] = False, seed, tail
            groups, tail = groups + 1, tail + 1
        cell = cells[at(head)]
        head += 1
        waiting = holding(flags, True, cell, width)
        while waiting:
            other = neighbour(cell, FIRST_DIRECTION[at(waiting)], width)
            waiting &= waiting - 1
            flags[other], cells[at(tail)] = False, other
            tail += 1
    return seed, groups, head, tail


@kernel
def _find_lowest(groups: Groups, values: Array, found: Array) -> None:
    for i in range(found.size):
        best = groups.cells[groups.starts[i]]
        for j in range(groups.starts[i], groups.starts[i + 1]):
            cell = groups.cells[at(j)]
            value, least = values[at(cell)], values[at(best)]
            if value < least or (value == least and cell < best):
                best = cell
        found[i] = best
