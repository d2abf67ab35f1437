"""Values that each tile finds by itself, and that word from a neighbour can only improve.

A tile works through its core and overlap. It is visited again when a neighbour has a better value for a cell
just outside its core. Once none has, every core is exact.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...kernels.terrain.grid import Array
from .settling import Turn, Visited, settle
from .store import Mosaic, write_values
from .tile import Tile
from .tiling import Tiling


class Relaxation(NamedTuple):
    worst: Array  # one value, for a cell of which nothing is known
    # (tile, cells, what is known of them, *arguments) -> the window's result, and the values of those cells
    solve: Callable[..., tuple[Array, Array]]
    # (the neighbours' values, the tile's own, what is known) takes in any better ones, and says if it did
    learn: Callable[[Array, Array, Array], bool]


def relax(tiling: Tiling, title: str, relaxation: Relaxation, result: Mosaic, *arguments: Any) -> None:
    settled = settle(tiling, title, _visit, relaxation, arguments, is_uphill=True)
    for number, turn in settled.turns.items():
        tiling.store.path(turn.last("result")).replace(tiling.store.path(f"{result.name}/{number}"))
    tiling.store.remove([settled.folder])


def _visit(tile: Tile, turn: Turn, relaxation: Relaxation, arguments: tuple[Any, ...]) -> Visited | None:
    store, ids = tile.store, tile.ring(0, 1)  # the core's rim, and the cells that touch it from outside
    owners = store.layout.owners(ids)
    before, known = np.full(ids.size, relaxation.worst), np.full(ids.size, relaxation.worst)
    if not turn.is_first:
        _, before, known = store.load(turn.last("values"))
        theirs = before.copy()
        for other in turn.others:
            their_ids, values, _ = store.load(turn.last("values", other))
            theirs[owners == other] = values[np.searchsorted(their_ids, ids[owners == other])]
        if not relaxation.learn(theirs, before, known):
            return None
    tile = tile.grown(store.layout.overlap)
    result, found = relaxation.solve(tile, tile.cells_of(ids), known.copy(), *arguments)
    with store.writing(turn.next("result")) as file:
        write_values(file, result[tile.core])
    store.save(turn.next("values"), ids, found, known)
    changed = ids[(found != before) & (owners == tile.number)]
    neighbours = [other for other in turn.versions if other != tile.number]
    wakes = [other for other in neighbours if Tile(store, other).grown(1).holds(changed).any()]
    return Visited(wakes, [turn.last("values"), turn.last("result")])
