"""The one way in for vectors: plain, flat geometries in the raster's CRS."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsRectangle,
    QgsWkbTypes,
)

from ...kernels.errors import InputError
from ...kernels.progress import stop_if_cancelled
from ..text import Log, tr
from .frame import Box, Frame
from .shapes import Shape

POINT, LINE, POLYGON = "point", "line", "polygon"
_KINDS = {
    QgsWkbTypes.GeometryType.PointGeometry: POINT,
    QgsWkbTypes.GeometryType.LineGeometry: LINE,
    QgsWkbTypes.GeometryType.PolygonGeometry: POLYGON,
}


class Feature(NamedTuple):
    shape: Shape  # a multipoint becomes one feature for each point
    kind: str
    number: int  # its place in the layer, from 1
    attributes: list[Any]


class Vectors(NamedTuple):
    name: str
    fields: QgsFields
    features: list[Feature]
    missed: list[Feature]  # those that lie off the raster

    def shapes(self, *kinds: str) -> list[Shape]:
        return [feature.shape for feature in self.features if feature.kind in kinds]


def qgis_crs(frame: Frame) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem.fromWkt(frame.crs) if frame.crs else QgsCoordinateReferenceSystem()


def read_vectors(
    source: QgsProcessingFeatureSource,
    kinds: tuple[str, ...],
    frame: Frame,
    transforms: QgsCoordinateTransformContext,
    log: Log,
    required: bool = True,
) -> Vectors:
    """The features of these kinds that touch the frame. The others are counted in a warning."""
    name = f"“{source.sourceName()}”"
    if bool(frame.crs) != source.sourceCrs().isValid():
        log.warn(
            tr("Only one of {} and the raster has a CRS. Their coordinates are taken to match.").format(name)
        )
    transform = QgsCoordinateTransform(source.sourceCrs(), qgis_crs(frame), transforms)
    extent = QgsRectangle(*frame.box)
    wraps = qgis_crs(frame).isGeographic() and frame.box.east > 180  # longitudes from 0 to 360
    vectors, unusable = Vectors(name, source.fields(), [], []), 0
    # An invalid ring rasterises as well as a valid one, so it must not stop the run.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for number, feature in enumerate(source.getFeatures(QgsFeatureRequest(), unchecked), 1):
        stop_if_cancelled()
        pieces = [
            piece for piece in _pieces(feature.geometry(), transform) if _KINDS.get(piece.type()) in kinds
        ]
        unusable += not pieces
        for piece in pieces:
            if wraps and piece.boundingBox().xMaximum() < frame.west:
                piece.translate(360, 0)
            box = piece.boundingBox()
            shape = Shape(bytes(piece.asWkb()), _box_of(box))
            is_on_raster = extent.contains(box) or (
                extent.intersects(box) and (not piece.isGeosValid() or piece.intersects(extent))
            )
            (vectors.features if is_on_raster else vectors.missed).append(
                Feature(shape, _KINDS[piece.type()], number, feature.attributes())
            )
    if required and not vectors.features:
        raise InputError(_nothing_on_raster(name, source, kinds, frame, bool(vectors.missed)))
    if unusable:
        log.warn(
            tr("Features of {name} with no usable geometry were skipped: {count:,}.").format(
                name=name, count=unusable
            )
        )
    if vectors.missed:
        log.warn(
            tr("Features of {name} that lie off the raster were skipped: {count:,}.").format(
                name=name, count=len(vectors.missed)
            )
        )
    return vectors


def _pieces(geometry: QgsGeometry, transform: QgsCoordinateTransform) -> list[QgsGeometry]:
    if geometry.isEmpty():
        return []
    geometry = QgsGeometry(geometry.constGet().segmentize())
    geometry.get().dropZValue()
    geometry.get().dropMValue()
    try:
        geometry.transform(transform)
    except QgsCsException:
        return []
    if not geometry.boundingBox().isFinite():
        return []
    return [geometry] if _KINDS.get(geometry.type()) in (LINE, POLYGON) else geometry.asGeometryCollection()


def _nothing_on_raster(
    name: str, source: QgsProcessingFeatureSource, kinds: tuple[str, ...], frame: Frame, has_any: bool
) -> str:
    crs = source.sourceCrs()
    own = f"{_box_of(source.sourceExtent())} ({crs.authid() or crs.description() or 'no CRS'})"
    if not has_any and not source.featureCount():
        return tr("{} has no features. Choose another layer, or select some features.").format(name)
    return tr(
        "No {kinds} of {name} falls on the raster. It covers {own}, and the raster {raster}. Check both CRSs."
    ).format(kinds=" or ".join(kinds), name=name, own=own, raster=frame.describe())


def _box_of(rectangle: QgsRectangle) -> Box:
    return Box(rectangle.xMinimum(), rectangle.yMinimum(), rectangle.xMaximum(), rectangle.yMaximum())
