"""The one way in for vectors: plain, flat geometries in the raster's CRS."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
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

from ...kernels.runtime.errors import InputError
from ...kernels.runtime.progress import stop_if_cancelled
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
    turn = frame.full_turn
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
            if turn:
                piece = _at_raster_longitudes(piece, extent, turn, not transform.isShortCircuited())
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


def _at_raster_longitudes(
    geometry: QgsGeometry, extent: QgsRectangle, turn: float, is_reprojected: bool
) -> QgsGeometry:
    """Move each part by whole turns to wherever it meets the raster, which may be at both of its ends."""
    if extent.contains(geometry.boundingBox()) and geometry.boundingBox().width() < turn / 2:
        return geometry
    placed = []
    for part in geometry.asGeometryCollection():
        if is_reprojected and part.boundingBox().width() > turn / 2:
            _join_at_seam(part, turn)
        for shift in (0, turn, -turn):
            moved = QgsGeometry(part)
            moved.translate(shift, 0)
            if extent.intersects(moved.boundingBox()):
                placed.append(moved)
    if not placed:
        return geometry
    return placed[0] if _KINDS[geometry.type()] == POINT else QgsGeometry.collectGeometry(placed)


def _join_at_seam(part: QgsGeometry, turn: float) -> None:
    """Reprojection tears what crosses 180°. A step of a whole turn is no tear, but the map's own edge."""
    vertices = list(part.vertices())
    steps = np.diff([vertex.x() for vertex in vertices], prepend=vertices[0].x()) / turn
    turns = np.cumsum(np.where(np.abs(steps) < 1 - 1e-6, np.round(steps), 0))
    for i, (vertex, count) in enumerate(zip(vertices, turns)):
        if count:
            part.moveVertex(vertex.x() - count * turn, vertex.y(), i)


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
