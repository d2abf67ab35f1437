"""`fill` in tiles."""

from __future__ import annotations

import numpy as np

from ....files.inputs import Inputs
from ....files.messages import Log
from ....files.outputs import Outputs
from ....kernels.runtime.progress import portion
from ...job import Numbers
from ...products.fill import FillRequest, announce, measure, tell
from ..steps.filling import fill
from ..steps.land import TiledDem
from ..store import Mosaic
from ..surface import TiledTerrain
from ..tile import Tile
from ..tiling import Tiling


def compute(request: FillRequest, tiling: Tiling, inputs: Inputs, outputs: Outputs, log: Log) -> Numbers:
    dem = TiledDem(tiling, request, inputs, log)
    save, save_depth = announce(request, dem.dem, outputs, log)
    given = dem.read(0.2)
    with portion(0.5):
        filled = fill(tiling, given).heights
    depth = tiling.new("depth", given.heights.dtype) if request.depth else None
    with portion(0.1):
        cells, volumes = zip(*tiling.each(_measure, given, filled, depth))
    tiling.drop(given.heights)
    tiling.save({save: filled, save_depth: depth})
    return tell(sum(cells), float(np.sum(volumes)), log)


def _measure(tile: Tile, given: TiledTerrain, filled: Mosaic, depth: Mosaic | None) -> tuple[int, float]:
    raised = tile.read(filled) - tile.read(given.heights)
    tile.write(depth, raised * given.z_factor)
    return measure(raised, tile.grid(given.z_factor))
