"""Rasters that are larger than memory: the same kernels, a tile at a time, on threads or on a cluster."""
