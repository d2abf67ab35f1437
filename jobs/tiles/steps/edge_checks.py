"""The warnings about a DEM's edge, from what each tile sees."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from .... import kernels
from ....kernels.checks.samples import spread_over
from ....kernels.terrain.grid import Array
from ....kernels.terrain.regions import linked_sets
from ...steps.edge_checks import EdgeChecks
from ..store import Mosaic
from ..tile import Tile
from ..tiling import Tiling
from .pieces import Shared, joined, labelled, labels_on_border, shared_runs

_SAMPLED_LINES = 512
_SEAM_MARGIN = 24  # wider than any seam, so that one along a tile's side has both its banks
_MOST_SEAMS = 1000
_LEAST_BLANK_BORDER = 0.25


def check_edges(
    tiling: Tiling, heights: Mosaic, checks: EdgeChecks, has_sea_level: bool, has_walls: bool
) -> bool:
    """The collar and the sea floor are judged by a sample of the rows and columns, with the outer ones.

    Return whether the DEM may be clipped to a catchment, which then reaches little of the border.
    """
    lines = [
        np.union1d(spread_over(size, _SAMPLED_LINES), np.clip([0, 1, size - 2, size - 1], 0, size - 1))
        for size in tiling.layout[:2]
    ]
    samples, patches = zip(*tiling.every(_inspect, heights, *lines))
    across = tiling.layout.across
    sample = np.block([list(samples[first : first + across]) for first in range(0, len(samples), across)])
    checks.of_sample(sample, lines[0], lines[1], has_sea_level)
    if not has_walls:
        checks.tell_of_holes(_holes(list(patches), tiling.layout.columns))
    return bool(np.isnan(np.append(sample[[0, -1]], sample[:, [0, -1]])).mean() > _LEAST_BLANK_BORDER)


def check_seams(tiling: Tiling, heights: Mosaic, checks: EdgeChecks) -> None:
    checks.tell_of_seams(_whole_seams([seam for own in tiling.each(_find_seams, heights) for seam in own]))


class _Patches(NamedTuple):
    """A tile's nodata: the patches that it shares, and its largest own hole. Columns have a row for each."""

    shared: Shared
    rows_of_runs: Array
    cells: Array
    is_outside: Array
    some_id: Array
    bounds: Array  # top, left, and the negated bottom and right
    other_holes: int
    other_cells: int


def _inspect(tile: Tile, heights: Mosaic, rows: Array, columns: Array) -> tuple[Array, _Patches]:
    wide = tile.sharing()
    is_near_data = tile.store.has_data[tile.store.layout.tiles_under(wide.window)].any()
    values = (
        wide.read(heights) if is_near_data else np.broadcast_to(np.array(np.nan, heights.dtype), wide.shape)
    )
    own = [
        places[(places >= span.start) & (places < span.stop)] - span.start
        for places, span in zip((rows, columns), tile.window)
    ]
    return values[np.ix_(*own)], _patches(wide, np.isnan(values if is_near_data else values[:1, :1]))


def _find_seams(tile: Tile, heights: Mosaic) -> list[kernels.Seam]:
    wide = tile.grown(_SEAM_MARGIN)
    corner = [span.start for span in wide.window]
    return [
        seam._replace(
            start=tuple(np.add(seam.start, corner).tolist()), end=tuple(np.add(seam.end, corner).tolist())
        )
        for seam in kernels.find_seams(wide.read(heights))
    ]


