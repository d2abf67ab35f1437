from __future__ import annotations

from typing import Any

import numpy as np

from .. import kernels
from ..kernels.methods import FLAT_SLOPES, INDEX_FORMS, MIN_SLOPE, WETNESS_METHODS, check_table_rows
from ..kernels.runtime.errors import InputError
from ..kernels.runtime.progress import portion
from ..kernels.terrain.grid import Array
from . import parameters as declare
from .base import Algorithm
from .display import colours, styles
from .layers.dem import Dem, height_unit, unit_named
from .layers.raster_writing import Band
from .layers.rasters import require_data
from .layers.resampling import read_onto
from .layers.tables import Table, labelled
from .layers.zones import WHOLE_RASTER
from .run import Run
from .text import SILENT, tr

_NMFD = {
    "METHOD": "NMFD",
    "SLOPE_METHOD": "method",
    "FLAT_SLOPE": "TFD",
    "VERTICAL_RESOLUTION": None,
    "FORM": "standard",
}
_STATISTICS = ("MINIMUM", "MAXIMUM", "MEAN", "VARIANCE", "SKEWNESS")
_LEAST_INDEX_SPAN = 2.0  # lets a hopeless bin width be refused before the index is known


def bin_width() -> declare.Parameter:
    return declare.number(
        "BIN_WIDTH",
        tr("Histogram bin width"),
        tr("The width of the index's classes. It must be above 0."),
        0.5,
    )


def check_bin_width(run: Run) -> None:
    if run["BIN_WIDTH"] <= 0:
        raise InputError(tr("The bin width must be greater than 0."))
    check_table_rows(_LEAST_INDEX_SPAN / run["BIN_WIDTH"], "bin width", run["BIN_WIDTH"])


class NmfdTwi(Algorithm):
    """`twi` is this with the method's settings as parameters."""

    ID = "nmfdtwi"
    GROUP = "wetness"
    BYTES_PER_CELL = 24

    def displayName(self) -> str:
        return tr("Wetness index (NMFD)")

    def tags(self) -> list[str]:
        return tr(
            "twi,topographic wetness index,compound topographic index,cti,topmodel,soil moisture,specific "
            "catchment area,nmfd,mfd,hydrology"
        ).split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Maps where land gets wet, ln(a / tan b), from a raw DEM in one step."),
            tr(
                "a is the area that drains through a cell per metre of contour, and tan b is the slope. High "
                "values are wet."
            ),
            tr(
                "It uses the NMFD method of Yong et al. (2012). It fills hollows, routes flats and handles "
                "edges itself, so every cell with a height gets a value."
            ),
        ]

    def method_parameters(self) -> list[Any]:
        return []

    def declare(self) -> list[Any]:
        return [
            *declare.dem_parameters(),
            *self.method_parameters(),
            declare.raster(
                "SLOPE_DEM",
                tr("DEM for slopes"),
                tr(
                    "If the elevation model is burnt, give the original here. Slopes come from it, and areas "
                    "from the burnt one."
                ),
                optional=True,
            ),
            *declare.advanced(
                declare.number(
                    "MIN_SLOPE",
                    tr("Minimum slope (m/m)"),
                    tr(
                        "The floor of every slope, and the slope of a flat with no lower cell. It must be "
                        "above 0."
                    ),
                    MIN_SLOPE,
                    decimals=8,
                ),
                bin_width(),
            ),
            *declare.drainage_parameters("nearest-outlet"),
            declare.raster_output("OUTPUT", tr("Wetness index"), tr("ln(a / tan b), with a in metres.")),
            declare.raster_output(
                "SCA", tr("Specific catchment area"), tr("a, in metres. In the cell-count form, cells.")
            ),
            declare.raster_output("SLOPE", tr("Slope"), tr("tan b, in metres per metre.")),
            declare.sink(
                "HISTOGRAM",
                tr("Histogram"),
                tr("The area (m²), share and mean index of each class, as TOPMODEL needs them."),
            ),
            *map(
                declare.number_output,
                _STATISTICS,
                (tr("Minimum"), tr("Maximum"), tr("Mean"), tr("Variance"), tr("Skewness")),
            ),
        ]

    def bytes_per_cell(self, run: Run) -> float:
        return (
            self.BYTES_PER_CELL
            + 2 * str(run.settings.get("METHOD")).startswith("D8-")
            + 14 * (run["SLOPE_DEM"] is not None)
        )

    def execute(self, run: Run) -> dict[str, Any]:
        settings = {**_NMFD, **run.settings}
        method, form = settings["METHOD"], settings["FORM"]
        if run["MIN_SLOPE"] <= 0:
            raise InputError(
                tr("The minimum slope must be greater than 0, or flats would have no finite index.")
            )
        if "HISTOGRAM" in run.outputs:
            check_bin_width(run)
        else:
            run.warn_unused(tr("without the histogram output"), "BIN_WIDTH")
        dem = run.dem()
        area_band = (
            Band(tr("Cells upslope"), np.float32, "cells")
            if form == "cell-count"
            else Band(tr("Specific catchment area (m)"), np.float32, "m")
        )
        index_band = Band(tr("Wetness index ({})").format(method), np.float32, f"ln({area_band.unit})")
        save = run.outputs.raster("OUTPUT", dem.frame, index_band, styles.stretched(colours.WETNESS))
        save_area = run.outputs.raster("SCA", dem.frame, area_band, styles.logarithmic)
        save_slope = run.outputs.raster(
            "SLOPE", dem.frame, Band(tr("Slope (m/m)"), np.float32, "m/m"), styles.stretched(colours.SLOPE)
        )
        run.cite(tr("{} wetness index").format(method), WETNESS_METHODS[method].citation)
        run.cite(tr("{} slopes on flats").format(settings["FLAT_SLOPE"]), FLAT_SLOPES[settings["FLAT_SLOPE"]])
        run.cite(tr("the {} form of the index").format(form), INDEX_FORMS[form])

        with portion(0.87):
            twi, area, slope = _compute(run, dem, settings)
        floored = np.count_nonzero(slope <= np.float32(run["MIN_SLOPE"]))
        run.log.info(tr("Cells that took the minimum slope: {:,}.").format(floored))
        with portion(0.06):
            for write, values in ((save, twi), (save_area, area), (save_slope, slope)):
                write(values.view)
        del area, slope, values
        if "HISTOGRAM" in run.outputs:
            table = labelled(kernels.histogram(twi, dem.grid, run["BIN_WIDTH"]), zone=WHOLE_RASTER)
            run.outputs.table("HISTOGRAM", Table(table), tr("Wetness histogram ({})").format(method))
        statistics = kernels.statistics(twi, dem.grid, median=False)
        return {name: getattr(statistics, name.lower()).item() for name in _STATISTICS}


