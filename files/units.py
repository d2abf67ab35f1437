"""The unit of a raster's heights."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from .frame import spatial_reference
from .messages import Log, tr
from .rasters import Raster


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
