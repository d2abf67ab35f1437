"""CRSs, height units, and second rasters on other grids."""

import math

import numpy as np
import pytest
from downslope.algorithms.layers.dem import unit_named
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal, osr
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer
from support.files import NORTH, WEST, band, columns, read
from support.terrains import P_ROW, P, V

TEMPORARY = "TEMPORARY_OUTPUT"
FOOT = 1200 / 3937


def ground_cases():
    # Ten metres at 60 degrees north on WGS 84, where a degree is 55,800 m by 111,412 m.
    degrees = 10 / 55_800, 10 / 111_412
    mercator_north = 6378137 * math.log(math.tan(math.radians(75)))
    return {
        "degrees": {"crs": "EPSG:4326", "cell": degrees, "corner": (15, 60)},
        "degrees in the south": {"crs": "EPSG:4283", "cell": degrees, "corner": (179.999, -60)},
        "grads": {"crs": "EPSG:4807", "cell": tuple(size / 0.9 for size in degrees), "corner": (0, 60 / 0.9)},
        "Web Mercator": {
            "crs": "EPSG:3857",
            "cell": tuple(size * 111_319.49 * stretch for size, stretch in zip(degrees, (1, 2))),
            "corner": (0, mercator_north),
        },
        "feet": {"crs": "EPSG:2263", "cell": (10 / FOOT, 10 / FOOT), "corner": (1e6, 2e5)},
        "polar, at the pole": {"crs": "EPSG:3413", "cell": (9.6986, 9.6986), "corner": (1000, 1000)},
    }


@pytest.mark.parametrize("case", ground_cases())
def test_the_same_land_in_any_crs(run, raster, case):
    source = raster(V, **ground_cases()[case])
    assert read(run("flowaccumulation", source, Z_UNIT="metres")["OUTPUT"])[10, 5] == pytest.approx(
        12100, rel=1e-3
    )
    distance = run("flowdistance", source, Z_UNIT="metres", METHOD="D8-CL")["OUTPUT"]
    assert read(distance)[0, 0] == pytest.approx(150, rel=1e-3)
    assert sum(columns(run("widthfunction", distance)["OUTPUT"])["area"]) == pytest.approx(12100, rel=1e-3)


@pytest.mark.parametrize("in_file", [None, "EPSG:32633"])
def test_a_crs_set_on_the_layer(run, raster, in_file):
    layer = QgsRasterLayer(raster(V, **{**ground_cases()["degrees"], "crs": in_file}))
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    result = run("flowaccumulation", layer)["OUTPUT"]
    assert read(result)[10, 5] == pytest.approx(12100, rel=1e-3)
    assert osr.SpatialReference(gdal.Open(result).GetProjection()).IsGeographic()


@pytest.mark.parametrize(
    ("metres", "options", "parameters", "reason"),
    [
        (0.3048, {}, {"Z_UNIT": "feet"}, "as chosen"),
        (
            0.01,
            {"edit": lambda dataset: band(dataset).SetUnitType("m")},
            {"Z_UNIT": "centimetres"},
            "as chosen",
        ),
        (0.3048, {"edit": lambda dataset: band(dataset).SetUnitType("ft")}, {}, "the band's unit"),
        (FOOT, {"crs": "EPSG:32633+6360", "suffix": "vrt", "driver": "VRT"}, {}, "the vertical CRS's unit"),
        (FOOT, ground_cases()["feet"], {}, "the CRS's unit"),
    ],
)
def test_height_units(run, raster, tmp_path, metres, options, parameters, reason):
    if options.get("driver") == "VRT":
        source = str(tmp_path / "compound.vrt")
        gdal.Translate(source, raster(P / metres), outputSRS=options["crs"]).FlushCache()
    else:
        source = raster(P / metres, **options)
    assert_allclose(
        read(run("twi", source, METHOD="D8", **parameters)["OUTPUT"]), np.log(100 * P_ROW), rtol=1e-6
    )
    assert reason in run.info


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Meters", "metres"),
        ("m a.s.l.", "metres"),
        ("Foot_US", "us-feet"),
        ("US survey foot", "us-feet"),
        ("ftUS", "us-feet"),
        ("feet above NAVD88", "feet"),
        ("mm", "millimetres"),
        ("elevation", None),
        ("miles", None),
    ],
)
def test_spellings_of_units(text, name):
    assert getattr(unit_named(text), "name", None) == name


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


def test_a_slope_dem_in_another_unit_than_the_dem(run, raster):
    in_metres = raster(P, **ground_cases()["feet"], edit=lambda dataset: band(dataset).SetUnitType("m"))
    slope = run("twi", in_metres, SLOPE_DEM=raster(P / FOOT, **ground_cases()["feet"]), SLOPE=TEMPORARY)[
        "SLOPE"
    ]
    assert_allclose(read(slope), 0.1, rtol=1e-6)
