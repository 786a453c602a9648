"""The cheapest DCs that hold the demand: a covering knapsack, by dynamic programming.

It is the aggregate capacity constraint of Cornuéjols, Sridharan and Thizy (1991), "A comparison
of heuristics and relaxations for the capacitated plant location problem", EJOR 50.
"""

import math

import numpy as np

from ..instance.arrays import Floats, Mask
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
        if self.unit < 1 and (capacity == capacity.round()).all():
            self.unit = 1.0
        self.needed = max(0, math.ceil((needed - 1e-6) / self.unit - 1e-9))
        cells_filled = np.ceil(capacity / self.unit).clip(0, self.needed)
        self.weights: list[int] = cells_filled.astype(int).tolist()
        self._ends = np.zeros(max(self.most, 0) * self.step + 1)
        self._ends[: self.fewest if self.most >= 0 else None] = np.inf

    def cheapest(self, values: Floats) -> tuple[float, Mask]:
        """Infinite if no choice is allowed."""
        table = self._table(values.tolist(), self.weights, self._ends)
        chosen, count, left = np.zeros(len(values), dtype=bool), 0, self.needed
        for item in reversed(range(len(values))):
            if table.item(item + 1, count, left) < table.item(item, count, left):
                chosen[item] = True
                count, left = count + self.step, max(0, left - self.weights[item])
        return table.item(-1, 0, -1), chosen

    def forced(self, values: Floats) -> tuple[Floats, Floats]:
        """The least total with each DC left out, and with it chosen."""
        earlier = self._table(values.tolist(), self.weights, self._ends)
        none_yet = np.where(np.arange(len(self._ends)) == len(self._ends) - 1, 0.0, np.inf)
        later = self._table(values.tolist()[::-1], self.weights[::-1], none_yet)[::-1, ::-1, ::-1]
        without, chosen = np.empty(len(values)), np.empty(len(values))
        for item, weight in enumerate(self.weights):
            rest, others = earlier[item], later[item + 1]
            without[item] = (rest + others).min()
            left = (np.arange(self.needed + 1) - weight).clip(0)
            totals = rest[self.step :, left] + others[: len(others) - self.step]
            chosen[item] = values[item] + totals.min(initial=np.inf)
        return without, chosen

    def _table(self, values: list[float], weights: list[int], ends: Floats) -> Floats:
        """[items so far, DCs chosen elsewhere, capacity still to find] -> the least cost."""
        cells, step, counts = self.needed + 1, self.step, len(ends) - self.step
        table = np.empty((len(values) + 1, len(ends), cells))
        table[0], table[0, :, 0] = np.inf, ends
        table[1:, counts:] = table[0, counts:]
        for item, (value, weight) in enumerate(zip(values, weights, strict=True)):
            before, after = table[item], table[item + 1, :counts]
            np.add(before[step:, : cells - weight], value, out=after[:, weight:])
            after[:, :weight] = after[:, weight : weight + 1]
            np.minimum(after, before[:counts], out=after)
        return table
