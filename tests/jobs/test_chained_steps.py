"""One algorithm's result as the next one's input."""

import numpy as np
import pytest
from support.files import box, read, saved, vectors, xy
from support.terrains import V

ROWS, COLUMNS = np.indices((40, 21))
VALLEY = 50 + 0.5 * abs(COLUMNS - 10) - 0.1 * ROWS


@pytest.fixture
def river(plugin, tmp_path):
    return saved(vectors("LineString", f"LineString({xy(0, 10)}, {xy(39, 10)})"), tmp_path / "river.gpkg")


def test_the_index_of_a_burnt_dem_asks_for_the_unburnt_slopes(job, raster, river, way):
    dem = raster(VALLEY)
    burnt = job("burn", dem, STREAMS=river)["OUTPUT"]
    assert not job.warnings
    job("nmfdtwi", burnt)
    assert "Give the unburnt DEM as SLOPE_DEM" in job.warnings
    job("nmfdtwi", burnt, SLOPE_DEM=dem)
    assert not job.warnings


def test_burning_tells_of_the_heavy_filling_that_it_hides_from_the_next_step(job, raster, river, way):
    dem = raster(np.where((abs(ROWS - 20) < 10) & (abs(COLUMNS - 4) < 3), 20, VALLEY))
    job("burn", dem, STREAMS=river, BUFFER_CELLS=1)
    assert "The filling is heavy" in job.warnings
    assert "turn off FILL here" in job.warnings
    job("burn", dem, STREAMS=river, BUFFER_CELLS=1, FILL=False)
    assert "heavy" not in job.warnings


def test_our_own_directions_as_a_dem_name_their_codes(job, raster):
    directions = job("d8ltd", raster(V), ENCODING="TauDEM")["OUTPUT"]
    assert "INPUT_CODES: set that to TauDEM" in job.refusal("streams", directions)


@pytest.mark.parametrize("step", ["fill", "breach"])
def test_a_burnt_dem_is_still_known_after_another_step(job, raster, river, way, step):
    dem = raster(VALLEY)
    job("hand", job(step, job("burn", dem, STREAMS=river)["OUTPUT"])["OUTPUT"])
    assert "Give the unburnt DEM as HEIGHT_DEM" in job.warnings
    job("hand", job(step, dem)["OUTPUT"])
    assert "burnt" not in job.warnings


@pytest.mark.parametrize(("algorithm", "second"), [("hand", "HEIGHT_DEM"), ("twi", "SLOPE_DEM")])
def test_a_burnt_second_dem_is_warned_of(job, raster, river, way, algorithm, second):
    dem = raster(VALLEY)
    job(algorithm, dem, **{second: job("burn", dem, STREAMS=river)["OUTPUT"]})
    assert "Are the two swapped?" in job.warnings


def broken_river(folder, end, gap, last):
    lines = (f"LineString({xy(top, 10)}, {xy(bottom, 10)})" for top, bottom in ((0, end), (end + gap, last)))
    return saved(vectors("LineString", *lines), folder / "broken.gpkg")


ALONG, ACROSS = np.indices((120, 21))
BANKS = 100 + 0.5 * abs(ACROSS - 10)
FALLING = {
    "clean": BANKS - 0.2 * ALONG,
    "noisy": BANKS - 0.05 * ALONG + np.random.default_rng(0).normal(0, 0.3, ALONG.shape),
    "whole metres": np.round(BANKS - 0.1 * ALONG),
    "a lake": BANKS - 0.2 * np.minimum(ALONG, 20) - 0.2 * np.maximum(ALONG - 70, 0),
}


def cells_drained(job, dem, river):
    burnt = job("burn", dem, STREAMS=river)["OUTPUT"]
    warnings = job.warnings
    return read(job("flowaccumulation", burnt, ROUTING="D8", UNITS="cells")["OUTPUT"]), warnings


@pytest.mark.parametrize(("end", "gap"), [(16, 8), (60, 8), (80, 25)])
@pytest.mark.parametrize("land", FALLING)
def test_a_river_whose_line_breaks_off_does_not_run_backwards(
    job, raster, plugin, tmp_path, way, end, gap, land
):
    area, _ = cells_drained(job, raster(FALLING[land]), broken_river(tmp_path, end, gap, 119))
    assert area[119, 10] > 0.98 * area.size


def test_a_mouth_behind_a_dune_stays_an_exit_and_is_told_of(job, raster, plugin, tmp_path, way):
    dem = 5 + 0.02 * (119 - ALONG) + 0.02 * abs(ACROSS - 10) + 8 * np.exp(-(((119 - ALONG) / 25) ** 2))
    river = saved(vectors("LineString", f"LineString({xy(20, 10)}, {xy(119, 10)})"), tmp_path / "river.gpkg")
    area, warnings = cells_drained(job, raster(dem), river)
    assert area[119, 10] > 0.8 * area.size
    assert "leave the DEM well above most of their course, at (500105, 4998805)" in warnings


def test_a_river_that_is_drawn_from_its_mouth_keeps_its_exit(job, raster, plugin, tmp_path, way):
    river = saved(vectors("LineString", f"LineString({xy(119, 10)}, {xy(20, 10)})"), tmp_path / "river.gpkg")
    area, warnings = cells_drained(job, raster(FALLING["clean"]), river)
    assert area[119, 10] == area.size
    assert not warnings


@pytest.mark.parametrize("watershed", ["OUTLETS", "WATERSHEDS"])
def test_a_trench_that_ends_inland_is_no_sink_in_the_report(job, raster, plugin, tmp_path, watershed):
    layer = (
        vectors("Point", f"Point({xy(39, 10)})")
        if watershed == "OUTLETS"
        else vectors("Polygon", box(0, 0, 39, 20))
    )
    given = {watershed: saved(layer, tmp_path / "given.gpkg"), "STREAMS": broken_river(tmp_path, 20, 3, 39)}
    results = job("watershedreport", raster(VALLEY), SINK_DEPTH=2, POLYGONS="memory:", **given)
    assert results["POLYGONS"].columns["area"] == pytest.approx([100 * VALLEY.size])
    assert "Real sinks keep" not in job.warnings


def test_lines_as_lakes_are_named_and_the_rivers_still_burnt(job, raster, river):
    dem = raster(VALLEY)
    expected = read(job("burn", dem, STREAMS=river)["OUTPUT"])
    assert np.array_equal(read(job("burn", dem, STREAMS=river, LAKES=river)["OUTPUT"]), expected)
    assert "holds line features, but a polygon layer is wanted" in job.warnings
