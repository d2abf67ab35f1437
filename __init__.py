"""Downslope: terrain hydrology for QGIS."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .plugin import DownslopePlugin


def classFactory(iface: Any) -> DownslopePlugin:
    from .plugin import DownslopePlugin  # here, so that the kernels import without QGIS

    return DownslopePlugin(iface)
