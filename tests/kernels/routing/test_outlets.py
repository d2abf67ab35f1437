import numpy as np
import pytest
from downslope import kernels
from downslope.benchmarks import snapping
from downslope.kernels import Grid, InputError
from numpy.testing import assert_array_equal
from scipy import ndimage
from support import edge_cases as cases
from support.terrains import P, V, random_terrain
from support.views import VIEWS

views = pytest.mark.parametrize("view", VIEWS)


def routed(dem, grid=Grid(10), routing="D8"):  # noqa: B008
    return kernels.route(kernels.condition(dem, grid), routing)


@pytest.fixture(scope="module")
def sample_area():
    return kernels.flow_accumulation(routed(cases.sample_dem(), Grid(90), "D8-LTD"))


def test_points_on_a_stream_keep_their_area(sample_area):
    assert snapping.share_right(sample_area, Grid(90), 1e6, 0, weigh_distance=True) >= 0.95


@views
@pytest.mark.parametrize("columns", [201, 801])
def test_a_point_on_a_wide_level_river_gets_all_of_it(view, columns):
    dem, middle = cases.level_river(300, columns), columns // 2
    area = kernels.flow_accumulation(routed(view.of(dem), Grid(1), "D8-LTD"))
    point = view.cell((250, middle + 10), dem.shape)
    (cell,) = kernels.snap_outlets(area, Grid(1), [point], weigh_distance=True)
    assert area[tuple(cell)] > 0.9 * 250 * columns


def test_a_known_area_picks_the_branch_at_a_confluence(sample_area):
    river = ndimage.maximum_filter(sample_area, 3)
    for cell in np.argwhere((sample_area > 2e6) & (river > 5 * sample_area))[::10]:
        known = [1.01 * sample_area[tuple(cell)], river[tuple(cell)], np.nan]
        found = kernels.snap_outlets(
            sample_area, Grid(90), [cell] * 3, weigh_distance=True, known_areas=known
        )
        assert sample_area[tuple(found[:2].T)] == pytest.approx(known[:2], rel=0.04)
        assert_array_equal(
            found[2:], kernels.snap_outlets(sample_area, Grid(90), [cell], weigh_distance=True)
        )


@pytest.mark.parametrize("known", [[0], [-1.0], [np.inf], [1, 2], ["3"]])
def test_an_impossible_known_area_is_refused(known):
    with pytest.raises(InputError, match="known areas"):
        kernels.snap_outlets(V, Grid(10), [(1, 1)], known_areas=known)


def test_doubts_name_the_outlets_on_no_stream_or_near_a_larger_river():
    area = np.full((30, 60), 100.0)
    area[:, 10], area[:, 18] = 1e5, 1e7
    given = [(5, 10), (5, 11), (5, 50), (5, 19)]
    snapped = kernels.snap_outlets(area, Grid(10), given, weigh_distance=True)
    assert snapped.tolist() == [[5, 10], [5, 10], [5, 50], [5, 18]]
    doubts = kernels.snap_doubts(area, Grid(10), given, snapped, weigh_distance=True)
    assert doubts == [(1, False, (5, 18)), (2, True, None)]


@pytest.mark.parametrize("routing", ["D8", "D8-LTD"])
@pytest.mark.parametrize("seed", range(1, 8))
def test_without_ties_the_catchments_turn_with_the_dem(seed, routing):
    random, view = np.random.default_rng(seed), VIEWS[seed]
    dem = 300 * ndimage.gaussian_filter(random.normal(size=(50, 70)), 4) + random.random((50, 70))
    points = random.integers(0, 50, (6, 2))

    def labels(heights, cells):
        # Equal counts of cells are ties too: among donors, which memory would heed, and in snapping.
        flow = kernels.route(kernels.condition(heights, Grid(30), fill=False), routing, memory=0)
        area = kernels.flow_accumulation(flow, 1 + heights / 1e4)
        return kernels.catchments(
            flow, kernels.snap_outlets(area, Grid(30), cells, weigh_distance=True)
        ).labels

    turned = labels(view.of(dem), [view.cell(point, dem.shape) for point in points])
    assert_array_equal(view.undo(turned), labels(dem, points))


def test_a_dam_gets_all_the_land_above_it():
    cells = [(19, 3)] + [(8, column) for column in range(2, 7)]
    sets = [0, 1, 1, 1, 1, 1]
    basins = kernels.catchments(routed(P), cells, sets)
    assert np.bincount(basins.labels.ravel()).tolist()[1:] == [11, 45]
    assert kernels.last_cells(routed(P), cells, sets)[1].tolist() == sets


def test_a_lake_is_known_by_the_cell_that_drains_most():
    lake = np.argwhere(np.pad(np.ones((3, 3)), 4))
    cells, sets = np.vstack([lake, [(10, 5)]]), [0] * 9 + [1]
    basins = kernels.catchments(routed(V), cells, sets)
    assert (basins.outlets.tolist(), basins.downstream.tolist()) == ([[6, 5], [10, 5]], [2, 0])
    assert kernels.last_cells(routed(V), cells, sets)[0].tolist() == [[6, 5], [10, 5]]


@views
def test_no_water_slips_through_a_diagonal_dam(view):
    diagonal = np.add(*np.indices((12, 12)))
    dam = np.argwhere(view.of(diagonal == 11))
    labels = kernels.catchments(routed(view.of(-diagonal)), dam, np.zeros(12, int)).labels
    assert_array_equal(view.undo(labels), diagonal <= 11)


@pytest.mark.parametrize("seed", range(20))
def test_the_last_cells_of_a_set_drain_its_whole_catchment_once(seed):
    dem, grid = random_terrain(seed)
    flow = routed(dem, grid, "D8-LTD")
    cells = np.argwhere((np.random.default_rng(seed).random(dem.shape) < 0.2) & ~np.isnan(dem))
    sets = np.zeros(len(cells), int)
    whole, (last, _) = (
        kernels.catchments(flow, cells, sets).labels == 1,
        kernels.last_cells(flow, cells, sets),
    )
    assert_array_equal(kernels.catchments(flow, last).labels > 0, whole)
    assert kernels.flow_accumulation(flow, in_cells=True)[tuple(last.T)].sum() == whole.sum()


@pytest.mark.parametrize("sets", [[0], [0, 2], [1, 1], [0.0, 1.0], [-1, 0]])
def test_sets_must_be_numbered_from_zero(sets):
    with pytest.raises(InputError, match="sets"):
        kernels.catchments(routed(V), [(1, 1), (2, 2)], sets)


@views
def test_the_outlet_of_an_outline_is_not_where_the_river_enters(view):
    dem, inside = cases.terraced_valley(), cases.along((200, 61), range(40, 91))
    found = kernels.rim_outlet(view.of(dem), Grid(30), view.of(inside))
    assert (found.cell, found.is_guess) == (view.cell((90, 30), dem.shape), False)
    cramped = kernels.rim_outlet(view.of(dem[20:111]), Grid(30), view.of(inside[20:111]))
    assert (cramped.flat_reaches_border, cramped.is_guess) == (True, True)


def test_a_river_that_clips_a_corner_is_not_the_outlet():
    dem = np.hstack([cases.valley(), cases.valley()[:, 10:31]])
    inside = np.zeros(dem.shape, bool)
    inside[:20, 41:] = inside[19:55, 40] = inside[54, 20:41] = True
    dem[8, 51] = np.nan
    assert kernels.rim_outlet(dem, Grid(30), inside).cell == (19, 51)
