"""Patches of nodata that lie within the data. Water that reaches one leaves the DEM there."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..conditioning.surface import Surface, check_surface
from ..terrain.arrays import check_raster
from ..terrain.grid import Array
from ..terrain.regions import linked_sets, neighbours_of
from ..terrain.runs import members_of
from .leaks import areas_lost, open_outlets


class Holes(NamedTuple):
    number: int
    cells: int  # in all of them
    worst: tuple[int, int]  # a row and column in the largest, or in the one that swallows most
    width: int  # closing gaps of this many cells removes that one
    swallowed: float | None = None  # the square metres that drain into all of them, if that is known


def find_holes(dem: ArrayLike) -> Holes | None:
    """The holes of a DEM that has NaN for no data. One that touches the outside at a corner is none."""
    heights = check_raster("The DEM", dem)
    if not np.isnan(heights.min()):
        return None
    missing = np.pad(np.isnan(heights), 1, constant_values=True).ravel()
    runs = _Runs(np.flatnonzero(missing[1:] != missing[:-1]) + 1, missing.size, heights.shape[1] + 2)
    return runs.holes() if runs.patches.any() else None


def find_draining_holes(surface: Surface) -> Holes | None:
    """The holes of a surface, with the land that drains into them. None if none does."""
    terrain, edge = check_surface(surface).terrain, surface.edge
    first, last = (edge[np.isnan(terrain.heights[edge + side])] for side in (-1, 1))
    runs = _Runs(np.sort(np.append(first, last + 1)), terrain.heights.size, terrain.width)
    if not runs.patches.any():
        return None
    outlets = open_outlets(surface)
    around = neighbours_of(outlets, terrain.width)
    is_missing, patches = np.isnan(terrain.heights[around]), runs.patch_at(around)
    at_hole = ~(is_missing & (patches == 0)).any(axis=1)
    if not at_hole.any():
        return None
    areas = areas_lost(surface, outlets[at_hole])
    worst = areas.argmax()
    return runs.holes(around[at_hole][worst][is_missing[at_hole][worst]][0], float(areas.sum()))


class _Runs:
    """The runs of nodata in a flattened array with a border. Runs are far cheaper to join than cells."""

    def __init__(self, changes: Array, size: int, width: int) -> None:
        self._starts, self._stops, self._width = (
            np.append(0, changes[1::2]),
            np.append(changes[::2], size),
            width,
        )
        self.patches = np.zeros(self._starts.size, np.intp)  # for each run; the outside is 0
        if (self._starts // width == self._stops // width).any():
            first = np.searchsorted(self._stops, self._starts + width - 1, "right")
            past = np.searchsorted(self._starts, self._stops + width + 1)
            upper, offset = members_of(past - first)
            self.patches = linked_sets(self._starts.size, upper, first[upper] + offset)

    def patch_at(self, cells: Array) -> Array:
        """The patch of each cell without data."""
        return self.patches[np.searchsorted(self._starts, cells, "right") - 1]

    def holes(self, worst: Array | None = None, swallowed: float | None = None) -> Holes:
        lengths = np.where(self.patches, self._stops - self._starts, 0)
        sizes = np.bincount(self.patches, lengths)
        own = np.flatnonzero(self.patches == (sizes.argmax() if worst is None else self.patch_at(worst)))
        if worst is None:
            worst = self._starts[own[own.size // 2]] + lengths[own[own.size // 2]] // 2
        width = min(lengths[own].max(), np.ptp(self._starts[own] // self._width) + 1)
        row, column = divmod(int(worst), self._width)
        return Holes(sizes.size - 1, int(lengths.sum()), (row - 1, column - 1), int(width), swallowed)
