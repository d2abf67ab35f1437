"""Outlets and the land that drains to them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..methods import NO_LABEL
from ..runtime.jit import kernel
from ..runtime.progress import stop_if_cancelled
from ..terrain.arrays import check_cells, check_grid, check_number, check_raster
from ..terrain.cells import COLUMN_STEP, FIRST_DIRECTION, ROW_STEP, at, receiver_of
from ..terrain.grid import Array, Grid
from .flow import Flow, check_flow
from .sweeps import sweep_up

_SNAP_CELLS = 5
_SNAP_AREA_CELLS = 1000


class Catchments(NamedTuple):
    labels: Array  # Int32: i + 1 for outlet i, 0 for land that meets none, `methods.NO_LABEL` for no data
    outlets: Array  # (row, column) pairs
    downstream: Array  # for each outlet, the label that its water enters next, or 0


def snap_outlets(
    area: ArrayLike,
    grid: Grid,
    outlets: ArrayLike,
    radius: float | None = None,
    enough_area: float | None = None,
) -> Array:
    """Move each (row, column) to the nearest cell within `radius` metres that is on a stream.

    Such a cell drains `enough_area` square metres, or half the largest `area` within the radius.
    The defaults are 5 cells and the area of 1,000. Going to the largest area itself would slide the
    outlet downstream. An outlet with no data in reach stays where it is.
    """
    areas = check_raster("The area", area)
    dx, dy = check_grid(grid).spacing(len(areas))
    radius = _SNAP_CELLS * grid.cell_size if radius is None else check_number("The snap distance", radius)
    enough = (
        _SNAP_AREA_CELLS * grid.cell_size**2
        if enough_area is None
        else check_number("The snap area", enough_area)
    )
    radius *= 1 + 1e-9  # a cell exactly that far away is within reach
    snapped = check_cells("The outlets", outlets, areas.shape)
    for outlet in snapped:
        stop_if_cancelled()
        row, column = outlet
        rows, columns = (
            np.arange(max(0, centre - int(radius / size)), min(count, centre + int(radius / size) + 1))
            for centre, size, count in ((row, dy[row], areas.shape[0]), (column, dx[row], areas.shape[1]))
        )
        distance = np.hypot((rows[:, None] - row) * dy[row], (columns - column) * dx[row])
        window = np.ma.filled(areas[np.ix_(rows, columns)].astype(np.float64), np.nan)
        in_reach = (distance <= radius) & np.isfinite(window)
        if in_reach.any():
            on_stream = in_reach & (window >= min(enough, window[in_reach].max() / 2))
            is_nearest = on_stream & (distance == distance[on_stream].min())
            i, j = np.unravel_index(np.where(is_nearest, window, -np.inf).argmax(), window.shape)
            outlet[:] = rows[i], columns[j]
    return snapped


def catchments(flow: Flow, outlets: ArrayLike | None = None) -> Catchments:
    """Label each cell by the first of the `outlets` (row, column) that its water meets.

    With no outlets, every cell where flow ends is one. Of outlets that share a cell, the first
    gets the land, and the others have it as their `downstream`.
    """
    terrain = check_flow(flow, single=True).surface.terrain
    no_data = np.isnan(terrain.heights)
    if outlets is None:
        cells = np.flatnonzero((flow.receivers == 0) & ~no_data)
    else:
        cells = terrain.cells_at(check_cells("The outlets", outlets, terrain.inner_shape))
    numbers = np.arange(1, cells.size + 1)
    labels = terrain.zeros(np.int32)
    distinct, firsts = np.unique(cells, return_index=True)
    labels[distinct] = numbers[firsts]
    sweep_up(flow.order, lambda run: _inherit_labels(run, flow.receivers, terrain.width, labels))

    k = FIRST_DIRECTION[flow.receivers[cells]]
    below = np.where(flow.receivers[cells], labels[cells + ROW_STEP[k] * terrain.width + COLUMN_STEP[k]], 0)
    downstream = np.where(labels[cells] == numbers, below, labels[cells])
    labels[no_data] = NO_LABEL
    return Catchments(terrain.raster(labels), terrain.pairs_of(cells), downstream)


@kernel
def _inherit_labels(cells: Array, receivers: Array, width: int, labels: Array) -> None:
    for cell in cells:
        if receivers[at(cell)] and not labels[at(cell)]:
            labels[at(cell)] = labels[receiver_of(receivers, cell, width)]
