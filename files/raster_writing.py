"""The one way out for rasters."""

from __future__ import annotations

import contextlib
import math
import shutil
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal, gdal_array, osr

from ..kernels.runtime.errors import InputError
from ..kernels.runtime.parallel import spans
from ..kernels.runtime.progress import report
from ..kernels.terrain.grid import Array
from .drivers import driver_for_extension
from .frame import Frame, spatial_reference
from .gdal_errors import checked, gdal_errors
from .messages import SILENT, tr
from .rasters import Raster, RasterSource

# No result can be this. Unlike NaN, every GIS understands it, and unlike Float32's limit, it
# survives being rounded in a text header.
FLOAT_NODATA = float(np.float32(-1e38))
_STRIP_CELLS = 1 << 19


class Band(NamedTuple):
    """What a raster's values are."""

    title: str
    dtype: Any
    unit: str = ""
    nodata: float = FLOAT_NODATA
    needs_every_digit: bool = False
    needs_unit: bool = False  # heights that would otherwise be taken in the CRS's unit


def driver_for(path: str) -> gdal.Driver:
    extension = Path(path).suffix[1:].lower()
    if extension in ("", "tif", "tiff"):
        return gdal.GetDriverByName("GTiff")
    if driver := driver_for_extension(extension, "DCAP_RASTER", ["DCAP_CREATE", "DCAP_CREATECOPY"]):
        return driver
    raise InputError(tr("Rasters cannot be saved as .{}. Use .tif.").format(extension))


def write_raster(
    path: str, values: Array, frame: Frame, band: Band, metadata: Mapping[str, str], shown_as: str = ""
) -> None:
    """Write north-up values, in which NaN is nodata, on exactly the frame's grid."""
    driver = driver_for(path)
    with gdal_errors(
        tr("“{}” could not be written").format(shown_as or path), tr("Check that the disk is not full.")
    ):
        if driver.ShortName == "GTiff":
            _write_geotiff(path, values, frame, band, metadata)
            return
        # Many formats can only be copied from a finished raster, and the others do that well too.
        draft = f"{path}.draft.tif"
        try:
            _write_geotiff(draft, values, frame, band, metadata)
            checked(driver.CreateCopy(path, checked(gdal.Open(draft)), strict=0)).FlushCache()
        finally:
            for leftover in (draft, f"{draft}.aux.xml"):
                with contextlib.suppress(OSError):
                    Path(leftover).unlink()


def _write_geotiff(path: str, values: Array, frame: Frame, band: Band, metadata: Mapping[str, str]) -> None:
    strip_rows = max(1, (1 << 16) // frame.columns)
    options = ["BIGTIFF=IF_SAFER", f"BLOCKYSIZE={min(strip_rows, frame.rows)}"]
    data_type = gdal_array.NumericTypeCodeToGDALTypeCode(np.dtype(band.dtype))
    dataset = checked(
        gdal.GetDriverByName("GTiff").Create(path, frame.columns, frame.rows, 1, data_type, options)
    )
    try:
        dataset.SetGeoTransform(frame.file_geotransform)
        if frame.crs:
            dataset.SetProjection(frame.crs)
        dataset.SetMetadata({**metadata, "UNITS": band.unit or "none"})
        target = dataset.GetRasterBand(1)
        target.SetDescription(band.title)
        target.SetUnitType(band.unit)
        target.SetNoDataValue(band.nodata)
        stored = frame.turned(values)
        for first, last in spans(
            0, frame.rows, strip_rows * max(1, _STRIP_CELLS // (strip_rows * frame.columns))
        ):
            strip = stored[first:last].astype(band.dtype, order="C")
            if strip.dtype.kind == "f" and np.isnan(strip.min()):
                strip[np.isnan(strip)] = band.nodata
            if target.WriteArray(strip, 0, first) or target.FlushCache():
                raise RuntimeError("writing failed")
            report(last / frame.rows)
    finally:
        target = dataset = None  # closes the file, which is when a full disk may show


def check_format(path: Path, frame: Frame, band: Band, shown_as: str) -> None:
    """Write a few hard values in the format, and refuse it unless they come back in place."""
    if driver_for(str(path)).ShortName == "GTiff":
        return
    dtype = np.dtype(band.dtype)
    if dtype.kind == "f":
        values = np.array([[1 / 3, -1234.56789, np.nan], [1e10 / 3, 1e-5 / 3, 0]], dtype)
    else:
        values = np.array(
            [[np.iinfo(dtype).max - 1, 1, band.nodata], [max(-8, np.iinfo(dtype).min), 128, 3]], dtype
        )
    corner = Frame.of_file(2, 3, frame.file_geotransform, frame.crs)
    trial = path.parent / "trial" / path.name
    trial.parent.mkdir()
    try:
        write_raster(str(trial), values, corner, band, {})
        with contextlib.closing(Raster(RasterSource("", str(trial)), SILENT)) as back:
            tolerance = 0 if band.needs_every_digit or dtype.kind != "f" else 2e-7
            expected = np.where(values == band.nodata, np.nan, values)
            holds = back.frame.window_of(replace(corner, crs="")) is not None
            holds = holds and _is_same_place(corner, back.frame.crs)
            holds = holds and np.allclose(back.read(), expected, rtol=tolerance, atol=0, equal_nan=True)
            holds = holds and not back.guessed_nodata and (back.unit == band.unit or not band.needs_unit)
    except InputError:
        holds = False
    finally:
        shutil.rmtree(trial.parent, ignore_errors=True)
    if not holds:
        raise InputError(
            tr(
                "The format of “{path}” cannot hold {type} values on this grid, with their unit and CRS. "
                "Save it as .tif."
            ).format(path=shown_as, type=dtype.name)
        )


def _is_same_place(frame: Frame, stored_crs: str) -> bool:
    """Formats reword a CRS, so compare where the two put the frame's corner."""
    if not frame.crs or not stored_crs:
        return not frame.crs
    if frame.shares_crs(replace(frame, crs=stored_crs)):
        return True
    with gdal_errors("", ""):
        transform = osr.CoordinateTransformation(spatial_reference(frame.crs), spatial_reference(stored_crs))
        x, y, _ = transform.TransformPoint(frame.west, frame.north)
    return math.hypot((x - frame.west) / frame.cell_width, (y - frame.north) / frame.cell_height) < 1
