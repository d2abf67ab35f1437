from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsPoint, QgsWkbTypes

from .. import kernels
from ..kernels.runtime.progress import portion
from . import parameters as declare
from .base import Algorithm
from .display import styles
from .drainage import routed, snapped_outlets
from .layers.raster_writing import Band
from .layers.tables import Copied, Geometries, Table, geometry_from
from .layers.vectors import POINT, POLYGON, qgis_crs
from .outlines import catchment_shapes, own_areas, warn_of_truncation
from .run import Run
from .text import tr


class Catchments(Algorithm):
    ID = "catchments"
    GROUP = "drainage"
    BYTES_PER_CELL = 36

    def displayName(self) -> str:
        return tr("Catchments")

    def tags(self) -> list[str]:
        return tr("watershed,basin,subbasin,delineate,outlet,pour point,snap,gauge,upslope,hydrology").split(
            ","
        )

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Delineates the land that drains to each outlet point, from a raw DEM."),
            tr(
                "Points are first moved to the nearest stream. Without points, every basin of the DEM is "
                "delineated."
            ),
            tr(
                "In the raster, a cell belongs to the first outlet that its water meets. Land that meets "
                "none is nodata."
            ),
        ]

    def declare(self) -> list[Any]:
        return [
            *declare.dem_parameters(),
            declare.features(
                "OUTLETS",
                tr("Outlets"),
                tr("Points in any CRS. Empty: every place where flow ends is an outlet."),
                POINT,
            ),
            declare.snap_distance(),
            declare.switch(
                "NESTED",
                tr("Polygons include the catchments upstream"),
                tr(
                    "Otherwise a polygon stops at the next outlet upstream. The raster is the same either "
                    "way."
                ),
                False,
            ),
            *declare.advanced(declare.snap_area(), declare.single_routing()),
            *declare.drainage_parameters(),
            declare.raster_output(
                "OUTPUT", tr("Catchment raster"), tr("The number of each cell's outlet, from 1.")
            ),
            declare.sink(
                "POLYGONS",
                tr("Catchment polygons"),
                tr("Columns: catchment, area (m²), and the outlet's attributes."),
                POLYGON,
            ),
            declare.sink(
                "SNAPPED",
                tr("Snapped outlets"),
                tr(
                    "Columns: catchment, moved (m), area_before and area (m², all that drains there), and "
                    "the outlet's attributes."
                ),
                POINT,
            ),
        ]

    def execute(self, run: Run) -> None:
        dem = run.dem()
        frame = dem.frame
        save = run.outputs.raster(
            "OUTPUT", frame, Band(tr("Catchments"), np.int32, nodata=0), styles.label_classes
        )
        points = run.vectors("OUTLETS", (POINT,), frame)
        if points is None:
            run.warn_unused(tr("without outlets"), "SNAP", "SNAP_AREA", "NESTED")
        elif "POLYGONS" not in run.outputs:
            run.warn_unused(tr("without the polygon output"), "NESTED")
        with portion(0.6):
            flow = routed(run, dem, run["ROUTING"])
        with portion(0.1):
            area = kernels.flow_accumulation(flow)
        outlets = snapped_outlets(run, points, frame, dem.grid, area) if points else None
        with portion(0.1):
            basins = kernels.catchments(flow, outlets.cells if outlets else None)
        if outlets:
            with portion(0.05):
                warn_of_truncation(flow, basins, run.log)
        else:
            run.log.warn(tr("Basins are cut off at the edge of the data, so their area may be too small."))
        with portion(0.05):
            save(lambda: np.maximum(basins.labels, 0))

        numbers, whole = np.arange(1, len(basins.outlets) + 1), area[tuple(basins.outlets.T)]
        copied = (
            Copied(points.fields, [feature.attributes for feature in outlets.features])
            if points and outlets
            else None
        )
        if "POLYGONS" in run.outputs:
            polygons = [geometry_from(shape.wkb) for shape in catchment_shapes(basins, frame, run["NESTED"])]
            columns = {"catchment": numbers, "area": whole if run["NESTED"] else own_areas(basins, area)}
            table = Table(
                columns, Geometries(QgsWkbTypes.Type.MultiPolygon, qgis_crs(frame), polygons), copied
            )
            run.outputs.table("POLYGONS", table, tr("Catchment polygons"), styles.outlined)
        if "SNAPPED" in run.outputs:
            moved, before = (outlets.moved, outlets.area_before) if outlets else (np.zeros(whole.size), whole)
            places = [QgsGeometry(QgsPoint(x, y)) for x, y in zip(*frame.centres(*basins.outlets.T))]
            columns = {"catchment": numbers, "moved": moved, "area_before": before, "area": whole}
            table = Table(columns, Geometries(QgsWkbTypes.Type.Point, qgis_crs(frame), places), copied)
            run.outputs.table("SNAPPED", table, tr("Snapped outlets"), styles.outlet_markers)
