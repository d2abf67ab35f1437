"""The one way in for rasters: a band as north-up floats, with NaN for every kind of nodata."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array, osr

from ...kernels.errors import InputError
from ...kernels.grid import Array
from ...kernels.parallel import spans
from ...kernels.progress import report
from ..text import Log, tr
from .frame import Box, Frame, Window, spatial_reference
from .gdal_errors import checked, gdal_errors
from .memory import check_fits

_USUAL_NODATA = (-9999, -32767, -32768, -99999, -999999)
_ABSURD = 1e30  # Float32's limits, however they were rounded, lie beyond this
_NO_GEOTRANSFORM = (0, 1, 0, 0, 0, 1)
_STRIP_CELLS = 1 << 20


@dataclass(frozen=True)
class RasterSource:
    """All that QGIS knows about a raster layer, as plain data that any thread or process can use."""

    name: str
    path: str
    crs: str = ""  # WKT; it overrides the file's
    band: int = 1
    nodata_ranges: tuple[tuple[float, float], ...] = ()  # both ends included
    uses_file_nodata: bool = True
    open_options: tuple[str, ...] = ()


class Raster:
    """An open band. Nothing is read until `read`."""

    def __init__(self, source: RasterSource, log: Log) -> None:
        self.source, self.name, self._log = source, f"“{source.name}”", log
        with self._reading():
            self._dataset = checked(
                gdal.OpenEx(
                    source.path,
                    gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR,
                    open_options=list(source.open_options),
                )
            )
        if not 1 <= source.band <= self._dataset.RasterCount:
            raise InputError(
                tr(
                    "{name} has {count} bands, so there is no band {band}. Choose another band or sublayer."
                ).format(name=self.name, count=self._dataset.RasterCount, band=source.band)
            )
        self._band = self._dataset.GetRasterBand(source.band)
        if gdal.DataTypeIsComplex(self._band.DataType):
            raise InputError(tr("{} holds complex numbers. Use a raster of real values.").format(self.name))
        self._scale, self._offset = self._band.GetScale() or 1.0, self._band.GetOffset() or 0.0
        self.frame = Frame.of_file(
            self._dataset.RasterYSize,
            self._dataset.RasterXSize,
            self._geotransform(),
            source.crs or self.file_crs,
        )
        self.unit: str = self._band.GetUnitType() or ""

    def close(self) -> None:
        """Release the file now: Windows locks it, and an exception may keep this object alive."""
        self._band = self._dataset = None

    @property
    def file_crs(self) -> str:
        return self._dataset.GetProjection()

    @property
    def files(self) -> list[str]:
        return self._dataset.GetFileList() or []

    @property
    def dtype(self) -> Any:
        """The type that `read` gives, unless wide integers turn out to fit Float32."""
        stored = gdal_array.GDALTypeCodeToNumericTypeCode(self._band.DataType)
        is_scaled = (self._scale, self._offset) != (1, 0)
        return np.float32 if np.can_cast(stored, np.float32) and not is_scaled else np.float64

    def _reading(self) -> Any:
        return gdal_errors(
            tr("{} cannot be read").format(self.name),
            tr("Check that the file is a complete raster, or export the layer to GeoTIFF."),
        )

    def _geotransform(self) -> tuple[float, ...]:
        found = self._dataset.GetGeoTransform(can_return_null=True)
        has_size = found and np.all(np.isfinite(found)) and any(found[1:3]) and any(found[4:6])
        if not has_size or found == _NO_GEOTRANSFORM:
            raise InputError(
                tr("{} is not georeferenced, so its cell size is unknown. Georeference it first.").format(
                    self.name
                )
            )
        skew = max(abs(found[2]) * self._dataset.RasterYSize, abs(found[4]) * self._dataset.RasterXSize)
        if skew > 1e-3 * min(abs(found[1]), abs(found[5])):
            raise InputError(
                tr("{} is a rotated or sheared grid. Make it north-up with Warp (Reproject) first.").format(
                    self.name
                )
            )
        return found

    def read(self, window: Window | None = None) -> Array:
        """The values in a window of `frame`, or all of them."""
        frame = self.frame
        rows, columns = window or (slice(0, frame.rows), slice(0, frame.columns))
        top = frame.rows - rows.stop if frame.is_turned[0] else rows.start
        left = frame.columns - columns.stop if frame.is_turned[1] else columns.start
        values = np.empty((rows.stop - rows.start, columns.stop - columns.start), self.dtype)
        block_rows = self._band.GetBlockSize()[1]
        undeclared: set[float] = set()
        for first, last in spans(
            0, len(values), block_rows * max(1, _STRIP_CELLS // (block_rows * values.shape[1]))
        ):
            with self._reading():
                self._read_strip(left, top + first, values[first:last], undeclared)
                self._band.FlushCache()  # or GDAL keeps a second copy of the whole raster
            report(last / len(values))
        if undeclared:
            self._log.warn(
                tr(
                    "{name} holds {values} without declaring it as nodata. Those cells are taken as nodata."
                ).format(name=self.name, values=", ".join(f"{value:g}" for value in sorted(undeclared)))
            )
        is_wide_integer = "Int" in gdal.GetDataTypeName(self._band.DataType) and values.dtype == np.float64
        if is_wide_integer and np.array_equal(narrow := values.astype(np.float32), values, equal_nan=True):
            values = narrow
        return frame.turned(values)

    def _read_strip(self, left: int, top: int, strip: Array, undeclared: set[float]) -> None:
        area = (left, top, strip.shape[1], strip.shape[0])
        checked(self._band.ReadAsArray(*area, buf_obj=strip))
        if self._band.GetMetadataItem("PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE":  # GDAL before 3.7
            strip[strip > 127] -= 256
        if not self._band.GetMaskFlags() & (gdal.GMF_ALL_VALID | gdal.GMF_NODATA):
            strip[checked(self._band.GetMaskBand().ReadAsArray(*area)) == 0] = np.nan
            self._band.GetMaskBand().FlushCache()
        declared = self._band.GetNoDataValue()
        if declared is not None and self.source.uses_file_nodata:
            _blank(strip, declared, declared)
        _blank_usual_nodata(strip, undeclared, self.source.nodata_ranges)
        if (self._scale, self._offset) != (1, 0):
            strip *= self._scale
            strip += self._offset
            for low, high in self.source.nodata_ranges:  # users may give the stored or the shown value
                _blank(strip, low - abs(self._scale) / 1e6, high + abs(self._scale) / 1e6)

    def sampled_span(self) -> float:
        """A lower bound on the range of the values, from a few rows."""
        width = min(self.frame.columns, _STRIP_CELLS)
        strip, found = np.empty((1, width), self.dtype), []
        for row in np.unique(np.linspace(0, self.frame.rows - 1, 5).astype(int)).tolist():
            with self._reading():
                self._read_strip(0, row, strip, set())
            found.append(strip[~np.isnan(strip)].astype(np.float64))
        values = np.concatenate(found)
        return float(np.ptp(values)) if values.size else 0.0

    def read_onto(self, target: Frame, resampling: str) -> Array:
        """The values on another grid, resampled by one of gdalwarp's methods if its cells differ."""
        if window := self.frame.window_of(target):
            return self.read(window)
        same_crs = self.frame.shares_crs(target)
        window = self.frame.window(target.box if same_crs else self._box_of(target), margin=2)
        if window is None:
            raise InputError(
                tr("{name} covers {own}, which misses the area needed, {needed}. Check both CRSs.").format(
                    name=self.name, own=self.frame.describe(), needed=target.describe()
                )
            )
        part = self.frame.part(window)
        check_fits(self.name, part.shape, 4 * np.dtype(self.dtype).itemsize)
        values = np.ascontiguousarray(self.read(window))
        self._log.info(
            tr("{name} lies on another grid, and is resampled ({method}).").format(
                name=self.name, method=resampling
            )
        )
        result = np.full(target.shape, np.nan, values.dtype)
        with gdal_errors(tr("{} cannot be resampled").format(self.name), tr("Align it to the DEM first.")):
            datasets = [
                as_dataset(array, frame, with_crs=not same_crs)
                for array, frame in ((result, target), (values, part))
            ]
            # Left to itself, GDAL widens the bilinear kernel, which puts stripes on a plane's slope.
            exact = {"errorThreshold": 0, "warpOptions": ["XSCALE=1", "YSCALE=1"]}
            checked(
                gdal.Warp(*datasets, resampleAlg=resampling, srcNodata="nan", dstNodata="nan", **exact)
                or None
            )
            datasets[0].FlushCache()
        return result

    def _box_of(self, target: Frame) -> Box:
        with gdal_errors(tr("{} cannot be reprojected").format(self.name), tr("Check both CRSs.")):
            transform = osr.CoordinateTransformation(
                spatial_reference(target.crs), spatial_reference(self.frame.crs)
            )
            return Box(*transform.TransformBounds(*target.box, 21))


