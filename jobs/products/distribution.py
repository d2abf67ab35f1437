"""The histogram and statistics of any raster, by zone."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ... import kernels
from ...files.ground import ground_grid
from ...files.inputs import Inputs
from ...files.messages import SILENT, Log, tr
from ...files.outputs import Outputs
from ...files.rasters import require_data
from ...files.tables import Table
from ...kernels.runtime.progress import portion
from ...kernels.terrain.grid import Array
from .. import fields
from ..job import Job
from ..steps.zones import Zoning, read_zones

_MOST_BINS = 60


@dataclass(frozen=True)
class DistributionRequest(Zoning):
    BYTES_PER_CELL = 16

    bin_width: float | None = fields.number(tr("Bin width"))
    output: str = fields.table_output(tr("Histogram"))
    statistics: str | None = fields.table_output(tr("Statistics"))
    chart: str | None = fields.page_output(tr("Chart"))

    def check(self, log: Log) -> None:
        super().check(log)
        self.require_positive("BIN_WIDTH")

    def bytes_per_cell(self) -> float:
        return super().bytes_per_cell() + 44 * bool(self.statistics)


def _compute(request: DistributionRequest, inputs: Inputs, outputs: Outputs, log: Log) -> None:
    raster = inputs.rasters["INPUT"]
    grid = ground_grid(raster.name, raster.frame, log)
    zones = read_zones(request, inputs, log, "bin width", request.bin_width)
    with portion(0.2):
        values = require_data(raster.name, raster.read())
    width = request.bin_width or _round_bin_width(values)
    log.info(tr("Method: classes of {:g}, with each cell weighted by its area.").format(width))
    with portion(0.3):
        table = zones.tabulate(
            values,
            grid,
            lambda part, part_grid, labels: kernels.histogram(part, part_grid, width, labels),
            log,
            ("bin width", width),
        )
    outputs.table("OUTPUT", Table(table), tr("Histogram of {}").format(raster.source.name))
    if request.statistics:
        statistics = zones.tabulate(values, grid, kernels.statistics, SILENT)
        outputs.table("STATISTICS", Table(statistics), tr("Statistics of {}").format(raster.source.name))
    if request.chart:
        from ...pages.chart_pages import distribution_page  # loads matplotlib

        outputs.page("CHART", distribution_page(table, raster.source.name, raster.unit))


def _round_bin_width(values: Array) -> float:
    """1, 2 or 5 times a power of ten, and at least 1 for whole numbers."""
    low, high = float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))
    least = (high - low or abs(high) or 1.0) / _MOST_BINS
    power = 10.0 ** math.floor(math.log10(least))
    width = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    return 1.0 if width < 1 and not any(np.any(row % 1 > 0) for row in values) else width


distribution = Job("distribution", DistributionRequest, _compute)
