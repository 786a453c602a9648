"""The repairs that change lanes, carriers and rounds."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...network.changes import with_settings
from ...network.lanes import Leg
from ...network.network import Network
from ...text.messages import Message, counted, msg, some_of
from ...text.numbers import Percent
from ..plan import Shipping
from .lifting import largest_vehicle, with_any_carrier, with_rounds_up_to
from .limits import NOISE

Change = tuple[Network, Message] | None


def lanes_used(
    network: Network, shipping: Shipping
) -> Iterator[tuple[Leg, tuple[int, int], float]]:
    for name, flows in shipping.flows.items():
        leg = network.legs[name]
        yield from ((leg, leg.position(*lane), quantity) for lane, quantity in flows.items())


def tidy_above(value: float) -> float:
    """The next whole number, or for a small value the next hundredth."""
    steps = 1 if value >= 10 else 100
    return math.ceil((value - NOISE) * steps) / steps


def from_to(name: object, old: float, new: float) -> Message:
    return msg("{name} from {old} to {new}", name=name, old=old, new=new)


def deliver_further(network: Network, shipping: Shipping) -> Change:
    old = network.settings.max_delivery_km or 0.0
    km = [leg.km[where] for leg, where, _ in lanes_used(network, shipping) if leg.kind.delivers]
    longest = float(np.nan_to_num(km).max(initial=0.0))
    new = max(tidy_above(longest), longest)
    words = msg("Raise the longest delivery from {old} to {new} km.", old=old, new=new)
    return (with_settings(network, max_delivery_km=new), words) if longest > old else None


def _with_lanes(
    network: Network, shipping: Shipping, field: str, needed: Callable[[Leg, Any, float], Any]
) -> tuple[Network, list[tuple[str, Any, Any]]]:
    """Set `field` of each used lane to what it needs. Also gives (lane, old, new) for each."""
    changed = []
    typed = {name: np.array(getattr(leg.typed, field)) for name, leg in network.legs.items()}
    for leg, where, quantity in lanes_used(network, shipping):
        old = getattr(leg if field == "shipments" else leg.typed, field)[where].item()
        if (new := needed(leg, where, quantity)) > old:
            changed.append((leg.label(*where), old, new))
            typed[leg.kind.name][where] = new
    for name, values in typed.items():
        network = network.with_lanes(name, **{field: values})
    return network, changed


def allow_lanes(network: Network, shipping: Shipping) -> Change:
    after, changed = _with_lanes(network, shipping, "allowed", lambda *_: True)
    lanes = some_of([lane for lane, _old, _new in changed])
    words = counted(
        "Allow the lane {lanes}.", "Allow the lanes {lanes}.", len(changed), lanes=lanes
    )
    return (after, words) if changed else None


def ship_more_often(network: Network, shipping: Shipping) -> Change:
    def needed(leg: Leg, where: tuple[int, int], quantity: float) -> float:
        terms = leg.terms(*where)
        if quantity <= terms.largest_flow + NOISE:
            return terms.shipments
        return math.ceil((quantity - NOISE) / terms.largest_flow * terms.shipments)

    after, changed = _with_lanes(network, _by_carrier(shipping), "shipments", needed)
    lanes = some_of([from_to(*change) for change in changed])
    words = msg("Raise the shipments a month on {lanes}.", lanes=lanes)
    return (after, words) if changed else None


def allow_splitting(network: Network, shipping: Shipping) -> Change:
    served = [where[1] for leg, where, _ in lanes_used(network, shipping) if leg.kind.delivers]
    if len(served) == len(set(served)):
        return None
    words = msg("Let a customer be served by more than one DC.")
    return with_settings(network, single_sourcing=False), words


def lower_service_share(network: Network, shipping: Shipping) -> Change:
    old, km = network.settings.service_share or 0.0, network.settings.service_km or 0.0
    sent = [
        (leg.km[at], load) for leg, at, load in lanes_used(network, shipping) if leg.kind.delivers
    ]
    far, total = sum(load for length, load in sent if length > km), sum(load for _, load in sent)
    new = math.floor(100 * (1 - far / (total or 1)) + NOISE)
    words = msg(
        "Lower the share from within {km} km from {old} to {new}.",
        km=km,
        old=Percent(old),
        new=Percent(new),
    )
    needed = 100 * far > (100 - old) * total + NOISE
    return (with_settings(network, service_share=float(new)), words) if needed else None


def drive_further(network: Network, shipping: Shipping) -> Change:
    vehicle = largest_vehicle(network)
    longest = max(
        (trip.km for trip in shipping.rounds if trip.vehicle == vehicle.vehicle), default=0
    )
    words = msg(
        "Raise the longest round of {vehicle} from {old} to {new} km.",
        vehicle=vehicle.vehicle,
        old=vehicle.max_km,
        new=(new := tidy_above(longest)),
    )
    return (with_rounds_up_to(network, new), words) if longest > vehicle.max_km + 1e-6 else None


def deliver_direct(network: Network, shipping: Shipping) -> Change:
    words = msg("Allow direct delivery from the plant.")
    return (
        (with_settings(network, direct_delivery=True), words)
        if shipping.flows.get("direct")
        else None
    )


def hire_carriers(network: Network, shipping: Shipping) -> Change:
    hired, offers = [], with_any_carrier(network).legs
    for leg, where, quantity in list(lanes_used(network, _by_carrier(shipping))):
        if not leg.largest_flow[where]:
            terms, typed = offers[leg.kind.name].terms(*where), network.lanes(leg.kind.name)
            quote = terms.quote(min(quantity, terms.largest_flow))
            assert quote
            choices = tuple(dict.fromkeys((*typed.choices, quote.tariff.name)))
            choice = np.array(typed.choice)
            choice[where] = choices.index(quote.tariff.name)
            network = network.with_lanes(leg.kind.name, choice=choice, choices=choices)
            hired.append(
                msg("{lane} by {carrier}", lane=leg.label(*where), carrier=quote.tariff.name)
            )
    return (network, msg("Use a carrier: {lanes}.", lanes=some_of(hired))) if hired else None


def _by_carrier(shipping: Shipping) -> Shipping:
    driven = {
        (trip.leg, trip.origin, stop.customer) for trip in shipping.rounds for stop in trip.stops
    }
    flows = {
        leg: {lane: load for lane, load in lanes.items() if (leg, *lane) not in driven}
        for leg, lanes in shipping.flows.items()
    }
    return replace(shipping, flows=flows)
