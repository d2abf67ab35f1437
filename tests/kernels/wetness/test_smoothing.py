"""Smoothing that nodata and the border do not bias."""

import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import Grid
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from support.terrains import random_terrain


@pytest.mark.usefixtures("small_bands")
@pytest.mark.parametrize("sigma", [1e-300, 3, 25, 1e300])
@pytest.mark.parametrize("seed", [1, 2, 5])
def test_a_constant_stays_constant_beside_nodata(seed, sigma):
    dem, grid = random_terrain(seed)
    constant = np.where(np.isnan(dem), np.nan, 7.25)
    assert_array_equal(kernels.smooth(constant, grid, sigma), constant)


@pytest.mark.usefixtures("small_bands")
def test_it_is_scipys_gaussian_in_metres_on_oblong_cells():
    dem, _ = random_terrain(2)
    sums, weights = (
        ndimage.gaussian_filter(values, (30 / 20, 30 / 7), mode="constant")
        for values in (np.nan_to_num(dem), 1.0 - np.isnan(dem))
    )
    expected = np.where(np.isnan(dem), np.nan, sums / weights)
    assert_allclose(kernels.smooth(dem, Grid(7, 20), 30), expected, atol=1e-5)


def test_in_degrees_each_row_has_its_own_width():
    grid = Grid([10, 20], 1e6)
    spread = kernels.smooth(np.eye(1, 101, 50).repeat(2, axis=0), grid, 60)
    metres = (np.arange(101) - 50) * np.array([[10], [20]])
    assert_allclose(np.sqrt((spread * metres**2).sum(axis=1)), 60, rtol=1e-3)
