"""Every way in which a band can say that a cell has no data, or forget to."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array

from ..kernels.terrain.grid import Array
from .disguised_nodata import extremes_of
from .gdal_errors import checked

Ranges = tuple[tuple[float, float], ...]  # both ends included

_USUAL_NODATA = (-9999, -32767, -32768, -99999, -999999)
_ABSURD = 1e30  # Float32's limits, however they were rounded, lie beyond this


class StripReader:
    """Reads pieces of a band as true values: scaled, and with NaN for nodata."""

    def __init__(
        self, dataset: gdal.Dataset, band: gdal.Band, ranges: Ranges, uses_file_nodata: bool
    ) -> None:
        self.absurd = _ABSURD
        self.undeclared: set[float] = set()  # the values that were taken as nodata unasked
        self._dataset, self._band = dataset, band
        self._ranges, self._uses_file_nodata = ranges, uses_file_nodata
        self._scale, self._offset = band.GetScale() or 1.0, band.GetOffset() or 0.0
        self.is_scaled = (self._scale, self._offset) != (1, 0)
        self._declared = band.GetNoDataValue() if uses_file_nodata else None
        stored = np.dtype(gdal_array.GDALTypeCodeToNumericTypeCode(band.DataType))
        self.dtype: Any = np.float32 if np.can_cast(stored, np.float32) and not self.is_scaled else np.float64
        self.holds_integers = stored.kind != "f"

        # In a packed band, -9999 is a height like any other.
        self._suspects: list[float] = [] if self.is_scaled else list(_USUAL_NODATA)
        if self.holds_integers and stored.itemsize > 1 and self._declared is None:
            limits = np.iinfo(stored)
            self._suspects += [limits.max, limits.min, -limits.max] if limits.min else [limits.max]

        is_half = stored == np.float16 or (
            stored.kind == "f" and band.GetMetadataItem("NBITS", "IMAGE_STRUCTURE") == "16"
        )
        if is_half:  # the cells hold the nodata value rounded, and the tag does not
            self._suspects += _as_half(-9999) + _as_half(self._declared or 0)

        # GDAL's own mask follows an alpha band only for some data types.
        others = (dataset.GetRasterBand(i + 1) for i in range(dataset.RasterCount) if i + 1 != band.GetBand())
        self._masks = [other for other in others if other.GetColorInterpretation() == gdal.GCI_AlphaBand]
        if not band.GetMaskFlags() & (gdal.GMF_ALL_VALID | gdal.GMF_NODATA | gdal.GMF_ALPHA):
            self._masks.append(band.GetMaskBand())

    def suspect(self, values: Iterable[float]) -> None:
        """Take these as undeclared nodata too."""
        self._suspects += values

    def take_values_from(self, dataset: gdal.Dataset) -> None:
        """Read this stand-in's band and nodata value from now on."""
        self._dataset, self._band = dataset, dataset.GetRasterBand(1)
        self._declared = self._band.GetNoDataValue() if self._uses_file_nodata else None

    def read(self, left: int, top: int, strip: Array) -> tuple[float, float]:
        """Fill the strip, and return its lowest and highest value."""
        area = (left, top, strip.shape[1], strip.shape[0])
        checked(self._band.ReadAsArray(*area, buf_obj=strip))
        if self._band.GetMetadataItem("PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE":  # GDAL before 3.7
            strip[strip > 127] -= 256
        for mask in self._masks:
            strip[checked(mask.ReadAsArray(*area)) == 0] = np.nan
        for band in (self._band, *self._masks):
            band.FlushCache()  # or GDAL keeps a second copy of the whole raster
        if self._declared is not None:
            _blank(strip, self._declared, self._declared)
        for low, high in self._ranges:
            _blank(strip, low, high)
        extremes = self._blank_undeclared(strip)
        if self.is_scaled:
            strip *= self._scale
            strip += self._offset
            for low, high in self._ranges:  # users may give the stored or the shown value
                _blank(strip, low - abs(self._scale) / 1e6, high + abs(self._scale) / 1e6)
            return extremes_of(strip)
        return extremes

    def _blank_undeclared(self, strip: Array) -> tuple[float, float]:
        low, high = extremes_of(strip)
        suspects = [value for value in self._suspects if low <= value <= high]
        if suspects or max(-low, high) >= self.absurd:
            found = np.isin(strip, suspects) | (np.abs(strip) >= self.absurd)
            self.undeclared.update(
                float(value) for value in np.unique(strip[found])[:5] if np.isfinite(value)
            )
            strip[found] = np.nan
            return extremes_of(strip)
        return low, high


def _blank(strip: Array, low: float, high: float) -> None:
    """The ends are rounded to the strip's type, as the values were when they were stored."""
    with np.errstate(over="ignore"):
        low, high = strip.dtype.type(low), strip.dtype.type(high)
    found = strip == low if low == high else (strip >= low) & (strip <= high)
    if found.any():
        strip[found] = np.nan


def _as_half(value: float) -> list[float]:
    """The two 16-bit floats round a value that is none itself. Writers differ in which they take."""
    with np.errstate(over="ignore"):
        nearest = np.float16(value)
    if float(nearest) == value or not np.isfinite(nearest):
        return []
    return [
        float(nearest),
        float(np.nextafter(nearest, np.float16(np.inf if float(nearest) < value else -np.inf))),
    ]
