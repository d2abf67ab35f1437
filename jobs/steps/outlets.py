"""From a layer of outlets to cells on streams."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ... import kernels
from ...files.frame import Frame
from ...files.layers import POINT
from ...files.messages import Log, tr
from ...files.vectors import Feature, Vectors
from ...kernels.runtime.errors import InputError
from ...kernels.terrain.grid import Array, Grid
from .. import fields
from ..request import Request


@dataclass(frozen=True)
class SnapDistance(Request):
    snap: float | None = fields.number(tr("Snap distance (m)"))


@dataclass(frozen=True)
class Snapping(SnapDistance):
    snap_area: float | None = fields.number(tr("Area that counts as a stream when snapping (m²)"))


class Outlets(NamedTuple):
    features: list[Feature]
    cells: Array  # (row, column) pairs, after snapping
    moved: Array  # metres, from the centre of the point's own cell
    area_before: Array


def snapped_outlets(
    points: Vectors,
    frame: Frame,
    grid: Grid,
    area: Array,
    log: Log,
    radius: float | None,
    enough_area: float | None = None,
) -> Outlets:
    features = [feature for feature in points.features if feature.kind == POINT]
    given = np.array([frame.cell_at(feature.shape.box.west, feature.shape.box.north) for feature in features])
    cells = kernels.snap_outlets(area, grid, given, radius, enough_area)
    kept = np.flatnonzero(~np.isnan(area[tuple(cells.T)]))
    if not kept.size:
        raise InputError(
            tr("Every point of {} lies on nodata. Move them, or raise the snap distance.").format(points.name)
        )
    if kept.size < len(features):
        log.warn(
            tr("Points of {name} that lie on nodata were skipped: {count:,}.").format(
                name=points.name, count=len(features) - kept.size
            )
        )
    given, cells = given[kept], cells[kept]
    dx, dy = (sizes[given[:, 0]] for sizes in grid.spacing(frame.rows))
    moved = np.hypot((cells - given)[:, 0] * dy, (cells - given)[:, 1] * dx)
    if moved.any():
        log.warn(
            tr("Snapping moved {count:,} of {total:,} outlets onto a stream, by up to {most:,.1f} m.").format(
                count=np.count_nonzero(moved), total=moved.size, most=moved.max()
            )
        )
    if shared := len(cells) - len(np.unique(cells, axis=0)):
        log.warn(
            tr("Outlets that lie on another's cell, and so have the same catchment: {:,}.").format(shared)
        )
    return Outlets([features[i] for i in kept], cells, moved, area[tuple(given.T)])
