"""The limits that can stand in the way of a plan: their words, and how each is loosened.

A limit is loosened just enough for one given way of shipping to keep it.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import numpy as np

from ...network.changes import with_demand, with_place, with_settings
from ...network.lanes import Leg
from ...network.network import Network
from ...network.places import DC, Plant
from ...text.messages import Message, counted, msg, some_of
from ..invoice import Quantities
from .checks import fractional_demand, lane_limits, names, told_apart, with_status

NOISE = 1e-8


class Limit(Enum):
    """From the easiest for an owner to change to the hardest."""

    FRACTIONS = auto()
    FEWEST_OPEN = auto()
    MOST_OPEN = auto()
    ALWAYS_OPEN = auto()
    NEVER_OPEN = auto()
    LONGEST_DELIVERY = auto()
    FORBIDDEN_LANES = auto()
    SHIPMENT_SIZE = auto()
    SINGLE_SOURCING = auto()
    WHOLE_UNITS = auto()
    DC_CAPACITY = auto()
    PLANT_CAPACITY = auto()
    DEMAND = auto()


@dataclass(frozen=True)
class Shipping:
    """One way to serve demand, whatever it costs."""

    open_dcs: frozenset[str]
    inbound: Quantities
    outbound: Quantities


Change = tuple[Network, Message] | None


def limits_in_force(network: Network) -> dict[Limit, Message]:
    """Each limit, demand apart, that could matter in this network, as a phrase."""
    rules, demand = network.settings, network.total_demand
    legs = (network.inbound, network.outbound)
    forced, closed = with_status(network, "open"), with_status(network, "closed")
    found: dict[Limit, Message] = {}
    if fractional_demand(network):
        found[Limit.FRACTIONS] = msg("demand with fractions")
    if rules.min_open:
        found[Limit.FEWEST_OPEN] = counted(
            "at least {count} DC open", "at least {count} DCs open", rules.min_open
        )
    if rules.max_open is not None:
        found[Limit.MOST_OPEN] = counted(
            "at most {count} DC open", "at most {count} DCs open", rules.max_open
        )
        if forced:
            found[Limit.ALWAYS_OPEN] = msg("{names} always open", names=names(forced))
    if closed:
        found[Limit.NEVER_OPEN] = msg("{names} never open", names=names(closed))
    if rules.max_delivery_km is not None:
        found[Limit.LONGEST_DELIVERY] = msg("no delivery over {km} km", km=rules.max_delivery_km)
    if forbidden := sum(int((~leg.typed.allowed).sum()) for leg in legs):
        found[Limit.FORBIDDEN_LANES] = counted(
            "{count} forbidden lane", "{count} forbidden lanes", forbidden
        )
    if any(((most := lane_limits(leg)) < demand)[most > 0].any() for leg in legs):
        found[Limit.SHIPMENT_SIZE] = msg("no shipment larger than its tariff's last band")
    if rules.single_sourcing:
        found[Limit.SINGLE_SOURCING] = msg("one DC for each customer")
    if rules.whole_units:
        found[Limit.WHOLE_UNITS] = msg("whole units only")
    if sizes := _tight_capacities(network.dcs, demand):
        found[Limit.DC_CAPACITY] = msg("DC capacity ({sizes})", sizes=sizes)
    if sizes := _tight_capacities(network.plants, demand):
        found[Limit.PLANT_CAPACITY] = msg("plant capacity ({sizes})", sizes=sizes)
    return found


def _tight_capacities(places: Iterable[DC | Plant], demand: float) -> tuple[object, ...]:
    tight = [place for place in places if place.capacity < math.ceil(demand)]
    return some_of([msg("{name} {units}", name=p.label, units=p.capacity) for p in tight])


def rounded_up(network: Network) -> Network:
    return with_demand(network, {c: math.ceil(q) for c, q in fractional_demand(network).items()})


def loosen(network: Network, limit: Limit, shipping: Shipping) -> Change:
    """The changed network and the change in words, or None if `shipping` keeps the limit."""
    return _LOOSENERS[limit](network, shipping)


def _totals(flows: Quantities, end: int) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for lane, quantity in flows.items():
        totals[lane[end]] += quantity
    return totals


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


def _as_candidates(network: Network, ids: set[str]) -> Network:
    dcs = (replace(dc, status="candidate") if dc.id in ids else dc for dc in network.dcs)
    return replace(network, dcs=tuple(dcs))


def _allow_closing(network: Network, shipping: Shipping) -> Change:
    dcs = [dc for dc in with_status(network, "open") if dc.id not in shipping.open_dcs]
    words = msg("Allow {names} to stay closed.", names=names(dcs))
    return (_as_candidates(network, {dc.id for dc in dcs}), words) if dcs else None


def _allow_opening(network: Network, shipping: Shipping) -> Change:
    dcs = [dc for dc in with_status(network, "closed") if dc.id in shipping.open_dcs]
    words = msg("Allow {names} to open.", names=names(dcs))
    return (_as_candidates(network, {dc.id for dc in dcs}), words) if dcs else None


def _deliver_further(network: Network, shipping: Shipping) -> Change:
    leg, old = network.outbound, network.settings.max_delivery_km or 0.0
    longest = max((float(leg.km[leg.position(*lane)]) for lane in shipping.outbound), default=0.0)
    new = max(_tidy_above(longest), longest)
    words = msg("Raise the longest delivery from {old} to {new} km.", old=old, new=new)
    return (with_settings(network, max_delivery_km=new), words) if longest > old else None


def _with_lanes(
    network: Network, shipping: Shipping, field: str, needed: Callable[[Leg, Any, float], Any]
) -> tuple[Network, list[tuple[str, Any, Any]]]:
    """Set `field` of each used lane to what it needs. Also gives (lane, old, new) for each."""
    changed = []
    lanes: dict[str, Any] = {}
    for name, leg, flows in (
        ("inbound_lanes", network.inbound, shipping.inbound),
        ("outbound_lanes", network.outbound, shipping.outbound),
    ):
        values = np.array(getattr(leg.typed, field))
        for lane, quantity in flows.items():
            row, column = where = leg.position(*lane)
            if (new := needed(leg, where, quantity)) > values[where]:
                label = f"{leg.origins[row].label} → {leg.destinations[column].label}"
                changed.append((label, values[where].item(), new))
                values[where] = new
        typed: dict[str, Any] = {field: values}
        lanes[name] = replace(leg.typed, **typed)
    return replace(network, **lanes), changed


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
    if max(Counter(customer for _, customer in shipping.outbound).values(), default=0) <= 1:
        return None
    words = msg("Let a customer be served by more than one DC.")
    return with_settings(network, single_sourcing=False), words


def _allow_fractions(network: Network, shipping: Shipping) -> Change:
    quantities = [*shipping.inbound.values(), *shipping.outbound.values()]
    if all(abs(quantity - round(quantity)) <= NOISE for quantity in quantities):
        return None
    return with_settings(network, whole_units=False), msg("Allow fractions of a unit.")


def _more_capacity(network: Network, table: str, loads: dict[str, float]) -> Change:
    raised = []
    for place in getattr(network, table):
        if loads[place.id] > place.capacity + NOISE:
            new = _tidy_above(loads[place.id])
            network = with_place(network, table, place.id, capacity=new)
            raised.append(_from_to(place.label, place.capacity, new))
    words = msg("Raise the capacity of {places} units.", places=some_of(raised))
    return (network, words) if raised else None


def _shortfalls(network: Network, shipping: Shipping) -> Iterator[tuple[str, float]]:
    served = _totals(shipping.outbound, 1)
    for customer in network.customers:
        if served[customer.id] < customer.demand - NOISE:
            yield customer.id, float(f"{served[customer.id]:.12g}")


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
    Limit.DC_CAPACITY: lambda n, shipping: _more_capacity(n, "dcs", _totals(shipping.outbound, 0)),
    Limit.PLANT_CAPACITY: lambda n, s: _more_capacity(n, "plants", _totals(s.inbound, 0)),
    Limit.DEMAND: _serve_less,
}
