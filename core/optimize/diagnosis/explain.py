"""The full diagnosis of a network that has no plan. It runs in a worker."""

import time
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import reduce

import numpy as np

from ...network.changes import with_settings
from ...network.network import Network
from ...text.messages import Message, msg
from ..instance.compile import compile_request
from ..instance.decode import decode
from ..invoice import price_plan
from ..plan import Plan, Repair, Shipping
from ..request import Request
from .checks import direct_reasons
from .elastic import UndecidedError, least_stretch
from .lifting import largest_vehicle, making_everything, with_rounds_up_to
from .limits import Limit, lifted, limits_in_force
from .repairs import loosen
from .rounds import single_stop_rounds
from .wording import told_apart

MOST_REPAIRS = 3  # besides serving less
LEAST_SERVED = 0.5  # of demand: turning more away than that is no repair
_NOT_BY_DEGREES = {
    Limit.FRACTIONS,
    Limit.SINGLE_SOURCING,
    Limit.WHOLE_UNITS,
    Limit.NO_DIRECT_DELIVERY,
}


def explain(
    network: Network,
    time_limit: float,
    on_progress: Callable[[Plan], None],
    should_stop: Callable[[], bool],
) -> Plan:
    """An infeasible Plan with its reasons and repairs. Each finding is reported as it is made."""
    diagnosis = _Diagnosis(network, time.monotonic() + time_limit, should_stop)
    plan = Plan("infeasible", reasons=tuple(direct_reasons(network) or diagnosis.conflict()))
    on_progress(plan)
    for repair in diagnosis.repairs():
        plan = replace(plan, repairs=(*plan.repairs, repair))
        on_progress(plan)
    return plan


class _Diagnosis:
    def __init__(self, network: Network, deadline: float, should_stop: Callable[[], bool]) -> None:
        self.network, self.deadline, self.should_stop = network, deadline, should_stop
        self.limits = limits_in_force(network)
        self._known: dict[frozenset[Limit], bool | None] = {frozenset(): False}

    def conflict(self) -> Iterator[Message]:
        """Names limits that leave no plan together, though any one of them could be spared."""
        blameless: set[Limit] = set()
        for limit in reversed(self.limits):
            if self._possible_without(blameless | {limit}) is False:
                blameless.add(limit)
        if culprits := [words for limit, words in self.limits.items() if limit not in blameless]:
            yield msg(
                "The {demand} units of demand cannot all be delivered under these limits: "
                "{limits}.",
                demand=told_apart(self.network.total_demand, 0),
                limits=culprits,
            )

    def repairs(self) -> Iterator[Repair]:
        """Single changes, easiest first; else the fewest that work together; last, serving less."""
        offered = 0
        for limit in self.limits:
            if offered < MOST_REPAIRS and (repair := self._repair({limit})):
                offered += 1
                yield repair
        if not offered and (repair := self._combined(list(self.limits))):
            offered += 1
            yield repair
        repair = self._repair({Limit.DEMAND})
        if not (repair or offered):
            repair = self._combined([Limit.DEMAND, *self.limits])
        if repair and repair.network.total_demand >= LEAST_SERVED * self.network.total_demand:
            yield repair

    def _shipping(self, network: Network, soft: Collection[Limit] = ()) -> Shipping | None:
        left = self.deadline - time.monotonic()
        if left <= 0 or self.should_stop():
            raise UndecidedError
        short, before = 0.0 if Limit.DEMAND in soft else None, None
        if Limit.NO_CARRIER in soft:
            before = compile_request(Request(network), priced=False)
            network = lifted(network, {Limit.NO_CARRIER})
        if Limit.PRODUCT_RANGE in soft:
            network = making_everything(network, capacity=0)
        instance = compile_request(Request(network, lost_sale_cost=short), priced=False)
        # One hard question must not use up the time for the rest.
        if not (solution := least_stretch(instance, soft, left / 4, self.should_stop, before)):
            return None
        rounds = tuple(single_stop_rounds(network, instance, solution))
        return replace(decode(instance, solution), rounds=rounds)

    def _possible(self, network: Network) -> bool | None:
        """None if there was no time to tell. The quick ways to say no come first."""
        if direct_reasons(network):
            return False
        with suppress(UndecidedError):
            split = lifted(network, {Limit.SINGLE_SOURCING})
            if network.settings.single_sourcing and self._shipping(split) is None:
                return False
            return self._shipping(network) is not None
        return None

    def _possible_without(self, limits: set[Limit]) -> bool | None:
        key = frozenset(limits)
        if key not in self._known:
            self._known[key] = self._possible(lifted(self.network, limits))
        return self._known[key]

    def _combined(self, limits: list[Limit]) -> Repair | None:
        soft = set(limits)
        if not self._possible_without(soft):
            return None
        for limit in reversed(limits):
            if self._possible_without(soft - {limit}):
                soft.remove(limit)
        return self._repair(soft)

    def _repair(self, soft: set[Limit]) -> Repair | None:
        """The invoice confirms that the changed network accepts the shipping that was found."""
        if self._possible_without(soft) is False:
            return None
        relaxed = lifted(self.network, soft & _NOT_BY_DEGREES)
        free, rules = lifted(self.network, soft), self.network.settings
        if Limit.LONGEST_DELIVERY in soft:
            km = self._shortest(free, rules.max_delivery_km or 0.0, 1, _delivering_up_to)
            free, relaxed = _delivering_up_to(free, km), _delivering_up_to(relaxed, km)
        if Limit.LONGEST_ROUND in soft:
            free = replace(free, fleet=self.network.fleet)
            km = self._shortest(free, largest_vehicle(free).max_km, 2, with_rounds_up_to)
            relaxed = with_rounds_up_to(relaxed, km)
        try:
            shipping = self._shipping(relaxed, soft)
        except UndecidedError:
            return None
        if shipping is None:
            return None
        network, steps = self.network, []
        for limit in Limit:
            if limit in soft and (change := loosen(network, limit, shipping)):
                network = change[0]
                steps.append(change[1])
        if price_plan(network, shipping).breaches or not steps:
            return None
        return Repair(reduce(lambda a, b: msg("{first} {then}", first=a, then=b), steps), network)

    def _shortest(
        self, free: Network, now: float, ways: int, up_to: Callable[[Network, float], Network]
    ) -> float:
        """The least limit on `ways` times a lane's km that allows a plan, by bisection."""
        instance = compile_request(Request(free), priced=False)
        km = ways * np.nan_to_num(instance.outbound.km, nan=np.inf)[:, instance.demand > 0]
        lengths = np.unique(np.r_[now, km[np.isfinite(km) & (km > now)]]).tolist()
        nearest = km.min(axis=0, initial=np.inf)
        # Reaching the remotest customer often just suffices.
        likely = bisect_left(lengths, nearest[np.isfinite(nearest)].max(initial=0.0))
        guesses, low, high = [likely, likely - 1], 0, len(lengths) - 1
        while low < high:
            trial = min(max(guesses.pop(0), low), high - 1) if guesses else (low + high) // 2
            if self._possible(up_to(free, lengths[trial])):
                high = trial
            else:
                low = trial + 1
        return float(lengths[high])


def _delivering_up_to(network: Network, km: float) -> Network:
    return with_settings(network, max_delivery_km=km)
