"""The watershed report."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from downslope import kernels
from downslope.jobs.products import watershedreport
from downslope.kernels import methods
from downslope.pages.references import REFERENCES
from numpy.testing import assert_allclose
from support.files import box, columns, read, vectors, write_huge, xy
from support.terrains import P, V

TABLES = dict.fromkeys(("STATISTICS", "HISTOGRAM", "HYPSOMETRY", "WIDTH_FUNCTION"), "TEMPORARY_OUTPUT")


def test_nested_outlets_give_whole_watersheds_and_exact_tables(run, raster):
    outlets = vectors("Point", f"Point({xy(10, 6)})", f"Point({xy(4, 5)})", names=["lower", "upper"])
    result = run(
        "watershedreport", raster(V), OUTLETS=outlets, METHODS=["D8", "Dinf"], FORM="cell-count", **TABLES
    )
    statistics, heights, belts = (
        columns(result[name]) for name in ("STATISTICS", "HYPSOMETRY", "WIDTH_FUNCTION")
    )
    assert list(statistics)[:4] == ["zone", "method", "cells", "area"]
    assert list(zip(statistics["zone"], statistics["method"]))[:3] == [
        ("lower", "D8"),
        ("lower", "Dinf"),
        ("upper", "D8"),
    ]
    twi = kernels.wetness_index(kernels.condition(V, kernels.Grid(10)), "D8", form="cell-count").twi
    assert_allclose(
        [statistics[name][0] for name in ("cells", "mean", "median", "maximum")],
        [121, twi.mean(), np.median(twi), np.log(121 / 1.1)],
        rtol=1e-6,
    )
    assert sum(area for zone, area in zip(belts["zone"], belts["area"]) if zone == "upper") == pytest.approx(
        statistics["area"][2]
    )
    assert (heights["height"][0], heights["area"][0], heights["height"][100], heights["fraction"][100]) == (
        0,
        12100,
        60,
        0,
    )
    assert heights["fraction"][51] == pytest.approx(np.mean(heights["height"][51] < V))


def test_all_of_a_polygon_drains_to_one_outlet(run, raster, tmp_path):
    result = run(
        "watershedreport",
        raster(P),
        WATERSHEDS=vectors("Polygon", box(3, 3, 12, 12)),
        METHODS=["D8"],
        FOLDER=str(tmp_path / "maps"),
        **TABLES,
    )
    distance = read(tmp_path / "maps" / "001-1-distance.tif")
    assert (np.isfinite(distance).sum(), np.count_nonzero(distance == 0)) == (100, 1)
    assert read(tmp_path / "maps" / "001-1-twi-D8.tif")[distance == 0] == pytest.approx(np.log(1000 / 0.1))
    assert columns(result["STATISTICS"])["area"] == [10000]


@pytest.mark.parametrize("row", [4, 9])
def test_a_gap_in_the_stream_is_not_the_outlet(run, raster, tmp_path, row):
    dem = np.float32(V)
    dem[row, 5] = np.nan
    polygon = vectors("Polygon", box(0, 0, 10, 10))
    run("watershedreport", raster(dem), WATERSHEDS=polygon, METHODS=["D8"], FOLDER=str(tmp_path))
    assert np.argwhere(read(tmp_path / "001-1-distance.tif") == 0).tolist() == [[10, 5]]


def test_a_deep_fill_is_a_warning(run, raster):
    dem = P.copy()
    dem[8, 8] = -30
    run("watershedreport", raster(dem), WATERSHEDS=vectors("Polygon", box(3, 3, 12, 12)))
    assert "The fill is deep: up to 41.0 m" in run.warnings


def test_burning_moves_the_flow_but_not_the_slopes(run, raster, tmp_path):
    river = vectors("LineString", f"LineString({xy(0, 7)}, {xy(19, 7)})")
    dem = P + abs(np.indices(P.shape)[1] - 7) * 1e-3
    run(
        "watershedreport",
        raster(dem),
        WATERSHEDS=vectors("Polygon", box(2, 3, 15, 11)),
        STREAMS=river,
        METHODS=["D8"],
        FOLDER=str(tmp_path),
    )
    twi = read(tmp_path / "001-1-twi-D8.tif")
    assert twi[10, 7] > np.log(100 * 9 * 7)  # nearly all the rows above, at a slope of 0.1
    assert twi[10, 7] <= np.log(100 * 9 * 9) + 1e-3


@pytest.mark.parametrize("name", ["WATERSHEDS", "OUTLETS"])
def test_resampling(run, raster, name):
    dem = raster(np.kron(V, np.ones((2, 2))), cell=(5, 5))
    layer = (
        vectors("Polygon", box(0, 0, 10, 10))
        if name == "WATERSHEDS"
        else vectors("Point", f"Point({xy(10, 5)})")
    )
    found, expected = (
        columns(run("watershedreport", source, CELL_SIZE=size, **{name: layer})["STATISTICS"])
        for source, size in ((dem, 10), (raster(V), None))
    )
    assert found == expected


def test_only_the_watershed_of_a_huge_mosaic_is_read(run, raster, tmp_path):
    write_huge(tmp_path / "huge.vrt", 100_000, raster(V))
    polygons = vectors(
        "Polygon",
        box(50, 50, 60, 60),
        box(0, 0, 10, 10),
        box(-9, -9, -5, -5),
        box(0, 0, 90_000, 90_000),
        names=["empty", "good", "away", "vast"],
    )
    result = run("watershedreport", str(tmp_path / "huge.vrt"), WATERSHEDS=polygons, ZONE_FIELD="name")
    assert columns(result["STATISTICS"])["cells"] == [121, 121]
    for name in ("empty", "away", "vast"):
        assert f"“{name}” failed" in run.warnings
        assert f"“{name}” failed" in Path(result["OUTPUT"]).read_text(encoding="utf-8")


def test_names_stay_text_and_the_page_stands_alone(run, raster, tmp_path):
    names = ["<script>alert(1)</script>", "=1+1", "../x", "$\\frac{$ 地形"]
    polygons = vectors("Polygon", *[box(0, 0, 10, 10)] * 4, names=names)
    result = run(
        "watershedreport",
        raster(V),
        WATERSHEDS=polygons,
        ZONE_FIELD="name",
        METHODS=["D8"],
        STATISTICS=str(tmp_path / "s.csv"),
        FOLDER=str(tmp_path / "maps"),
    )
    assert columns(result["STATISTICS"])["zone"] == [names[0], "'=1+1", *names[2:]]
    stems = sorted(file.name[: -len("-dem.tif")] for file in tmp_path.rglob("*-dem.tif"))
    assert stems == ["001-script_alert_1_script", "002-1_1", "003-x", "004-frac_地形"]
    chart = run("widthfunction", raster(V), ZONES=polygons, ZONE_FIELD="name", CHART="TEMPORARY_OUTPUT")[
        "CHART"
    ]
    for path in (result["OUTPUT"], chart):
        page = Path(path).read_text(encoding="utf-8")
        assert "<script" not in page
        assert all(text in page for text in ("&lt;script&gt;", "=1+1", "../x", names[3]))
        assert not re.search(r'https?:|(src|href)="(?!#|data:)', page)


def test_a_watershed_is_a_plain_function_of_plain_data(run, raster, monkeypatch):
    analyse = watershedreport.analyse_watershed

    def as_if_on_another_machine(*arguments):
        return pickle.loads(pickle.dumps(analyse(*pickle.loads(pickle.dumps(arguments)))))

    monkeypatch.setattr(watershedreport, "analyse_watershed", as_if_on_another_machine)
    river = vectors("LineString", f"LineString({xy(0, 5)}, {xy(10, 5)})")
    assert (
        columns(
            run(
                "watershedreport", raster(V), WATERSHEDS=vectors("Polygon", box(0, 0, 10, 10)), STREAMS=river
            )["STATISTICS"]
        )["area"]
        == [12100] * 2
    )


def test_every_method_in_the_report_has_a_full_reference():
    assert {row.citation for row in methods.WETNESS_METHODS.values()} <= set(REFERENCES)
