"""Rivers and lakes to burn, as `burn` and the watershed report both take them."""

from __future__ import annotations

from typing import NamedTuple

from .. import kernels
from ..kernels.methods import BURN_METHODS
from ..kernels.terrain.grid import Array, Grid
from . import parameters as declare
from .layers.frame import Frame
from .layers.shapes import Shape, rasterise
from .layers.vectors import LINE, POLYGON
from .run import Run
from .text import Log, tr


class Burning(NamedTuple):
    method: str
    buffer_cells: float
    smooth_drop: float
    sharp_drop: float

    @classmethod
    def of(cls, run: Run, method_parameter: str) -> Burning:
        return cls(run[method_parameter], run["BUFFER_CELLS"], run["SMOOTH_DROP"], run["SHARP_DROP"])


def water_parameters(streams_optional: bool) -> list[declare.Parameter]:
    return [
        declare.features(
            "STREAMS",
            tr("Rivers"),
            tr("Lines to burn, in any CRS. Their direction does not matter."),
            LINE,
            optional=streams_optional,
        ),
        declare.features(
            "LAKES",
            tr("Lakes and wide rivers"),
            tr("Polygons to burn. Use them rather than bank lines, which leave a ridge between the banks."),
            POLYGON,
        ),
    ]


def burn_parameters(method_parameter: str) -> list[declare.Parameter]:
    return [
        declare.choice(
            method_parameter,
            tr("Burning method"),
            tr("“taper” lowers the buffer and keeps its relief. “AGREE” replaces it by a straight ramp."),
            BURN_METHODS,
        ),
        declare.number(
            "BUFFER_CELLS",
            tr("Buffer (cells)"),
            tr("How far from the water the land is lowered, in cells."),
            5,
            decimals=1,
        ),
        declare.number(
            "SMOOTH_DROP",
            tr("Smooth drop (m)"),
            tr("How far the buffer is lowered at the water, in metres."),
            5,
        ),
        declare.number(
            "SHARP_DROP",
            tr("Sharp drop (m)"),
            tr("How much further the water itself is lowered, in metres."),
            10,
        ),
    ]


def read_water(run: Run, frame: Frame) -> list[Shape]:
    """Lakes may all miss the DEM, as long as there are rivers."""
    streams = run.vectors("STREAMS", (LINE, POLYGON), frame)
    lakes = run.vectors("LAKES", (POLYGON,), frame, required=streams is None)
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
