from __future__ import annotations

from typing import Any

from .. import kernels
from ..kernels.runtime.progress import portion
from . import parameters as declare
from .base import Algorithm
from .drainage import area_output, direction_output, routed
from .run import Run
from .text import tr


class D8Ltd(Algorithm):
    ID = "d8ltd"
    GROUP = "drainage"
    BYTES_PER_CELL = 26

    def displayName(self) -> str:
        return tr("Flow directions (D8-LTD)")

    def tags(self) -> list[str]:
        return tr("flow direction,pointer,d8,ltd,lad,orlandini,ldd,drainage,hydrology").split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Gives each cell one flow direction, such that whole paths follow the true slope line."),
            tr(
                "Plain D8 rounds every step the same way, and drifts. This method (Orlandini et al. 2003) "
                "remembers how far a path has strayed, and steers it back."
            ),
            tr("An outlet points off the data. A pit is 0, or 5 in PCRaster's codes."),
        ]

    def declare(self) -> list[Any]:
        return [
            *declare.dem_parameters(),
            declare.encoding(),
            *declare.advanced(
                declare.choice(
                    "CRITERION",
                    tr("Criterion"),
                    tr(
                        "LTD keeps the sideways distance from the slope line least, and LAD the angle. LTD "
                        "is the more accurate."
                    ),
                    ("LTD", "LAD"),
                ),
                declare.number(
                    "MEMORY",
                    tr("Memory"),
                    tr("The share of its deviation that a path passes on, from 0 (none) to 1 (all)."),
                    1,
                    most=1,
                ),
            ),
            *declare.drainage_parameters(),
            declare.raster_output("OUTPUT", tr("Flow direction"), tr("One code for each cell.")),
            declare.raster_output(
                "AREA",
                tr("Flow accumulation"),
                tr("The square metres that drain through each cell, itself included."),
            ),
        ]

    def execute(self, run: Run) -> None:
        dem, routing = run.dem(), f"D8-{run['CRITERION']}"
        save, save_area = (
            direction_output(run, "OUTPUT", dem.frame, routing),
            area_output(run, "AREA", dem.frame, routing),
        )
        with portion(0.75):
            flow = routed(run, dem, routing, run["MEMORY"])
        with portion(0.1):
            save(lambda: kernels.flow_directions(flow, run["ENCODING"]))
        save_area(lambda: kernels.flow_accumulation(flow))
