"""Answers already found, kept within a bound on memory."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass, fields

from ..plan import Plan
from ..request import Request

MOST_BYTES = 100_000_000
_BYTES_IN_A_FLOW = 400
_BYTES_IN_A_LANE = 40


def question(request: Request) -> Hashable:
    """Equal for requests that have the same best answer."""
    options = (f.name for f in fields(request) if f.name not in ("network", "time_limit", "start"))
    return request.network.fingerprint, *(getattr(request, name) for name in options)


@dataclass(frozen=True)
class _Entry:
    plan: Plan
    time_limit: float
    explained: bool

    @property
    def size(self) -> int:
        plans = filter(None, (self.plan, self.plan.today))
        flows = sum(len(part) for plan in plans for part in (*plan.flows.values(), plan.rounds))
        lanes = sum(repair.network.outbound_lanes.km.size for repair in self.plan.repairs)
        return (flows + 5) * _BYTES_IN_A_FLOW + lanes * _BYTES_IN_A_LANE


class PlanCache:
    """The least recently used answer goes first. Safe to share between threads."""

    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self._most_bytes = most_bytes
        self._bytes = 0
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, request: Request, *, explained: bool = False) -> Plan | None:
        """An unproven plan serves only a request that allows no more time than it had.

        With `explained`, "no plan" serves only if it has been through the full diagnosis.
        """
        key = question(request)
        with self._lock:
            entry = self._entries.get(key)
            if entry is None or (not entry.plan.proven and request.time_limit > entry.time_limit):
                return None
            if explained and not entry.plan.found and not entry.explained:
                return None
            self._entries.move_to_end(key)
            return entry.plan

    def put(self, request: Request, plan: Plan, *, explained: bool = False) -> None:
        if plan.status == "unknown":
            return
        key, entry = question(request), _Entry(plan, request.time_limit, explained)
        with self._lock:
            if old := self._entries.pop(key, None):
                self._bytes -= old.size
            self._entries[key] = entry
            self._bytes += entry.size
            while self._bytes > self._most_bytes and len(self._entries) > 1:
                self._bytes -= self._entries.popitem(last=False)[1].size

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._bytes = 0


PLANS = PlanCache()
