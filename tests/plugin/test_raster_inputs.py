"""The rasters that users bring. Each must give what the clean file gives, or say why not."""

import math
from pathlib import Path

import numpy as np
import pytest
from downslope import kernels
from downslope.algorithms.layers.dem import unit_named
from downslope.algorithms.layers.memory import available_bytes
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal, osr
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer, QgsRasterRange
from support.files import NORTH, WEST, box, columns, read, vectors, write, write_huge, xy
from support.terrains import P_ROW, P, V

TEMPORARY = "TEMPORARY_OUTPUT"
CORNER = np.indices(V.shape).sum(axis=0) < 2
FOOT = 1200 / 3937
ALL_ALGORITHMS = [
    "fill",
    "burn",
    "d8ltd",
    "flowaccumulation",
    "streams",
    "catchments",
    "nmfdtwi",
    "twi",
    "flowdistance",
    "widthfunction",
    "distribution",
    "watershedreport",
]


def index_of(values, grid=None):
    return kernels.wetness_index(
        kernels.condition(values, grid or kernels.Grid(10), flats="nearest-outlet")
    ).twi


def assert_reads_as(run, source, values, **parameters):
    assert_allclose(read(run("nmfdtwi", source, **parameters)["OUTPUT"]), index_of(values), rtol=1e-6)


def needs_of(algorithm):
    return {
        "burn": {"STREAMS": vectors("LineString", f"LineString({xy(0, 5)}, {xy(10, 5)})")},
        "watershedreport": {"WATERSHEDS": vectors("Polygon", box(0, 0, 10, 10))},
    }.get(algorithm, {})


def band(dataset):
    return dataset.GetRasterBand(1)


@pytest.mark.parametrize("dtype", ["u1", "i2", "u2", "i4", "u4", "i8", "f4", "f8"])
def test_data_types(run, raster, dtype):
    assert_reads_as(run, raster(V.astype(dtype)), V)
    assert not run.warnings


@pytest.mark.parametrize(
    ("suffix", "driver", "options"),
    [
        ("tif", "GTiff", ["COMPRESS=DEFLATE", "PREDICTOR=3", "TILED=YES"]),
        ("asc", "AAIGrid", []),
        ("img", "HFA", []),
        ("sdat", "SAGA", []),
        ("nc", "netCDF", []),
        ("gpkg", "GPKG", []),
        ("bil", "EHdr", []),
    ],
)
def test_formats(run, raster, suffix, driver, options):
    holed = np.float32(np.where(CORNER, -99999, V))
    assert_reads_as(
        run, raster(holed, suffix, driver=driver, options=options, nodata=-99999), np.where(CORNER, np.nan, V)
    )


def test_a_mosaic(run, raster, tmp_path):
    gdal.BuildVRT(
        str(tmp_path / "all.vrt"), [raster(V[:4]), raster(V[4:], corner=(WEST, NORTH - 40))]
    ).FlushCache()
    assert_reads_as(run, str(tmp_path / "all.vrt"), V)


def test_scale_offset_and_their_nodata(run, raster):
    stored = np.int16(np.where(CORNER, 77, 4 * (V + 100)))
    scaled = lambda dataset: (band(dataset).SetScale(0.25), band(dataset).SetOffset(-100))  # noqa: E731
    assert_array_equal(
        read(run("fill", raster(stored, nodata=77, edit=scaled))["OUTPUT"]), np.where(CORNER, np.nan, V)
    )
    for value in (77, 77 / 4 - 100):
        assert_reads_as(run, raster(stored, edit=scaled), np.where(CORNER, np.nan, V), NODATA=value)


@pytest.mark.parametrize(
    ("dtype", "value", "tag"),
    [
        ("i2", 32767, 32767),
        ("f4", np.nan, np.nan),
        ("f4", np.nan, None),
        ("f8", np.nan, -1),
        ("f4", np.inf, None),
        ("f4", -np.inf, -np.inf),
        ("f4", -1234.1, -1234.1),
        ("u4", 2**32 - 1, 2**32 - 1),
    ],
)
def test_declared_nodata(run, raster, dtype, value, tag):
    assert_reads_as(
        run, raster(np.where(CORNER, value, V).astype(dtype), nodata=tag), np.where(CORNER, np.nan, V)
    )
    assert not run.warnings


@pytest.mark.parametrize(
    ("dtype", "value"),
    [
        ("f4", -9999),
        ("i2", -32768),
        ("i2", 32767),
        ("i4", -(2**31)),
        ("f4", -3.4e38),
        ("f4", np.finfo("f4").min),
        ("f8", -1.7e308),
    ],
)
def test_undeclared_nodata(run, raster, dtype, value):
    assert_reads_as(run, raster(np.where(CORNER, value, V).astype(dtype)), np.where(CORNER, np.nan, V))
    assert "without declaring it" in run.warnings


@pytest.mark.parametrize("tag", [-9999, 1e300, 0.5])
def test_a_tag_that_the_type_cannot_hold(run, raster, tag):
    assert_reads_as(run, raster(np.uint8(V), nodata=tag), V)


