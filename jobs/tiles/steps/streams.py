"""Stream orders and links, in tiles."""

from __future__ import annotations

import numpy as np

from .... import kernels
from ....kernels.methods import NO_ORDER
from ....kernels.routing.network import StreamCells, links_among, stream_cells
from ....kernels.terrain.grid import Array
from ...steps.channels import drains_enough
from ..store import Mosaic
from ..surface import TiledFlow
from ..sweeping import sweep
from ..tile import Tile
from ..tiling import Tiling


def stream_order(tiling: Tiling, flow: TiledFlow, area: Mosaic, square_metres: float) -> Mosaic:
    order = tiling.new("order", np.uint8, NO_ORDER)
    sweep(tiling, flow, _order_streams, area, square_metres, order)
    return order


def _order_streams(tile: Tile, flow: kernels.Flow, area: Mosaic, square_metres: float, order: Mosaic) -> None:
    tile.write(order, kernels.stream_order(flow, drains_enough(tile.read(area), square_metres)))


def stream_links(tiling: Tiling, flow: TiledFlow, order: Mosaic, area: Mosaic) -> list[kernels.Link]:
    """Only the streams' own cells are gathered."""
    cells = StreamCells(*map(np.concatenate, zip(*tiling.each(_gather, flow, order, area))))
    rising: Array = np.lexsort(cells.pairs.T[::-1])
    return links_among(StreamCells(*(column[rising] for column in cells)), tiling.layout.columns)


def _gather(tile: Tile, flow: TiledFlow, order: Mosaic, area: Mosaic) -> StreamCells:
    terrain = flow.surface.terrain.bare(tile)
    cells = stream_cells(terrain, tile.working(flow.receivers), tile.read(order), tile.read(area))
    return cells._replace(pairs=cells.pairs + np.array([span.start for span in tile.window]))
