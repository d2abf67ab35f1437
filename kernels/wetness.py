"""The topographic wetness index, ln(a / tan b)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .accumulation import accumulate
from .arrays import check_raster
from .errors import InputError
from .flow import route
from .grid import Array
from .methods import INDEX_FORMS, ROUTINGS, WETNESS_METHODS, check_choice
from .parallel import bands, run_all
from .progress import portion
from .slopes import local_slope
from .specific_area import specific_area
from .surface import Surface, check_surface


class Wetness(NamedTuple):
    """Three Float32 rasters, with NaN where the DEM has no data."""

    twi: Array
    specific_area: Array  # metres; cells in the cell-count form
    slope: Array


def wetness_index(surface: Surface, method: str = "NMFD", form: str = "standard", slope: ArrayLike | None = None) -> Wetness:
    """The wetness index by one of `methods.WETNESS_METHODS`.

    `slope` replaces the method's own slopes: pass what `local_slope` gives for other settings, or
    for the unburnt DEM. The "cell-count" form is Rousseau's ln(cells upslope / (tan b + 1)).

    >>> from . import Grid, condition
    >>> plane = [[2, 2], [1, 1], [0, 0]]
    >>> np.exp(wetness_index(condition(plane, Grid(10)), "D8").twi[:, 0]).round()
    array([100., 200., 300.], dtype=float32)
    """
    with portion(0.75 if slope is None else 0.95):
        upslope = upslope_term(surface, method, form)
    with portion(0.2 if slope is None else 0.0):
        tangent = local_slope(surface, method) if slope is None else _checked_slope(slope, surface)
    return combine(upslope, tangent, form)


def upslope_term(surface: Surface, method: str, form: str) -> Array:
    """The index's numerator. It is worked out first, while no slopes take up memory."""
    check_choice("The method", method, WETNESS_METHODS)
    check_choice("The form", form, INDEX_FORMS)
    terrain, row = check_surface(surface).terrain, WETNESS_METHODS[method]
    with portion(0.35):
        flow = route(surface, row.routing)
    with portion(0.55):
        area = accumulate(flow, in_cells=form == "cell-count")
    receivers = flow.receivers
    del flow  # its order makes room for the result
    if form == "cell-count":
        return terrain.raster(area.astype(np.float32))
    return terrain.raster(specific_area(terrain, receivers, area, row.width, ROUTINGS[row.routing].contour))


def combine(upslope: Array, slope: Array, form: str) -> Wetness:
    twi = np.empty(upslope.shape, np.float32)

    def take_logarithm(band: tuple[int, int]) -> None:
        rows = slice(*band)
        np.log(upslope[rows], out=twi[rows])
        twi[rows] -= np.log1p(slope[rows]) if form == "cell-count" else np.log(slope[rows])

    run_all(take_logarithm, bands(twi.shape))
    return Wetness(twi, upslope, slope)


def _checked_slope(slope: ArrayLike, surface: Surface) -> Array:
    tangent = np.ma.filled(check_raster("The slope", slope, surface.shape).astype(np.float32), np.nan)
    has_data = ~np.isnan(surface.heights)
    if np.any(has_data & ~((tangent > 0) & (tangent < np.inf))):
        raise InputError("The slope must be positive wherever the DEM has data. Take it from local_slope.")
    tangent[~has_data] = np.nan
    return tangent
