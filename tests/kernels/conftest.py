import pytest
from downslope.kernels.conditioning import flats
from downslope.kernels.routing import sweeps
from downslope.kernels.runtime import parallel


@pytest.fixture
def small_bands(monkeypatch):
    """Cut even a tiny DEM into bands and slices, so that every seam is tested."""
    monkeypatch.setattr(parallel, "BAND_CELLS", 1)
    monkeypatch.setattr(flats, "_BATCH_CELLS", 50)
    monkeypatch.setattr(sweeps, "BAND_ROWS", 5)
    monkeypatch.setattr(sweeps, "SLICE_CELLS", 256)
