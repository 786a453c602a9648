"""Prices and checks the rounds of the business's own vehicles."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ...network.fleet import Vehicle
from ...network.network import Network
from ...text.messages import Message, msg
from ..plan import Round, Shipping
from .goods import above

Lane = tuple[str, str, str]  # leg, origin, customer


def price_rounds(
    network: Network, shipping: Shipping, breaches: list[Message]
) -> tuple[tuple[Round, ...], dict[Lane, float]]:
    """The rounds with their km and cost, and each of their lanes' share of a month's cost."""
    priced, times = [], network.settings.deliveries_per_month
    shares: dict[Lane, float] = defaultdict(float)
    carried: dict[Lane, float] = defaultdict(float)
    fleet = {vehicle.vehicle: vehicle for vehicle in network.fleet}
    for number, trip in enumerate(shipping.rounds, 1):
        vehicle, (km, out) = fleet.get(trip.vehicle), _distances(network, trip)
        if vehicle is None or math.isnan(km):
            breaches.append(msg("Round {number} has no vehicle or no distances.", number=number))
            continue
        trip = replace(trip, km=km, cost=vehicle.trip_cost(km, len(trip.stops)))
        priced.append(trip)
        breaches += _over_limits(number, trip, vehicle)
        for stop, share in zip(trip.stops, _shares(trip, vehicle, out), strict=True):
            shares[trip.leg, trip.origin, stop.customer] += share * times
            carried[trip.leg, trip.origin, stop.customer] += stop.quantity * times
    for (leg, origin, customer), quantity in carried.items():
        flow = shipping.flows.get(leg, {}).get((origin, customer), 0.0)
        if above(flow, quantity) or above(quantity, flow):
            name = network.customer(customer).label
            breaches.append(msg("The rounds do not carry what {name} gets.", name=name))
    breaches += _extra_calls(network, priced)
    return tuple(priced), dict(shares)


def _distances(network: Network, trip: Round) -> tuple[float, list[float]]:
    """The round's km, NaN if any is unknown, and the km of each stop's own lane."""
    leg = network.legs[trip.leg]
    stops = [leg.destination_index[stop.customer] for stop in trip.stops]
    out = leg.km[leg.origin_index[trip.origin], stops].tolist()
    if not (stops and network.fleet) or any(map(math.isnan, out)):
        return math.nan, out
    hops = (network.between_km.item(start, end) for start, end in pairwise(stops))
    return math.fsum([out[0], *hops, out[-1]]), out


def _shares(trip: Round, vehicle: Vehicle, out: list[float]) -> Iterator[float]:
    """Each stop pays for itself, and for the drive: half by its load, half by its distance."""
    drive = trip.cost - vehicle.per_stop * len(trip.stops)
    load, km = trip.load, math.fsum(out)
    for stop, distance in zip(trip.stops, out, strict=True):
        by_load = stop.quantity / load if load > 0 else 1 / len(out)
        yield vehicle.per_stop + drive * (by_load + (distance / km if km else by_load)) / 2


def _over_limits(number: int, trip: Round, vehicle: Vehicle) -> Iterator[Message]:
    if above(trip.load, vehicle.payload):
        yield msg(
            "Round {number} carries {load} units, over its vehicle's {most}.",
            number=number,
            load=trip.load,
            most=vehicle.payload,
        )
    if above(trip.km, vehicle.max_km):
        yield msg(
            "Round {number} is {km} km, over its vehicle's {most}.",
            number=number,
            km=trip.km,
            most=vehicle.max_km,
        )
    if len(trip.stops) > (vehicle.max_stops or math.inf):
        yield msg(
            "Round {number} has {stops} stops, over its vehicle's {most}.",
            number=number,
            stops=len(trip.stops),
            most=vehicle.max_stops,
        )
    calls = {stop.customer for stop in trip.stops if stop.quantity > 0}
    if len(calls) < len(trip.stops):
        yield msg("Round {number} has an empty or a repeated stop.", number=number)


def _extra_calls(network: Network, rounds: list[Round]) -> Iterator[Message]:
    for id, calls in Counter(stop.customer for trip in rounds for stop in trip.stops).items():
        customer = network.customer(id)
        if calls > (needed := network.calls_needed(customer)):
            yield msg(
                "{name} is called at {calls} times a delivery, where {needed} would do.",
                name=customer.label,
                calls=calls,
                needed=needed,
            )
