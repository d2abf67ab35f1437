"""The wetness index, in tiles.

A flat cell's slope needs its route to the first lower cell, which may cross many tiles. Each tile follows
the routes that enter it, those pieces are joined once, and each tile then knows the rest of its own.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .... import kernels
from ....kernels.methods import WETNESS_METHODS
from ....kernels.runtime.progress import portion
from ....kernels.tables.merging import merged_histogram, merged_statistics
from ....kernels.terrain.cells import FIRST_DIRECTION
from ....kernels.terrain.grid import Array
from ....kernels.terrain.regions import neighbours_of
from ....kernels.wetness.flat_slopes import FlatRoutes, follow_flats
from ....kernels.wetness.index import logarithm, upslope_term
from ....kernels.wetness.slopes import slope_term
from ....kernels.wetness.smoothing import REACH
from ...products.wetness import count_floored
from ..store import Mosaic
from ..surface import TiledSurface, TiledTerrain
from ..sweeping import sweep
from ..tile import Tile
from ..tiling import Tiling
from .routing import route


class SlopeRule(NamedTuple):
    """The arguments of `kernels.local_slope`."""

    method: str
    slope_method: str
    flat_slope: str
    min_slope: float
    resolution: float | None


class Indices(NamedTuple):
    twi: Mosaic
    power: Mosaic | None
    factor: Mosaic | None


def upslope(tiling: Tiling, surface: TiledSurface, method: str, form: str) -> Mosaic:
    routing = WETNESS_METHODS[method].routing
    with portion(0.5 if routing.startswith("D8-") else 0.1):
        flow = route(tiling, surface, routing)
    term = tiling.new("upslope", np.float32)
    sweep(tiling, flow, _accumulate, method, form, term)
    return term


def _accumulate(tile: Tile, flow: kernels.Flow, method: str, form: str, term: Mosaic) -> None:
    tile.write(term, upslope_term(flow.surface, WETNESS_METHODS[method], form, flow))


def vertical_resolution(tiling: Tiling, terrain: TiledTerrain) -> float:
    return min(tiling.each(_vertical_resolution, terrain))


def _vertical_resolution(tile: Tile, terrain: TiledTerrain) -> float:
    return kernels.vertical_resolution(tile.read(terrain.heights), tile.grid(terrain.z_factor))


def slopes(tiling: Tiling, surface: TiledSurface, rule: SlopeRule) -> Mosaic:
    with portion(0.25):
        beyond = (
            _routes_beyond(tiling, surface) if rule.flat_slope == "TFD" else dict.fromkeys(tiling.numbers)
        )
    slope = tiling.new("slope", np.float32)
    tiling.some(_find_slopes, beyond, surface, rule, slope)
    return slope


def _find_slopes(
    tile: Tile, beyond: FlatRoutes | None, surface: TiledSurface, rule: SlopeRule, slope: Mosaic
) -> None:
    tile = tile.grown(1)
    routes = beyond and beyond._replace(cells=tile.cells_of(beyond.cells))
    tile.write(slope, slope_term(surface.on(tile), *rule, routes))


def _routes_beyond(tiling: Tiling, surface: TiledSurface) -> dict[int, FlatRoutes]:
    """For each tile, the whole routes from the cells round it, by id, to which its flats drain."""
    ids, drop, length, ends, donors = map(np.concatenate, zip(*tiling.each(_follow_entries, surface)))
    rising = np.argsort(ids, kind="stable")
    goes_on = np.flatnonzero(ends >= 0)
    rest = np.full(ids.size, -1)
    rest[goes_on] = rising[np.searchsorted(ids[rising], ends[goes_on])]
    while goes_on.size:  # each round doubles the pieces that a route has taken in
        after = rest[goes_on]
        drop[goes_on], length[goes_on], rest[goes_on] = (
            drop[after],
            length[goes_on] + length[after],
            rest[after],
        )
        goes_on = goes_on[rest[goes_on] >= 0]
    by_tile = np.argsort(donors, kind="stable")
    bounds = np.searchsorted(donors[by_tile], np.arange(tiling.layout.tile_count + 1))
    own = {number: by_tile[bounds[number] : bounds[number + 1]] for number in tiling.numbers}
    return {number: FlatRoutes(ids[rows], drop[rows], length[rows]) for number, rows in own.items()}


def _follow_entries(tile: Tile, tiled: TiledSurface) -> tuple[Array, ...]:
    """For each level step into the core: where it enters, the drop and the length from there, the id at which
    the route leaves the core while still level, or -1, and the tile that the step comes from."""
    tile = tile.grown(1)
    surface = tiled.on(tile)
    terrain, steepest, in_core = surface.terrain, surface.steepest, tile.core_flags()
    donors = tile.cells_of(tile.ring(1, 1))
    entries = neighbours_of(donors, terrain.width)[np.arange(donors.size), FIRST_DIRECTION[steepest[donors]]]
    enters = (
        (steepest[donors] != 0) & in_core[entries] & (terrain.heights[entries] == terrain.heights[donors])
    )
    routes, ends = follow_flats(terrain, steepest, entries[enters], ~in_core)
    return (
        tile.ids_of(routes.cells),
        routes.drop,
        routes.length,
        np.where(ends < 0, -1, tile.ids_of(ends)),
        tile.store.layout.owners(tile.ids_of(donors[enters])),
    )


def patched(tiling: Tiling, values: Mosaic, others: Mosaic) -> Mosaic:
    """The values, and the others where those have no data."""
    result = tiling.new("patched", values.dtype)
    tiling.each(_patch, values, others, result)
    return result


def _patch(tile: Tile, values: Mosaic, others: Mosaic, result: Mosaic) -> None:
    own = tile.read(values)
    tile.write(result, np.where(np.isnan(own), tile.read(others), own))


def indices(
    tiling: Tiling, term: Mosaic, slope: Mosaic, form: str, min_slope: float, power: object, factor: object
) -> tuple[Indices, int]:
    """`power` and `factor` say whether those are wanted. Also count the cells at the minimum slope."""
    results = Indices(
        tiling.new("index", np.float32),
        tiling.new("power", np.float32) if power else None,
        tiling.new("factor", np.float32) if factor else None,
    )
    return results, sum(tiling.each(_combine, term, slope, form, min_slope, results))


def _combine(tile: Tile, term: Mosaic, slope: Mosaic, form: str, min_slope: float, results: Indices) -> int:
    area, slopes = tile.read(term), tile.read(slope)
    tile.write(results.twi, logarithm(area, slopes, form))
    if results.power:
        tile.write(results.power, kernels.stream_power(area, slopes))
    if results.factor:
        tile.write(results.factor, kernels.ls_factor(area, slopes))
    return count_floored(slopes, min_slope)


def smoothing_margin(grid: kernels.Grid, rows: int, sigma: float) -> int:
    dx, dy = grid.spacing(rows)
    return math.ceil(REACH * sigma / min(dx.min(), dy.mean()))


def smooth(tiling: Tiling, values: Mosaic, grid: kernels.Grid, sigma: float) -> Mosaic:
    rows, result = tiling.layout.rows, tiling.new("smooth", np.float32)
    tiling.each(
        _smooth,
        values,
        smoothing_margin(grid, rows, sigma),
        float(grid.spacing(rows)[1].mean()),
        sigma,
        result,
    )
    return result


def _smooth(tile: Tile, values: Mosaic, margin: int, dy: float, sigma: float, result: Mosaic) -> None:
    """`dy` is the whole raster's mean, as the kernel takes it."""
    tile = tile.grown(margin)
    grid = kernels.Grid(tile.grid().spacing(tile.shape[0])[0], dy)
    tile.write(result, kernels.smooth(tile.read(values), grid, sigma))


def summarise(
    tiling: Tiling, values: Mosaic, bin_width: float | None
) -> tuple[kernels.Statistics, kernels.Histogram | None]:
    statistics, histograms = zip(*tiling.each(_summarise, values, bin_width))
    return merged_statistics(statistics), merged_histogram(histograms, bin_width) if bin_width else None


def _summarise(
    tile: Tile, mosaic: Mosaic, bin_width: float | None
) -> tuple[kernels.Statistics, kernels.Histogram | None]:
    values, grid = tile.read(mosaic), tile.grid()
    histogram = kernels.histogram(values, grid, bin_width) if bin_width else None
    return kernels.statistics(values, grid, median=False), histogram
