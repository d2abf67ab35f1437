"""Terrain hydrology on numpy arrays. Works without QGIS or GDAL.

Row 0 is the northern row. NaN, infinite and masked cells have no data. Inputs are never changed.

Names load on first use, so that importing this package does not import numba.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

# QGIS drops only the modules that it has seen imported by name, so the folders are named too.
from . import checks, conditioning, distance, methods, routing, runtime, tables, terrain, wetness

if TYPE_CHECKING:
    from .checks.collars import Collar, find_collar
    from .checks.holes import Holes, find_draining_holes, find_holes
    from .checks.leaks import Leak, find_other_pieces, find_rim_leak
    from .checks.sea_floor import SeaFloor, find_sea_floor
    from .checks.seams import Seam, find_seams
    from .conditioning.breach import Breached, Cuts, breach
    from .conditioning.burning import Burnt, RiverEnds, RiverExit, Trenches, burn, cut_trenches
    from .conditioning.changes import Changes
    from .conditioning.earthworks import Earthworks, Outcome
    from .conditioning.gaps import close_gaps, find_sea, remove_sea
    from .conditioning.lost_trenches import LostTrench, lost_trenches
    from .conditioning.surface import Surface, condition, fill
    from .distance.belts import WidthFunction, width_function
    from .distance.hydrograph import UnitHydrograph, travel_time, unit_hydrograph
    from .distance.lengths import flow_distance
    from .distance.longest_paths import FlowPath, longest_flow_paths, upslope_length
    from .routing.accumulation import flow_accumulation, truncated
    from .routing.basins import Catchments, catchments, last_cells
    from .routing.depressions import Depressions, depressions
    from .routing.directions import flow_directions
    from .routing.flow import Flow, route
    from .routing.given_directions import (
        BadDirections,
        fitting_encodings,
        follow_directions,
        largest_basin_share,
    )
    from .routing.link_basins import SubbasinTable, hillslopes, subbasin_table, subbasins
    from .routing.network import Link, stream_links, stream_order
    from .routing.rim_outlet import RimOutlet, rim_outlet
    from .routing.snapping import SnapDoubt, snap_doubts, snap_outlets
    from .runtime.errors import Cancelled, InputError
    from .runtime.progress import watch
    from .tables.distribution import Histogram, Statistics, histogram, statistics
    from .terrain.grid import Grid
    from .wetness.above_drainage import flood_depth, height_above_drainage
    from .wetness.erosion import ls_factor, stream_power
    from .wetness.flat_slopes import vertical_resolution
    from .wetness.index import Wetness, wetness_index
    from .wetness.slopes import local_slope
    from .wetness.smoothing import smooth
    from .wetness.water_table import depth_to_water

_NAMES_BY_MODULE = {
    "checks.collars": ("Collar", "find_collar"),
    "checks.holes": ("Holes", "find_draining_holes", "find_holes"),
    "checks.leaks": ("Leak", "find_other_pieces", "find_rim_leak"),
    "checks.sea_floor": ("SeaFloor", "find_sea_floor"),
    "checks.seams": ("Seam", "find_seams"),
    "conditioning.breach": ("Breached", "Cuts", "breach"),
    "conditioning.burning": ("Burnt", "RiverEnds", "RiverExit", "Trenches", "burn", "cut_trenches"),
    "conditioning.changes": ("Changes",),
    "conditioning.earthworks": ("Earthworks", "Outcome"),
    "conditioning.gaps": ("close_gaps", "find_sea", "remove_sea"),
    "conditioning.lost_trenches": ("LostTrench", "lost_trenches"),
    "conditioning.surface": ("Surface", "condition", "fill"),
    "distance.belts": ("WidthFunction", "width_function"),
    "distance.hydrograph": ("UnitHydrograph", "travel_time", "unit_hydrograph"),
    "distance.lengths": ("flow_distance",),
    "distance.longest_paths": ("FlowPath", "longest_flow_paths", "upslope_length"),
    "routing.accumulation": ("flow_accumulation", "truncated"),
    "routing.basins": ("Catchments", "catchments", "last_cells"),
    "routing.depressions": ("Depressions", "depressions"),
    "routing.directions": ("flow_directions",),
    "routing.flow": ("Flow", "route"),
    "routing.given_directions": (
        "BadDirections",
        "fitting_encodings",
        "follow_directions",
        "largest_basin_share",
    ),
    "routing.link_basins": ("SubbasinTable", "hillslopes", "subbasin_table", "subbasins"),
    "routing.network": ("Link", "stream_links", "stream_order"),
    "routing.rim_outlet": ("RimOutlet", "rim_outlet"),
    "routing.snapping": ("SnapDoubt", "snap_doubts", "snap_outlets"),
    "runtime.errors": ("Cancelled", "InputError"),
    "runtime.progress": ("watch",),
    "tables.distribution": ("Histogram", "Statistics", "histogram", "statistics"),
    "terrain.grid": ("Grid",),
    "wetness.above_drainage": ("flood_depth", "height_above_drainage"),
    "wetness.erosion": ("ls_factor", "stream_power"),
    "wetness.flat_slopes": ("vertical_resolution",),
    "wetness.index": ("Wetness", "wetness_index"),
    "wetness.slopes": ("local_slope",),
    "wetness.smoothing": ("smooth",),
    "wetness.water_table": ("depth_to_water",),
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    # Not importlib: QGIS watches __import__ to know which modules to drop when the plugin is unloaded.
    return getattr(__import__(f"{__name__}.{_MODULE_OF[name]}", fromlist=[name]), name)


def __dir__() -> list[str]:
    return __all__
