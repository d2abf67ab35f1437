"""Outlets of many cells, such as a dam or a lake.

The rules need only the outlets' own cells, so they serve a DEM in tiles too.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..runtime.errors import InputError
from ..runtime.jit import kernel
from ..runtime.progress import stop_if_cancelled
from ..terrain.arrays import check_cells
from ..terrain.cells import COLUMN_STEP, ROW_STEP, at
from ..terrain.grid import Array
from ..terrain.regions import split_by
from .flow import Flow, check_flow


class Sets(NamedTuple):
    """The cells of all sets and the set of each, in the order of the sets."""

    members: Array
    owners: Array

    def largest(self, areas: Array) -> Array:
        """Each set's cell that drains most, from the area of each member."""
        largest_first = np.lexsort((-np.nan_to_num(areas), self.owners))
        return self.members[largest_first[np.unique(self.owners, return_index=True)[1]]]

    def claims(self) -> tuple[Array, Array]:
        """The distinct cells, and each one's set from 1. Of several, it is the smallest, then the first."""
        smallest_first = np.argsort(np.bincount(self.owners)[self.owners], kind="stable")
        distinct, firsts = np.unique(self.members[smallest_first], return_index=True)
        return distinct, self.owners[smallest_first[firsts]] + 1

    def last(self, downstream_among: Callable[[Array], Array]) -> Sets:
        """The cells where water leaves its set for good.

        The function says, for each of some cells, which of them its water meets next, from 1, or else 0.
        """
        distinct, places = np.unique(self.members, return_inverse=True)
        downstream = np.append(0, downstream_among(distinct))
        is_member, is_last = np.zeros(downstream.size, bool), np.ones(places.size, bool)
        for own in split_by(self.owners, np.arange(places.size)):
            stop_if_cancelled()
            if own.size > 1:
                numbers = places[own] + 1
                is_member[numbers] = True
                _mark_last(downstream, is_member, numbers, is_last[own[0] : own[-1] + 1])
                is_member[numbers] = False
        return Sets(self.members[is_last], self.owners[is_last])


def points(cells: Array) -> Sets:
    return Sets(cells, np.arange(cells.size))


def cells_of_sets(flow: Flow, outlets: ArrayLike, sets: ArrayLike) -> Sets:
    terrain = check_flow(flow, single=True).surface.terrain
    cells = terrain.cells_at(check_cells("The outlets", outlets, terrain.inner_shape))
    numbers = np.asarray(sets)
    if (
        numbers.shape != cells.shape
        or numbers.dtype.kind not in "iu"
        or not np.array_equal(used := np.unique(numbers), np.arange(used.size))
    ):
        raise InputError("The sets must give each outlet cell a whole number, from 0 and with none left out.")
    return sealed(Sets(cells, numbers), terrain.shape, flow.receivers.take)


def sealed(sets: Sets, shape: tuple[int, int], receivers_at: Callable[[Array], Array]) -> Sets:
    """With each cell whose water would slip diagonally between two cells of a set.

    No receiver points off the grid, so a step that wraps round its side finds nothing.
    """
    size = shape[0] * shape[1]
    keys = np.unique(sets.owners.astype(np.int64) * size + sets.members)
    found = [keys]
    for k in (1, 3, 5, 7):
        slipping = keys - COLUMN_STEP[k]
        slipping = slipping[receivers_at(slipping % size) == 1 << k]
        found.append(slipping[np.isin(slipping + ROW_STEP[k] * shape[1], keys)])
    owners, members = np.divmod(np.unique(np.concatenate(found)), size)
    return Sets(members, owners)


@kernel
def _mark_last(downstream: Array, is_member: Array, numbers: Array, is_last: Array) -> None:
    for i in range(numbers.size):
        below = downstream[at(numbers[i])]
        while below and not is_member[at(below)]:
            below = downstream[at(below)]
        is_last[i] = below == 0
