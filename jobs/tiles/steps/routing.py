"""Receivers, directions and areas, in tiles."""

from __future__ import annotations

from typing import Any

import numpy as np

from .... import kernels
from ....kernels.methods import NO_DIRECTION, ROUTINGS, Receivers, Split
from ....kernels.routing.flow import choose_paths
from ....kernels.routing.receivers import find_receivers
from ....kernels.runtime.progress import portion
from ..store import Mosaic
from ..surface import TiledFlow, TiledSurface
from ..sweeping import sweep
from ..tile import Tile
from ..tiling import Tiling


def route(tiling: Tiling, surface: TiledSurface, routing: str, memory: float = 1.0) -> TiledFlow:
    follows_paths = ROUTINGS[routing].receivers == Receivers.FACET_CANDIDATES
    with portion(0.15 if follows_paths else 1.0):
        flow = candidates(tiling, surface, routing)
    if not follows_paths:
        return flow
    paths = along_paths(tiling, flow, memory)
    tiling.drop(flow.receivers)
    return paths


def candidates(tiling: Tiling, surface: TiledSurface, routing: str) -> TiledFlow:
    """The flow to every neighbour that the routing may choose."""
    if ROUTINGS[routing].receivers == Receivers.STEEPEST:
        return TiledFlow(surface, routing, surface.steepest)
    flow = TiledFlow(surface, routing, tiling.new("receivers", np.uint8))
    tiling.each(_find_receivers, flow)
    return flow


def _find_receivers(tile: Tile, flow: TiledFlow) -> None:
    tile = tile.grown(1)
    surface = flow.surface.on(tile)
    tile.write(
        flow.receivers, surface.terrain.raster(find_receivers(surface, ROUTINGS[flow.routing].receivers))
    )


def along_paths(tiling: Tiling, flow: TiledFlow, memory: float = 1.0) -> TiledFlow:
    """The flow with one of each cell's two candidates."""
    paths = tiling.new("paths", np.uint8)
    sweep(tiling, flow, _choose_paths, memory, paths)
    return flow._replace(receivers=paths)


def _choose_paths(tile: Tile, flow: kernels.Flow, memory: float, paths: Mosaic) -> None:
    terrain, unit_area = flow.surface.terrain, tile.store.grid(slice(0, 1)).cell_areas(1).item()
    choose_paths(terrain, flow.routing.split, memory, flow.receivers, flow.order, unit_area)
    tile.write(paths, terrain.raster(flow.receivers))


def accumulate(
    tiling: Tiling, flow: TiledFlow, weights: Mosaic | None = None, in_cells: bool = False
) -> tuple[Mosaic, float]:
    """The flow accumulation, and its largest value."""
    area = tiling.new("area", np.float64)
    return area, max(sweep(tiling, flow, _accumulate, weights, in_cells, area))


def _accumulate(
    tile: Tile, flow: kernels.Flow, weights: Mosaic | None, in_cells: bool, area: Mosaic
) -> float:
    values = kernels.flow_accumulation(flow, tile.read(weights) if weights else None, in_cells)
    tile.write(area, values)
    return float(np.fmax.reduce(values[tile.core], axis=None))


def directions(tiling: Tiling, flow: TiledFlow, encoding: str) -> Mosaic:
    kind: tuple[Any, ...] = (
        (np.float32,) if ROUTINGS[flow.routing].split == Split.BY_ANGLE else (np.int16, NO_DIRECTION)
    )
    codes = tiling.new("directions", *kind)
    tiling.each(_encode, flow, encoding, codes)
    return codes


def _encode(tile: Tile, flow: TiledFlow, encoding: str, codes: Mosaic) -> None:
    tile = tile.grown(1)
    tile.write(codes, kernels.flow_directions(flow.on(tile), encoding))


def truncated(tiling: Tiling, flow: TiledFlow, no_data: int) -> Mosaic:
    flags = tiling.new("truncated", np.uint8, no_data)
    sweep(tiling, flow, _truncate, flags)
    return flags


def _truncate(tile: Tile, flow: kernels.Flow, flags: Mosaic) -> None:
    is_truncated = kernels.truncated(flow)
    tile.write(flags, np.where(np.isnan(flow.surface.heights), np.uint8(flags.blank), is_truncated))
