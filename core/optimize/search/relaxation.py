"""A Lagrangian bound: demand is bought at a price instead of being met. See docs/model.md.

At any prices each DC chooses its supply mode and its most profitable customers alone, and the
cover chooses among the DCs. The sum is a true bound whatever the prices.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..instance.arrays import Floats, Indexes, Mask
from .cover import Cover
from .problem import Problem
from .region import Region


@dataclass(frozen=True, eq=False)
class Point:
    """The relaxed answer at some prices. `unmet` is how far it breaks each relaxed row."""

    bound: float
    prices: Floats
    unmet: Floats
    chosen: Mask
    picks: tuple[Indexes, Indexes]  # each chosen DC and its mode
    mode_values: Floats


class Relaxation:
    """Prices are for: each customer, each part load, each plant's capacity, and emissions."""

    def __init__(self, problem: Problem, region: Region) -> None:
        self.problem, self.region = problem, region
        self.rows = rows = np.flatnonzero(~region.closed)
        self.rate, self.room = problem.rate[rows], problem.room[rows].ravel()
        self.excess, self.free = problem.excess[rows], region.free[rows]
        modes, customers = problem.modes, len(problem.demand)
        self.high = np.minimum(modes.high[rows], region.high[rows, None])
        self.low = np.maximum(modes.low[rows], region.low[rows, None])
        fixed = modes.fixed[rows] + problem.fixed[rows, None]
        fits = (self.low <= self.high + SLACK) & (modes.low[rows] < region.below[rows, None])
        self.mode_fixed = np.where(fits, fixed, np.inf)
        self.mode_rate, self.plant = modes.rate[rows], modes.plant[rows]
        self.each_row = np.arange(len(rows))[:, None]
        self.row_starts = self.each_row * customers
        self.amounts, self.costs = np.zeros((2, self.rate.size + 1))

        self.cap = problem.instance.max_emissions
        if self.cap is not None:
            # Counting only what is avoidable spares every other price from moving with this one.
            self.cap = self.cap * (1 + 1e-9) - float(problem.unavoidable_co2 @ problem.demand)
            self.lane_co2 = problem.outbound_co2[rows] - problem.unavoidable_co2
            self.dc_co2 = problem.dc_co2[rows]
            self.mode_co2 = problem.inbound_co2[rows[:, None], self.plant]
        self.plants_bind = bool((problem.plant_capacity < problem.demand.sum()).any())
        self.customers = slice(0, customers)
        self.parts = slice(customers, customers + len(problem.part_loaded))
        self.plants = slice(self.parts.stop, -1)
        parts = np.ones(len(problem.part_loaded))
        self.targets = np.r_[problem.demand, parts, -problem.plant_capacity, -(self.cap or 0.0)]

        self.dearest = np.full(len(self.targets), np.inf)
        if problem.may_fall_short:
            self.dearest[self.customers] = problem.lost_rate
        self.cover = self.cover_with(0.0)

    def first_prices(self) -> list[Floats]:
        """Each customer's cheapest rate were every DC full; and its lost sale, for a shortage."""
        problem, prices = self.problem, np.zeros(len(self.targets))
        full = (self.mode_fixed / self.high.clip(SLACK) + self.mode_rate).min(axis=1)
        landed = np.where(problem.room[self.rows] > 0, self.rate + full[:, None], np.inf)
        prices[self.customers] = landed.min(axis=0, initial=np.inf)
        prices[self.parts] = self.excess.min(axis=0, initial=np.inf)
        usual = np.minimum(np.nan_to_num(prices, posinf=0.0), self.dearest)
        return [usual, np.nan_to_num(self.dearest, posinf=0.0)]

    def at(self, prices: Floats) -> Point:
        margin = self.rate - prices[self.customers]
        slope, fixed = self.mode_rate, self.mode_fixed
        if self.plants_bind:
            slope = slope + prices[self.plants][self.plant]
        if self.cap is not None:
            margin += prices[-1] * self.lane_co2
            slope = slope + prices[-1] * self.mode_co2
            fixed = fixed + prices[-1] * self.dc_co2[:, None]
        if self.excess.size:
            savings = np.minimum(self.excess - prices[self.parts], 0)
            fixed = fixed + savings.sum(axis=1)[:, None]

        # All DCs' customers, best first, end to end: one search then serves every mode.
        order = margin.argsort(axis=1)
        flat = (order + self.row_starts).ravel()
        margins, rooms = margin.take(flat), self.room.take(flat)
        rooms.cumsum(out=self.amounts[1:])
        (margins * rooms).cumsum(out=self.costs[1:])
        ranked = margins.reshape(margin.shape)
        span = max(-ranked[:, 0].min(), ranked[:, -1].max(), slope.max()) or 1.0
        shift = self.each_row * (3 * span)
        worthwhile = (ranked + shift).ravel().searchsorted(shift - slope)
        start = self.amounts[self.row_starts]
        loads = np.minimum(np.maximum(self.amounts[worthwhile] - start, self.low), self.high)
        serving = np.interp(loads + start, self.amounts, self.costs) - self.costs[self.row_starts]
        mode_values = fixed + slope * loads + serving

        values, chosen = mode_values.min(axis=1), ~self.free
        bound = float(prices @ self.targets + values[chosen].sum())
        covering, chosen[self.free] = self.cover.cheapest(values[self.free])

        picks = chosen.nonzero()[0]
        modes = picks, mode_values[picks].argmin(axis=1)
        load = loads[modes]
        before = self.amounts[:-1].reshape(margin.shape)[picks] - start[picks]
        sent = np.minimum(np.maximum(load[:, None] - before, 0), rooms.reshape(margin.shape)[picks])
        unmet = self.targets.copy()
        unmet[self.customers] -= np.bincount(order[picks].ravel(), sent.ravel(), margin.shape[1])
        if self.excess.size:
            unmet[self.parts] -= (savings[picks] < 0).sum(axis=0)
        if self.plants_bind:
            unmet[self.plants] += np.bincount(self.plant[modes], load, len(unmet[self.plants]))
        if self.cap is not None:
            delivering = (self.lane_co2.take(order[picks] + self.row_starts[picks]) * sent).sum()
            unmet[-1] += delivering + self.mode_co2[modes] @ load + self.dc_co2[picks].sum()
        return Point(bound + covering, prices, unmet, chosen, modes, mode_values)

    def narrowed(self, point: Point, cutoff: float) -> tuple[Region, Floats, Floats]:
        """The region without what cannot beat `cutoff`, and the bounds with each DC shut, open."""
        region, values = self.region, point.mode_values.min(axis=1)
        if_shut = np.where(region.opened, np.inf, point.bound)
        if_open = np.where(region.closed, np.inf, point.bound)
        rest = point.bound - values[point.chosen & self.free].sum()
        without, chosen = self.cover.forced(values[self.free])
        if_shut[region.free], if_open[region.free] = rest + without, rest + chosen
        possible = np.isfinite(values)
        extra = point.mode_values - np.where(possible, values, 0)[:, None]
        alive = if_open[self.rows, None] + extra < cutoff
        low, high = region.low.copy(), region.high.copy()
        low[self.rows] = np.where(alive, self.low, math.inf).min(axis=1)
        high[self.rows] = np.where(alive, self.high, 0).max(axis=1)
        closed = if_open >= cutoff
        opened = (if_shut >= cutoff) & ~closed
        narrower = replace(region, opened=opened, closed=closed, low=low, high=high)
        return narrower.holding(self.problem.must_ship), if_shut, if_open

    def cover_with(self, spare: float) -> Cover:
        problem, region = self.problem, self.region
        taken = int(region.opened.sum())
        needed = problem.must_ship + spare - region.high[region.opened].sum()
        counts = problem.fewest - taken, problem.most - taken
        return Cover(region.high[region.free], needed, *counts, work=2000 + 5 * len(problem.demand))
