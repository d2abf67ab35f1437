"""Depth to water."""

import itertools

import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import Grid
from downslope.kernels.wetness import water_table
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from support.terrains import P, random_terrain, winding_channel


def horn(dem, dx, dy):
    padded, (rows, columns) = np.pad(dem.astype(float), 1, constant_values=np.nan), dem.shape

    def rise(i, j):
        """From the neighbour behind to the one ahead. NaN if both are missing."""
        ahead, behind = (padded[1 + s * i :, 1 + s * j :][:rows, :columns] - dem for s in (1, -1))
        found = 2 * np.ma.masked_invalid([ahead, -behind]).mean(axis=0).filled(np.nan)
        return np.where(np.isnan(found), rise(i, 0) + rise(0, j), found) if i and j else found

    east, south = (
        np.nansum([rise(*step) for step in steps], axis=0)
        for steps in ([(-1, 1), (0, 1), (0, 1), (1, 1)], [(1, -1), (1, 0), (1, 0), (1, 1)])
    )
    return np.where(np.isnan(dem), np.nan, np.hypot(east / dx[:, None], south / dy[:, None]) / 8)


def by_scipy(dem, grid, channels):
    dx, dy = grid.spacing(len(dem))
    slope, graph = horn(dem, dx, dy) * grid.z_factor, sparse.lil_matrix((dem.size, dem.size))
    for (row, column), i, j in itertools.product(np.ndindex(dem.shape), (-1, 0, 1), (-1, 0, 1)):
        if (i or j) and 0 <= row + i < dem.shape[0] and 0 <= column + j < dem.shape[1]:
            cost = np.hypot(j * dx[row], i * dy[row]) * (slope[row, column] + slope[row + i, column + j]) / 2
            if not np.isnan(cost):
                cell = row * dem.shape[1] + column
                graph[cell, cell + i * dem.shape[1] + j] = cost + 1e-30  # scipy takes 0 for no link
    starts = np.flatnonzero(channels & ~np.isnan(dem))
    depth = sparse.csgraph.dijkstra(graph, indices=starts, min_only=True).reshape(dem.shape)
    return np.where(np.isinf(depth), np.nan, depth)


@pytest.mark.parametrize("grid", [Grid(10), Grid(10, 25, 0.3048)])
@pytest.mark.parametrize("turns", range(4))
def test_on_a_plane_along_the_grid_it_is_the_height_above_the_channel(grid, turns):
    plane = np.rot90(P, turns)
    assert_allclose(kernels.depth_to_water(plane, grid, plane == 8), abs(plane - 8) * grid.z_factor, 1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_it_equals_scipys_shortest_paths_whatever_the_blocks(seed, monkeypatch):
    dem, grid = random_terrain(seed, most=30)
    channels = dem <= np.nanpercentile(dem, 1)
    whole = kernels.depth_to_water(dem, grid, channels)
    assert_allclose(whole, by_scipy(dem, grid, channels), rtol=1e-5, atol=1e-12)
    monkeypatch.setattr(water_table, "BLOCK_SIDE", 4)
    assert_array_equal(kernels.depth_to_water(dem, grid, channels), whole)


def test_a_path_may_wind_through_a_block_many_times_but_not_over_nodata(monkeypatch):
    monkeypatch.setattr(water_table, "BLOCK_SIDE", 6)
    walls = winding_channel(8, 20)
    dem = np.where(walls < 1000, np.indices(walls.shape)[1], np.nan)
    dem = np.pad(dem, ((0, 2), (0, 0)), constant_values=np.nan)
    dem[-1] = 5
    channels = np.pad(walls < 0, ((0, 2), (0, 0)))
    found = kernels.depth_to_water(dem, Grid(10), channels)
    assert_allclose(found, by_scipy(dem, Grid(10), channels), rtol=1e-5, atol=1e-12)
    assert np.isnan(found[-1]).all()
    assert not np.isnan(found[1, 1:-1]).any()
