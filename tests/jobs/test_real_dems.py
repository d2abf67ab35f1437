"""Real DEMs, where they are beside the checkout."""

import numpy as np
import pytest
from downslope.benchmarks import real_land
from downslope.kernels import Grid
from numpy.testing import assert_array_equal
from osgeo import gdal
from qgis.core import QgsVectorLayer
from scipy import ndimage
from support.files import columns, read

DEMS = [
    "sagehen/dem.img",
    "pleasant/dem40m.tif",
    "shellmound/meras_100m_dem.tif",
    "awkward/N44W072.hgt",
    "awkward/SainteHelens.dem",
    "awkward/lidar_1m.tif",
    "awkward/hugo_site.asc",
    "awkward/hugo_site_filled.asc",
    "awkward/west_bijou_gully.asc",
]


@pytest.mark.parametrize("name", DEMS)
def test_the_index_has_no_holes_and_no_wet_rim(run, real, name):
    twi, has_data = read(run("nmfdtwi", real(name))["OUTPUT"]), read(real(name)) > -9999
    assert_array_equal(np.isfinite(twi), has_data)
    ring = ndimage.distance_transform_cdt(np.pad(has_data, 1))[1:-1, 1:-1]
    assert twi[ring == 1].mean() - twi[ring == 2].mean() < 0.5


def test_the_sagehen_catchment_and_its_distance(run, real):
    dem, outlet = real("sagehen/dem.img"), real("sagehen/model_points.shp")
    result = run("catchments", dem, OUTLETS=outlet, POLYGONS="memory:")
    assert columns(result["POLYGONS"])["area"] == [pytest.approx(27.5e6, rel=0.01)]
    assert next(result["POLYGONS"].getFeatures()).geometry().isGeosValid()
    assert_array_equal(
        np.isfinite(read(run("flowdistance", dem, TARGETS=outlet)["OUTPUT"])), read(result["OUTPUT"]) == 1
    )


def test_the_second_belt_is_twice_the_channel_length_where_banks_face_the_channel(real):
    dem = read(real("sagehen/dem.img"))
    assert real_land.second_belt_ratio(dem, Grid(10), 0.5e6, carve_banks=True) == pytest.approx(
        1, abs=0.1
    )  # as in the paper


def test_qins_chain(run, real):
    filled = run("fill", real("pleasant/dem40m.tif"), MIN_SLOPE=1e-4)["OUTPUT"]
    slope = read(run("twi", filled, METHOD="MFD-md", SLOPE="TEMPORARY_OUTPUT")["SLOPE"])
    assert slope[ndimage.minimum_filter(np.isfinite(slope), 3, mode="constant")].min() >= np.float32(1e-4)


@pytest.mark.parametrize("method", ["taper", "AGREE"])
def test_burnt_rivers_carry_the_flow(run, real, method):
    parameters = {
        "INPUT": real("shellmound/meras_100m_dem.tif"),
        "Z_UNIT": "feet",
        "METHOD": method,
        "STREAMS": real("shellmound/flowlines.shp"),
    }
    burnt = run("burn", **parameters)["OUTPUT"]
    trench = run("burn", **parameters, FILL=False, SMOOTH_DROP=0)["OUTPUT"]
    is_river = read(trench) < read(parameters["INPUT"])
    directions = np.nan_to_num(
        read(
            run("flowaccumulation", burnt, ROUTING="D8", ENCODING="TauDEM", DIRECTION="TEMPORARY_OUTPUT")[
                "DIRECTION"
            ]
        )
    )
    assert real_land.share_that_stays_on(is_river, directions.astype(int)) > 0.98


def test_the_main_rivers_of_shellmound_run_the_way_that_they_are_mapped(run, real):
    dem, rivers = real("shellmound/meras_100m_dem.tif"), real("shellmound/flowlines.shp")
    area = read(run("flowaccumulation", run("burn", dem, Z_UNIT="feet", STREAMS=rivers)["OUTPUT"])["OUTPUT"])
    to_cell = gdal.InvGeoTransform(gdal.Open(dem).GetGeoTransform())
    right = total = 0
    for feature in QgsVectorLayer(rivers).getFeatures():
        points = list(feature.geometry().vertices())
        cells = np.floor(
            [gdal.ApplyGeoTransform(to_cell, point.x(), point.y())[::-1] for point in (points[0], points[-1])]
        ).astype(int)
        if (
            np.all((cells >= 0) & (cells < area.shape))
            and max(
                ends := [
                    ndimage.maximum(area[max(0, row - 1) : row + 2, max(0, column - 1) : column + 2])
                    for row, column in cells
                ]
            )
            > 50e6
        ):
            total += feature.geometry().length()
            right += feature.geometry().length() * (ends[1] >= ends[0])
    assert right / total > 0.9
