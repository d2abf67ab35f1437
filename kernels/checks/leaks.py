"""Water that leaves a surface where it should not: over the rim of a clipped catchment."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..conditioning.descent import areas_above
from ..conditioning.path_ends import path_ends
from ..conditioning.surface import Surface, check_surface
from ..terrain.cells import Terrain
from ..terrain.grid import Array
from .samples import spread_over

_CLIPPED_EDGE_SHARE, _CLIPPED_OUTLET_SHARE, _WHOLE_BASIN_SHARE = 0.8, 0.2, 0.9
_TEST_PATHS_ACROSS = 12
_SURELY_WHOLE_SHARE = 0.98  # of those paths


class Leak(NamedTuple):
    cell: tuple[int, int]  # where most is lost
    area: float  # square metres, at all such places together
    share: float  # of the DEM's area


def find_rim_leak(surface: Surface) -> Leak | None:
    """Whether the DEM looks clipped to one catchment, yet a tenth or more misses its main outlet."""
    terrain, edge = check_surface(surface).terrain, surface.edge
    outlets = open_outlets(surface)
    if (
        surface.ways_out.outlet is not None
        or not 1 < outlets.size < _CLIPPED_OUTLET_SHARE * edge.size
        or _off_border(terrain, edge).mean() <= _CLIPPED_EDGE_SHARE
    ):
        return None
    starts = _lattice(terrain, _TEST_PATHS_ACROSS)
    ends = path_ends(surface.steepest, terrain.width, starts[~np.isnan(terrain.heights[starts])])
    if (
        ends.size > starts.size / 4
        and np.unique(ends, return_counts=True)[1].max() >= _SURELY_WHOLE_SHARE * ends.size
    ):
        return None
    areas = areas_above(terrain, surface.steepest, outlets)
    whole = surface.grid.total(~np.isnan(surface.heights))
    areas[areas.argmax()] = 0
    return _leak(terrain, outlets, areas, whole) if areas.sum() > (1 - _WHOLE_BASIN_SHARE) * whole else None


def find_other_pieces(surface: Surface) -> Leak | None:
    """The land that a single outlet does not drain, because nodata parts it from the largest piece."""
    terrain = check_surface(surface).terrain
    outlets = open_outlets(surface)
    if surface.ways_out.outlet is None or not outlets.size:
        return None
    areas = areas_above(terrain, surface.steepest, outlets)
    return _leak(terrain, outlets, areas, surface.grid.total(~np.isnan(surface.heights)))


def _leak(terrain: Terrain, outlets: Array, areas: Array, whole: float) -> Leak:
    row, column = terrain.pairs_of(outlets[[areas.argmax()]])[0].tolist()
    return Leak((row, column), float(areas.sum()), float(areas.sum() / whole))


def open_outlets(surface: Surface) -> Array:
    edge = surface.ways_out.open_edge
    return np.setdiff1d(edge[surface.steepest[edge] == 0], surface.ways_out.drains)


def _off_border(terrain: Terrain, cells: Array) -> Array:
    pairs = terrain.pairs_of(cells)
    return ((pairs > 0) & (pairs < np.subtract(terrain.inner_shape, 1))).all(axis=1)


def _lattice(terrain: Terrain, across: int) -> Array:
    rows, columns = (1 + spread_over(count, across) for count in terrain.inner_shape)
    return (rows[:, None] * terrain.width + columns).ravel()
