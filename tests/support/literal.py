"""Slow, plain readings of the equations, which share no code with the kernels."""

import heapq
import math
from functools import cache

import numpy as np

AROUND = [(0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1)]


class Land:
    def __init__(self, dem, dx, dy):
        self.z = {cell: float(height) for cell, height in np.ndenumerate(dem) if not np.isnan(height)}
        self.shape, self.dx, self.dy = dem.shape, dx, dy

    def raster(self, value_of):
        result = np.full(self.shape, np.nan)
        for cell in sorted(self.z, key=self.z.get):
            result[cell] = value_of(cell)
        return result

    def neighbours(self, cell):
        return [other for i, j in AROUND if (other := (cell[0] + i, cell[1] + j)) in self.z]

    def is_edge(self, cell):
        return len(self.neighbours(cell)) < 8

    def distance(self, one, other):
        return math.hypot((one[0] - other[0]) * self.dy, (one[1] - other[1]) * self.dx)

    def slope(self, one, other):
        return (self.z[one] - self.z[other]) / self.distance(one, other)

    def lower(self, cell):
        return [other for other in self.neighbours(cell) if self.z[other] < self.z[cell]]

    def outlet_slope(self, cell):
        """The slope to an imagined neighbour, if it makes the cell an outlet."""
        best = 0
        for i, j in AROUND[::2]:
            behind = cell[0] - i, cell[1] - j
            if (cell[0] + i, cell[1] + j) not in self.z and behind in self.z:
                best = max(best, self.slope(behind, cell))
        return best if all(best > self.slope(cell, other) for other in self.neighbours(cell)) else 0

    def receivers(self, cell):
        return [] if self.outlet_slope(cell) else self.lower(cell)

    def facet(self, cell):
        """Tarboton's steepest facet, as (slope, cardinal, diagonal, angle, full angle)."""
        best = (0,)
        for number in range(8):
            steps = AROUND[(number + 1) & 6], AROUND[number | 1]
            cardinal, diagonal = ((cell[0] + i, cell[1] + j) for i, j in steps)
            d1, d2 = self.distance(cell, cardinal), self.distance(cardinal, diagonal)
            full = math.atan2(d2, d1)
            options = [
                (self.slope(cell, other), angle)
                for other, angle in ((cardinal, 0), (diagonal, full))
                if other in self.z
            ]
            if len(options) == 2:
                s1, s2 = self.slope(cell, cardinal), self.slope(cardinal, diagonal)
                if 0 < math.atan2(s2, s1) < full:
                    options = [(math.hypot(s1, s2), math.atan2(s2, s1))]
            for slope, angle in options:
                if slope > best[0]:
                    best = slope, cardinal, diagonal, angle, full
        return best


def priority_flood(dem, dx=1.0, dy=1.0, min_slope=0.0):
    land = Land(dem, dx, dy)
    queue = [(height, cell) for cell, height in land.z.items() if land.is_edge(cell)]
    heapq.heapify(queue)
    level = {}
    while queue:
        height, cell = heapq.heappop(queue)
        if cell not in level:
            level[cell] = height
            for other in land.neighbours(cell):
                heapq.heappush(
                    queue, (max(land.z[other], height + min_slope * land.distance(cell, other)), other)
                )
    return land.raster(level.get)


def contour(land, one, other, cardinal, diagonal):
    factor = diagonal * math.sqrt(2) if one[0] != other[0] and one[1] != other[1] else cardinal
    return factor * land.dx * land.dy / land.distance(one, other)


def accumulate(land, shares_of):
    area = dict.fromkeys(land.z, land.dx * land.dy)
    for cell in sorted(land.z, key=land.z.get, reverse=True):
        shares = shares_of(cell) if land.receivers(cell) else {}
        for other, share in shares.items():
            area[other] += area[cell] * share / sum(shares.values())
    return area


def multiple_flow_shares(land, lengths, adaptive):
    def shares(cell):
        slopes = {other: land.slope(cell, other) for other in land.lower(cell)}
        exponent = 8.9 * min(max(slopes.values()), 1) + 1.1 if adaptive else 1
        return {
            other: slope**exponent * contour(land, cell, other, *lengths) for other, slope in slopes.items()
        }

    return shares


def dinf_shares(land):
    def shares(cell):
        _, cardinal, diagonal, angle, full = land.facet(cell)
        return {other: share for other, share in ((cardinal, full - angle), (diagonal, angle)) if share > 0}

    return shares


def nmfd(dem, dx, dy):
    """Yong's index on land without flats, where a pit keeps its water."""
    land, lengths = Land(dem, dx, dy), (0.577, 0.379)
    area = accumulate(land, multiple_flow_shares(land, lengths, adaptive=True))

    def index(cell):
        donors = [other for other in land.neighbours(cell) if cell in land.receivers(other)]
        width = sum(contour(land, cell, other, *lengths) for other in donors or land.receivers(cell))
        sloping = land.lower(cell) or land.neighbours(cell)
        weights = [contour(land, cell, other, *lengths) for other in sloping]
        slope = land.outlet_slope(cell) or np.average(
            [abs(land.slope(cell, other)) for other in sloping], weights=weights
        )
        return math.log(area[cell] / width / max(slope, 1e-5)) if width else math.nan

    return land.raster(index)


