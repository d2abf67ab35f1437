"""How often a misplaced point still gets its stream's catchment."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from .. import kernels
from ..kernels.terrain.grid import Array, Grid

_POINTS = 1000
_TOLERANCE = 0.1


def share_right(area: Array, grid: Grid, least_area: float, offset: float, weigh_distance: bool) -> float:
    """Of random cells `offset` metres from the nearest stream cell, the share that snap to its area."""
    steps, nearest = ndimage.distance_transform_edt(~(area >= least_area), return_indices=True)
    candidates = np.argwhere((np.abs(steps - offset / grid.cell_size) < 0.5) & ~np.isnan(area))
    given = candidates[np.random.default_rng(0).integers(len(candidates), size=_POINTS)]
    found = kernels.snap_outlets(area, grid, given, weigh_distance=weigh_distance)
    true = nearest[:, given[:, 0], given[:, 1]]
    return float(np.mean(np.abs(area[tuple(found.T)] / area[tuple(true)] - 1) <= _TOLERANCE))
