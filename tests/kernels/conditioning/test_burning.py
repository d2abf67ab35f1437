import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import Grid, methods
from support import edge_cases as cases
from support.terrains import random_terrain
from support.views import VIEWS

GRID = Grid(30)
views = pytest.mark.parametrize("view", VIEWS)


def drained(dem, water, view=VIEWS[0], method="taper"):
    """The cells that drain through each cell after burning, turned back."""
    return view.undo(cases.cells_drained(kernels.burn(view.of(dem), GRID, view.of(water), method).heights))


def exits(dem, water):
    return sorted(kernels.cut_trenches(dem, GRID, water).exits)


def lost(dem, water):
    return kernels.lost_trenches(dem, GRID, water, kernels.cut_trenches(dem, GRID, water))


@views
@pytest.mark.parametrize("method", methods.BURN_METHODS)
@pytest.mark.parametrize(
    ("where", "rise"),
    [((199, 20), 4), ((199, 20), 40), ((0, 20), -9), (slice(90, 100), 10), (slice(20, 26), 10)],
)
def test_a_tree_a_pit_or_a_bridge_does_not_turn_a_river(view, method, where, rise):
    dem, water = cases.gentle_river()
    dem[where] += rise
    assert drained(dem, water, view, method)[199, 20] == pytest.approx(8200, abs=0 if rise > 0 else 50)


@pytest.mark.parametrize("seed", range(40))
def test_noise_does_not_turn_a_river(seed):
    dem, water = cases.gentle_river()
    dem += np.random.default_rng(seed).uniform(-2, 2, dem.shape) * (water if seed % 2 else 1)
    assert exits(dem, water) == [((199, 20), 0)]
    flow = kernels.route(kernels.condition(kernels.burn(dem, GRID, water).heights, GRID), "D8")
    reaches_exit = kernels.catchments(flow, [(199, 20)]).labels == 1
    assert reaches_exit[3:-3, 16:25].all()  # noisy banks may drain over the edge beside them
    assert reaches_exit.all() or not seed % 2


@views
@pytest.mark.parametrize("length", [41, 91, 201])
def test_two_rivers_that_touch_at_a_divide_each_keep_their_half(view, length):
    area = drained(*cases.rivers_from_a_divide(length), view)
    assert area[20, 0] + area[20, -1] == 41 * length
    assert area[20, 0] == pytest.approx(41 * (length // 2), abs=41)


@views
def test_a_canal_does_not_capture_a_river(view):
    assert drained(*cases.rivers_with_a_canal(), view)[79, [15, 45]] == pytest.approx([2480, 2400], rel=0.05)


@views
@pytest.mark.parametrize("shore", [30, 37, 38, 39])
def test_a_shoreline_does_not_join_the_mouths(view, shore):
    area = drained(*cases.rivers_to_a_shore(shore), view)
    assert area[39, [10, 30, 50]] == pytest.approx([840, 800, 800], rel=0.08)


@pytest.mark.parametrize(
    ("rows", "apart", "banks"), [(25, 10, 0.5), (90, 44, 0.2), (150, 80, 1), (40, 20, 0.12)]
)
@pytest.mark.parametrize("noise", [0, 0.02])
def test_each_river_of_other_coasts_has_its_exit(rows, apart, banks, noise):
    dem, water = cases.rivers_to_a_shore(rows - 3, rows, apart, banks)
    dem += np.random.default_rng(rows).normal(0, noise, dem.shape)
    mouths = apart // 2 + apart * np.arange(3)
    assert drained(dem, water)[-1, mouths] == pytest.approx([rows * apart] * 3, rel=0.15)


@views
@pytest.mark.parametrize("hole", [np.s_[25:32, 21:26], np.s_[30, 19], np.s_[25:32, 21:]])
def test_a_river_runs_on_beside_nodata(view, hole):
    dem, water = cases.valley(), cases.along((60, 41), columns=[20])
    dem[hole] = np.nan
    assert exits(dem, water) == [((59, 20), 0)]
    assert lost(dem, water) == []
    burnt = kernels.burn(view.of(dem), GRID, view.of(water)).heights
    np.testing.assert_array_equal(view.undo(kernels.fill(burnt, GRID))[1:24, 20], view.undo(burnt)[1:24, 20])
    area = drained(dem, water, view)
    assert area[40, 20] > area[23, 20] + 400


def test_a_river_that_grazes_the_border_runs_on():
    dem, water = cases.valley()[:, :23], cases.along((60, 23), columns=[20])
    water[25:35, 20] = False
    water[[25, 34], 21] = water[26:34, 22] = True
    assert exits(dem, water) == [((59, 20), 0)]
    assert drained(dem, water)[59, 20] == dem.size


@pytest.mark.parametrize("hole", [np.s_[28:31, 18:23], np.s_[28:31, :30]])
def test_a_river_across_nodata_ends_there_unless_the_gap_is_closed(hole):
    dem, water = cases.valley(), cases.along((60, 41), columns=[20])
    dem[hole] = np.nan
    assert exits(dem, water) == [((27, 20), 3), ((59, 20), 0)]
    assert drained(kernels.close_gaps(dem, 3), water)[59, 20] == 2460


def test_a_river_that_winds_out_over_a_collar_and_back_ends_in_no_gap():
    dem, water = cases.valley()[:, :23], cases.along((60, 23), columns=[20])
    dem[:, 22] = np.nan
    water[25:35, 20] = False
    water[[25, 34], 21] = water[26:34, 22] = True
    assert exits(dem, water) == [((25, 21), 0), ((59, 20), 0)]


def test_a_void_in_a_wide_river_is_no_exit():
    dem, water = cases.valley(), cases.along((60, 41), columns=range(16, 25))
    dem[30, 20] = np.nan
    assert exits(dem, water) == [((59, 20), 0)]


@pytest.mark.parametrize("line", [slice(30, 32), slice(28, 34), slice(24, 38)])
def test_a_short_cut_through_a_dam_is_not_lost(line):
    dem, water = cases.valley(), np.zeros((60, 41), bool)
    water[line, 20] = True
    (undone,) = lost(dem, water)
    assert undone.is_landlocked
    assert water[undone.cell]
    dem[30:32] += 4
    assert lost(dem, water) == []
    assert drained(dem, water)[59, 20] == 2460


def test_a_dam_that_is_higher_than_the_drops_is_found():
    dem, water = cases.gentle_river()
    assert lost(dem, water) == []
    dem[90:100] += 30
    (stray,) = lost(dem, water)
    assert (stray.cell, stray.is_landlocked) == ((0, 20), False)
    assert 85 <= stray.cells <= 100


@pytest.mark.parametrize("seed", range(40))
def test_on_the_edge_only_exits_are_lowered(seed):
    dem, grid = random_terrain(seed)
    water = np.random.default_rng(seed).random(dem.shape) < 0.1 * (1 + seed % 6)
    trenches = kernels.cut_trenches(dem, grid, water)
    burnt, surface = trenches.burnt.heights, kernels.condition(dem, grid)
    np.testing.assert_array_equal(np.isnan(burnt), np.isnan(dem))
    assert not (burnt > dem).any()
    edge = map(tuple, surface.terrain.pairs_of(surface.edge).tolist())
    assert {cell for cell in edge if burnt[cell] < dem[cell]} == {each.cell for each in trenches.exits}
    assert all(trench.cells > 0 for trench in kernels.lost_trenches(dem, grid, water, trenches))
