"""Every method on the worst grids. `make test` runs this file again with numba's bounds checks on."""

import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import Grid, methods
from numpy.testing import assert_array_equal

_random = np.random.default_rng(0)
_rows, _columns = np.indices((9, 8))
TERRAINS = {
    "one cell": [[5.0]],
    "one row": _random.random((1, 9)),
    "one column": _random.random((9, 1)),
    "two by two": _random.random((2, 2)),
    "level": np.zeros((7, 6)),
    "signed zeros": np.where(_random.random((9, 8)) < 0.5, 0.0, -0.0),
    "all pits": np.float32((_rows % 2) | (_columns % 2)),
    "chessboard of nodata": np.where((_rows + _columns) % 2, np.nan, _random.random((9, 8))),
    "infinities": _random.choice([np.inf, -np.inf, np.nan, 1, 2, 3, 4, 5], (9, 8)),
    "one cell in nodata": np.pad([[1.0]], 3, constant_values=np.nan),
    "cliffs": np.float32(_random.choice([-1e29, 0, 1e29], (9, 8))),
    "dust": _random.random((9, 8)) * 1e-200,
    "Float32 dust": np.float32(_random.integers(0, 9, (9, 8))) * np.float32(1e-45),
}


@pytest.mark.usefixtures("small_bands")
@pytest.mark.parametrize("flats", methods.FLAT_ROUTINGS)
@pytest.mark.parametrize("fill", [True, False])
@pytest.mark.parametrize("name", TERRAINS)
def test_every_method_gives_a_whole_result(name, fill, flats):
    dem, grid = np.asarray(TERRAINS[name]), Grid(10, 15)
    has_data = np.isfinite(dem)
    surface = kernels.condition(dem, grid, fill, flats)
    assert_array_equal(np.isfinite(kernels.fill(dem, grid, 0.01)), has_data)
    for method in methods.BURN_METHODS:
        assert_array_equal(np.isfinite(kernels.burn(dem, grid, has_data, method).heights), has_data)
    for method in methods.WETNESS_METHODS:
        for slope_method in methods.SLOPE_METHODS:
            assert_array_equal(
                np.isfinite(kernels.wetness_index(surface, method, slope_method).twi), has_data
            )
    for routing, row in methods.ROUTINGS.items():
        flow = kernels.route(surface, routing)
        area = kernels.flow_accumulation(flow, in_cells=True)
        assert_array_equal((area >= 1) & (area <= dem.size + 1e-9), has_data)
        assert kernels.truncated(flow).any()
        if row.is_single:
            assert_array_equal(kernels.catchments(flow).labels > 0, has_data)
            assert_array_equal(kernels.flow_directions(flow) >= 0, has_data)
            assert all(
                link.length > 0
                for link in kernels.stream_links(flow, kernels.stream_order(flow, has_data), area)
            )
    assert_array_equal(np.isfinite(kernels.flow_directions(kernels.route(surface, "Dinf"))), has_data)
    for method in methods.DISTANCE_METHODS:
        distance = kernels.flow_distance(surface, method=method)
        assert not fill or np.array_equal(distance >= 0, has_data)
        for belts in methods.BELT_METHODS:
            assert kernels.width_function(distance, grid, method=belts).area.sum() == pytest.approx(
                150 * np.isfinite(distance).sum()
            )
    assert kernels.histogram(area, grid, 1).cumulative[-1] == 1
    assert kernels.statistics(dem, grid).cells == has_data.sum()


@pytest.mark.usefixtures("small_bands")
@pytest.mark.parametrize("limit", [1e-300, 25, 1e300])
@pytest.mark.parametrize("name", TERRAINS)
def test_earthworks_give_a_whole_result(name, limit):
    dem, grid = np.asarray(TERRAINS[name]), Grid(10, 15)
    has_data, last = np.isfinite(dem), np.subtract(dem.shape, 1)
    for works in (
        kernels.Earthworks(limit, limit),
        kernels.Earthworks(limit, limit, [[(0, 0), last], [last]], None, [last // 2], limit),
    ):
        breached = kernels.breach(dem, grid, works)
        assert_array_equal(np.isfinite(breached.heights), has_data)
        assert_array_equal(kernels.fill(breached.heights, grid, drains=breached.drains()), breached.heights)
        assert np.all(breached.cuts().depth > 0)
        found = kernels.depressions(dem, grid, 0, 0, works)
        assert np.all(found.catchment_area >= found.area)
