"""The kernels against plain readings of the equations, cell by cell, on rough land with holes."""

import numpy as np
import pytest
from downslope import kernels
from downslope.kernels import Grid
from downslope.kernels.routing.power import arctangent, raise_to
from downslope.kernels.runtime.jit import kernel
from numpy.testing import assert_allclose, assert_array_equal
from support import literal
from support.terrains import random_terrain

pytestmark = pytest.mark.usefixtures("small_bands")
rough = pytest.mark.parametrize("seed", [0, 2, 4, 6, 8])
cells = pytest.mark.parametrize("size", [(10, 10), (2, 3.5)])


def unfilled(dem, size):
    return kernels.condition(dem, Grid(*size), fill=False)


@pytest.mark.parametrize("seed", range(24))
def test_fill_equals_priority_flood(seed):
    dem, grid = random_terrain(seed, most=110)
    assert_array_equal(kernels.fill(dem, grid), literal.priority_flood(dem))


@pytest.mark.parametrize("seed", range(6))
def test_sloped_fill_is_the_lowest_such_surface(seed):
    dem, _ = random_terrain(seed)
    assert_allclose(
        kernels.fill(dem, Grid(7, 13), 0.01), literal.priority_flood(dem, 7, 13, 0.01), rtol=0, atol=1e-11
    )


@rough
@cells
def test_nmfd(seed, size):
    dem, _ = random_terrain(seed)
    expected = literal.nmfd(dem, *size)
    known = ~np.isnan(expected)
    assert known.sum() > 0.95 * np.isfinite(dem).sum()
    assert_allclose(kernels.wetness_index(unfilled(dem, size)).twi[known], expected[known], rtol=0, atol=1e-5)


@rough
@cells
def test_flux(seed, size):
    dem, _ = random_terrain(seed)
    found = kernels.wetness_index(unfilled(dem, size), "Flux").specific_area
    assert_allclose(found, literal.flux(dem, *size), rtol=1e-5)


@rough
@cells
@pytest.mark.parametrize(
    ("routing", "shares"),
    [
        (
            "D8",
            lambda land: lambda cell: {max(land.lower(cell), key=lambda other: land.slope(cell, other)): 1},
        ),
        ("Dinf", literal.dinf_shares),
        ("MFD", lambda land: literal.multiple_flow_shares(land, (0.5, 0.354), False)),
        ("MFD-WM", lambda land: literal.multiple_flow_shares(land, (0.6, 0.4), False)),
        ("MFD-md", lambda land: literal.multiple_flow_shares(land, (0.5, 0.354), True)),
    ],
)
def test_area(seed, size, routing, shares):
    dem, _ = random_terrain(seed)
    land = literal.Land(dem, *size)
    expected = land.raster(literal.accumulate(land, shares(land)).get)
    assert_allclose(
        kernels.flow_accumulation(kernels.route(unfilled(dem, size), routing)), expected, rtol=1e-5
    )


@rough
@cells
@pytest.mark.parametrize("routing", ["D8-LTD", "D8-LAD"])
@pytest.mark.parametrize("memory", [0, 0.6, 1])
def test_least_deviation(seed, size, routing, memory):
    dem, _ = random_terrain(seed)
    area = kernels.flow_accumulation(kernels.route(unfilled(dem, size), routing, memory), in_cells=True)
    assert_array_equal(area, literal.least_deviation_area(dem, *size, routing == "D8-LAD", memory))


@rough
@cells
def test_facet_slope(seed, size):
    dem, _ = random_terrain(seed)
    land = literal.Land(dem, *size)
    expected = land.raster(lambda cell: land.outlet_slope(cell) or land.facet(cell)[0])
    assert_allclose(
        kernels.local_slope(unfilled(dem, size), "Dinf")[expected > 0],
        np.maximum(expected[expected > 0], 1e-5),
        rtol=1e-6,
    )


@cells
def test_interpolated_distance(size):
    rows, columns = np.indices((30, 25))
    dem = 3.0 * (30 - rows) + 0.05 * (columns - 12) ** 2 + np.random.default_rng(1).random(rows.shape)
    assert_allclose(
        kernels.flow_distance(unfilled(dem, size)), literal.interpolated_distance(dem, *size), rtol=1e-6
    )


@pytest.mark.parametrize("interval", [1.25, 10, 45])
def test_meb_equals_clipping_each_triangle(interval):
    random = np.random.default_rng(3)
    distance = 8.0 * np.indices((12, 14)).sum(axis=0) + random.choice(
        [0, 3.5, 120], (12, 14), p=[0.6, 0.35, 0.05]
    )
    distance[random.random(distance.shape) < 0.05] = np.nan
    zones = np.digitize(np.indices(distance.shape)[1], [1, 8])
    table = kernels.width_function(distance, Grid(10, 20), interval, zones)
    expected = literal.belt_areas(distance, zones, interval, 200)
    assert_allclose(
        table.area,
        [expected.get((zone, round(lower / interval)), 0) for zone, lower in zip(table.zone, table.lower)],
        atol=1e-9,
    )
    assert table.area.sum() == pytest.approx(sum(expected.values()))


def test_power_is_as_exact_as_it_says():
    @kernel
    def raise_all(x, y):
        raise_to(x, y, x.size)

    random = np.random.default_rng(0)
    x, y = (
        (10 ** random.uniform(-8, 0, 200_000)).astype(np.float32),
        random.uniform(1, 10, 200_000).astype(np.float32),
    )
    result, exact = x.copy(), x.astype(float) ** y
    raise_all(result, y)
    assert_allclose(result[exact > 1e-24], exact[exact > 1e-24], rtol=2e-5)
    assert result[exact <= 1e-24].max() < 1.1e-24


def test_the_arctangent_is_as_exact_as_it_says():
    @kernel
    def to_angles(values):
        for i in range(values.size):
            values[i] = arctangent(values[i])

    tangents = np.append(0, np.geomspace(1e-12, 1e6, 500_000)).astype(np.float32)
    angles = tangents.copy()
    to_angles(angles)
    assert_allclose(angles, np.arctan(tangents.astype(float)), rtol=3e-7)
