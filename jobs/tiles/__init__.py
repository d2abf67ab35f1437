"""Rasters that are larger than memory: the same kernels, a tile at a time, on threads or on a cluster."""

# QGIS drops only the modules that it has seen imported by name, so the folders are named too.
from . import products, steps
