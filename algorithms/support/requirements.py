"""The Python packages that QGIS may lack, and how to get them on each platform."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable
from importlib import import_module

from ...files.messages import tr

PACKAGES = "numba scipy matplotlib"


def missing_package(modules: Iterable[str]) -> str:
    """What to tell the user if one of the modules does not import, else nothing."""
    for module in modules:
        try:
            if sys.modules.get(module) is None:
                with warnings.catch_warnings():  # QGIS would show llvmlite's deprecations as our fault
                    warnings.simplefilter("ignore")
                    import_module(module)
        except Exception as error:  # a numpy of the wrong version breaks numba in many ways
            return tr(
                "Downslope needs the Python package {package}, which did not load ({error}). {cure} Then "
                "restart QGIS."
            ).format(package=module.partition(".")[0], error=error, cure=_cure())
    return ""


def _cure() -> str:
    numpy = sys.modules.get("numpy")
    # Pinned, because another numpy would break QGIS's own GDAL.
    pip = f"-m pip install --user {PACKAGES}" + (f" numpy=={numpy.__version__}" if numpy else "")
    if sys.platform == "win32":
        return tr("In the OSGeo4W Shell, run: {}").format(f"python {pip}")
    if sys.platform == "darwin":
        return tr("In Terminal, run the python3 inside QGIS.app/Contents/MacOS: {}").format(f"python3 {pip}")
    if os.path.exists("/.flatpak-info"):
        return tr("In a terminal, run: {}").format(f"flatpak run --command=python3 org.qgis.qgis {pip}")
    return tr("Install it with your package manager. On Debian and Ubuntu: {}").format(
        "sudo apt install python3-numba python3-scipy python3-matplotlib"
    )
