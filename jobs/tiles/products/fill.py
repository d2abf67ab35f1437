"""`fill` in tiles."""

from __future__ import annotations

import numpy as np

from ....files.inputs import Inputs
from ....files.messages import Log
from ....files.outputs import Outputs
from ....kernels.runtime.progress import portion
from ...job import Numbers
from ...products.fill import FillRequest, announce
from ...steps.earthworks import log_outcome, read_works
from ..steps.earthworks import TiledSite, check_reach
from ..steps.land import TiledDem
from ..store import Mosaic
from ..surface import TiledTerrain
from ..tile import Tile
from ..tiling import Tiling


def compute(request: FillRequest, tiling: Tiling, inputs: Inputs, outputs: Outputs, log: Log) -> Numbers:
    dem = TiledDem(tiling, request, inputs, log)
    save, save_depth = announce(request, dem.dem, outputs, log)
    works = read_works(request, inputs, dem.frame, dem.grid, log)
    check_reach(tiling, works, dem.grid)
    given = dem.read(0.2)
    site = TiledSite(tiling, given, works, dem.frame)
    with portion(0.55):
        outcome = site.work(may_fill=True)
    log_outcome(outcome, works, dem.frame, log)
    depth = tiling.new("depth", given.heights.dtype) if request.depth else None
    if depth:
        with portion(0.05):
            tiling.each(_find_depth, given, site.terrain.heights, depth)
    tiling.save({save: site.terrain.heights, save_depth: depth})
    return {"FILLED_CELLS": outcome.changes.raised_cells, "FILLED_VOLUME": outcome.changes.filled_volume}


def _find_depth(tile: Tile, given: TiledTerrain, filled: Mosaic, depth: Mosaic) -> None:
    tile.write(depth, np.maximum(tile.read(filled) - tile.read(given.heights), 0) * given.z_factor)
