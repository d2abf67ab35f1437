"""The grid, and the way from a cell to its neighbours."""
