"""The pricing problem: each customer's cheapest pattern, by dynamic programming over the DCs.

A pattern is one way to cover a customer's whole demand. Shapes count R rows of lanes in use, C
customers and 2M points: the left edges of the grid's cells, then their middles. A point is both a
load that one lane can take, and a state: the load covered so far.
"""

from dataclasses import dataclass

import numpy as np

from ...instance.arrays import Floats, Indexes, Mask
from .grid import Grid
from .levels import NO_LIMIT, Limits, ramps


@dataclass(frozen=True, eq=False)
class Patterns:
    """An entry for each lane of each pattern."""

    customer: Indexes
    dc: Indexes
    point: Indexes
    level: Indexes
    load: Floats
    cost: Floats
    goods: Floats | None = None  # [entries, K] load, if the patterns fix their commodities

    def __getitem__(self, which: Mask) -> "Patterns":
        kept = {name: each[which] for name, each in vars(self).items() if each is not None}
        return Patterns(**kept)

    def __add__(self, other: "Patterns") -> "Patterns":
        mine = {name: each for name, each in vars(self).items() if each is not None}
        return Patterns(**{name: np.r_[each, vars(other)[name]] for name, each in mine.items()})


class Pricing:
    """`cost` and `level` [D + 1, 2M] give each lane's cheapest allowed level at each point."""

    def __init__(self, grid: Grid) -> None:
        self.grid, cells = grid, len(grid.left)
        self.load, self.customer = np.r_[grid.left, grid.middle], np.tile(grid.customer, 2)
        self.ends = cells + grid.firsts + grid.counts - 1

        # Edge + edge is an edge, and edge + middle is a middle. Two middles are never needed.
        target, taken = np.arange(cells).repeat(grid.rank + 1), ramps(grid.rank + 1)
        before, taken = target - taken, taken + grid.firsts[grid.customer[target]]
        targets = np.r_[target, target + cells, target + cells]
        order = targets.argsort(kind="stable")
        self._before = np.r_[before, before + cells, before][order]
        self._taken = np.r_[taken, taken, taken + cells][order]
        self._moves = targets[order].searchsorted(np.arange(2 * cells + 1))

        cell, row = grid.cell, grid.lane // grid.shape[1] * 2 * cells
        is_last = grid.rank[cell] == grid.counts[grid.customer[cell]] - 1
        right = np.where(is_last, cells + cell, cell + 1)
        self._points = row[:, None] + np.c_[cell, cells + cell, right]  # [N, 3], flat
        self.cost = np.full((grid.shape[0], 2 * cells), np.inf)
        self.level = np.zeros(self.cost.shape, dtype=np.intp)
        self._fill(slice(0, len(cell)))
        self.cost[:, grid.firsts], self.level[:, grid.firsts] = 0, 0
        self.forced = np.zeros(grid.shape, dtype=bool)  # lanes that every pattern must use
        self.is_shut = np.zeros(grid.shape, dtype=bool)
        self._limits: Limits = {}

    def restrict(self, limits: Limits) -> None:
        grid = self.grid
        for lane in limits.keys() | self._limits.keys():
            if limits.get(lane) == self._limits.get(lane):
                continue
            first, last = limits.get(lane, (0, NO_LIMIT))
            dc, customer = divmod(lane, grid.shape[1])
            edge, (start, end) = grid.firsts[customer], grid.levels.starts[lane : lane + 2]
            self.cost[dc].reshape(2, -1)[:, edge : edge + grid.counts[customer]] = np.inf
            self._fill(slice(start + max(first - 1, 0), min(end, start + last)))
            self.forced[dc, customer], self.is_shut[dc, customer] = first > 0, last == 0
            if not first:
                self.cost[dc, edge], self.level[dc, edge] = 0, 0
        self._limits = limits

    def _fill(self, levels: slice) -> None:
        grid, points, costs = self.grid, self._points[levels], self.grid.costs[levels]
        np.minimum.at(self.cost.reshape(-1), points, costs)
        which, side = np.nonzero(costs == self.cost.take(points))
        index = levels.start + which
        self.level.put(points[which, side], index - grid.levels.starts[grid.lane[index]] + 1)

    def net_costs(self, rows: Indexes, for_use: Floats, a_unit: Floats) -> Floats:
        """[R, 2M], given [R, C] prices for using a lane at all and for each unit on it."""
        for_use, a_unit = (prices.take(self.customer, axis=1) for prices in (for_use, a_unit))
        net: Floats = self.cost[rows] + a_unit * self.load + for_use * (self.level[rows] > 0)
        return net

    def cheapest(self, rows: Indexes, net: Floats, under: Floats) -> tuple[Floats, Patterns]:
        """Each customer's least net cost, and its pattern where that is `under` [C]."""
        table = np.full((len(rows) + 1, net.shape[1]), np.inf)
        table[0, self.grid.firsts] = 0
        for row, costs in enumerate(net):
            totals = table[row].take(self._before) + costs.take(self._taken)
            np.minimum.reduceat(totals, self._moves[:-1], out=table[row + 1])
        least = table[-1, self.ends]
        customer, row, point = self._trace(rows, net, table, np.flatnonzero(least < under))
        return least, self.patterns(customer, rows[row], point)

    def patterns(self, customer: Indexes, dc: Indexes, point: Indexes) -> Patterns:
        return Patterns(
            customer, dc, point, self.level[dc, point], self.load[point], self.cost[dc, point]
        )

    def _trace(self, rows: Indexes, net: Floats, table: Floats, customers: Indexes) -> Indexes:
        """Back through the table, one lane of every pattern at a time: customer, row and point."""
        found, numbers = [np.zeros((3, 0), dtype=np.intp)], np.arange(len(rows))[:, None]
        state, row, forced = self.ends[customers], np.array(len(rows)), self.forced[rows]
        while len(customers):
            costs = table[:, state]
            used = ((costs[1:] != costs[:-1]) | forced[:, customers]) & (numbers < row)
            last = np.where(used, numbers, -1).max(axis=0)
            customers, state, row = customers[last >= 0], state[last >= 0], last[last >= 0]
            if len(customers):
                start, end = self._moves[state, None], self._moves[state + 1, None]
                moves = np.minimum(start + np.arange((end - start).max()), end - 1)
                at = row[:, None]
                totals = table[at, self._before[moves]] + net[at, self._taken[moves]]
                move = moves[np.arange(len(moves)), totals.argmin(axis=1)]
                found.append(np.array([customers, row, self._taken[move]]))
                state = self._before[move]
        return np.concatenate(found, axis=1)
