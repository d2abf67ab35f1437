"""Connected sets of cells that span tiles. Each tile labels its own, and labels meet on the shared lines."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....kernels.terrain.grid import Array
from ....kernels.terrain.regions import linked_sets
from ..tile import Tile


class Shared(NamedTuple):
    """The first cell of each run of labelled cells along a tile's shared lines."""

    ids: Array
    labels: Array

    def is_first(self) -> Array:
        """True for one run of each label."""
        flags = np.zeros(self.labels.size, bool)
        flags[np.unique(self.labels, return_index=True)[1]] = True
        return flags


def shared_runs(tile: Tile, labels: Array) -> Shared:
    """`labels` are of the window of `tile.sharing()`, with 0 for the cells in no set."""
    starts = [np.empty(0, np.intp)]
    for line in tile.shared_lines():
        is_labelled = labels[tile.places_of(line)] > 0
        starts.append(line[is_labelled & ~np.append(False, is_labelled[:-1])])
    cells = np.concatenate(starts)
    return Shared(tile.ids_of(cells), labels[tile.places_of(cells)])


def joined(parts: list[Shared]) -> tuple[list[Array], int]:
    """For each tile, the whole set that each of its runs is in. Also the number of those sets."""
    ids, place = np.unique(np.concatenate([part.ids for part in parts]), return_inverse=True)
    own = [np.unique(part.labels, return_inverse=True) for part in parts]
    firsts = np.cumsum([ids.size, *(labels.size for labels, _ in own)])
    piece = np.concatenate([first + index for first, (_, index) in zip(firsts, own)])
    sets = linked_sets(int(firsts[-1]), place, piece)[piece] if piece.size else piece
    return np.split(sets, np.cumsum([part.ids.size for part in parts])[:-1]), int(sets.max(initial=-1)) + 1
