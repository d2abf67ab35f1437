"""Rivers that enter the DEM and break off inland, as where a line stops at a lake. They have no exit.

Heights alone cannot tell such an entry from a mouth behind a dune or a levee, and people draw lines
either way. So the two must agree.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..terrain.grid import Array
from ..terrain.regions import split_by
from .crossings import Shore
from .exits import MOUTH_CELLS, Drainage, Mouth, find_exits, mouths_of
from .waterways import Waterways

_UPHILL_METRES = 2.0


class Crossings(NamedTuple):
    exits: list[Mouth]
    entries: list[Mouth]  # the lowest crossing of each network that has no exit
    uphill: list[Mouth]  # exits that would be entries, but for the direction of their lines


def judge_crossings(
    shore: Shore, waterways: Waterways, drainage: Drainage, lines: Iterable[ArrayLike], z_factor: float
) -> Crossings:
    """`lines` are of (row, column) vertices, and are read only if in doubt."""
    waters, mouths, drawn = shore.waters, mouths_of(shore, waterways), _Lines(lines, shore.waters.width)
    by_network: dict[int, list[Mouth]] = {}
    for mouth in mouths:
        by_network.setdefault(mouth.crossing.network, []).append(mouth)
    entries, uphill = [], []
    for network, cells in zip(np.unique(waters.networks).tolist(), split_by(waters.networks, waters.cells)):
        if own := by_network.get(network):
            climb = (min(mouth.levels[1] for mouth in own) - np.median(waters.heights[cells])) * z_factor
            if climb > 0 and all(drawn.lead_inland(mouth, waterways) for mouth in own):
                entries.append(own[0])
            elif climb > _UPHILL_METRES:
                uphill.append(own[0])
    broken_off = {mouth.crossing.network for mouth in entries}
    mouths = [mouth for mouth in mouths if mouth.crossing.network not in broken_off]
    return Crossings(find_exits(shore, mouths, waterways, drainage), entries, uphill)


class _Lines:
    def __init__(self, lines: Iterable[ArrayLike], width: int) -> None:
        self._lines, self._width = lines, width

    def lead_inland(self, mouth: Mouth, waterways: Waterways) -> bool:
        """Whether a line passes the crossing, and the nearest one points to the water behind it."""
        starts, steps = self._segments
        place = self._pairs(np.array(mouth.cell))
        along = np.clip(((place - starts) * steps).sum(axis=1) / (steps**2).sum(axis=1), 0, 1)
        distances = np.hypot(*(starts + along[:, None] * steps - place).T)
        if not (distances <= MOUTH_CELLS).any():
            return False
        behind = self._pairs(waterways.near(mouth.crossing.cells, MOUTH_CELLS)[0]).mean(axis=0)
        return bool(steps[distances.argmin()] @ (behind - place) > 0)

    def _pairs(self, cells: Array) -> Array:
        return np.stack(np.divmod(cells, self._width), axis=-1) - 1

    @cached_property
    def _segments(self) -> tuple[Array, Array]:
        """Where each starts, and the step to its end."""
        lines = [np.empty((0, 2)), *(np.asarray(line, float) for line in self._lines)]
        starts = np.concatenate([line[:-1] for line in lines])
        steps = np.concatenate([np.diff(line, axis=0) for line in lines])
        return starts[steps.any(axis=1)], steps[steps.any(axis=1)]
