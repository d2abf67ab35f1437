"""The destinations of one run. Each is resolved once and checked before the work, and all of them
appear together at the end, or not at all."""

from __future__ import annotations

import contextlib
import re
import uuid
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsRasterLayer,
    QgsVectorFileWriter,
)
from qgis.PyQt.QtCore import Qt

from ...kernels.errors import InputError
from ...kernels.grid import Array
from ...kernels.progress import portion, report
from ..display.styles import RasterStyle, Style, apply_on_loading
from ..text import tr
from .frame import Frame
from .gdal_errors import checked, gdal_errors
from .raster_writing import Band, check_format, write_raster
from .staging import Staged, refuse_overwriting
from .tables import Table

MEMORY = "memory:"
_PROVIDER_PREFIX = re.compile(r"[a-z]{3,}:")  # such as memory:, ogr: or postgres:


class Outputs:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: Mapping[str, Any],
        context: QgsProcessingContext,
        metadata: Mapping[str, str],
    ) -> None:
        self.metadata = metadata
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._destinations: dict[str, str] = {}
        self._staged: dict[str, Staged] = {}
        self._in_memory: list[str] = []
        self._last_steps: dict[str, Callable[[], str]] = {}  # each gives its output's value

    def __contains__(self, name: str) -> bool:
        return name in self._destinations

    @property
    def rasters_in_memory(self) -> int:
        return sum(self._is_memory_raster(name) for name in self._destinations)

    def _is_memory_raster(self, name: str) -> bool:
        return (
            self._destinations[name].startswith(MEMORY)
            and self._algorithm.parameterDefinition(name).type() == "rasterDestination"
        )

    def open(self) -> None:
        for definition in self._algorithm.destinationParameterDefinitions():
            name, kind = definition.name(), definition.type()
            destination = self._resolve(definition)
            if not destination:
                continue
            self._destinations[name] = destination
            if self._is_memory_raster(name) or (kind == "sink" and self._needs_qgis(name)):
                continue
            if _PROVIDER_PREFIX.match(destination) or destination.startswith("/vsi"):
                raise InputError(
                    tr("{name} cannot be written to “{path}”. Choose a file.").format(
                        name=name, path=destination
                    )
                )
            if kind == "sink" and not QgsVectorFileWriter.driverForExtension(Path(destination).suffix):
                raise InputError(
                    tr("The format of “{}” is not known. Use .gpkg or .csv.").format(destination)
                )
            others = [str(staged.destination) for staged in self._staged.values()]
            self._staged[name] = Staged(destination, is_folder=kind == "folderDestination")
            refuse_overwriting(self._staged[name].destination, others)

    def protect(self, input_files: list[str]) -> None:
        for staged in self._staged.values():
            refuse_overwriting(staged.destination, input_files)

    def _resolve(self, definition: Any) -> str:
        value = self._parameters.get(definition.name(), definition.defaultValue())
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._context.expressionContext())[0]
        if not value:
            return ""
        if value == QgsProcessing.TEMPORARY_OUTPUT:
            return definition.generateTemporaryDestination()
        destination = str(value)
        if (
            definition.type() in ("sink", "rasterDestination")
            and not _PROVIDER_PREFIX.match(destination)
            and not Path(destination).suffix
        ):
            destination += f".{definition.defaultFileExtension()}"
        return destination

    def _definition(self, name: str) -> QgsProcessingOutputLayerDefinition:
        value = self._parameters.get(name)
        return (
            value
            if isinstance(value, QgsProcessingOutputLayerDefinition)
            else QgsProcessingOutputLayerDefinition()
        )

    def _needs_qgis(self, name: str) -> bool:
        """Whether a sink is a memory layer, a database table or a layer to append to."""
        return bool(_PROVIDER_PREFIX.match(self._destinations[name])) or self._definition(name).useRemapping()

    def raster(
        self, name: str, frame: Frame, band: Band, style: RasterStyle
    ) -> Callable[[Callable[[], Array]], None]:
        """Check the format now, and return the function that later saves the output.

        That takes a function of the values, and calls it only if the output is wanted.
        """
        if name not in self:
            return lambda compute: None
        destination = self._destinations[name]
        if name in self._staged:
            check_format(self._staged[name].path, frame, band, destination)

        def save(compute: Callable[[], Array]) -> None:
            with portion(0.6):
                values = compute()
            if name in self._staged:
                path = str(self._staged[name].path)
            else:
                path = f"/vsimem/downslope-{uuid.uuid4().hex}.tif"
                self._in_memory.append(path)
            stored = band._replace(dtype=np.float32) if values.dtype == np.float32 else band
            write_raster(path, values, frame, stored, self.metadata, destination)
            look = style(values)

            def finish() -> str:
                result = (
                    destination
                    if name in self._staged
                    else self._adopt(path, destination[len(MEMORY) :] or band.title)
                )
                return self._load(name, result, band.title, QgsProcessingUtils.LayerHint.Raster, look)

            self._last_steps[name] = finish

        return save

    def _adopt(self, path: str, title: str) -> str:
        """Make a layer that owns a raster in memory, where the next step of a model can find it."""
        layer = QgsRasterLayer(path, title, "gdal")
        layer.destroyed.connect(partial(_free, path), Qt.ConnectionType.DirectConnection)
        self._in_memory.remove(path)
        self._context.temporaryLayerStore().addMapLayer(layer)
        return layer.id()

    def table(self, name: str, table: Table, title: str, style: Style | None = None) -> None:
        if name not in self:
            return
        destination = self._destinations[name]
        if name in self._staged:
            path = str(self._staged[name].path)
            sink, _ = QgsProcessingUtils.createFeatureSink(
                path, self._context, *table.layout, self._definition(name).createOptions
            )
            try:
                for fraction in table.write_to(sink, destination):
                    report(fraction)
            finally:
                del sink  # closes the file
            _check_complete(path, table.row_count, destination)

        def finish() -> str:
            result = destination
            if name not in self._staged:
                given = self._parameters.get(name) or destination
                sink, result = self._algorithm.parameterAsSink(
                    {name: given}, name, self._context, *table.layout
                )
                list(table.write_to(sink, destination))
            return self._load(name, result, title, QgsProcessingUtils.LayerHint.Vector, style)

        self._last_steps[name] = finish

    def page(self, name: str, html: str) -> None:
        self._staged[name].path.write_text(html, encoding="utf-8")
        self._last_steps[name] = lambda: self._destinations[name]

    def folder(self, name: str) -> str:
        """Where to put the files of a folder output, or nothing if it is not wanted."""
        if name not in self:
            return ""
        self._last_steps[name] = lambda: self._destinations[name]
        return str(self._staged[name].path)

    def _load(self, name: str, result: str, title: str, hint: Any, style: Style | None) -> str:
        definition = self._definition(name)
        if definition.destinationProject is not None:
            is_named = definition.destinationName not in (
                "",
                self._algorithm.parameterDefinition(name).description(),
            )
            details = QgsProcessingContext.LayerDetails(
                definition.destinationName if is_named else title, definition.destinationProject, name, hint
            )
            details.forceName = (
                name not in self._staged and hint == QgsProcessingUtils.LayerHint.Raster
            )  # it has no file name
            self._context.addLayerToLoadOnCompletion(result, details)
            if style:
                apply_on_loading(self._context.layerToLoadOnCompletionDetails(result), style)
        return result

    def commit(self) -> dict[str, Any]:
        # Databases can still fail, so they go before any older file is replaced.
        results = {name: finish() for name, finish in self._last_steps.items() if name not in self._staged}
        for name, finish in self._last_steps.items():
            if name in self._staged:
                self._staged[name].commit()
                results[name] = finish()
        return results

    def clean_up(self) -> None:
        self._last_steps.clear()
        for staged in reversed(self._staged.values()):
            staged.clean_up()
        for path in self._in_memory:
            _free(path)


def _free(path: str, *_: Any) -> None:
    for file in (path, f"{path}.aux.xml", f"{path}.ovr"):
        with contextlib.suppress(InputError), gdal_errors("", ""):
            if gdal.VSIStatL(file):
                gdal.Unlink(file)


def _check_complete(path: str, row_count: int, shown_as: str) -> None:
    """Some drivers do not report a full disk, so count the rows that arrived."""
    with gdal_errors(
        tr("“{}” could not be written").format(shown_as), tr("Check the disk, or use .gpkg or .csv.")
    ):
        if row_count:
            dataset = checked(gdal.OpenEx(path, gdal.OF_VECTOR))
            if sum(dataset.GetLayer(i).GetFeatureCount() for i in range(dataset.GetLayerCount())) < row_count:
                raise RuntimeError("rows are missing")
