"""What a delivery costs before any round is drawn.

A stop pays its share of the drive out and back, and the hop from its neighbours: Daganzo's
continuous approximation.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..instance.arrays import Floats, Indexes
from ..instance.instance import Instance
from .tours import Fleet

FILL = 0.93  # of a vehicle, in good rounds
DETOUR_ONLY = 10.0  # times the estimate, for a stop that is in range only by way of others


@dataclass(frozen=True, eq=False)
class Estimates:
    """Every matrix is [D, C], in money over the horizon, and infinite where there is no way."""

    instance: Instance
    fleet: Fleet

    @cached_property
    def _hop(self) -> Floats:
        """[C] km to the next stop: a good round uses the nearest two."""
        others = self.fleet.between[:, self.fleet.drop > 0]
        nearest = np.sort(others, axis=1)[:, 1:3]
        hop: Floats = nearest.mean(axis=1) if nearest.size else np.zeros(len(others))
        return hop

    @cached_property
    def _by_vehicle(self) -> tuple[Floats, Floats]:
        """The cost of the last call, and the share of a round that it takes."""
        fleet, costs, shares = self.fleet, [], []
        km = np.where(np.isinf(fleet.km), 0.0, fleet.km)
        hop = np.minimum(self._hop, 2 * km)
        for vehicle in fleet.vehicles:
            by_load = fleet.last_drop / vehicle.payload
            by_stops = 1 / (vehicle.max_stops or math.inf)
            # Large and small drops share rounds, so the limit that binds on the whole counts most.
            weights = by_load[(by_load > 0) & (by_load <= 1)]
            binding = float(weights.mean()) ** 4 if len(weights) else 1.0
            binding /= binding + by_stops**4
            room = binding * by_load + (1 - binding) * np.maximum(by_stops, by_load / 2)
            by_range = hop / (vehicle.max_km - 2 * km).clip(1e-9)
            share = (np.maximum(by_range, room) / FILL).clip(max=1)
            drive = share * (vehicle.per_trip + 2 * km * vehicle.per_km)
            cost = fleet.trips * (drive + vehicle.per_stop + (1 - share) * hop * vehicle.per_km)
            cost = np.where(2 * km > vehicle.max_km + 1e-7, DETOUR_ONLY * cost, cost)
            costs.append(np.where(by_load > 1 + 1e-9, np.inf, cost))
            shares.append(share)
        best = np.argmin(costs, axis=0)[None]
        return np.min(costs, axis=0), np.take_along_axis(np.array(shares), best, 0)[0]

    @property
    def last_call(self) -> Floats:
        return self._by_vehicle[0]

    @property
    def share_of_round(self) -> Floats:
        return self._by_vehicle[1]

    @cached_property
    def by_round(self) -> Floats:
        fleet = self.fleet
        shared = np.minimum(self.last_call + fleet.full_loads_cost, fleet.alone)
        dear = DETOUR_ONLY * self.last_call * (1 + fleet.full_loads)
        return np.where(fleet.within_reach, np.where(np.isinf(fleet.alone), dear, shared), np.inf)

    @cached_property
    def whole_by_carrier(self) -> Floats:
        """The exact price of the customer's whole demand."""
        instance, pieces = self.instance, self.instance.outbound_pieces
        demand = instance.demand[pieces.other]
        prices = np.where(pieces.holds(demand), pieces.intercept + pieces.slope * demand, np.inf)
        return instance.months * pieces.least_by_lane(prices, self.fleet.km.shape)

    @cached_property
    def by_carrier(self) -> Floats:
        """Where no carrier takes the whole demand, at the best rate for a part of it."""
        instance, pieces = self.instance, self.instance.outbound_pieces
        whole = self.whole_by_carrier
        in_parts = pieces.least_average * instance.demand[pieces.other] * instance.months
        return np.where(np.isinf(whole), pieces.least_by_lane(in_parts, whole.shape), whole)

    @cached_property
    def either_way(self) -> Floats:
        return np.minimum(self.by_round, self.by_carrier)

    def groups(self, most: int) -> list[Indexes]:
        """Customers that every origin serves at about the same rate, by farthest-point clustering.

        Those with different origins to choose from stay apart, so there may be more than `most`.
        """
        customers = np.flatnonzero(self.instance.demand > 0)
        if len(customers) <= most:
            return list(customers[:, None])
        served = np.isfinite(self.either_way[:, customers].T)
        points = np.nan_to_num(self.instance.outbound.km[:, customers].T) * served
        cluster, distance = np.zeros(len(points), np.intp), np.full(len(points), np.inf)
        for number in range(most):
            to_new = np.square(points - points[distance.argmax()]).sum(axis=1)
            cluster[to_new < distance] = number
            distance = np.minimum(distance, to_new)
        _, group = np.unique(np.column_stack([cluster, served]), axis=0, return_inverse=True)
        return [customers[group == number] for number in range(group.max() + 1)]
