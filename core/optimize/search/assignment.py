"""Whole customers for one set of DCs: the LP's flows rounded, then shifted and swapped.

Overloads are allowed at a price that rises while they last, as in Yagiura, Ibaraki and Glover
(2004), "An ejection chain approach for the generalized assignment problem", INFORMS Journal on
Computing 16. Shapes count R open DCs, C customers and M customers that may move.
"""

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Indexes
from ..instance.instance import Solution
from .params import PARAMS
from .problem import Problem
from .region import Region
from .transportation import Transportation


def whole_customers(problem: Problem, region: Region, flows: Transportation) -> Solution | None:
    """A guess that fits the DCs. Each keeps its mix of plants, and the caller checks the rules."""
    rows = np.flatnonzero(region.opened & (flows.supplies.sum(axis=1) > SLACK))
    sent, demand = flows.deliveries[rows], problem.demand
    served = np.flatnonzero(sent.sum(axis=0) > demand / 2)
    if not len(served):
        return None
    sent, demand, lanes = sent[:, served], demand[served], np.ix_(rows, served)
    mix = flows.supplies[rows] / flows.supplies[rows].sum(axis=1, keepdims=True)
    landed = (mix * flows.supply_duals[rows]).sum(axis=1, keepdims=True) + problem.rate[lanes]
    cost = np.where(problem.room[lanes] >= demand - SLACK, landed * demand, np.inf)
    reduced = (problem.rate[lanes] - flows.delivery_duals[lanes]) * demand

    home = sent.argmax(axis=0)
    regret = np.where(np.isfinite(cost), reduced, np.inf)
    regret[home, np.arange(len(served))] = np.inf
    movable = regret.min(axis=0).argsort(kind="stable")[: PARAMS.most_customers_to_move]
    staying = np.delete(home, movable), np.delete(demand, movable)
    room = region.high[rows] - np.bincount(*staying, len(rows))
    moved = _packed(cost[:, movable], demand[movable], room, home[movable])
    if moved is None:
        return None
    home[movable] = moved
    supplies, deliveries = np.zeros_like(flows.supplies), np.zeros_like(flows.deliveries)
    deliveries[rows[home], served] = demand
    supplies[rows] = (mix * deliveries[rows].sum(axis=1, keepdims=True)).round(9)
    return Solution(region.opened, supplies, deliveries)


def _packed(cost: Floats, demand: Floats, room: Floats, home: Indexes) -> Indexes | None:
    """The cheapest [M] DCs met that overload none, from `cost` [R, M] and `room` [R]."""
    each, home, best, least = np.arange(len(demand)), home.copy(), None, np.inf
    if not np.isfinite(cost[home, each]).all():
        return None
    spread = np.abs(cost - cost[home, each]) / demand
    usual = np.median(spread[np.isfinite(spread)]) or 1.0
    penalty, rests = np.full(len(room), PARAMS.first_penalty * usual), np.zeros(len(demand))
    heavier = demand - demand[:, None]  # [M, M] what the row's DC gains by a swap
    for move in range(1, PARAMS.packing_moves):
        over, now = np.bincount(home, demand, len(room)) - room, cost[home, each]
        fits = over.max() <= SLACK
        if fits and now.sum() < least:
            best, least = home.copy(), now.sum()
        paid = penalty * over.clip(0)
        change = np.where(rests < move, cost - now, np.inf)
        change[home, each] = np.inf
        leaving = penalty[home] * (over[home] - demand).clip(0) - paid[home]
        shift = change + leaving + penalty[:, None] * (over[:, None] + demand).clip(0)
        shift -= paid[:, None]
        half = penalty[home, None] * (over[home, None] + heavier).clip(0) - paid[home, None]
        half += change[home]
        swap = half + half.T
        if np.isinf(shift.min()):
            break
        if min(shift.min(), swap.min()) >= 0:
            penalty *= PARAMS.penalty_growth ** (-1.0 if fits else over > SLACK)
        if shift.min() <= swap.min():
            dc, one = np.unravel_index(shift.argmin(), shift.shape)
            home[one], rests[one] = dc, move + PARAMS.moves_at_rest
        else:
            pair = np.array(np.unravel_index(swap.argmin(), swap.shape))
            home[pair], rests[pair] = home[pair[::-1]], move + PARAMS.moves_at_rest
    return best
