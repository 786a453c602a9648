"""The limits that can stand in the way of a plan: their words, and how each is lifted."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from enum import Enum, auto

from ...network.changes import scaled, with_settings
from ...network.network import Network
from ...network.places import DC, Plant
from ...text.messages import Message, counted, msg, some_of
from ...text.numbers import Percent
from .lifting import (
    MOST_SHIPMENTS,
    changed,
    fractional_demand,
    largest_vehicle,
    making_everything,
    on_every_lane,
    rounded_up,
    with_any_carrier,
    with_rounds_up_to,
    without_supply_limits,
)
from .wording import by_site, names, with_status

NOISE = 1e-8


class Limit(Enum):
    """From the easiest for an owner to change to the hardest."""

    FRACTIONS = auto()
    FEWEST_OPEN = auto()
    MOST_OPEN = auto()
    ALWAYS_OPEN = auto()
    NEVER_OPEN = auto()
    SERVICE_SHARE = auto()
    LONGEST_DELIVERY = auto()
    LONGEST_ROUND = auto()
    NO_DIRECT_DELIVERY = auto()
    NO_CARRIER = auto()
    FORBIDDEN_LANES = auto()
    SHIPMENT_SIZE = auto()
    SINGLE_SOURCING = auto()
    WHOLE_UNITS = auto()
    DC_CAPACITY = auto()
    PLANT_CAPACITY = auto()
    SUPPLY_LIMIT = auto()
    PRODUCT_RANGE = auto()
    SITES = auto()
    DEMAND = auto()


def limits_in_force(network: Network) -> dict[Limit, Message]:
    """Each limit, demand apart, that could matter in this network, as a phrase."""
    found = dict([*_on_opening(network), *_on_lanes(network), *_on_goods(network)])
    return {limit: found[limit] for limit in Limit if limit in found}


def _on_opening(network: Network) -> Iterator[tuple[Limit, Message]]:
    fewest, most = network.settings.min_open, network.settings.max_open
    forced, closed = with_status(network, "open"), with_status(network, "closed")
    shares_sites = len(by_site(network.dcs)) < len(network.dcs)
    if fewest:
        yield (
            Limit.FEWEST_OPEN,
            counted("at least {count} DC open", "at least {count} DCs open", fewest),
        )
    if most is not None:
        yield Limit.MOST_OPEN, counted("at most {count} DC open", "at most {count} DCs open", most)
    if forced and (most is not None or shares_sites):
        yield Limit.ALWAYS_OPEN, msg("{names} always open", names=names(forced))
    if closed:
        yield Limit.NEVER_OPEN, msg("{names} never open", names=names(closed))
    if shares_sites:
        yield Limit.SITES, msg("one DC on each site")


def _on_lanes(network: Network) -> Iterator[tuple[Limit, Message]]:
    rules, legs = network.settings, [leg for leg in network.legs.values() if leg.in_use]
    if rules.service_share:
        share, km = Percent(rules.service_share), rules.service_km or 0
        yield Limit.SERVICE_SHARE, msg("{share} from within {km} km", share=share, km=km)
    if rules.max_delivery_km is not None:
        yield Limit.LONGEST_DELIVERY, msg("no delivery over {km} km", km=rules.max_delivery_km)
    if network.fleet and math.isfinite((vehicle := largest_vehicle(network)).max_km):
        words = msg(
            "no round of {vehicle} over {km} km", vehicle=vehicle.vehicle, km=vehicle.max_km
        )
        yield Limit.LONGEST_ROUND, words
    if not rules.direct_delivery and network.direct_lanes.listed.any():
        yield Limit.NO_DIRECT_DELIVERY, msg("no direct delivery")
    hired = with_any_carrier(network).legs
    if any((hired[leg.kind.name].largest_flow > leg.largest_flow).any() for leg in legs):
        yield Limit.NO_CARRIER, msg("lanes with no carrier")
    if count := sum(int((~leg.typed.allowed).sum()) for leg in legs):
        yield (
            Limit.FORBIDDEN_LANES,
            counted("{count} forbidden lane", "{count} forbidden lanes", count),
        )
    if any(((most := leg.largest_flow) < network.total_demand)[most > 0].any() for leg in legs):
        yield Limit.SHIPMENT_SIZE, msg("no shipment larger than its tariff's last band")
    if rules.single_sourcing:
        yield Limit.SINGLE_SOURCING, msg("one DC for each customer")


def _on_goods(network: Network) -> Iterator[tuple[Limit, Message]]:
    if fractional_demand(network):
        yield Limit.FRACTIONS, msg("demand with fractions")
    if network.settings.whole_units:
        yield Limit.WHOLE_UNITS, msg("whole units only")
    if sizes := _tight_capacities(network.dcs, network.total_demand):
        yield Limit.DC_CAPACITY, msg("DC capacity ({sizes})", sizes=sizes)
    if sizes := _tight_capacities(network.plants, network.total_demand):
        yield Limit.PLANT_CAPACITY, msg("plant capacity ({sizes})", sizes=sizes)
    if limited := [p for p in network.plants if any(math.isfinite(s.capacity) for s in p.supply)]:
        yield (
            Limit.SUPPLY_LIMIT,
            msg("how much of each product {names} can make", names=names(limited)),
        )
    if special := [p for p in network.plants if 0 < len(p.supply) < len(network.products)]:
        yield Limit.PRODUCT_RANGE, msg("{names} making only some products", names=names(special))


def _tight_capacities(places: Iterable[DC | Plant], demand: float) -> tuple[object, ...]:
    tight = [place for place in places if place.capacity < math.ceil(demand)]
    return some_of([msg("{name} {units}", name=p.label, units=p.capacity) for p in tight])


def as_candidates(network: Network, dcs: Collection[DC]) -> Network:
    return changed(network, "dcs", dcs, status="candidate")


def lifted(network: Network, limits: Collection[Limit]) -> Network:
    """The network with these limits gone altogether."""
    if Limit.NO_DIRECT_DELIVERY in limits:  # first, so that its lanes are freed like the others
        network = _LIFTERS[Limit.NO_DIRECT_DELIVERY](network)
    for limit in reversed(Limit):  # without whole units, no fraction is left to round up
        if limit in limits:
            network = _LIFTERS[limit](network)
    return network


_LIFTERS: dict[Limit, Callable[[Network], Network]] = {
    Limit.FRACTIONS: rounded_up,
    Limit.FEWEST_OPEN: lambda network: with_settings(network, min_open=None),
    Limit.MOST_OPEN: lambda network: with_settings(network, max_open=None),
    Limit.ALWAYS_OPEN: lambda network: as_candidates(network, with_status(network, "open")),
    Limit.NEVER_OPEN: lambda network: as_candidates(network, with_status(network, "closed")),
    Limit.LONGEST_DELIVERY: lambda network: with_settings(network, max_delivery_km=None),
    Limit.SERVICE_SHARE: lambda network: with_settings(network, service_share=None),
    Limit.LONGEST_ROUND: lambda network: with_rounds_up_to(network, math.inf),
    Limit.NO_DIRECT_DELIVERY: lambda network: with_settings(network, direct_delivery=True),
    Limit.NO_CARRIER: with_any_carrier,
    Limit.FORBIDDEN_LANES: lambda network: on_every_lane(network, "allowed", True),
    Limit.SHIPMENT_SIZE: lambda network: on_every_lane(network, "shipments", MOST_SHIPMENTS),
    Limit.SINGLE_SOURCING: lambda network: with_settings(network, single_sourcing=False),
    Limit.WHOLE_UNITS: lambda network: with_settings(network, whole_units=False),
    Limit.DC_CAPACITY: lambda network: changed(network, "dcs", network.dcs, capacity=math.inf),
    Limit.PLANT_CAPACITY: lambda n: changed(n, "plants", n.plants, capacity=math.inf),
    Limit.SUPPLY_LIMIT: without_supply_limits,
    Limit.PRODUCT_RANGE: making_everything,
    Limit.SITES: lambda network: changed(network, "dcs", network.dcs, site=""),
    Limit.DEMAND: lambda network: scaled(network, "demand", -100),
}
