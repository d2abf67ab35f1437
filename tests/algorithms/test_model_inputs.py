"""What a rainfall-runoff model starts from: subbasins, the longest path and the unit hydrograph."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.files import box, columns, read, vectors, xy
from support.terrains import P, V, random_terrain

TEMPORARY = "TEMPORARY_OUTPUT"


def gauges(names=("mill", "ford")):
    return vectors("Point", f"Point({xy(10, 5)})", f"Point({xy(4, 5)})", names=names)


def test_subbasins_have_the_numbers_of_the_streams(run, raster):
    dem = random_terrain(4)[0] + 100
    source = raster(dem)
    lines = columns(run("streams", source, THRESHOLD_KM2=0.001, LINES=TEMPORARY)["LINES"])
    result = run("subbasins", source, THRESHOLD_KM2=0.001, HILLSLOPES=TEMPORARY, POLYGONS=TEMPORARY)
    labels, table = read(result["OUTPUT"]), columns(result["POLYGONS"])
    assert " ".join(table) == "link downstream order area mean_height mean_slope channel_length channel_slope"
    assert len(table["link"]) > 10
    for ours, theirs in (("link",) * 2, ("downstream",) * 2, ("order",) * 2, ("channel_length", "length")):
        assert table[ours] == lines[theirs]
    assert_array_equal(read(result["HILLSLOPES"]) // 10, labels)
    assert table["area"] == [100 * np.sum(labels == link) for link in table["link"]]
    assert table["area"] == [feature.geometry().area() for feature in result["POLYGONS"].getFeatures()]
    assert_allclose(table["mean_height"], [dem[labels == link].mean() for link in table["link"]], rtol=1e-6)
    lost = np.sum(np.isnan(labels) & ~np.isnan(dem)) / np.sum(~np.isnan(dem))
    assert f"and is nodata: {lost:.0%}" in run.info


def test_each_gauge_gets_the_longest_path_of_its_whole_catchment(run, raster):
    result = run(
        "longestflowpath", raster(V), OUTLETS=gauges(), SNAP=0, ROUTING="D8", UPSLOPE_LENGTH=TEMPORARY
    )
    table = columns(result["OUTPUT"])
    assert " ".join(table) == "catchment length smooth_length drop slope slope_10_85 kirpich_minutes name"
    assert (table["length"], table["drop"], table["name"]) == ([150, 90], [60, 54], ["mill", "ford"])
    lines = [feature.geometry() for feature in result["OUTPUT"].getFeatures()]
    assert [line.length() for line in lines] == [150, 90]
    assert lines[1].asWkt().endswith(f"{xy(4, 5).replace('.0', '')})")
    assert read(result["UPSLOPE_LENGTH"])[:, 5].tolist() == list(range(50, 160, 10))


def test_an_outlet_on_a_divide_has_a_path_of_no_length(run, raster):
    paths = run("longestflowpath", raster(V), OUTLET_POINT=xy(0, 0).replace(" ", ","), SNAP=0)["OUTPUT"]
    assert [columns(paths)[name] for name in ("length", "slope")] == [[0], [None]]


def test_no_water_slips_through_a_diagonal_dam(run, raster):
    rows, across = np.indices((11, 11))
    source, dam = raster(30.0 - rows - across), vectors("LineString", f"LineString({xy(9, 0)}, {xy(0, 9)})")
    whole = np.nansum(read(run("catchments", source, OUTLETS=dam)["OUTPUT"])) * 100
    assert whole == 5500
    assert sum(columns(run("unithydrograph", source, OUTLETS=dam)["OUTPUT"])["area"]) == pytest.approx(whole)
    assert 50 < columns(run("longestflowpath", source, OUTLETS=dam)["OUTPUT"])["length"][0] < 65


def test_without_outlets_the_largest_basin_is_taken(run, raster):
    source = raster(np.hstack([V[:, 3:8], V]))
    assert columns(run("longestflowpath", source, ROUTING="D8")["OUTPUT"])["catchment"] == [1]
    assert "(500105, 4999895) drains" in run.info
    assert set(columns(run("unithydrograph", source)["OUTPUT"])["zone"]) == {"1"}
    assert not run.warnings


def test_the_hydrographs_of_nested_gauges_and_their_chart(run, raster):
    names = ["<script>", "$\\frac{$"]
    result = run(
        "unithydrograph",
        raster(V),
        OUTLETS=gauges(names),
        SNAP=0,
        THRESHOLD_KM2=0.001,
        CHANNEL_VELOCITY=0.5,
        TIME_STEP=2,
        TRAVEL_TIME=TEMPORARY,
        CHART=TEMPORARY,
    )
    table = {name: np.array(values) for name, values in columns(result["OUTPUT"]).items()}
    assert list(table) == ["zone", "lower", "upper", "time", "area", "discharge"]
    areas = columns(run("catchments", raster(V), OUTLETS=gauges(), SNAP=0, SNAPPED=TEMPORARY)["SNAPPED"])[
        "area"
    ]
    assert_allclose([120_000 * table["discharge"][table["zone"] == name].sum() for name in names], areas)
    assert_allclose(read(result["TRAVEL_TIME"])[:, 5] * 3, [4, 3, 2, 1, 0, 5, 4, 3, 2, 1, 0], rtol=1e-6)
    page = Path(result["CHART"]).read_text(encoding="utf-8")
    assert "<script" not in page
    assert all(text in page for text in ("&lt;script&gt;", names[1], "Discharge (m³/s per mm)"))


def test_doubtful_velocities_and_outlets_off_the_channels_are_named(run, raster):
    lake = vectors("Polygon", box(2, 2, 3, 3), names=["pond"])
    run("unithydrograph", raster(P), OUTLETS=lake, THRESHOLD_KM2=0.001, HILLSLOPE_VELOCITY=2)
    assert "are not swapped" in run.warnings
    assert "at the hillslope velocity: pond" in run.warnings


@pytest.mark.parametrize(
    ("algorithm", "parameters", "message"),
    [
        ("subbasins", {"THRESHOLD_KM2": 0.012}, "there is no link"),
        ("unithydrograph", {"HILLSLOPE_VELOCITY": 0}, "(HILLSLOPE_VELOCITY) must be greater than 0"),
        ("unithydrograph", {"TIME_STEP": 1e-9}, "the limit is 1,000,000"),
    ],
)
def test_refusals(run, raster, algorithm, parameters, message):
    assert message in run.refusal(algorithm, raster(V), **parameters)