def _whole_seams(parts: list[kernels.Seam]) -> list[kernels.Seam]:
    """Parts in line with each other that touch or overlap are one seam. The longest comes first."""

    def length(seam: kernels.Seam) -> float:
        return float(np.hypot(*np.subtract(seam.end, seam.start)))

    parts = sorted(parts, key=length, reverse=True)[:_MOST_SEAMS]
    if not parts:
        return []
    ends, kinds = np.array([seam[:2] for seam in parts]), np.array([seam.holds_zeros for seam in parts])
    low, high, is_steep = ends.min(axis=1), ends.max(axis=1), np.abs(ends[:, 1] - ends[:, 0]).argmax(axis=1)
    touch = (low[:, None] <= high + _SEAM_MARGIN).all(axis=2)
    whole = linked_sets(
        len(parts), *np.nonzero(touch & touch.T & (kinds[:, None] == kinds) & (is_steep[:, None] == is_steep))
    )
    seams = []
    for members in (np.flatnonzero(whole == number) for number in range(whole.max() + 1)):
        points = ends[members].reshape(-1, 2)
        start, end = points[np.argsort(points[:, is_steep[members[0]]], kind="stable")[[0, -1]]].tolist()
        seams.append(
            kernels.Seam(
                tuple(start), tuple(end), max(parts[i].width for i in members), bool(kinds[members[0]])
            )
        )
    return sorted(seams, key=length, reverse=True)


def _patches(tile: Tile, missing: Array) -> _Patches:
    """One flag may stand for the whole window."""
    (rows, columns), layout = tile.window, tile.store.layout
    labels, count = labelled(missing)
    labels, is_uniform = np.broadcast_to(labels, tile.shape), missing.all() or not count
    own = labels[tile.core]
    cells = np.full(count + 1, own.size) if is_uniform else np.bincount(own[own > 0], minlength=count + 1)
    is_outside = np.zeros(count + 1, bool)
    is_outside[labels_on_border(tile, labels)] = True
    shared = shared_runs(tile, labels)
    others = np.setdiff1d(np.flatnonzero(~is_outside[1:]) + 1, shared.labels)
    listed = np.union1d(shared.labels, others[np.argsort(cells[others])[-1:]])
    others = np.setdiff1d(others, listed)
    place = np.zeros(count + 1, np.int32)
    place[listed] = np.arange(1, listed.size + 1)
    boxes = (
        [np.s_[: len(labels), : labels.shape[1]]] * listed.size
        if is_uniform
        else ndimage.find_objects(place[labels])
    )
    bounds, ids = np.empty((listed.size, 4), np.int64), np.empty(listed.size, np.int64)
    for i, (down, across) in enumerate(boxes):
        top, left, middle = (
            rows.start + (down.start or 0),
            columns.start + (across.start or 0),
            ((down.start or 0) + down.stop) // 2,
        )
        bounds[i] = top, left, -rows.start - down.stop, -columns.start - across.stop
        in_row = np.flatnonzero(labels[middle, across] == listed[i])
        ids[i] = (rows.start + middle) * layout.columns + left + in_row[in_row.size // 2]
    rows_of_runs = np.searchsorted(listed, shared.labels)
    return _Patches(
        shared,
        rows_of_runs,
        cells[listed],
        is_outside[listed],
        ids,
        bounds,
        others.size,
        int(cells[others].sum()),
    )


def _holes(tiles: list[_Patches], columns: int) -> kernels.Holes | None:
    sets, count = joined([tile.shared for tile in tiles])
    wholes = []
    for tile, own in zip(tiles, sets):
        wholes.append(
            count + np.arange(tile.cells.size)
        )  # a hole that no other tile shares is a set by itself
        wholes[-1][tile.rows_of_runs] = own
        count += tile.cells.size
    whole = np.concatenate(wholes)
    cells, is_outside, ids, bounds = (np.concatenate([tile[i] for tile in tiles]) for i in range(2, 6))
    sizes = np.bincount(whole, cells, count) * (np.bincount(whole, is_outside, count) == 0)
    if not sizes.any():
        return None
    largest = np.flatnonzero(whole == sizes.argmax())
    top, left, negated_bottom, negated_right = bounds[largest].min(axis=0).tolist()
    return kernels.Holes(
        int(np.count_nonzero(sizes)) + sum(tile.other_holes for tile in tiles),
        int(sizes.sum()) + sum(tile.other_cells for tile in tiles),
        divmod(int(ids[largest[cells[largest].argmax()]]), columns),
        min(-negated_bottom - top, -negated_right - left),
    )
