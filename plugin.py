"""Adds and removes the Processing provider."""

from __future__ import annotations

from qgis.core import QgsApplication

from .provider.provider import DownslopeProvider


class DownslopePlugin:
    def __init__(self) -> None:
        self._provider: DownslopeProvider | None = None

    def initProcessing(self) -> None:
        """qgis_process calls only this."""
        if self._provider is None:
            self._provider = DownslopeProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(DownslopeProvider.ID)
            self._provider = None
