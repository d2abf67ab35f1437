"""What must hold on any land. `make test` runs this file again with numba's bounds checks on."""

import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import methods
from downslope.kernels.terrain.cells import COLUMN_STEP, ROW_STEP
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from support.terrains import random_terrain

pytestmark = [pytest.mark.usefixtures("small_bands"), pytest.mark.parametrize("seed", range(20))]
flat_routings = pytest.mark.parametrize("flats", methods.FLAT_ROUTINGS)


def is_edge(dem):
    return ~np.isnan(dem) & ndimage.maximum_filter(np.isnan(dem), 3, mode="constant", cval=True)


def total_area(dem, grid):
    return grid.total(~np.isnan(dem))


def test_filling_never_lowers_a_cell_and_is_idempotent(seed):
    dem, grid = random_terrain(seed)
    for min_slope in (0, 1e-4):
        filled = kernels.fill(dem, grid, min_slope)
        assert_array_equal(filled >= dem, ~np.isnan(dem))
        assert_array_equal(filled[is_edge(dem)], dem[is_edge(dem)])
        assert_array_equal(kernels.fill(filled, grid, min_slope), filled)


@flat_routings
@pytest.mark.parametrize("routing", methods.SINGLE_ROUTINGS)
def test_every_path_runs_downhill_and_off_the_data(seed, flats, routing):
    dem, grid = random_terrain(seed)
    surface = kernels.condition(dem, grid, flats=flats)
    codes = np.pad(
        kernels.flow_directions(kernels.route(surface, routing), "TauDEM"),
        1,
        constant_values=methods.NO_DIRECTION,
    )
    heights = np.pad(surface.heights, 1, constant_values=np.nan)
    rows, columns = np.nonzero(~np.isnan(heights))
    assert codes[rows, columns].min() >= 1
    for _ in range(dem.size):
        before, k = heights[rows, columns], codes[rows, columns] - 1
        rows, columns = rows + ROW_STEP[k], columns + COLUMN_STEP[k]
        assert not np.any(heights[rows, columns] > before)
        on_data = ~np.isnan(heights[rows, columns])
        rows, columns = rows[on_data], columns[on_data]
    assert not rows.size


@flat_routings
@pytest.mark.parametrize("fill", [True, False])
def test_area_is_conserved(seed, flats, fill):
    dem, grid = random_terrain(seed)
    surface = kernels.condition(dem, grid, fill, flats)
    ends = tuple(kernels.catchments(kernels.route(surface, "D8")).outlets.T)
    for routing in methods.ROUTINGS:
        assert kernels.flow_accumulation(kernels.route(surface, routing))[ends].sum() == pytest.approx(
            total_area(dem, grid), rel=1e-12
        )


def test_everything_drains_to_the_outlet_of_a_walled_watershed(seed):
    dem, grid = random_terrain(seed)
    outlet = tuple(np.argwhere(is_edge(dem))[seed])
    pieces, _ = ndimage.label(~np.isnan(dem), np.ones((3, 3)))
    surface = kernels.condition(dem, grid, outlet=outlet)
    for routing in methods.ROUTINGS:
        assert kernels.flow_accumulation(kernels.route(surface, routing))[outlet] == pytest.approx(
            grid.total(pieces == pieces[outlet])
        )


@pytest.mark.parametrize("fill", [True, False])
def test_every_cell_has_a_finite_index(seed, fill):
    dem, grid = random_terrain(seed)
    surface = kernels.condition(dem, grid, fill, "nearest-outlet")
    for method in methods.WETNESS_METHODS:
        twi, area, slope = kernels.wetness_index(surface, method)
        assert_array_equal(np.isfinite(twi), ~np.isnan(dem))
        assert_allclose(twi, np.log(area / slope), atol=1e-5)


def test_the_distance_covers_exactly_the_catchment(seed):
    dem, grid = random_terrain(seed)
    surface = kernels.condition(dem, grid)
    flow = kernels.route(surface)
    area = kernels.flow_accumulation(flow)
    outlet = np.unravel_index(np.nanargmin(abs(area - np.nanmax(area) / 2)), dem.shape)
    target = np.zeros(dem.shape, bool)
    target[outlet] = True
    catchment = kernels.catchments(flow, [outlet]).labels == 1
    assert grid.total(catchment) == pytest.approx(area[outlet])
    for method in ("Dinf-TLI", "D8-LTD-CL", "D8-LTD-CT"):
        assert_array_equal(~np.isnan(kernels.flow_distance(surface, target, method)), catchment)


