"""Column generation: the bound of one node.

At any duals, the master's objective plus each customer's and each supply lane's least reduced cost
is a true bound, so the loop may stop early. See Barnhart and others (1998), "Branch-and-price:
column generation for solving huge integer programs", Operations Research 46.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...instance.arrays import Floats, Indexes
from ...instance.instance import Solution
from ...mip.freight import tidy_quantities
from ..params import PARAMS
from ..record import Record
from .master import Master
from .node import Node
from .pricing import Patterns, Pricing
from .products import Products

NOISE = 1e-6  # in the master's money and weights; ten times HiGHS's tolerance


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The master's answer at a node."""

    bound: float
    objective: float
    values: Floats  # of the master's columns


class ColumnGeneration:
    """One thread's master problem, which it carries from node to node."""

    def __init__(self, master: Master, record: Record) -> None:
        self.master, self.record, self.pricing = master, record, Pricing(master.grid)
        kinds, supply = master.problem.instance.commodities, master.supply
        self.products = Products(master, self.pricing, kinds) if kinds else None
        # A corner is one end of a supply level.
        self.corner_level = level = np.arange(len(supply.lane)).repeat(2)
        self.corner_load = np.c_[supply.levels.low, supply.levels.high].ravel()
        self.corner_cost = (
            supply.fixed[level] + supply.rate[level] * self.corner_load
        ) / master.money
        self.corner_rows, self.corner_values = master.corner_entries(level, self.corner_load)
        self.corner_lane = np.unique(supply.lane[level], return_inverse=True)[1]
        self.corner_starts = np.flatnonzero(np.diff(self.corner_lane, prepend=-1))
        # Of the node last solved:
        self.duals, self.rows, self.corner_allowed = np.zeros(0), np.arange(0), self.corner_load < 0

    def solve(self, node: Node, cutoff: float, tolerance: float, for_bound: bool) -> Relaxed | None:
        """Stops within `tolerance` money of the node's own optimum. None if it could not."""
        master, bound = self.master, -np.inf
        master.pool.now += 1
        master.forget()
        self.corner_allowed = master.restrict(node.opened, node.closed, node.limits).repeat(2)
        self.pricing.restrict({n: ends for n, ends in node.limits.items() if n < master.deliveries})
        self.rows = rows = np.flatnonzero(np.append(~node.closed, master.problem.may_fall_short))
        if master.pool.now == 1:
            self._seed(rows)
        for _ in range(PARAMS.most_pricing_rounds):
            if self.record.halted() or not (answer := master.lp.solve(self.record.seconds_left())):
                return None
            objective, values, duals = answer
            self.duals = duals = np.append(duals, 0.0)  # row -1 is none
            master.pool.touch(values > NOISE)
            master.link_used[duals[master.link] < 0] = master.pool.now
            from_patterns, patterns = self._price_patterns(
                rows, duals, tolerance if for_bound else np.inf
            )
            from_corners, corners = self._price_corners()
            bound = max(bound, (objective + from_patterns + from_corners) * master.money)
            relaxed = Relaxed(bound, objective * master.money, values)
            if bound >= cutoff:
                break
            links, top_ups = self._broken_rows(values)
            is_close = relaxed.objective - bound < tolerance or not (len(corners) or patterns)
            if is_close and not len(links) and not len(top_ups):
                break
            if len(corners):
                self._add_corners(corners)
            self._add_patterns(patterns)
            if len(links):
                master.add_links(links)
            if len(top_ups):
                master.add_top_ups(top_ups)
        else:
            return None
        return relaxed

    def solution(self, relaxed: Relaxed) -> Solution:
        """The answer's flows, with every DC open that it uses at all."""
        master, problem, values = self.master, self.master.problem, relaxed.values
        loads = self._by_lane(values[master.pool.column] * master.pool.load)
        supplies = loads[master.deliveries :].reshape(master.dcs, -1)[:, :-1]
        deliveries = loads[: problem.room.size].reshape(problem.room.shape)
        return Solution(
            values[: master.dcs] > NOISE,
            tidy_quantities(supplies, problem.inbound),
            tidy_quantities(deliveries, problem.outbound),
            *(self.products.flows(values) if self.products else (None, None)),
        )

    def _by_lane(self, amounts: Floats) -> Floats:
        return np.bincount(self.master.pool.lane, amounts, self.master.lanes).astype(float)

    def _add_patterns(self, batches: list[Patterns]) -> None:
        for patterns in batches:
            self.master.add_patterns(patterns, self.products.entries if self.products else None)

    def _seed(self, rows: Indexes) -> None:
        """Each lane at its best price a unit, and each customer's best pattern at full DCs."""
        master, problem = self.master, self.master.problem
        with np.errstate(divide="ignore", invalid="ignore"):
            average = np.where(self.corner_load > 0, self.corner_cost / self.corner_load, np.inf)
        order = np.lexsort((-self.corner_load, average, self.corner_lane))
        self._add_corners(order[self.corner_starts])
        inbound = problem.inbound.least_by_lane(problem.inbound.least_average, master.intake.shape)
        landed = inbound.min(axis=1) + problem.fixed / problem.capacity.clip(1e-9)
        duals = np.zeros(master.lp.rows + 1)
        duals[master.balance[:-1]] = -np.nan_to_num(landed, posinf=0.0)[:, None]
        duals *= master.unit / master.money
        duals[master.convexity] = 1e30
        self._add_patterns(self._price_patterns(rows, duals, np.inf)[1][:1])

    def level_penalties(self) -> Floats:
        """The least money that using each supply level adds to the objective."""
        least: Floats = self._corner_reduced_costs().reshape(-1, 2).min(axis=1) * self.master.money
        return least

    def add_whole_patterns(self) -> None:
        """Each customer's next best DCs, which the duals alone give no reason to add."""
        master, pricing, rows = self.master, self.pricing, self.rows
        goods = self.products.demand if self.products else master.problem.demand[:, None]
        prices = -self.duals[master.balance[rows]] * master.money / master.unit
        costs = pricing.cost[rows][:, pricing.ends] + prices @ goods.T
        for row in costs.argsort(axis=0)[: PARAMS.whole_patterns]:
            wanted = np.flatnonzero(np.isfinite(costs[row, np.arange(len(row))]))
            patterns = pricing.patterns(wanted, rows[row[wanted]], pricing.ends[wanted])
            self._add_patterns([replace(patterns, goods=goods[wanted] if self.products else None)])

    def _corner_reduced_costs(self) -> Floats:
        worth = np.einsum("ij,ij->i", self.corner_values, self.duals[self.corner_rows])
        return np.where(self.corner_allowed, self.corner_cost - worth, np.inf)

    def _price_corners(self) -> tuple[float, Indexes]:
        """What the supply lanes take off the bound, and the best corner of each that does."""
        reduced = self._corner_reduced_costs()
        least = np.minimum.reduceat(reduced, self.corner_starts)
        best = np.flatnonzero((reduced < -NOISE) & (reduced == least[self.corner_lane]))
        lanes = self.corner_lane[best]
        return float(least.clip(max=0).sum()), best[lanes != np.append(lanes[1:], -1)]

    def _add_corners(self, corners: Indexes) -> None:
        entries = self.corner_rows[corners], self.corner_values[corners]
        self.master.add_corners(self.corner_level[corners], self.corner_load[corners], *entries)

    def _price_patterns(
        self, rows: Indexes, duals: Floats, tolerance: float
    ) -> tuple[float, list[Patterns]]:
        """What the customers take off the bound, and their better patterns."""
        master, grid, pricing, money = (
            self.master,
            self.master.grid,
            self.pricing,
            self.master.money,
        )
        lanes = rows[:, None] * master.customers + np.arange(master.customers)
        topping = -duals[master.top_up[lanes]]
        for_use = topping * grid.shortfall[lanes] - money * duals[master.link[lanes]]
        a_unit = -topping * grid.slope[lanes]
        for row, weights in zip(master.side, master.problem.side.deliveries, strict=False):
            real = rows < master.dcs
            a_unit[real] -= duals[row] * money / master.unit * weights[rows[real]]
        worth, wanted = duals[master.convexity] * money, master.problem.demand > 0
        under = np.where(wanted, worth - NOISE * money, -1e300)
        if self.products:
            net = pricing.net_costs(rows, for_use, a_unit)
            least, found = self.products.cheapest(rows, net, for_use, duals, under, tolerance)
        else:
            a_unit -= duals[master.balance[rows]] * money / master.unit
            least, patterns = pricing.cheapest(
                rows, pricing.net_costs(rows, for_use, a_unit), under
            )
            found = [patterns]
        lower_by = float((least - worth)[wanted].clip(max=0).sum()) / money
        return lower_by, [patterns for patterns in found if len(patterns.dc)]

    def _broken_rows(self, values: Floats) -> tuple[Indexes, Indexes]:
        """The lanes that need a link, and those that need a top-up."""
        master, pool = self.master, self.master.pool
        weights = values[pool.column] * (pool.lane < master.dcs * master.customers)
        used, loads = self._by_lane(weights), self._by_lane(weights * pool.load)
        lanes = np.flatnonzero(used > NOISE)
        over = used[lanes] > values[lanes // master.customers] + PARAMS.least_link_violation
        short = master.grid.top_up(lanes, used[lanes], loads[lanes]) > NOISE * master.money
        return lanes[over & (master.link[lanes] < 0)], lanes[short & (master.top_up[lanes] < 0)]
