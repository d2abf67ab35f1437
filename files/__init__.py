"""Rasters, shapes and tables, in and out through GDAL: one reading path and one writing path."""
