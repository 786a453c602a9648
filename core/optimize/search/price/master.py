"""The restricted master problem, as written out in docs/model.md.

Its generated columns are customers' patterns and the ends of supply pieces. Lanes are numbered
as in the grid, and then as in `Supply`. Load is counted in average demands, and money so that an
average customer costs about `MONEY_PER_CUSTOMER`. Shapes are those of the Instance.
"""

from collections.abc import Callable

import numpy as np

from ...instance.arrays import Floats, Indexes, Mask
from ..params import PARAMS
from ..problem import Problem
from .grid import Grid
from .levels import NO_LIMIT, Limits
from .lp import Entries, GrowingLP
from .pool import FOR_EVER, Pool
from .pricing import Patterns
from .supply import Supply

MONEY_PER_CUSTOMER = 1000.0


class Master:
    """The tables hold the numbers of rows and columns that were added late, or -1."""

    def __init__(self, problem: Problem, grid: Grid, supply: Supply, typical_cost: float) -> None:
        self.problem, self.grid, self.supply, self.lp = problem, grid, supply, GrowingLP()
        self.dcs, self.customers = problem.room.shape
        self.unit = float(problem.demand.mean())
        self.money: float = typical_cost / (MONEY_PER_CUSTOMER * self.customers)
        self.deliveries = (self.dcs + 1) * self.customers  # lanes; the supply lanes follow
        self.lanes = self.deliveries + self.dcs * (supply.plants + 1)
        self._add_rows()
        self.pool = Pool(self.balance.shape[1])
        self._add_fixed_columns()
        self.link, self.top_up = np.full((2, self.deliveries), -1)  # each lane's row
        self.first_level = np.zeros(self.lanes, dtype=np.intp)  # allowed at the node in hand
        self.link_used = np.zeros(self.deliveries, dtype=np.int64)
        self.row_tables, self.column_tables = [self.link, self.top_up], list[Indexes]()

    def _add_rows(self) -> None:
        problem, add, dcs, plants = self.problem, self.lp.add_rows, self.dcs, self.supply.plants
        kinds, side = problem.instance.commodities, problem.side
        self.convexity = add(self.customers, problem.demand > 0, problem.demand > 0)
        balance = add((dcs, len(kinds.load) if kinds else 1), 0, 0)
        self.balance = np.vstack([balance, np.full(balance.shape[1], -1)])
        self.intake = add((dcs, plants), 0, 0) if kinds else balance.repeat(plants, axis=1)
        self.dc_load, self.rounding = add(dcs, 0, 0), add(dcs, 0, np.inf)
        self.plant = add(plants, -np.inf, problem.plant_capacity / self.unit)
        self.one_piece = add(dcs * (plants + 1), -np.inf, 0)
        held = np.sort(problem.capacity)[::-1].cumsum()
        fewest = (np.r_[0, held] < problem.must_ship - 1e-6).sum()
        self.count = add(1, min(max(problem.fewest, fewest), problem.most), problem.most)
        self.side_scale = np.where(np.arange(len(side.limit)) < side.on_flows, 1 / self.unit, 1.0)
        self.side = add(len(side.limit), -np.inf, side.limit * self.side_scale)

    def _add_fixed_columns(self) -> None:
        """The DCs come first. Artificial columns keep every node feasible, at a price."""
        problem, dcs = self.problem, np.arange(self.dcs)
        self.add_lasting_columns(
            problem.fixed / self.money,
            (self.one_piece.reshape(self.dcs, -1), dcs[:, None], -1),
            (self.count, dcs, 1),
            (self.side[:, None], dcs, problem.side.opening * self.side_scale[:, None]),
        )
        raised = np.r_[self.convexity, self.dc_load, self.rounding, self.one_piece, self.count]
        lowered = np.r_[np.unique(self.intake), self.plant, self.count, self.side]
        rows, signs = np.r_[raised, lowered], np.repeat([1, -1], [len(raised), len(lowered)])
        penalties = np.full(len(rows), PARAMS.artificial_customers * MONEY_PER_CUSTOMER)
        self.artificial = self.add_lasting_columns(penalties, (rows, np.arange(len(rows)), signs))

    def add_lasting_columns(self, costs: Floats, *entries: Entries) -> Indexes:
        self.pool.add_columns(np.full(len(costs), -1), for_ever=True)
        return self.lp.add_columns(costs, *entries)

    def corner_entries(self, levels: Indexes, loads: Floats) -> tuple[Indexes, Floats]:
        """The [n, entries] rows and values of columns that put these loads on supply levels."""
        supply, units = self.supply, loads / self.unit
        dc, real = supply.dc[levels], ~supply.is_load[levels]
        plant, sign = np.where(real, supply.plant[levels], 0), np.where(real, 1, -1)
        entries = [
            (self.one_piece[supply.lane[levels]], np.ones(len(levels))),
            (self.intake[dc, plant], -units * real),
            (self.plant[plant], units * real),
            (self.dc_load[dc], units * sign),
            (self.rounding[dc], supply.trucks[levels] * sign),
        ]
        for row, weights in zip(self.side, self.problem.side.supplies, strict=False):
            entries.append((np.full(len(levels), row), weights[dc, plant] * units * real))
        rows, values = zip(*entries, strict=True)
        return np.transpose(rows), np.transpose(values)

    def add_corners(self, levels: Indexes, loads: Floats, rows: Indexes, values: Floats) -> None:
        supply, each = self.supply, np.arange(len(levels))
        costs = supply.fixed[levels] + supply.rate[levels] * loads
        columns = self.lp.add_columns(costs / self.money, (rows, each[:, None], values))
        lanes = self.deliveries + supply.lane[levels]
        self.pool.add_parts(columns, lanes, supply.level[levels], loads, costs)
        self.pool.add_columns(np.full(len(each), -1))

    def add_patterns(
        self, patterns: Patterns, flows: Callable[[Patterns, Indexes], list[Entries]] | None = None
    ) -> None:
        """At most one for each customer. If it fixes no goods, `flows` ties it to theirs."""
        owners = np.flatnonzero(np.bincount(patterns.customer))
        column, dc, load = owners.searchsorted(patterns.customer), patterns.dc, patterns.load
        lane = dc * self.customers + patterns.customer
        entries: list[Entries] = [
            (self.convexity[owners], np.arange(len(owners)), 1),
            (self.link[lane], column, 1),
            (self.top_up[lane], column, self._short_of_minimum(lane, load)),
        ]
        if flows and patterns.goods is None:
            entries += flows(patterns, column)
        else:
            goods = load[:, None] if patterns.goods is None else patterns.goods
            entries.append((self.balance[dc], column[:, None], goods / self.unit))
        for row, weights in zip(self.side, self.problem.side.deliveries, strict=False):
            served = load * (dc < self.dcs) / self.unit
            entries.append((row, column, weights[dc % self.dcs, patterns.customer] * served))
        columns = self.lp.add_columns(np.bincount(column, patterns.cost) / self.money, *entries)
        self.pool.add_parts(
            columns[column], lane, patterns.level, load, patterns.cost, patterns.goods
        )
        self.pool.add_columns(owners)

    def add_links(self, lanes: Indexes) -> None:
        """A lane is used no more than its DC is open."""
        row, parts = self.pool.parts_on(lanes)
        used, opened = (
            (row, self.pool.column[parts], 1),
            (np.arange(len(lanes)), lanes // self.customers, -1),
        )
        self.link[lanes] = self.lp.add_rows(len(lanes), -np.inf, 0, used, opened)
        self.link_used[lanes] = self.pool.now

    def add_top_ups(self, lanes: Indexes) -> None:
        """A column for each lane pays what its patterns fall short of the minimum charge."""
        pool, count = self.pool, len(lanes)
        row, parts = pool.parts_on(lanes)
        short = self._short_of_minimum(pool.lane[parts], pool.load[parts])
        self.top_up[lanes] = self.lp.add_rows(count, -np.inf, 0, (row, pool.column[parts], short))
        self.add_lasting_columns(np.ones(count), (self.top_up[lanes], np.arange(count), -1))

    def restrict(self, opened: Mask, closed: Mask, limits: Limits) -> Mask:
        """Allows only the columns of this node. Returns which supply levels it has."""
        first, last = np.zeros(self.lanes, dtype=np.intp), np.full(self.lanes, NO_LIMIT)
        forced = np.zeros(self.customers + 1)
        for lane, (low, high) in limits.items():
            first[lane], last[lane] = low, high
            forced[lane % self.customers] += low > 0 and lane < self.deliveries
        last[: self.dcs * self.customers].reshape(self.dcs, -1)[closed] = 0
        last[self.deliveries :].reshape(self.dcs, -1)[closed] = 0
        changed, self.first_level = self.pool.allow(first, last, forced), first
        columns = np.concatenate([np.arange(self.dcs), changed]).astype(np.int32)
        lows = np.concatenate([opened, np.zeros(len(changed))])
        highs = np.concatenate([~closed, np.where(self.pool.allowed[changed], np.inf, 0)])
        self.lp.highs.changeColsBounds(len(columns), columns, lows, highs)
        first, last, rows = first[self.deliveries :], last[self.deliveries :], self.one_piece
        lows = np.where(first > 0, 0, -np.inf)
        self.lp.highs.changeRowsBounds(len(rows), rows.astype(np.int32), lows, np.zeros(len(rows)))
        lane, level = self.supply.lane, self.supply.level
        allowed: Mask = (first[lane] <= level) & (level <= last[lane])
        return allowed

    def forget(self) -> None:
        """Drops the half of the columns and links that have been idle longest, if they are many."""
        used = self.pool.last_used
        generated = used < FOR_EVER
        if generated.sum() < PARAMS.columns_per_customer * (self.customers + len(self.one_piece)):
            return
        (slack, basic), lately = self.lp.basic(), np.median(used[generated])
        stale = used < lately
        stale[basic] = False
        rows = np.intersect1d(self.link[self.link_used < lately], slack)
        self.lp.drop(rows, columns := np.flatnonzero(stale))
        self.pool.keep(~stale)
        self.link[np.isin(self.link, rows)] = -1
        for tables, dropped in ((self.row_tables, rows), (self.column_tables, columns)):
            for numbers in tables:
                numbers -= dropped.searchsorted(numbers)

    def _short_of_minimum(self, lanes: Indexes, loads: Floats) -> Floats:
        short: Floats = self.grid.shortfall[lanes] - self.grid.slope[lanes] * loads
        return short / self.money
