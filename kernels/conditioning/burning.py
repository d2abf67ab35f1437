"""Lowering a DEM along mapped rivers and lakes, so that routing follows them."""

from __future__ import annotations

import math
from dataclasses import dataclass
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
from ..terrain.regions import neighbours_of
from .crossings import Shore
from .exits import Mouth, find_exits

_SEARCH_MARGIN = 32  # cells beyond twice the buffer in which AGREE looks for the buffer's rim


class Burnt(NamedTuple):
    heights: Array  # in the DEM's unit, and not filled
    networks: int  # of connected river and lake cells
    landlocked: int  # networks with no exit


class RiverExit(NamedTuple):
    cell: tuple[int, int]  # row and column
    gap: int  # the cells of nodata that it ends in, if they could be closed; else 0


@dataclass(frozen=True, eq=False)
class Trenches:
    """A burnt DEM and its exits. Make one with `cut_trenches`."""

    burnt: Burnt
    exits: list[RiverExit]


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
    On the edge of the data only the rivers' exits are lowered, or a trench would draw its river out
    backwards. Where a river only passes the edge or a hole, its trench runs one cell further in.
    """
    return cut_trenches(dem, grid, water, method, buffer_cells, smooth_drop, sharp_drop).burnt


def cut_trenches(
    dem: ArrayLike,
    grid: Grid,
    water: ArrayLike,
    method: str = "taper",
    buffer_cells: float = 5,
    smooth_drop: float = 5.0,
    sharp_drop: float = 10.0,
) -> Trenches:
    """As `burn`, but it also tells where the rivers leave."""
    check_choice("The burning method", method, BURN_METHODS)
    buffer_cells = check_number("The buffer", buffer_cells)
    terrain = make_terrain(dem, grid)
    smooth = check_number("The smooth drop", smooth_drop) / grid.z_factor
    sharp = check_number("The sharp drop", sharp_drop) / grid.z_factor
    heights = terrain.heights.reshape(terrain.shape)
    with portion(0.02):
        edge = edge_cells(terrain)
    shore = Shore(terrain, edge, padded_flags("The water", water, terrain.inner_shape))
    is_water = shore.is_water
    if not is_water.any():
        raise InputError("No river or lake lies on a cell with data. Check that they overlap the DEM.")
    with portion(0.2):
        exits = find_exits(terrain, edge, shore)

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

    with portion(0.75):
        run_all(lower, bands(terrain.shape, least_rows=4 * reach))
    burnt.ravel()[edge] = terrain.heights[edge]

    def cut(cells: Array, bed: Array) -> None:
        if smooth + sharp:
            bed = np.minimum(terrain.heights[cells], bed.astype(heights.dtype))
            burnt.ravel()[cells] = _lowered(bed, np.full(cells.size, smooth + sharp))

    mouths = np.array([mouth.cell for mouth in exits], np.intp)
    cut(mouths, np.array([mouth.level for mouth in exits]))
    detours = shore.detours(mouths)
    around = neighbours_of(detours, terrain.width)
    cut(detours, np.where(is_water.ravel()[around], terrain.heights[around], np.inf).min(axis=1))
    landlocked = shore.network_count - len({mouth.crossing.network for mouth in exits})
    return Trenches(
        Burnt(inner(burnt), shore.network_count, landlocked),
        [
            RiverExit((row, column), _gap_at(heights, mouth))
            for mouth, (row, column) in zip(exits, terrain.pairs_of(mouths).tolist())
        ],
    )


def _gap_at(heights: Array, mouth: Mouth) -> int:
    """The width of a hole, or of nodata beyond which the mapped river goes on. A collar has none."""
    if not (mouth.crossing.at_hole or mouth.crossing.resumes):
        return 0
    widths = []
    for cell in neighbours_of(np.array([mouth.cell]), heights.shape[1])[0]:
        row, column = divmod(int(cell), heights.shape[1])
        if np.isnan(heights[row, column]):
            widths.append(min(_run_at(heights[row], column), _run_at(heights[:, column], row)))
    return int(max(widths)) if math.isfinite(max(widths)) else 0


def _run_at(line: Array, place: int) -> float:
    """The length of the nodata round a place, or infinity if it is open at an end."""
    data = np.flatnonzero(~np.isnan(line))
    after = np.searchsorted(data, place)
    return data[after] - data[after - 1] - 1 if 0 < after < data.size else math.inf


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
