"""Flow distances, in tiles."""

from __future__ import annotations

from typing import Optional

import numpy as np

from .... import kernels
from ....kernels.distance.lengths import along_flow, arrives_everywhere, find_targets, interpolate_along
from ....kernels.methods import DISTANCE_METHODS, Length
from ....kernels.runtime.progress import portion
from ....kernels.terrain.grid import Array
from ..store import Mosaic
from ..surface import TiledSurface
from ..sweeping import sweep
from ..tile import Tile
from ..tiling import Tiling
from .routing import along_paths, candidates, route

_Targets = tuple[Optional[Mosaic], bool]  # the flags, and whether the edge is one too


def flow_distance(
    tiling: Tiling,
    surface: TiledSurface,
    targets: Mosaic | None,
    method: str,
    edge_is_target: bool,
    paths: Mosaic | None = None,
) -> Mosaic:
    """As `kernels.flow_distance`. `paths` are the receivers of D8-LTD, if they are known."""
    row, distance, ends = (
        DISTANCE_METHODS[method],
        tiling.new("distance", np.float32),
        (targets, edge_is_target),
    )
    if row.length != Length.INTERPOLATED:
        with portion(0.5):
            flow = route(tiling, surface, row.routing)
        sweep(tiling, flow, _add_lengths, ends, method, distance, is_uphill=True)
        return distance
    with portion(0.07):
        flow = candidates(tiling, surface, row.routing)
    with portion(0.03):
        needs_paths = not all(tiling.each(_arrives_everywhere, surface, ends))
    if needs_paths and paths is None:
        with portion(0.45):
            paths = along_paths(tiling, flow).receivers
    sweep(tiling, flow, _interpolate, ends, paths if needs_paths else None, distance, is_uphill=True)
    return distance


def _targets_on(tile: Tile, surface: kernels.Surface, ends: _Targets) -> Array:
    flags, edge_is_target = ends
    return find_targets(surface, tile.read(flags) if flags else None, edge_is_target)


def _arrives_everywhere(tile: Tile, tiled: TiledSurface, ends: _Targets) -> bool:
    surface = tiled.on(tile)
    return arrives_everywhere(surface, _targets_on(tile, surface, ends))


def _add_lengths(tile: Tile, flow: kernels.Flow, ends: _Targets, method: str, distance: Mosaic) -> None:
    found = along_flow(flow, _targets_on(tile, flow.surface, ends), DISTANCE_METHODS[method].length)
    tile.write(distance, flow.surface.terrain.raster(found))


def _interpolate(
    tile: Tile, flow: kernels.Flow, ends: _Targets, paths: Mosaic | None, distance: Mosaic
) -> None:
    surface = flow.surface
    steps, is_target = tile.working(paths) if paths else surface.steepest, _targets_on(tile, surface, ends)
    found = interpolate_along(
        surface.terrain, flow.order, flow.receivers, steps, is_target, all_arrive=not paths
    )
    tile.write(distance, surface.terrain.raster(found))
