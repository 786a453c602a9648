"""Between tours by position and the rounds of a plan."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..instance.decode import decode
from ..instance.instance import Instance
from ..plan import Round, Shipping, Stop
from .choice import Answer
from .tours import Fleet, Price, Tour


def to_shipping(instance: Instance, fleet: Fleet, answer: Answer) -> Shipping | None:
    """None if no vehicle can drive one of the tours."""
    rounds: list[Round] = []
    for tour in sorted(answer.tours):
        if not (price := fleet.price(tour)):
            return None
        leg, origin = instance.origins[tour.origin]
        for vehicle, calls in _trips(fleet, tour, price):
            stops = []
            for customer, load in calls:
                sent = answer.solution.deliveries.item(tour.origin, customer)
                share = sent / instance.demand.item(customer)  # under 1 only with lost sales
                stops.append(Stop(instance.customer_ids[customer], load * share))
            rounds.append(Round(leg, origin, fleet.vehicles[vehicle].vehicle, tuple(stops)))
    return replace(decode(instance, answer.solution), rounds=tuple(rounds))


def _trips(fleet: Fleet, tour: Tour, price: Price) -> Iterator[tuple[int, list[tuple[int, float]]]]:
    """The tour itself, and then the full loads of its oversized drops."""
    calls, full_loads = [], []
    for stop in tour.stops:
        left, count = fleet.drop.item(stop), fleet.full_loads.item(stop)
        if count:
            vehicle = price.full_loads_by
            vehicle = fleet.full_loads_by(tour.origin, stop) if vehicle is None else vehicle
            full_loads += [(vehicle, [(stop, fleet.vehicles[vehicle].payload)])] * count
            left -= count * fleet.vehicles[vehicle].payload
        calls.append((stop, left))
    yield price.vehicle, calls
    yield from full_loads


def to_tours(instance: Instance, rounds: Iterable[Round]) -> list[Tour]:
    """As much of these rounds, perhaps of another network, as has a place here.

    A round from an origin that is gone is given to the first, to be moved from there.
    """
    origins = {origin: row for row, origin in enumerate(instance.origins)}
    left = {id: c for c, id in enumerate(instance.customer_ids) if instance.demand[c] > 0}
    tours = []
    for trip in sorted(rounds, key=lambda trip: -len(trip.stops)):  # full loads come last
        if stops := tuple(left.pop(s.customer) for s in trip.stops if s.customer in left):
            tours.append(Tour(origins.get((trip.leg, trip.origin), 0), stops))
    return tours
