import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import Grid
from downslope.kernels.conditioning.descent import areas_above
from scipy import ndimage
from support.edge_cases import cells_drained, clipped_to_catchment, sample_dem
from support.terrains import V, random_terrain
from support.views import VIEWS


@pytest.mark.parametrize("seed", range(60))
def test_every_cell_of_a_connected_dem_reaches_the_one_outlet(seed):
    dem, grid = random_terrain(seed)
    labels, _ = ndimage.label(~np.isnan(dem), np.ones((3, 3)))
    dem[labels != 1 + np.bincount(labels.ravel())[1:].argmax()] = np.nan
    surface = kernels.condition(dem, grid, single_outlet=True)
    (outlet,) = kernels.catchments(kernels.route(surface)).outlets
    rim = ndimage.binary_dilation(~ndimage.binary_fill_holes(~np.isnan(dem)), np.ones((3, 3)), border_value=1)
    assert rim[tuple(outlet)]
    assert dem[tuple(outlet)] == np.nanmin(dem[rim])
    np.testing.assert_array_equal(kernels.fill(dem, grid, single_outlet=True), surface.heights)


@pytest.mark.parametrize("view", VIEWS)
def test_a_clipped_catchment_stops_leaking(view):
    dem = view.of(clipped_to_catchment(sample_dem(), Grid(90), (247, 98)))
    count = np.count_nonzero(~np.isnan(dem))
    assert np.nanmax(cells_drained(dem, Grid(90))) < 0.9 * count
    assert np.nanmax(cells_drained(dem, Grid(90), single_outlet=True)) == count


@pytest.mark.parametrize("view", VIEWS)
def test_of_equally_low_cells_the_one_that_drains_most_is_the_outlet(view):
    dem = V.copy()
    dem[0, 0] = dem[10, 10] = 0
    assert view.undo(cells_drained(view.of(dem), single_outlet=True))[10, 5] == 121


def test_the_rim_of_a_hole_is_a_wall_however_low():
    dem = V.copy()
    dem[4, 5], dem[3, 5] = np.nan, -50
    assert cells_drained(dem, single_outlet=True)[10, 5] == 120


def test_other_pieces_drain_as_usual_and_drains_keep_their_water():
    dem = np.hstack([V, np.full((11, 1), np.nan), V[:, 3:8] - 100])
    drains = np.zeros(dem.shape, bool)
    drains[4, 5] = True
    area = cells_drained(dem, single_outlet=True, drains=drains)
    assert (area[4, 5], area[10, 5]) == (55, 66)
    np.testing.assert_array_equal(area[:, 12:], cells_drained(V[:, 3:8]))


def test_the_sloped_fill_also_leads_to_the_one_outlet():
    dem = V.copy()
    dem[0, 0] = 1
    filled = kernels.fill(dem, Grid(30), min_slope=0.01, single_outlet=True)
    assert cells_drained(filled, fill=False, outlet=(10, 5))[10, 5] == 121


@pytest.mark.parametrize("seed", range(10))
def test_the_walk_upstream_finds_the_accumulated_area(seed, monkeypatch):
    monkeypatch.setattr(kernels.conditioning.descent, "SLICE_CELLS", 97)
    surface = kernels.condition(*random_terrain(seed))
    area = kernels.flow_accumulation(kernels.route(surface, "D8"))
    cells = np.flatnonzero(~np.isnan(surface.terrain.heights))
    np.testing.assert_allclose(areas_above(surface.terrain, surface.steepest, cells), area[~np.isnan(area)])
