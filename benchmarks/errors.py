"""Our error on each test surface. `make accuracy` prints these, and the tests check the quick ones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import kernels
from ..kernels.methods import ENCODINGS
from ..kernels.terrain.cells import COLUMN_STEP, ROW_STEP
from ..kernels.terrain.grid import Array
from .surfaces import Case, tilted_plane, wu, wu_coordinates, wu_distance


def wetness_errors(
    case: Case, method: str, flat_slope: str = "TFD", resolution: float | None = None
) -> Array:
    surface = kernels.condition(case.dem, case.grid, fill=False, flats="nearest-outlet")
    twi = kernels.wetness_index(surface, method, flat_slope=flat_slope, resolution=resolution).twi
    return (twi - case.exact)[~np.isnan(case.exact)]


def wetness_rmse(case: Case, method: str, flat_slope: str = "TFD", resolution: float | None = None) -> float:
    return float(np.sqrt(np.mean(wetness_errors(case, method, flat_slope, resolution) ** 2)))


def least_flat_slope(case: Case) -> float:
    """The figure of Pan's Table 1."""
    surface = kernels.condition(case.dem, case.grid, flats="nearest-outlet")
    return float(kernels.local_slope(surface, "D8")[~np.isnan(case.exact)].min())


def path_offset(routing: str, degrees: float, steps: int = 150, from_midslope: bool = False) -> float:
    """How many cells a path lies off the slope line of a plane after `steps` steps, at worst.

    Paths start on the border that the flow comes from. Those `from_midslope` start on a path that
    has already strayed.
    """
    size = steps + 50
    flow = kernels.route(kernels.condition(tilted_plane(degrees, size), kernels.Grid(10)), routing)
    direction_of = np.zeros(9, int)
    direction_of[list(ENCODINGS["TauDEM"].codes)] = range(8)
    directions = direction_of[kernels.flow_directions(flow, "TauDEM")]
    east, north = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    rows, columns = np.indices((45, 45)).reshape(2, -1)
    if not from_midslope:
        on_border = (columns if abs(east) > abs(north) else rows) == 0
        rows, columns = rows[on_border], columns[on_border]
    rows, columns = size - 1 - rows if north > 0 else rows, columns if east > 0 else size - 1 - columns
    row, column = rows, columns
    for _ in range(steps):
        k = directions[row, column]
        row, column = row + ROW_STEP[k], column + COLUMN_STEP[k]
    return float(np.abs((column - columns) * north + (row - rows) * east).max())


def distances(case: Case, method: str = "Dinf-TLI") -> Array:
    return kernels.flow_distance(
        kernels.condition(case.dem, case.grid, fill=False, drains=case.targets), case.targets, method
    )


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
            [
                wu_distance(name, x[counted] + i + j / 8, y[counted] + j + i / 8, x.max())
                for i in offsets
                for j in offsets
            ]
        )
        counts = np.bincount((samples / h).astype(int), minlength=computed.area.size)[: computed.area.size]
        exact, longest, first = counts * h / offsets.size**2, float(np.nanmax(case.exact)), 0
    whole = (computed.upper <= longest) & (np.arange(exact.size) >= first)
    relative = np.mean(np.abs(computed.width[whole] / exact[whole] - 1))
    return WidthError(
        100 * relative, 100 * computed.width[computed.lower >= longest].sum() / exact.sum(), computed, exact
    )


def figure_1_belts(method: str) -> kernels.WidthFunction:
    """Wu's Fig. 1: 1 m cells on a plane with gradients of 1 to 2, so that each row adds 1.118 m."""
    distance = np.sqrt(1.25) * (np.indices((8, 10))[0] + 0.5)
    return kernels.width_function(distance, kernels.Grid(1), method=method)
