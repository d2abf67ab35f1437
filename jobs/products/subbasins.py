"""The land of each stream link and its hillslopes: the units of a rainfall-runoff or erosion model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ... import kernels
from ...files.frame import Frame
from ...files.inputs import Inputs
from ...files.layers import POLYGON
from ...files.messages import Log, tr
from ...files.outputs import Outputs
from ...files.raster_writing import Band
from ...files.shapes import outlines
from ...files.tables import Geometries, Table
from ...files.wording import share_text
from ...kernels.methods import NO_LABEL
from ...kernels.runtime.errors import InputError
from ...kernels.runtime.progress import portion
from ...kernels.terrain.grid import Array
from .. import fields
from ..job import Job
from ..steps.channels import Threshold, channels, warn_of_trenches
from ..steps.conditioning import Land
from ..steps.drainage import SingleRouting
from ..steps.given_directions import HeightsOrCodes, open_land


@dataclass(frozen=True)
class SubbasinsRequest(SingleRouting, Threshold, HeightsOrCodes):
    BYTES_PER_CELL = 28

    output: str = fields.raster_output(tr("Subbasins"))
    hillslopes: str | None = fields.raster_output(tr("Hillslopes"))
    polygons: str | None = fields.table_output(tr("Subbasin polygons"), POLYGON)

    def bytes_per_cell(self) -> float:
        return super().bytes_per_cell() + 4 * bool(self.polygons)


def _compute(request: SubbasinsRequest, inputs: Inputs, outputs: Outputs, log: Log) -> None:
    land = open_land(request, inputs, log)
    save = outputs.raster("OUTPUT", land.frame, Band(tr("Subbasins"), np.int32, nodata=0))
    save_hillslopes = outputs.raster("HILLSLOPES", land.frame, Band(tr("Hillslopes"), np.int32, nodata=0))
    heights = None
    if request.polygons and isinstance(land, Land):
        warn_of_trenches(
            land.dem.raster, tr("They bias the polygons' heights and slopes, not their outlines."), log
        )
        heights = land.heights(0.05)
    with portion(0.4 if request.polygons else 0.65):
        flow = land.flow(request.routing)
    with portion(0.1):
        links = _links(flow, request.threshold_km2, log)
    with portion(0.1):
        save_hillslopes(lambda: np.maximum(kernels.hillslopes(flow, links), 0))
    with portion(0.05):
        labels = kernels.subbasins(flow, links)
    log.info(
        tr("Subbasins: {count:,}. Land that reaches no link, and is nodata: {share}.").format(
            count=len(links),
            share=share_text(land.grid.total(labels == 0) / land.grid.total(labels != NO_LABEL)),
        )
    )
    with portion(0.05):
        save(lambda: np.maximum(labels, 0))
    if request.polygons:
        with portion(0.05):
            figures = kernels.subbasin_table(flow, links, labels, heights)
        del flow
        outputs.table("POLYGONS", _polygon_table(figures, labels, land.frame), tr("Subbasin polygons"))


def _links(flow: kernels.Flow, threshold_km2: float | None, log: Log) -> list[kernels.Link]:
    with portion(0.5):
        area = kernels.flow_accumulation(flow)
    with portion(0.3):
        order = kernels.stream_order(flow, channels(area, threshold_km2, log))
    if links := kernels.stream_links(flow, order, area):
        return links
    raise InputError(tr("No stream is longer than one cell, so there is no link. Lower THRESHOLD_KM2."))


def _polygon_table(figures: kernels.SubbasinTable, labels: Array, frame: Frame) -> Table:
    with portion(0.15):
        shapes = outlines(labels, frame)
    columns = {**figures._asdict(), "downstream": np.ma.masked_equal(figures.downstream, 0)}
    return Table(columns, Geometries("MultiPolygon", frame.crs, [shapes[link].wkb for link in figures.link]))


subbasins = Job("subbasins", SubbasinsRequest, _compute)