def flux(dem, dx, dy):
    """The specific area of the manual's Flux, on land without flats."""
    land, sent = Land(dem, dx, dy), {}

    def links(cell):
        """Each link at the cell, as (area, columns, rows), for those in and those out."""
        pairs = [(other, cell) for other in land.neighbours(cell)], [(cell, o) for o in land.neighbours(cell)]
        return [[(sent[a, b], b[1] - a[1], b[0] - a[0]) for a, b in way if (a, b) in sent] for way in pairs]

    def area(cell):
        return dx * dy + sum(amount for amount, _, _ in links(cell)[0])

    for cell in sorted(land.z, key=land.z.get, reverse=True):
        lower = land.receivers(cell)
        cardinals = [other for other in lower if other[0] == cell[0] or other[1] == cell[1]]
        sides = []
        for other in cardinals or lower:
            i, j = other[0] - cell[0], other[1] - cell[1]
            behind, side = (cell[0] - i, cell[1] - j), dx * dy / land.distance(cell, other)
            ahead = land.slope(cell, other) * side
            back = land.slope(behind, cell) * side if behind in land.z else ahead
            trust = min(ahead / back, back / ahead) if back > 0 and cardinals else 0
            onward = sum(amount * (columns * j + rows * i) for amount, columns, rows in links(cell)[0])
            sides.append((other, ahead, trust, max(onward, 0) / back if trust else 0))
        if sides:
            own = (area(cell) + sum(w * t * g for _, w, t, g in sides)) / sum(
                w + w * t for _, w, t, _ in sides
            )
            weights = {other: w * max(own + t * (own - g), own / 2) for other, w, t, g in sides}
            for other, weight in weights.items():
                sent[cell, other] = area(cell) * weight / sum(weights.values())

    def specific(cell):
        inward, outward = links(cell)
        both = inward + (inward if land.is_edge(cell) and not outward else outward)
        length = math.hypot(sum(q * i for q, i, _ in both) / dy, sum(q * j for q, _, j in both) / dx) / 2
        return max(length, area(cell) / (4 * math.sqrt(dx * dy)))

    return land.raster(specific)


def least_deviation_area(dem, dx, dy, angular, memory):
    land = Land(dem, dx, dy)
    cells, inflows = dict.fromkeys(land.z, 1), {cell: [] for cell in land.z}
    for cell in sorted(land.z, key=land.z.get, reverse=True):
        if not land.receivers(cell):
            continue
        _, cardinal, diagonal, r, w = land.facet(cell)
        e1, e2 = (
            (r, w - r)
            if angular
            else (
                land.distance(cell, cardinal) * math.sin(r),
                land.distance(cell, diagonal) * math.sin(w - r),
            )
        )
        to_cardinal, to_diagonal = (
            AROUND.index((other[0] - cell[0], other[1] - cell[1])) for other in (cardinal, diagonal)
        )
        s = 1 if to_diagonal == to_cardinal + 1 else -1
        inherited = memory * max(inflows[cell], default=(0, 0, 0))[2]
        options = [(cardinal, inherited + s * e1), (diagonal, inherited - s * e2)]
        below, passed_on = min(
            (option for option in options if option[0] in land.lower(cell)), key=lambda option: abs(option[1])
        )
        cells[below] += cells[cell]
        inflows[below].append(
            (cells[cell], -AROUND.index((cell[0] - below[0], cell[1] - below[1])), passed_on)
        )
    return land.raster(cells.get)


def interpolated_distance(dem, dx, dy):
    """Wu's Eqs. 1 to 5, to the cells where flow ends, on land whose outlets lie along straight borders."""
    land = Land(dem, dx, dy)

    @cache
    def distance(cell):
        if not land.receivers(cell):
            return 0.0
        _, cardinal, diagonal, angle, full = land.facet(cell)
        share = math.tan(angle) / math.tan(full)
        rest = sum(
            weight * distance(other)
            for other, weight in ((cardinal, 1 - share), (diagonal, share))
            if weight > 1e-12
        )
        return land.distance(cell, cardinal) / math.cos(angle) + rest

    return land.raster(distance)


def belt_areas(distance, zones, interval, cell_area):
    """MEB by clipping each triangle, as {(zone, belt): area}."""
    zone_of = {cell: zone for cell, zone in np.ndenumerate(zones) if zone and not np.isnan(distance[cell])}
    areas = {}
    for cell, zone in zone_of.items():
        for number in range(8):
            (i, j), (k, m) = AROUND[(number + 1) & 6], AROUND[number | 1]
            cardinal, diagonal, second = (
                (cell[0] + a, cell[1] + b) for a, b in ((i, j), (k, m), (k - i, m - j))
            )
            values = [distance[cell]] * 3
            if zone_of.get(cardinal) == zone_of.get(diagonal) == zone:
                pair = (cardinal, second) if zone_of.get(second) == zone else (cell, diagonal)
                values = [
                    distance[cell],
                    (distance[cell] + distance[cardinal]) / 2,
                    (distance[pair[0]] + distance[pair[1]]) / 2,
                ]
            for belt in range(int(min(values) // interval), int(max(values) // interval) + 1):
                share = _share_below(values, (belt + 1) * interval) - _share_below(values, belt * interval)
                areas[zone, belt] = areas.get((zone, belt), 0) + share * cell_area / 8
    return areas


def _share_below(values, level):
    corners, kept = np.array([(0, 0), (1, 0), (0, 1)]), []
    for a, b in ((0, 1), (1, 2), (2, 0)):
        if values[a] < level:
            kept.append(corners[a])
        if (values[a] < level) != (values[b] < level):
            kept.append(
                corners[a] + (corners[b] - corners[a]) * (level - values[a]) / (values[b] - values[a])
            )
    return abs(sum(p[0] * q[1] - p[1] * q[0] for p, q in zip(kept, kept[1:] + kept[:1])))
