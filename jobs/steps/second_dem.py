"""A second DEM, such as the unburnt one, on the first one's grid."""

from __future__ import annotations

import numpy as np

from ... import kernels
from ...files.messages import SILENT, Log
from ...files.rasters import Raster, require_data
from ...files.resampling import read_onto
from ...files.units import height_unit, unit_named
from ...kernels.terrain.grid import Array, Grid
from .dem import Dem


def read_second_dem(
    raster: Raster, dem: Dem, surface: kernels.Surface, z_unit: str, log: Log
) -> tuple[Array, Grid]:
    """Its heights, and a grid with their unit. `surface` is the first DEM's."""
    heights = require_data(raster.name, read_onto(raster, dem.frame, log, "bilinear"))
    # Burning records the unit that the user chose, which the original file may not state, or state wrongly.
    own = height_unit(raster, "auto", SILENT)
    fitting = min(dem.unit, own, key=lambda guess: _misfit(heights, guess.metres, surface))
    is_own_right = fitting != dem.unit and unit_named(raster.unit) is not None
    unit = height_unit(raster, "auto" if is_own_right else z_unit, log, fitting)
    grid = Grid(*dem.grid.spacing(dem.frame.rows), unit.metres)
    return dem.extent.applied_to(heights, grid, SILENT), grid


def _misfit(heights: Array, z_factor: float, surface: kernels.Surface) -> float:
    """How badly the high ground, which burning and filling leave alone, fits the surface's. In metres."""
    step = 1 + max(heights.shape) // 300
    ours, theirs = heights[::step, ::step] * z_factor, surface.heights[::step, ::step] * surface.grid.z_factor
    shared = ~np.isnan(ours + theirs)
    return float(abs(ours[shared].max() - theirs[shared].max())) if shared.any() else 0.0