def as_dataset(values: Array, frame: Frame, with_crs: bool = False) -> gdal.Dataset:
    """A GDAL dataset over the array's own memory."""
    dataset = checked(gdal_array.OpenArray(values))
    dataset.SetGeoTransform(frame.geotransform)
    if with_crs:
        dataset.SetProjection(frame.crs)
    return dataset


def _blank(strip: Array, low: float, high: float) -> None:
    """The ends are rounded to the strip's type, as the values were when they were stored."""
    with np.errstate(over="ignore"):
        low, high = strip.dtype.type(low), strip.dtype.type(high)
    found = strip == low if low == high else (strip >= low) & (strip <= high)
    if found.any():
        strip[found] = np.nan


def _blank_usual_nodata(
    strip: Array, undeclared: set[float], ranges: tuple[tuple[float, float], ...]
) -> None:
    for low, high in ranges:
        _blank(strip, low, high)
    if np.fmin.reduce(strip, axis=None) <= max(_USUAL_NODATA) or np.fmax.reduce(strip, axis=None) >= _ABSURD:
        found = np.isin(strip, _USUAL_NODATA) | (np.abs(strip) >= _ABSURD)
        undeclared.update(value for value in np.unique(strip[found])[:5].tolist() if np.isfinite(value))
        strip[found] = np.nan


def require_data(name: str, values: Array) -> Array:
    if all(np.isnan(row).all() for row in values):
        raise InputError(
            tr(
                "{} holds only nodata in the area needed. Check its nodata value, its band and its extent."
            ).format(name)
        )
    return values
