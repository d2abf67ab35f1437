"""The order in stages, and the sweep that stores none."""

import numpy as np
import pytest
from downslope import kernels
from downslope.kernels.routing.accumulation import accumulate
from downslope.kernels.routing.flow import route_for_one_sweep
from downslope.kernels.runtime.machine import discard
from downslope.kernels.terrain.cells import COLUMN_STEP, ROW_STEP
from numpy.testing import assert_array_equal
from support.terrains import random_terrain

pytestmark = pytest.mark.usefixtures("small_bands")


def land(seed):
    """By turns random, and a plane too long for all the stages."""
    if seed % 4:
        return kernels.condition(*random_terrain(seed, most=70))
    return kernels.condition(np.indices((90, 7))[0] * (-1) ** (seed // 4) * 1.0, kernels.Grid(10))


@pytest.mark.parametrize("seed", range(12))
def test_each_cell_comes_once_and_after_its_donors_and_runs_of_a_stage_never_touch(seed):
    flow = kernels.route(land(seed), "MFD")
    terrain, order = flow.surface.terrain, flow.order
    cells = np.concatenate(order.runs)
    assert_array_equal(np.sort(cells), np.flatnonzero(~np.isnan(terrain.heights)))
    place, steps = np.zeros(terrain.heights.size, int), ROW_STEP * terrain.width + COLUMN_STEP
    place[cells] = np.arange(cells.size)
    for k, step in enumerate(steps):
        donors = cells[flow.receivers[cells] >> k & 1 == 1]
        assert np.all(place[donors] < place[donors + step])
    assert len(order.stages) > 1
    for stage in order.stages:
        written = np.concatenate([np.unique(run[:, None] + [0, *steps]) for run in stage])
        assert np.unique(written).size == written.size


@pytest.mark.parametrize("routing", ["D8", "Dinf", "NMFD"])
@pytest.mark.parametrize("seed", range(12))
def test_a_passing_order_changes_no_bit(seed, routing):
    surface = land(seed)
    assert_array_equal(
        accumulate(route_for_one_sweep(surface, routing)), accumulate(kernels.route(surface, routing))
    )


@pytest.mark.parametrize("span", [(0, 0), (3, 9), (700, 5000), (1, 9999)])
def test_discarding_part_of_an_array_keeps_the_rest(span):
    values, is_kept = np.arange(1.0, 10_001), np.ones(10_000, bool)
    is_kept[slice(*span)] = False
    discard(values[slice(*span)])
    assert_array_equal(values[is_kept], np.arange(1.0, 10_001)[is_kept])
