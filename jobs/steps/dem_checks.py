"""What in a DEM's heights is worth a warning."""

from __future__ import annotations

import numpy as np

from ...files.messages import Log, tr
from ...kernels.terrain.grid import Array


def warn_of_faults(name: str, heights: Array, log: Log) -> None:
    warn_of_collar(name, heights, log)
    _warn_of_holes(name, heights, log)


def warn_of_collar(name: str, heights: Array, log: Log) -> None:
    collar = _collar_value(heights)
    if collar is not None:
        log.warn(
            tr(
                "{name} has a wide collar at the height {value:g}. It is kept, since it may be sea. "
                "If it means no data, give it as the extra nodata value (NODATA)."
            ).format(name=name, value=collar)
        )


def _warn_of_holes(name: str, heights: Array, log: Log) -> None:
    if holes := _hole_count(heights):
        log.warn(
            tr(
                "Nodata holes inside {name}: {count:,}. They stay nodata, and water that reaches one leaves "
                "the DEM there. If they are gaps, close them with Fill NoData first."
            ).format(name=name, count=holes)
        )


def _collar_value(heights: Array) -> float | None:
    """A value that is 0 or an extreme, and covers much of the two outer rings of cells."""
    if min(heights.shape) < 5:
        return None
    outer, inner = (
        np.concatenate([z[0], z[-1], z[1:-1, 0], z[1:-1, -1]]) for z in (heights, heights[1:-1, 1:-1])
    )
    values, counts = np.unique(outer, return_counts=True)
    value = values[np.where(np.isnan(values), 0, counts).argmax()]
    if np.mean(outer == value) < 0.2 or np.mean(inner == value) < 0.15:
        return None
    lowest, highest = np.nanmin(heights), np.nanmax(heights)
    return float(value) if lowest < highest and value in (0, lowest, highest) else None


def _hole_count(heights: Array) -> int:
    """The patches of nodata that do not reach the border."""
    if not np.isnan(heights.min()):
        return 0
    missing = np.pad(np.isnan(heights), 1, constant_values=True)
    if np.count_nonzero(missing[:, 1:] != missing[:, :-1], axis=1).max() <= 2:  # no row has a gap
        return 0
    from scipy import ndimage  # slow to import, and seldom needed

    return ndimage.label(missing, np.ones((3, 3)))[1] - 1
