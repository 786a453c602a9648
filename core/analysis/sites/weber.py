"""The points on the globe with the least sum of load times distance: multi-source Weber.

Variable neighbourhood search (Brimberg, Hansen, Mladenovic and Taillard, 2000): relocate a few
sites at random, then descend by the best swap of a site for a customer's point (Resende and
Werneck, 2007) and by alternating allocation with Weiszfeld's steps (Cooper, 1964).
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ...geo.distances import EARTH_RADIUS_KM, Point

Floats = NDArray[np.float64]

MOST_SWAP_POINTS = 700  # the table of swaps has this many columns for each customer
# Work is counted in cells of that table, not in seconds, so that the answer repeats.
CELLS_OF_WORK = 3.5e8
WORK_OF_A_NEAR_CELL = 8
FEWEST_SHAKES, MOST_SHAKES = 8, 120
MOST_RELOCATED = 3
SEARCH_STEPS, FINAL_STEPS = 12, 400
GAIN = 1e-6  # relative: less than this is no improvement
TINY = 1e-12  # radians; keeps Weiszfeld's weights finite on a customer's own point


def weber_points(
    points: Sequence[Point],
    loads: Sequence[float],
    count: int,
    check_stop: Callable[[], None] = lambda: None,
) -> list[Point]:
    """At most `count` points: fewer if the loads lie on fewer. Every load must be above 0."""
    distinct, position = np.unique(np.array(points), axis=0, return_inverse=True)
    if count >= len(distinct):
        return [(latitude, longitude) for latitude, longitude in distinct.tolist()]
    weights = np.bincount(position.ravel(), np.array(loads)).astype(float)
    search = _Search(_on_sphere(distinct), weights)
    best, cost = search.descend(search.some_customers(count))
    for shake in range(MOST_SHAKES if count > 1 else 0):
        if shake >= FEWEST_SHAKES and search.work > CELLS_OF_WORK:
            break
        check_stop()
        moved = search.random.choice(count, min(count, 1 + shake % MOST_RELOCATED), replace=False)
        sites = best.copy()
        sites[moved] = search.some_customers(len(moved))
        sites, new_cost = search.descend(sites)
        if new_cost < cost:
            best, cost = sites, new_cost
    x, y, z = search.centred(best, FINAL_STEPS).T
    degrees = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).round(7)
    return [(latitude, longitude) for latitude, longitude in degrees.T.tolist()]


def _on_sphere(degrees: Floats) -> Floats:
    latitude, longitude = np.radians(degrees).T
    flat = np.cos(latitude)
    return np.column_stack([flat * np.cos(longitude), flat * np.sin(longitude), np.sin(latitude)])


class _Search:
    """Points are unit vectors [point, 3], and distances are in km."""

    def __init__(self, customers: Floats, loads: Floats) -> None:
        self.customers, self.loads = customers, loads
        self.random = np.random.default_rng(0)
        self.work = 0
        self._middle = customers.mean(axis=0)
        self._swap_points = self.some_customers(min(len(loads), MOST_SWAP_POINTS))
        self._swap_km = self._km(self._swap_points)  # [customer, swap point]

    def some_customers(self, count: int) -> Floats:
        """Drawn by load, tempered so that a small customer far away still gets its turn."""
        odds = np.sqrt(self.loads) / np.sqrt(self.loads).sum()
        return self.customers[self.random.choice(len(odds), count, replace=False, p=odds)]

    def descend(self, sites: Floats) -> tuple[Floats, float]:
        while True:
            sites = self.centred(sites, SEARCH_STEPS)
            km = self._km(sites)
            cost = float(self.loads @ km.min(axis=1))
            if len(sites) == 1:
                return sites, cost
            gains = self._swap_gains(km)
            site, point = np.unravel_index(gains.argmax(), gains.shape)
            if gains[site, point] <= GAIN * cost:
                return sites, cost
            sites[site] = self._swap_points[point]

    def centred(self, sites: Floats, steps: int) -> Floats:
        """Weiszfeld's steps, with Vardi and Zhang's (2000) rule at a customer's own point."""
        count = len(sites)
        for step in range(steps):
            if step % 4 == 0:
                nearest = self._km(sites).argmin(axis=1)
            own = sites[nearest]
            toward = self.customers - own
            toward -= own * np.einsum("ij,ij->i", toward, own)[:, None]  # along the surface
            length = np.sqrt(np.einsum("ij,ij->i", toward, toward))
            away = length > TINY
            weights = self.loads * away / np.maximum(length, TINY)
            pull = np.column_stack([np.bincount(nearest, weights * t, count) for t in toward.T])
            held = np.bincount(nearest, self.loads * ~away, count)
            share = (1 - held / np.maximum(np.linalg.norm(pull, axis=1), TINY)).clip(0)
            sites = (
                sites + pull * (share / np.bincount(nearest, weights, count).clip(TINY))[:, None]
            )
            sites /= np.linalg.norm(sites, axis=1, keepdims=True)
        return sites

    def _km(self, sites: Floats) -> Floats:
        """[customer, site]. Measured from the middle, or rounding would swamp short distances."""
        here, there = self.customers - self._middle, sites - self._middle
        squares = (here**2).sum(axis=1)[:, None] + (there**2).sum(axis=1) - 2 * here @ there.T
        km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(squares.clip(0, 4)) / 2)
        return km

    def _swap_gains(self, km: Floats) -> Floats:
        """[site, swap point]: what moving the site there saves."""
        nearest = km.argmin(axis=1)
        first, second = np.partition(km, 1, axis=1)[:, :2].T
        # Only a point nearer than a customer's second site can matter to it.
        customer, point = np.nonzero(self._swap_km < second[:, None])
        self.work += self._swap_km.size + WORK_OF_A_NEAR_CELL * len(point)
        new, load, shape = self._swap_km[customer, point], self.loads[customer], self._swap_km.shape
        added = np.bincount(point, load * (first[customer] - new).clip(0), shape[1])
        dropped = np.bincount(nearest, self.loads * (second - first), km.shape[1])
        regained = np.bincount(
            nearest[customer] * shape[1] + point,
            load * (second[customer] - np.maximum(new, first[customer])),
            km.shape[1] * shape[1],
        )
        gains: Floats = added - dropped[:, None] + regained.reshape(-1, shape[1])
        return gains
