"""Terrain hydrology on numpy arrays. Works without QGIS or GDAL.

Row 0 is the northern row. NaN, infinite and masked cells have no data. Inputs are never changed.

Names load on first use, so that importing this package does not import numba.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .accumulation import flow_accumulation, truncated
    from .basins import Catchments, catchments, snap_outlets
    from .belts import WidthFunction, width_function
    from .burning import Burnt, burn
    from .directions import flow_directions
    from .distance import flow_distance
    from .distribution import Histogram, Statistics, histogram, statistics
    from .errors import Cancelled, InputError
    from .flat_slopes import vertical_resolution
    from .flow import Flow, route
    from .grid import Grid
    from .network import Link, stream_links, stream_order
    from .progress import watch
    from .slopes import local_slope
    from .surface import Surface, condition, fill
    from .wetness import Wetness, wetness_index

_NAMES_BY_MODULE = {
    "accumulation": ("flow_accumulation", "truncated"),
    "basins": ("Catchments", "catchments", "snap_outlets"),
    "belts": ("WidthFunction", "width_function"),
    "burning": ("Burnt", "burn"),
    "directions": ("flow_directions",),
    "distance": ("flow_distance",),
    "distribution": ("Histogram", "Statistics", "histogram", "statistics"),
    "errors": ("Cancelled", "InputError"),
    "flat_slopes": ("vertical_resolution",),
    "flow": ("Flow", "route"),
    "grid": ("Grid",),
    "network": ("Link", "stream_links", "stream_order"),
    "progress": ("watch",),
    "slopes": ("local_slope",),
    "surface": ("Surface", "condition", "fill"),
    "wetness": ("Wetness", "wetness_index"),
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
