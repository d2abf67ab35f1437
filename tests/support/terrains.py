"""Small DEMs with known answers, and random ones."""

from pathlib import Path

import numpy as np
from downslope.kernels import Grid
from scipy import ndimage

ROOT = Path(__file__).resolve().parents[2]

_rows, _columns = np.indices((11, 11))
V = 10.0 * abs(_columns - 5) + (10 - _rows)  # under D8, all 121 cells drain to (10, 5)
P = np.repeat(np.arange(20.0, 0, -1)[:, None], 20, axis=1)  # falls south at 0.1 on cells of 10 m
P_ROW = np.repeat(np.arange(1.0, 21)[:, None], 20, axis=1)
V.flags.writeable = P.flags.writeable = False


def random_terrain(seed, most=40):
    """A DEM and a grid: hills and noise, and by turns flats, holes, oblong cells and degrees."""
    random = np.random.default_rng(seed)
    shape = tuple(random.integers(6, most, 2))
    dem = 60 * ndimage.gaussian_filter(random.normal(size=shape), 2) + random.normal(size=shape)
    if seed % 2:
        dem = np.round(dem / random.choice([1, 3, 8]))
    if seed % 3:
        dem[ndimage.binary_dilation(random.random(shape) < 0.01, iterations=seed % 3)] = np.nan
    grids = [
        Grid(10),
        Grid(7, 13),
        Grid.geographic(60 - 0.01 * np.arange(shape[0]), 0.0003, 0.0002),
        Grid(30, z_factor=0.3048),
        Grid(1),
    ]
    return dem.astype(np.float32 if seed % 4 < 2 else np.float64), grids[seed % 5]


def winding_channel(rows, columns):
    """Walls at 1000 round a level channel at 0 that snakes down to one gap, at -1 in the last row."""
    dem = np.full((2 * rows + 1, columns), 1000, np.float32)
    dem[1::2, 1:-1] = 0
    dem[2:-1:4, 1] = dem[4:-1:4, -2] = 0
    dem[-1, 1 if rows % 2 else -2] = -1
    return dem
