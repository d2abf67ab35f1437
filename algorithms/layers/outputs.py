"""The destinations of one run. Each is resolved once and checked before the work, and all of them
appear together at the end, or not at all."""

from __future__ import annotations

import contextlib
import re
import uuid
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsRasterLayer,
    QgsVectorFileWriter,
)
from qgis.PyQt.QtCore import Qt

from ...kernels.runtime.errors import InputError
from ...kernels.runtime.progress import portion
from ...kernels.terrain.grid import Array
from ..display.styles import RasterStyle, Style, apply_on_loading
from ..text import tr
from .frame import Frame
from .gdal_errors import gdal_errors
from .inputs import evaluated
from .overwriting import refuse_if_in_use, refuse_if_it_holds_other_layers
from .raster_writing import Band, check_format, write_raster
from .staging import Staged
from .tables import Table, check_table_format, write_table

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
        self._input_files: list[str] = []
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
            others = [staged.destination for staged in self._staged.values()]
            staged = self._staged[name] = Staged(destination, is_folder=kind == "folderDestination")
            refuse_if_in_use([staged.destination], others)
            refuse_if_it_holds_other_layers(staged.destination)
            if kind == "sink" and definition.dataType() == QgsProcessing.SourceType.TypeVector:
                check_table_format(staged.path, self._context, destination)

    def protect(self, input_files: list[str], input_tables: Sequence[tuple[str, str]] = ()) -> None:
        """Refuse to replace these files, or these layers of a file."""
        self._input_files += input_files
        refuse_if_in_use((staged.destination for staged in self._staged.values()), input_files)
        for destination in self._destinations.values():
            if destination.startswith("ogr:"):
                uri = QgsDataSourceUri(destination[len("ogr:") :])
                files = [file for file, layer in input_tables if layer.lower() in ("", uri.table().lower())]
                refuse_if_in_use([Path(uri.database())], files)

    def _resolve(self, definition: Any) -> str:
        value = self._parameters.get(definition.name(), definition.defaultValue())
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        value = evaluated(definition.name(), value, self._context)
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
            options = self._definition(name).createOptions
            write_table(self._staged[name].path, table, self._context, options, destination)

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
            details.forceName = self._is_memory_raster(name)  # or it is named after its made-up path
            if hasattr(details, "layerSortKey"):  # from QGIS 3.32: features on top, then the main result
                details.layerSortKey = (
                    2 if hint == QgsProcessingUtils.LayerHint.Vector else int(name == "OUTPUT")
                )
            self._context.addLayerToLoadOnCompletion(result, details)
            if style:
                apply_on_loading(self._context.layerToLoadOnCompletionDetails(result), style)
        return result

    def commit(self) -> dict[str, Any]:
        # Side files can collide where main files do not, as dem.hdr does for dem.flt and dem.bil.
        in_use: list[str | Path] = list(self._input_files)
        for staged in self._staged.values():
            affected = staged.affected()
            refuse_if_in_use(affected, in_use)
            in_use += affected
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