def test_a_mask_band(run, raster):
    def mask(dataset):
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        band(dataset).GetMaskBand().WriteArray(np.uint8(255 * ~CORNER))

    assert_reads_as(run, raster(V, edit=mask), np.where(CORNER, np.nan, V))


def test_nodata_set_in_qgis(run, raster):
    layer = QgsRasterLayer(raster(np.where(CORNER, 500, V), nodata=0))
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(400, 600)])
    layer.dataProvider().setUseSourceNoDataValue(1, False)
    assert_reads_as(run, layer, np.where(CORNER, np.nan, V))


def test_heights_of_zero_and_below_stay_valid(run, raster):
    assert_reads_as(run, raster(V - 50), V)
    assert_array_equal(read(run("fill", raster(np.int16(V - 50)))["OUTPUT"]), V - 50)


def test_another_band(run, raster, tmp_path):
    gdal.BuildVRT(str(tmp_path / "bands.vrt"), [raster(-V), raster(V)], separate=True).FlushCache()
    assert_reads_as(run, str(tmp_path / "bands.vrt"), V, BAND=2)


@pytest.mark.parametrize("algorithm", ALL_ALGORITHMS)
@pytest.mark.parametrize("east_first", [False, True])
def test_every_algorithm_reads_a_turned_and_scaled_file_like_the_clean_one(
    run, raster, algorithm, east_first
):
    dem = np.where(CORNER, np.nan, V + np.indices(V.shape)[1] / 4)
    turn = np.s_[::-1, :: -1 if east_first else 1]
    turned = raster(
        np.int16(np.nan_to_num(4 * dem, nan=-32768))[turn],
        cell=(-10 if east_first else 10, -10),
        corner=(WEST + 110 * east_first, NORTH - 110),
        edit=lambda dataset: band(dataset).SetScale(0.25),
    )
    found, expected = (run(algorithm, source, **needs_of(algorithm)) for source in (turned, raster(dem)))
    table = "STATISTICS" if algorithm == "watershedreport" else "OUTPUT"
    if isinstance(found[table], str):
        assert_array_equal(read(found[table])[turn], read(expected[table]))
        assert gdal.Open(found[table]).GetGeoTransform() == gdal.Open(turned).GetGeoTransform()
    else:
        assert columns(found[table]) == columns(expected[table])


def test_esri_ascii_as_people_save_it(run, tmp_path):
    header = (
        f"NCOLS 11\nNROWS 11\nXLLCORNER {WEST}\nYLLCORNER {NORTH - 110}\nCELLSIZE 10.0\nNODATA_VALUE -9999\n"
    )
    text = header + "\n".join(" ".join(f"{value / 4:.2f}" for value in row) for row in V)
    (tmp_path / "DEM.ASC").write_bytes(text.replace(".", ",").replace("\n", "\r\n").encode())
    assert_reads_as(run, str(tmp_path / "DEM.ASC"), V / 4)
    assert "taken as metres" in run.warnings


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


def test_paths_with_any_characters(run, tmp_path):
    folder = tmp_path / "récup (1)" / "地形"
    folder.mkdir(parents=True)
    result = run(
        "nmfdtwi", write(folder / "é.tif", V), OUTPUT=str(folder / "湿.tif"), HISTOGRAM=str(folder / "湿.csv")
    )
    assert_array_equal(read(result["OUTPUT"]), index_of(V))
    assert sorted(file.name for file in folder.glob("[!é]*")) == ["湿.csv", "湿.tif"]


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


def test_a_collar_is_kept_and_pointed_out(run, raster):
    source = raster(np.pad(V + 1, 4))
    assert not np.isnan(read(run("nmfdtwi", source)["OUTPUT"])).any()
    assert "collar at the height 0" in run.warnings
    assert_reads_as(run, source, np.pad(V, 4, constant_values=np.nan), NODATA=0)
    assert not run.warnings


def test_holes_stay_and_are_counted(run, raster):
    dem = P.copy()
    dem[5:7, 5:7] = dem[12, 12] = dem[:3, 10] = np.nan
    assert_array_equal(np.isnan(read(run("nmfdtwi", raster(dem))["OUTPUT"])), np.isnan(dem))
    assert "”: 2. They stay nodata" in run.warnings


def test_a_wide_valley_of_int16_does_not_overflow(run, raster):
    rows, across = np.indices((301, 301))
    area = run(
        "flowaccumulation", raster(np.int16(10 * abs(across - 150) + 300 - rows)), ROUTING="D8", UNITS="cells"
    )["OUTPUT"]
    assert read(area)[300, 150] == 90601


@pytest.mark.parametrize("algorithm", ALL_ALGORITHMS)
@pytest.mark.parametrize(
    "values", [V[:1], V[:, 5:6], V[:1, :6][:, ::6], 0 * V], ids=["row", "column", "cell", "level"]
)
def test_degenerate_grids_give_a_result(run, raster, algorithm, values):
    corner = (WEST + 50, NORTH) if values.shape[1] == 1 else (WEST, NORTH)
    result = run(algorithm, raster(values, corner=corner), **needs_of(algorithm))
    output = result.get("STATISTICS", result["OUTPUT"])
    assert np.isfinite(read(output)).all() if isinstance(output, str) else columns(output)["area"][0] > 0


