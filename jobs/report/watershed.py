"""The analysis of one watershed, as a plain function of files and settings.

What goes in and what comes out is plain data. It reads only the watershed's own window, so
watersheds can be handed to other processes or machines.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ... import kernels
from ...files.frame import Frame
from ...files.ground import ground_grid
from ...files.memory import check_fits
from ...files.messages import SILENT, Log, tr
from ...files.raster_writing import Band, write_raster
from ...files.rasters import Raster, RasterSource
from ...files.resampling import read_onto
from ...files.shapes import Shape, rasterise
from ...kernels.runtime.errors import InputError
from ...kernels.runtime.progress import portion
from ...kernels.terrain.grid import Array, Grid
from ...pages.colours import stretch_limits
from ...pages.findings import Index, Watershed
from ..steps.dem_checks import warn_of_collar
from ..steps.water import Burning, burn_water

BYTES_PER_CELL = 80
_MARGIN_CELLS = 10
_DEEP_FILL_METRES = 5.0
_DEEP_FILL_SHARE = 0.25  # of the watershed's relief
_PICTURE_CELLS = 480
_HYPSOMETRY_POINTS = 101
_EIGHT_NEIGHBOURS = np.ones((3, 3), bool)


class Settings(NamedTuple):
    dem: RasterSource
    frame: Frame  # the grid to work on: the DEM's own, or one of another cell size
    z_factor: float
    methods: tuple[str, ...]
    form: str
    slope_method: str
    burning: Burning
    bin_width: float
    interval: float
    folder: str  # for the rasters, if they are wanted
    metadata: Mapping[str, str]

    @property
    def margin(self) -> int:
        """Cells round the polygon, enough for the burning at its rim."""
        return _MARGIN_CELLS + 2 * math.ceil(self.burning.buffer_cells)


class Outline(NamedTuple):
    name: str
    file_stem: str
    polygon: Shape
    outlet: tuple[float, float] | None = None  # map coordinates; by default found on the rim
    water: tuple[Shape, ...] = ()


def read_heights(settings: Settings, frame: Frame, log: Log) -> Array:
    with contextlib.closing(Raster(settings.dem, log)) as raster:
        check_fits(raster.name, frame.shape, BYTES_PER_CELL * (1.5 if raster.dtype == np.float64 else 1))
        return read_onto(raster, frame, SILENT, "bilinear", if_finer="average")


def analyse_watershed(outline: Outline, settings: Settings) -> Watershed:
    """Clip, burn, fill and route one watershed, and work out all that the report says of it."""
    warnings: list[str] = []
    log = Log(SILENT.info, warnings.append)
    window = settings.frame.window(outline.polygon.box, settings.margin)
    if window is None:
        raise InputError(tr("It lies off the DEM."))
    frame = settings.frame.part(window)
    grid = ground_grid(settings.dem.name, settings.frame, SILENT, settings.z_factor).rows(
        window[0].start, window[0].stop
    )
    with portion(0.25):
        raw, burnt, outlet = _clipped(outline, settings, frame, grid, log)

    def save(values: Array, what: str, band: Band) -> None:
        if settings.folder:
            write_raster(
                str(Path(settings.folder, f"{outline.file_stem}-{what}.tif")),
                values,
                frame,
                band,
                settings.metadata,
            )

    with portion(0.15):
        surface = kernels.condition(burnt, grid, flats="nearest-outlet", outlet=outlet)
        unburnt = (
            surface if burnt is raw else kernels.condition(raw, grid, flats="nearest-outlet", outlet=outlet)
        )
    depth = (unburnt.heights - raw) * grid.z_factor
    deepest, volume = float(np.nanmax(depth)), grid.total(depth)
    if deepest > min(_DEEP_FILL_METRES, _DEEP_FILL_SHARE * (np.nanmax(raw) - np.nanmin(raw)) * grid.z_factor):
        log.warn(
            tr(
                "The fill is deep: up to {:,.1f} m was needed to drain it all to one outlet. Look for a "
                "dam, a closed basin, or an outline that leaves the divide."
            ).format(deepest)
        )
    del depth

    indices, picture = {}, _Picture(~np.isnan(raw))
    for method in settings.methods:
        with portion(0.4 / len(settings.methods)):
            twi = kernels.wetness_index(
                surface,
                method,
                settings.slope_method,
                form=settings.form,
                slope_surface=None if unburnt is surface else unburnt,
            ).twi
            save(twi, f"twi-{method}", Band(tr("Wetness index ({})").format(method), np.float32))
            histogram = kernels.histogram(twi, grid, settings.bin_width)
            indices[method] = Index(
                kernels.statistics(twi, grid),
                histogram,
                picture.of(twi).astype(np.float16),
                stretch_limits(twi, 2),
            )
    filled = surface.heights
    del surface, unburnt, twi

    is_outlet = np.zeros(frame.shape, bool)
    is_outlet[outlet] = True
    with portion(0.15):
        distance = kernels.flow_distance(
            kernels.condition(filled, grid, fill=False, outlet=outlet), is_outlet
        )
    save(distance, "distance", Band(tr("Flow distance to the outlet (m)"), np.float32, "m"))
    metres = raw * np.float64(grid.z_factor)
    save(metres, "dem", Band(tr("Height (m)"), np.float32, "m"))
    x, y = frame.centres(np.array(outlet[0]), np.array(outlet[1]))
    dx, dy = (float(sizes.mean()) for sizes in grid.spacing(frame.rows))
    rows, columns = picture.window
    return Watershed(
        name=outline.name,
        warnings=warnings,
        outlet=(float(x), float(y)),
        area=grid.total(~np.isnan(raw)),
        filled_volume=volume,
        deepest_fill=deepest,
        longest_distance=float(np.nanmax(distance)),
        indices=indices,
        hypsometry=_hypsometry(metres, grid),
        width_function=kernels.width_function(distance, grid, settings.interval),
        relief=picture.of(metres).astype(np.float32),
        picture_size=((columns.stop - columns.start) * dx, (rows.stop - rows.start) * dy),
        outlet_in_picture=((outlet[1] + 0.5 - columns.start) * dx, (outlet[0] + 0.5 - rows.start) * dy),
    )


def _clipped(
    outline: Outline, settings: Settings, frame: Frame, grid: Grid, log: Log
) -> tuple[Array, Array, tuple[int, int]]:
    """The raw and the burnt heights, with NaN outside the watershed, and its outlet."""
    from scipy import ndimage  # slow to import, and QGIS loads this module at start-up

    raw = burnt = read_heights(settings, frame, log)
    in_polygon = rasterise([outline.polygon], frame)
    inside = in_polygon & ~np.isnan(raw)
    if not inside.any():
        raise InputError(tr("It covers no cell of the DEM that has data."))
    box, dem_box = outline.polygon.box, settings.frame.box
    overhang = max(
        dem_box.west - box.west, box.east - dem_box.east, dem_box.south - box.south, box.north - dem_box.north
    )
    if overhang > frame.cell_width or np.any(in_polygon != inside):
        log.warn(tr("Part of it lies on nodata or past the edge of the DEM, and is left out."))
    if not outline.outlet:  # the search for outlets has already looked at the whole DEM
        warn_of_collar(f"“{settings.dem.name}”", raw, log)
    if outline.water and np.any(rasterise(outline.water, frame) & ~np.isnan(raw)):
        burnt = burn_water(
            raw, grid, frame, list(outline.water), settings.burning, SILENT if outline.outlet else log
        )

    outlet = frame.cell_at(*outline.outlet) if outline.outlet else _outlet_on_rim(burnt, grid, inside)
    pieces, count = ndimage.label(inside, _EIGHT_NEIGHBOURS)
    connected = inside & (pieces == pieces[outlet])
    if count > 1:
        log.warn(
            tr("{:,} of its cells are cut off from the outlet, and are left out.").format(
                np.count_nonzero(inside != connected)
            )
        )
    raw[~connected] = burnt[~connected] = np.nan
    return raw, burnt, outlet


def _outlet_on_rim(heights: Array, grid: Grid, inside: Array) -> tuple[int, int]:
    """The cell of the outer rim that drains most. A gap in the data within is a pond, not a way out."""
    from scipy import ndimage

    parts, _ = ndimage.label(np.pad(~inside, 1, constant_values=True))
    whole = (parts != parts[0, 0])[1:-1, 1:-1]
    closed = np.where(whole & np.isnan(heights), np.nanmin(heights), heights)
    area = kernels.flow_accumulation(kernels.route(kernels.condition(closed, grid)))
    rim = inside & ~ndimage.binary_erosion(whole, _EIGHT_NEIGHBOURS)
    return divmod(int(np.where(rim, area, 0).argmax()), inside.shape[1])


def _hypsometry(heights: Array, grid: Grid) -> tuple[Array, Array]:
    low, high = np.nanmin(heights), np.nanmax(heights)
    if low == high:
        return np.array([low, high]), np.array([1.0, 0.0])
    steps = _HYPSOMETRY_POINTS - 1
    classes = kernels.histogram(np.minimum((heights - low) * (steps / (high - low)), steps - 0.5), grid, 1)
    return np.linspace(low, high, steps + 1), 1 - np.append(0, classes.cumulative)


class _Picture:
    """Crops rasters to the watershed, and shrinks them to the size of a map in the report."""

    def __init__(self, inside: Array) -> None:
        rows, columns = np.flatnonzero(inside.any(axis=1)), np.flatnonzero(inside.any(axis=0))
        self.window = slice(int(rows[0]), int(rows[-1]) + 1), slice(int(columns[0]), int(columns[-1]) + 1)
        self._step = math.ceil(max(inside[self.window].shape) / _PICTURE_CELLS)

    def of(self, values: Array) -> Array:
        """Block means: picking single cells would break up the streams."""

        def block_sums(array: Array) -> Array:
            for axis in (0, 1):
                array = np.add.reduceat(array, np.arange(0, array.shape[axis], self._step), axis, np.float64)
            return array

        part = values[self.window]
        with np.errstate(invalid="ignore"):
            return block_sums(np.nan_to_num(part)) / block_sums(~np.isnan(part))
