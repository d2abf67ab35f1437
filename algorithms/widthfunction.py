from __future__ import annotations

from typing import Any

from .. import kernels
from ..kernels.methods import BELT_METHODS
from ..kernels.runtime.progress import portion
from . import parameters as declare
from .base import Algorithm
from .layers.dem import unit_named
from .layers.ground import ground_grid
from .layers.rasters import require_data
from .layers.tables import Table
from .run import Run
from .text import tr


def interval() -> declare.Parameter:
    return declare.number(
        "INTERVAL",
        tr("Interval (m)"),
        tr("The width of each belt of distance, in metres. It must be above 0. Empty: the cell size."),
    )


class WidthFunction(Algorithm):
    ID = "widthfunction"
    GROUP = "distance"
    BYTES_PER_CELL = 16

    def displayName(self) -> str:
        return tr("Width function")

    def tags(self) -> list[str]:
        return tr(
            "area-distance,equidistant belt,meb,hillslope,unit hydrograph,giuh,time-area,chart,hydrology"
        ).split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Tabulates how much of each zone lies at each flow distance."),
            tr(
                "The width of a belt is its area over the interval. MEB (Wu et al. 2023) shares each cell "
                "among the belts that cross it, which avoids the false peaks and gaps that come from "
                "counting whole cells."
            ),
            tr("Its input is the result of Flow distance."),
        ]

    def declare(self) -> list[Any]:
        return [
            declare.raster(
                "INPUT",
                tr("Flow distance"),
                tr("A raster of flow distances, in metres unless its band names another unit."),
            ),
            *declare.zone_parameters(),
            interval(),
            *declare.advanced(
                declare.band(),
                declare.choice(
                    "METHOD",
                    tr("Method"),
                    tr("MEB shares a cell among several belts. SEB puts it whole in one."),
                    BELT_METHODS,
                ),
                declare.switch(
                    "SKIP_TARGETS",
                    tr("Leave out the targets' own area"),
                    tr("Do not count cells at distance 0, as in Wu et al."),
                    False,
                ),
            ),
            declare.sink(
                "OUTPUT",
                tr("Width function"),
                tr(
                    "Columns: zone, lower, upper and middle distance (m), area (m²), width (m) and density "
                    "(per m)."
                ),
            ),
            declare.page_output("CHART", tr("Chart"), tr("An HTML page that needs no other file.")),
        ]

    def bytes_per_cell(self, run: Run) -> float:
        return self.BYTES_PER_CELL + 14 * (run["ZONE_RASTER"] is not None) + 4 * (run["ZONES"] is not None)

    def execute(self, run: Run) -> None:
        raster = run.main_raster()
        grid = ground_grid(raster.name, raster.frame, run.log)
        step = grid.cell_size if run["INTERVAL"] is None else run["INTERVAL"]
        zones = run.zones(raster, "interval", step)
        run.cite(tr("{} width function").format(run["METHOD"]), BELT_METHODS[run["METHOD"]])
        with portion(0.15):
            distance = require_data(raster.name, raster.read())
        if (unit := unit_named(raster.unit)) and unit.metres != 1:
            run.log.info(tr("The distances are converted from {} to metres.").format(unit.name))
            distance *= unit.metres
        with portion(0.75):
            table = zones.tabulate(
                distance,
                grid,
                lambda values, part, labels: kernels.width_function(
                    values, part, step, labels, run["METHOD"], run["SKIP_TARGETS"]
                ),
                run.log,
                ("interval", step),
            )
        run.outputs.table("OUTPUT", Table(table), tr("Width function ({})").format(run["METHOD"]))
        if "CHART" in run.outputs:
            from .display.chart_pages import width_function_page  # loads matplotlib

            run.outputs.page("CHART", width_function_page(table, raster.source.name, run["METHOD"], step))
