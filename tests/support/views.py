"""The eight ways to turn and mirror a raster, so that a case holds whichever way it faces."""

from typing import NamedTuple

import numpy as np


class View(NamedTuple):
    turns: int
    mirrored: bool

    def of(self, raster):
        turned = np.rot90(raster, self.turns)
        return np.fliplr(turned) if self.mirrored else turned

    def undo(self, raster):
        return np.rot90(np.fliplr(raster) if self.mirrored else raster, -self.turns)

    def cell(self, cell, shape):
        """Where a (row, column) of a raster of this shape goes."""
        marked = np.zeros(shape, bool)
        marked[tuple(cell)] = True
        return tuple(np.argwhere(self.of(marked))[0].tolist())


VIEWS = [View(turns, mirrored) for mirrored in (False, True) for turns in range(4)]
