"""Every round that a tiny network allows, each in its shortest order, by Held-Karp."""

import math

import numpy as np

from .tours import SLACK, Fleet, Tour

Paths = dict[frozenset[int], dict[int, tuple[float, tuple[int, ...]]]]  # by stops, then last stop


def every_tour(fleet: Fleet, most: int) -> list[Tour] | None:
    """None if there are more than `most` sets of stops to try."""
    if np.isfinite(fleet.km).sum() > most:
        return None
    tours: list[Tour] = []
    for origin, lanes in enumerate(fleet.km.tolist()):
        customers = [customer for customer, km in enumerate(lanes) if km < math.inf]
        paths: Paths | None = {frozenset([c]): {c: (lanes[c], (c,))} for c in customers}
        while paths:
            for ends in paths.values():
                _, stops = min((km + lanes[last], stops) for last, (km, stops) in ends.items())
                tours.append(Tour(origin, stops))
            paths = _longer(fleet, paths, customers, most - len(tours))
        if paths is None:
            return None
    return tours


def _longer(fleet: Fleet, paths: Paths, customers: list[int], most: int) -> Paths | None:
    longer: Paths = {}
    for visited, ends in paths.items():
        load = sum(map(fleet.last_drop.item, visited))
        roomy = [v for v in fleet.vehicles if len(visited) < (v.max_stops or math.inf)]
        for customer in customers:
            needed = load + fleet.last_drop.item(customer) - SLACK
            ranges = [vehicle.max_km for vehicle in roomy if needed <= vehicle.payload]
            if customer in visited or not ranges:
                continue
            km, stops = min(
                (km + fleet.between.item(last, customer), stops)
                for last, (km, stops) in ends.items()
            )
            if km < math.inf and km <= max(ranges) + SLACK:
                longer.setdefault(visited | {customer}, {})[customer] = km, (*stops, customer)
        if len(longer) > most:
            return None
    return longer
