"""A routing applied to a surface: the receivers of every cell, and the order to visit them in."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..conditioning.surface import Surface, check_surface
from ..methods import ROUTINGS, SINGLE_ROUTINGS, Receivers, Routing, Split, check_choice
from ..runtime.errors import InputError
from ..runtime.progress import portion
from ..terrain.arrays import check_number
from ..terrain.cells import Terrain
from ..terrain.grid import Array
from .flexible_offset import choose_by_offset
from .least_deviation import choose_least_deviation
from .receivers import find_receivers
from .sweeps import Order, downhill_order, sweep_down


@dataclass(frozen=True, eq=False)
class Flow:
    """Where water goes on a surface. Make one with `route`."""

    surface: Surface
    routing: Routing
    receivers: Array
    order: Order


def route(surface: Surface, routing: str = "D8-LTD", memory: float = 1.0) -> Flow:
    """Route a surface by one of `methods.ROUTINGS`.

    `memory`, from 0 to 1, is how much of its deviation a D8-LTD or D8-LAD path remembers.
    """
    check_choice("The routing", routing, ROUTINGS)
    memory = check_number("The memory", memory, most=1.0)
    rule = ROUTINGS[routing]
    follows_paths = rule.receivers == Receivers.FACET_CANDIDATES
    with portion(0.5 if follows_paths else 1.0):
        with portion(0.25):
            receivers = find_receivers(check_surface(surface), rule.receivers)
        order = downhill_order(surface.terrain, receivers)
    if follows_paths:
        choose_paths(surface.terrain, rule.split, memory, receivers, order)
    return Flow(surface, rule, receivers, order)


def choose_paths(terrain: Terrain, split: Split, memory: float, receivers: Array, order: Order) -> None:
    """Reduce each cell's two candidates to one, in place. The order still holds afterwards."""
    area = terrain.zeros(np.float64)
    if split == Split.FLEXIBLE_OFFSET:
        offsets = np.zeros((area.size, 2), np.float32)
        sweep_down(order, lambda cells: choose_by_offset(terrain, cells, receivers, area, offsets))
    else:
        angular = split == Split.LEAST_ANGULAR_DEVIATION
        state = (receivers, area, terrain.zeros(np.uint8), terrain.zeros(np.float32))
        sweep_down(order, lambda cells: choose_least_deviation(terrain, cells, angular, memory, *state))


def check_flow(flow: Flow, single: bool = False) -> Flow:
    if not isinstance(flow, Flow):
        raise InputError(f"Expected the result of route(surface), not {type(flow).__name__}.")
    if single and not flow.routing.is_single:
        raise InputError(
            f"This needs one receiver for each cell. Route by one of {', '.join(SINGLE_ROUTINGS)}."
        )
    return flow
