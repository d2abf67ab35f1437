"""Heights lowered along mapped rivers and lakes."""

from __future__ import annotations

from dataclasses import dataclass

from ... import kernels
from ...files.inputs import Inputs
from ...files.layers import LINE, POLYGON
from ...files.messages import Log, tr
from ...files.outputs import Outputs, Save
from ...kernels.methods import (
    BURN_METHODS,
)
from ...kernels.runtime.progress import portion
from .. import fields
from ..fields import LayerInput
from ..job import Job
from ..steps.conditioning import Filling
from ..steps.dem import Dem
from ..steps.water import Water, burn_water, read_water


@dataclass(frozen=True)
class BurnRequest(Water, Filling):
    BYTES_PER_CELL = 30
    FLOAT64_EXTRA_BYTES = 16

    streams: LayerInput = fields.features(tr("Rivers"), LINE, POLYGON, required=True)
    method: str = fields.choice(tr("Burning method"), BURN_METHODS)
    output: str = fields.raster_output(tr("Burnt DEM"))


def announce(request: BurnRequest, dem: Dem, outputs: Outputs, log: Log) -> Save:
    log.cite(tr("{} burning").format(request.method), BURN_METHODS[request.method])
    return outputs.raster("OUTPUT", dem.frame, dem.heights_band(tr("Burnt DEM")))


def _compute(request: BurnRequest, inputs: Inputs, outputs: Outputs, log: Log) -> None:
    dem = Dem(inputs.rasters["INPUT"], request, log)
    save, water = announce(request, dem, outputs, log), read_water(inputs, dem.frame)
    with portion(0.75):
        heights = burn_water(dem.read(0.05), dem.grid, dem.frame, water, request.burning(request.method), log)
    save(lambda: kernels.fill(heights, dem.grid) if request.fill else heights)


burn = Job("burn", BurnRequest, _compute)
