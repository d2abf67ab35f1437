"""Runs the real qgis_process in a scratch profile that has the plugin enabled."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parents[1]


class ScratchProfile:
    def __init__(self, folder: Path, plugin: Path | None = CHECKOUT, name: str = "downslope") -> None:
        """Link `plugin` in under `name`. With None, the caller fills `plugins`."""
        profile = folder / "profiles" / "default"
        self.plugins = profile / "python" / "plugins"
        self.plugins.mkdir(parents=True, exist_ok=True)
        if plugin and not (self.plugins / name).exists():
            (self.plugins / name).symlink_to(plugin)
        (profile / "QGIS").mkdir(exist_ok=True)
        (profile / "QGIS" / "QGIS3.ini").write_text(f"[PythonPlugins]\n{name}=true\nprocessing=true\n")
        # QGIS embeds the system's Python, and must not find another one first.
        inherited = {
            key: value
            for key, value in os.environ.items()
            if key not in ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV")
        }
        self.environment = {
            **inherited,
            "PATH": f"/usr/bin{os.pathsep}{os.environ['PATH']}",
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "QT_QPA_PLATFORM": "offscreen",
        }

    @staticmethod
    def command(*arguments: str, **parameters: Any) -> list[str]:
        program = shutil.which("qgis_process.bin") or "qgis_process"  # Debian 12's wrapper script is broken
        return [program, *arguments, *(f"--{name}={value}" for name, value in parameters.items())]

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
