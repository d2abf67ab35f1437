"""The vectors that users bring."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)
from support.files import UTM, box, columns, read, vectors, xy
from support.terrains import P, V

ROW_9 = np.indices(P.shape)[0] == 9
ALONG_ROW_9 = f"LineString({xy(9, 0)}, {xy(9, 19)})"


def reprojected(layer, crs):
    import processing

    parameters = {"INPUT": layer, "TARGET_CRS": QgsCoordinateReferenceSystem(crs), "OUTPUT": "memory:"}
    return processing.run("native:reprojectlayer", parameters)["OUTPUT"]


def targets_of(run, raster, layer):
    return read(run("flowdistance", raster(P), TARGETS=layer)["OUTPUT"]) == 0


@pytest.mark.parametrize(
    ("kind", "geometry"),
    [
        ("MultiLineString", f"MultiLineString(({xy(9, -40)}, {xy(9, 7)}), ({xy(9, 8)}, {xy(9, 70)}))"),
        ("LineStringZM", f"LineStringZM({xy(9, 0)} 5 1, {xy(9, 19)} -3 2)"),
        ("CircularString", f"CircularString({xy(9, 0)}, {xy(9.2, 9.5)}, {xy(9, 19)})"),
        ("CurvePolygon", f"CurvePolygon{box(9, 0, 9, 19)[7:]}"),
        ("Polygon", box(9, 0, 9, 19).replace("))", f", {xy(8.4, -3)}, {xy(8.6, -3)}, {xy(8.5, -0.5)}))")),
    ],
    ids=["multi-part", "with Z and M", "curved line", "curved polygon", "invalid ring"],
)
def test_kinds_of_geometry(run, raster, kind, geometry):
    assert_array_equal(targets_of(run, raster, vectors(kind, geometry)), ROW_9)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3035"])
def test_another_crs(run, raster, crs):
    assert_array_equal(targets_of(run, raster, reprojected(vectors("LineString", ALONG_ROW_9), crs)), ROW_9)


def test_only_the_selected_features(run, raster):
    layer = QgsProject.instance().addMapLayer(
        vectors("LineString", f"LineString({xy(3, 0)}, {xy(3, 19)})", ALONG_ROW_9)
    )
    layer.selectByIds([2])
    assert_array_equal(targets_of(run, raster, QgsProcessingFeatureSourceDefinition(layer.id(), True)), ROW_9)


def test_features_without_geometry_or_off_the_dem_are_counted(run, raster):
    round_the_corner = f"LineString({xy(-5, 10)}, {xy(-5, -5)}, {xy(10, -5)})"
    assert_array_equal(
        targets_of(run, raster, vectors("LineString", None, ALONG_ROW_9, None, round_the_corner)), ROW_9
    )
    assert "no usable geometry were skipped: 2" in run.warnings
    assert "off the raster were skipped: 1" in run.warnings


def test_outlets_from_a_csv_layer_keep_their_attributes(run, raster, tmp_path):
    (tmp_path / "gauges.csv").write_text(f"fid,area,x,y\n7,upper,{xy(4, 5).replace(' ', ',')}\n")
    layer = QgsVectorLayer(
        f"file://{tmp_path}/gauges.csv?xField=x&yField=y&crs={UTM}", "gauges", "delimitedtext"
    )
    table = columns(
        run("catchments", raster(V), ROUTING="D8", OUTLETS=layer, POLYGONS=str(tmp_path / "basins.gpkg"))[
            "POLYGONS"
        ]
    )
    assert (table["area"], table["in_area"], table["in_fid"]) == ([5500], ["upper"], [7])


def test_each_part_of_a_multipoint_is_an_outlet_and_one_on_nodata_is_skipped(run, raster):
    dem = np.where(np.indices(V.shape)[1] == 0, np.nan, V)
    points = vectors("MultiPointZ", f"MultiPointZ(({xy(4, 5)} 1), ({xy(3, 0)} 1), ({xy(10.5, 5)} 1))")
    assert columns(
        run("catchments", raster(dem), ROUTING="D8", OUTLETS=points, SNAP=0, POLYGONS="memory:")["POLYGONS"]
    )["area"] == [5000, 6000]
    assert "lie on nodata were skipped: 1" in run.warnings


@pytest.mark.parametrize(
    ("algorithm", "name", "kind", "geometry"),
    [
        ("burn", "STREAMS", "LineString", "LineString(1 2, 3 4)"),
        ("catchments", "OUTLETS", "Point", "Point(1 2)"),
        ("flowdistance", "TARGETS", "Point", "Point(1 2)"),
        ("widthfunction", "ZONES", "Polygon", "Polygon((1 2, 3 2, 3 4, 1 2))"),
        ("watershedreport", "WATERSHEDS", "Polygon", "Polygon((1 2, 3 2, 3 4, 1 2))"),
    ],
)
def test_a_layer_that_misses_the_dem_shows_both_extents(run, raster, algorithm, name, kind, geometry):
    message = run.refusal(algorithm, raster(V), **{name: vectors(kind, geometry, crs="EPSG:4326")})
    assert all(part in message for part in ("x 1 to", "EPSG:4326", "x 500000 to 500110", "UTM zone 33N"))


def test_an_empty_layer_is_refused(run, raster):
    assert "has no features" in run.refusal("catchments", raster(V), OUTLETS=vectors("Point"))


def test_longitudes_from_0_to_360(run, raster):
    dem = raster(V, crs="EPSG:4326", cell=(0.001, 0.001), corner=(240, 45))
    outlet = vectors("Point", "Point(-119.9945 44.9895)", crs="EPSG:4326")
    assert np.nansum(read(run("catchments", dem, OUTLETS=outlet, SNAP=0)["OUTPUT"])) == 121


def ring(west, east):
    return f"(({west} -17.005, {east} -17.005, {east} -17.015, {west} -17.015, {west} -17.005))"


@pytest.mark.parametrize("west", [179.99, -180.01])
@pytest.mark.parametrize(
    ("crs", "geometry"),
    [
        ("EPSG:4326", f"MultiPolygon({ring(179.995, 180)}, {ring(-180, -179.995)})"),
        ("EPSG:4326", f"MultiPolygon({ring(179.995, 180.005)})"),
        ("EPSG:3832", f"MultiPolygon({ring(179.995, 180.005)})"),
    ],
    ids=["split", "whole", "projected"],
)
def test_a_polygon_across_the_seam(run, raster, west, crs, geometry):
    dem = raster(P, crs="EPSG:4326", cell=(0.001, 0.001), corner=(west, -17))
    lake = reprojected(vectors("MultiPolygon", geometry, crs="EPSG:4326"), crs)
    assert_array_equal(
        read(run("flowdistance", dem, TARGETS=lake)["OUTPUT"]) == 0, np.pad(np.ones((10, 10)), 5)
    )


def test_a_zone_at_both_ends_of_a_global_raster(run, raster):
    world = raster(np.ones((180, 360)), crs="EPSG:4326", cell=(1, 1), corner=(0, 90))
    zone = vectors("Polygon", "Polygon((-5 0, 5 0, 5 10, -5 10, -5 0))", crs="EPSG:4326")
    assert columns(run("distribution", world, ZONES=zone, STATISTICS="memory:")["STATISTICS"])["cells"] == [
        100
    ]


def test_zones_that_meet_on_cell_centres_share_no_cell(run, raster):
    quarters = [box(top, left, top + 19, left + 19) for top in (-9.5, 10.5) for left in (-9.5, 10.5)]
    result = run("distribution", raster(P), ZONES=vectors("Polygon", *quarters), STATISTICS="memory:")
    assert sum(columns(result["STATISTICS"])["cells"]) == P.size


def test_outlets_on_one_cell_are_a_warning(run, raster):
    run("catchments", raster(V), OUTLETS=vectors("Point", f"Point({xy(10, 5)})", f"Point({xy(10, 6)})"))
    assert "so have the same catchment: 1" in run.warnings
