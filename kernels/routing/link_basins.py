"""The land that drains to each link of a stream network, and to each of its banks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..methods import CHANNEL, HEAD, LEFT_BANK, NO_LABEL, RIGHT_BANK
from ..runtime.errors import InputError
from ..runtime.parallel import bands
from ..runtime.progress import portion, report
from ..terrain.arrays import check_cells, check_raster
from ..terrain.cells import COLUMN_STEP, FIRST_DIRECTION, ROW_STEP, Terrain, make_terrain
from ..terrain.grid import Array
from ..wetness.slopes import horn_slopes
from .basins import _inherit_labels
from .directions import exits_of
from .flow import Flow, check_flow
from .network import Link
from .sweeps import sweep_up


class SubbasinTable(NamedTuple):
    """Columns with one entry for each link. Those that need heights are NaN without them."""

    link: Array
    downstream: Array  # 0 at a stream's end
    order: Array
    area: Array  # m², of the link's own land
    mean_height: Array  # m
    mean_slope: Array  # m/m, by Horn's formula
    channel_length: Array  # m
    channel_slope: Array  # m/m, on the conditioned heights


class _Channel(NamedTuple):
    """The cells that belong to a link, link by link and running downstream."""

    cells: Array
    link: Array
    is_first: Array


def subbasins(flow: Flow, links: Sequence[Link]) -> Array:
    """The number of the first of the `links`, from `stream_links`, that each cell's water meets. Int32.

    A junction's cell belongs to the link below it. Land that meets no link is 0, and no data is
    `methods.NO_LABEL`.
    """
    terrain = check_flow(flow, single=True).surface.terrain
    channel, labels = _channel_of(terrain, links), terrain.zeros(np.int32)
    labels[channel.cells] = channel.link
    return _spread_uphill(flow, labels)


def hillslopes(flow: Flow, links: Sequence[Link]) -> Array:
    """Each subbasin in parts: 10 times its number, plus 1 for the head, 2 for the right bank, 3 for the
    left, looking downstream, and 4 for the channel. Otherwise as `subbasins`.

    The head is the land that enters a source's cell. At a junction, the larger stream divides the banks.
    """
    terrain = check_flow(flow, single=True).surface.terrain
    channel, labels = _channel_of(terrain, links), terrain.zeros(np.int32)
    labels[channel.cells] = 10 * channel.link + CHANNEL
    steps = ROW_STEP * terrain.width + COLUMN_STEP
    upstream, is_source = _ways_upstream(flow, links, channel)
    downstream = _ways_downstream(flow, channel.cells, upstream)
    for k, step in enumerate(steps):
        banks = channel.cells + step
        enters = (flow.receivers[banks] == 1 << (k + 4) % 8) & (labels[banks] == 0)
        # Directions run anticlockwise, so from downstream they pass the left bank first.
        side = np.where((k - downstream) % 8 < (upstream - downstream) % 8, LEFT_BANK, RIGHT_BANK)
        labels[banks[enters]] = (10 * channel.link + np.where(is_source, HEAD, side))[enters]
    return _spread_uphill(flow, labels)


def subbasin_table(
    flow: Flow, links: Sequence[Link], labels: ArrayLike, dem: ArrayLike | None = None
) -> SubbasinTable:
    """The figures of the subbasins in `labels`, which `subbasins` gives.

    The means are of `dem`, since filling flattens the land, or without it of the conditioned heights.
    """
    surface = check_flow(flow, single=True).surface
    terrain, grid = surface.terrain, surface.grid
    zones = np.ma.filled(check_raster("The labels", labels, surface.shape), 0)
    numbers = _numbers(links)
    if zones.dtype.kind not in "iu" or zones.max() > len(links):
        raise InputError("The labels must be the result of subbasins(flow, links).")

    def totals(values: Array) -> Array:
        """Of value times area, by link."""
        sums, areas = np.zeros(len(links) + 1), grid.cell_areas(len(zones))[:, None]
        for band in bands(zones.shape):
            rows = slice(*band)
            weighted = np.nan_to_num(values[rows]) * areas[rows]
            sums += np.bincount(np.maximum(zones[rows], 0).ravel(), weighted.ravel(), sums.size)
            report(band[1] / len(zones))
        return sums[numbers]

    with portion(0.2):
        area = totals(np.broadcast_to(1.0, zones.shape))
    length = np.array([link.length for link in links], float)
    height = slope = fall = np.full(len(links), np.nan)
    if surface.has_heights:
        land = terrain if dem is None else make_terrain(check_raster("The DEM", dem, surface.shape), grid)
        with portion(0.2):
            known = totals(~np.isnan(land.raster(land.heights)))
        with portion(0.2), np.errstate(invalid="ignore"):
            height = grid.z_factor * totals(land.raster(land.heights)) / known
            slope = totals(land.raster(horn_slopes(land))) / known
        ends = np.array([link.cells[[0, -1]] for link in links], int).reshape(-1, 2)
        top, bottom = surface.heights[tuple(check_cells("The links", ends, surface.shape).T)].reshape(-1, 2).T
        fall = grid.z_factor * (top.astype(np.float64) - bottom)
    downstream = np.array([link.downstream or 0 for link in links], int)
    order = np.array([link.order for link in links], int)
    return SubbasinTable(numbers, downstream, order, area, height, slope, length, fall / length)


def _numbers(links: Sequence[Link]) -> Array:
    if not all(isinstance(link, Link) and link.link == i for i, link in enumerate(links, 1)):
        raise InputError("The links must be the whole result of stream_links(flow, order, area).")
    return np.arange(1, len(links) + 1)


def _channel_of(terrain: Terrain, links: Sequence[Link]) -> _Channel:
    numbers = _numbers(links)
    pairs = np.concatenate([np.empty((0, 2), int), *(link.cells for link in links)])
    cells = terrain.cells_at(check_cells("The links", pairs, terrain.inner_shape))
    link = np.repeat(numbers, [len(link.cells) for link in links])
    is_first = np.diff(link, prepend=0) != 0
    _, place, uses = np.unique(cells, return_inverse=True, return_counts=True)
    is_own = is_first | (uses[place] == 1)  # links end on the junction, which is not theirs
    return _Channel(cells[is_own], link[is_own], is_first[is_own])


def _ways_upstream(flow: Flow, links: Sequence[Link], channel: _Channel) -> tuple[Array, Array]:
    """For each cell of the channel, the direction that its stream comes from, and whether it is a source."""
    before = np.roll(channel.cells, 1)
    main_inflow = np.zeros(len(links) + 1, int)
    last_cells = channel.cells[np.roll(channel.is_first, -1)]
    for link in sorted(links, key=lambda link: link.area):
        main_inflow[link.downstream or 0] = last_cells[link.link - 1]
    before[channel.is_first] = main_inflow[1:]
    return (FIRST_DIRECTION[flow.receivers[before]].astype(int) + 4) % 8, before == 0


def _ways_downstream(flow: Flow, cells: Array, upstream: Array) -> Array:
    """Where flow ends, the stream is taken to run off the data, or else straight on."""
    ways = np.where(flow.receivers[cells], FIRST_DIRECTION[flow.receivers[cells]], (upstream + 4) % 8)
    outlets, ways_out = exits_of(flow.surface)
    _, ours, theirs = np.intersect1d(cells, outlets, return_indices=True)
    ways[ours] = ways_out[theirs]
    return ways


def _spread_uphill(flow: Flow, labels: Array) -> Array:
    terrain = flow.surface.terrain
    sweep_up(flow.order, lambda cells: _inherit_labels(cells, flow.receivers, terrain.width, labels))
    labels[np.isnan(terrain.heights)] = NO_LABEL
    return terrain.raster(labels)
