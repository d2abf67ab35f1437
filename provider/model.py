"""A model that comes with the plugin."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingModelAlgorithm

from ..algorithms.support.desktop import WithDesktop


class BundledModel(WithDesktop, QgsProcessingModelAlgorithm):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self.is_loaded = self.fromFile(str(path))

    def createInstance(self) -> BundledModel:
        return BundledModel(self._path)
