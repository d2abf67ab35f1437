"""The few rows and columns that stand for a DEM."""

from __future__ import annotations

import numpy as np

from ..terrain.grid import Array

_LINES = 64


def spread_over(count: int, most: int = _LINES) -> Array:
    """Evenly spaced indices that leave half a space at each end, or all of them."""
    taken = min(count, most)
    return ((np.arange(taken) + 0.5) * count / taken).astype(np.intp)


def as_heights(values: Array) -> Array:
    """A small part of a DEM as Float64, with NaN for no data."""
    heights = np.ma.filled(values.astype(np.float64), np.nan)
    heights[np.isinf(heights)] = np.nan
    return heights
