"""A lane's pieces in order, as the things that branching chooses between."""

from dataclasses import dataclass

import numpy as np

from ...instance.arrays import Floats, Indexes

NO_LIMIT = 10**9
Limits = dict[int, tuple[int, int]]  # for a lane, its first and last allowed level


@dataclass(frozen=True, eq=False)
class Levels:
    """N levels of L lanes. A lane's are numbered from 1, and level 0 is an empty lane."""

    starts: Indexes  # [L + 1] where each lane's levels begin
    low: Floats  # [N] load
    high: Floats
    fixed: Floats  # [N] the true cost is fixed + rate * load
    rate: Floats

    def __add__(self, other: "Levels") -> "Levels":
        names = "low", "high", "fixed", "rate"
        joined = (np.r_[getattr(self, name), getattr(other, name)] for name in names)
        return Levels(np.r_[self.starts[:-1], self.starts[-1] + other.starts], *joined)

    def price(self, lanes: Indexes, loads: Floats) -> tuple[Floats, Indexes]:
        """The least cost of each load, infinite if no level holds it, and that level."""
        counts = self.starts[lanes + 1] - self.starts[lanes]
        within, firsts = ramps(counts), counts.cumsum() - counts
        at, load = self.starts[lanes].repeat(counts) + within, loads.repeat(counts)
        noise = 1e-6 + 1e-10 * load
        holds = (self.low[at] - noise <= load) & (load <= self.high[at] + noise)
        costs = np.where(holds, self.fixed[at] + self.rate[at] * load, np.inf)
        least = np.minimum.reduceat(costs, firsts)
        cheapest = np.where(costs == least.repeat(counts), within + 1, NO_LIMIT)
        return least, np.minimum.reduceat(cheapest, firsts)


def ramps(counts: Indexes) -> Indexes:
    """0, 1, ... up to each count, end to end."""
    starts: Indexes = (counts.cumsum() - counts).repeat(counts)
    return np.arange(len(starts)) - starts
