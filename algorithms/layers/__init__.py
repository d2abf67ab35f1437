"""QGIS and GDAL in and out: one reading path and one writing path for all algorithms."""
