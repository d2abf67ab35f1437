"""Height above the nearest drainage."""

import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import Grid
from numpy.testing import assert_allclose, assert_array_equal
from support.terrains import P, V, random_terrain

ROWS, COLUMNS = np.indices(V.shape)


def routed(dem, routing, grid=None, drains=None):
    return kernels.route(kernels.condition(dem, grid or Grid(10), drains=drains), routing)


@pytest.mark.parametrize("routing", ["D8-LTD", "D8", "Dinf"])
def test_the_sides_of_a_level_valley_are_exact(routing):
    sides, channel = 10.0 * abs(COLUMNS - 5), COLUMNS == 5
    flow = routed(sides + 100, routing, Grid(10, z_factor=0.5), channel)
    assert_array_equal(kernels.height_above_drainage(flow, channel), sides / 2)


def test_under_dinf_the_water_reaches_a_falling_channel_further_down():
    to_diagonal = np.arctan(0.1) / (np.pi / 4)
    found = kernels.height_above_drainage(routed(V, "Dinf"), COLUMNS == 5)
    assert_allclose(found[:5], (abs(COLUMNS - 5) * (10 + to_diagonal))[:5], rtol=1e-6)


@pytest.mark.usefixtures("small_bands")
@pytest.mark.parametrize("seed", range(10))
def test_it_is_never_negative_and_is_the_drop_to_the_first_channel_cell(seed):
    dem, grid = random_terrain(seed)
    flow = routed(dem, "D8", grid)
    channels = kernels.flow_accumulation(flow, in_cells=True) >= 20
    basins = kernels.catchments(flow, np.argwhere(channels))
    heights = flow.surface.heights.astype(float)
    level = np.where(basins.labels > 0, heights[channels][np.maximum(basins.labels, 1) - 1], np.nan)
    assert_allclose(kernels.height_above_drainage(flow, channels), (heights - level) * grid.z_factor, 1e-6)
    for routing in ("D8-LTD", "Dinf"):
        found = kernels.height_above_drainage(kernels.route(flow.surface, routing), channels)
        assert np.nanmin(found) == 0 == found[channels].max()


@pytest.mark.parametrize("routing", ["D8", "Dinf"])
def test_water_does_not_slip_through_a_diagonal_channel(routing):
    plane, channel = 30.0 - ROWS - COLUMNS, ROWS + COLUMNS == 10
    found = kernels.height_above_drainage(routed(plane, routing, drains=channel), channel)
    assert_allclose(found, np.where(plane >= 20, plane - 20, np.nan), atol=1e-6)


@pytest.mark.parametrize("routing", ["D8", "Dinf"])
def test_other_heights_keep_the_routes_and_are_never_mixed_with_the_burnt_ones(routing):
    channel = np.indices(P.shape)[0] == 19
    unburnt, expected = P.copy(), P - 1
    unburnt[3, 3], expected[3, 3] = -5, 0
    unburnt[8, 8] = expected[8, 8] = unburnt[19, 12] = expected[:, 12] = np.nan
    found = kernels.height_above_drainage(routed(P - 15 * channel, routing), channel, unburnt)
    assert_allclose(found, expected, atol=1e-6)
