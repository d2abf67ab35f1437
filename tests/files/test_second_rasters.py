"""Weights, zones, targets and slopes from a raster on another grid."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal
from support.files import NORTH, WEST, columns, read
from support.terrains import P_ROW, P, V

TEMPORARY = "TEMPORARY_OUTPUT"


def test_a_second_raster_on_another_grid(run, raster, tmp_path):
    fine = np.tile([[1.0, 3], [3, 1]], (20, 20))
    area = run("flowaccumulation", raster(P), UNITS="cells", WEIGHTS=raster(fine, cell=(5, 5)))["OUTPUT"]
    assert_allclose(read(area), 2 * P_ROW)
    assert "resampled (average)" in run.info

    thin = np.zeros((100, 100), np.uint8)
    thin[45] = 1
    assert_allclose(
        read(run("flowdistance", raster(P), TARGET_RASTER=raster(thin, cell=(2, 2)))["OUTPUT"])[:10],
        100 - 10 * P_ROW[:10],
    )

    coarse = raster(np.int16([[1, 9]]), cell=(100, 200))
    assert columns(run("distribution", raster(P), ZONE_RASTER=coarse, STATISTICS=TEMPORARY)["STATISTICS"])[
        "cells"
    ] == [200, 200]

    wide = raster(np.repeat(np.arange(80.0, 0, -2)[:, None], 40, axis=1), corner=(WEST - 100, NORTH + 100))
    gdal.Warp(
        str(tmp_path / "degrees.tif"),
        wide,
        dstSRS="EPSG:4326",
        resampleAlg="bilinear",
        dstNodata=-1,
        warpOptions=["XSCALE=1", "YSCALE=1"],
        errorThreshold=0,
    ).FlushCache()
    assert_allclose(
        read(run("twi", raster(P), SLOPE_DEM=str(tmp_path / "degrees.tif"), SLOPE=TEMPORARY)["SLOPE"]),
        0.2,
        rtol=1e-3,
    )


def test_nodata_in_finer_weights_weighs_nothing(run, raster):
    sparse = np.full((110, 110), np.nan)
    sparse[::10, ::10] = 1
    assert read(run("flowaccumulation", raster(V), WEIGHTS=raster(sparse, cell=(1, 1)))["OUTPUT"])[
        10, 5
    ] == pytest.approx(121)
    assert "partly on nodata" in run.warnings


def test_a_slightly_shifted_target_raster_keeps_its_channels_thin(run, raster):
    channel = np.indices(V.shape)[1] == 5
    targets = raster(np.uint8(channel), corner=(WEST + 0.05, NORTH))
    assert_array_equal(read(run("flowdistance", raster(V), TARGET_RASTER=targets)["OUTPUT"]) == 0, channel)


def weight_by_column(run, dem, weights):
    return read(run("flowaccumulation", dem, ROUTING="D8", UNITS="cells", WEIGHTS=weights)["OUTPUT"])[-1]


@pytest.mark.parametrize("size", [50, 1])
def test_weights_end_where_their_raster_ends(run, raster, size):
    weights = raster(np.ones((100 // size,) * 2), cell=(size, size), corner=(WEST + 55, NORTH - 50))
    assert_allclose(weight_by_column(run, raster(P), weights), [0] * 5 + [5] + [10] * 9 + [5] + [0] * 4)


@pytest.mark.parametrize("size", [9, 8.5, 7])
def test_no_channel_of_a_slightly_finer_raster_is_lost(run, raster, size):
    for row in range(12):
        channel = raster(np.uint8(np.indices((30, 30))[0] == row), cell=(size, size))
        is_target = read(run("flowdistance", raster(P), TARGET_RASTER=channel)["OUTPUT"]) == 0
        assert is_target[int((row + 0.5) * size / 10)].all()


def test_a_coarser_slope_dem_keeps_its_slope_to_its_edge_and_its_holes(run, raster):
    rows, columns = np.indices((5, 5))
    coarse = np.where((rows == 2) & (columns == 2), np.nan, -4.0 * rows + 3 * columns)
    result = run("twi", raster(P), METHOD="Dinf", SLOPE_DEM=raster(coarse, cell=(40, 40)), SLOPE=TEMPORARY)
    assert_allclose(read(result["SLOPE"])[:-1, 1:][:7], 0.125, rtol=1e-6)
    assert_allclose(read(result["SLOPE"])[12:-1, 1:], 0.125, rtol=1e-6)
    assert "no data at 16 cells" in run.warnings


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ({"crs": "EPSG:4326", "cell": (0.001, 0.001), "corner": (179.99, -17)}, [360] * 10 + [1] * 10),
        ({"crs": "EPSG:4326", "cell": (0.001, 0.001), "corner": (-180.01, -17)}, [360] * 10 + [1] * 10),
        ({"crs": "EPSG:4326", "cell": (0.001, 0.001), "corner": (260.5, -17)}, [81] * 20),
        (
            {"crs": "EPSG:3832", "corner": (6378137 * np.pi / 6 - 100, -2e6)},
            [360] * 10 + [1] * 10,
        ),  # 180° east
    ],
)
def test_global_weights_across_the_seam(run, raster, place, expected):
    degrees = np.tile(np.arange(1.0, 361), (180, 1))
    weights = raster(degrees, crs="EPSG:4326", cell=(1, 1), corner=(-180, 90))
    assert_allclose(weight_by_column(run, raster(P, **place), weights) / 20, expected, rtol=1e-3)


@pytest.mark.parametrize("dem_crs", ["EPSG:32633", "EPSG:32633+5703"])
def test_a_warp_leaves_the_values_of_a_raster_with_a_vertical_crs_alone(job, raster, dem_crs):
    in_feet = {"crs": "EPSG:25833+6360", "corner": (WEST - 55, NORTH + 55)}
    weights, dem = raster(np.full((40, 40), 2.0), **in_feet), raster(P, crs=dem_crs)
    assert_allclose(read(job("flowaccumulation", dem, UNITS="cells", WEIGHTS=weights)["OUTPUT"]), 2 * P_ROW)
