"""Runs the real qgis_process in a scratch profile that has the plugin enabled."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parents[1]


def _program() -> str:
    """The one that belongs to this Python. Debian 12's wrapper script is broken, so its .bin comes first."""
    own = Path(sys.base_prefix, "bin")
    found = (
        shutil.which(name, path=path) for path in (own, None) for name in ("qgis_process.bin", "qgis_process")
    )
    return next(filter(None, found), "qgis_process")


class ScratchProfile:
    def __init__(self, folder: Path, plugin: Path | None = CHECKOUT, name: str = "downslope") -> None:
        """Link `plugin` in under `name`. With None, the caller fills `plugins`."""
        profile = folder / "profiles" / "default"
        self.plugins = profile / "python" / "plugins"
        self.plugins.mkdir(parents=True, exist_ok=True)
        if plugin and not (self.plugins / name).exists():
            (self.plugins / name).symlink_to(plugin)
        (profile / "QGIS").mkdir(exist_ok=True)
        for settings in ("QGIS3.ini", "QGIS4.ini"):
            (profile / "QGIS" / settings).write_text(f"[PythonPlugins]\n{name}=true\nprocessing=true\n")
        self.environment = {
            **{key: value for key, value in os.environ.items() if key not in ("PYTHONHOME", "VIRTUAL_ENV")},
            # QGIS embeds the Python of its own installation, and must not find another one first.
            "PATH": f"{Path(_program()).parent}{os.pathsep}{os.environ['PATH']}",
            # conda's QGIS needs its entries. One that holds the checkout would stand in for the plugin.
            "PYTHONPATH": os.pathsep.join(
                entry
                for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep)
                if entry and not Path(entry, "downslope").exists()
            ),
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "QT_QPA_PLATFORM": "offscreen",
        }

    def add_to_python_path(self, folder: Path) -> None:
        self.environment["PYTHONPATH"] = os.pathsep.join(
            filter(None, [str(folder), self.environment["PYTHONPATH"]])
        )

    @staticmethod
    def command(*arguments: str, **parameters: Any) -> list[str]:
        return [_program(), *arguments, *(f"--{name}={value}" for name, value in parameters.items())]

    def run(self, *arguments: str, **parameters: Any) -> subprocess.CompletedProcess[str]:
        command = self.command(*arguments, **parameters)
        return subprocess.run(
            command,
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
