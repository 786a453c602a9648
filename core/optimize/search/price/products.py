"""The commodities in the master problem, where each has its own price at each DC.

A pattern usually fixes which goods take which lane. Finding the best such split is hard, so the
bound lets every lane pick the goods that suit it. Where that costs the bound too much, a customer
gets flow columns for its goods, and its split patterns set only the lanes' loads.
Shapes count K commodities, R rows of lanes in use, C customers, and M cells of the grid.
"""

from dataclasses import replace

import numpy as np

from ...instance.arrays import Floats, Indexes
from ...instance.commodities import Commodities
from ..params import PARAMS
from .lp import Entries
from .master import Master
from .pricing import Patterns, Pricing


class Products:
    def __init__(self, master: Master, pricing: Pricing, kinds: Commodities) -> None:
        self.master, self.pricing, self.demand = master, pricing, kinds.demand.T  # [C, K]
        instance, grid = master.problem.instance, master.grid
        self.made = np.nonzero(kinds.made[:, None, :] & instance.inbound.usable)
        kind, dc, plant = self.made
        limit = master.lp.add_rows(kinds.limit.shape, -np.inf, kinds.limit / master.unit)
        each = np.arange(len(kind))
        self.supplied = master.add_lasting_columns(
            kinds.extra[kind, plant] * instance.months * master.unit / master.money,
            (master.balance[dc, kind], each, -1),
            (master.intake[dc, plant], each, 1),
            (limit[kind, plant], each, 1),
        )
        self.order_row = np.full(self.demand.shape, -1)
        self.lane_row = np.full(master.deliveries, -1)
        self.flow_column = np.full((master.deliveries, len(kinds.load)), -1)
        master.row_tables += [self.order_row, self.lane_row]
        master.column_tables.append(self.flow_column)
        starts = grid.levels.starts
        first = np.append(grid.costs[:, 0], np.inf)[starts[:-1]]
        self.first_charge = np.where(starts[:-1] < starts[1:], first, np.inf).reshape(grid.shape)

    def entries(self, patterns: Patterns, column: Indexes) -> list[Entries]:
        """For new patterns that fix no goods, numbered by `column`."""
        master, customers = self.master, np.unique(patterns.customer)
        lanes = patterns.dc * master.customers + patterns.customer
        self._add_flows(lanes[self.lane_row[lanes] < 0])
        each = np.arange(len(customers))[:, None]
        return [
            (self.order_row[customers], each, -self.demand[customers] / master.unit),
            (self.lane_row[lanes], column, -patterns.load / master.unit),
        ]

    def _add_flows(self, lanes: Indexes) -> None:
        if not len(lanes):
            return
        master = self.master
        dc, customer = np.divmod(lanes, master.customers)
        missing = np.zeros(self.demand.shape, dtype=bool)
        missing[customer] = (self.demand[customer] > 0) & (self.order_row[customer] < 0)
        self.order_row[missing] = master.lp.add_rows(missing.sum(), 0, 0)
        self.lane_row[lanes] = master.lp.add_rows(len(lanes), 0, 0)
        at, kind = np.nonzero(self.demand[customer])
        rows = np.c_[
            self.order_row[customer[at], kind],
            self.lane_row[lanes[at]],
            master.balance[dc[at], kind],
        ]
        entries = rows, np.arange(len(at))[:, None], 1
        self.flow_column[lanes[at], kind] = master.add_lasting_columns(np.zeros(len(at)), entries)

    def cheapest(
        self,
        rows: Indexes,
        net: Floats,
        for_use: Floats,
        duals: Floats,
        under: Floats,
        tolerance: float,
    ) -> tuple[Floats, list[Patterns]]:
        """As `Pricing.cheapest`, with the goods' prices added.

        Customers get flows while the patterns miss the least costs by over `tolerance` money.
        """
        master, pricing, each = self.master, self.pricing, np.arange(len(under))
        a_unit, ends, forced = master.money / master.unit, pricing.ends, pricing.forced[rows]
        prices = -duals[master.balance[rows]] * a_unit  # [R, K]
        is_alone = forced.sum(axis=0) == forced  # no other lane must be used
        whole = net[:, ends] + prices @ self.demand.T
        usual = prices[whole.argmin(axis=0)]
        whole[~is_alone] = np.inf
        least, best = whole.min(axis=0), whole.argmin(axis=0)
        wanted = np.flatnonzero(least < under)
        wholes = pricing.patterns(wanted, rows[best[wanted]], ends[wanted])
        found = [replace(wholes, goods=self.demand[wanted])]
        if master.problem.all_or_nothing:
            return least, found

        usual = np.where(self.order_row >= 0, duals[self.order_row] * a_unit, usual)  # [C, K]
        dearer, paid = self._dearer_by(prices, usual), (usual * self.demand).sum(axis=1)
        # A split with one lane full needs a second lane, at no load, to be a split at all.
        second = np.where(pricing.is_shut[rows], np.inf, self.first_charge[rows] + for_use)
        second = np.vstack([second, np.full(len(under), np.inf)])
        ranked = second.argsort(axis=0)[:2]
        partner = np.where(ranked[0] == np.arange(len(rows))[:, None], ranked[1], ranked[0])
        net = net + dearer
        net[:, ends] += np.where(is_alone, second[partner, each], 0)
        hoped, split = pricing.cheapest(rows, net, under - paid)
        row, single = rows.searchsorted(split.dc), np.bincount(split.customer)[split.customer] == 1

        goods = self._mixes(split, prices[row])
        more = (goods * prices[row]).sum(axis=1) - dearer[row, split.point]
        real, hoped = hoped + np.bincount(split.customer, more, len(under)), hoped + paid
        real = np.maximum(real, hoped)  # for the customers with no split pattern too
        has_flows = self.order_row.max(axis=1) >= 0
        found.append(
            replace(split, goods=goods)[((real < under) & ~has_flows)[split.customer] & ~single]
        )
        gained = (under - np.minimum(least, np.where(has_flows, hoped, real))).clip(0)
        missed = (under - hoped).clip(0) - gained
        if gained.sum() <= tolerance:
            order = missed.argsort()
            worst_first = order[missed[order].cumsum() > tolerance / 2][::-1]
            has_flows[worst_first[: max(PARAMS.most_customers_with_flows - has_flows.sum(), 0)]] = (
                True
            )
        customer, dc = split.customer[single], rows[partner[row, split.customer][single]]
        ones, charge = np.ones(len(dc), dtype=np.intp), self.first_charge[dc, customer]
        split += Patterns(
            customer, dc, master.grid.firsts[customer], ones, np.zeros(len(dc)), charge
        )
        return np.minimum(least, hoped), [*found, split[has_flows[split.customer]]]

    def _mixes(self, patterns: Patterns, prices: Floats) -> Floats:
        """[entries, K] load at these prices. The smaller lanes choose their goods first."""
        goods, customers = np.zeros(prices.shape), patterns.customer
        order = np.lexsort((-patterns.load, customers))
        rank = np.empty_like(order)
        rank[order] = np.arange(len(order)) - customers[order].searchsorted(customers[order])
        left, at_largest = self.demand.copy(), np.zeros(self.demand.shape)
        at_largest[customers[rank == 0]] = prices[rank == 0]
        for turn in range(rank.max(initial=0), -1, -1):
            now = np.flatnonzero(rank == turn)
            kinds = (prices[now] - at_largest[customers[now]]).argsort(axis=1)
            there = left[customers[now, None], kinds]
            wanted = patterns.load[now, None] - (there.cumsum(axis=1) - there)
            goods[now[:, None], kinds] = wanted.clip(0, there)
            left[customers[now]] -= goods[now]
        return goods

    def _dearer_by(self, prices: Floats, usual: Floats) -> Floats:
        """[R, 2M] at least what a load's goods cost at each DC beyond their `usual` price.

        A lane takes the goods that suit it best, so this is convex in the load. To keep the
        grid's vertices enough, it is replaced in each cell by its tangent at the left edge.
        """
        grid = self.master.grid
        extra = np.where(self.demand > 0, prices[:, None, :] - usual, np.inf)  # [R, C, K]
        order = extra.argsort(axis=2)
        ranked = np.nan_to_num(np.take_along_axis(extra, order, axis=2), posinf=0.0)
        amounts = np.take_along_axis(self.demand[None], order, axis=2)
        filled, costs = amounts.cumsum(axis=2), (amounts * ranked).cumsum(axis=2)
        inside = np.minimum(grid.left + 1e-9 * grid.right, grid.right)[:, None]
        next_kind = (filled[:, grid.customer, :-1] < inside).sum(axis=2)  # [R, M]
        at = np.arange(len(prices))[:, None], grid.customer, next_kind
        slope = ranked[at]
        base = costs[at] - slope * filled[at]
        edges = np.roll(base + slope * grid.right, 1, axis=1)
        edges[:, grid.firsts] = 0
        return np.hstack([edges, base + slope * grid.middle])

    def flows(self, values: Floats) -> tuple[Floats, Floats]:
        """[K, D, P] and [K, D, C] load."""
        master, pool, kinds = self.master, self.master.pool, self.demand.shape[1]
        supplies = np.zeros((kinds, *master.intake.shape))
        supplies[self.made] = values[self.supplied] * master.unit
        deliveries = np.append(values, 0)[self.flow_column] * master.unit
        parts = np.flatnonzero((values[pool.column] > 0) & (pool.lane < master.deliveries))
        np.add.at(
            deliveries, pool.lane[parts], values[pool.column[parts], None] * pool.goods[parts]
        )
        deliveries = deliveries.reshape(master.dcs + 1, master.customers, kinds)
        return supplies.round(9).clip(0), deliveries[:-1].transpose(2, 0, 1).round(9).clip(0)
