"""Simulated annealing over PyVRP's moves, judged at the true cost of supplying each origin.

The moves see a price for each unit of load at each origin, which rises while that origin is over
its limit (a subgradient step), and wavers where freight comes in steps or bands.
"""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyvrp

from ..instance.arrays import Floats, Indexes
from .estimates import Estimates
from .moves import Moves
from .params import Params
from .prices import NOWHERE, Prices
from .tours import Tour

BLOCK = 50  # iterations between changes of heat and penalties
# These are in costs of a stop for each usual load of a stop.
PRICE_STEP, PRICE_NOISE = 0.03, 0.2
FIRST_WEIGHT, LOOSE_WEIGHT, STRICT_WEIGHT = 0.3, 2.0, 30.0  # on a load over an origin's limit


@dataclass(slots=True)
class Seen:
    """A round, net of its stops' fallbacks, and the least value of any solution that held it."""

    tour: Tour
    cost: float
    drivable: bool
    uses: list[tuple[int, float]]
    score: float = math.inf


class State(NamedTuple):
    cost: float
    drivable: bool
    excess: float  # over the resources' limits
    used: list[float]
    rounds: list[Seen]


class Annealing:
    """On these customers, of whom `tours` serves some. `used` is by the whole plan as it is."""

    def __init__(
        self,
        estimates: Estimates,
        prices: Prices,
        tours: Sequence[Tour],
        used: Floats,
        origins: Indexes,
        customers: Indexes,
        params: Params,
        seed: int,
        halted: Callable[[], bool],
    ) -> None:
        self.fleet, self.prices, self.halted = estimates.fleet, prices, halted
        self.origins, self.customers, self.random = origins, customers, random.Random(seed)
        self.allowed = prices.allowed[np.ix_(origins, customers)]
        usual = np.where(self.allowed, estimates.last_call[np.ix_(origins, customers)], np.inf)
        self.stop_cost = float(usual.min(axis=0).mean()) or 1.0
        self.tie = 1e-9 * self.stop_cost
        self.load = float(prices.demand[customers].mean())
        self.moves = Moves(self.fleet, origins, customers, self.stop_cost, params, seed)
        self.saved = np.nan_to_num(prices.fallback, posinf=0.0)
        self.limits = [(k, most) for k, most in enumerate(prices.limit.tolist()) if most < math.inf]
        self.multipliers, self.weight = np.zeros(len(used)), FIRST_WEIGHT
        self.seen: dict[Tour, Seen] = {}
        self._routes: dict[tuple[int, int, int], list[Seen]] = {}

        rounds = [self._seen(tour, None) for tour in tours]
        self.base = used.tolist()
        for resource, amount in (use for seen in rounds for use in seen.uses):
            self.base[resource] -= amount
        self.tours = self.best_tours = list(tours)
        self.best = self._state(rounds)
        self.best_cost = self.best.cost if self.best.drivable else math.inf

    def descend(self) -> None:
        """With no stop left out, since trips to single stops would all lose to the carrier."""
        lanes, prizes = self._steering()
        called = [stop for tour in self.tours for stop in tour.stops]
        prizes[np.isin(self.customers, called)] = np.inf
        solution = self.moves.descend(self.moves.begin(self.tours, lanes, prizes))
        self._routes.clear()
        if (state := self._judged(solution)).cost < math.inf:
            self.tours = self._tours(solution)
            for seen in state.rounds:
                seen.score = -math.inf
            as_good = (
                state.drivable and not state.excess and state.cost <= self.best_cost + self.tie
            )
            if as_good and len(self.tours) < len(self.best_tours):  # where only stops cost money
                self.best_tours, self.best = self.tours, state

    def run(self, iterations: int, heat: float, last_heat: float) -> None:
        within = self._anneal(iterations, heat, last_heat, LOOSE_WEIGHT)
        if within < 0.15:  # prices alone cannot fit the loads to the origins
            self._anneal(iterations * 2 // 3, max(heat / 2, 0.15), last_heat, 0.0, chained=True)
            self.tours, self.weight = self.best_tours, STRICT_WEIGHT / 3
            self._anneal(iterations // 3, heat / 2, last_heat, STRICT_WEIGHT)

    def _anneal(
        self,
        iterations: int,
        heat: float,
        last_heat: float,
        most_weight: float,
        chained: bool = False,
    ) -> float:
        """Returns the share of the later blocks that met a solution within the limits."""
        moves, blocks = self.moves, math.ceil(iterations / BLOCK)
        repriced = 1 + len(self.customers) * len(self.origins) * len(self.fleet.vehicles) // 500
        kept: list[bool] = []
        current = None
        for block in range(blocks):
            if self.halted():
                break
            if current is None or block % repriced == 0:
                self.tours = self.tours if current is None else self._tours(current)
                current = moves.begin(self.tours, *self._steering(chained), self._room(chained))
                self._routes.clear()
            temperature = self.stop_cost * heat * (last_heat / heat) ** (block / max(1, blocks - 1))
            current, within, used = self._block(
                current, temperature, 0.0 if chained else self.weight
            )
            moves.adapt_penalties()
            kept.append(within > 0)
            if not chained:
                self.weight = min(
                    max(self.weight * (1.12 if within < 0.3 else 0.89), 0.01), most_weight
                )
                over = ((used - self.prices.limit) / self.load).clip(-1, 1)
                self.multipliers = (self.multipliers + PRICE_STEP * over).clip(0)
        self.tours = self.tours if current is None else self._tours(current)
        return float(np.mean(kept[len(kept) // 2 :])) if kept else 1.0

    def _block(
        self, current: pyvrp.Solution, temperature: float, weight: float
    ) -> tuple[pyvrp.Solution, float, Floats]:
        """Also the share of steps within the limits, and the candidates' mean use of resources."""
        moves, per_excess = self.moves, weight * self.stop_cost / self.load

        def value(solution: pyvrp.Solution, state: State) -> float:
            penalty = 0.0 if state.drivable and not state.excess else moves.penalty(solution)
            return state.cost + penalty + per_excess * state.excess

        state = self._judged(current)
        now, within, used = value(current, state), 0, []
        for _ in range(BLOCK):
            candidate, found = moves.step(current), state
            if candidate != current:
                found = self._judged(candidate)
                then = value(candidate, found)
                if then < now + 3 * self.stop_cost:
                    for seen in found.rounds:
                        seen.score = min(seen.score, then)
                if then < now - temperature * math.log(1 - self.random.random()):
                    current, state, now = candidate, found, then
            within += not state.excess
            used.append(found.used)
        return current, within / BLOCK, np.mean(used, axis=0)

    def _steering(self, chained: bool = False) -> tuple[Floats, Floats]:
        """What the moves pay for a call from each origin, and for leaving a customer out."""
        prices, customers, per_load = self.prices, self.customers, self.stop_cost / self.load
        first = len(prices.allowed)
        rates = self.multipliers[:first] * per_load * (not chained)
        unrest = self.random.random() ** 3  # mostly calm: wild prices waste steps, but find bands
        for origin, supply in prices.supply.items():
            waver = 0.0 if supply.is_linear else supply.freight * self.random.uniform(-1, 0.5)
            noise = PRICE_NOISE * per_load * self.random.gauss(0, 1) * (not chained)
            rates[origin] += supply.average + unrest * (waver + noise)
        lanes = np.outer(rates, prices.demand[customers])
        lanes += np.tensordot(self.multipliers[first:] * per_load, prices.sums[..., customers], 1)
        others = prices.fallback_origin[customers]
        behind = np.where(others == NOWHERE, 0.0, lanes[others, np.arange(len(customers))])
        calls = (lanes + self.fleet.full_loads_cost[:, customers])[self.origins]
        return np.where(self.allowed, calls, np.inf), prices.fallback[customers] + behind

    def _room(self, chained: bool) -> Floats | None:
        if not chained:
            return None
        used = self._state([self._seen(tour, None) for tour in self.tours]).used
        a_trip = self.fleet.drop[self.customers].mean() / self.load
        room: Floats = (self.prices.limit - used)[self.origins] * a_trip
        return room

    def _tours(self, solution: pyvrp.Solution) -> list[Tour]:
        return [tour for route in solution.routes() for tour in self.moves.tours(route)]

    def _judged(self, solution: pyvrp.Solution) -> State:
        """Routes are known by their figures, which is far quicker than reading their stops."""
        rounds: list[Seen] = []
        for route in solution.routes():
            key = route.vehicle_type(), route.distance(), route.delivery()[0]
            if (known := self._routes.get(key)) is None:
                known = self._routes[key] = [self._seen(t, route) for t in self.moves.tours(route)]
            rounds += known
        state = self._state(rounds)
        if state.drivable and not state.excess and state.cost < self.best_cost - self.tie:
            tours = self._tours(solution)  # read in full, since two routes may share their figures
            exact = self._state([self._seen(tour, None) for tour in tours])
            if exact.drivable and not exact.excess and exact.cost < self.best_cost:
                self.best_tours, self.best, self.best_cost = tours, exact, exact.cost
        return state

    def _seen(self, tour: Tour, route: pyvrp.Route | None) -> Seen:
        if seen := self.seen.get(tour):
            return seen
        fleet, (origin, stops) = self.fleet, tour
        allowed = all(map(self.prices.allowed[origin].item, stops))
        price = fleet.price(tour) if allowed else None
        cost = price.cost if price else math.inf
        penalised = route and (
            route.has_excess_load() or (route.has_time_warp() and not self.moves.chained)
        )
        if route and allowed and not price and penalised and (km := fleet.length(tour)) < math.inf:
            drive = fleet.vehicles[self.moves.vehicle(route)].trip_cost(km, len(stops))
            cost = fleet.trips * drive + sum(map(fleet.full_loads_cost[origin].item, stops))
        cost -= sum(map(self.saved.item, stops))
        seen = Seen(tour, cost, bool(price), self.prices.net_use(tour))
        if price:
            self.seen[tour] = seen
        return seen

    def _state(self, rounds: list[Seen]) -> State:
        cost, drivable, used = 0.0, True, self.base.copy()
        for seen in rounds:
            cost += seen.cost
            drivable &= seen.drivable
            for resource, amount in seen.uses:
                used[resource] += amount
        for origin, supply in self.prices.supply.items():
            cost += supply(used[origin])
        excess = sum(used[k] - most for k, most in self.limits if used[k] > most + 1e-6)
        return State(cost, drivable, excess, used, rounds)
