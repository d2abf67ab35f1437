"""Nodata that passes for heights, and that only the other heights give away."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..kernels.terrain.grid import Array

# Each of these is a true height somewhere, in some unit.
_STAND_INS = np.array(
    [-999, -999.9, -999.99, -9998, -9999.9, -9999.99, -8888, 9999, 32767, 65535, 99999, 999999], np.float32
)
_LEAST_GAP = 300  # land is continuous, so its highest cell is never this far above the next
_LEAST_GAP_SHARE = 0.05  # of the other heights' range
_LEAST_PATCH_CELLS = 20  # no summit is this level
_BLEND_CELLS = (6, 3, 1)  # how far a warp may have smeared nodata
_LEAST_BLEND = 0.02  # of the way from the land to the nodata value
_LEAST_MARGIN = 20
_WRAP = 2**16
_DEEPEST = 12_000


def extremes_of(values: Array) -> tuple[float, float]:
    """NaN if there is no data."""
    return float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))


def blank_stand_ins(heights: Array, extremes: tuple[float, float]) -> list[float]:
    """Blank each usual stand-in that is the extreme value and far from all others, and list them."""
    for value in extremes:
        if np.float32(value) in _STAND_INS and _stands_apart(heights, value):
            heights[heights == value] = np.nan
            return [value, *blank_stand_ins(heights, extremes_of(heights))]
    return []


def _stands_apart(heights: Array, value: float) -> bool:
    def is_far(is_left_out: Array) -> bool:
        low, high = extremes_of(np.where(is_left_out, np.nan, heights))
        return max(low - value, value - high) > max(_LEAST_GAP, _LEAST_GAP_SHARE * (high - low))

    is_value = heights == value
    if is_far(is_value):
        return True
    return int(np.count_nonzero(is_value)) >= _LEAST_PATCH_CELLS and is_far(_widened(is_value, 1))


def looks_wrapped(values: Array) -> bool:
    """Whether these are signed 16-bit heights read without their sign: some near 65,536, and none midway."""
    lowest, highest = extremes_of(values)
    is_near_wrap = lowest >= 0 and _WRAP - 500 < highest < _WRAP
    return is_near_wrap and not np.any((values > _DEEPEST) & (values < _WRAP - _DEEPEST))


def blank_blends(heights: Array, nodata_values: Iterable[float]) -> int:
    """Blank the rim that a warp has mixed from land and undeclared nodata, and count its cells."""
    if not any(_has_blend(heights, value) for value in nodata_values) or looks_wrapped(heights):
        return 0
    from scipy import ndimage

    missing = np.isnan(heights)
    for reach in _BLEND_CELLS:
        inland = ~_widened(missing, reach)
        if 2 * np.count_nonzero(inland) >= np.count_nonzero(~missing):
            break
    low, high = extremes_of(np.where(inland, heights, np.nan))
    margin = max(_LEAST_MARGIN, (high - low) / 4)
    outside = (heights < low - margin) | (heights > high + margin)
    blends = ndimage.binary_propagation(missing, np.ones((3, 3)), missing | outside) & outside
    heights[blends] = np.nan
    return int(np.count_nonzero(blends))


def _has_blend(heights: Array, nodata: float) -> bool:
    """Whether the height nearest to the nodata value lies beside nodata, at the foot of a huge step."""
    by_row = (np.fmin if nodata < 0 else np.fmax).reduce(heights, axis=1)
    if np.isnan(by_row).all():
        return False
    find = np.nanargmin if nodata < 0 else np.nanargmax
    row = int(find(by_row))
    column, reach = int(find(heights[row])), _BLEND_CELLS[0]
    around = heights[max(0, row - reach) : row + reach + 1, max(0, column - reach) : column + reach + 1]
    low, high = extremes_of(around)
    return bool(np.isnan(around).any()) and high - low > _LEAST_BLEND * min(abs(nodata), 1e5)


def _widened(cells: Array, reach: int) -> Array:
    from scipy import ndimage  # slow to import, and seldom needed

    return ndimage.maximum_filter(cells, 2 * reach + 1)
