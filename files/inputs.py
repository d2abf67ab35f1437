"""The open inputs of one job, by their parameters' names."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .frame import Frame
from .layers import Layer, read_layer
from .messages import Log
from .rasters import Raster, RasterSource
from .vectors import Vectors, place_on


class LayerSource(NamedTuple):
    layer: Layer | str  # read already, or a path
    kinds: tuple[str, ...]  # the geometries that are wanted


class Inputs:
    """Call `open` first, and `close` whatever happens."""

    def __init__(self, log: Log) -> None:
        self.rasters: dict[str, Raster] = {}
        self._layers: dict[str, tuple[Layer, tuple[str, ...]]] = {}
        self._log = log

    def open(self, rasters: Mapping[str, RasterSource], layers: Mapping[str, LayerSource]) -> None:
        for name, source in rasters.items():
            self.rasters[name] = Raster(source, self._log)
        for name, (layer, kinds) in layers.items():
            self._layers[name] = read_layer(layer) if isinstance(layer, str) else layer, kinds

    @property
    def files(self) -> list[str]:
        sources: list[Raster | Layer] = [
            *self.rasters.values(),
            *(layer for layer, _ in self._layers.values()),
        ]
        return [file for source in sources for file in source.files]

    def vectors(self, name: str, frame: Frame, required: bool = True) -> Vectors | None:
        """None if the parameter is empty. A `required` layer must have a feature on the frame."""
        if name not in self._layers:
            return None
        layer, kinds = self._layers[name]
        return place_on(frame, layer, kinds, self._log, required)

    def close(self) -> None:
        for raster in self.rasters.values():
            raster.close()