def test_every_cell_reaches_a_drain_or_the_edge(seed):
    dem, grid = random_terrain(seed)
    drains = (np.random.default_rng(seed).random(dem.shape) < 0.03) & ~np.isnan(dem)
    surface = kernels.condition(dem, grid, drains=drains)
    assert_array_equal(surface.heights[drains], dem[drains])
    for method in methods.DISTANCE_METHODS:
        distance = kernels.flow_distance(surface, drains, method, edge_is_target=True)
        assert_array_equal(distance >= 0, ~np.isnan(dem))
        assert_array_equal(distance == 0, drains | is_edge(dem))


@pytest.mark.parametrize("method", methods.BELT_METHODS)
def test_belts_add_up_to_their_zone(seed, method):
    dem, grid = random_terrain(seed)
    random = np.random.default_rng(seed)
    distance = np.round(kernels.flow_distance(kernels.condition(dem, grid)), seed % 3 * 4)
    zones = ndimage.median_filter(random.integers(0, 4, dem.shape), 5)
    table = kernels.width_function(
        distance, grid, grid.cell_size * random.choice([0.01, 0.5, 1, 7]), zones, method
    )
    assert table.area.min() >= 0
    for zone in (1, 2, 3):
        assert table.area[table.zone == zone].sum() == pytest.approx(
            grid.total((zones == zone) & ~np.isnan(dem)), rel=1e-12
        )


@pytest.mark.parametrize("method", methods.BURN_METHODS)
def test_burning_lowers_by_the_drops_but_for_exits_and_detours(seed, method):
    dem, grid = random_terrain(seed)
    water, around = np.indices(dem.shape)[0] == 3, np.ones((3, 3), bool)
    burnt = kernels.burn(dem, grid, water, method, 3, 2, 4).heights
    drop = (dem.astype(float) - burnt) * grid.z_factor
    assert np.nanmin(drop) >= 0
    wet_edge = water & is_edge(dem)
    may_detour = ndimage.binary_dilation(wet_edge, around) & ~water & ~is_edge(dem)
    assert np.nanmax(drop[~water & ~may_detour]) <= 2 + 1e-12
    assert np.nanmax(drop[~wet_edge & ~may_detour]) <= 6 + 1e-12
    # A detour is cut below the water beside it, and an exit below the level of its river.
    river = np.where(water & ~np.isnan(dem), dem, np.inf).astype(float)
    beside = np.minimum(dem, ndimage.minimum_filter(river, 3, mode="constant", cval=np.inf))
    assert_allclose(((beside - burnt) * grid.z_factor)[may_detour & (drop > 2 + 1e-12)], 6, atol=1e-4)
    assert not ((river.min() - burnt[wet_edge]) * grid.z_factor > 6 + 1e-4).any()
    assert_allclose(drop[water & ~is_edge(dem) & ~np.isnan(dem)], 6, atol=1e-4)


def test_links_cover_the_streams_and_join_up(seed):
    dem, grid = random_terrain(seed)
    flow = kernels.route(kernels.condition(dem, grid))
    area = kernels.flow_accumulation(flow, in_cells=True)
    links = kernels.stream_links(flow, kernels.stream_order(flow, area >= 3), area)
    assert links
    for link in links:
        assert np.all(np.diff(area[tuple(link.cells.T)]) > 0)
        if link.downstream:
            assert_array_equal(links[link.downstream - 1].cells[0], link.cells[-1])
        inflows = sorted(other.order for other in links if other.downstream == link.link)
        assert link.order == (max(inflows[-1], inflows[-2] + 1) if inflows else 1)


def test_the_thread_count_changes_no_bit(seed, monkeypatch):
    dem, grid = random_terrain(seed, most=200)

    def everything(threads):
        monkeypatch.setenv("DOWNSLOPE_THREADS", threads)
        surface = kernels.condition(dem, grid, flats=list(methods.FLAT_ROUTINGS)[seed // 2 % 2])
        distance = kernels.flow_distance(surface)
        areas = [kernels.flow_accumulation(kernels.route(surface, routing)) for routing in methods.ROUTINGS]
        return [
            *areas,
            *kernels.wetness_index(surface),
            distance,
            *kernels.width_function(distance, grid),
            *kernels.statistics(dem, grid),
        ]

    for one, many in zip(everything("1"), everything("5")):
        assert one.tobytes() == many.tobytes()
