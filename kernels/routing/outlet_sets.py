"""Outlets of many cells, such as a dam or a lake."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..runtime.errors import InputError
from ..runtime.jit import kernel
from ..runtime.progress import stop_if_cancelled
from ..terrain.arrays import check_cells
from ..terrain.cells import COLUMN_STEP, ROW_STEP, at, receiver_of
from ..terrain.grid import Array
from ..terrain.regions import split_by
from .flow import Flow, check_flow


def cells_of_sets(flow: Flow, outlets: ArrayLike, sets: ArrayLike) -> tuple[Array, Array]:
    """The cells of all sets and the set of each, in the order of the sets.

    A cell whose water would slip diagonally between two cells of a set joins that set.
    """
    terrain = check_flow(flow, single=True).surface.terrain
    cells = terrain.cells_at(check_cells("The outlets", outlets, terrain.inner_shape))
    numbers = np.asarray(sets)
    if (
        numbers.shape != cells.shape
        or numbers.dtype.kind not in "iu"
        or not np.array_equal(used := np.unique(numbers), np.arange(used.size))
    ):
        raise InputError("The sets must give each outlet cell a whole number, from 0 and with none left out.")
    size = terrain.heights.size
    keys = np.unique(numbers.astype(np.int64) * size + cells)
    found = [keys]
    for k in (1, 3, 5, 7):
        slipping = keys - COLUMN_STEP[k]
        slipping = slipping[flow.receivers[slipping % size] == 1 << k]
        found.append(slipping[np.isin(slipping + ROW_STEP[k] * terrain.width, keys)])
    owners, members = np.divmod(np.unique(np.concatenate(found)), size)
    return members, owners


def last_cells(flow: Flow, outlets: ArrayLike, sets: ArrayLike) -> tuple[Array, Array]:
    """The (row, column) pairs where water leaves each set for good, and the set of each.

    The arguments are those of `catchments`. The catchments of a set's last cells do not overlap, and
    together they are the set's whole catchment, with those of other outlets upstream.
    """
    members, owners = cells_of_sets(flow, outlets, sets)
    terrain = flow.surface.terrain
    is_member, is_last = terrain.zeros(bool), np.ones(members.size, bool)
    for places in split_by(owners, np.arange(members.size)):
        stop_if_cancelled()
        if places.size > 1:
            cells = members[places]
            is_member[cells] = True
            _mark_last(flow.receivers, terrain.width, is_member, cells, is_last[places[0] : places[-1] + 1])
            is_member[cells] = False
    is_last &= ~np.isnan(terrain.heights[members])
    return terrain.pairs_of(members[is_last]), owners[is_last]


@kernel
def _mark_last(receivers: Array, width: int, is_member: Array, cells: Array, is_last: Array) -> None:
    for i in range(cells.size):
        cell = at(cells[i])
        while receivers[cell] and is_last[i]:
            cell = receiver_of(receivers, cell, width)
            is_last[i] = not is_member[cell]
