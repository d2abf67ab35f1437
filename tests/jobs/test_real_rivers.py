"""Burning and snapping on real DEMs, where they are beside the checkout."""

from pathlib import Path

import pytest
from downslope import kernels
from downslope.benchmarks import rivers, snapping
from downslope.kernels import Grid
from support.files import read


def routed_area(path, grid):
    return kernels.flow_accumulation(kernels.route(kernels.condition(read(path), grid)))


def test_the_river_cells_of_shellmound_drain_to_river_cells(real):
    files = (Path(real(f"shellmound/{name}")) for name in ("meras_100m_dem.tif", "flowlines.shp"))
    assert min(rivers.shares_on_river(*files)[1:]) > 0.99


def test_most_points_far_from_a_stream_of_sagehen_reach_it(real):
    area = routed_area(real("sagehen/dem.img"), Grid(10))
    assert snapping.share_right(area, Grid(10), 2e6, 70, weigh_distance=True) >= 0.5


@pytest.mark.parametrize(
    ("name", "size", "least"), [("sagehen/dem.img", 10, 200), ("awkward/lidar_1m.tif", 1, 1000)]
)
def test_points_on_a_stream_fare_no_worse_than_by_the_nearest_cell(real, name, size, least):
    area = routed_area(real(name), Grid(size))
    for cells in (least, 10_000):
        weighed, nearest = (
            snapping.share_right(area, Grid(size), cells * size**2, 0, weighs) for weighs in (True, False)
        )
        assert weighed >= nearest
