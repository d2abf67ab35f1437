"""Routes across flats that span tiles.

Each tile counts steps over its core and overlap. A count can only be too high, so a tile is visited again
when a neighbour has a lower one for a cell just outside its core. Once none has, all counts are exact.
"""

from __future__ import annotations

import numpy as np

from ....kernels.conditioning.descent import descend
from ....kernels.conditioning.flats import COUNTS, UNREACHED, FlatSeam
from ....kernels.terrain.grid import Array
from ..settling import Turn, Visited, settle
from ..store import write_values
from ..surface import TiledSurface, TiledTerrain
from ..tile import Tile
from ..tiling import Tiling


def route_flats(tiling: Tiling, terrain: TiledTerrain, flats: str) -> TiledSurface:
    steepest = tiling.new("steepest", np.uint8)
    settled = settle(tiling, "flats", _descend, terrain, flats == "convergent", is_uphill=True)
    for number, turn in settled.turns.items():
        tiling.store.path(turn.last("steepest")).replace(tiling.store.path(f"{steepest.name}/{number}"))
    tiling.store.remove([settled.folder])
    return TiledSurface(terrain, steepest)


def _descend(tile: Tile, turn: Turn, given: TiledTerrain, convergent: bool) -> Visited | None:
    store, overlap = tile.store, tile.store.layout.overlap
    ids = tile.ring(0, 1)  # the core's rim, and the cells that touch it from outside
    owners = store.layout.owners(ids)
    known = np.full(ids.size, np.array((UNREACHED, 0, UNREACHED), COUNTS))
    before = known.copy()
    if not turn.is_first:
        _, before, known = store.load(turn.last("counts"))
        if not _learn(tile, turn, ids, owners, before, known):
            return None
    tile = tile.grown(overlap)
    terrain, _, ways_out = given.on(tile)
    seam = FlatSeam(tile.cells_of(tile.ring(overlap, overlap)), tile.cells_of(ids), known.copy())
    steepest = descend(terrain, ways_out.open_edge, ways_out.drains, convergent, seam)
    with store.writing(turn.next("steepest")) as file:
        write_values(file, terrain.raster(steepest)[tile.core])
    store.save(turn.next("counts"), ids, seam.counts, known)
    changed = ids[(seam.counts != before) & (owners == tile.number)]
    wakes = [
        other
        for other in turn.versions
        if other != tile.number and Tile(store, other, 1, 1).holds(changed).any()
    ]
    return Visited(wakes, [turn.last("counts"), turn.last("steepest")])


def _learn(tile: Tile, turn: Turn, ids: Array, owners: Array, own: Array, known: Array) -> bool:
    """Add to `known` the neighbours' counts that are better than the tile's `own`. Say if there were any."""
    theirs = own.copy()
    for other in turn.others:
        their_ids, counts, _ = tile.store.load(turn.last("counts", other))
        theirs[owners == other] = counts[np.searchsorted(their_ids, ids[owners == other])]
    is_nearer = (theirs["steps"] < own["steps"]) | (
        (theirs["steps"] == own["steps"]) & (theirs["length"] < own["length"])
    )
    is_less_away = theirs["away"] < own["away"]
    for field, is_better in (("steps", is_nearer), ("length", is_nearer), ("away", is_less_away)):
        known[field][is_better] = theirs[field][is_better]
    return bool(is_nearer.any() or is_less_away.any())
