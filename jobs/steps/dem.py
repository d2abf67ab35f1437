"""Opening and reading a DEM: the first step of every job that takes heights."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ...files.frame import spatial_reference
from ...files.ground import ground_grid
from ...files.messages import Log, tr
from ...files.raster_writing import Band
from ...files.rasters import Raster, RasterSource, require_data
from ...files.units import Z_UNITS, height_unit
from ...kernels.runtime.progress import portion
from ...kernels.terrain.grid import Array
from .. import fields
from ..fields import RasterInput
from ..request import Request
from .dem_checks import warn_of_faults


@dataclass(frozen=True)
class Heights(Request):
    input: RasterInput = fields.raster(tr("Elevation model"), required=True, holds_heights=True)
    z_unit: str = fields.choice(tr("Height unit"), Z_UNITS)
    nodata: float | None = fields.number(tr("Extra nodata value"), least=None)

    def rasters(self) -> dict[str, RasterSource]:
        sources = super().rasters()
        for name, source in sources.items():
            if self.nodata is not None and self.specs()[name].holds_heights:
                sources[name] = replace(source, nodata_ranges=(*source.nodata_ranges, (self.nodata,) * 2))
        return sources


class Dem:
    """An open DEM. Nothing is read until `read`."""

    def __init__(self, raster: Raster, request: Heights, log: Log) -> None:
        self.raster, self.frame, self._log = raster, raster.frame, log
        self.unit = height_unit(raster, request.z_unit, log)
        self.grid = ground_grid(raster.name, raster.frame, log, self.unit.metres)

    def heights_band(self, title: str) -> Band:
        """For an output of heights in this DEM's own unit."""
        crs = spatial_reference(self.frame.crs) if self.frame.crs else None
        assumed = crs.GetLinearUnits() if crs and crs.IsProjected() else 1.0
        needs_unit = not math.isclose(self.unit.metres, assumed, rel_tol=1e-7)
        return Band(title, self.raster.dtype, self.unit.symbol, needs_unit=needs_unit)

    def read(self, share_of_bar: float) -> Array:
        with portion(share_of_bar):
            heights = require_data(self.raster.name, self.raster.read())
        warn_of_faults(self.raster.name, heights, self._log)
        return heights
