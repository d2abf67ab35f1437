"""Single points of shapes: the vertices of a line, and one inside a polygon."""

from __future__ import annotations

import numpy as np
from osgeo import ogr

from ..kernels.terrain.grid import Array
from .frame import Frame
from .gdal_errors import ignoring_gdal_errors
from .shapes import Shape, parts_of, rectangle, shape_of


def is_line(shape: Shape) -> bool:
    return ogr.CreateGeometryFromWkb(shape.wkb).GetDimension() == 1


def vertex_cells(shape: Shape, frame: Frame) -> list[Array]:
    """(row, column) pairs for each part of a line that lies on the frame."""
    line = ogr.CreateGeometryFromWkb(shape.wkb)
    if not frame.box.contains(shape.box):
        with ignoring_gdal_errors():
            line = line.Intersection(rectangle(frame.box))
    parts = [] if line is None else parts_of(line) or [line]
    return [
        np.maximum([frame.cell_at(x, y) for x, y, *_ in part.GetPoints()], 0)
        for part in parts
        if part.GetPointCount()
    ]


def point_inside(polygon: Shape) -> Shape | None:
    """None if the polygon is too broken to have an inside."""
    with ignoring_gdal_errors():
        point = ogr.CreateGeometryFromWkb(polygon.wkb).PointOnSurface()
    return None if point is None or point.IsEmpty() else shape_of(point)
