"""The cheapest way out of each closed flat, by Dijkstra's search from its rim.

A search only reads the heights, and keeps what it has seen in a small table of its own. So any number
can run at once, and none depends on another.

A search ends at the first lower cell, so few go far, and all together take time N log N whatever the
length allowed. That fails among very many pits of one level, none of which is lower than the next:
a search gives up when it has passed through `_MOST_LEVEL_PITS` of those.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..runtime.heap import drop_first, push
from ..runtime.jit import inline, kernel
from ..runtime.progress import stop_if_cancelled
from ..terrain.cells import (
    CARDINALS,
    COLUMN_STEP,
    FIRST_DIRECTION,
    ROW_STEP,
    Terrain,
    at,
    level_with,
    neighbour,
    row_of,
)
from ..terrain.grid import Array
from ..terrain.groups import Groups
from .closed_flats import CLOSED, EXIT, FIRST, KEPT

_MOST_LEVEL_PITS = 16
_MOST_CELLS = 1 << 18  # that one search may see, which bounds its memory and the wait for a cancel
_MORE_PER_RIM_CELL = 16
_FIRST_TABLE_SIDE = 64
_CELLS_PER_CALL = 1 << 19
_TOLL = 1e-9  # height units on every step, so that of two equal paths the shorter wins

_FREE = 0  # cell 0 is on the border, so no search holds it
_ON_RIM = -1  # in place of a slot that a path came from
_NO_PATH, _TABLE_FULL = -1, -2


class Limits(NamedTuple):
    length: float  # metres from the rim
    depth: float  # height units below the land as it was


class _Table(NamedTuple):
    """The cells that one search has seen, each in a slot. It wraps round like a square tile of `side`."""

    side: int
    cell: Array
    cost: Array
    length: Array
    came_from: Array
    used: Array  # the slots to free afterwards
    heap_costs: Array
    heap_slots: Array


def _new_table(side: int) -> _Table:
    slots = side * side
    kinds = (np.float64, np.float32, np.int32, np.int32, np.float64, np.int32)
    return _Table(side, np.full(slots, _FREE, np.int32), *(np.empty(slots, kind) for kind in kinds))


def cheapest_paths(terrain: Terrain, before: Array, kinds: Array, flats: Groups, limits: Limits) -> Groups:
    """The path from each flat that has one. It starts on the rim, and ends where water can go on."""
    table = _new_table(_FIRST_TABLE_SIDE)
    cells, starts = np.empty(0, np.int32), np.zeros(flats.number + 1, np.int32)
    done = found = 0
    while done < flats.number:
        stop_if_cancelled()
        if cells.size < starts[found] + table.cell.size:
            cells = np.append(cells[: starts[found]], np.empty(cells.size + 4 * table.cell.size, np.int32))
        done, found, is_full = _search_all(
            terrain, before, kinds, flats, limits, table, Groups(cells, starts), done, found, _MOST_CELLS
        )
        if is_full:
            table = _new_table(2 * table.side)
    return Groups(cells[: starts[found]].copy(), starts[: found + 1].copy())


@kernel
def _search_all(
    terrain: Terrain,
    before: Array,
    kinds: Array,
    flats: Groups,
    limits: Limits,
    table: _Table,
    paths: Groups,
    done: int,
    found: int,
    most_cells: int,
) -> tuple[int, int, bool]:
    """Go on until the table or `paths` may be too small, or it is time to look for a cancel."""
    work = 0
    while (
        done < flats.starts.size - 1
        and work < _CELLS_PER_CALL
        and paths.starts[found] + table.cell.size <= paths.cells.size
    ):
        rim = _start_on_rim(terrain, flats, done, table)
        if rim == _TABLE_FULL:
            return done, found, True
        level = terrain.heights[flats.cells[flats.starts[done]]]
        most = most_cells + _MORE_PER_RIM_CELL * rim
        slot, end, seen = _search(terrain, before, kinds, level, limits, table, rim, most)
        if slot == _TABLE_FULL:
            return done, found, True
        if slot != _NO_PATH:
            paths.starts[found + 1] = _write_path(table, slot, end, paths.cells, paths.starts[found])
            found += 1
        for i in range(seen):
            table.cell[at(table.used[i])] = _FREE
        done, work = done + 1, work + seen
    return done, found, False


@inline
def _home(table: _Table, cell: Any, row: Any, width: int) -> Any:
    """Where to look first. Cells within a square of the table's side all have different homes."""
    return np.intp(cell) + np.intp(row) * (table.side - width)


@inline
def _slot_of(table: _Table, cell: Any, home: Any) -> Any:
    """The slot that holds the cell, or else the free one that is to."""
    mask = table.cell.size - 1
    slot = home & mask
    while (table.cell[at(slot)] != cell) & (table.cell[at(slot)] != _FREE):
        slot = (slot + 2 * np.intp(cell) + 0x9E3779B1) & mask  # an odd stride, so it visits every slot
    return at(slot)


