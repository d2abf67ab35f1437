"""Terrain hydrology on numpy arrays. Works without QGIS or GDAL.

Row 0 is the northern row. NaN, infinite and masked cells have no data. Inputs are never changed.

Names load on first use, so that importing this package does not import numba.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

# QGIS drops only the modules that it has seen imported by name, so the folders are named too.
from . import conditioning, distance, methods, routing, runtime, tables, terrain, wetness

if TYPE_CHECKING:
    from .conditioning.burning import Burnt, burn
    from .conditioning.surface import Surface, condition, fill
    from .distance.belts import WidthFunction, width_function
    from .distance.lengths import flow_distance
    from .routing.accumulation import flow_accumulation, truncated
    from .routing.basins import Catchments, catchments, snap_outlets
    from .routing.directions import flow_directions
    from .routing.flow import Flow, route
    from .routing.network import Link, stream_links, stream_order
    from .runtime.errors import Cancelled, InputError
    from .runtime.progress import watch
    from .tables.distribution import Histogram, Statistics, histogram, statistics
    from .terrain.grid import Grid
    from .wetness.flat_slopes import vertical_resolution
    from .wetness.index import Wetness, wetness_index
    from .wetness.slopes import local_slope

_NAMES_BY_MODULE = {
    "conditioning.burning": ("Burnt", "burn"),
    "conditioning.surface": ("Surface", "condition", "fill"),
    "distance.belts": ("WidthFunction", "width_function"),
    "distance.lengths": ("flow_distance",),
    "routing.accumulation": ("flow_accumulation", "truncated"),
    "routing.basins": ("Catchments", "catchments", "snap_outlets"),
    "routing.directions": ("flow_directions",),
    "routing.flow": ("Flow", "route"),
    "routing.network": ("Link", "stream_links", "stream_order"),
    "runtime.errors": ("Cancelled", "InputError"),
    "runtime.progress": ("watch",),
    "tables.distribution": ("Histogram", "Statistics", "histogram", "statistics"),
    "terrain.grid": ("Grid",),
    "wetness.flat_slopes": ("vertical_resolution",),
    "wetness.index": ("Wetness", "wetness_index"),
    "wetness.slopes": ("local_slope",),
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
