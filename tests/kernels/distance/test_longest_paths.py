"""The longest flow path."""

import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import Grid
from numpy.testing import assert_allclose
from support.terrains import V, random_terrain


@pytest.mark.usefixtures("small_bands")
@pytest.mark.parametrize("routing", ["D8", "D8-LTD", "iFAD8"])
@pytest.mark.parametrize("seed", range(6))
def test_its_length_is_the_largest_distance_to_its_outlet(seed, routing):
    dem, grid = random_terrain(seed)
    flow = kernels.route(kernels.condition(dem, grid), routing)
    area, upslope = kernels.flow_accumulation(flow), kernels.upslope_length(flow)
    outlets = np.argwhere(area >= np.nanpercentile(area, 97))[:5]
    for outlet, path in zip(map(tuple, outlets), kernels.longest_flow_paths(flow, outlets)):
        target = np.zeros(dem.shape, bool)
        target[outlet] = True
        plain, smooth = (
            kernels.flow_distance(flow.surface, target, f"{routing}-{rule}") for rule in ("CL", "CT")
        )
        top = tuple(path.cells[0])
        assert tuple(path.cells[-1]) == outlet
        assert_allclose([np.nanmax(plain), plain[top], upslope[outlet]], path.length, rtol=1e-6)
        assert smooth[top] == pytest.approx(path.smooth_length, rel=1e-6)


def test_the_figures_of_a_concave_profile():
    heights = np.arange(100.0, -1, -1)[None] ** 2 / 100
    (path,) = kernels.longest_flow_paths(kernels.route(kernels.condition(heights, Grid(10, z_factor=0.5))))
    middle = 0.5 * (85**2 - 10**2) / 100 / 750
    assert_allclose(path[1:], [1000, 1000, 50, 0.05, middle, 0.0195 * 1000**0.77 * 0.05**-0.385])


def test_a_lake_ends_a_path_at_its_shore_and_a_divide_has_no_slope():
    flow = kernels.route(kernels.condition(V, Grid(10)), "D8")
    lake, below, divide = kernels.longest_flow_paths(flow, [[(3, 5), (4, 5), (5, 5)], (10, 5), (0, 0)])
    assert (lake.length, lake.cells[-1].tolist(), below.length) == (80, [3, 5], 150)
    assert (divide.length, divide.drop) == (0, 0)
    assert np.isnan([divide.slope, divide.kirpich_minutes]).all()


@pytest.mark.parametrize(("outlets", "message"), [([], "is empty"), ([(0, 0)], "no cell with data")])
def test_bad_outlets_are_refused(outlets, message):
    with pytest.raises(kernels.InputError, match=message):
        kernels.longest_flow_paths(kernels.route(kernels.condition([[np.nan, 2, 1]], Grid(10))), outlets)
