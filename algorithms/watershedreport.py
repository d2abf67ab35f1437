from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np

from .. import kernels
from ..kernels.methods import WETNESS_METHODS, check_table_rows
from ..kernels.runtime.errors import InputError
from ..kernels.runtime.progress import portion
from . import parameters as declare
from .base import Algorithm
from .drainage import snapped_outlets
from .layers.dem import Dem, warn_of_faults
from .layers.frame import Frame
from .layers.ground import ground_grid
from .layers.rasters import require_data
from .layers.shapes import Shape
from .layers.tables import Columns, Table, labelled, stacked
from .layers.vectors import POINT, POLYGON, Vectors
from .layers.zones import zone_names
from .nmfdtwi import bin_width, check_bin_width
from .outlines import catchment_shapes, warn_of_truncation
from .run import Run
from .text import SILENT, tr
from .twi import index_form, slope_method
from .water import Burning, burn_parameters, burn_water, read_water, water_parameters
from .watershed import BYTES_PER_CELL, Job, Result, Settings, analyse_watershed, read_heights
from .widthfunction import interval

_BURN_PARAMETERS = ("BURN_METHOD", "BUFFER_CELLS", "SMOOTH_DROP", "SHARP_DROP")


class WatershedReport(Algorithm):
    ID = "watershedreport"
    GROUP = "watersheds"
    BYTES_PER_CELL = BYTES_PER_CELL
    FLOAT64_EXTRA_BYTES = BYTES_PER_CELL // 2
    NEEDS = ("numba", "scipy.ndimage", "matplotlib.figure")

    def displayName(self) -> str:
        return tr("Watershed report")

    def tags(self) -> list[str]:
        return tr(
            "catchment,basin,compare,html,twi,hypsometric curve,width function,statistics,topmodel,hydrology"
        ).split(",")

    def help_paragraphs(self) -> list[str]:
        return [
            tr("Compares the wetness, relief and flow distances of watersheds, in one HTML report."),
            tr(
                "Give either watershed polygons or outlet points. Each watershed is clipped, burnt if you "
                "give rivers, and filled so that all of it drains to its one outlet. Slopes come from the "
                "unburnt DEM."
            ),
            tr(
                "With polygons, only one watershed is in memory at a time, so the DEM can be a large mosaic. "
                "A watershed that fails is named, and the others finish."
            ),
        ]

    def declare(self) -> list[Any]:
        return [
            *declare.dem_parameters(),
            declare.features(
                "WATERSHEDS",
                tr("Watershed polygons"),
                tr("Each polygon is a watershed. Its outlet is the cell on its rim that drains the most."),
                POLYGON,
            ),
            declare.name_field("WATERSHEDS"),
            declare.features(
                "OUTLETS",
                tr("Outlet points"),
                tr(
                    "Instead of polygons: each point gives the whole watershed above it. A field called "
                    "“name” names it."
                ),
                POINT,
            ),
            declare.snap_distance(),
            *water_parameters(streams_optional=True),
            declare.choices(
                "METHODS",
                tr("Wetness methods"),
                tr("The indices to compute and compare."),
                WETNESS_METHODS,
                ["NMFD", "D8-LTD"],
            ),
            declare.number(
                "CELL_SIZE",
                tr("Resample to cells of (m)"),
                tr("A cell size in metres, above 0. Empty: the DEM's own cells."),
            ),
            *declare.advanced(
                index_form(), slope_method(), *burn_parameters("BURN_METHOD"), bin_width(), interval()
            ),
            declare.page_output("OUTPUT", tr("Report"), tr("One HTML file that works offline and prints.")),
            declare.sink(
                "STATISTICS", tr("Statistics"), tr("One row for each watershed and method."), by_default=True
            ),
            declare.sink("HISTOGRAM", tr("Histograms"), tr("The classes of each watershed and method.")),
            declare.sink(
                "HYPSOMETRY",
                tr("Hypsometric curves"),
                tr("Columns: zone, height (m), and the area (m²) and fraction above that height."),
            ),
            declare.sink(
                "WIDTH_FUNCTION", tr("Width functions"), tr("The belts of flow distance to each outlet.")
            ),
            declare.folder_output(
                "FOLDER",
                tr("Folder for the rasters"),
                tr("Each watershed's heights, indices and flow distance, as GeoTIFF."),
            ),
        ]

    def execute(self, run: Run) -> None:
        from .display.report import report_page  # loads matplotlib

        if run["WATERSHEDS"] is None and run["OUTLETS"] is None:
            raise InputError(tr("There is no watershed. Give either watershed polygons or outlet points."))
        if run["WATERSHEDS"] is not None and run["OUTLETS"] is not None:
            raise InputError(tr("Both watershed polygons and outlet points are given. Choose one."))
        settings = _settings(run)
        water = read_water(run, settings.frame)
        if not water:
            run.warn_unused(tr("without rivers or lakes"), *_BURN_PARAMETERS)
        for method in settings.methods:
            run.cite(tr("{} wetness index").format(method), WETNESS_METHODS[method].citation)
        with portion(0.15):
            jobs = _jobs(run, settings, water)
        with portion(0.5):
            results, failures = _analyse_all(run, jobs, settings)
        for name, title, table in _tables(results):
            run.outputs.table(name, Table(table), title)
        shown = {
            self.parameterDefinition(name).description(): value
            for name, value in run.settings.items()
            if water or name not in _BURN_PARAMETERS
        }
        run.outputs.page("OUTPUT", report_page(results, failures, settings, bool(water), shown))


