"""An order of the cells with donors before receivers, and the two sweeps along it.

The grid is cut into bands, and the rows on both sides of each cut are held back. What does not lie
downstream of a held row depends on its own band alone, so the bands are ordered and swept on
separate threads. The rest, the trunk, follows on one thread.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..runtime.jit import inline, kernel
from ..runtime.parallel import SLICE_CELLS, over_bands, run_all, spans
from ..runtime.progress import portion, report, stop_if_cancelled
from ..terrain.cells import FIRST_DIRECTION, Terrain, at, cells_in, neighbour, opposite
from ..terrain.grid import Array

BAND_ROWS = 512  # fewer rows mean more threads at work, but a longer trunk

Visit = Callable[[Array], None]


class Order(NamedTuple):
    bands: list[Array]
    trunk: Array

    @property
    def trunk_share(self) -> float:
        """Roughly the part of a sweep's time that the trunk takes."""
        return 2 * self.trunk.size / (2 * self.trunk.size + sum(band.size for band in self.bands))


def downhill_order(terrain: Terrain, receivers: Array) -> Order:
    """Every cell with data, once, after all its donors."""
    rows, width = terrain.shape
    waiting = terrain.zeros(np.uint8)
    with portion(0.1):
        cell_count = sum(over_bands(_count_donors, terrain.shape, terrain.heights, width, receivers, waiting))

    def order_from(scanned_rows: Array, order: Array) -> Array:
        scanned = head = tail = 0
        while scanned < scanned_rows.size or head < tail:
            stop_if_cancelled()
            scanned, head, tail = _release(
                receivers, waiting, width, scanned_rows, scanned, order, head, tail, head + SLICE_CELLS
            )
        return order[:tail]

    cuts = np.arange(1 + BAND_ROWS, rows - 1, BAND_ROWS)
    held_rows = np.union1d(cuts - 1, cuts)
    # One block, which the system takes back whole. The border leaves each band a spare place.
    room = np.empty((rows, width), np.int32)

    def order_band(band: tuple[int, int]) -> Array:
        return order_from(np.setdiff1d(np.arange(*band), held_rows), room[slice(*band)].ravel())

    with portion(0.7):
        bands = run_all(order_band, spans(1, rows - 1, BAND_ROWS))
    trunk_cells = cell_count - sum(band.size for band in bands)
    return Order(bands, order_from(held_rows, np.empty(trunk_cells + 1, np.int32)))


@kernel
def _count_donors(
    first_row: int, last_row: int, heights: Array, width: int, receivers: Array, waiting: Array
) -> int:
    """A cell waits for each donor and for the scan of its row. One without data waits forever."""
    with_data = 0
    for row in range(first_row, last_row):
        for cell in cells_in(row, width):
            has_data = ~np.isnan(heights[at(cell)])
            waiting[at(cell)] = _donor_count(receivers, cell, width) + (1 if has_data else 2)
            with_data += has_data
    return with_data


@inline
def _donor_count(receivers: Array, cell: int, width: int) -> int:
    count = 0
    for k in range(8):
        count += (receivers[neighbour(cell, k, width)] >> opposite(k)) & 1
    return count


@kernel
def _release(
    receivers: Array,
    waiting: Array,
    width: int,
    rows: Array,
    scanned: int,
    order: Array,
    head: int,
    tail: int,
    limit: int,
) -> tuple[int, int, int]:
    """Scan rows, and follow each cell downstream as soon as it is ready, until `head` reaches `limit`.

    `order` is also the queue. A cell is always written at its end, and kept only if it is ready:
    that is much cheaper than a branch.
    """
    while head < limit:
        if head < tail:
            first, head = head, min(tail, limit)  # with a fixed end, no step waits for the last one's `tail`
            for place in range(first, head):
                cell = order[at(place)]
                remaining = np.intp(receivers[at(cell)])
                while remaining:
                    other = neighbour(cell, FIRST_DIRECTION[at(remaining)], width)
                    remaining &= remaining - 1
                    left = waiting[other] - 1
                    waiting[other], order[at(tail)] = left, other
                    tail += left == 0
        elif scanned < rows.size:
            for cell in cells_in(rows[scanned], width):
                left = waiting[at(cell)] - 1
                waiting[at(cell)], order[at(tail)] = left, cell
                tail += left == 0
            scanned += 1
        else:
            break
    return scanned, head, tail


def sweep_down(order: Order, visit: Visit) -> None:
    """Visit runs of cells, donors before receivers. A visit may write to the cells' neighbours."""
    with portion(1 - order.trunk_share):
        run_all(lambda band: _in_slices(band, visit), order.bands)
    _in_slices(order.trunk, visit, report)


def sweep_up(order: Order, visit: Visit) -> None:
    """Visit runs of cells, receivers before donors."""
    with portion(order.trunk_share):
        _in_slices(order.trunk[::-1], visit, report)
    run_all(lambda band: _in_slices(band[::-1], visit), order.bands)


def _in_slices(
    cells: Array, visit: Visit, on_progress: Callable[[float], None] = lambda _: stop_if_cancelled()
) -> None:
    for start, end in spans(0, cells.size, SLICE_CELLS // 8):
        visit(np.ascontiguousarray(cells[start:end]))
        on_progress(end / cells.size)
