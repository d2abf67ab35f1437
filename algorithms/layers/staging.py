"""Files that appear under their names only when they are whole."""

from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from osgeo import gdal

from ...kernels.errors import InputError
from ..text import tr
from .gdal_errors import gdal_errors

# Left beside a new file, these would give it the old one's statistics, pyramids, CRS or index.
_AFTER_NAME = (".aux.xml", ".ovr", ".msk", ".msk.ovr", "-wal", "-shm")
_INSTEAD_OF_SUFFIX = {
    ".shp": (".qix", ".sbn", ".sbx", ".prj", ".qpj", ".cpg"),
    ".img": (".rrd",),
    ".csv": (".csvt",),
}


class Staged:
    """A hidden folder beside the destination, whose files move there on `commit`.

    The destination is a file with its side files, or a folder to fill.
    """

    def __init__(self, destination: str, is_folder: bool = False) -> None:
        self.destination = Path(os.path.realpath(destination))
        self._home = self.destination if is_folder else self.destination.parent
        self._made = [folder for folder in (self._home, *self._home.parents) if not os.path.exists(folder)]
        try:
            if not is_folder and self.destination.exists():
                if not self.destination.is_file():
                    raise OSError(0, tr("it is not a file"))
                self.destination.open("r+b").close()  # fails if read-only, or locked on Windows
            self._home.mkdir(parents=True, exist_ok=True)
            self.folder = Path(tempfile.mkdtemp(prefix=".downslope-", dir=self._home))
        except OSError as error:
            raise _cannot_write(destination, error) from None
        self.path = self.folder if is_folder else self.folder / self.destination.name

    def commit(self) -> None:
        # The main file goes last, so it never stands without its side files.
        files = sorted(self.folder.iterdir(), key=lambda file: file == self.path)
        try:
            for file in files:
                target = self._home / file.name
                stale = [target.with_name(target.name + ending) for ending in _AFTER_NAME]
                stale += [
                    target.with_suffix(ending) for ending in _INSTEAD_OF_SUFFIX.get(target.suffix.lower(), ())
                ]
                file.replace(target)
                for side_file in stale:
                    if self.folder / side_file.name not in files:
                        side_file.unlink(missing_ok=True)
        except OSError as error:
            raise _cannot_write(str(self.destination), error) from None
        self._made = []

    def clean_up(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        for folder in self._made:
            with contextlib.suppress(OSError):
                folder.rmdir()


def _cannot_write(path: str, error: OSError) -> InputError:
    return InputError(
        tr(
            "“{path}” cannot be written: {reason}. Choose another place, or close the program or layer that "
            "uses it."
        ).format(path=path, reason=error.strerror)
    )


def refuse_overwriting(destination: Path, in_use: Iterable[str]) -> None:
    """Refuse a file that is an input or another output, or a GeoPackage that holds other layers."""
    for path in in_use:
        is_same = os.path.normcase(os.path.realpath(path)) == os.path.normcase(destination)
        if is_same or (destination.exists() and os.path.exists(path) and destination.samefile(path)):
            raise InputError(
                tr("“{}” is already an input or an output of this run. Choose another name.").format(
                    destination
                )
            )
    if destination.suffix.lower() == ".gpkg" and (
        others := _layer_names(destination) - {destination.stem, "layer_styles"}
    ):
        raise InputError(
            tr("“{path}” holds other layers ({names}), which would be lost. Choose a new file.").format(
                path=destination, names=", ".join(sorted(others)[:5])
            )
        )


def _layer_names(geopackage: Path) -> set[str]:
    names: set[str] = set()
    with contextlib.suppress(InputError), gdal_errors("", ""):
        if dataset := gdal.OpenEx(str(geopackage)):
            names.update(dataset.GetLayer(i).GetName() for i in range(dataset.GetLayerCount()))
            names.update(path.rpartition(":")[2] for path, _ in dataset.GetSubDatasets())
            if dataset.RasterCount:
                names.add(dataset.GetMetadataItem("IDENTIFIER") or geopackage.stem)
    return names
