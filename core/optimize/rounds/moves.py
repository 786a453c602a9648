"""PyVRP's perturbation and local search, on some of the customers.

PyVRP knows no origin's capacity or price. So its distances hold all the money, in one matrix for
each origin and vehicle, and its clock measures km. Where capacity is tight, an origin's rounds are
instead chained into one route that reloads, and the clock measures the load that it hands out.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvrp
from pyvrp import Activity, ActivityType, search

from ..instance.arrays import Floats, Indexes
from .params import Params
from .tours import Fleet, Tour

# PyVRP counts in whole numbers. These are the sizes of a usual stop's cost and of each limit.
STOP_COST, FULL, ONE_STOP = 10_000, 1_000_000, 1_000
DEAREST, FORBIDDEN = 10**10, 2**42
PENALTY_RANGE = 1e-4, 1e6
SPARE_VEHICLES = 2  # of each kind; every empty one slows each iteration


class Moves:
    def __init__(
        self,
        fleet: Fleet,
        origins: Indexes,
        customers: Indexes,
        stop_cost: float,
        params: Params,
        seed: int,
    ) -> None:
        self.fleet, self.origins, self.customers = fleet, origins.tolist(), customers.tolist()
        self.money = stop_cost / STOP_COST
        self._client = {customer: number for number, customer in enumerate(self.customers)}
        self._rng, self._params = pyvrp.RandomNumberGenerator(seed=seed), params
        self._kinds = [(o, v) for o in range(len(origins)) for v in range(len(fleet.vehicles))]

        first = len(origins)
        lanes, between = (
            fleet.km[np.ix_(origins, customers)],
            fleet.between[np.ix_(*[customers] * 2)],
        )
        km = np.block([[np.zeros((first, first)), lanes], [lanes.T, between]])
        known, km = np.isfinite(km), np.nan_to_num(km, posinf=0.0)
        tie_break = 10 * km / (km.mean() or 1.0)  # or free km would make rounds zigzag
        self._arcs = []
        for vehicle in fleet.vehicles:
            cost = vehicle.per_km * km
            cost[:, first:] += vehicle.per_stop
            cost[:first, first:] += vehicle.per_trip
            cost = (cost * fleet.trips / self.money + tie_break * (not vehicle.per_km)).round()
            self._arcs.append(np.where(known, cost.clip(max=DEAREST), FORBIDDEN).astype(np.int64))
        ranges = [vehicle.max_km for vehicle in fleet.vehicles if vehicle.max_km < math.inf]
        self._per_km = FULL / (max(ranges) or 1.0) if ranges else 0.0
        self._clock = (km * self._per_km).clip(max=100 * FULL).astype(np.int64)

        self._counts_stops = any(vehicle.max_stops for vehicle in fleet.vehicles)
        loads = (fleet.last_drop[customers] / fleet.payload * FULL).astype(np.int64)
        self._loads = [[load] + [ONE_STOP] * self._counts_stops for load in loads.tolist()]
        self._handed = (fleet.drop[customers] / fleet.payload * FULL).astype(np.int64).tolist()
        by_load = 3 * STOP_COST / max(1.0, float(loads.mean()))
        by_stops = [STOP_COST / ONE_STOP] * self._counts_stops
        self._penalties = {False: [by_load, *by_stops, 0.2], True: [by_load, *by_stops, by_load]}
        self._broken, self._steps = [0] * (len(by_stops) + 2), 0

        self._calls = [Activity(ActivityType.CLIENT, number) for number in range(len(customers))]
        apart = np.minimum(between, between.T)
        np.fill_diagonal(apart, -1.0)
        nearest = apart.argsort(axis=1, kind="stable")[:, 1 : params.neighbours + 1].tolist()
        self._neighbours = {
            call: [self._calls[other] for other in others]
            for call, others in zip(self._calls, nearest, strict=True)
        }
        self._places = [pyvrp.Location(0, 0)] * len(km)

    def begin(
        self, tours: Sequence[Tour], lanes: Floats, prizes: Floats, room: Floats | None = None
    ) -> pyvrp.Solution:
        """Set the prices, and return these rounds as PyVRP holds them.

        lanes: [origin, customer] money for a call, beyond the drive.
        prizes: [customer] money for leaving it out.
        room: [origin] further load a trip that it could hand out. Rounds are chained if given.
        """
        self.chained = room is not None
        by_kind = defaultdict(list)
        for tour in tours:
            price = self.fleet.price(tour)
            vehicle = price.vehicle if price else self._largest(tour)
            kind = self._kinds.index((self.origins.index(tour.origin), vehicle))
            by_kind[kind].append([self._client[stop] for stop in tour.stops])
        data = self._data(by_kind, lanes, prizes, room)
        removals = search.PerturbationParams(1, self._params.most_removed)
        self._search = search.LocalSearch(
            data, self._rng, self._neighbours, search.PerturbationManager(removals)
        )
        for operator in search.OPERATORS:
            if operator.supports(data):
                self._search.add_operator(operator(data))
        self._set_penalties(self._penalties[self.chained])
        routes = []
        for kind, trips in by_kind.items():
            if self.chained:
                reload = Activity(ActivityType.DEPOT, self._kinds[kind][0])
                trips.sort(key=lambda _: self._rng())  # PyVRP treats a chain's ends specially
                chain = [a for trip in trips for a in (reload, *(self._calls[c] for c in trip))]
                routes.append(pyvrp.Route(data, chain[1:], kind))
            else:
                routes += [pyvrp.Route(data, trip, kind) for trip in trips]
        return pyvrp.Solution(data, routes)

    def descend(self, solution: pyvrp.Solution) -> pyvrp.Solution:
        """To a local optimum, breaking no vehicle's limit on the way."""
        most = PENALTY_RANGE[1]
        strict = pyvrp.CostEvaluator([most] * (len(self._broken) - 1), most, 0)
        return self._search(solution, strict, exhaustive=True)

    def step(self, solution: pyvrp.Solution) -> pyvrp.Solution:
        found = self._search(solution, self._evaluator)
        self._steps += 1
        if not found.is_feasible():
            for limit, excess in enumerate((*found.excess_load(), found.time_warp())):
                self._broken[limit] += excess > 0
        return found

    def adapt_penalties(self) -> None:
        """So that about half the steps keep each limit."""
        low, high = PENALTY_RANGE
        penalties = zip(self._penalties[self.chained], self._broken, strict=True)
        factors = ((p, 1.12 if 2 * broken > self._steps else 0.9) for p, broken in penalties)
        self._set_penalties([min(max(p * factor, low), high) for p, factor in factors])

    def penalty(self, solution: pyvrp.Solution) -> float:
        plain = solution.distance() + solution.uncollected_prizes()
        return (self._evaluator.penalised_cost(solution) - plain) * self.money

    def vehicle(self, route: pyvrp.Route) -> int:
        return self._kinds[route.vehicle_type()][1]

    def tours(self, route: pyvrp.Route) -> list[Tour]:
        origin, customers = self.origins[route.start_depot()], self.customers
        tours, stops = [], []
        for activity in route.schedule():
            if activity.is_client():
                stops.append(customers[activity.idx])
            elif stops:
                tours.append(Tour(origin, tuple(stops)))
                stops = []
        return tours

    def _set_penalties(self, penalties: list[float]) -> None:
        self._penalties[self.chained], self._broken, self._steps = (
            penalties,
            [0] * len(penalties),
            0,
        )
        self._evaluator = pyvrp.CostEvaluator(penalties[:-1], penalties[-1], 0)

    def _largest(self, tour: Tour) -> int:
        """For a round that no vehicle can drive: the one whose limits it breaks least."""
        km, load = self.fleet.length(tour), self.fleet.last_drop[list(tour.stops)].sum()
        overs = [
            max(
                load / v.payload,
                km / max(v.max_km, 1e-9),
                len(tour.stops) / (v.max_stops or math.inf),
            )
            for v in self.fleet.vehicles
        ]
        return overs.index(min(overs))

    def _data(
        self,
        by_kind: dict[int, list[list[int]]],
        lanes: Floats,
        prizes: Floats,
        room: Floats | None,
    ) -> pyvrp.ProblemData:
        least = np.minimum(lanes.min(axis=0), prizes)  # only differences matter
        calls = np.where(
            np.isinf(lanes), FORBIDDEN, ((lanes - least) / self.money).clip(0, DEAREST)
        )
        rewards = ((prizes - least) / self.money).clip(0, DEAREST).astype(np.int64).tolist()
        first, required = len(self.origins), np.isinf(prizes).tolist()
        clients = [
            pyvrp.Client(
                first + number,
                load,
                service_duration=self._handed[number] * self.chained,
                prize=0 if required[number] else rewards[number],
                required=required[number],
            )
            for number, load in enumerate(self._loads)
        ]
        types = []
        matrices: list[Any] = []
        for kind, (origin, number) in enumerate(self._kinds):
            vehicle, trips = self.fleet.vehicles[number], by_kind.get(kind, [])
            capacity = [math.ceil(vehicle.payload / self.fleet.payload * FULL)]
            capacity += [(vehicle.max_stops or len(clients)) * ONE_STOP] * self._counts_stops
            terms: dict[str, Any] = {"num_available": len(trips) + SPARE_VEHICLES}
            clock = vehicle.max_km * self._per_km if vehicle.max_km < math.inf else math.inf
            if room is not None:
                terms = {"reload_depots": [origin]}
                handed = sum(self._handed[c] + 1 for trip in trips for c in trip)
                clock = max(0.0, handed + room[origin] / self.fleet.payload * FULL)
            if clock < math.inf:
                terms["shift_duration"] = math.ceil(clock)
            types.append(
                pyvrp.VehicleType(
                    capacity=capacity, start_depot=origin, end_depot=origin, profile=kind, **terms
                )
            )
            matrix = self._arcs[number].copy()
            matrix[:, first:] += calls[origin].astype(np.int64)
            np.fill_diagonal(matrix, 0)
            matrices.append(matrix)
        clocks = [self._clock * (not self.chained)] * len(types)
        depots = [pyvrp.Depot(origin) for origin in range(first)]
        return pyvrp.ProblemData(self._places, clients, depots, types, matrices, clocks)
