"""Every rule on places and on the plan as a whole. Each has its twin in the model."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from ...network.network import Network
from ...network.places import DC
from ...text.messages import Message, msg
from ...text.numbers import Percent
from ..plan import Flow
from .goods import Goods, above


def broken_rules(
    network: Network,
    opened: list[DC],
    goods: Goods,
    flows: Mapping[str, tuple[Flow, ...]],
    may_fall_short: bool,
) -> Iterator[Message]:
    deliveries = (*flows["outbound"], *flows["direct"])
    yield from _plants(network, goods)
    yield from _dcs(network, {dc.id for dc in opened}, goods)
    yield from _openings(network, opened)
    yield from _customers(network, goods, may_fall_short)
    yield from _sources(network, deliveries)
    yield from _service(network, deliveries)


def _differ(one: float, other: float) -> bool:
    return above(one, other) or above(other, one)


def _over_capacity(name: str, load: float, capacity: float) -> Message:
    return msg(
        "{name} handles {load} units, over its capacity of {capacity}.",
        name=name,
        load=load,
        capacity=capacity,
    )


def _plants(network: Network, goods: Goods) -> Iterator[Message]:
    for plant in network.plants:
        if above(load := goods.sent("plant", plant.id), plant.capacity):
            yield _over_capacity(plant.label, load, plant.capacity)
        for product in network.products if plant.supply else ():
            terms, made = plant.terms_for(product.id), goods.sent("plant", plant.id, product.id)
            if above(made, most := terms.capacity if terms else 0.0):
                yield msg(
                    "{name} sends {pieces} pieces of {product}, but can make {most}.",
                    name=plant.label,
                    pieces=made,
                    product=product.label,
                    most=most,
                )


def _dcs(network: Network, opened: set[str], goods: Goods) -> Iterator[Message]:
    for dc in network.dcs:
        inflow, outflow = goods.received("dc", dc.id), goods.sent("dc", dc.id)
        if dc.id not in opened and above(max(inflow, outflow), 0):
            yield msg("{name} handles goods but is not open.", name=dc.label)
        if dc.id in opened and dc.status == "closed":
            yield msg("{name} is open, but is set to never open.", name=dc.label)
        if dc.id not in opened and dc.status == "open":
            yield msg("{name} is closed, but is set to always open.", name=dc.label)
        if above(outflow, dc.capacity):
            yield _over_capacity(dc.label, outflow, dc.capacity)
        if _differ(inflow, outflow):
            yield msg(
                "{name} ships {shipped} units but receives {received}.",
                name=dc.label,
                shipped=outflow,
                received=inflow,
            )
        elif any(
            _differ(goods.received("dc", dc.id, p.id), goods.sent("dc", dc.id, p.id))
            for p in network.products
        ):
            yield msg("{name} ships other products than it receives.", name=dc.label)


def _openings(network: Network, opened: list[DC]) -> Iterator[Message]:
    fewest, most = network.settings.min_open, network.settings.max_open
    if fewest is not None and len(opened) < fewest:
        yield msg(
            "Open DCs: {count}, under the fewest of {fewest}.", count=len(opened), fewest=fewest
        )
    if most is not None and len(opened) > most:
        yield msg("Open DCs: {count}, over the most of {most}.", count=len(opened), most=most)
    sites = defaultdict(list)
    for dc in opened:
        sites[dc.site].append(dc.label)
    for site, names in sites.items():
        if site and len(names) > 1:
            yield msg("{names} are on one site, so only one of them can open.", names=names)


def _customers(network: Network, goods: Goods, may_fall_short: bool) -> Iterator[Message]:
    def wrong(got: float, demand: float) -> bool:
        return above(got, demand) or (above(demand, got) and not may_fall_short)

    for customer in network.customers:
        got, orders = goods.received("customer", customer.id), dict(customer.orders)
        if wrong(got, customer.demand):
            yield msg(
                "{name} gets {got} units but needs {demand}.",
                name=customer.label,
                got=got,
                demand=customer.demand,
            )
        elif any(
            wrong(goods.received("customer", customer.id, p.id), orders.get(p.id, 0.0))
            for p in network.products
        ):
            yield msg("{name} gets other products than it orders.", name=customer.label)


def _sources(network: Network, deliveries: tuple[Flow, ...]) -> Iterator[Message]:
    by_round = {flow.destination for flow in deliveries if flow.by_round}
    for id, sources in Counter(flow.destination for flow in deliveries).items():
        name = network.customer(id).label
        if sources > 1 and id in by_round:
            yield msg("{name} is on a round, and is served from elsewhere as well.", name=name)
        elif sources > 1 and network.settings.single_sourcing:
            yield msg("{name} is served by more than one DC.", name=name)


def _service(network: Network, deliveries: tuple[Flow, ...]) -> Iterator[Message]:
    """A lane of unknown length counts as nearby, and the owner is warned of that."""
    share, reach = network.settings.service_share or 0.0, network.settings.service_km or 0.0
    everything = math.fsum(flow.quantity for flow in deliveries)
    near = math.fsum(flow.quantity for flow in deliveries if (flow.km or 0.0) <= reach)
    if above(share / 100 * everything, near):
        yield msg(
            "{served} of the goods come from within {km} km, under the {share} asked for.",
            served=Percent(100 * near / everything),
            km=reach,
            share=Percent(share),
        )
