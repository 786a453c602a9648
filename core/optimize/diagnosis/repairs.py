"""Loosens a limit just enough for one given way of shipping to keep it, and says how."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...network.changes import with_demand, with_place, with_settings
from ...network.lanes import Leg
from ...network.legs import PLACE_TABLES
from ...network.network import Network
from ...text.messages import Message, counted, msg, some_of
from ..invoice.goods import Goods
from ..plan import Shipping
from .checks import names, told_apart, with_status
from .limits import NOISE, Limit, as_candidates, rounded_up

Change = tuple[Network, Message] | None


def loosen(network: Network, limit: Limit, shipping: Shipping) -> Change:
    """The changed network and the change in words, or None if `shipping` keeps the limit."""
    return _LOOSENERS[limit](network, shipping)


def _lanes(network: Network, shipping: Shipping) -> Iterator[tuple[Leg, tuple[int, int], float]]:
    for name, flows in shipping.flows.items():
        leg = network.legs[name]
        yield from ((leg, leg.position(*lane), quantity) for lane, quantity in flows.items())


def _tidy_above(value: float) -> float:
    """The next whole number, or for a small value the next hundredth."""
    steps = 1 if value >= 10 else 100
    return math.ceil((value - NOISE) * steps) / steps


def _from_to(name: str, old: float, new: float) -> Message:
    return msg("{name} from {old} to {new}", name=name, old=old, new=new)


def _round_demand(network: Network, _: Shipping) -> Change:
    rounded = rounded_up(network)
    added = told_apart(rounded.total_demand - network.total_demand, 0)
    return rounded, msg("Round demand up to whole units ({added} more in all).", added=added)


def _fewer_open(network: Network, shipping: Shipping) -> Change:
    old, new = network.settings.min_open or 0, len(shipping.open_dcs)
    words = msg("Lower the fewest DCs open from {old} to {new}.", old=old, new=new)
    return (with_settings(network, min_open=new), words) if new < old else None


def _more_open(network: Network, shipping: Shipping) -> Change:
    old, new = network.settings.max_open or 0, len(shipping.open_dcs)
    words = msg("Raise the most DCs open from {old} to {new}.", old=old, new=new)
    return (with_settings(network, max_open=new), words) if new > old else None


def _allow_closing(network: Network, shipping: Shipping) -> Change:
    dcs = [dc for dc in with_status(network, "open") if dc.id not in shipping.open_dcs]
    words = msg("Allow {names} to stay closed.", names=names(dcs))
    return (as_candidates(network, dcs), words) if dcs else None


def _allow_opening(network: Network, shipping: Shipping) -> Change:
    dcs = [dc for dc in with_status(network, "closed") if dc.id in shipping.open_dcs]
    words = msg("Allow {names} to open.", names=names(dcs))
    return (as_candidates(network, dcs), words) if dcs else None


def _deliver_further(network: Network, shipping: Shipping) -> Change:
    old = network.settings.max_delivery_km or 0.0
    km = [leg.km[where] for leg, where, _ in _lanes(network, shipping) if leg.kind.delivers]
    longest = float(np.nan_to_num(km).max(initial=0.0))
    new = max(_tidy_above(longest), longest)
    words = msg("Raise the longest delivery from {old} to {new} km.", old=old, new=new)
    return (with_settings(network, max_delivery_km=new), words) if longest > old else None


def _with_lanes(
    network: Network, shipping: Shipping, field: str, needed: Callable[[Leg, Any, float], Any]
) -> tuple[Network, list[tuple[str, Any, Any]]]:
    """Set `field` of each used lane to what it needs. Also gives (lane, old, new) for each."""
    changed = []
    typed = {name: np.array(getattr(leg.typed, field)) for name, leg in network.legs.items()}
    for leg, where, quantity in _lanes(network, shipping):
        old = getattr(leg if field == "shipments" else leg.typed, field)[where].item()
        if (new := needed(leg, where, quantity)) > old:
            changed.append((leg.label(*where), old, new))
            typed[leg.kind.name][where] = new
    for name, values in typed.items():
        network = network.with_lanes(name, **{field: values})
    return network, changed


def _allow_lanes(network: Network, shipping: Shipping) -> Change:
    after, changed = _with_lanes(network, shipping, "allowed", lambda *_: True)
    lanes = some_of([lane for lane, _old, _new in changed])
    words = counted(
        "Allow the lane {lanes}.", "Allow the lanes {lanes}.", len(changed), lanes=lanes
    )
    return (after, words) if changed else None


def _ship_more_often(network: Network, shipping: Shipping) -> Change:
    def needed(leg: Leg, where: tuple[int, int], quantity: float) -> float:
        terms = leg.terms(*where)
        if quantity <= terms.largest_flow + NOISE:
            return terms.shipments
        return math.ceil((quantity - NOISE) / terms.largest_flow * terms.shipments)

    after, changed = _with_lanes(network, shipping, "shipments", needed)
    lanes = some_of([_from_to(*change) for change in changed])
    words = msg("Raise the shipments a month on {lanes}.", lanes=lanes)
    return (after, words) if changed else None


def _allow_splitting(network: Network, shipping: Shipping) -> Change:
    served = [where[1] for leg, where, _ in _lanes(network, shipping) if leg.kind.delivers]
    if len(served) == len(set(served)):
        return None
    words = msg("Let a customer be served by more than one DC.")
    return with_settings(network, single_sourcing=False), words


def _allow_fractions(network: Network, shipping: Shipping) -> Change:
    quantities = [quantity for _, _, quantity in _lanes(network, shipping)]
    if all(abs(quantity - round(quantity)) <= NOISE for quantity in quantities):
        return None
    return with_settings(network, whole_units=False), msg("Allow fractions of a unit.")


def _more_capacity(network: Network, shipping: Shipping, kind: str) -> Change:
    raised, goods, table = [], Goods(network, shipping), PLACE_TABLES[kind]
    for place in getattr(network, table):
        if (load := goods.sent(kind, place.id)) > place.capacity + NOISE:
            new = _tidy_above(load)
            network = with_place(network, table, place.id, capacity=new)
            raised.append(_from_to(place.label, place.capacity, new))
    words = msg("Raise the capacity of {places} units.", places=some_of(raised))
    return (network, words) if raised else None


def _shortfalls(network: Network, shipping: Shipping) -> Iterator[tuple[str, float]]:
    goods = Goods(network, shipping)
    for customer in network.customers:
        if (served := goods.received("customer", customer.id)) < customer.demand - NOISE:
            yield customer.id, float(f"{served:.12g}")


def _serve_less(network: Network, shipping: Shipping) -> Change:
    demand = dict(_shortfalls(network, shipping))
    customers = [network.customer(id) for id in demand]
    cuts = some_of([_from_to(c.label, c.demand, demand[c.id]) for c in customers])
    words = msg("Serve less: lower the demand of {customers} units.", customers=cuts)
    return (with_demand(network, demand), words) if demand else None


_LOOSENERS: dict[Limit, Callable[[Network, Shipping], Change]] = {
    Limit.FRACTIONS: _round_demand,
    Limit.FEWEST_OPEN: _fewer_open,
    Limit.MOST_OPEN: _more_open,
    Limit.ALWAYS_OPEN: _allow_closing,
    Limit.NEVER_OPEN: _allow_opening,
    Limit.LONGEST_DELIVERY: _deliver_further,
    Limit.FORBIDDEN_LANES: _allow_lanes,
    Limit.SHIPMENT_SIZE: _ship_more_often,
    Limit.SINGLE_SOURCING: _allow_splitting,
    Limit.WHOLE_UNITS: _allow_fractions,
    Limit.DC_CAPACITY: lambda n, shipping: _more_capacity(n, shipping, "dc"),
    Limit.PLANT_CAPACITY: lambda n, shipping: _more_capacity(n, shipping, "plant"),
    Limit.DEMAND: _serve_less,
}
