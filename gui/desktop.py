"""Puts the desktop's parts into QGIS, and takes them out again."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from ..algorithms.support.desktop import WithDesktop
from ..algorithms.support.folders import icon_path
from ..files.messages import tr
from . import manual
from .installer import Installer

_MENU = "&Downslope"


class Desktop:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        window = iface.mainWindow()
        self.installer, self.manual = Installer(window), manual.Manual(window)
        self._actions = [QAction(QIcon(icon_path("downslope")), tr("Manual"), window)]
        self._actions[-1].triggered.connect(lambda: self.manual.open_at("tutorial.md"))
        for action in self._actions:
            iface.addPluginToMenu(_MENU, action)
        WithDesktop.desktop = self
        self.installer.offer(iface.messageBar())

    def dialog(self, algorithm: Any) -> Any:
        return None

    def help_url(self, algorithm: Any) -> str:
        return manual.page_for_browser(manual.place_of(algorithm))

    def close(self) -> None:
        WithDesktop.desktop = None
        self.installer.close()
        self.manual.deleteLater()
        for action in self._actions:
            self._iface.removePluginMenu(_MENU, action)
            action.deleteLater()
