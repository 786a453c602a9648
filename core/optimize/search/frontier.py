"""The open nodes of a branch and bound, which several threads may work on at once."""

import heapq
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Frontier(Generic[Item]):
    """Lowest bound first, and the newest among equals. A node in hand still counts."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Item]] = []
        self._in_hand: list[float] = []
        self._order, self._lock = count(0, -1), threading.Lock()

    @property
    def bound(self) -> float:
        with self._lock:
            return min([self.next_bound, *self._in_hand])

    @property
    def next_bound(self) -> float:
        return min((entry[0] for entry in self._heap[:1]), default=math.inf)

    def peek(self) -> Item | None:
        return next((entry[2] for entry in self._heap[:1]), None)

    def push(self, bound: float, node: Item) -> None:
        with self._lock:
            heapq.heappush(self._heap, (bound, next(self._order), node))

    @contextmanager
    def take(self) -> Iterator[Item | None]:
        """Whatever is left of the node must be pushed before the block ends."""
        with self._lock:
            entry = heapq.heappop(self._heap) if self._heap else None
            if entry:
                self._in_hand.append(entry[0])
        yield entry[2] if entry else None
        if entry:
            with self._lock:
                self._in_hand.remove(entry[0])
