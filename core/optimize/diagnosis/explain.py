"""The full diagnosis of a network that has no plan. It runs in a worker."""

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import reduce

import numpy as np

from ...network.network import Network
from ...text.messages import Message, msg
from ..invoice import price_plan
from ..plan import Plan, Repair
from .checks import direct_reasons, told_apart
from .elastic import UndecidedError, least_stretch
from .limits import Limit, Shipping, limits_in_force, loosen

MOST_REPAIRS = 3  # besides serving less


def explain(
    network: Network,
    time_limit: float,
    on_progress: Callable[[Plan], None],
    should_stop: Callable[[], bool],
) -> Plan:
    """An infeasible Plan with its reasons and repairs. Each finding is reported as it is made."""
    doctor = _Diagnosis(network, time.monotonic() + time_limit, should_stop)
    plan = Plan("infeasible", reasons=tuple(direct_reasons(network)))
    for repair in doctor.repairs():
        plan = replace(plan, repairs=(*plan.repairs, repair))
        on_progress(plan)
    return plan if plan.reasons else replace(plan, reasons=tuple(doctor.conflict()))


class _Diagnosis:
    def __init__(self, network: Network, deadline: float, should_stop: Callable[[], bool]) -> None:
        self.network, self.deadline, self.should_stop = network, deadline, should_stop
        self.limits = limits_in_force(network)
        self.enough_alone: set[Limit] = set()

    def repairs(self) -> Iterator[Repair]:
        """Single changes, easiest first; else the fewest that work together; last, serving less."""
        for limit in self.limits:
            if len(self.enough_alone) < MOST_REPAIRS and (repair := self._repair({limit})):
                self.enough_alone.add(limit)
                yield repair
        offered = bool(self.enough_alone)
        if not offered and (repair := self._combined(list(self.limits))):
            offered = True
            yield repair
        if repair := self._repair({Limit.DEMAND}):
            if not offered or repair.network.total_demand >= self.network.total_demand / 2:
                yield repair
        elif not offered and (repair := self._combined([Limit.DEMAND, *self.limits])):
            yield repair

    def conflict(self) -> Iterator[Message]:
        """Names limits that leave no plan together, though any one of them could be spared."""
        kept = dict(self.limits)
        for limit in self.limits:
            others = self.limits.keys() - kept.keys()
            if limit not in self.enough_alone and self._possible(others | {limit}) is False:
                del kept[limit]
        if kept and self._possible(self.limits.keys()) is not False:
            yield msg(
                "The {demand} units of demand cannot all be delivered under these limits: {limits}.",
                demand=told_apart(self.network.total_demand, 0),
                limits=list(kept.values()),
            )

    def _solve(
        self, soft: Collection[Limit], longest_km: float | None = None, any_will_do: bool = False
    ) -> Shipping | None:
        left = self.deadline - time.monotonic()
        if left <= 0 or self.should_stop():
            raise UndecidedError
        return least_stretch(
            self.network,
            soft,
            time_limit=left / 4,  # one hard question must not use up the time for the rest
            should_stop=self.should_stop,
            longest_km=longest_km,
            any_will_do=any_will_do,
        )

    def _possible(self, soft: Collection[Limit], longest_km: float | None = None) -> bool | None:
        with suppress(UndecidedError):
            return self._solve(soft, longest_km, any_will_do=True) is not None
        return None

    def _combined(self, limits: list[Limit]) -> Repair | None:
        soft = set(limits)
        if not self._possible(soft):
            return None
        for limit in reversed(limits):
            if self._possible(soft - {limit}):
                soft.remove(limit)
        return self._repair(soft)

    def _repair(self, soft: set[Limit]) -> Repair | None:
        """The invoice confirms that the changed network accepts the shipping that was found."""
        try:
            longest = self._shortest_reach(soft) if Limit.LONGEST_DELIVERY in soft else None
            shipping = self._solve(soft, longest)
        except UndecidedError:
            return None
        if shipping is None:
            return None
        network, steps = self.network, []
        for limit in Limit:
            if limit in soft and (change := loosen(network, limit, shipping)):
                network = change[0]
                steps.append(change[1])
        bill = price_plan(network, shipping.open_dcs, shipping.inbound, shipping.outbound)
        if bill.breaches or not steps:
            return None
        return Repair(reduce(lambda a, b: msg("{first} {then}", first=a, then=b), steps), network)

    def _shortest_reach(self, soft: set[Limit]) -> float | None:
        """The least longest delivery that allows a plan, by bisection over the lanes' lengths."""
        km, limit = self.network.outbound.km, self.network.settings.max_delivery_km or 0.0
        needed = np.array([customer.demand > 0 for customer in self.network.customers])
        nearest = np.where(np.isnan(km), np.inf, km).min(axis=0)[needed]
        least = max(limit, nearest[np.isfinite(nearest)].max(initial=0.0))
        lengths = np.unique(km[km >= least]).tolist()
        low, high, trial = 0, len(lengths) - 1, 0  # reaching the remotest customer often suffices
        while low < high:
            if self._possible(soft, lengths[trial]):
                high = trial
            else:
                low = trial + 1
            trial = (low + high) // 2
        return float(lengths[high]) if lengths else None
