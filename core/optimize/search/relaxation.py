"""The Lagrangian relaxation of the demand rows, as written out in docs/model.md.

Each DC chooses its supply segment and its customers alone, and a knapsack chooses among the DCs.
For plain capacitated location, see Cornuéjols, Sridharan and Thizy (1991), "A comparison of
heuristics and relaxations for the capacitated plant location problem", EJOR 50.

Shapes count R DCs that are not closed, C customers, S segments and M multipliers.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Indexes, Mask
from .fills import Fills, Lanes
from .knapsack import CoverKnapsack
from .params import PARAMS
from .problem import Problem
from .region import Region


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The relaxed answer at some multipliers."""

    bound: float
    multipliers: Floats  # [M]
    subgradient: Floats  # [M] how far each relaxed row is broken
    chosen: Mask  # [R]
    picks: tuple[Indexes, Indexes]  # each chosen DC and its segment
    segment_values: Floats  # [R, S] what opening the DC on that segment adds


class Relaxation:
    """Multipliers are for: each customer, each part load, each plant's capacity, each side row."""

    def __init__(self, problem: Problem, region: Region) -> None:
        self.problem, self.region = problem, region
        self.rows = rows = np.flatnonzero(~region.closed)
        self.excess, self.free = problem.excess[rows], region.free[rows]
        segments, side, customers = problem.segments, problem.side, len(problem.demand)
        self.high = np.minimum(segments.high[rows], region.high[rows, None])  # [R, S]
        self.low = np.maximum(segments.low[rows], region.low[rows, None])
        fixed = segments.fixed[rows] + problem.fixed[rows, None]
        fits = (self.low <= self.high + SLACK) & (segments.low[rows] < region.below[rows, None])
        self.segment_fixed = np.where(fits, fixed, np.inf)
        self.segment_rate, self.plant = segments.rate[rows], segments.plant[rows]
        self.side_opening = side.opening[:, rows]
        self.side_supplies = side.supplies[:, rows[:, None], self.plant]
        self.lanes = Lanes(None, problem.rate[rows], problem.room[rows], side.deliveries[:, rows])

        self.plants_bind = bool((problem.plant_capacity < problem.demand.sum()).any())
        self.customers = slice(0, customers)
        self.parts = slice(customers, customers + len(problem.part_loaded))
        self.plants = slice(self.parts.stop, self.parts.stop + len(problem.plant_capacity))
        self.sides = slice(self.plants.stop, None)
        parts = np.ones(len(problem.part_loaded))
        self.targets = np.concatenate([problem.demand, parts, -problem.plant_capacity, -side.limit])
        self.upper = np.full(len(self.targets), np.inf)
        if problem.may_fall_short:
            self.upper[self.customers] = problem.lost_rate
        self.knapsack = self.knapsack_with(0.0)

    def first_multipliers(self) -> list[Floats]:
        """Each customer's cheapest rate were every DC full; and its lost sale, for a shortage."""
        problem, multipliers = self.problem, np.zeros(len(self.targets))
        full = (self.segment_fixed / self.high.clip(SLACK) + self.segment_rate).min(axis=1)
        landed = np.where(problem.room[self.rows] > 0, self.lanes.rate + full[:, None], np.inf)
        multipliers[self.customers] = landed.min(axis=0, initial=np.inf)
        multipliers[self.parts] = self.excess.min(axis=0, initial=np.inf)
        usual = np.minimum(np.nan_to_num(multipliers, posinf=0.0), self.upper)
        return [usual, np.nan_to_num(self.upper, posinf=0.0)]

    def likely_lanes(self, multipliers: Floats) -> Lanes:
        """Each DC's best customers, if that leaves out enough of them to be worth it."""
        lanes, demand = self.lanes, self.problem.demand
        held = np.minimum(self.high.max(axis=1), self.problem.capacity[self.rows]).max()
        count = int(PARAMS.likely_lanes_factor * held / demand.mean().clip(SLACK)) + 20
        if lanes.rate.size < PARAMS.least_lanes_to_narrow or 2 * count > len(demand):
            return lanes
        reduced = np.where(lanes.room > 0, self._reduced_costs(lanes, multipliers), np.inf)
        at = np.arange(len(self.rows))[:, None], reduced.argpartition(count, axis=1)[:, :count]
        return Lanes(at[1], lanes.rate[at], lanes.room[at], lanes.side[:, *at])

    def _reduced_costs(self, lanes: Lanes, multipliers: Floats) -> Floats:
        own = multipliers[self.customers]
        reduced: Floats = lanes.rate - (own if lanes.customer is None else own.take(lanes.customer))
        for multiplier, weights in zip(multipliers[self.sides], lanes.side, strict=False):
            reduced += multiplier * weights
        return reduced

    def at(self, multipliers: Floats, lanes: Lanes | None = None) -> Evaluation:
        """The bound is true only with all the lanes, which is the default."""
        lanes, on_sides = lanes or self.lanes, multipliers[self.sides]
        slope, fixed = self.segment_rate, self.segment_fixed
        if self.plants_bind:
            slope = slope + multipliers[self.plants][self.plant]
        if len(on_sides):
            slope = slope + np.tensordot(on_sides[: len(lanes.side)], self.side_supplies, 1)
            fixed = fixed + (on_sides @ self.side_opening)[:, None]
        if self.excess.size:
            savings = np.minimum(self.excess - multipliers[self.parts], 0)
            fixed = fixed + savings.sum(axis=1)[:, None]
        fills = Fills(lanes, self._reduced_costs(lanes, multipliers))
        loads, serving = fills.best(slope, self.low, self.high)
        segment_values = fixed + slope * loads + serving

        values, chosen = segment_values.min(axis=1), ~self.free
        bound = float(multipliers @ self.targets + values[chosen].sum())
        covering, chosen[self.free] = self.knapsack.cheapest(values[self.free])

        dcs = chosen.nonzero()[0]
        picks = dcs, segment_values[dcs].argmin(axis=1)
        load, broken = loads[picks], self.targets.copy()
        used, customers, sent = fills.deliveries(dcs, load)
        broken[self.customers] -= np.bincount(customers, sent, self.customers.stop)
        if self.excess.size:
            broken[self.parts] -= (savings[dcs] < 0).sum(axis=0)
        if self.plants_bind:
            broken[self.plants] += np.bincount(self.plant[picks], load, len(broken[self.plants]))
        if len(on_sides):
            broken[self.sides] += self.side_opening @ chosen
            for row, weights in enumerate(lanes.side):
                flows = weights.take(used) @ sent + self.side_supplies[row][picks] @ load
                broken[self.sides.start + row] += flows
        return Evaluation(bound + covering, multipliers, broken, chosen, picks, segment_values)

    def probed(self, point: Evaluation, cutoff: float) -> tuple[Region, Floats, Floats]:
        """The region without what cannot beat `cutoff`, and the bounds with each DC shut, open."""
        region, values = self.region, point.segment_values.min(axis=1)
        if_shut = np.where(region.opened, np.inf, point.bound)
        if_open = np.where(region.closed, np.inf, point.bound)
        rest = point.bound - values[point.chosen & self.free].sum()
        without, chosen = self.knapsack.forced(values[self.free])
        if_shut[region.free], if_open[region.free] = rest + without, rest + chosen
        possible = np.isfinite(values)
        extra = point.segment_values - np.where(possible, values, 0)[:, None]
        alive = if_open[self.rows, None] + extra < cutoff
        low, high = region.low.copy(), region.high.copy()
        low[self.rows] = np.where(alive, self.low, math.inf).min(axis=1)
        high[self.rows] = np.where(alive, self.high, 0).max(axis=1)
        closed = if_open >= cutoff
        opened = (if_shut >= cutoff) & ~closed
        narrower = replace(region, opened=opened, closed=closed, low=low, high=high)
        return narrower.holding(self.problem.must_ship), if_shut, if_open

    def knapsack_with(self, spare: float) -> CoverKnapsack:
        problem, region = self.problem, self.region
        taken = int(region.opened.sum())
        needed = problem.must_ship + spare - region.high[region.opened].sum()
        counts = problem.fewest - taken, problem.most - taken
        return CoverKnapsack(
            region.high[region.free], needed, *counts, work=2000 + 5 * len(problem.demand)
        )
