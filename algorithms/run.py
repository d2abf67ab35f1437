"""One execution of an algorithm: its parameter values, its layers and its log."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from qgis.core import QgsProcessingContext, QgsProcessingFeedback

from .. import kernels
from ..kernels.methods import FLAT_ROUTINGS, check_choice, check_table_rows
from ..kernels.runtime.errors import InputError
from ..kernels.terrain.grid import Array
from .layers.dem import Dem
from .layers.frame import Frame
from .layers.inputs import Inputs, evaluated
from .layers.memory import check_fits
from .layers.outputs import Outputs
from .layers.rasters import Raster, RasterSource
from .layers.resampling import read_onto
from .layers.vectors import POLYGON, Vectors, read_vectors
from .layers.zones import WHOLE_RASTER, Zones
from .text import Log, plugin_version, tr

if TYPE_CHECKING:
    from .base import Algorithm

_TRUTH = {"true": True, "false": False, "1": True, "0": False, "yes": True, "no": False}


class Run:
    def __init__(
        self,
        algorithm: Algorithm,
        parameters: Mapping[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        inputs: Inputs,
        on_exit: ExitStack,
    ) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._inputs, self._on_exit = inputs, on_exit
        self.log = Log(feedback.pushInfo, feedback.pushWarning)
        self.settings = {
            definition.name(): self._value(definition)
            for definition in algorithm.parameterDefinitions()
            if not definition.isDestination()
        }
        metadata = {
            "DOWNSLOPE_ALGORITHM": algorithm.id(),
            "DOWNSLOPE_PARAMETERS": json.dumps(self.settings, ensure_ascii=False),
            "DOWNSLOPE_VERSION": plugin_version(),
        }
        self.outputs = Outputs(algorithm, parameters, context, metadata)
        on_exit.callback(self.outputs.clean_up)
        self.outputs.open()
        self.outputs.protect(inputs.files, inputs.tables)

    def __getitem__(self, name: str) -> Any:
        """A checked value. It is None if the parameter is optional and empty, and a name for a layer."""
        return self.settings[name]

    def _value(self, definition: Any) -> Any:
        """QGIS would turn a mistyped number, choice or switch into the default, silently."""
        name, kind = definition.name(), definition.type()
        if kind in ("raster", "source"):
            return self._inputs.names.get(name)
        value = evaluated(name, self._parameters.get(name), self._context)
        if value is None:
            value = definition.defaultValue()
        if value is None:
            return None
        if kind == "boolean":
            check_choice(name, str(value).lower(), _TRUTH)
            return _TRUTH[str(value).lower()]
        if kind == "enum":
            return _chosen(definition, value)
        return _number(definition, value) if kind in ("number", "band") else str(value)

    def warn_unused(self, reason: str, *names: str) -> None:
        """Say so if any of these parameters was set, though it has no effect."""
        for name in names:
            definition = self._algorithm.parameterDefinition(name)
            if self[name] is not None and self[name] != definition.defaultValue():
                self.log.warn(
                    tr("{label} ({name}) does not apply {reason}, and is ignored.").format(
                        label=definition.description(), name=name, reason=reason
                    )
                )

    def cite(self, method: str, citation: str) -> None:
        self.log.info(tr("Method: {method}, after {citation}.").format(method=method, citation=citation))

    def source(self, name: str = "INPUT") -> RasterSource:
        source = self._inputs.rasters[name]
        extra = self.settings.get("NODATA") if name in ("INPUT", "SLOPE_DEM") else None
        return (
            source
            if extra is None
            else replace(source, nodata_ranges=(*source.nodata_ranges, (extra, extra)))
        )

    def raster(self, name: str) -> Raster:
        if name not in self._inputs.rasters:
            raise InputError(tr("{} is missing. Choose a raster layer.").format(name))
        raster = Raster(self.source(name), self.log)
        self._on_exit.callback(raster.close)
        self.outputs.protect(raster.files)
        return raster

    def main_raster(self) -> Raster:
        """The input, once it is known to fit in memory."""
        raster = self.raster("INPUT")
        self.check_fits(raster, raster.frame)
        return raster

    def check_fits(self, raster: Raster, frame: Frame) -> None:
        wide = self._algorithm.FLOAT64_EXTRA_BYTES * (raster.dtype == np.float64)
        check_fits(
            raster.name,
            frame.shape,
            self._algorithm.bytes_per_cell(self) + wide + 8 * self.outputs.rasters_in_memory,
        )

    def dem(self) -> Dem:
        return Dem(self.main_raster(), self["Z_UNIT"], self.log)

    def surface(self, dem: Dem, drains: Array | None = None) -> kernels.Surface:
        """Read the DEM and condition it by the drainage parameters."""
        self.cite(tr("{} routing on flats").format(self["FLATS"]), FLAT_ROUTINGS[self["FLATS"]])
        return kernels.condition(dem.read(0.15), dem.grid, self["FILL"], self["FLATS"], drains)

    def vectors(
        self, name: str, kinds: tuple[str, ...], frame: Frame, required: bool = True
    ) -> Vectors | None:
        """None if the parameter is empty. A `required` layer must have a feature on the frame."""
        if name not in self._inputs.vectors:
            return None
        return read_vectors(
            self._inputs.vectors[name], kinds, frame, self._context.transformContext(), self.log, required
        )

    def zones(self, raster: Raster, step_name: str, step: float | None) -> Zones:
        """The zones to tabulate a raster by. A `step` that cannot work is refused before reading."""
        if step is not None and step <= 0:
            raise InputError(tr("The {} must be greater than 0.").format(step_name))
        if step and self["ZONES"] is None and self["ZONE_RASTER"] is None:
            check_table_rows(raster.sampled_span() / step, step_name, step)
        frame = raster.frame
        if self["ZONES"] is not None and self["ZONE_RASTER"] is not None:
            raise InputError(tr("Both zone polygons and a zone raster are given. Choose one."))
        if polygons := self.vectors("ZONES", (POLYGON,), frame):
            return Zones.of_polygons(frame, polygons, self["ZONE_FIELD"], self.log)
        self.warn_unused(tr("without zone polygons"), "ZONE_FIELD")
        if self["ZONE_RASTER"] is None:
            return Zones(frame, [WHOLE_RASTER])
        labels = self.raster("ZONE_RASTER")
        return Zones.of_labels(frame, labels.name, read_onto(labels, frame, self.log, "near"))


def _chosen(definition: Any, value: Any) -> Any:
    if not definition.allowMultiple():
        check_choice(definition.name(), str(value), definition.options())
        return str(value)
    choices = [
        choice.strip()
        for item in (value if isinstance(value, (list, tuple)) else [value])
        for choice in str(item).split(",")
    ]
    for choice in choices:
        check_choice(definition.name(), choice, definition.options())
    return list(dict.fromkeys(choices))


def _number(definition: Any, value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    is_in_range = definition.type() == "band" or definition.minimum() <= number <= definition.maximum()
    if not (is_in_range and math.isfinite(number)):
        raise InputError(
            tr("{label} ({name}) cannot be {value}. {help}").format(
                label=definition.description(), name=definition.name(), value=value, help=definition.help()
            )
        )
    return int(number) if definition.type() == "band" else number
