"""Where the water of some cells ends."""

from __future__ import annotations

import numpy as np

from ..runtime.jit import kernel
from ..runtime.parallel import spans
from ..runtime.progress import stop_if_cancelled
from ..terrain.cells import at, receiver_of
from ..terrain.grid import Array

_BATCH_CELLS = 1 << 16
_FEW_STEPS = 1 << 22


def path_ends(steepest: Array, width: int, cells: Array) -> Array:
    """The last cell of the path from each of the cells."""
    ends = cells.astype(np.int64)
    if _walk(steepest, width, ends, _FEW_STEPS):
        return ends
    # Remembering the ends costs a whole raster, but then no stretch is followed for two cells.
    known = np.zeros(steepest.size, np.int32)
    for span in spans(0, cells.size, _BATCH_CELLS):
        stop_if_cancelled()
        _follow(steepest, width, cells[slice(*span)].astype(np.uintp), known)
    return known[cells]


@kernel
def _walk(steepest: Array, width: int, cells: Array, budget: int) -> bool:
    """Move each cell to the end of its path. Return whether the budget of steps was enough."""
    for i in range(cells.size):
        cell = at(cells[i])
        while steepest[cell]:
            cell, budget = receiver_of(steepest, cell, width), budget - 1
            if budget < 0:
                return False
        cells[i] = cell
    return True


@kernel
def _follow(steepest: Array, width: int, starts: Array, known: Array) -> None:
    for start in starts:
        cell = at(start)
        while steepest[cell] and not known[cell]:
            cell = receiver_of(steepest, cell, width)
        if not known[cell]:
            known[cell] = cell
        end, cell = known[cell], at(start)
        while not known[cell]:
            known[cell] = end
            cell = receiver_of(steepest, cell, width)
