"""DEMs whose edges, holes and rivers have given wrong maps."""

import functools

import numpy as np
from downslope import kernels


def cells_drained(dem, grid=kernels.Grid(30), routing="D8", **conditioning):  # noqa: B008
    flow = kernels.route(kernels.condition(dem, grid, **conditioning), routing)
    return kernels.flow_accumulation(flow, in_cells=True)


@functools.cache
def sample_dem():
    """matplotlib's, which the tests give cells of 90 m."""
    from matplotlib import cbook

    dem = np.load(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False))["elevation"]
    dem = dem.astype(np.float32)
    dem.flags.writeable = False
    return dem


def clipped_to_catchment(dem, grid, outlet):
    labels = kernels.catchments(kernels.route(kernels.condition(dem, grid)), [outlet]).labels
    return np.where(labels == 1, dem, np.nan)


def along(shape, rows=(), columns=()):
    """Flags on whole rows and columns."""
    flags = np.zeros(shape, bool)
    flags[list(rows)] = flags[:, list(columns)] = True
    return flags


def gentle_river():
    """A DEM and its river, which falls by only 3 m to (199, 20)."""
    r, c = np.indices((200, 41))
    return 50 + 0.3 * abs(c - 20) + 0.015 * (199 - r), c == 20


def rivers_from_a_divide(length=201):
    r, c = np.indices((41, length))
    middle = length // 2
    return 0.2 * abs(r - 20) + 25 - np.where(c <= middle, 0.05 * (middle - c), 0.06 * (c - middle)), r == 20


def rivers_with_a_canal():
    r, c = np.indices((80, 61))
    dem = 100 - 0.1 * r + 0.5 * np.minimum(abs(c - 15), abs(c - 45)) + 0.01 * c
    return dem, along(dem.shape, [40], [15, 45])


def rivers_to_a_shore(shore=37, rows=40, apart=20, banks=0.5):
    r, c = np.indices((rows, 3 * apart + 1))
    dem = 2 + 0.1 * (rows - 1 - r) + banks * abs(c % apart - apart // 2) + 0.001 * c
    return dem, along(dem.shape, [shore], apart // 2 + apart * np.arange(3))


def valley():
    """All 2,460 cells drain to (59, 20)."""
    r, c = np.indices((60, 41))
    return 100 + 0.5 * abs(c - 20) - 0.2 * r


def steep_valley():
    r, c = np.indices((60, 41))
    return 300 - 0.5 * r + abs(c - 20)


def terraced_valley():
    """Its river runs south, but is level from row 12 to row 136."""
    r, c = np.indices((200, 61))
    return np.round(100 + 0.008 * (199 - r) + abs(c - 30) * (0.5 + 0.002 * r))


def level_river(rows=300, columns=201):
    """For cells of 1 m: a river 41 cells wide, down the middle, that spills over its last row."""
    c = np.indices((rows, columns))[1]
    dem = 10 + 0.1 * np.maximum(abs(c - columns // 2) - 20, 0)
    dem[-1, columns // 2] = 9
    return dem


def coast():
    r, c = np.indices((60, 41))
    return 20.25 - 0.5 * r + 0.2 * abs(c - 20)
