"""Exact medians of a raster that is seen in parts, without a sort.

Each zone's median lies in a bracket. The parts count their area by narrow classes within it, and the class
that holds the middle is the next bracket. Two or three passes leave a single value.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..runtime.jit import kernel
from ..terrain.cells import at, cells_in
from ..terrain.grid import Array
from .distribution import ROUND_THE_MIDDLE, Statistics
from .merging import extremes_by, stacked
from .zones import Zoned

_MOST_CLASSES, _LEAST_CLASSES = 2048, 16
_ALL_CLASSES = 1 << 20


class Brackets(NamedTuple):
    """By zone."""

    low: Array
    high: Array
    below: Array  # the area under `low`
    whole: Array  # the zone's area

    @classmethod
    def round(cls, statistics: Statistics, zone_count: int) -> Brackets:
        brackets = cls(*np.zeros((4, zone_count + 1)))
        for column, values in zip(brackets, (statistics.minimum, statistics.maximum, 0, statistics.area)):
            column[statistics.zone] = values
        return brackets

    @property
    def is_open(self) -> Array:
        return self.low < self.high

    @property
    def middles(self) -> Array:
        """Once none is open."""
        return self.low

    @property
    def classes(self) -> int:
        return int(np.clip(_ALL_CLASSES // self.low.size, _LEAST_CLASSES, _MOST_CLASSES))


class Counted(NamedTuple):
    """Columns with an entry for each class that holds a value."""

    zone: Array
    number: Array
    area: Array
    lowest: Array
    highest: Array


def count_within(data: Zoned, brackets: Brackets, zones: Array) -> Counted:
    """`zones` has the zone of each label. The result is by label."""
    tally = np.empty((zones.size, brackets.classes, 3))
    tally[:] = 0, np.inf, -np.inf
    _count(data, brackets.low[zones], brackets.high[zones], tally)
    label, number = np.nonzero(tally[..., 0])
    return Counted(label, number, *tally[label, number].T.copy())


@kernel
def _count(data: Zoned, low: Array, high: Array, tally: Array) -> None:
    classes = tally.shape[1]
    for row in range(1, data.cell_areas.size - 1):
        for cell in cells_in(row, data.width):
            label, value = at(data.labels[at(cell)]), np.float64(data.values[at(cell)])
            if label and low[label] < high[label] and low[label] <= value <= high[label]:
                number = at(
                    min(classes - 1, int((value - low[label]) / (high[label] - low[label]) * classes))
                )
                tally[label, number, 0] += data.cell_areas[row]
                tally[label, number, 1] = min(tally[label, number, 1], value)
                tally[label, number, 2] = max(tally[label, number, 2], value)


def narrowed(brackets: Brackets, parts: Sequence[Counted]) -> Brackets:
    given = stacked(parts)
    keys, entry = np.unique(given.zone * brackets.classes + given.number, return_inverse=True)
    area, (lowest, highest) = (
        np.bincount(entry, given.area),
        extremes_by(entry, given.lowest, given.highest, keys.size),
    )
    low, high, below = (column.copy() for column in brackets[:3])
    zones, firsts = np.unique(keys // brackets.classes, return_index=True)
    for zone, first, last in zip(zones, firsts, [*firsts[1:], keys.size]):
        running = below[zone] + np.append(0, np.cumsum(area[first:last]))
        under, over = np.searchsorted(running[1:-1], brackets.whole[zone] * ROUND_THE_MIDDLE)
        if under == over:
            low[zone], high[zone], below[zone] = lowest[first + under], highest[first + under], running[under]
        else:  # exactly half lies below the one class, and half above the other
            low[zone] = high[zone] = (highest[first + under] + lowest[first + over]) / 2
    return Brackets(low, high, below, brackets.whole)
