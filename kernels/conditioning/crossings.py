"""Where mapped water meets the edge of the data, and the way round where it only passes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..terrain.cells import Terrain
from ..terrain.grid import Array
from ..terrain.regions import groups_of, neighbours_of, on_outer_rim, pieces


class Crossing(NamedTuple):
    """Connected water cells on the edge, by which a river may enter or leave."""

    cells: Array
    network: int
    at_hole: bool
    resumes: bool  # the mapped water runs on over nodata, and comes back onto the data


class Shore:
    """The mapped water of a terrain, and its stretches on the edge."""

    def __init__(self, terrain: Terrain, edge: Array, is_mapped: Array) -> None:
        self._terrain, self._edge = terrain, edge
        has_data = ~np.isnan(terrain.heights).reshape(terrain.shape)
        self.is_water = is_mapped & has_data
        self._is_inner = self.is_water.ravel().copy()
        self._is_inner[edge] = False
        wet = edge[self.is_water.ravel()[edge]]
        self._stretches = groups_of(wet, terrain.width)

        labels, self.network_count = pieces(self.is_water)
        self.cells = np.flatnonzero(self.is_water).astype(np.int32)
        self.networks = labels.ravel()[self.cells]  # for each of `cells`
        del labels
        at_hole = set(wet[~on_outer_rim(has_data, wet)].tolist())
        entering, resuming = self._beside_mapped_nodata(is_mapped & ~has_data, wet)
        self.crossings: list[Crossing] = []
        for stretch in self._stretches:
            cells = stretch.tolist()
            is_hole = at_hole.issuperset(cells)
            if is_hole and entering.isdisjoint(cells) and len(self._arms(stretch)) > 1:
                continue  # the river only passes
            network, resumes = int(self.network_of(stretch[0])), not resuming.isdisjoint(cells)
            self.crossings += [Crossing(part, network, is_hole, resumes) for part in self._mouths(stretch)]

    def network_of(self, cells: Array) -> Array:
        return self.networks[np.searchsorted(self.cells, cells.astype(np.int32))]

    def detours(self, exits: Array) -> Array:
        """The land beside each stretch that would otherwise dam a river, since the edge is not lowered."""
        found = [np.empty(0, np.intp)]
        for stretch in self._stretches:
            own = np.intersect1d(stretch, exits)
            arms = self._arms(stretch, own)
            if len(arms) > 1 and not all(np.isin(arm, own).any() for arm in arms):
                found.append(neighbours_of(stretch, self._terrain.width).ravel())
        beside = np.setdiff1d(np.concatenate(found), self._edge)
        return beside[~np.isnan(self._terrain.heights[beside]) & ~self._is_inner[beside]]

    def _arms(self, stretch: Array, joined_by: Array | None = None) -> list[Array]:
        """The separate groups of inner water that touch a stretch."""
        beside = np.unique(neighbours_of(stretch, self._terrain.width))
        arms = beside[self._is_inner[beside]]
        return groups_of(arms if joined_by is None else np.union1d(arms, joined_by), self._terrain.width)

    def _mouths(self, stretch: Array) -> list[Array]:
        """The parts of a stretch that inner water reaches. A shoreline on the edge has one for each river."""
        is_reached = self._is_inner[neighbours_of(stretch, self._terrain.width)].any(axis=1)
        if is_reached.all() or not is_reached.any():
            return [stretch]
        return groups_of(stretch[is_reached], self._terrain.width)

    def _beside_mapped_nodata(self, is_lost: Array, wet: Array) -> tuple[set[int], set[int]]:
        """The cells whose water runs on into nodata, and those where it also reaches another network."""
        around = neighbours_of(wet, self._terrain.width)
        i, k = np.nonzero(is_lost.ravel()[around])
        if not i.size:
            return set(), set()
        gaps = pieces(is_lost)[0].ravel()[around[i, k]]
        contacts = np.unique(np.column_stack([gaps, self.network_of(wet[i])]), axis=0)
        joins_networks = np.bincount(contacts[:, 0]) > 1
        return set(wet[i].tolist()), set(wet[i[joins_networks[gaps]]].tolist())
