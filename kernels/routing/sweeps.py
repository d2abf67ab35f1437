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


class Carried(NamedTuple):
    """What a sweep must name to run on a tile, where some cells come with their answer."""

    arrays: tuple[Array, ...]  # all the working arrays that its visits write
    replay: Visit | None = None  # for cells with their answer: repeats what a visit writes to the neighbours
    reach: int = 1  # how many steps along the flow a visit reads


class Order(NamedTuple):
    bands: list[Array]
    trunk: Array
    # A tile has no order of its own, but a function of (visit, carried, is_uphill) that goes on with a sweep.
    resume: Callable[[Visit, Carried | None, bool], None] | None = None

    @property
    def trunk_share(self) -> float:
        """Roughly the part of a sweep's time that the trunk takes."""
        return 2 * self.trunk.size / (2 * self.trunk.size + sum(band.size for band in self.bands))


def downhill_order(terrain: Terrain, receivers: Array) -> Order:
    """Every cell with data, once, after all its donors."""
    rows, width = terrain.shape
    with portion(0.1):
        waiting, cell_count = count_donors(terrain, receivers)

    def order_from(scanned_rows: Array, order: Array) -> Array:
        return release(receivers, waiting, width, scanned_rows, order)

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


def count_donors(terrain: Terrain, receivers: Array) -> tuple[Array, int]:
    """How much each cell waits for, and the number of cells with data."""
    waiting = terrain.zeros(np.uint8)
    counts = over_bands(_count_donors, terrain.shape, terrain.heights, terrain.width, receivers, waiting)
    return waiting, sum(counts)


def release(receivers: Array, waiting: Array, width: int, rows: Array, order: Array, tail: int = 0) -> Array:
    """The cells that become ready once `rows` are scanned, after the `tail` cells that begin `order`."""
    scanned = head = 0
    while scanned < rows.size or head < tail:
        stop_if_cancelled()
        scanned, head, tail = _release(
            receivers, waiting, width, rows, scanned, order, head, tail, head + SLICE_CELLS
        )
    return order[:tail]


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


def sweep_down(order: Order, visit: Visit, carried: Carried | None = None) -> None:
    """Visit runs of cells, donors before receivers. A visit may write to the cells' neighbours."""
    if order.resume:
        order.resume(visit, carried, False)
        return
    with portion(1 - order.trunk_share):
        run_all(lambda band: in_slices(band, visit), order.bands)
    in_slices(order.trunk, visit, report)


def sweep_up(order: Order, visit: Visit, carried: Carried | None = None) -> None:
    """Visit runs of cells, receivers before donors."""
    if order.resume:
        order.resume(visit, carried, True)
        return
    with portion(order.trunk_share):
        in_slices(order.trunk[::-1], visit, report)
    run_all(lambda band: in_slices(band[::-1], visit), order.bands)


def in_slices(
    cells: Array, visit: Visit, on_progress: Callable[[float], None] = lambda _: stop_if_cancelled()
) -> None:
    for start, end in spans(0, cells.size, SLICE_CELLS // 8):
        visit(np.ascontiguousarray(cells[start:end]))
        on_progress(end / cells.size)