@pytest.mark.parametrize("algorithm", ALL_ALGORITHMS)
def test_unusable_rasters_are_refused_by_name_and_leave_nothing(run, raster, tmp_path, algorithm):
    cut = Path(raster(np.ones((300, 300), "f4")))
    cut.write_bytes(cut.read_bytes()[:3000])
    (tmp_path / "text.tif").write_text("no raster")
    cases = {
        raster(np.full(V.shape, -1.0), nodata=-1): "no cell of the DEM"
        if algorithm == "watershedreport"
        else "input1” holds only nodata",
        str(cut): "input0” cannot be read",
        str(tmp_path / "text.tif"): "text.tif” cannot be read",
        str(tmp_path / "missing.tif"): "missing.tif” cannot be read",
        raster(
            V, edit=lambda dataset: dataset.SetGeoTransform((WEST, 10, 1, NORTH, 1, -10))
        ): "rotated or sheared",
        raster(V, crs=None, cell=(0.001, 0.001), corner=(15, 45)): "look like degrees",
        raster(V, crs="EPSG:4326"): "has a CRS in degrees",
        raster(V + 1j): "complex numbers",
        raster(
            V, crs=None, edit=lambda dataset: dataset.SetGeoTransform((0, 1, 0, 0, 0, 1))
        ): "not georeferenced",
    }
    for source, message in cases.items():
        output = (
            tmp_path
            / "out"
            / {"watershedreport": "x.html", "widthfunction": "x.csv", "distribution": "x.csv"}.get(
                algorithm, "x.tif"
            )
        )
        assert message in run.refusal(algorithm, source, OUTPUT=str(output), **needs_of(algorithm))
        assert not output.parent.exists()


def test_a_web_map_is_refused(run, tmp_path):
    layer = QgsRasterLayer(f"type=xyz&url=file://{tmp_path}/{{z}}/{{x}}/{{y}}.png", "Streets", "wms")
    assert "“Streets” comes from a wms source" in run.refusal("nmfdtwi", layer)


@pytest.mark.parametrize("algorithm", ALL_ALGORITHMS)
def test_a_huge_grid_is_refused_before_it_is_read(run, tmp_path, algorithm):
    write_huge(tmp_path / "huge.vrt", 100_000)
    needs = (
        {"OUTLETS": vectors("Point", f"Point({xy(1, 1)})")}
        if algorithm == "watershedreport"
        else needs_of(algorithm)
    )
    message = run.refusal(algorithm, str(tmp_path / "huge.vrt"), **needs)
    assert "100,000 x 100,000 cells, which need" in message
    assert "2,147,483,647 cells" in message


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (
            {
                "proc/self/cgroup": "0::/a/b\n",
                "sys/fs/cgroup/a/b/memory.max": "max",
                "sys/fs/cgroup/a/memory.max": "5000",
                "sys/fs/cgroup/a/memory.current": "3000",
                "sys/fs/cgroup/a/memory.stat": "anon 1\ninactive_file 400\n",
            },
            2400,
        ),
        (
            {
                "proc/self/cgroup": "4:memory:/x\n",
                "sys/fs/cgroup/memory/memory.limit_in_bytes": "900",
                "sys/fs/cgroup/memory/memory.usage_in_bytes": "100",
            },
            800,
        ),
        (
            {
                "proc/self/limits": "Max address space  4096  4096  bytes",
                "proc/self/status": "VmSize:\t 1 kB",
            },
            3072,
        ),
        ({}, 9 * 1024),
    ],
)
def test_the_memory_limit_is_the_tightest_one(tmp_path, files, expected):
    for name, text in {"proc/meminfo": "MemTotal: 99 kB\nMemAvailable:   9 kB\n", **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert available_bytes(tmp_path) == expected


def test_an_alpha_band_of_any_type(run, raster, tmp_path):
    clipped = str(tmp_path / "clipped.tif")
    gdal.Warp(
        clipped, raster(np.float32(np.where(CORNER, -1, V)), nodata=-1), dstAlpha=True, dstNodata="None"
    ).FlushCache()
    assert_reads_as(run, clipped, np.where(CORNER, np.nan, V))


def test_minus_9999_is_a_height_in_a_packed_band(run, raster):
    packed = raster(np.int16(V - 10009), edit=lambda dataset: band(dataset).SetOffset(10009))
    assert_reads_as(run, packed, V)


@pytest.mark.parametrize(
    ("suffix", "driver"),
    [("dat", "ENVI"), ("nc", "netCDF"), ("asc", "AAIGrid"), ("img", "HFA"), ("sdat", "SAGA")],
)
def test_truncated_files_of_other_formats(run, raster, suffix, driver):
    file = Path(raster(np.float32(np.random.default_rng(0).random((300, 300))), suffix, driver=driver))
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 7 // 10])
    assert "cannot be read" in run.refusal("fill", str(file))


def test_a_crs_that_makes_cells_lean_is_refused(run, raster):
    assert "makes its cells lean" in run.refusal("twi", raster(V, crs="ESRI:54008", corner=(8e6, 5e6)))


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
