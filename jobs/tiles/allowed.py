"""The jobs that run in tiles, and the fields that may be set there. Everything else is refused, by name."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple


class InTiles(NamedTuple):
    module: str  # in `products`
    scratch_bytes: float  # per cell, at most, with Float32 heights and the main output alone
    fields: str

    def allows(self, field: str) -> bool:
        return field in f"INPUT BAND OUTPUT CREATION_OPTIONS {self.fields}".split()

    def load(self) -> Callable[..., Any]:
        """Only now, since it imports numba. Not by importlib, which QGIS does not watch."""
        return __import__(f"{__package__}.products.{self.module}", fromlist=["compute"]).compute


_DEM = "Z_UNIT NODATA CLOSE_GAPS SEA_LEVEL"
_WORKS = "BREACH_LENGTH BREACH_DEPTH CULVERTS SINKS SINK_DEPTH SINGLE_OUTLET"
_LAND = f"{_DEM} {_WORKS} FILL FLATS"
_DRAINAGE = f"{_LAND} INPUT_CODES"
_SNAP = "SNAP SNAP_AREA"
_TARGETS = "TARGETS TARGET_RASTER THRESHOLD_KM2"
_ZONES = "ZONES ZONE_FIELD ZONE_RASTER"
_INDEX = f"{_LAND} MIN_SLOPE SMOOTHING SCA SLOPE SPI LS HISTOGRAM BIN_WIDTH SLOPE_DEM"

IN_TILES = {
    "nmfdtwi": InTiles("wetness", 24, _INDEX),
    "twi": InTiles("wetness", 28, f"{_INDEX} METHOD SLOPE_METHOD FORM FLAT_SLOPE VERTICAL_RESOLUTION"),
    "fill": InTiles("fill", 20, f"{_DEM} {_WORKS} DEPTH MIN_SLOPE"),
    "breach": InTiles("breach", 22, f"{_DEM} {_WORKS} FILL CHANGE"),
    "burn": InTiles("burn", 28, f"{_DEM} STREAMS LAKES METHOD BUFFER_CELLS SMOOTH_DROP SHARP_DROP FILL"),
    "d8ltd": InTiles("d8ltd", 28, f"{_LAND} CRITERION MEMORY ENCODING AREA"),
    "flowaccumulation": InTiles(
        "flowaccumulation", 22, f"{_DRAINAGE} ROUTING UNITS WEIGHTS DIRECTION ENCODING TRUNCATED"
    ),
    "streams": InTiles("streams", 28, f"{_DRAINAGE} ROUTING THRESHOLD_KM2 LINES"),
    "catchments": InTiles(
        "catchments",
        28,
        f"{_DRAINAGE} ROUTING OUTLETS OUTLET_POINT AREA_FIELD {_SNAP} NESTED POLYGONS SNAPPED",
    ),
    "subbasins": InTiles("subbasins", 32, f"{_DRAINAGE} ROUTING THRESHOLD_KM2 HILLSLOPES POLYGONS"),
    "hand": InTiles("hand", 30, f"{_LAND} ROUTING {_TARGETS} HEIGHT_DEM STAGE FLOOD_DEPTH"),
    "flowdistance": InTiles("flowdistance", 30, f"{_DRAINAGE} METHOD {_TARGETS} {_SNAP} EDGE_IS_TARGET"),
    "widthfunction": InTiles("widthfunction", 4, f"{_ZONES} METHOD INTERVAL SKIP_TARGETS CHART"),
    "distribution": InTiles("distribution", 4, f"{_ZONES} BIN_WIDTH STATISTICS CHART"),
}
