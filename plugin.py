"""Adds and removes the Processing provider."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QTranslator

from .algorithms.text import PLUGIN_FOLDER
from .provider.provider import DownslopeProvider


class DownslopePlugin:
    def __init__(self) -> None:
        self._provider: DownslopeProvider | None = None
        self._translator = QTranslator()

    def initProcessing(self) -> None:
        """qgis_process calls only this."""
        if self._provider is None:
            if self._translator.load(f"downslope_{QgsApplication.locale()}", str(PLUGIN_FOLDER / "i18n")):
                QgsApplication.installTranslator(self._translator)
            self._provider = DownslopeProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(DownslopeProvider.ID)
            QgsApplication.removeTranslator(self._translator)
            self._provider = None
