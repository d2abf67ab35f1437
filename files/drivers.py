"""Which of GDAL's drivers writes a file."""

from __future__ import annotations

from collections.abc import Sequence

from osgeo import gdal


def driver_for_extension(extension: str, kind: str, ways_to_write: Sequence[str]) -> gdal.Driver | None:
    """The first driver of this kind of data that can write such a file."""
    for driver in map(gdal.GetDriver, range(gdal.GetDriverCount())):
        about = driver.GetMetadata() or {}
        can_write = kind in about and any(way in about for way in ways_to_write)
        # A VRT would only point at a file that is about to be removed.
        if (
            can_write
            and extension.lower() in about.get("DMD_EXTENSIONS", "").split()
            and driver.ShortName != "VRT"
        ):
            return driver
    return None