@inline
def _start_on_rim(terrain: Terrain, flats: Groups, flat: int, table: _Table) -> int:
    """Enter the cells of a flat that have a neighbour off it, and return their count."""
    count = 0
    for i in range(flats.starts[flat], flats.starts[flat + 1]):
        cell = flats.cells[at(i)]
        if level_with(terrain.heights, cell, terrain.width) != 255:
            if 2 * count > table.cell.size:
                return _TABLE_FULL
            slot = _slot_of(table, cell, _home(table, cell, row_of(cell, terrain.width), terrain.width))
            table.cell[slot], table.cost[slot], table.length[slot], table.came_from[slot] = (
                cell,
                0,
                0,
                _ON_RIM,
            )
            table.used[count], table.heap_costs[count], table.heap_slots[count] = slot, 0, slot
            count += 1
    return count


@inline
def _ways_on(
    terrain: Terrain, before: Array, kinds: Array, cell: Any, row: Any, level: Any, spare: float, depth: float
) -> tuple[int, int]:
    """The sets of neighbours within `spare` metres that a path may enter, and at which it may end."""
    may_enter = may_end = 0
    for k in range(8):
        other = neighbour(cell, k, terrain.width)
        height, kind = terrain.heights[other], kinds[other]
        in_reach = terrain.distance[at(row), k] <= spare
        may_cut = (np.float64(before[other]) - level <= depth) & (kind & KEPT == 0)
        may_enter |= (in_reach & (may_cut | (height == level))) << k
        may_end |= (in_reach & ((height < level) | ((height == level) & (kind & CLOSED == 0)))) << k
    return may_enter, may_end


@inline
def _cost_of_step(terrain: Terrain, cell: Any, row: Any, k: Any, level: Any) -> float:
    above = np.float64(terrain.heights[neighbour(cell, k, terrain.width)]) - level
    return terrain.distance[at(row), k] * (above + _TOLL)


@inline
def _reached_for_less(
    terrain: Terrain, table: _Table, cell: Any, row: Any, home: Any, cost: float, level: Any
) -> int:
    """Most of the neighbours that a step would not improve, found without a branch to mispredict."""
    found = 0
    for k in range(8):
        slot = at((home + ROW_STEP[k] * table.side + COLUMN_STEP[k]) & (table.cell.size - 1))
        is_there = table.cell[slot] == np.int32(neighbour(cell, k, terrain.width))
        found |= (is_there & (table.cost[slot] <= cost + _cost_of_step(terrain, cell, row, k, level))) << k
    return found


@inline
def _search(
    terrain: Terrain,
    before: Array,
    kinds: Array,
    level: Any,
    limits: Limits,
    table: _Table,
    rim: int,
    most: int,
) -> tuple[int, int, int]:
    """The slot of the path's last cell, the cell after it or `_FREE`, and the number of slots used."""
    heights, width = terrain.heights, terrain.width
    seen, waiting, level_pits = rim, rim, 0
    while waiting and seen < most and level_pits <= _MOST_LEVEL_PITS:
        if 2 * max(seen, waiting) > table.cell.size:
            return _TABLE_FULL, _FREE, seen
        cost, slot = table.heap_costs[0], table.heap_slots[0]
        waiting -= 1
        drop_first(table.heap_costs, table.heap_slots, waiting)
        if cost > table.cost[at(slot)]:  # a cheaper arrival was found since
            continue
        cell, length = table.cell[at(slot)], table.length[at(slot)]
        if kinds[at(cell)] & EXIT:
            return slot, _FREE, seen
        row = row_of(cell, width)
        may_enter, may_end = _ways_on(
            terrain, before, kinds, cell, row, level, limits.length - length, limits.depth
        )
        if may_end:
            return slot, _nearest(cell, may_end, width), seen
        if table.came_from[at(slot)] == _ON_RIM:
            may_enter &= ~level_with(heights, cell, width)
        level_pits += (kinds[at(cell)] & FIRST != 0) & (heights[at(cell)] == level)
        home = _home(table, cell, row, width)
        may_enter &= ~_reached_for_less(terrain, table, cell, row, home, cost, level)
        while may_enter:
            k = FIRST_DIRECTION[at(may_enter)]
            may_enter &= may_enter - 1
            other, step = np.int32(neighbour(cell, k, width)), terrain.distance[at(row), k]
            total = cost + _cost_of_step(terrain, cell, row, k, level)
            place = _slot_of(table, other, home + ROW_STEP[k] * table.side + COLUMN_STEP[k])
            is_new = table.cell[place] == _FREE
            if is_new | (total < table.cost[place]):
                table.cell[place], table.cost[place] = other, total
                table.length[place], table.came_from[place] = length + step, slot
                table.used[at(seen)] = place
                push(table.heap_costs, table.heap_slots, waiting, total, place)
                seen, waiting = seen + is_new, waiting + 1
    return _NO_PATH, _FREE, seen


@inline
def _nearest(cell: Any, neighbours: int, width: int) -> Any:
    return np.intp(neighbour(cell, FIRST_DIRECTION[at(neighbours & CARDINALS or neighbours)], width))


@inline
def _write_path(table: _Table, last: int, end: int, cells: Array, start: int) -> Any:
    """Write the path from the rim to slot `last`, and then to `end`. Return the place after it."""
    stop, slot = np.intp(start), last
    while slot != _ON_RIM:
        stop, slot = stop + 1, table.came_from[at(slot)]
    for i in range(stop - 1, start - 1, -1):
        cells[at(i)], last = table.cell[at(last)], table.came_from[at(last)]
    cells[at(stop)] = end
    return stop + (end != _FREE)
