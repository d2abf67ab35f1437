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
from ...files.tables import Geometries, Table
from ...kernels.runtime.progress import portion
from .. import fields
from ..job import Job
from ..steps.drainage import SingleRouting
from ..steps.given_directions import HeightsOrCodes, open_land
from ..steps.outlets import Gauging, place_outlets, read_outlets
from ..steps.outlines import catchment_shapes, own_areas, warn_of_truncation, whole_shapes


@dataclass(frozen=True)
class CatchmentsRequest(SingleRouting, Gauging, HeightsOrCodes):
    BYTES_PER_CELL = 36

    nested: bool = fields.switch(tr("Polygons include the catchments upstream"), False)
    output: str = fields.raster_output(tr("Catchment raster"))
    polygons: str | None = fields.table_output(tr("Catchment polygons"), POLYGON)
    snapped: str | None = fields.table_output(tr("Snapped outlets"), POINT)

    def check(self, log: Log) -> None:
        super().check(log)
        if not self.has_outlets:
            self.warn_unused(log, tr("without outlets"), "NESTED")
        elif not self.polygons:
            self.warn_unused(log, tr("without the polygon output"), "NESTED")


def _compute(request: CatchmentsRequest, inputs: Inputs, outputs: Outputs, log: Log) -> None:
    land = open_land(request, inputs, log)
    frame = land.frame
    save = outputs.raster("OUTPUT", frame, Band(tr("Catchments"), np.int32, nodata=0))
    given = read_outlets(request, inputs, frame, log)
    with portion(0.6):
        flow = land.flow(request.routing)
    with portion(0.1):
        area = kernels.flow_accumulation(flow)
    outlets = given and place_outlets(given, flow, area, frame, log)
    with portion(0.1):
        basins = outlets.catchments(flow) if outlets else kernels.catchments(flow)
    whole = outlets.area if outlets else area[tuple(basins.outlets.T)]
    del area
    if outlets:
        with portion(0.05):
            warn_of_truncation(flow, basins, outlets, frame, log)
    else:
        log.info(tr("Basins end at the edge of the data, so those that cross it are too small."))
    with portion(0.05):
        save(lambda: np.maximum(basins.labels, 0))

    numbers, copied = np.arange(1, whole.size + 1), outlets.copied if outlets else None
    if request.polygons:
        if outlets and request.nested:
            shapes, areas = whole_shapes(flow, basins, outlets, frame), whole
        else:
            shapes, areas = catchment_shapes(basins, frame, nested=False), own_areas(basins, land.grid)
        polygons = Geometries("MultiPolygon", frame.crs, [shape.wkb for shape in shapes])
        outputs.table(
            "POLYGONS",
            Table({"catchment": numbers, "area": areas}, polygons, copied),
            tr("Catchment polygons"),
        )
    if request.snapped:
        moved, before = (outlets.moved, outlets.area_before) if outlets else (np.zeros(whole.size), whole)
        columns = {"catchment": numbers, "moved": moved, "area_before": before, "area": whole}
        if outlets and request.area_field and request.outlets is not None:
            columns["area_error"] = whole / outlets.known - 1
        points = points_at(outlets.cells if outlets else basins.outlets, frame)
        outputs.table(
            "SNAPPED", Table(columns, Geometries("Point", frame.crs, points), copied), tr("Snapped outlets")
        )


catchments = Job("catchments", CatchmentsRequest, _compute)
