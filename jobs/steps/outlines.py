"""Catchments as polygons, for `catchments` and the watershed report."""

from __future__ import annotations

import numpy as np

from ... import kernels
from ...files.frame import Frame
from ...files.messages import Log, tr
from ...files.shapes import Shape, outlines, union
from ...kernels.runtime.progress import stop_if_cancelled
from ...kernels.terrain.grid import Array


def catchment_shapes(basins: kernels.Catchments, frame: Frame, nested: bool) -> list[Shape]:
    """One shape for each outlet. A `nested` one includes the catchments of the outlets upstream."""
    own = outlines(basins.labels, frame)
    # Outlets that share a cell share its label, and so its shape.
    labels = basins.labels[tuple(basins.outlets.T)].tolist()
    if nested:
        pieces = {label: [shape] for label, shape in own.items()}
        for label in _upstream_first(basins, list(own)):
            stop_if_cancelled()
            own[label] = union(pieces[label])
            if below := int(basins.downstream[label - 1]):
                pieces[below].append(own[label])
    return [own[label] for label in labels]


def _upstream_first(basins: kernels.Catchments, labels: list[int]) -> list[int]:
    waiting = np.bincount(basins.downstream[np.array(labels) - 1], minlength=basins.downstream.size + 1)
    ready = [label for label in labels if not waiting[label]]
    for label in ready:
        below = int(basins.downstream[label - 1])
        waiting[below] -= 1
        if below and not waiting[below]:
            ready.append(below)
    return ready


def own_areas(basins: kernels.Catchments, area: Array) -> Array:
    """Each outlet's area, less that of the outlets next upstream."""
    labels, whole = basins.labels[tuple(basins.outlets.T)], area[tuple(basins.outlets.T)]
    is_first = labels == np.arange(1, labels.size + 1)
    return whole - np.bincount(basins.downstream[is_first], whole[is_first], labels.size + 1)[labels]


def warn_of_truncation(flow: kernels.Flow, basins: kernels.Catchments, log: Log) -> None:
    if count := np.count_nonzero(kernels.truncated(flow)[tuple(basins.outlets.T)]):
        log.warn(
            tr(
                "{count:,} of {total:,} catchments touch the edge of the data, so their area may be too "
                "small. A larger DEM would tell."
            ).format(count=count, total=len(basins.outlets))
        )
