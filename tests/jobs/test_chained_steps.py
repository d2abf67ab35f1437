"""One algorithm's result as the next one's input."""

import numpy as np
import pytest
from support.files import saved, vectors, xy
from support.terrains import V

ROWS, COLUMNS = np.indices((40, 21))
VALLEY = 50 + 0.5 * abs(COLUMNS - 10) - 0.1 * ROWS


@pytest.fixture
def river(plugin, tmp_path):
    return saved(vectors("LineString", f"LineString({xy(0, 10)}, {xy(39, 10)})"), tmp_path / "river.gpkg")


@pytest.fixture(params=["one piece", "tiles"])
def way(request, monkeypatch):
    if request.param == "tiles":
        monkeypatch.setenv("DOWNSLOPE_TILE", "16")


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
