"""Rivers and lakes to burn, as `burn` and the watershed report both take them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ... import kernels
from ...files.frame import Frame
from ...files.inputs import Inputs
from ...files.layers import LINE, POLYGON
from ...files.messages import Log, tr
from ...files.shapes import Shape, rasterise
from ...kernels.terrain.grid import Array, Grid
from .. import fields
from ..fields import LayerInput
from ..request import Request


class Burning(NamedTuple):
    method: str
    buffer_cells: float
    smooth_drop: float
    sharp_drop: float


@dataclass(frozen=True)
class Water(Request):
    streams: LayerInput = fields.features(tr("Rivers"), LINE, POLYGON)
    lakes: LayerInput = fields.features(tr("Lakes and wide rivers"), POLYGON)
    buffer_cells: float = fields.number(tr("Buffer (cells)"), 5)
    smooth_drop: float = fields.number(tr("Smooth drop (m)"), 5)
    sharp_drop: float = fields.number(tr("Sharp drop (m)"), 10)

    def burning(self, method: str) -> Burning:
        return Burning(method, self.buffer_cells, self.smooth_drop, self.sharp_drop)


def read_water(inputs: Inputs, frame: Frame) -> list[Shape]:
    """Lakes may all miss the DEM, as long as there are rivers."""
    streams = inputs.vectors("STREAMS", frame)
    lakes = inputs.vectors("LAKES", frame, required=streams is None)
    return [shape for layer in (streams, lakes) if layer for shape in layer.shapes(LINE, POLYGON)]


def burn_water(
    heights: Array, grid: Grid, frame: Frame, water: list[Shape], burning: Burning, log: Log
) -> Array:
    burnt = kernels.burn(heights, grid, rasterise(water, frame), *burning)
    if burnt.landlocked:
        log.warn(
            tr(
                "{landlocked:,} of {networks:,} networks of rivers and lakes do not reach the edge of the "
                "DEM, so filling raises their trench again. Connect them to a river that leaves the DEM."
            ).format(landlocked=burnt.landlocked, networks=burnt.networks)
        )
    return burnt.heights
