"""Translation, and what the plugin says about itself."""

from __future__ import annotations

import configparser
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from qgis.PyQt.QtCore import QCoreApplication

PLUGIN_FOLDER = Path(__file__).resolve().parents[1]


def tr(text: str) -> str:
    """Translate. "@default" is the context that pylupdate gives to a bare tr()."""
    return QCoreApplication.translate("@default", text)


def plugin_version() -> str:
    metadata = configparser.ConfigParser()
    metadata.read(PLUGIN_FOLDER / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def icon_path(name: str) -> str:
    return str(PLUGIN_FOLDER / "icons" / f"{name}.svg")


class Log(NamedTuple):
    """Where messages go, for code that must not depend on a Processing run."""

    info: Callable[[str], None]
    warn: Callable[[str], None]


SILENT = Log(lambda message: None, lambda message: None)
