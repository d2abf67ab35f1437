"""Connected sets of cells, as flags with a border of False.

scipy is imported on first use: it is slow to load, and most runs need none of this.
"""

from __future__ import annotations

import numpy as np

from .cells import COLUMN_STEP, ROW_STEP
from .grid import Array


def pieces(flags: Array, diagonals: bool = True) -> tuple[Array, int]:
    """Number the connected sets of true cells from 1. Also return their count."""
    from scipy import ndimage

    labels, count = ndimage.label(flags, np.ones((3, 3), bool) if diagonals else None)
    return labels, count


def largest_piece(flags: Array) -> Array:
    labels, count = pieces(flags)
    if count <= 1:
        return flags
    sizes = np.zeros(count + 1, np.int64)
    np.add.at(sizes, *_runs(labels.ravel()))
    return labels == 1 + sizes[1:].argmax()


def _runs(values: Array) -> tuple[Array, Array]:
    """The value and the length of each run. Counting by runs spares a 64-bit copy of the raster."""
    starts = np.append(0, np.flatnonzero(values[1:] != values[:-1]) + 1)
    return values[starts], np.diff(starts, append=values.size)


def outside_of(region: Array) -> Array:
    """The cells round a region, without its holes. Nothing slips between two cells that touch at a corner."""
    labels, _ = pieces(~region, diagonals=False)
    return labels == labels[0, 0]


def on_outer_rim(region: Array, cells: Array) -> Array:
    """Which of the cells touch the outside of the region."""
    return outside_of(region).ravel()[neighbours_of(cells, region.shape[1])].any(axis=1)


def neighbours_of(cells: Array, width: int) -> Array:
    """A row of eight for each cell, in the order of the directions."""
    return cells[:, None] + (ROW_STEP * width + COLUMN_STEP)
