"""The cheapest DCs that hold the demand: a covering knapsack, by dynamic programming.

It is the aggregate capacity constraint of Cornuéjols, Sridharan and Thizy (1991), "A comparison
of heuristics and relaxations for the capacitated plant location problem", EJOR 50.
"""

import math
from functools import cache, cached_property

import numpy as np

from ..instance.arrays import Floats, Indexes, Mask
from .params import PARAMS


class CoverKnapsack:
    """Capacities are rounded up to a grid, so no real choice is cheaper than the one found."""

    def __init__(self, capacity: Floats, needed: float, fewest: int, most: int, work: int) -> None:
        """`work` is about the most cells that the table may have for each DC."""
        self.fewest, self.most = max(fewest, 0), min(most, len(capacity))
        self.counts = self.fewest > 0 or self.most < len(capacity)
        self.step = int(self.counts)
        cells = max(PARAMS.knapsack_cells, work // (max(self.most, 0) * self.step + 1))
        self.unit = max(needed - 1e-6, 1e-6) / cells
        if (capacity == capacity.round()).all() and capacity.max(initial=0) < 2**53:
            common = float(np.gcd.reduce(capacity.astype(np.int64), initial=0))
            self.unit = max(self.unit, common)
        self.needed = max(0, math.ceil((needed - 1e-6) / self.unit - 1e-9))
        cells_filled = np.ceil(capacity / self.unit).clip(0, self.needed)
        self.weights = cells_filled.astype(np.intp)
        self._ends = np.zeros(max(self.most, 0) * self.step + 1)
        self._ends[: self.fewest if self.most >= 0 else None] = np.inf

    def cheapest(self, values: Floats) -> tuple[float, Mask]:
        """Infinite if no choice is allowed."""
        if len(values) <= PARAMS.most_items_to_enumerate:
            return self._by_enumeration(values)
        chosen, core = self._core(values)
        weights, count = self.weights[core].tolist(), 0
        left = max(0, self.needed - int(self.weights @ chosen))
        table = self._table(values[core].tolist(), weights, self._ends, left)
        total = table.item(-1, 0, -1) + float(values[chosen].sum())
        for item in reversed(range(len(core))):
            if table.item(item + 1, count, left) < table.item(item, count, left):
                chosen[core[item]] = True
                count, left = count + self.step, max(0, left - weights[item])
        return total, chosen

    @cached_property
    def _allowed(self) -> Floats:
        """[choices, DCs] every choice that holds enough."""
        subsets = _subsets(len(self.weights))
        counts, held = subsets.sum(axis=1), subsets @ self.weights
        enough: Mask = (held >= self.needed) & (self.fewest <= counts) & (counts <= self.most)
        return subsets[enough]

    def _by_enumeration(self, values: Floats) -> tuple[float, Mask]:
        if not len(self._allowed):
            return math.inf, np.zeros(len(values), dtype=bool)
        # Infinity times nothing is not a number, so it takes part as a very large value.
        chosen = self._allowed[(self._allowed @ np.minimum(values, 1e300)).argmin()] > 0
        return float(values[chosen].sum()), chosen

    def _core(self, values: Floats) -> tuple[Mask, Indexes]:
        """The DCs that are surely chosen, and those still in doubt, by their reduced costs."""
        weights, gainful = self.weights, (values < 0) & (not self.counts)
        unreduced = gainful, (~gainful).nonzero()[0]
        if self.counts or len(values) < PARAMS.least_items_for_a_core:
            return unreduced
        order = (values / weights.clip(1e-9)).argsort()
        held = weights[order].cumsum()
        last = max(int(held.searchsorted(self.needed)), int((values < 0).sum()) - 1)
        if last >= len(values) or not np.isfinite(values[order[last]]):
            return unreduced
        price = max(values[order[last]], 0) / max(weights[order[last]], 1e-9)
        reduced, rest = values - price * weights, order[last:]
        bound = price * self.needed + reduced.clip(max=0).sum()
        completes = weights[rest] >= self.needed - held[last] + weights[rest[0]]
        room = (values[order[:last]].sum() + values[rest[completes]].min() - bound) * (1 + 1e-9)
        room += 1e-12 * np.abs(values[order[: last + 1]]).sum()
        return reduced < -room, np.flatnonzero(np.abs(reduced) <= room)

    def forced(self, values: Floats) -> tuple[Floats, Floats]:
        """The least total with each DC left out, and with it chosen."""
        costs, weights = values.tolist(), self.weights.tolist()
        earlier = self._table(costs, weights, self._ends, self.needed)
        none_yet = np.where(np.arange(len(self._ends)) == len(self._ends) - 1, 0.0, np.inf)
        later = self._table(costs[::-1], weights[::-1], none_yet, self.needed)[::-1, ::-1, ::-1]
        without, chosen = np.empty(len(values)), np.empty(len(values))
        for item, weight in enumerate(weights):
            rest, others = earlier[item], later[item + 1]
            without[item] = (rest + others).min()
            left = (np.arange(self.needed + 1) - weight).clip(0)
            totals = rest[self.step :, left] + others[: len(others) - self.step]
            chosen[item] = values[item] + totals.min(initial=np.inf)
        return without, chosen

    def _table(self, values: list[float], weights: list[int], ends: Floats, needed: int) -> Floats:
        """[items so far, DCs chosen elsewhere, capacity still to find] -> the least cost."""
        cells, step, counts = needed + 1, self.step, len(ends) - self.step
        table = np.empty((len(values) + 1, len(ends), cells))
        table[0], table[0, :, 0] = np.inf, ends
        table[1:, counts:] = table[0, counts:]
        for item, (value, weight) in enumerate(zip(values, weights, strict=True)):
            before, after, weight = table[item], table[item + 1, :counts], min(weight, needed)
            np.add(before[step:, : cells - weight], value, out=after[:, weight:])
            after[:, :weight] = after[:, weight : weight + 1]
            np.minimum(after, before[:counts], out=after)
        return table


@cache
def _subsets(items: int) -> Floats:
    return (np.arange(2**items)[:, None] >> np.arange(items) & 1).astype(float)
