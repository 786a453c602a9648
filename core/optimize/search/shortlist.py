"""The pieces worth an exact solve on one set of DCs, by what using each must add to the bound."""

import math
from dataclasses import replace

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Mask
from ..instance.pieces import Pieces
from .problem import Problem
from .region import Region
from .routing import Routing, supply_offers


def shortlist(
    problem: Problem, region: Region, routing: Routing, cutoff: float, size: int
) -> tuple[Pieces, Pieces, float]:
    """The routing's own pieces and about twice `size` more, by leg, and a bound on the rest."""
    budget = cutoff - routing.bound
    supply = supply_offers(problem, region)
    lanes = supply.dc, supply.other
    supply = _net(supply, routing.supply_worth[lanes], routing.supply_floor[lanes])
    supply = _affordable(supply, np.full(len(supply), budget), problem.instance.whole_units)
    delivery, least_left_out = _deliveries(problem, region, routing, budget, size)
    return supply, delivery, routing.bound + least_left_out


def _deliveries(
    problem: Problem, region: Region, routing: Routing, budget: float, size: int
) -> tuple[Pieces, float]:
    """A customer takes everything from one lane, or shares its demand between pieces."""
    offers = problem.outbound[region.opened[problem.outbound.dc]]
    offers = offers.within(0, region.high[offers.dc])
    lanes = offers.dc, offers.other
    demand, excess = problem.demand[offers.other], routing.excess[offers.other]
    margin = problem.rate[lanes] - routing.delivery_worth[lanes]
    floor = np.minimum(0, margin * problem.room[lanes])
    offers = _net(offers, routing.delivery_worth[lanes], floor)

    prices = np.where(offers.holds(demand), offers.at(demand), np.inf)
    cheapest = prices <= offers.least_by_lane(prices, problem.room.shape)[lanes]
    whole = np.where(cheapest, prices - excess, np.inf)
    shared = np.full(len(offers), np.inf)
    if not problem.all_or_nothing:
        at_rate = np.minimum(margin * offers.low, margin * offers.high) - floor
        shared = np.maximum(_sharing(problem, offers) - excess, at_rate)

    flow = routing.deliveries[lanes]
    in_use, is_split = flow > SLACK, flow < demand - SLACK
    keep_whole = _cheapest(whole, in_use, budget, size)
    keep_shared = _cheapest(shared, in_use & is_split, budget, size)
    left_out = min(
        whole[~keep_whole].min(initial=math.inf), shared[~keep_shared].min(initial=math.inf)
    )
    kept = replace(offers, low=np.where(keep_shared, offers.low, demand))
    keep = keep_whole | keep_shared
    whole_units = problem.instance.whole_units
    return _affordable(kept[keep], budget + excess[keep], whole_units), left_out


def _sharing(problem: Problem, offers: Pieces) -> Floats:
    """The least that a customer's lanes add when this piece carries only part of its demand.

    If this piece carries more than half, another lane carries less than half.
    """
    half = problem.demand[offers.other] / 2
    middle = offers.at(half.clip(offers.low, offers.high))
    minor = np.where(offers.low <= half, np.minimum(offers.at(offers.low), middle), np.inf)
    major = np.where(offers.high >= half, np.minimum(offers.at(offers.high), middle), np.inf)
    either: Floats = np.minimum(minor, major)
    if problem.may_fall_short:
        return either

    def least_elsewhere(values: Floats) -> Floats:
        least = offers.least_by_lane(values, (len(problem.room) + 1, len(problem.demand)))
        first, second = np.partition(least, 1, axis=0)[:2, offers.other]
        elsewhere: Floats = np.where(least[offers.dc, offers.other] <= first, second, first)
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


def _net(offers: Pieces, worth: Floats, floor: Floats) -> Pieces:
    """Priced at what a quantity on each piece adds to the bound."""
    return replace(offers, fixed=offers.fixed - floor, rate=offers.rate - worth)


def _affordable(offers: Pieces, budget: Floats, whole_units: bool) -> Pieces:
    """The part of each piece within the budget, widened to whole numbers."""
    offers = offers[(keep := np.minimum(offers.at(offers.low), offers.at(offers.high)) <= budget)]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        edge = ((budget[keep] - offers.fixed) / offers.rate).clip(offers.low, offers.high)
    low = np.where(offers.rate < 0, np.maximum(np.floor(edge), offers.low), offers.low)
    high = np.where(offers.rate > 0, np.minimum(np.ceil(edge), offers.high), offers.high)
    if whole_units:
        low, high = np.ceil(low - SLACK), np.floor(high + SLACK)
    return replace(offers, low=low, high=high)[(low <= high) & (high > SLACK)]
