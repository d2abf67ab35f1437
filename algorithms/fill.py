from __future__ import annotations

from typing import Any

import numpy as np

from .. import kernels
from ..kernels.methods import JENSON, PLANCHON
from ..kernels.runtime.progress import portion
from . import parameters as declare
from .base import Algorithm
from .display import colours, styles
from .layers.raster_writing import Band
from .run import Run
from .text import tr


class Fill(Algorithm):
    ID = "fill"
    GROUP = "conditioning"
    BYTES_PER_CELL = 28
    FLOAT64_EXTRA_BYTES = 12

    def displayName(self) -> str:
        return tr("Fill depressions")

    def tags(self) -> list[str]:
        return tr("sink,pit,depression,hollow,spill,depth,volume,planchon,dem,hydrology").split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Raises each hollow of a DEM to the level at which it spills."),
            tr(
                "The other Downslope algorithms fill by themselves. Use this one to map the depth of "
                "hollows, to prepare a DEM for another program, or to give flats a minimum slope."
            ),
            tr("Water leaves at the border and at nodata. Heights stay in the DEM's own unit."),
        ]

    def declare(self) -> list[Any]:
        return [
            *declare.dem_parameters(),
            declare.number(
                "MIN_SLOPE",
                tr("Minimum slope (m/m)"),
                tr(
                    "0 leaves filled hollows level. Above 0, every inner cell gets a neighbour at least this "
                    "far below it, and the result is Float64."
                ),
                0.0,
                decimals=8,
            ),
            declare.raster_output("OUTPUT", tr("Filled DEM"), tr("Heights in the DEM's unit.")),
            declare.raster_output("DEPTH", tr("Fill depth"), tr("How far each cell was raised, in metres.")),
            declare.number_output("FILLED_CELLS", tr("Cells raised")),
            declare.number_output("FILLED_VOLUME", tr("Volume filled (m³)")),
        ]

    def bytes_per_cell(self, run: Run) -> float:
        return self.BYTES_PER_CELL + 12 * bool(run["MIN_SLOPE"])

    def execute(self, run: Run) -> dict[str, Any]:
        dem, is_sloped = run.dem(), run["MIN_SLOPE"] > 0
        heights_band = dem.heights_band(tr("Filled DEM"))
        if is_sloped:
            heights_band = heights_band._replace(dtype=np.float64, needs_every_digit=True)
        save = run.outputs.raster("OUTPUT", dem.frame, heights_band, styles.stretched(colours.HEIGHT))
        save_depth = run.outputs.raster(
            "DEPTH",
            dem.frame,
            Band(tr("Fill depth (m)"), np.float32, "m"),
            styles.stretched(colours.WATER, 0),
        )
        run.cite(*((tr("fill with a minimum slope"), PLANCHON) if is_sloped else (tr("exact fill"), JENSON)))
        heights = dem.read(0.15)
        with portion(0.6):
            filled = kernels.fill(heights, dem.grid, run["MIN_SLOPE"])
        with portion(0.15):
            save(lambda: filled)
        depth = filled - heights
        cells, volume = int(np.count_nonzero(depth > 0)), dem.grid.total(depth) * dem.unit.metres
        save_depth(lambda: depth * dem.unit.metres)
        run.log.info(
            tr("Raised {cells:,} cells, by {volume:,.1f} m³ in all.").format(cells=cells, volume=volume)
        )
        return {"FILLED_CELLS": cells, "FILLED_VOLUME": volume}
