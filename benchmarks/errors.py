"""Our error on each test surface. `make accuracy` prints these, and the tests check the quick ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import kernels
from ..kernels.grid import Array
from ..kernels.methods import ENCODINGS
from ..kernels.terrain import COLUMN_STEP, ROW_STEP
from .surfaces import Case, tilted_plane, wu, wu_coordinates, wu_distance


def wetness_rmse(case: Case, method: str, flat_slope: str = "TFD", resolution: float | None = None) -> float:
    surface = kernels.condition(case.dem, case.grid, fill=False, flats="nearest-outlet")
    slope = kernels.local_slope(surface, method, flat_slope=flat_slope, resolution=resolution)
    error = kernels.wetness_index(surface, method, slope=slope).twi - case.exact
    return float(np.sqrt(np.mean(error[~np.isnan(case.exact)] ** 2)))


def least_flat_slope(case: Case) -> float:
    """The figure of Pan's Table 1."""
    surface = kernels.condition(case.dem, case.grid, flats="nearest-outlet")
    return float(kernels.local_slope(surface, "D8")[~np.isnan(case.exact)].min())


def path_offset(routing: str, degrees: float, steps: int = 150) -> float:
    """How many cells a path strays from the slope line of a plane, at worst, within `steps` steps."""
    size = steps + 50
    flow = kernels.route(kernels.condition(tilted_plane(degrees, size), kernels.Grid(10)), routing)
    direction_of = np.zeros(9, int)
    direction_of[list(ENCODINGS["TauDEM"].codes)] = range(8)
    directions = direction_of[kernels.flow_directions(flow, "TauDEM")]
    east, north = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    starts = np.arange(2, 45)
    rows, columns = np.meshgrid(size - 1 - starts if north > 0 else starts, starts if east > 0 else size - 1 - starts)
    row, column, worst = rows, columns, 0.0
    for _ in range(steps):
        k = directions[row, column]
        row, column = row + ROW_STEP[k], column + COLUMN_STEP[k]
        worst = max(worst, np.abs((column - columns) * north + (row - rows) * east).max())
    return worst


def distances(case: Case, method: str = "Dinf-TLI") -> Array:
    return kernels.flow_distance(kernels.condition(case.dem, case.grid, fill=False, drains=case.targets), case.targets, method)


def distance_error(case: Case, method: str = "Dinf-TLI") -> float:
    """The mean relative error, in per cent, over the cells that have an exact and a computed distance."""
    return float(100 * np.nanmean(np.abs(distances(case, method) / case.exact - 1)))


class WidthError(NamedTuple):
    relative: float  # the mean over the belts that lie wholly below the largest exact distance, in per cent
    exceeding: float  # Wu's exceeding index, in per cent
    computed: kernels.WidthFunction
    exact: Array  # widths of the same belts


def width_error(name: str, h: float, method: str) -> WidthError:
    case = wu(name, h)
    computed = kernels.width_function(distances(case), case.grid, h, method=method, skip_targets=True)
    if name == "dome":
        exact, longest, first = np.maximum(0, 2 * np.pi * (1500 - computed.distance)), 1500.0, 1
    else:
        x, y = wu_coordinates(name, h)
        counted = ~np.isnan(case.exact)
        offsets = h * (np.arange(8) - 3.5) / 8
        # Sheared a little, or the samples would line up with the plane's belts.
        samples = np.concatenate(
            [wu_distance(name, x[counted] + i + j / 8, y[counted] + j + i / 8, x.max()) for i in offsets for j in offsets]
        )
        counts = np.bincount((samples / h).astype(int), minlength=computed.area.size)[: computed.area.size]
        exact, longest, first = counts * h / offsets.size**2, float(np.nanmax(case.exact)), 0
    whole = (computed.upper <= longest) & (np.arange(exact.size) >= first)
    relative = np.mean(np.abs(computed.width[whole] / exact[whole] - 1))
    return WidthError(100 * relative, 100 * computed.width[computed.lower >= longest].sum() / exact.sum(), computed, exact)
