"""Rasters other than the input, on the input's grid."""

from __future__ import annotations

from contextlib import closing
from typing import Any

import numpy as np

from ....files.frame import Frame
from ....files.messages import Log
from ....files.rasters import Raster, RasterSource, require_data
from ....files.resampling import Missed, read_onto
from ..messages import Heard, relay
from ..store import Mosaic
from ..tile import Tile
from ..tiling import Tiling
from .reading import portable, rough_mean


def read_second(
    tiling: Tiling, raster: Raster, frame: Frame, log: Log, *method: Any, needs_data: bool = True
) -> Mosaic:
    """Where the input has data. `method` is the last arguments of `read_onto`."""
    values = tiling.new("second", raster.dtype)
    means, heard = zip(*tiling.each(_read, portable(raster.source), frame, method, values))
    relay(heard, log)
    if all(mean is None for mean in means):
        raise Missed(raster, frame)
    if needs_data:
        require_data(raster.name, np.array([means], float))
    return values


def _read(
    tile: Tile, source: RasterSource, frame: Frame, method: tuple[Any, ...], mosaic: Mosaic
) -> tuple[float | None, Heard]:
    heard = Heard([], [])
    with closing(Raster(source, heard.log)) as raster:
        heard.infos.clear()  # said when it was first opened
        try:
            values = read_onto(raster, frame.part(tile.window), heard.log, *method)
        except Missed:
            tile.write(mosaic, np.full(tile.shape, np.nan))
            return None, heard
    tile.write(mosaic, values)
    return rough_mean(values), heard


def count_lacking(tiling: Tiling, second: Mosaic, first: Mosaic) -> int:
    """The cells where only the first has data."""
    return sum(tiling.each(_count_lacking, second, first))


def _count_lacking(tile: Tile, second: Mosaic, first: Mosaic) -> int:
    return np.count_nonzero(np.isnan(tile.read(second)) & ~np.isnan(tile.read(first)))
