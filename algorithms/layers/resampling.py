"""A raster on another raster's grid."""

from __future__ import annotations

import numpy as np
from osgeo import gdal, osr

from ...kernels.errors import InputError
from ...kernels.grid import Array
from ..text import Log, tr
from .frame import Box, Frame, spatial_reference
from .gdal_errors import checked, gdal_errors
from .memory import check_fits
from .rasters import Raster, as_dataset

_FINER = 1.5  # source cells in one target cell


def read_onto(
    raster: Raster,
    target: Frame,
    log: Log,
    method: str,
    if_finer: str = "",
    nodata_weighs_nothing: bool = False,
) -> Array:
    """The values on the target's cells, by one of gdalwarp's methods if the raster's own differ.

    `if_finer` is the method for a raster with much smaller cells.
    """
    if window := raster.frame.window_of(target):
        return raster.read(window)
    same_crs = raster.frame.shares_crs(target)
    box = target.box if same_crs else _box_in(raster, target)
    window = raster.frame.window(box, margin=2)
    if window is None:
        raise InputError(
            tr("{name} covers {own}, which misses the area needed, {needed}. Check both CRSs.").format(
                name=raster.name, own=raster.frame.describe(), needed=target.describe()
            )
        )
    part = raster.frame.part(window)
    check_fits(raster.name, part.shape, 4 * np.dtype(raster.dtype).itemsize)
    cells_under = (box.east - box.west) * (box.north - box.south) / (part.cell_width * part.cell_height)
    if if_finer and cells_under > _FINER * target.rows * target.columns:
        method = if_finer
    log.info(
        tr("{name} lies on another grid, and is resampled ({method}).").format(
            name=raster.name, method=method
        )
    )

    def warped(values: Array) -> Array:
        result = np.full(target.shape, np.nan, values.dtype)
        with gdal_errors(tr("{} cannot be resampled").format(raster.name), tr("Align it to the DEM first.")):
            datasets = as_dataset(result, target, not same_crs), as_dataset(values, part, not same_crs)
            # Left to itself, GDAL widens the bilinear kernel, which puts stripes on a plane's slope.
            exact = {"errorThreshold": 0, "warpOptions": ["XSCALE=1", "YSCALE=1"]}
            checked(
                gdal.Warp(*datasets, resampleAlg=method, srcNodata="nan", dstNodata="nan", **exact) or None
            )
            datasets[0].FlushCache()
        return result

    values = np.ascontiguousarray(raster.read(window))
    result = warped(values)
    if nodata_weighs_nothing and np.isnan(values).any():  # GDAL's mean leaves nodata out
        coverage = warped(np.isfinite(values).astype(np.float32))
        result *= coverage
        if partly := np.count_nonzero((coverage > 0) & (coverage < 1)):
            log.warn(
                tr("Cells that lie partly on nodata in {name}, which weighs 0: {count:,}.").format(
                    name=raster.name, count=partly
                )
            )
    return result


def _box_in(raster: Raster, target: Frame) -> Box:
    with gdal_errors(tr("{} cannot be reprojected").format(raster.name), tr("Check both CRSs.")):
        transform = osr.CoordinateTransformation(
            spatial_reference(target.crs), spatial_reference(raster.frame.crs)
        )
        return Box(*transform.TransformBounds(*target.box, 21))
