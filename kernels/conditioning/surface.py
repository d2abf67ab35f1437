"""The drainage surface: heights after filling, and one way down from every cell that has one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..methods import FLAT_ROUTINGS, check_choice
from ..runtime.errors import InputError
from ..runtime.jit import kernel
from ..runtime.parallel import over_bands
from ..runtime.progress import portion
from ..terrain.arrays import check_cells, check_number, padded_flags
from ..terrain.cells import Terrain, at, cells_in, make_terrain, steepest_way
from ..terrain.edges import edge_cells, sloping_outlets
from ..terrain.grid import Array, Grid
from .filling import fill_depressions
from .flats import route_flats
from .sloped_fill import sloped_fill


@dataclass(frozen=True, eq=False)
class Surface:
    """A DEM that is ready for routing. Make one with `condition`; any number of methods can share it."""

    grid: Grid
    terrain: Terrain
    steepest: Array  # the D8 receiver as a set, across flats too; empty at outlets, pits and nodata
    edge: Array  # the cells that touch the border or nodata

    @property
    def shape(self) -> tuple[int, int]:
        return self.terrain.inner_shape

    @property
    def heights(self) -> Array:
        """The heights that are routed, read-only, with NaN for no data."""
        view = self.terrain.raster(self.terrain.heights)
        view.flags.writeable = False
        return view

    @property
    def outlets(self) -> Array:
        """The cells where flow leaves the data."""
        return self.edge[self.steepest[self.edge] == 0]


def fill(dem: ArrayLike, grid: Grid, min_slope: float = 0.0) -> Array:
    """Raise each cell to its lowest spill level toward the border or nodata.

    With `min_slope` (m/m) every inner cell also gets a neighbour that far below it, and the result
    is Float64. NaN, infinite and masked cells have no data, and come back as NaN.

    >>> fill([[10, 12, 10, 10], [12, 1, 10, 12], [10, 12, 10, 11]], Grid(10))[1]
    array([12., 10., 10., 12.], dtype=float32)
    """
    min_slope = check_number("The minimum slope", min_slope)
    with portion(0.1):
        terrain = make_terrain(dem, grid)
    with portion(0.05):
        edge = edge_cells(terrain)
    if min_slope:
        return terrain.raster(sloped_fill(terrain, edge, min_slope))
    fill_depressions(terrain, edge)
    return terrain.raster(terrain.heights)


def condition(
    dem: ArrayLike,
    grid: Grid,
    fill: bool = True,
    flats: str = "convergent",
    drains: ArrayLike | None = None,
    outlet: tuple[int, int] | None = None,
) -> Surface:
    """Fill a DEM and route its flats.

    Without `fill`, a pit keeps what flows into it. `flats` is "convergent", or "nearest-outlet",
    which Pan and Yong prescribe for wetness. Water that reaches a non-zero cell of `drains` ends
    there, even in a hollow. With an `outlet` (row, column), the edge of the data is a wall and
    everything drains to that cell.
    """
    check_choice("The flat routing", flats, FLAT_ROUTINGS)
    with portion(0.05):
        terrain = make_terrain(dem, grid)
    del dem  # if the caller kept none either, its memory is free
    with portion(0.03):
        edge = edge_cells(terrain)
    sinks = _sinks(terrain, drains, outlet)
    open_edge = edge if outlet is None else edge[:0]
    if fill:
        with portion(0.45):
            fill_depressions(terrain, np.concatenate([open_edge, sinks]))

    steepest = terrain.zeros(np.uint8)
    with portion(0.07):
        over_bands(_find_steepest, terrain.shape, terrain, steepest)
    outlets = sloping_outlets(terrain, open_edge)
    steepest[outlets] = steepest[sinks] = 0
    route_flats(terrain, steepest, outlets, sinks, open_edge, flats == "convergent")
    return Surface(grid, terrain, steepest, edge)


def check_surface(surface: Surface) -> Surface:
    if not isinstance(surface, Surface):
        raise InputError(f"Expected the result of condition(dem, grid), not {type(surface).__name__}.")
    return surface


def _sinks(terrain: Terrain, drains: ArrayLike | None, outlet: tuple[int, int] | None) -> Array:
    cells: Array = np.empty(0, np.intp)
    if drains is not None:
        cells = np.flatnonzero(padded_flags("The drains", drains, terrain.inner_shape))
        cells = cells[~np.isnan(terrain.heights[cells])]
    if outlet is not None:
        cell = terrain.cells_at(check_cells("The outlet", [outlet], terrain.inner_shape))
        if np.isnan(terrain.heights[cell]).any():
            raise InputError("The outlet lies on a cell with no data. Move it onto the DEM.")
        cells = np.concatenate([cells, cell])
    return cells


@kernel
def _find_steepest(first_row: int, last_row: int, terrain: Terrain, steepest: Array) -> None:
    for row in range(first_row, last_row):
        for cell in cells_in(row, terrain.width):
            steepest[at(cell)] = steepest_way(terrain, cell, row, 1.0)[1]
