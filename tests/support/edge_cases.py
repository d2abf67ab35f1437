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
