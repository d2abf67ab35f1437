"""From QGIS's raster layers to plain sources."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProviderRegistry,
    QgsRasterLayer,
)

from ...files.messages import SILENT, tr
from ...files.rasters import Raster, RasterSource
from ...kernels.runtime.errors import InputError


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


def decoded_source(layer: QgsMapLayer) -> dict[str, Any]:
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())


def wkt_of(crs: QgsCoordinateReferenceSystem) -> str:
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL) if crs.isValid() else ""


def raster_source(layer: QgsRasterLayer, band: int) -> RasterSource:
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
        crs=wkt_of(layer.crs()) if is_overridden else "",
        band=band,
        nodata_ranges=ranges,
        uses_file_nodata=provider.useSourceNoDataValue(band) or not provider.sourceHasNoDataValue(band),
        open_options=tuple(decoded_source(layer).get("openOptions") or ()),
    )
