"""One breaching by one program, in its own environment. Usage: breachers.py PROGRAM DEM CELLS RESULT.

No cut is longer than CELLS, and its depth has no limit. Without a RESULT to save, Whitebox fills too.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from .timing import measure, resident_bytes


def _read(path: str) -> tuple[Any, float]:
    """The heights and the cell size."""
    from osgeo import gdal

    dataset = gdal.Open(path)
    heights = dataset.ReadAsArray()
    heights[heights == dataset.GetRasterBand(1).GetNoDataValue()] = np.nan
    return heights, dataset.GetGeoTransform()[1]


def downslope(path: str, cells: int, only_fills: bool = False) -> Callable[[], Any]:
    from .. import kernels

    dem, size = _read(path)
    grid, works = kernels.Grid(size), kernels.Earthworks(cells * size, breach_depth=1e9)

    def run(heights: Any) -> Any:
        return kernels.fill(heights, grid) if only_fills else kernels.breach(heights, grid, works).heights

    run(dem[:1000, :1000])  # loads the compiled kernels
    return lambda: run(dem)


def whitebox(path: str, cells: int, fills: bool) -> Callable[[], Any]:
    import whitebox_workflows

    tools = whitebox_workflows.WbEnvironment()
    tools.verbose = False
    dem = tools.read_raster(path)
    return lambda: tools.hydrology.breach_depressions_least_cost(dem=dem, max_dist=cells, fill_deps=fills)


def overflow(path: str, cells: int) -> Callable[[], Any]:
    import overflow as tools
    from osgeo import gdal

    def run(source: str) -> str:
        tools.breach(source, "overflow.tif", search_radius=cells)
        return "overflow.tif"

    gdal.Translate("corner.tif", path, srcWin=[0, 0, 100, 100]).FlushCache()
    run("corner.tif")  # compiles
    return lambda: run(path)


def _as_array(result: Any) -> Any:
    if isinstance(result, str):
        return _read(result)[0]
    return result.to_numpy() if hasattr(result, "to_numpy") else result


if __name__ == "__main__":
    program, dem_file, reach, result_file = sys.argv[1:]
    idle = resident_bytes()
    if program == "Whitebox":
        job = whitebox(dem_file, int(reach), fills=not result_file)
    elif program == "Overflow":
        job = overflow(dem_file, int(reach))
    else:
        job = downslope(dem_file, int(reach), only_fills=program == "Fill")
    if result_file:
        np.save(result_file, _as_array(job()))
    else:
        measure(job, _as_array, idle, "")
