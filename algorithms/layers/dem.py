"""A raster of heights: its unit, its cells on the ground, and what is worth a warning."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from ...kernels.runtime.progress import portion
from ...kernels.terrain.grid import Array
from ..text import Log, tr
from .frame import spatial_reference
from .ground import ground_grid
from .raster_writing import Band
from .rasters import Raster, require_data


class HeightUnit(NamedTuple):
    name: str
    metres: float
    symbol: str  # as written on a band


_UNITS = {
    HeightUnit("metres", 1.0, "m"): r"m|met(er|re)s?",
    HeightUnit("centimetres", 0.01, "cm"): r"cm|centimet(er|re)s?",
    HeightUnit("feet", 0.3048, "ft"): r"ft|(int(ernationa)?l)?f(oo|ee)t(int(ernationa)?l)?",
    HeightUnit(
        "us-feet", 1200 / 3937, "US survey foot"
    ): r"us(survey)?f(oo|ee)?t|f(oo|ee)?tus|surveyf(oo|ee)t",
    HeightUnit("decimetres", 0.1, "dm"): r"dm|decimet(er|re)s?",
    HeightUnit("millimetres", 0.001, "mm"): r"mm|millimet(er|re)s?",
    HeightUnit("kilometres", 1000.0, "km"): r"km|kilomet(er|re)s?",
}
Z_UNITS = ("auto", "metres", "centimetres", "feet", "us-feet")


def unit_named(text: str) -> HeightUnit | None:
    """The unit that a band's text names. A datum may follow, as in "ft above NAVD88"."""
    words = re.findall("[a-z]+", text.lower())
    for count in range(len(words), 0, -1):
        for unit, spellings in _UNITS.items():
            if re.fullmatch(spellings, "".join(words[:count])):
                return unit
    return None


def _unit_of_size(metres: float, name: str) -> HeightUnit:
    return next(
        (unit for unit in _UNITS if math.isclose(unit.metres, metres, rel_tol=1e-7)),
        HeightUnit(name, metres, name),
    )


def height_unit(raster: Raster, choice: str, log: Log, fallback: HeightUnit | None = None) -> HeightUnit:
    """The chosen unit, else the band's, the vertical CRS's, `fallback`, a projected CRS's, or metres."""
    unit, reason = _find_unit(raster, choice, log, fallback)
    log.info(
        tr("Heights of {name} are in {unit} ({reason}).").format(
            name=raster.name, unit=unit.name, reason=reason
        )
    )
    return unit


def _find_unit(raster: Raster, choice: str, log: Log, fallback: HeightUnit | None) -> tuple[HeightUnit, str]:
    if chosen := unit_named(choice):
        return chosen, tr("as chosen")
    if declared := unit_named(raster.unit):
        return declared, tr("the band's unit")
    if raster.unit.strip():
        log.warn(
            tr(
                "The height unit “{unit}” of {name} is not known. Set the height unit if the one below is "
                "wrong."
            ).format(unit=raster.unit, name=raster.name)
        )
    systems = [spatial_reference(wkt) for wkt in (raster.frame.crs, raster.file_crs) if wkt]
    for crs in systems:
        if crs.IsCompound():
            return _unit_of_size(crs.GetTargetLinearUnits("VERT_CS"), crs.GetAttrValue("VERT_CS|UNIT")), tr(
                "the vertical CRS's unit"
            )
    if fallback:
        return fallback, tr("as its heights fit the elevation model's")
    if systems and systems[0].IsProjected() and systems[0].GetLinearUnits() > 0:
        return _unit_of_size(systems[0].GetLinearUnits(), systems[0].GetLinearUnitsName()), tr(
            "the CRS's unit"
        )
    return _unit_of_size(1.0, ""), tr("the file does not say")


class Dem:
    """An open DEM. Nothing is read until `read`."""

    def __init__(self, raster: Raster, z_unit: str, log: Log) -> None:
        self.raster, self.frame, self._log = raster, raster.frame, log
        self.unit = height_unit(raster, z_unit, log)
        self.grid = ground_grid(raster.name, raster.frame, log, self.unit.metres)

    def heights_band(self, title: str) -> Band:
        """For an output of heights in this DEM's own unit."""
        crs = spatial_reference(self.frame.crs) if self.frame.crs else None
        assumed = crs.GetLinearUnits() if crs and crs.IsProjected() else 1.0
        needs_unit = not math.isclose(self.unit.metres, assumed, rel_tol=1e-7)
        return Band(title, self.raster.dtype, self.unit.symbol, needs_unit=needs_unit)

    def read(self, share_of_bar: float) -> Array:
        with portion(share_of_bar):
            heights = require_data(self.raster.name, self.raster.read())
        warn_of_faults(self.raster.name, heights, self._log)
        return heights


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
