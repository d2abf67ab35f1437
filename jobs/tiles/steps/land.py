"""`Dem` and `Land` in tiles."""

from __future__ import annotations

from ....files.inputs import Inputs
from ....files.messages import Log, tr
from ....kernels.conditioning.earthworks import Outcome
from ....kernels.methods import FLAT_ROUTINGS, ROUTINGS
from ....kernels.runtime.progress import portion
from ...steps.conditioning import Conditioning
from ...steps.dem import Dem, Heights
from ...steps.earthworks import Works, log_outcome, warn_of_heavy_filling
from ..surface import TiledFlow, TiledSurface, TiledTerrain
from ..tiling import Tiling
from .changes import measure_changes
from .edge_checks import check_edges
from .extent import apply_extent, gap_margin
from .filling import fill
from .flats import route_flats
from .reading import read_input
from .routing import route


class TiledDem:
    """Nothing is read until `read`."""

    def __init__(self, tiling: Tiling, request: Heights, inputs: Inputs, log: Log) -> None:
        self.dem = Dem(inputs.rasters["INPUT"], request, log)
        self.frame, self.grid = self.dem.frame, self.dem.grid
        self._tiling, self._log = tiling, log
        tiling.check_margin("CLOSE_GAPS", gap_margin(self.dem.extent.longest_gap))

    def read(self, share_of_bar: float) -> TiledTerrain:
        dem, tiling = self.dem, self._tiling
        dem.survey()
        with portion(share_of_bar):
            with portion(0.6):
                heights = read_input(tiling, dem.raster, self.grid, self._log)
            with portion(0.2):
                heights = apply_extent(tiling, heights, dem.extent, self.grid, self._log)
            check_edges(tiling, heights, dem.checks, dem.extent.sea_level is not None)
        return TiledTerrain(heights, self.grid.z_factor)


class TiledLand(TiledDem):
    def __init__(self, tiling: Tiling, request: Conditioning, inputs: Inputs, log: Log) -> None:
        super().__init__(tiling, request, inputs, log)
        self._request = request

    def surface(self, terrain: TiledTerrain | None = None) -> TiledSurface:
        """Read the DEM, unless that has been done, and condition it."""
        flats = self._request.flats
        self._log.cite(tr("{} routing on flats").format(flats), FLAT_ROUTINGS[flats])
        self._log.info(tr("In tiles, it is not checked whether the DEM is a clipped catchment that leaks."))
        given = terrain or self.read(0.15)
        with portion(0.4):
            filled = self._filled(self._tiling, given)
        if filled != given:
            with portion(0.05):
                outcome = Outcome(measure_changes(self._tiling, filled, given.heights))
            log_outcome(outcome, Works(), self.frame, self._log)
            warn_of_heavy_filling(outcome.changes, Works(), self.frame, self._log)
            self._tiling.drop(given.heights)
        return route_flats(self._tiling, filled, flats)

    def conditioned_alike(self, tiling: Tiling, terrain: TiledTerrain) -> TiledSurface:
        """A second DEM on this one's cells, with the same settings."""
        with portion(0.5):
            terrain = self._filled(tiling, terrain)
        return route_flats(tiling, terrain, self._request.flats)

    def _filled(self, tiling: Tiling, terrain: TiledTerrain) -> TiledTerrain:
        return fill(tiling, terrain) if self._request.fill else terrain

    def flow(self, routing: str, memory: float = 1.0, terrain: TiledTerrain | None = None) -> TiledFlow:
        self._log.cite(tr("{} routing").format(routing), ROUTINGS[routing].citation)
        with portion(0.5 if routing in ("D8-LTD", "D8-LAD", "iFAD8") else 0.92):
            surface = self.surface(terrain)
        return route(self._tiling, surface, routing, memory)
