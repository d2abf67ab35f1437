"""Where the water of some cells ends."""

from __future__ import annotations

import numpy as np

from ..runtime.jit import kernel
from ..runtime.parallel import spans
from ..runtime.progress import stop_if_cancelled
from ..terrain.cells import at, receiver_of
from ..terrain.grid import Array

_BATCH_CELLS = 1 << 16


def path_ends(steepest: Array, width: int, cells: Array) -> Array:
    """The last cell of the path from each of the cells. No stretch is followed for two of them."""
    known = np.zeros(steepest.size, np.int32)
    for span in spans(0, cells.size, _BATCH_CELLS):
        stop_if_cancelled()
        _follow(steepest, width, cells[slice(*span)].astype(np.uintp), known)
    return known[cells]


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
