"""Adds and removes the Processing provider."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QTranslator

from .files.messages import translate_with


class DownslopePlugin:
    def __init__(self) -> None:
        self._provider: Any = None
        self._translator = QTranslator()

    def initProcessing(self) -> None:
        """qgis_process calls only this."""
        if self._provider is not None:
            return
        if self._translator.load(
            f"downslope_{QgsApplication.locale()}", str(Path(__file__).with_name("i18n"))
        ):
            QgsApplication.installTranslator(self._translator)
            translate_with(partial(QCoreApplication.translate, "@default"))  # pylupdate's context for tr()
        from .provider.provider import DownslopeProvider  # only now, since labels are translated on import

        self._provider = DownslopeProvider()
        QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider.ID)
            QgsApplication.removeTranslator(self._translator)
            self._provider = None
