"""Writes the zip that QGIS's "Install from ZIP" takes. It needs only the standard library."""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CONTENTS = (
    "__init__.py",
    "plugin.py",
    "metadata.txt",
    "LICENSE",
    "README.md",
    *(
        f"{folder}/**/*.py"
        for folder in ("gui", "provider", "algorithms", "jobs", "pages", "files", "kernels")
    ),
    "pages/*.css",
    "provider/models/*.model3",
    "icons/*.svg",
    "i18n/*.qm",
    "docs/*.md",
    "docs/images/**/*.*",
)


def write_zip(folder: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"downslope-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in sorted(file for pattern in CONTENTS for file in ROOT.glob(pattern)):
            archive.write(file, Path("downslope", file.relative_to(ROOT)))
    return path


if __name__ == "__main__":
    print(write_zip(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
