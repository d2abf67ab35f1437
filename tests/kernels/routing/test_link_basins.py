"""Subbasins and hillslopes."""

import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import Grid
from numpy.testing import assert_allclose, assert_array_equal
from support.terrains import V, random_terrain


def network(dem, grid, least_cells, routing="D8"):
    flow = kernels.route(kernels.condition(dem, grid), routing)
    order = kernels.stream_order(flow, kernels.flow_accumulation(flow, in_cells=True) >= least_cells)
    return flow, kernels.stream_links(flow, order, kernels.flow_accumulation(flow))


def test_a_valley_has_a_head_two_banks_and_a_channel():
    flow, links = network(V, Grid(10), 22)
    expected = np.tile([12] * 5 + [14] + [13] * 5, (11, 1))  # it runs south, so west is on its right
    expected[:2], expected[1, 5] = 11, 14
    assert_array_equal(kernels.hillslopes(flow, links), expected)
    table = kernels.subbasin_table(flow, links, kernels.subbasins(flow, links))
    found = [table.area, table.mean_height, table.channel_length, table.channel_slope]
    assert_allclose(np.ravel(found), [12100, V.mean(), 90, 0.1])


def test_the_means_are_of_the_land_before_filling():
    plane = np.indices((9, 9))[1] * 2.0
    flow, links = network(np.maximum(plane, 4), Grid(10, z_factor=0.5), 3)
    labels = kernels.subbasins(flow, links)
    table = kernels.subbasin_table(flow, links, labels, plane)
    assert_allclose(table.mean_height, [plane[labels == link].mean() / 2 for link in table.link])
    assert np.median(table.mean_slope) == pytest.approx(0.1)


@pytest.mark.usefixtures("small_bands")
@pytest.mark.parametrize("seed", range(10))
def test_units_tile_the_land_above_the_links_and_add_up_to_their_areas(seed):
    dem, grid = random_terrain(seed)
    flow, links = network(dem, grid, 6, "D8-LTD")
    labels, slopes = kernels.subbasins(flow, links), kernels.hillslopes(flow, links)
    assert_array_equal(labels < 0, np.isnan(dem))
    assert_array_equal(slopes // 10, labels)
    table = kernels.subbasin_table(flow, links, labels)
    whole = np.array([link.area for link in links])
    assert_allclose(table.area + np.bincount(table.downstream, whole, whole.size + 1)[1:], whole)
    for link in links:
        assert set(slopes[tuple(link.cells[:-1].T)]) == {10 * link.link + 4}
        assert (10 * link.link + 1 in slopes) == (link.order == 1)
        if link.downstream:
            assert labels[tuple(link.cells[-1])] == link.downstream


@pytest.mark.parametrize("seed", range(4))
def test_the_banks_swap_in_a_mirror(seed):
    rows, columns = np.indices((40, 31))
    dem = abs(columns - 12.3) - rows + np.random.default_rng(seed).random(rows.shape)
    grid = Grid(10, 10 + 1e-3 * np.sqrt(np.arange(40)))  # so that no two streams are equally large
    parts, mirrored = (kernels.hillslopes(*network(land, grid, 15)) % 10 for land in (dem, dem[:, ::-1]))
    assert set(parts.ravel()) >= {1, 2, 3, 4}
    assert_array_equal(np.array([0, 1, 3, 2, 4])[mirrored[:, ::-1]], parts)


def test_links_of_another_network_are_refused():
    flow, links = network(V, Grid(10), 4)
    with pytest.raises(kernels.InputError, match="the whole result of stream_links"):
        kernels.subbasins(flow, links[1:])
    with pytest.raises(kernels.InputError, match="on the raster"):
        kernels.hillslopes(network(V[:5], Grid(10), 4)[0], links)