def _compute(run: Run, dem: Dem, settings: dict[str, Any]) -> kernels.Wetness:
    with portion(0.35):
        surface = run.surface(dem)
    slope_surface = None
    if run["SLOPE_DEM"] is not None:
        with portion(0.2):
            slope_surface = _slope_surface(run, dem, surface)
        if lacking := np.count_nonzero(np.isnan(slope_surface.heights) & ~np.isnan(surface.heights)):
            run.log.warn(
                tr(
                    "The DEM for slopes has no data at {:,} cells. They take their slope from the elevation "
                    "model."
                ).format(lacking)
            )
    resolution = settings["VERTICAL_RESOLUTION"]
    if settings["FLAT_SLOPE"] == "Wolock-McCabe" and resolution is None:
        sloping = slope_surface or surface
        resolution = kernels.vertical_resolution(sloping.heights, sloping.grid)
        run.log.info(tr("The vertical resolution is {:g} m.").format(resolution))
    slope_settings = settings["SLOPE_METHOD"], settings["FLAT_SLOPE"], run["MIN_SLOPE"], resolution
    return kernels.wetness_index(
        surface, settings["METHOD"], *slope_settings, settings["FORM"], slope_surface
    )


def _slope_surface(run: Run, dem: Dem, surface: kernels.Surface) -> kernels.Surface:
    raster = run.raster("SLOPE_DEM")
    heights = require_data(raster.name, read_onto(raster, dem.frame, run.log, "bilinear"))
    # Burning records the unit that the user chose, which the original file may not state, or state wrongly.
    own = height_unit(raster, "auto", SILENT)
    fitting = min(dem.unit, own, key=lambda guess: _misfit(heights, guess.metres, surface))
    is_own_right = fitting != dem.unit and unit_named(raster.unit) is not None
    unit = height_unit(raster, "auto" if is_own_right else run["Z_UNIT"], run.log, fitting)
    grid = kernels.Grid(*dem.grid.spacing(dem.frame.rows), unit.metres)
    return kernels.condition(heights, grid, run["FILL"], run["FLATS"])


def _misfit(heights: Array, z_factor: float, surface: kernels.Surface) -> float:
    """How badly the high ground, which burning and filling leave alone, fits the surface's. In metres."""
    step = 1 + max(heights.shape) // 300
    ours, theirs = heights[::step, ::step] * z_factor, surface.heights[::step, ::step] * surface.grid.z_factor
    shared = ~np.isnan(ours + theirs)
    return float(abs(ours[shared].max() - theirs[shared].max())) if shared.any() else 0.0
