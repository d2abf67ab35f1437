from __future__ import annotations

from typing import Any

from .. import kernels
from ..kernels.methods import BURN_METHODS
from ..kernels.runtime.progress import portion
from . import parameters as declare
from .base import Algorithm
from .display import colours, styles
from .run import Run
from .text import tr
from .water import Burning, burn_parameters, burn_water, read_water, water_parameters


class Burn(Algorithm):
    ID = "burn"
    GROUP = "conditioning"
    BYTES_PER_CELL = 30
    FLOAT64_EXTRA_BYTES = 16
    NEEDS = ("numba", "scipy.ndimage")

    def displayName(self) -> str:
        return tr("Burn rivers and lakes")

    def tags(self) -> list[str]:
        return tr("stream burning,agree,recondition,enforce,carve,trench,river,lake,dem,hydrology").split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Lowers a DEM along mapped rivers and lakes, so that computed flow follows them."),
            tr(
                "Each network leaves the DEM only at its lowest edge cell, so a river that enters from "
                "outside does not run out backwards."
            ),
            tr(
                "A burnt DEM has false slopes. For a wetness index, give the original DEM as the DEM for "
                "slopes."
            ),
        ]

    def declare(self) -> list[Any]:
        return [
            *declare.dem_parameters(),
            *water_parameters(streams_optional=False),
            *burn_parameters("METHOD"),
            *declare.advanced(declare.fill_switch()),
            declare.raster_output("OUTPUT", tr("Burnt DEM"), tr("Heights in the DEM's unit.")),
        ]

    def execute(self, run: Run) -> None:
        dem = run.dem()
        save = run.outputs.raster(
            "OUTPUT",
            dem.frame,
            dem.heights_band(tr("Burnt DEM")),
            styles.stretched(colours.HEIGHT),
        )
        water = read_water(run, dem.frame)
        run.cite(tr("{} burning").format(run["METHOD"]), BURN_METHODS[run["METHOD"]])
        with portion(0.75):
            heights = burn_water(
                dem.read(0.05), dem.grid, dem.frame, water, Burning.of(run, "METHOD"), run.log
            )
        save(lambda: kernels.fill(heights, dem.grid) if run["FILL"] else heights)
