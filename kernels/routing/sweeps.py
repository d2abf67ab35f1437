"""An order of the cells with donors before receivers, and the two sweeps along it.

The grid is cut into bands, and the rows on both sides of each cut are held back. What does not lie
downstream of a held row depends on its own band alone, so the bands are ordered and swept on
separate threads. The next stage lets those rows go, and cuts halfway between them. What a few stages
leave, the trunk, follows on one thread.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..runtime.jit import inline, kernel
from ..runtime.machine import empty_outside_heap
from ..runtime.parallel import SLICE_CELLS, over_bands, run_all, spans
from ..runtime.progress import portion, report, stop_if_cancelled
from ..terrain.cells import Terrain, at, cells_in, neighbour, neighbour_steps, opposite
from ..terrain.grid import Array

BAND_ROWS = 256  # fewer rows mean more threads at work, but more stages
_MOST_STAGES = 16
_LEAST_STAGE_SHARE = 0.005  # of the cells: with less left, or less gained, a stage is not worth its threads
_RELAY_CELLS = 512
_MEMBERS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")  # [set, k]
_SET_SIZES = _MEMBERS.sum(axis=1, dtype=np.uint8)
_MEMBERS_FIRST = np.argsort(1 - _MEMBERS, axis=1, kind="stable").ravel()

Visit = Callable[[Array], None]


class Carried(NamedTuple):
    """What a sweep must name to run on a tile, where some cells come with their answer."""

    arrays: tuple[Array, ...]  # all the working arrays that its visits write
    replay: Visit | None = None  # for cells with their answer: repeats what a visit writes to the neighbours
    reach: int = 1  # how many steps along the flow a visit reads


class Order(NamedTuple):
    stages: list[list[Array]]  # the runs of one stage are independent of each other
    trunk: Array
    # In the place of a stored order, as on a tile: a function of (visit, carried, is_uphill) that sweeps.
    resume: Callable[[Visit, Carried | None, bool], None] | None = None

    @property
    def runs(self) -> list[Array]:
        return [*(run for stage in self.stages for run in stage), self.trunk]

    def share_of(self, runs: list[Array]) -> float:
        return sum(run.size for run in runs) / max(1, sum(run.size for run in self.runs))


class _Relay(NamedTuple):
    """What `_release` needs to list the receivers of a batch of cells."""

    width: int
    steps: Array  # eight for each set of neighbours, of which those to its members come first
    listed: Array


def _new_relay(width: int) -> _Relay:
    steps = neighbour_steps(width).astype(np.int32)[_MEMBERS_FIRST]
    return _Relay(width, steps, np.empty(8 * _RELAY_CELLS, np.int32))


def downhill_order(terrain: Terrain, receivers: Array) -> Order:
    """Every cell with data, once, after all its donors."""
    return _in_stages(terrain, receivers, None)


def passing_order(terrain: Terrain, receivers: Array) -> Order:
    """For sweeps downhill only. It visits the cells as it finds them, which saves four bytes for each."""

    def sweep(visit: Visit, carried: Carried | None, is_uphill: bool) -> None:
        if is_uphill:
            raise ValueError("A passing order leads only downhill.")
        _in_stages(terrain, receivers, visit)

    return Order([], np.empty(0, np.int32), sweep)


def _in_stages(terrain: Terrain, receivers: Array, visit: Visit | None) -> Order:
    """With `visit`, the runs are handed to it, and what comes back holds nothing of use."""
    rows, width = terrain.shape
    with portion(0.05):
        waiting, cell_count = count_donors(terrain, receivers)
    by_row, left = waiting.reshape(rows, width), cell_count

    def run_of(band: tuple[int, int], to_scan: Array) -> tuple[Array, int]:
        scanned = to_scan[(to_scan >= band[0]) & (to_scan < band[1])]
        queue = empty_outside_heap(min(left, (band[1] - band[0]) * width) + 1, np.int32)
        if visit:
            return queue[:0].copy(), _visit_as_released(receivers, waiting, width, scanned, queue, visit)
        run = release(receivers, waiting, width, scanned, queue)
        return run, run.size

    held = np.arange(1, rows - 1)  # at first every row waits for its scan
    stages: list[list[Array]] = []
    gained = cell_count
    while len(stages) < _MOST_STAGES and min(left, gained) > _LEAST_STAGE_SHARE * cell_count:
        cuts = np.arange(1 + BAND_ROWS - len(stages) % 2 * (BAND_ROWS // 2), rows - 1, BAND_ROWS)
        if not cuts.size:
            break
        to_scan, held = held, np.union1d(cuts - 1, cuts)
        by_row[held] += by_row[held] > 0
        bounds = [1, *cuts.tolist(), rows - 1]
        with portion(0.75 * left / cell_count):
            runs, counts = zip(*run_all(partial(run_of, to_scan=to_scan), list(zip(bounds, bounds[1:]))))
        stages.append(list(runs))
        gained = sum(counts)
        left -= gained
    return Order(stages, run_of((1, rows - 1), held)[0])


def count_donors(terrain: Terrain, receivers: Array) -> tuple[Array, int]:
    """How much each cell waits for, and the number of cells with data."""
    waiting = terrain.zeros(np.uint8)
    counts = over_bands(_count_donors, terrain.shape, terrain.heights, terrain.width, receivers, waiting)
    return waiting, sum(counts)


def release(receivers: Array, waiting: Array, width: int, rows: Array, order: Array, tail: int = 0) -> Array:
    """The cells that become ready once `rows` are scanned, after the `tail` cells that begin `order`."""
    scanned, head, relay = 0, 0, _new_relay(width)
    while scanned < rows.size or head < tail:
        stop_if_cancelled()
        scanned, head, tail = _release(
            receivers, waiting, relay, rows, scanned, order, head, tail, head + SLICE_CELLS
        )
    return order[:tail]


def _visit_as_released(
    receivers: Array, waiting: Array, width: int, rows: Array, queue: Array, visit: Visit
) -> int:
    """As `release`, but each slice is visited and forgotten. Return the number of cells."""
    scanned = tail = count = 0
    relay = _new_relay(width)
    while scanned < rows.size or tail:
        stop_if_cancelled()
        scanned, head, tail = _release(
            receivers, waiting, relay, rows, scanned, queue, 0, tail, max(tail, SLICE_CELLS // 32)
        )
        in_slices(queue[:head], visit)
        queue[: tail - head] = queue[head:tail]
        tail, count = tail - head, count + head
    return count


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
    relay: _Relay,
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
            first, head = head, min(tail, limit, head + _RELAY_CELLS)
            count = 0
            for place in range(first, head):
                count = _list_receivers(receivers, order[at(place)], relay, count)
            for i in range(count):
                other = relay.listed[i]
                left = np.uint8(waiting[at(other)] - 1)
                waiting[at(other)], order[at(tail)] = left, other
                tail += left == 0
        elif scanned < rows.size:
            for cell in cells_in(rows[scanned], relay.width):
                awaited = waiting[at(cell)]
                waiting[at(cell)], order[at(tail)] = awaited - (awaited > 0), cell
                tail += awaited == 1
            scanned += 1
        else:
            break
    return scanned, head, tail


@inline
def _list_receivers(receivers: Array, cell: int, relay: _Relay, count: int) -> int:
    """Write all eight neighbours and keep the members: a loop over those alone would end unpredictably."""
    members = receivers[at(cell)]
    for i in range(8):
        relay.listed[at(count) + at(i)] = np.int32(cell + relay.steps[at(members) * at(8) + at(i)])
    return count + _SET_SIZES[members]


def sweep_down(order: Order, visit: Visit, carried: Carried | None = None) -> None:
    """Visit runs of cells, donors before receivers. A visit may write to the cells' neighbours."""
    if order.resume:
        order.resume(visit, carried, False)
        return
    for stage in order.stages:
        with portion(order.share_of(stage)):
            run_all(lambda run: in_slices(run, visit), stage)
    in_slices(order.trunk, visit, report)


def sweep_up(order: Order, visit: Visit, carried: Carried | None = None) -> None:
    """Visit runs of cells, receivers before donors."""
    if order.resume:
        order.resume(visit, carried, True)
        return
    with portion(order.share_of([order.trunk])):
        in_slices(order.trunk[::-1], visit, report)
    for stage in reversed(order.stages):
        with portion(order.share_of(stage)):
            run_all(lambda run: in_slices(run[::-1], visit), stage)


def in_slices(
    cells: Array, visit: Visit, on_progress: Callable[[float], None] = lambda _: stop_if_cancelled()
) -> None:
    for start, end in spans(0, cells.size, SLICE_CELLS // 8):
        visit(np.ascontiguousarray(cells[start:end]))
        on_progress(end / cells.size)
