"""Every DC's continuous knapsack at once: its best customers, for each segment of its load.

Shapes count R DCs, S segments, F side rows and W lanes from each DC.
"""

from dataclasses import dataclass

import numpy as np

from ..instance.arrays import Floats, Indexes


@dataclass(frozen=True, eq=False)
class Lanes:
    customer: Indexes | None  # [R, W]; None for all of them, in order
    rate: Floats  # [R, W] money a unit
    room: Floats  # [R, W] load
    side: Floats  # [F, R, W]


class Fills:
    """All DCs' lanes are laid end to end, best first, so that one search serves every segment."""

    def __init__(self, lanes: Lanes, reduced: Floats) -> None:
        self.lanes, self.each = lanes, np.arange(len(reduced))[:, None]
        self.starts, self.order = self.each * reduced.shape[1], reduced.argsort(axis=1)
        self.flat = self.order + self.starts
        self.ranked, self.rooms = reduced.take(self.flat), lanes.room.take(self.flat)
        self.amounts, self.costs = np.empty((2, reduced.size + 1))
        self.amounts[0] = self.costs[0] = 0
        self.rooms.cumsum(out=self.amounts[1:])
        (self.ranked * self.rooms).cumsum(out=self.costs[1:])

    def best(self, slope: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The [R, S] best loads when supply costs `slope` a unit, and their reduced costs."""
        ranked, start = self.ranked, self.amounts[self.starts]
        span = max(-ranked[:, 0].min(), ranked[:, -1].max(), slope.max()) or 1.0
        shift = self.each * (3 * span)
        worthwhile = (ranked + shift).ravel().searchsorted(shift - slope)
        loads = np.minimum(np.maximum(self.amounts[worthwhile] - start, low), high)
        return loads, np.interp(loads + start, self.amounts, self.costs) - self.costs[self.starts]

    def deliveries(self, dcs: Indexes, loads: Floats) -> tuple[Indexes, Indexes, Floats]:
        """For each lane of these DCs: its flat position, its customer, and what it carries."""
        before = self.amounts[:-1].reshape(self.order.shape)[dcs]
        sent = np.minimum(np.maximum(loads[:, None] + before[:, :1] - before, 0), self.rooms[dcs])
        used, customer = self.flat[dcs].ravel(), self.lanes.customer
        return (
            used,
            self.order[dcs].ravel() if customer is None else customer.take(used),
            sent.ravel(),
        )
