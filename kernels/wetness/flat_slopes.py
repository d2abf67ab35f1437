"""Slopes for cells that have no lower neighbour."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..conditioning.surface import Surface
from ..runtime.errors import InputError
from ..runtime.jit import kernel
from ..runtime.parallel import bands, over_bands
from ..runtime.progress import portion
from ..terrain.arrays import check_grid, check_raster
from ..terrain.cells import (
    FIRST_DIRECTION,
    ROW_STEP,
    Terrain,
    at,
    cells_in,
    donors_of,
    drop_to,
    level_with,
    neighbour,
)
from ..terrain.grid import Array, Grid


def track_flat_slopes(surface: Surface, slopes: Array) -> None:
    """TFD (Pan et al. 2004): the drop to the first lower cell on the route, over the route's length.

    A flat cell whose route meets no lower cell keeps the slope that it has.
    """
    terrain = surface.terrain
    level_donors = terrain.zeros(np.uint8)
    with portion(0.2):
        over_bands(
            _find_level_donors, terrain.shape, terrain.heights, terrain.width, surface.steepest, level_donors
        )
    over_bands(_climb_flats, terrain.shape, terrain, surface.steepest, level_donors, slopes)


@kernel
def _find_level_donors(
    first_row: int, last_row: int, heights: Array, width: int, steepest: Array, level_donors: Array
) -> None:
    for row in range(first_row, last_row):
        for cell in cells_in(row, width):
            level_donors[at(cell)] = level_with(heights, cell, width) & donors_of(steepest, cell, width)


@kernel
def _climb_flats(
    first_row: int, last_row: int, terrain: Terrain, steepest: Array, level_donors: Array, slopes: Array
) -> None:
    """Walk the tree of flat cells behind each cell that steps down.

    The walk crosses off the donors that it has entered and returns by the receivers, so it needs
    no stack, no order and no array of lengths. Trees share no cell, so threads do not meet.
    """
    width = terrain.width
    for root_row in range(first_row, last_row):
        for root in cells_in(root_row, width):
            if not (level_donors[at(root)] and steepest[at(root)]):
                continue
            k = FIRST_DIRECTION[steepest[at(root)]]
            cell, row, length = at(root), root_row, terrain.distance[root_row, k]
            drop = drop_to(terrain, root, k) * terrain.slope_per_drop[row, k] * length
            while drop > 0:
                donors = level_donors[cell]
                if donors:
                    level_donors[cell] = donors & (donors - 1)
                    k = FIRST_DIRECTION[donors]
                    cell, row = neighbour(cell, k, width), row + ROW_STEP[k]
                    length += terrain.distance[at(row), k]
                    slopes[cell] = drop / length
                elif cell != at(root):
                    k = FIRST_DIRECTION[steepest[cell]]
                    length -= terrain.distance[at(row), k]
                    cell, row = neighbour(cell, k, width), row + ROW_STEP[k]
                else:
                    break


def vertical_resolution(dem: ArrayLike, grid: Grid) -> float:
    """The largest of 1, 0.1, 0.01 and 0.001 height units that divides every height, in metres."""
    heights = check_raster("The DEM", dem)
    for step in (1.0, 0.1, 0.01, 0.001):
        if all(_are_multiples(heights[slice(*band)], step) for band in bands(heights.shape)):
            return step * check_grid(grid).z_factor
    raise InputError(
        "The heights are not rounded to 1, 0.1, 0.01 or 0.001, so their vertical resolution is unknown. "
        "Give the vertical resolution, or use TFD slopes on flats."
    )


def _are_multiples(heights: Array, step: float) -> bool:
    values = np.ma.masked_invalid(heights).compressed()
    if values.dtype.kind != "f":
        return True
    exact = values.astype(np.float64)
    # Two units in the last place allow for a scale and an offset that were applied.
    slack = np.abs(np.spacing(values)) * (0.51 if values.dtype == np.float32 else 2) + 1e-10
    return bool(np.all(np.abs(exact - np.round(exact / step) * step) <= slack))
