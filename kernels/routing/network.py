"""Streams: their Strahler order, and the links between junctions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..methods import NO_ORDER
from ..runtime.jit import kernel
from ..runtime.progress import report
from ..terrain.arrays import check_raster, padded_flags
from ..terrain.cells import FIRST_DIRECTION, Terrain, receiver_of, row_of
from ..terrain.grid import Array
from .flow import Flow, check_flow
from .sweeps import Carried, sweep_down


class Link(NamedTuple):
    """A stretch of stream from a source or a junction to the next junction or the stream's end."""

    link: int  # from 1
    downstream: int | None
    order: int
    length: float  # metres
    area: float  # at its last cell before the junction
    cells: Array  # (row, column) pairs, running downstream, with the junction as the last


def stream_order(flow: Flow, is_stream: ArrayLike) -> Array:
    """The Strahler order (UInt8) of the non-zero cells: 0 elsewhere, `methods.NO_ORDER` for no data.

    Usually `is_stream` is `flow_accumulation(flow) >= threshold`.
    """
    terrain = check_flow(flow, single=True).surface.terrain
    no_data = np.isnan(terrain.heights)
    on_stream = padded_flags("The streams", is_stream, terrain.inner_shape).ravel() & ~no_data
    order, highest_inflow = terrain.zeros(np.uint8), terrain.zeros(np.uint8)

    def visit(cells: Array) -> None:
        _pass_on_order(cells, flow.receivers, terrain.width, on_stream, highest_inflow, order)

    sweep_down(flow.order, visit, Carried((order, highest_inflow), replay=visit))
    order[no_data] = NO_ORDER
    return terrain.raster(order)


@kernel
def _pass_on_order(
    cells: Array, receivers: Array, width: int, on_stream: Array, highest_inflow: Array, order: Array
) -> None:
    for cell in cells:
        if not on_stream[cell]:
            continue
        own = order[cell] = max(order[cell], 1)
        below = receiver_of(receivers, cell, width)
        if receivers[cell] and on_stream[below]:
            order[below] = max(order[below], own + (own == highest_inflow[below]))
            highest_inflow[below] = max(highest_inflow[below], own)


def stream_links(flow: Flow, order: ArrayLike, area: ArrayLike) -> list[Link]:
    """The links of the streams in `order`, which `stream_order` gives. `area` is the flow accumulation.

    A source or a junction on a stream's very last cell has no length, and makes no link.
    """
    terrain = check_flow(flow, single=True).surface.terrain
    orders = np.asarray(check_raster("The stream order", order, terrain.inner_shape))
    areas = np.asarray(check_raster("The area", area, terrain.inner_shape))
    on_stream = np.pad((orders > 0) & (orders != NO_ORDER), 1).ravel()
    cells = np.flatnonzero(on_stream)
    inflows, flows_on = terrain.zeros(np.uint8), terrain.zeros(bool)
    _count_inflows(cells, flow.receivers, terrain.width, on_stream, inflows, flows_on)
    starts = cells[(inflows[cells] != 1) & flows_on[cells]]
    vertices, ends, lengths = (
        np.empty(2 * cells.size, np.intp),
        np.empty(starts.size, np.intp),
        np.zeros(starts.size),
    )
    _trace(terrain, starts, flow.receivers, inflows, flows_on, vertices, ends, lengths)

    number_at = {int(start): number for number, start in enumerate(starts, 1)}
    pairs = terrain.pairs_of(vertices[: ends[-1] if ends.size else 0])
    links = []
    for i, (first, end) in enumerate(zip([0, *ends], ends)):
        last = vertices[end - 1]
        last_own = tuple(pairs[end - 1 if inflows[last] == 1 else end - 2])
        links.append(
            Link(
                i + 1,
                number_at.get(last),
                int(orders[last_own]),
                float(lengths[i]),
                float(areas[last_own]),
                pairs[first:end],
            )
        )
        if i % 10_000 == 0:
            report(i / ends.size)
    return links


@kernel
def _count_inflows(
    cells: Array, receivers: Array, width: int, on_stream: Array, inflows: Array, flows_on: Array
) -> None:
    for cell in cells:
        if receivers[cell] and on_stream[receiver_of(receivers, cell, width)]:
            inflows[receiver_of(receivers, cell, width)] += 1
            flows_on[cell] = True


@kernel
def _trace(
    terrain: Terrain,
    starts: Array,
    receivers: Array,
    inflows: Array,
    flows_on: Array,
    vertices: Array,
    ends: Array,
    lengths: Array,
) -> None:
    count = 0
    for link in range(starts.size):
        cell = vertices[count] = starts[link]
        count += 1
        while flows_on[cell] and (cell == starts[link] or inflows[cell] == 1):
            lengths[link] += terrain.distance[row_of(cell, terrain.width), FIRST_DIRECTION[receivers[cell]]]
            cell = vertices[count] = np.intp(receiver_of(receivers, cell, terrain.width))
            count += 1
        ends[link] = count
