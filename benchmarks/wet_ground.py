"""How well each index finds the mapped peat of one boreal catchment."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from scipy import stats

from .. import kernels
from ..kernels.methods import WETNESS_METHODS
from ..kernels.terrain.grid import Array, Grid
from .pages import publish

GRID = Grid(16)
SMOOTHINGS = (0, 16, 32, 64)
_PEAT = 4
_HECTARES = (1, 4, 8)


def read(path: Path) -> Array:
    values = np.loadtxt(path, skiprows=6)
    return np.where(values == -9999, np.nan, values)


def auc(wetness: Array, soil: Array) -> float:
    """The chance that a cell of peat scores wetter than one of another soil. Ties count half."""
    peat, other = wetness[soil == _PEAT], wetness[soil < _PEAT]
    return float(stats.mannwhitneyu(peat, other).statistic / (peat.size * other.size))


def index_of(dem: Array, method: str) -> Array:
    return kernels.wetness_index(kernels.condition(dem, GRID, flats="nearest-outlet"), method).twi


def publish_peat(folder: Path) -> None:
    dem, soil, streams = (read(folder / f"{name}.dat") for name in ("dem", "soilclass", "stream"))
    rows = []
    for method in WETNESS_METHODS:
        maps = [kernels.smooth(index_of(dem, method), GRID, sigma) for sigma in SMOOTHINGS]
        maps.append(index_of(kernels.smooth(dem, GRID, 16), method))
        rows.append([f"`{method}`", *(f"{auc(index, soil):.3f}" for index in maps)])
    smoothed = [f"{sigma} m" for sigma in SMOOTHINGS[2:]]
    headings = ["Index", "As it is", "Smoothed by 16 m", *smoothed, "From a DEM smoothed by 16 m"]
    publish("accuracy", "peat by index", headings, sorted(rows, key=lambda row: row[1], reverse=True))

    surface = kernels.condition(dem, GRID)
    area = kernels.flow_accumulation(kernels.route(surface))
    dryness = {
        **{
            f"Depth to water, with channels from {size} ha": kernels.depth_to_water(
                dem, GRID, area >= 1e4 * size
            )
            for size in _HECTARES
        },
        "Depth to water, with the mapped streams": kernels.depth_to_water(dem, GRID, streams > 0),
        "Horn's slope alone": kernels.local_slope(surface, slope_method="Horn"),
        "The steepest slope down alone": kernels.local_slope(surface, slope_method="max-downslope"),
    }
    rows = [[name, f"{auc(-values, soil):.3f}"] for name, values in dryness.items()]
    publish("accuracy", "peat by other maps", ["Other map", "AUC"], rows)
