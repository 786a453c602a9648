"""A part of the space of plans, as branching carves it."""

from dataclasses import dataclass, replace

import numpy as np

from ..instance.arrays import Floats, Mask
from ..instance.instance import Solution


@dataclass(frozen=True, eq=False)
class Region:
    """The plans that open all of `opened` and none of `closed`.

    An open DC's load is from `low` to `high`, and strictly under `below`.
    """

    opened: Mask  # [D], like the rest
    closed: Mask
    low: Floats
    high: Floats
    below: Floats

    @classmethod
    def within(cls, opened: Mask, closed: Mask, capacity: Floats) -> "Region":
        return cls(
            opened, closed, np.zeros(len(capacity)), capacity, np.full(len(capacity), np.inf)
        )

    @property
    def free(self) -> Mask:
        return ~(self.opened | self.closed)

    def holding(self, demand: float) -> "Region":
        """Each DC must take what the others cannot."""
        spare = self.high[~self.closed].sum() - demand
        low = np.maximum(self.low, self.high - spare).clip(0, self.high)
        return replace(self, low=np.where(self.closed, 0, low))

    def contains(self, other: "Region") -> bool:
        """For two regions with the same DCs open."""
        inside = (self.low <= other.low) & (other.high <= self.high) & (other.below <= self.below)
        return bool(inside[self.opened].all())

    def includes(self, solution: Solution) -> bool:
        loads, opened = solution.deliveries.sum(axis=1), solution.is_open
        inside = (self.low <= loads) & (loads <= self.high) & (loads < self.below - 1e-6)
        return bool(np.where(opened, inside & ~self.closed, ~self.opened).all())

    def split(self, dc: int, load: float) -> tuple["Region", "Region"]:
        """The plans in which this DC is open with at least this load, and the others."""
        this = np.arange(len(self.opened)) == dc
        low = np.where(this, np.maximum(self.low, load), self.low)
        reaching = replace(self, opened=self.opened | this, low=low)
        if not load:
            return reaching, replace(self, closed=self.closed | this)
        high, below = (np.where(this, load, edge) for edge in (self.high, self.below))
        return reaching, replace(self, high=high, below=below)
