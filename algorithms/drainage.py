"""Steps that several drainage algorithms share."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .. import kernels
from ..kernels.methods import NO_DIRECTION, ROUTINGS
from ..kernels.runtime.errors import InputError
from ..kernels.runtime.progress import portion
from ..kernels.terrain.grid import Array, Grid
from .display import styles
from .layers.dem import Dem
from .layers.frame import Frame
from .layers.raster_writing import Band
from .layers.vectors import POINT, Feature, Vectors
from .run import Run
from .text import Log, tr

Save = Callable[[Callable[[], Array]], None]


def routed(run: Run, dem: Dem, routing: str, memory: float = 1.0) -> kernels.Flow:
    run.cite(tr("{} routing").format(routing), ROUTINGS[routing].citation)
    with portion(0.6):
        surface = run.surface(dem)
    return kernels.route(surface, routing, memory)


def direction_output(run: Run, name: str, frame: Frame, routing: str) -> Save:
    if routing == "Dinf":
        return run.outputs.raster(
            name, frame, Band(tr("Flow direction (Dinf, radians)"), np.float32, "rad"), styles.compass
        )
    title = tr("Flow direction ({routing}, {encoding} codes)").format(
        routing=routing, encoding=run["ENCODING"]
    )
    return run.outputs.raster(
        name, frame, Band(title, np.int16, nodata=NO_DIRECTION), styles.direction_classes(run["ENCODING"])
    )


def area_output(run: Run, name: str, frame: Frame, routing: str, in_cells: bool = False) -> Save:
    title = tr("Flow accumulation ({routing}, {unit})").format(
        routing=routing, unit=tr("cells") if in_cells else "m²"
    )
    return run.outputs.raster(
        name, frame, Band(title, np.float64, "cells" if in_cells else "m2"), styles.logarithmic
    )


def channels(area: Array, threshold_km2: float | None, log: Log) -> Array:
    """The cells that drain at least the threshold, by default 1 % of the largest catchment."""
    largest = float(np.fmax.reduce(area, axis=None)) / 1e6
    threshold = largest / 100 if threshold_km2 is None else threshold_km2
    is_channel = area >= threshold * 1e6 * (1 - 1e-9)  # 0.0003 km² is 300 m², however it rounds
    if not is_channel.any():
        raise InputError(
            tr(
                "The threshold of {threshold:g} km² leaves no stream: the largest catchment is {largest:.4g} "
                "km². Lower it."
            ).format(threshold=threshold, largest=largest)
        )
    log.info(tr("Streams begin where {:.4g} km² drain.").format(threshold))
    return is_channel


class Outlets(NamedTuple):
    features: list[Feature]
    cells: Array  # (row, column) pairs, after snapping
    moved: Array  # metres, from the centre of the point's own cell
    area_before: Array


def snapped_outlets(run: Run, points: Vectors, frame: Frame, grid: Grid, area: Array) -> Outlets:
    features = [feature for feature in points.features if feature.kind == POINT]
    given = np.array([frame.cell_at(feature.shape.box.west, feature.shape.box.north) for feature in features])
    cells = kernels.snap_outlets(area, grid, given, run["SNAP"], run.settings.get("SNAP_AREA"))
    kept = np.flatnonzero(~np.isnan(area[tuple(cells.T)]))
    if not kept.size:
        raise InputError(
            tr("Every point of {} lies on nodata. Move them, or raise the snap distance.").format(points.name)
        )
    if kept.size < len(features):
        run.log.warn(
            tr("Points of {name} that lie on nodata were skipped: {count:,}.").format(
                name=points.name, count=len(features) - kept.size
            )
        )
    given, cells = given[kept], cells[kept]
    dx, dy = (sizes[given[:, 0]] for sizes in grid.spacing(frame.rows))
    moved = np.hypot((cells - given)[:, 0] * dy, (cells - given)[:, 1] * dx)
    if moved.any():
        run.log.warn(
            tr("Snapping moved {count:,} of {total:,} outlets onto a stream, by up to {most:,.1f} m.").format(
                count=np.count_nonzero(moved), total=moved.size, most=moved.max()
            )
        )
    if shared := len(cells) - len(np.unique(cells, axis=0)):
        run.log.warn(
            tr("Outlets that lie on another's cell, and so have the same catchment: {:,}.").format(shared)
        )
    return Outlets([features[i] for i in kept], cells, moved, area[tuple(given.T)])
