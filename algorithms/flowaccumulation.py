from __future__ import annotations

from typing import Any

import numpy as np

from .. import kernels
from ..kernels.methods import ROUTINGS, SINGLE_ROUTINGS
from ..kernels.runtime.errors import InputError
from ..kernels.runtime.progress import portion
from ..kernels.terrain.grid import Array
from . import parameters as declare
from .base import Algorithm
from .display import styles
from .drainage import area_output, direction_output, routed
from .layers.raster_writing import Band
from .layers.rasters import require_data
from .layers.resampling import read_onto
from .run import Run
from .text import tr

_NO_FLAG = 255


class FlowAccumulation(Algorithm):
    ID = "flowaccumulation"
    GROUP = "drainage"
    BYTES_PER_CELL = 26

    def displayName(self) -> str:
        return tr("Flow accumulation")

    def tags(self) -> list[str]:
        return tr(
            "contributing area,upslope area,catchment area,d8,dinf,d-infinity,mfd,ifad8,weights,hydrology"
        ).split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Computes the area that drains through each cell, from a raw DEM."),
            tr(
                "D8-LTD, D8, D8-LAD and iFAD8 send all of a cell's water to one neighbour, and suit streams. "
                "Dinf and the MFD routings spread it, and suit hillslopes."
            ),
            tr(
                "With weights, such as rainfall or a load, it accumulates the weight times the area. Weights "
                "never change a route."
            ),
        ]

    def declare(self) -> list[Any]:
        return [
            *declare.dem_parameters(),
            declare.choice(
                "ROUTING",
                tr("Routing"),
                tr("How a cell shares its water among its lower neighbours."),
                [name for name in ROUTINGS if name != "Flux"],
            ),
            declare.choice(
                "UNITS",
                tr("Units"),
                tr("Whether each cell counts as its area or as 1."),
                ("square-metres", "cells"),
            ),
            declare.raster(
                "WEIGHTS",
                tr("Weights"),
                tr("Multiplies each cell's contribution. Nodata weighs 0. Another grid is resampled."),
                optional=True,
            ),
            *declare.advanced(declare.encoding()),
            *declare.drainage_parameters(),
            declare.raster_output(
                "OUTPUT", tr("Flow accumulation"), tr("Square metres or cells, the cell itself included.")
            ),
            declare.raster_output(
                "DIRECTION",
                tr("Flow direction"),
                tr(
                    "Codes, or for Dinf radians anticlockwise from east, with -1 at pits. Not for the MFD "
                    "routings."
                ),
            ),
            declare.raster_output(
                "TRUNCATED",
                tr("Truncation flag"),
                tr("1 where the area may reach past the edge of the data, else 0."),
            ),
        ]

    def bytes_per_cell(self, run: Run) -> float:
        return self.BYTES_PER_CELL + 16 * (run["WEIGHTS"] is not None) + 4 * (run["ROUTING"] == "iFAD8")

    def execute(self, run: Run) -> None:
        routing, in_cells = run["ROUTING"], run["UNITS"] == "cells"
        if "DIRECTION" in run.outputs and routing not in (*SINGLE_ROUTINGS, "Dinf"):
            raise InputError(
                tr(
                    "{routing} sends flow to many neighbours, so DIRECTION does not apply. Skip that output, "
                    "or route by {others} or Dinf."
                ).format(routing=routing, others=", ".join(SINGLE_ROUTINGS))
            )
        if "DIRECTION" not in run.outputs or routing == "Dinf":
            run.warn_unused(tr("without an output of direction codes"), "ENCODING")
        dem = run.dem()
        save = area_output(run, "OUTPUT", dem.frame, routing, in_cells)
        save_direction = direction_output(run, "DIRECTION", dem.frame, routing)
        save_flags = run.outputs.raster(
            "TRUNCATED",
            dem.frame,
            Band(tr("Truncation flag"), np.uint8, nodata=_NO_FLAG),
            styles.truncation_classes,
        )
        weights = None
        if run["WEIGHTS"] is not None:
            raster = run.raster("WEIGHTS")
            with portion(0.1):
                weights = read_onto(raster, dem.frame, run.log, "average", nodata_weighs_nothing=True)
            require_data(raster.name, weights)
        with portion(0.6):
            flow = routed(run, dem, routing)
        if weights is not None and (
            missing := np.count_nonzero(np.isnan(weights) & ~np.isnan(flow.surface.heights))
        ):
            run.log.warn(tr("Cells with nodata in the weights, which weigh 0: {:,}.").format(missing))
        with portion(0.3):
            save(lambda: kernels.flow_accumulation(flow, weights, in_cells))
        save_direction(lambda: kernels.flow_directions(flow, run["ENCODING"]))
        save_flags(lambda: _flags(flow))


def _flags(flow: kernels.Flow) -> Array:
    return np.where(np.isnan(flow.surface.heights), np.uint8(_NO_FLAG), kernels.truncated(flow))
