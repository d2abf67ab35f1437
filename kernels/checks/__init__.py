"""Signs that a DEM will give a wrong map, found without reading all of it."""
