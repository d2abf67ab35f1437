"""What tables by zone share: checked inputs, and one run of equal classes for each zone."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..methods import MAX_TABLE_ROWS, check_table_rows
from ..runtime.errors import InputError
from ..runtime.jit import kernel
from ..runtime.parallel import run_all, spans
from ..runtime.progress import portion
from ..terrain.arrays import check_grid, check_raster, padded_values
from ..terrain.cells import at, cells_in
from ..terrain.grid import Array, Grid

_MOST_PARTS = 32
_MOST_PARTIAL_ROWS = 1 << 22


class Zoned(NamedTuple):
    """Flattened working arrays. A cell with a label of 0 is left out."""

    values: Array
    labels: Array
    width: int
    cell_areas: Array  # by row of the working arrays
    lowest: Array  # by label; inf for an empty zone
    highest: Array

    def cropped(self, rows: slice, columns: slice) -> Zoned:
        """A window whose border holds the true neighbours, which are read but not counted."""
        padded = np.s_[rows.start : rows.stop + 2, columns.start : columns.stop + 2]
        values, labels = (
            array.reshape(-1, self.width)[padded].flatten() for array in (self.values, self.labels)
        )
        return self._replace(
            values=values,
            labels=labels,
            width=columns.stop - columns.start + 2,
            cell_areas=self.cell_areas[padded[0]],
        )


def zoned(name: str, values: ArrayLike, grid: Grid, zones: ArrayLike | None) -> Zoned:
    array = check_raster(name, values)
    areas = np.pad(check_grid(grid).cell_areas(len(array)), 1)
    with portion(0.3):
        padded = padded_values(array)
    labels = np.empty(padded.shape, np.uint8 if zones is None else np.int32)
    count = 2
    if zones is not None:
        given = np.ma.filled(check_raster("The zones", zones, array.shape), 0)
        if given.dtype.kind == "f" or given.max() > MAX_TABLE_ROWS:
            raise InputError(f"The zones must be integers up to {MAX_TABLE_ROWS:,}. Number them from 1.")
        count = max(0, int(given.max())) + 1
        labels[1:-1, 1:-1] = np.maximum(given, 0)
    labels[[0, -1]] = 0
    flat_values, flat_labels, width = padded.ravel(), labels.ravel(), padded.shape[1]

    def find_ranges(first_row: int, last_row: int) -> Array:
        ranges = np.full((2, count), np.inf)
        _label_and_find_ranges(first_row, last_row, flat_values, width, zones is None, flat_labels, ranges)
        return ranges

    lowest, negated_highest = np.min(in_parts(len(padded), count, find_ranges), axis=0)
    return Zoned(flat_values, flat_labels, width, areas, lowest, -negated_highest)


def in_parts(rows: int, table_rows: int, tabulate: Callable[[int, int], Array]) -> list[Array]:
    """Partial tables over ranges of rows: as many as memory allows, whatever the thread count."""
    parts = max(1, min(_MOST_PARTS, rows // 64, _MOST_PARTIAL_ROWS // max(1, table_rows)))
    return run_all(lambda part: tabulate(*part), spans(1, rows - 1, -(-rows // parts)))


@kernel
def _label_and_find_ranges(
    first_row: int, last_row: int, values: Array, width: int, one_zone: bool, labels: Array, ranges: Array
) -> None:
    for row in range(first_row, last_row):
        labels[row * width] = labels[(row + 1) * width - 1] = 0
        for cell in cells_in(row, width):
            value = values[at(cell)]
            label = labels[at(cell)] = 0 if np.isnan(value) else 1 if one_zone else labels[at(cell)]
            if label and (value < ranges[0, at(label)] or -value < ranges[1, at(label)]):
                ranges[0, label], ranges[1, label] = (
                    min(ranges[0, label], value),
                    min(ranges[1, label], -value),
                )


class Classes(NamedTuple):
    """Class n spans n * step to (n + 1) * step. A zone's class n is row `n + shift[zone]` of the table."""

    shift: Array
    zone: Array  # by row
    number: Array  # by row

    def zone_totals(self, column: Array) -> Array:
        """For each row, the sum of the column over the row's zone."""
        return np.bincount(self.zone, column)[self.zone]


def classes(data: Zoned, step: float, what: str) -> Classes:
    with np.errstate(over="ignore"):
        return classes_between(np.floor(data.lowest / step), np.floor(data.highest / step), step, what)


def classes_between(first: Array, last: Array, step: float, what: str) -> Classes:
    """From each zone's first and last class. An empty zone's first is the greater."""
    present = first <= last
    first, last = np.where(present, first, 0), np.where(present, last, 0)
    with np.errstate(over="ignore", invalid="ignore"):
        counts = np.where(present, last - first + 1, 0)
    check_table_rows(counts.sum(), what, step)
    if max(-first.min(), last.max()) > 2**52:
        raise InputError(f"The {what} of {step:g} is too small for values this large. Choose a larger one.")
    sizes = counts.astype(np.int64)
    shift = np.cumsum(sizes) - sizes - first.astype(np.int64)
    zone = np.repeat(np.arange(sizes.size), sizes)
    return Classes(shift, zone, np.arange(zone.size) - shift[zone])
