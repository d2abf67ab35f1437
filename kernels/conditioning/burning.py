"""Lowering a DEM along mapped rivers and lakes, so that routing follows them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..methods import BURN_METHODS, check_choice
from ..runtime.errors import InputError
from ..runtime.parallel import bands, run_all
from ..runtime.progress import portion
from ..terrain.arrays import check_number, inner, padded_flags
from ..terrain.cells import make_terrain
from ..terrain.edges import edge_cells
from ..terrain.grid import Array, Grid

_EIGHT_NEIGHBOURS = np.ones((3, 3), bool)
_SEARCH_MARGIN = 32  # cells beyond twice the buffer in which AGREE looks for the buffer's rim


class Burnt(NamedTuple):
    heights: Array  # in the DEM's unit, and not filled
    networks: int  # of connected river and lake cells
    landlocked: int  # networks that touch no edge, so that filling raises their trench again


def burn(
    dem: ArrayLike,
    grid: Grid,
    water: ArrayLike,
    method: str = "taper",
    buffer_cells: float = 5,
    smooth_drop: float = 5.0,
    sharp_drop: float = 10.0,
) -> Burnt:
    """Lower the non-zero cells of `water` and their surroundings. The drops are metres.

    "taper" lowers the buffer by up to `smooth_drop` and keeps its relief. "AGREE" replaces it by a
    ramp, but raises no cell and lowers none by more. Both lower the water by `sharp_drop` as well.
    Of a network's edge cells only the lowest is lowered, or a trench that crosses the edge
    upstream would draw the river out backwards.
    """
    check_choice("The burning method", method, BURN_METHODS)
    buffer_cells = check_number("The buffer", buffer_cells)
    terrain = make_terrain(dem, grid)
    smooth = check_number("The smooth drop", smooth_drop) / grid.z_factor
    sharp = check_number("The sharp drop", sharp_drop) / grid.z_factor
    heights = terrain.heights.reshape(terrain.shape)
    is_water = padded_flags("The water", water, terrain.inner_shape) & ~np.isnan(heights)
    if not is_water.any():
        raise InputError("No river or lake lies on a cell with data. Check that they overlap the DEM.")

    burnt = heights.copy()
    reach = math.ceil(buffer_cells) + 1 if method == "taper" else 2 * math.ceil(buffer_cells) + _SEARCH_MARGIN

    def lower(band: tuple[int, int]) -> None:
        first = max(0, band[0] - reach)
        window, rows = slice(first, band[1] + reach), slice(band[0] - first, band[1] - first)
        if not is_water[window].any():
            return
        share = (_taper if method == "taper" else _agree)(
            heights[window], is_water[window], buffer_cells, smooth
        )
        drop = np.where(is_water[window], smooth + sharp, share)[rows]
        burnt[slice(*band)] = _lowered(heights[slice(*band)], drop)

    with portion(0.85):
        run_all(lower, bands(terrain.shape, least_rows=4 * reach))
    with portion(0.05):
        edge = edge_cells(terrain)
    networks, exits = _lowest_exits(terrain.heights, is_water, edge)
    spared = np.setdiff1d(edge, exits)
    burnt.ravel()[spared] = terrain.heights[spared]
    return Burnt(inner(burnt), networks, networks - exits.size)


def _taper(heights: Array, is_water: Array, buffer_cells: float, smooth: float) -> Array:
    if not buffer_cells:
        return np.zeros(heights.shape)
    return smooth * np.maximum(0, 1 - ndimage.distance_transform_edt(~is_water) / buffer_cells)


def _agree(heights: Array, is_water: Array, buffer_cells: float, smooth: float) -> Array:
    """The drop to a ramp from the nearest water, lowered, to the nearest cell outside the buffer."""
    to_water, water = ndimage.distance_transform_edt(~is_water, return_indices=True)
    inside = to_water <= buffer_cells
    is_rim = ~inside & ~np.isnan(heights)
    ramp = heights[tuple(water)].astype(np.float64) - smooth
    if is_rim.any():
        to_rim, rim = ndimage.distance_transform_edt(~is_rim, return_indices=True)
        ramp += (heights[tuple(rim)] - ramp) * to_water / (to_water + to_rim)
    return np.where(inside, np.clip(heights - ramp, 0, smooth), 0)


def _lowered(heights: Array, drop: Array) -> Array:
    """Heights less the drop, rounded upward, so that no cell falls by more than was asked."""
    exact = heights - drop
    rounded = exact.astype(heights.dtype)
    return np.where(rounded < exact, np.nextafter(rounded, heights), rounded)


def _lowest_exits(heights: Array, is_water: Array, edge: Array) -> tuple[int, Array]:
    """The number of networks, and the lowest edge cell of each that has one."""
    labels, count = ndimage.label(is_water, _EIGHT_NEIGHBOURS)
    wet_edge = edge[is_water.ravel()[edge]]
    rising = wet_edge[np.argsort(heights[wet_edge], kind="stable")]
    return count, rising[np.unique(labels.ravel()[rising], return_index=True)[1]]
