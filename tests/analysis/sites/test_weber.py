from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize

from core.analysis.sites.weber import weber_points
from core.geo.distances import great_circle_km


def load_km(points, loads, sites):
    return float(np.array(loads) @ great_circle_km(points, sites).min(axis=1))


def best_single(points, loads):
    start = np.average(points, axis=0, weights=loads)
    free = minimize(lambda x: load_km(points, loads, [tuple(x)]), start, method="Nelder-Mead").fun
    return min(free, *(load_km(points, loads, [point]) for point in points))


@pytest.mark.parametrize("seed", range(3))
def test_two_sites_match_the_best_of_every_split(seed):
    random = np.random.default_rng(seed)
    points = [tuple(point) for point in random.random((6, 2)) * 3 + (-8, 106)]
    loads = random.integers(1, 9, 6)
    splits = (np.array([True, *rest]) for rest in product((False, True), repeat=5) if not all(rest))
    best = min(
        sum(best_single([points[n] for n in np.flatnonzero(s)], loads[s]) for s in (side, ~side))
        for side in splits
    )
    assert load_km(points, loads, weber_points(points, loads, 2)) == pytest.approx(best, rel=1e-4)


def test_a_customer_with_half_the_load_draws_the_site_to_itself():
    (site,) = weber_points([(-6, 106), (-7, 107), (-6, 108)], [1, 5, 1], 1)
    assert site == pytest.approx((-7, 107), abs=1e-5)


def test_the_date_line_is_no_edge():
    (site,) = weber_points([(1, 179), (-1, 179), (1, -179), (-1, -179)], [1] * 4, 1)
    assert (site[0], abs(site[1])) == pytest.approx((0, 180), abs=1e-4)


def test_there_are_no_more_sites_than_places():
    assert weber_points([(1, 2), (1, 2), (3, 4)], [1, 1, 1], 5) == [(1, 2), (3, 4)]