def _settings(run: Run) -> Settings:
    check_bin_width(run)
    for name in ("CELL_SIZE", "INTERVAL"):
        if run[name] == 0:
            raise InputError(tr("{} must be greater than 0, or empty.").format(name))
    dem = Dem(run.raster("INPUT"), run["Z_UNIT"], run.log)
    frame = dem.frame
    if size := run["CELL_SIZE"]:
        dx, dy = (sizes[frame.rows // 2] for sizes in dem.grid.spacing(frame.rows))
        frame = frame.with_cells(frame.cell_width * size / dx, frame.cell_height * size / dy)
        run.log.info(tr("The DEM is resampled to cells of {:g} m.").format(size))
    step = run["INTERVAL"] or size or dem.grid.cell_size
    check_table_rows(dem.grid.cell_size / step, "interval", step)
    return Settings(
        dem=dem.raster.source,
        frame=frame,
        z_factor=dem.unit.metres,
        methods=tuple(run["METHODS"]),
        form=run["FORM"],
        slope_method=run["SLOPE_METHOD"],
        burning=Burning.of(run, "BURN_METHOD"),
        bin_width=run["BIN_WIDTH"],
        interval=step,
        folder=run.outputs.folder("FOLDER"),
        metadata=run.outputs.metadata,
    )


def _jobs(run: Run, settings: Settings, water: list[Shape]) -> list[Job]:
    layer = run.vectors("WATERSHEDS", (POLYGON,), settings.frame) or run.vectors(
        "OUTLETS", (POINT,), settings.frame
    )
    if layer is None:
        return []
    if run["OUTLETS"] is None:
        run.warn_unused(tr("without outlet points"), "SNAP")
        features = sorted(layer.features + layer.missed, key=lambda feature: feature.number)
        names = zone_names(layer, features, run["ZONE_FIELD"], run.log)
        jobs = [Job(name, "", feature.shape) for name, feature in zip(names, features)]
    else:
        jobs = _delineated(run, settings, layer, water)
    return [
        job._replace(file_stem=_file_stem(i, job.name), water=_near(water, job.polygon, settings))
        for i, job in enumerate(jobs, 1)
    ]


def _delineated(run: Run, settings: Settings, points: Vectors, water: list[Shape]) -> list[Job]:
    """Outlets need the whole DEM routed once, to find their outlines."""
    frame, name = settings.frame, f"“{settings.dem.name}”"
    heights = require_data(name, read_heights(settings, frame, run.log))
    warn_of_faults(name, heights, run.log)
    grid = ground_grid(name, frame, SILENT, settings.z_factor)
    if water:
        heights = burn_water(heights, grid, frame, water, settings.burning, run.log)
    flow = kernels.route(kernels.condition(heights, grid))
    outlets = snapped_outlets(run, points, frame, grid, kernels.flow_accumulation(flow))
    basins = kernels.catchments(flow, outlets.cells)
    warn_of_truncation(flow, basins, run.log)
    field = run["ZONE_FIELD"] or ("name" if points.fields.lookupField("name") >= 0 else "")
    places = zip(*(axis.tolist() for axis in frame.centres(*outlets.cells.T)))
    names = zone_names(points, outlets.features, field, run.log)
    return [
        Job(name, "", shape, place)
        for name, shape, place in zip(names, catchment_shapes(basins, frame, nested=True), places)
    ]


def _file_stem(number: int, name: str) -> str:
    """Safe on every system. The number keeps apart names that differ only in what is dropped."""
    return f"{number:03d}-" + (re.sub(r"\W+", "_", name).strip("_")[:40] or "watershed")


def _near(water: list[Shape], polygon: Shape, settings: Settings) -> tuple[Shape, ...]:
    window = settings.frame.window(polygon.box, settings.margin)
    frame: Frame | None = settings.frame.part(window) if window else None
    return tuple(shape for shape in water if frame and frame.window(shape.box))


def _analyse_all(run: Run, jobs: list[Job], settings: Settings) -> tuple[list[Result], dict[str, str]]:
    results, failures = [], {}
    for job in jobs:
        try:
            with portion(1 / len(jobs)):
                results.append(analyse_watershed(job, settings))
        except (InputError, MemoryError) as error:
            failures[job.name] = str(error) if isinstance(error, InputError) else tr("Memory ran out.")
            run.log.warn(
                tr("Watershed “{name}” failed. {reason}").format(name=job.name, reason=failures[job.name])
            )
            for partial in Path(settings.folder).glob(f"{job.file_stem}-*") if settings.folder else ():
                partial.unlink()
            continue
        for warning in results[-1].warnings:
            run.log.warn(tr("Watershed “{name}”: {warning}").format(name=job.name, warning=warning))
    if not results:
        name, reason = next(iter(failures.items()))
        raise InputError(tr("Every watershed failed. “{name}”: {reason}").format(name=name, reason=reason))
    return results, failures


def _tables(results: list[Result]) -> list[tuple[str, str, Columns]]:
    indices = [
        ({"zone": result.name, "method": method}, index)
        for result in results
        for method, index in result.indices.items()
    ]
    curves = [
        {
            "zone": np.full(heights.size, result.name, object),
            "height": heights,
            "area": above * result.area,
            "fraction": above,
        }
        for result in results
        for heights, above in [result.hypsometry]
    ]
    return [
        (
            "STATISTICS",
            tr("Watershed statistics"),
            stacked([labelled(index.statistics, **names) for names, index in indices]),
        ),
        (
            "HISTOGRAM",
            tr("Watershed histograms"),
            stacked([labelled(index.histogram, **names) for names, index in indices]),
        ),
        ("HYPSOMETRY", tr("Hypsometric curves"), stacked(curves)),
        (
            "WIDTH_FUNCTION",
            tr("Width functions"),
            stacked([labelled(result.width_function, zone=result.name) for result in results]),
        ),
    ]
