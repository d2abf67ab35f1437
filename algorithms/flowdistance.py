from __future__ import annotations

from typing import Any

import numpy as np

from .. import kernels
from ..kernels.methods import DISTANCE_METHODS
from ..kernels.runtime.errors import InputError
from ..kernels.runtime.progress import portion
from ..kernels.terrain.grid import Array
from . import parameters as declare
from .base import Algorithm
from .display import colours, styles
from .drainage import channels, snapped_outlets
from .layers.frame import Frame
from .layers.raster_writing import Band
from .layers.resampling import read_onto
from .layers.shapes import rasterise
from .layers.vectors import LINE, POINT, POLYGON, Vectors
from .run import Run
from .text import tr


class FlowDistance(Algorithm):
    ID = "flowdistance"
    GROUP = "distance"
    BYTES_PER_CELL = 32

    def displayName(self) -> str:
        return tr("Flow distance")

    def tags(self) -> list[str]:
        return tr(
            "flow length,flow path,overland,downslope,distance to channel,distance to "
            "outlet,travel,tli,hydrology"
        ).split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Measures how far water travels from each cell to a channel, a lake or an outlet."),
            tr(
                "Dinf-TLI (Wu et al. 2023) follows the true slope line instead of zigzagging between cells. "
                "Distances are horizontal metres."
            ),
            tr(
                "Targets from the layer, the raster and the threshold add up. With none, the distance runs "
                "to where flow leaves the DEM. A cell whose water reaches no target is nodata."
            ),
        ]

    def declare(self) -> list[Any]:
        return [
            *declare.dem_parameters(),
            declare.features(
                "TARGETS",
                tr("Target features"),
                tr(
                    "Channel lines, lake polygons or outlet points, in any CRS. Points are snapped to a "
                    "stream."
                ),
                POINT,
                LINE,
                POLYGON,
            ),
            declare.raster(
                "TARGET_RASTER",
                tr("Target raster"),
                tr("Cells other than 0 and nodata are targets."),
                optional=True,
            ),
            declare.number(
                "THRESHOLD_KM2",
                tr("Area where a target channel begins (km²)"),
                tr("Cells that drain at least this many square kilometres are targets."),
                decimals=6,
            ),
            *declare.advanced(
                declare.choice(
                    "METHOD",
                    tr("Method"),
                    tr(
                        "A routing and a length rule. Dinf-TLI is the most accurate; D8-CL is what most GIS "
                        "give."
                    ),
                    DISTANCE_METHODS,
                ),
                declare.snap_distance(),
                declare.snap_area(),
                declare.switch(
                    "EDGE_IS_TARGET",
                    tr("The edge of the data is a target too"),
                    tr("Land that drains off the DEM then gets its distance to the edge, as in Wu et al."),
                    False,
                ),
            ),
            *declare.drainage_parameters(),
            declare.raster_output("OUTPUT", tr("Flow distance"), tr("Metres, and 0 on the targets.")),
            declare.number_output("UNREACHED", tr("Share of the area that reaches no target (0 to 1)")),
        ]

    def execute(self, run: Run) -> dict[str, Any]:
        dem, method = run.dem(), run["METHOD"]
        save = run.outputs.raster(
            "OUTPUT",
            dem.frame,
            Band(tr("Flow distance ({}, m)").format(method), np.float32, "m"),
            styles.stretched(colours.DISTANCE, 0),
        )
        features = run.vectors("TARGETS", (POINT, LINE, POLYGON), dem.frame)
        points = features if features and features.shapes(POINT) else None
        if not points:
            run.warn_unused(tr("without target points"), "SNAP", "SNAP_AREA")
        run.cite(tr("{} flow distance").format(method), DISTANCE_METHODS[method].citation)
        with portion(0.05):
            targets = _drains(run, features, dem.frame)
        with portion(0.4):
            surface = run.surface(dem, targets)
        if points or run["THRESHOLD_KM2"] is not None:
            with portion(0.2):
                area = kernels.flow_accumulation(kernels.route(surface))
            targets = np.zeros(area.shape, bool) if targets is None else targets
            if run["THRESHOLD_KM2"] is not None:
                targets |= channels(area, run["THRESHOLD_KM2"], run.log)
            if points:
                targets[tuple(snapped_outlets(run, points, dem.frame, dem.grid, area).cells.T)] = True
            del area
        has_data = ~np.isnan(surface.heights)
        if targets is not None and not (targets & has_data).any():
            raise InputError(
                tr(
                    "No target covers a cell of the DEM that has data. Check that they overlap it, and are "
                    "not smaller than a cell."
                )
            )
        with portion(0.45):
            distance = kernels.flow_distance(surface, targets, method, run["EDGE_IS_TARGET"])
        save(lambda: distance)
        lost = has_data & np.isnan(distance)
        unreached = dem.grid.total(lost) / dem.grid.total(has_data) if lost.any() else 0.0
        if unreached:
            run.log.warn(
                tr(
                    "{share:.1%} of the area ({cells:,} cells) never reaches a target, and is nodata. It "
                    "drains off the DEM or into a pit."
                ).format(share=unreached, cells=np.count_nonzero(lost))
            )
        return {"UNREACHED": unreached}


def _drains(run: Run, features: Vectors | None, frame: Frame) -> Array | None:
    """The targets that filling must not flood: lines, polygons and the raster."""
    shapes = features.shapes(LINE, POLYGON) if features else []
    drains = rasterise(shapes, frame) if shapes else None
    if run["TARGET_RASTER"] is not None:
        # The root mean square is above 0 if any cell is, so thin channels survive resampling.
        is_set = np.abs(read_onto(run.raster("TARGET_RASTER"), frame, run.log, "near", if_finer="rms")) > 0
        drains = is_set if drains is None else drains | is_set
    return drains
