"""How far water travels to a channel, a lake or an outlet."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ... import kernels
from ...files.inputs import Inputs
from ...files.layers import POINT
from ...files.messages import Log, tr
from ...files.outputs import Outputs
from ...files.raster_writing import Band
from ...files.wording import amid, place_of
from ...kernels.methods import (
    DISTANCE_METHODS,
)
from ...kernels.runtime.progress import portion
from .. import fields
from ..job import Job, Numbers
from ..steps.channels import Targets, channels, mapped_targets, require_targets
from ..steps.conditioning import Conditioning, Land
from ..steps.outlets import Snapping, snapped_outlets


@dataclass(frozen=True)
class FlowDistanceRequest(Snapping, Targets, Conditioning):
    BYTES_PER_CELL = 32
    NUMBERS: ClassVar = {"UNREACHED": tr("Share of the area that reaches no target (0 to 1)")}

    method: str = fields.choice(tr("Method"), DISTANCE_METHODS)
    edge_is_target: bool = fields.switch(tr("The edge of the data is a target too"), False)
    output: str = fields.raster_output(tr("Flow distance"))


def _compute(request: FlowDistanceRequest, inputs: Inputs, outputs: Outputs, log: Log) -> Numbers:
    land, method = Land(request, inputs, log), request.method
    save = outputs.raster(
        "OUTPUT", land.frame, Band(tr("Flow distance ({}, m)").format(method), np.float32, "m")
    )
    features = inputs.vectors("TARGETS", land.frame)
    points = features if features and features.shapes(POINT) else None
    if not points:
        request.warn_unused(log, tr("without target points"), "SNAP", "SNAP_AREA")
    log.cite(tr("{} flow distance").format(method), DISTANCE_METHODS[method].citation)
    with portion(0.05):
        targets = mapped_targets(features, inputs.rasters.get("TARGET_RASTER"), land.frame, log)
    is_mapped = targets is not None
    with portion(0.4):
        surface = land.surface(targets)
    if points or request.threshold_km2 is not None:
        with portion(0.2):
            area = kernels.flow_accumulation(kernels.route(surface))
        targets = np.zeros(area.shape, bool) if targets is None else targets
        if request.threshold_km2 is not None:
            targets |= channels(area, request.threshold_km2, log)
        if points:
            outlets = snapped_outlets(
                points, land.frame, land.grid, area, log, request.snap, request.snap_area
            )
            targets[tuple(outlets.cells.T)] = True
        del area
    has_data = ~np.isnan(surface.heights)
    if targets is not None:
        require_targets(targets, has_data)
    with portion(0.45):
        distance = kernels.flow_distance(surface, targets, method, request.edge_is_target)
    save(lambda: distance)
    lost = has_data & np.isnan(distance)
    unreached = land.grid.total(lost) / land.grid.total(has_data) if lost.any() else 0.0
    if unreached:
        # Land outside an outlet's catchment, or beside the channels of a threshold, is expected.
        (log.warn if is_mapped else log.info)(
            tr(
                "{share:.1%} of the area ({cells:,} cells) never reaches a target, as at {place}, and is "
                "nodata. It drains off the DEM or into a pit. For its distance to the edge, turn on "
                "EDGE_IS_TARGET."
            ).format(share=unreached, cells=np.count_nonzero(lost), place=place_of(land.frame, amid(lost)))
        )
    return {"UNREACHED": unreached}


flowdistance = Job("flowdistance", FlowDistanceRequest, _compute)
