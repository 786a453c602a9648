"""What the master's columns stand for, and when each was last of use."""

import numpy as np

from ...instance.arrays import Floats, Indexes, Mask

FOR_EVER = 10**15


class Pool:
    """A generated column has a part on each lane that it uses. Arrays are [parts] or [columns]."""

    def __init__(self, commodities: int) -> None:
        self.column, self.lane, self.level = np.zeros((3, 0), dtype=np.intp)  # [parts]
        self.load, self.cost = np.zeros((2, 0))  # [parts]
        self.goods = np.zeros((0, commodities))  # [parts, K] load, where the part fixes them
        self.customer = np.zeros(0, dtype=np.intp)  # [columns] -1 unless it is a pattern
        self.last_used = np.zeros(0, dtype=np.int64)  # [columns] the number of a node
        self.allowed = np.zeros(0, dtype=bool)  # [columns] at the node in hand
        self.now = 0

    def add_columns(self, customers: Indexes, for_ever: bool = False) -> None:
        used = np.full(len(customers), FOR_EVER if for_ever else self.now)
        self.customer = np.concatenate([self.customer, customers])
        self.last_used = np.concatenate([self.last_used, used])
        self.allowed = np.concatenate([self.allowed, np.ones(len(customers), dtype=bool)])

    def add_parts(
        self,
        column: Indexes,
        lane: Indexes,
        level: Indexes,
        load: Floats,
        cost: Floats,
        goods: Floats | None = None,
    ) -> None:
        self.column = np.concatenate([self.column, column])
        self.lane = np.concatenate([self.lane, lane])
        self.level = np.concatenate([self.level, level])
        self.load = np.concatenate([self.load, load])
        self.cost = np.concatenate([self.cost, cost])
        goods = np.zeros((len(lane), self.goods.shape[1])) if goods is None else goods
        self.goods = np.concatenate([self.goods, goods])

    def touch(self, columns: Mask) -> None:
        self.last_used[columns] = np.maximum(self.last_used[columns], self.now)

    def parts_on(self, lanes: Indexes) -> tuple[Indexes, Indexes]:
        """The parts on these sorted lanes, after the position of each one's lane among them."""
        parts = np.flatnonzero(np.isin(self.lane, lanes))
        return lanes.searchsorted(self.lane[parts]), parts

    def allow(self, first: Indexes, last: Indexes, forced: Floats) -> Indexes:
        """Allows the columns within each lane's levels, and returns those that have changed.

        A pattern must also use all of its customer's `forced` lanes. That count ends with a 0.
        """
        count, least = len(self.allowed), first[self.lane]
        outside = (self.level < least) | (self.level > last[self.lane])
        allowed = np.bincount(self.column, least > 0, count) >= forced[self.customer]
        allowed[self.column[outside]] = False
        changed, self.allowed = np.flatnonzero(allowed != self.allowed), allowed
        return changed

    def keep(self, columns: Mask) -> None:
        parts = columns[self.column]
        self.column = (columns.cumsum() - 1)[self.column[parts]]
        self.lane, self.level = self.lane[parts], self.level[parts]
        self.load, self.cost, self.goods = self.load[parts], self.cost[parts], self.goods[parts]
        self.customer, self.last_used = self.customer[columns], self.last_used[columns]
        self.allowed = self.allowed[columns]
