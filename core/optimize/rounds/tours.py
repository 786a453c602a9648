"""What own vehicles can do, and at what cost. Shapes count D origins and C customers."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ...network.fleet import Vehicle
from ...network.network import Network
from ...text.faults import Fault, InputError
from ...text.messages import msg
from ..instance.arrays import Floats, Indexes, Mask
from ..instance.instance import Instance

SLACK = 1e-7  # within the invoice's, so that a round which just fits here passes there
MOST_CALLS = 50_000  # a plan lists every trip


class Tour(NamedTuple):
    """A round by position. It stands for the full loads too that an oversized drop needs."""

    origin: int
    stops: tuple[int, ...]


class Price(NamedTuple):
    cost: float
    vehicle: int
    full_loads_by: int | None = None  # None for the cheapest of the largest vehicles


@dataclass(frozen=True, eq=False)
class Fleet:
    """Costs are for the whole horizon, like the model's objective. Loads are for one trip."""

    vehicles: tuple[Vehicle, ...]
    trips: float  # what the cost of one trip is multiplied by in the total
    km: Floats  # [D, C] infinite where a round may not call
    between: Floats  # [C, C] infinite where unknown
    drop: Floats  # [C]
    full_loads: Indexes  # [C] calls before the last one

    @classmethod
    def of(cls, network: Network, instance: Instance) -> "Fleet":
        visits = network.settings.deliveries_per_month
        needed = [network.calls_needed(customer) for customer in network.customers]
        if sum(needed) > MOST_CALLS:
            problem = msg(
                "One delivery would take {count} calls, and at most {most} can be planned."
                " Check that payloads and demand are in the same measure.",
                count=sum(needed),
                most=MOST_CALLS,
            )
            raise InputError([Fault(problem, "fleet", column="payload")])
        calls = np.array(needed, dtype=np.intp)
        allowed = instance.outbound.drivable & np.outer(instance.usable_capacity > 0, calls > 0)
        between = np.where(np.isnan(network.between_km), np.inf, network.between_km)
        np.fill_diagonal(between, 0.0)
        km = np.where(allowed, instance.outbound.km, np.inf)
        drop = instance.demand / visits
        return cls(network.fleet, visits * instance.months, km, between, drop, (calls - 1).clip(0))

    @cached_property
    def payload(self) -> float:
        return max(vehicle.payload for vehicle in self.vehicles)

    @cached_property
    def last_drop(self) -> Floats:
        """[C] What is left after the full loads, and may share a vehicle."""
        return np.minimum(self.drop - self.full_loads * self.payload, self.payload)

    @cached_property
    def there_and_back(self) -> Floats:
        """[vehicle, D, C] The cost of a trip to one customer, whatever its load."""
        km = 2 * np.where(np.isinf(self.km), 0.0, self.km)
        costs = [
            np.where(km <= v.max_km + SLACK, v.per_trip + v.per_stop + v.per_km * km, np.inf)
            for v in self.vehicles
        ]
        return np.where(np.isinf(self.km), np.inf, self.trips * np.array(costs))

    @cached_property
    def _by_largest(self) -> Floats:
        largest = np.array([vehicle.payload == self.payload for vehicle in self.vehicles])
        return np.where(largest[:, None, None], self.there_and_back, np.inf)

    def full_loads_by(self, origin: int, customer: int) -> int:
        return int(self._by_largest[:, origin, customer].argmin())

    @cached_property
    def full_loads_cost(self) -> Floats:
        """[D, C] Infinite also where a round may not call."""
        each = np.where(self.full_loads > 0, self._by_largest.min(axis=0), 0.0)
        return np.where(np.isinf(self.km), np.inf, each * self.full_loads)

    @cached_property
    def _pairs(self) -> list[tuple[int, int]]:
        return list(product(range(len(self.vehicles)), range(len(self.vehicles))))

    @cached_property
    def _alone_by_pair(self) -> Floats:
        """[pair, D, C] With one vehicle for the last call and one for the calls before it."""
        costs, before = [], self.full_loads
        for last, full in self._pairs:
            room = self.vehicles[last].payload + before * self.vehicles[full].payload
            fits = room + SLACK >= self.last_drop + before * self.payload
            cost = before * np.where(before > 0, self.there_and_back[full], 0.0)
            costs.append(np.where(fits, cost + self.there_and_back[last], np.inf))
        return np.array(costs)

    @cached_property
    def alone(self) -> Floats:
        """[D, C] The cost of serving a customer with trips of its own."""
        least: Floats = self._alone_by_pair.min(axis=0)
        return least

    @cached_property
    def within_reach(self) -> Mask:
        """[D, C] False only where no round can call: by way of other stops may be shorter."""
        reach = np.isfinite(self.alone)
        ranges = [
            np.where((self.full_loads + 1) * (v.payload + SLACK) >= self.drop, v.max_km, -1.0)
            for v in self.vehicles
        ]
        for origin in np.flatnonzero((np.isfinite(self.km) & ~reach).any(axis=1)):
            lanes = self.km[origin]
            shortest = _shortest(lanes, self.between) + _shortest(lanes, self.between.T)
            reach[origin] |= np.isfinite(lanes) & (shortest <= np.max(ranges, axis=0) + SLACK)
        return reach

    def length(self, tour: Tour) -> float:
        origin, stops = tour
        hops = sum(map(self.between.item, pairwise(stops)))
        return self.km.item(origin, stops[0]) + hops + self.km.item(origin, stops[-1])

    def price(self, tour: Tour) -> Price | None:
        """With the cheapest vehicle that can drive it, if one can."""
        origin, stops = tour
        if len(stops) == 1:
            costs = self._alone_by_pair[:, origin, stops[0]]
            pair = int(costs.argmin())
            best = Price(costs.item(pair), *self._pairs[pair])
        else:
            km, load = self.length(tour), sum(map(self.last_drop.item, stops))
            extra = sum(map(self.full_loads_cost[origin].item, stops))
            best = Price(math.inf, 0)
            for number, vehicle in enumerate(self.vehicles):
                fits = load <= vehicle.payload + SLACK and km <= vehicle.max_km + SLACK
                if fits and len(stops) <= (vehicle.max_stops or math.inf):
                    cost = self.trips * vehicle.trip_cost(km, len(stops)) + extra
                    best = Price(cost, number) if cost < best.cost else best
        return best if best.cost < math.inf else None

    def split(self, origin: int, stops: Iterable[int]) -> Iterator[Tour]:
        """These stops in this order, with a new round wherever no vehicle can take one more."""
        whole = tuple(stops)
        if whole and self.price(Tour(origin, whole)):
            yield Tour(origin, whole)
            return
        taken: tuple[int, ...] = ()
        for stop in whole:
            if taken and not self.price(Tour(origin, (*taken, stop))):
                yield Tour(origin, taken)
                taken = ()
            taken += (stop,)
        if taken:
            yield Tour(origin, taken)

    def moved(self, tour: Tour, origins: Indexes) -> list[Tour]:
        """The same loop of stops from each of these origins, entered where that is shortest."""
        stops = np.array(tour.stops)
        following = np.roll(stops, -1)
        hops = self.between[stops, following].clip(max=1e12)  # an unknown hop is the one to cut
        lanes = self.km[origins]
        cuts = (lanes[:, stops] + lanes[:, following] - hops).argmin(axis=1) + 1
        return [
            Tour(origin, tour.stops[cut:] + tour.stops[:cut])
            for origin, cut in zip(origins.tolist(), cuts.tolist(), strict=True)
        ]


def _shortest(lanes: Floats, between: Floats) -> Floats:
    """From one origin to each customer, by way of those that it may serve (Bellman and Ford)."""
    km, changed = lanes.copy(), np.isfinite(lanes)
    while changed.any():
        by_others = (km[changed, None] + between[changed]).min(axis=0)
        changed = (by_others < km - 1e-9) & np.isfinite(lanes)
        km[changed] = by_others[changed]
    return km
