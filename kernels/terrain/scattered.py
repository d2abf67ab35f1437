"""A working array of which only a few cells are known, for a raster that is not in memory."""

from __future__ import annotations

from typing import Any

import numpy as np

from .grid import Array


class Scattered:
    def __init__(self, cells: Array, values: Any, elsewhere: Any) -> None:
        """`cells` are sorted, and `values` is one for each, or one for all."""
        self._cells = np.append(cells, np.iinfo(np.int64).max)
        self._values = np.append(
            np.broadcast_to(values, cells.shape), np.array(elsewhere, np.asarray(values).dtype)
        )

    def __getitem__(self, cells: Any) -> Any:
        places = np.searchsorted(self._cells, cells)
        return self._values[np.where(self._cells[places] == cells, places, -1)]
