"""Checks on real DEMs."""

from __future__ import annotations

import numpy as np

from .. import kernels
from ..kernels.grid import Array, Grid
from ..kernels.terrain import COLUMN_STEP, ROW_STEP


def share_that_stays_on(is_river: Array, directions: Array) -> float:
    """The share of river cells that drain to a river cell or off the grid. The codes are TauDEM's."""
    rows, columns = np.nonzero(is_river)
    k = directions[rows, columns] - 1
    return float(
        np.pad(is_river, 1, constant_values=True)[rows + 1 + ROW_STEP[k], columns + 1 + COLUMN_STEP[k]].mean()
    )


def second_belt_ratio(
    dem: Array, grid: Grid, threshold: float, carve_banks: bool, method: str = "MEB"
) -> float:
    """The width of the second belt from the channels, over twice their length (Wu's Table 3)."""
    flow = kernels.route(kernels.condition(dem, grid))
    area = kernels.flow_accumulation(flow)
    is_channel = area >= threshold
    length = sum(
        link.length for link in kernels.stream_links(flow, kernels.stream_order(flow, is_channel), area)
    )
    heights = kernels.burn(dem, grid, is_channel).heights if carve_banks else dem
    distance = kernels.flow_distance(kernels.condition(heights, grid, drains=is_channel), is_channel)
    return float(
        kernels.width_function(distance, grid, method=method, skip_targets=True).width[1] / (2 * length)
    )
