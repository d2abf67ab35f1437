"""The land that drains to each outlet."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ... import kernels
from ...files.inputs import Inputs
from ...files.layers import POINT, POLYGON
from ...files.messages import Log, tr
from ...files.outputs import Outputs
from ...files.raster_writing import Band
from ...files.shapes import points_at
from ...files.tables import Copied, Geometries, Table
from ...kernels.runtime.progress import portion
from .. import fields
from ..fields import LayerInput
from ..job import Job
from ..steps.conditioning import Conditioning, Land
from ..steps.drainage import SingleRouting
from ..steps.outlets import Snapping, snapped_outlets
from ..steps.outlines import catchment_shapes, own_areas, warn_of_truncation


@dataclass(frozen=True)
class CatchmentsRequest(SingleRouting, Snapping, Conditioning):
    BYTES_PER_CELL = 36

    outlets: LayerInput = fields.features(tr("Outlets"), POINT)
    nested: bool = fields.switch(tr("Polygons include the catchments upstream"), False)
    output: str = fields.raster_output(tr("Catchment raster"))
    polygons: str | None = fields.table_output(tr("Catchment polygons"), POLYGON)
    snapped: str | None = fields.table_output(tr("Snapped outlets"), POINT)

    def check(self, log: Log) -> None:
        super().check(log)
        if self.outlets is None:
            self.warn_unused(log, tr("without outlets"), "SNAP", "SNAP_AREA", "NESTED")
        elif not self.polygons:
            self.warn_unused(log, tr("without the polygon output"), "NESTED")


def _compute(request: CatchmentsRequest, inputs: Inputs, outputs: Outputs, log: Log) -> None:
    land = Land(request, inputs, log)
    frame = land.frame
    save = outputs.raster("OUTPUT", frame, Band(tr("Catchments"), np.int32, nodata=0))
    points = inputs.vectors("OUTLETS", frame)
    with portion(0.6):
        flow = land.flow(request.routing)
    with portion(0.1):
        area = kernels.flow_accumulation(flow)
    outlets = points and snapped_outlets(points, frame, land.grid, area, log, request.snap, request.snap_area)
    with portion(0.1):
        basins = kernels.catchments(flow, outlets.cells if outlets else None)
    if outlets:
        with portion(0.05):
            warn_of_truncation(flow, basins, log)
    else:
        log.warn(tr("Basins are cut off at the edge of the data, so their area may be too small."))
    with portion(0.05):
        save(lambda: np.maximum(basins.labels, 0))

    numbers, whole = np.arange(1, len(basins.outlets) + 1), area[tuple(basins.outlets.T)]
    copied = (
        Copied(points.fields, [feature.attributes for feature in outlets.features])
        if points and outlets
        else None
    )
    if request.polygons:
        polygons = [shape.wkb for shape in catchment_shapes(basins, frame, request.nested)]
        columns = {"catchment": numbers, "area": whole if request.nested else own_areas(basins, area)}
        table = Table(columns, Geometries("MultiPolygon", frame.crs, polygons), copied)
        outputs.table("POLYGONS", table, tr("Catchment polygons"))
    if request.snapped:
        moved, before = (outlets.moved, outlets.area_before) if outlets else (np.zeros(whole.size), whole)
        columns = {"catchment": numbers, "moved": moved, "area_before": before, "area": whole}
        table = Table(columns, Geometries("Point", frame.crs, points_at(basins.outlets, frame)), copied)
        outputs.table("SNAPPED", table, tr("Snapped outlets"))


catchments = Job("catchments", CatchmentsRequest, _compute)
