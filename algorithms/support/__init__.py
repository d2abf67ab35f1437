"""What the algorithms share: from QGIS's parameters to a job's request, and from its results back."""
