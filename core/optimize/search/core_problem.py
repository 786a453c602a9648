"""The core problem of one set of DCs: the pieces with the least reduced costs.

The idea of a core is from Balas and Zemel (1980), "An algorithm for large zero-one knapsack
problems", Operations Research 28. Here the least reduced cost left out bounds every other plan.
"""

import math
from dataclasses import replace

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Mask
from ..instance.pieces import Pieces
from .problem import Problem
from .region import Region
from .transportation import Transportation, supply_pieces


def core_pieces(
    problem: Problem, region: Region, flows: Transportation, cutoff: float, size: int
) -> tuple[Pieces, Pieces, float]:
    """The LP's own pieces and about twice `size` more, by leg, and a bound on the rest."""
    budget = cutoff - flows.bound
    supply = supply_pieces(problem, region)
    lanes = supply.dc, supply.other
    supply = _net(supply, flows.supply_duals[lanes], flows.supply_floor[lanes])
    supply = _affordable(supply, np.full(len(supply), budget), problem.instance.whole_units)
    delivery, least_left_out = _deliveries(problem, region, flows, budget, size)
    return supply, delivery, flows.bound + least_left_out


def _deliveries(
    problem: Problem, region: Region, flows: Transportation, budget: float, size: int
) -> tuple[Pieces, float]:
    """A customer takes everything from one lane, or shares its demand between pieces."""
    pieces = problem.outbound[region.opened[problem.outbound.dc]]
    pieces = pieces.within(0, region.high[pieces.dc])
    lanes = pieces.dc, pieces.other
    demand, excess = problem.demand[pieces.other], flows.excess[pieces.other]
    reduced = problem.rate[lanes] - flows.delivery_duals[lanes]
    floor = np.minimum(0, reduced * problem.room[lanes])
    pieces = _net(pieces, flows.delivery_duals[lanes], floor)

    prices = np.where(pieces.holds(demand), pieces.at(demand), np.inf)
    cheapest = prices <= pieces.least_by_lane(prices, problem.room.shape)[lanes]
    whole = np.where(cheapest, prices - excess, np.inf)
    shared = np.full(len(pieces), np.inf)
    if not problem.all_or_nothing:
        at_rate = np.minimum(reduced * pieces.low, reduced * pieces.high) - floor
        shared = np.maximum(_sharing(problem, pieces) - excess, at_rate)

    flow = flows.deliveries[lanes]
    in_use, is_split = flow > SLACK, flow < demand - SLACK
    keep_whole = _cheapest(whole, in_use, budget, size)
    keep_shared = _cheapest(shared, in_use & is_split, budget, size)
    left_out = min(
        whole[~keep_whole].min(initial=math.inf), shared[~keep_shared].min(initial=math.inf)
    )
    kept = replace(pieces, low=np.where(keep_shared, pieces.low, demand))
    keep = keep_whole | keep_shared
    whole_units = problem.instance.whole_units
    return _affordable(kept[keep], budget + excess[keep], whole_units), left_out


def _sharing(problem: Problem, pieces: Pieces) -> Floats:
    """The least that a customer's lanes add when this piece carries only part of its demand.

    If this piece carries more than half, another lane carries less than half.
    """
    half = problem.demand[pieces.other] / 2
    middle = pieces.at(half.clip(pieces.low, pieces.high))
    minor = np.where(pieces.low <= half, np.minimum(pieces.at(pieces.low), middle), np.inf)
    major = np.where(pieces.high >= half, np.minimum(pieces.at(pieces.high), middle), np.inf)
    either: Floats = np.minimum(minor, major)
    if problem.may_fall_short:
        return either

    def least_elsewhere(values: Floats) -> Floats:
        least = pieces.least_by_lane(values, (len(problem.room) + 1, len(problem.demand)))
        first, second = np.partition(least, 1, axis=0)[:2, pieces.other]
        elsewhere: Floats = np.where(least[pieces.dc, pieces.other] <= first, second, first)
        return elsewhere

    with_another: Floats = np.minimum(
        minor + least_elsewhere(either), major + least_elsewhere(minor)
    )
    return with_another


def _cheapest(penalties: Floats, in_use: Mask, budget: float, size: int) -> Mask:
    keep = penalties <= budget
    others = np.flatnonzero(keep & ~in_use)
    if len(others) > size:
        keep[others[np.argpartition(penalties[others], size)[size:]]] = False
    return keep


def _net(pieces: Pieces, duals: Floats, floor: Floats) -> Pieces:
    """Priced at what a quantity on each piece adds to the bound."""
    return replace(pieces, fixed=pieces.fixed - floor, rate=pieces.rate - duals)


def _affordable(pieces: Pieces, budget: Floats, whole_units: bool) -> Pieces:
    """The part of each piece within the budget, widened to whole numbers."""
    pieces = pieces[(keep := np.minimum(pieces.at(pieces.low), pieces.at(pieces.high)) <= budget)]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        edge = ((budget[keep] - pieces.fixed) / pieces.rate).clip(pieces.low, pieces.high)
    low = np.where(pieces.rate < 0, np.maximum(np.floor(edge), pieces.low), pieces.low)
    high = np.where(pieces.rate > 0, np.minimum(np.ceil(edge), pieces.high), pieces.high)
    if whole_units:
        low, high = np.ceil(low - SLACK), np.floor(high + SLACK)
    return replace(pieces, low=low, high=high)[(low <= high) & (high > SLACK)]
