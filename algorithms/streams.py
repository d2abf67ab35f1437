from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsLineString, QgsWkbTypes

from .. import kernels
from ..kernels.methods import NO_ORDER
from ..kernels.runtime.progress import portion
from . import parameters as declare
from .base import Algorithm
from .display import styles
from .drainage import channels, routed
from .layers.frame import Frame
from .layers.raster_writing import Band
from .layers.tables import Geometries, Table
from .layers.vectors import LINE, qgis_crs
from .run import Run
from .text import tr


class Streams(Algorithm):
    ID = "streams"
    GROUP = "drainage"
    BYTES_PER_CELL = 30

    def displayName(self) -> str:
        return tr("Streams")

    def tags(self) -> list[str]:
        return tr("channel network,river,strahler,stream order,threshold,extract,lines,hydrology").split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Derives the stream network and its Strahler order from a raw DEM."),
            tr(
                "A stream begins where the area that drains to a cell reaches the threshold. Lines run "
                "downstream from junction to junction, and each names the link that it flows into."
            ),
        ]

    def declare(self) -> list[Any]:
        return [
            *declare.dem_parameters(),
            declare.number(
                "THRESHOLD_KM2",
                tr("Area where a stream begins (km²)"),
                tr(
                    "The area at which a stream begins, in square kilometres. Empty: 1 % of the largest "
                    "catchment."
                ),
                decimals=6,
            ),
            *declare.advanced(declare.single_routing()),
            *declare.drainage_parameters(),
            declare.raster_output(
                "OUTPUT", tr("Stream order"), tr("The Strahler order, and 0 off the streams.")
            ),
            declare.sink(
                "LINES",
                tr("Stream lines"),
                tr("Columns: link, downstream (empty at the end), order, length (m) and area (m²)."),
                LINE,
            ),
        ]

    def execute(self, run: Run) -> None:
        dem = run.dem()
        save = run.outputs.raster(
            "OUTPUT", dem.frame, Band(tr("Stream order"), np.uint8, nodata=NO_ORDER), styles.order_classes
        )
        with portion(0.7):
            flow = routed(run, dem, run["ROUTING"])
        with portion(0.1):
            area = kernels.flow_accumulation(flow)
        with portion(0.1):
            order = kernels.stream_order(flow, channels(area, run["THRESHOLD_KM2"], run.log))
            save(lambda: order)
        if "LINES" in run.outputs:
            links = kernels.stream_links(flow, order, area)
            style = styles.widened_by_order(max((link.order for link in links), default=1))
            run.outputs.table("LINES", _line_table(links, dem.frame), tr("Streams"), style)


def _line_table(links: list[kernels.Link], frame: Frame) -> Table:
    columns = {
        "link": np.array([link.link for link in links], int),
        "downstream": np.ma.masked_equal(np.array([link.downstream or 0 for link in links], int), 0),
        "order": np.array([link.order for link in links], int),
        "length": np.array([link.length for link in links], float),
        "area": np.array([link.area for link in links], float),
    }
    lines = [
        QgsGeometry(QgsLineString(*(axis.tolist() for axis in frame.centres(*link.cells.T))))
        for link in links
    ]
    return Table(columns, Geometries(QgsWkbTypes.Type.LineString, qgis_crs(frame), lines))
