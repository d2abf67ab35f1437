from __future__ import annotations

import math
from typing import Any

import numpy as np

from .. import kernels
from ..kernels.runtime.progress import portion
from ..kernels.terrain.grid import Array
from . import parameters as declare
from .base import Algorithm
from .layers.ground import ground_grid
from .layers.rasters import require_data
from .layers.tables import Table
from .run import Run
from .text import SILENT, tr

_MOST_BINS = 60


def round_bin_width(values: Array) -> float:
    """1, 2 or 5 times a power of ten, and at least 1 for whole numbers."""
    low, high = float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))
    least = (high - low or abs(high) or 1.0) / _MOST_BINS
    power = 10.0 ** math.floor(math.log10(least))
    width = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    return 1.0 if width < 1 and not any(np.any(row % 1 > 0) for row in values) else width


class Distribution(Algorithm):
    ID = "distribution"
    GROUP = "watersheds"
    BYTES_PER_CELL = 16

    def displayName(self) -> str:
        return tr("Distribution by zone")

    def tags(self) -> list[str]:
        return tr(
            "histogram,cumulative,zonal statistics,hypsometric "
            "curve,hypsometry,skewness,median,topmodel,chart"
        ).split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Gives the histogram, cumulative curve and statistics of any raster, for each zone."),
            tr(
                "Every cell weighs as much as its area on the ground, so grids in degrees come out right. On "
                "a DEM, the cumulative curve is the hypsometric curve."
            ),
        ]

    def declare(self) -> list[Any]:
        return [
            declare.raster("INPUT", tr("Raster"), tr("Any raster, such as a wetness index or a DEM.")),
            *declare.zone_parameters(),
            declare.number(
                "BIN_WIDTH",
                tr("Bin width"),
                tr(
                    "The width of the classes, in the raster's unit. It must be above 0. Empty: a round "
                    "number is chosen."
                ),
                decimals=6,
            ),
            *declare.advanced(declare.band()),
            declare.sink(
                "OUTPUT",
                tr("Histogram"),
                tr(
                    "Columns: zone, lower, upper, area (m²), fraction, cumulative, and the mean of the class."
                ),
            ),
            declare.sink(
                "STATISTICS",
                tr("Statistics"),
                tr("One row for each zone: area, extremes, mean, median, spread and two skews."),
            ),
            declare.page_output("CHART", tr("Chart"), tr("An HTML page that needs no other file.")),
        ]

    def bytes_per_cell(self, run: Run) -> float:
        return (
            self.BYTES_PER_CELL + 14 * (run["ZONE_RASTER"] is not None) + 44 * ("STATISTICS" in run.outputs)
        )

    def execute(self, run: Run) -> None:
        raster = run.main_raster()
        grid = ground_grid(raster.name, raster.frame, run.log)
        zones = run.zones(raster, "bin width", run["BIN_WIDTH"])
        with portion(0.2):
            values = require_data(raster.name, raster.read())
        width = run["BIN_WIDTH"] or round_bin_width(values)
        run.log.info(tr("Method: classes of {:g}, with each cell weighted by its area.").format(width))
        with portion(0.3):
            table = zones.tabulate(
                values,
                grid,
                lambda part, part_grid, labels: kernels.histogram(part, part_grid, width, labels),
                run.log,
                ("bin width", width),
            )
        run.outputs.table("OUTPUT", Table(table), tr("Histogram of {}").format(raster.source.name))
        if "STATISTICS" in run.outputs:
            statistics = zones.tabulate(values, grid, kernels.statistics, SILENT)
            run.outputs.table(
                "STATISTICS", Table(statistics), tr("Statistics of {}").format(raster.source.name)
            )
        if "CHART" in run.outputs:
            from .display.chart_pages import distribution_page  # loads matplotlib

            run.outputs.page("CHART", distribution_page(table, raster.source.name, raster.unit))
