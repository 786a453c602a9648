"""The lanes into each DC, and one more that stands for the DC's whole load.

Branching on one plant's lane only moves the part-filled truck to another plant. So the load has
a lane of its own, whose levels are the steps of the DC's truck tariff. Sharing a load between lanes
never saves trucks, so the lanes' steps must add up to at least the load's: a rounding cut.
"""

from dataclasses import replace

import numpy as np

from ....network.tariffs.pieces import lane_pieces
from ....network.tariffs.tariff import SLACK, LaneTerms
from ...instance.arrays import Floats
from ..params import PARAMS
from ..problem import Problem
from .levels import Levels


class Supply:
    """Lane `d * (P + 1) + p` runs from plant p to DC d, and is the load's where p is P.

    The N levels are its pieces. Arrays are [N], but `truck_price` is [D].
    """

    def __init__(self, problem: Problem) -> None:
        dcs, self.plants = problem.instance.inbound.km.shape
        tables, self.truck_price = [], np.zeros(dcs)
        for dc in range(dcs):
            own = problem.inbound[problem.inbound.dc == dc]
            own = own.within(0, np.full(len(own), problem.capacity[dc]))
            low, high, trucks, self.truck_price[dc] = _truck_steps(problem, dc)
            lane = dc * (self.plants + 1)
            needed = trucks[high.searchsorted(own.high - SLACK).clip(max=len(high) - 1)]
            tables.append(np.c_[lane + own.other, own.low, own.high, own.fixed, own.rate, needed])
            tables.append(np.c_[0 * low + lane + self.plants, low, high, 0 * low, 0 * low, trucks])
        lane, low, high, self.fixed, self.rate, self.trucks = np.concatenate(tables).T
        self.lane = lane.astype(np.intp)
        self.dc, self.plant = np.divmod(self.lane, self.plants + 1)
        self.is_load = self.plant == self.plants
        starts = self.lane.searchsorted(np.arange(dcs * (self.plants + 1) + 1))
        self.level = np.arange(len(lane)) - starts[self.lane] + 1
        # A load costs nothing, but is weighed for branching by what its trucks would cost.
        weighed = np.where(self.is_load, self.trucks * self.truck_price[self.dc], self.fixed)
        self.levels = Levels(starts, low, high, weighed, self.rate)


def _truck_steps(problem: Problem, dc: int) -> tuple[Floats, Floats, Floats, float]:
    """Each step's loads and cost, counted in first steps, and the money that one of those is."""
    arcs, capacity = problem.instance.inbound, float(problem.capacity[dc])
    plants = np.flatnonzero(arcs.usable[dc])
    for plant in plants[arcs.km[dc, plants].argsort()] if len(plants) > 1 and capacity else ():
        for tariff in arcs.contracts[arcs.contract[dc, plant]]:
            if tariff.kind != "trucks":
                continue
            shipments, payload = arcs.shipments[dc, plant], min(v.to_qty for v in tariff.bands)
            if capacity <= PARAMS.most_truck_steps * shipments * payload:
                bare = replace(tariff, minimum=0.0, minimum_qty=0.0)
                terms = LaneTerms((bare,), arcs.km[dc, plant], shipments)
                low, high, price, _ = np.reshape(lane_pieces(terms, capacity), (-1, 4)).T
                if len(price) and price[0] > 0:
                    return low, high, price / price[0], price[0] * problem.instance.months
    return np.zeros(1), np.array([capacity]), np.zeros(1), 0.0
