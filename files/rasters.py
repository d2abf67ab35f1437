"""The one way in for rasters: a band as north-up floats, with NaN for every kind of nodata."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array

from ..kernels.runtime.errors import InputError
from ..kernels.runtime.parallel import spans
from ..kernels.runtime.progress import report
from ..kernels.terrain.grid import Array
from .frame import Frame, Window
from .gdal_errors import checked, gdal_errors
from .messages import Log, tr
from .nodata import Ranges, StripReader
from .text_grids import corrected, has_byte_order_mark

_NO_GEOTRANSFORM = (0, 1, 0, 0, 0, 1)
_STRIP_CELLS = 1 << 20


@dataclass(frozen=True)
class RasterSource:
    """All that QGIS knows about a raster layer, as plain data that any thread or process can use."""

    name: str
    path: str
    crs: str = ""  # WKT; it overrides the file's
    band: int = 1
    nodata_ranges: Ranges = ()
    uses_file_nodata: bool = True
    open_options: tuple[str, ...] = ()


class Raster:
    """An open band. Nothing is read until `read`."""

    def __init__(self, source: RasterSource, log: Log) -> None:
        self.source, self.name, self._log = source, f"“{source.name}”", log
        resave = tr("If it is a text grid, save it as plain ASCII, without its byte-order mark.")
        with self._reading(resave if has_byte_order_mark(source.path) else ""):
            self._dataset = checked(
                gdal.OpenEx(
                    source.path,
                    gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR,
                    open_options=list(source.open_options),
                )
            )
        if not self._dataset.RasterCount and (parts := self._dataset.GetSubDatasets()):
            raise InputError(
                tr(
                    "{name} holds several rasters ({parts}). Add the right one to QGIS as a layer, or export "
                    "it to GeoTIFF."
                ).format(name=self.name, parts=", ".join(path.rpartition(":")[2] for path, _ in parts[:10]))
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
        with self._reading():
            self._check_length()
        self._reader: Any = StripReader(
            self._dataset, self._band, source.nodata_ranges, source.uses_file_nodata
        )
        self._is_text_checked = False
        self.dtype = self._reader.dtype  # what `read` gives, unless wide integers turn out to fit Float32
        self.frame = Frame.of_file(
            self._dataset.RasterYSize,
            self._dataset.RasterXSize,
            self._geotransform(),
            source.crs or self.file_crs,
        )
        # Some formats drop a band's unit, but keep the metadata that Downslope writes.
        recorded = self._dataset.GetMetadataItem("UNITS") or self._dataset.GetMetadataItem(
            "NC_GLOBAL#GDAL_UNITS"
        )
        self.unit: str = self._band.GetUnitType() or (recorded if recorded and recorded != "none" else "")

    def close(self) -> None:
        """Release the file now: Windows locks it, and an exception may keep this object alive."""
        self._reader = self._band = self._dataset = None

    @property
    def file_crs(self) -> str:
        return self._dataset.GetProjection()

    @property
    def guessed_nodata(self) -> bool:
        return bool(self._reader.undeclared)

    @property
    def files(self) -> list[str]:
        """With the tiles of a mosaic, and of the mosaics in it."""
        files = self._dataset.GetFileList() or []
        with self._reading():
            for file in files:
                if file.lower().endswith(".vrt") and os.path.exists(file):
                    known = set(files)
                    files.extend(path for path in checked(gdal.Open(file)).GetFileList() if path not in known)
        return files

    def _check_length(self) -> None:
        """GDAL reads the missing end of these two formats as zeros."""
        driver, files = self._dataset.GetDriver().ShortName, self._dataset.GetFileList()
        if driver in ("ENVI", "netCDF") and files and os.path.isfile(files[0]):
            with open(files[0], "rb") as file:
                start = file.read(3)
            is_uncompressed = start == b"CDF" if driver == "netCDF" else start[:2] != b"\x1f\x8b"
            cells = self._dataset.RasterXSize * self._dataset.RasterYSize * self._dataset.RasterCount
            if (
                is_uncompressed
                and os.path.getsize(files[0]) < cells * gdal.GetDataTypeSize(self._band.DataType) // 8
            ):
                raise RuntimeError("the file is shorter than its header says")

    def _reading(self, cure: str = "") -> Any:
        return gdal_errors(
            tr("{} cannot be read").format(self.name),
            cure or tr("Check that the file is a complete raster, or export the layer to GeoTIFF."),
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
        strip_rows = block_rows * max(1, _STRIP_CELLS // (block_rows * values.shape[1]))
        for first, last in spans(0, len(values), strip_rows):
            self._read_strip(left, top + first, values[first:last])
            report(last / len(values))
        if undeclared := self._reader.undeclared:
            self._log.warn(
                tr(
                    "{name} holds {values} without declaring it as nodata. Those cells are taken as nodata."
                ).format(name=self.name, values=", ".join(f"{value:g}" for value in sorted(undeclared)))
            )
        is_wide_integer = self._reader.holds_integers and values.dtype == np.float64
        if is_wide_integer and np.array_equal(narrow := values.astype(np.float32), values, equal_nan=True):
            values = narrow
        return frame.turned(values)

    def _read_strip(self, left: int, top: int, strip: Array) -> None:
        with self._reading():
            if not self._is_text_checked:  # only now, since it reads the whole file
                if values := corrected(self._dataset):
                    self._reader.take_values_from(values)
                self._is_text_checked = True
            self._reader.read(left, top, strip)

    def sampled_span(self) -> float:
        """A lower bound on the range of the values, from a few rows."""
        width = min(self.frame.columns, _STRIP_CELLS)
        strip, found = np.empty((1, width), self.dtype), []
        for row in np.unique(np.linspace(0, self.frame.rows - 1, 5).astype(int)).tolist():
            self._read_strip(0, row, strip)
            found.append(strip[~np.isnan(strip)].astype(np.float64))
        values = np.concatenate(found)
        return float(np.ptp(values)) if values.size else 0.0


def as_dataset(values: Array, frame: Frame, with_crs: bool = False) -> gdal.Dataset:
    """A GDAL dataset over the array's own memory."""
    dataset = checked(gdal_array.OpenArray(values))
    dataset.SetGeoTransform(frame.geotransform)
    if with_crs:
        dataset.SetProjection(frame.crs)
    return dataset


def require_data(name: str, values: Array) -> Array:
    if all(np.isnan(row).all() for row in values):
        raise InputError(
            tr(
                "{} holds only nodata in the area needed. Check its nodata value, its band and its extent."
            ).format(name)
        )
    return values
