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
from .knapsack import CoverKnapsack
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
    """Multipliers are for: each customer, each part load, each plant's capacity, and emissions."""

    def __init__(self, problem: Problem, region: Region) -> None:
        self.problem, self.region = problem, region
        self.rows = rows = np.flatnonzero(~region.closed)
        self.rate, self.room = problem.rate[rows], problem.room[rows].ravel()
        self.excess, self.free = problem.excess[rows], region.free[rows]
        segments, customers = problem.segments, len(problem.demand)
        self.high = np.minimum(segments.high[rows], region.high[rows, None])
        self.low = np.maximum(segments.low[rows], region.low[rows, None])
        fixed = segments.fixed[rows] + problem.fixed[rows, None]
        fits = (self.low <= self.high + SLACK) & (segments.low[rows] < region.below[rows, None])
        self.segment_fixed = np.where(fits, fixed, np.inf)
        self.segment_rate, self.plant = segments.rate[rows], segments.plant[rows]
        self.each_row = np.arange(len(rows))[:, None]
        self.row_starts = self.each_row * customers
        self.amounts, self.costs = np.zeros((2, self.rate.size + 1))

        self.cap = problem.instance.max_emissions
        if self.cap is not None:
            # Counting only what is avoidable keeps the others from moving with this multiplier.
            self.cap = self.cap * (1 + 1e-9) - float(problem.unavoidable_co2 @ problem.demand)
            self.lane_co2 = problem.outbound_co2[rows] - problem.unavoidable_co2
            self.dc_co2 = problem.dc_co2[rows]
            self.segment_co2 = problem.inbound_co2[rows[:, None], self.plant]
        self.plants_bind = bool((problem.plant_capacity < problem.demand.sum()).any())
        self.customers = slice(0, customers)
        self.parts = slice(customers, customers + len(problem.part_loaded))
        self.plants = slice(self.parts.stop, -1)
        parts = np.ones(len(problem.part_loaded))
        self.targets = np.r_[problem.demand, parts, -problem.plant_capacity, -(self.cap or 0.0)]

        self.upper = np.full(len(self.targets), np.inf)
        if problem.may_fall_short:
            self.upper[self.customers] = problem.lost_rate
        self.knapsack = self.knapsack_with(0.0)

    def first_multipliers(self) -> list[Floats]:
        """Each customer's cheapest rate were every DC full; and its lost sale, for a shortage."""
        problem, multipliers = self.problem, np.zeros(len(self.targets))
        full = (self.segment_fixed / self.high.clip(SLACK) + self.segment_rate).min(axis=1)
        landed = np.where(problem.room[self.rows] > 0, self.rate + full[:, None], np.inf)
        multipliers[self.customers] = landed.min(axis=0, initial=np.inf)
        multipliers[self.parts] = self.excess.min(axis=0, initial=np.inf)
        usual = np.minimum(np.nan_to_num(multipliers, posinf=0.0), self.upper)
        return [usual, np.nan_to_num(self.upper, posinf=0.0)]

    def at(self, multipliers: Floats) -> Evaluation:
        reduced = self.rate - multipliers[self.customers]
        slope, fixed = self.segment_rate, self.segment_fixed
        if self.plants_bind:
            slope = slope + multipliers[self.plants][self.plant]
        if self.cap is not None:
            reduced += multipliers[-1] * self.lane_co2
            slope = slope + multipliers[-1] * self.segment_co2
            fixed = fixed + multipliers[-1] * self.dc_co2[:, None]
        if self.excess.size:
            savings = np.minimum(self.excess - multipliers[self.parts], 0)
            fixed = fixed + savings.sum(axis=1)[:, None]

        # All DCs' customers, best first, end to end: one search then serves every segment.
        order = reduced.argsort(axis=1)
        flat = (order + self.row_starts).ravel()
        ranked_costs, rooms = reduced.take(flat), self.room.take(flat)
        rooms.cumsum(out=self.amounts[1:])
        (ranked_costs * rooms).cumsum(out=self.costs[1:])
        ranked = ranked_costs.reshape(reduced.shape)
        span = max(-ranked[:, 0].min(), ranked[:, -1].max(), slope.max()) or 1.0
        shift = self.each_row * (3 * span)
        worthwhile = (ranked + shift).ravel().searchsorted(shift - slope)
        start = self.amounts[self.row_starts]
        loads = np.minimum(np.maximum(self.amounts[worthwhile] - start, self.low), self.high)
        serving = np.interp(loads + start, self.amounts, self.costs) - self.costs[self.row_starts]
        segment_values = fixed + slope * loads + serving

        values, chosen = segment_values.min(axis=1), ~self.free
        bound = float(multipliers @ self.targets + values[chosen].sum())
        covering, chosen[self.free] = self.knapsack.cheapest(values[self.free])

        picks = chosen.nonzero()[0]
        segments = picks, segment_values[picks].argmin(axis=1)
        load = loads[segments]
        before = self.amounts[:-1].reshape(reduced.shape)[picks] - start[picks]
        sent = np.minimum(
            np.maximum(load[:, None] - before, 0), rooms.reshape(reduced.shape)[picks]
        )
        subgradient = self.targets.copy()
        subgradient[self.customers] -= np.bincount(
            order[picks].ravel(), sent.ravel(), reduced.shape[1]
        )
        if self.excess.size:
            subgradient[self.parts] -= (savings[picks] < 0).sum(axis=0)
        if self.plants_bind:
            subgradient[self.plants] += np.bincount(
                self.plant[segments], load, len(subgradient[self.plants])
            )
        if self.cap is not None:
            delivering = (self.lane_co2.take(order[picks] + self.row_starts[picks]) * sent).sum()
            subgradient[-1] += (
                delivering + self.segment_co2[segments] @ load + self.dc_co2[picks].sum()
            )
        return Evaluation(
            bound + covering, multipliers, subgradient, chosen, segments, segment_values
        )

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
