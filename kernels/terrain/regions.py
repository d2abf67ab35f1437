"""Connected sets of cells, as flags with a border of False.

scipy is imported on first use: it is slow to load, and most runs need none of this.
"""

from __future__ import annotations

import numpy as np

from .grid import Array
from .runs import value_runs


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
    np.add.at(sizes, *value_runs(labels.ravel()))
    return labels == 1 + sizes[1:].argmax()


def outside_of(region: Array) -> Array:
    """The cells round a region, without its holes. Nothing slips between two cells that touch at a corner."""
    labels, _ = pieces(~region, diagonals=False)
    return labels == labels[0, 0]


def on_outer_rim(region: Array, cells: Array) -> Array:
    """Which of the cells touch the outside of the region."""
    return outside_of(region).ravel()[neighbours_of(cells, region.shape[1])].any(axis=1)


def beside(flags: Array) -> Array:
    """The cells, but for the border, that are flagged or have a flagged neighbour."""
    across = flags[:, :-2] | flags[:, 1:-1] | flags[:, 2:]
    return np.pad(across[:-2] | across[1:-1] | across[2:], 1)


def neighbours_of(cells: Array, width: int) -> Array:
    """A row of eight for each cell, in the order of the directions."""
    from .cells import neighbour_steps  # loads numba, and QGIS loads this module at start-up

    return cells[:, None] + neighbour_steps(width)


def groups_of(cells: Array, width: int) -> list[Array]:
    """The connected sets among a few sorted cells. Unlike `pieces`, it needs no raster."""
    if not cells.size:
        return []
    around = neighbours_of(cells, width)
    places = np.minimum(np.searchsorted(cells, around), cells.size - 1)
    one, k = np.nonzero(cells[places] == around)
    return split_by(linked_sets(cells.size, one, places[one, k]), cells)


def linked_sets(count: int, one: Array, other: Array) -> Array:
    """Number the sets that links from `one` to `other` make of `count` things. The first is in set 0."""
    from scipy.sparse import coo_matrix, csgraph

    links = coo_matrix((np.ones(one.size, bool), (one, other)), (count, count))
    return csgraph.connected_components(links, directed=False)[1]


def split_by(keys: Array, values: Array) -> list[Array]:
    """The values of each key that occurs, by rising key and in their own order."""
    order = np.argsort(keys, kind="stable")
    return np.split(values[order], np.flatnonzero(np.diff(keys[order])) + 1) if keys.size else []
