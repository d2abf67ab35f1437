"""What a run needs from its input layers, copied while it is still on QGIS's main thread."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QVariant

from ...kernels.runtime.errors import InputError
from ..text import SILENT, tr
from .rasters import Raster, RasterSource


@dataclass
class Inputs:
    rasters: dict[str, RasterSource] = field(default_factory=dict)
    vectors: dict[str, Any] = field(default_factory=dict)  # feature sources
    names: dict[str, str] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    tables: list[tuple[str, str]] = field(default_factory=list)  # each file, and the layer in it if named


def evaluated(name: str, value: Any, context: QgsProcessingContext) -> Any:
    """A parameter's value with any expression worked out, or None if it is empty."""
    if isinstance(value, QgsProperty):
        if value.expressionString():
            expression = QgsExpression(value.expressionString())
            value = expression.evaluate(context.expressionContext())
            if problem := expression.parserErrorString() or expression.evalErrorString():
                raise InputError(
                    tr("The expression for {name} fails: {problem}").format(
                        name=name, problem=problem.strip()
                    )
                )
        else:
            value = value.value(context.expressionContext(), None)[0]
    is_empty = isinstance(value, (str, list, tuple, QVariant)) and not value
    return None if is_empty else value


def gather_inputs(
    algorithm: QgsProcessingAlgorithm, parameters: Mapping[str, Any], context: QgsProcessingContext
) -> Inputs:
    inputs = Inputs()
    for definition in algorithm.parameterDefinitions():
        name = definition.name()
        if definition.type() not in ("raster", "source"):
            continue
        value = evaluated(name, parameters.get(name), context)
        if value is None:
            continue
        if definition.type() == "raster":
            layer = raster_layer(algorithm, parameters, name, context)
            has_band = name == "INPUT" and algorithm.parameterDefinition("BAND") is not None
            inputs.rasters[name] = _raster_source(
                layer,
                algorithm.parameterAsInt(parameters, "BAND", context)
                if has_band and parameters.get("BAND") not in (None, "", -1)
                else 1,
            )
            inputs.names[name] = layer.name()
        else:
            source = inputs.vectors[name] = algorithm.parameterAsSource(parameters, name, context)
            if source is None:
                raise InputError(
                    tr("The layer for {name}, “{value}”, cannot be opened. Check its path.").format(
                        name=name, value=value
                    )
                )
            inputs.names[name] = source.sourceName()
            if isinstance(value, QgsProcessingFeatureSourceDefinition):
                value = value.source
            layer = algorithm.parameterAsVectorLayer({name: value}, name, context)
        if layer is not None and (path := _decoded(layer).get("path")):
            inputs.files.append(path)
            if path.lower().endswith(".shp"):
                inputs.files += [path[:-3] + ending for ending in ("dbf", "shx", "prj", "cpg")]
            inputs.tables.append((path, _decoded(layer).get("layerName") or ""))
    return inputs


def raster_layer(
    algorithm: QgsProcessingAlgorithm, parameters: Mapping[str, Any], name: str, context: QgsProcessingContext
) -> QgsRasterLayer:
    """The layer, or an error that says why it does not open."""
    value = parameters[name]
    layer = (
        value
        if isinstance(value, QgsRasterLayer)
        else algorithm.parameterAsRasterLayer(parameters, name, context)
    )
    if layer is not None and layer.providerType() != "gdal":
        raise InputError(
            tr(
                "“{name}” comes from a {provider} source, such as a web map, whose values cannot be read. "
                "Export it to GeoTIFF first."
            ).format(name=layer.name(), provider=layer.providerType())
        )
    if layer is None or not layer.isValid():
        path = layer.source() if layer else algorithm.parameterAsString(parameters, name, context)
        Raster(RasterSource(path, path), SILENT).close()  # GDAL can usually say what is wrong
        raise InputError(tr("QGIS cannot open “{}” as a raster. Export it to GeoTIFF first.").format(path))
    return layer


def _decoded(layer: QgsMapLayer) -> dict[str, Any]:
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())


def _raster_source(layer: QgsRasterLayer, band: int) -> RasterSource:
    provider = layer.dataProvider()
    ranges = tuple(
        (
            -math.inf if math.isnan(span.min()) else span.min(),
            math.inf if math.isnan(span.max()) else span.max(),
        )
        for span in provider.userNoDataValues(band)
        if not (math.isnan(span.min()) and math.isnan(span.max()))
    )
    # Unless the user has set another, the file's own CRS is kept to the letter.
    is_overridden = layer.crs().isValid() and (layer.crs() != provider.crs() or not provider.crs().isValid())
    return RasterSource(
        name=layer.name(),
        path=layer.source().partition("|")[0] if "|option:" in layer.source() else layer.source(),
        crs=layer.crs().toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL)
        if is_overridden
        else "",
        band=band,
        nodata_ranges=ranges,
        uses_file_nodata=provider.useSourceNoDataValue(band) or not provider.sourceHasNoDataValue(band),
        open_options=tuple(_decoded(layer).get("openOptions") or ()),
    )
