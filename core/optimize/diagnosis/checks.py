"""Causes of "no plan" that arithmetic alone proves. No solver."""

import math
from collections.abc import Iterator

import numpy as np

from ...network.network import Network
from ...text.messages import Message, counted, msg, some_of
from ...text.numbers import Percent
from ..instance.compile import compile_request
from ..request import Request
from .lifting import fractional_demand
from .reach import Reach
from .wording import by_site, exceeds, names, told_apart, with_status


def direct_reasons(network: Network, *, may_fall_short: bool = False) -> list[Message]:
    """Each reason is proof that the exact model has no plan. None is no proof that it has one."""
    reasons = list(_contradictions(network))
    if not may_fall_short:
        reach = Reach(network, compile_request(Request(network), priced=False))
        reasons += [*_fractions(network), *_making(network), *_holding(network, reach)]
        reasons += list(reach.unserved()) or _service(network, reach)
    return reasons


def _contradictions(network: Network) -> Iterator[Message]:
    fewest, most = network.settings.min_open, network.settings.max_open
    forced, closed = with_status(network, "open"), with_status(network, "closed")
    if most is not None and len(forced) > most:
        yield counted(
            "{names} is set to always open, but at most {most} DCs may be open.",
            "{names} are set to always open, but at most {most} may be open.",
            len(forced),
            names=names(forced),
            most=most,
        )
    if fewest is not None and fewest > len(network.dcs):
        yield msg(
            "At least {fewest} DCs must be open, but the network has only {count}.",
            fewest=fewest,
            count=len(network.dcs),
        )
    elif fewest is not None and fewest > len(network.dcs) - len(closed):
        yield msg(
            "The fewest DCs open is set to {fewest}, but with {names} set to never open "
            "only {count} can be.",
            fewest=fewest,
            names=names(closed),
            count=len(network.dcs) - len(closed),
        )
    elif fewest is not None and fewest > (sites := len(by_site(set(network.dcs) - set(closed)))):
        yield msg(
            "The fewest DCs open is set to {fewest}, but with one on each site "
            "only {count} can be.",
            fewest=fewest,
            count=sites,
        )
    for together in by_site(forced):
        if len(together) > 1:
            yield msg(
                "{names} are set to always open, but they are on one site, so only one can.",
                names=names(together),
            )


def _fractions(network: Network) -> Iterator[Message]:
    if fractions := fractional_demand(network):
        demands = [
            msg("{name} ({units})", name=network.customer(id).label, units=told_apart(q, round(q)))
            for id, q in fractions.items()
        ]
        yield msg(
            "Only whole units may be shipped, but demand has a fraction at {customers}.",
            customers=some_of(demands),
        )


def _making(network: Network) -> Iterator[Message]:
    demand = network.total_demand
    made = math.fsum(plant.capacity for plant in network.plants)
    if exceeds(demand, made):
        yield counted(
            "{demand} units exceed the {capacity} that the plant can make.",
            "{demand} units exceed the {capacity} that the plants can make.",
            len(network.plants),
            demand=told_apart(demand, made),
            capacity=made,
        )
    for product, ordered in zip(network.products, network.product_demand.sum(axis=0), strict=True):
        terms = (plant.terms_for(product.id) for plant in network.plants)
        if exceeds(ordered, most := math.fsum(each.capacity for each in terms if each)):
            yield msg(
                "Customers order {pieces} pieces of {product}, but only {most} can be made.",
                pieces=told_apart(ordered, most),
                product=product.label,
                most=most,
            )


def _holding(network: Network, reach: Reach) -> Iterator[Message]:
    if network.settings.direct_delivery:
        return  # then no DC need hold anything
    demand, closed = network.total_demand, with_status(network, "closed")
    held = math.fsum(dc.capacity for dc in network.dcs if dc.status != "closed")
    if not exceeds(demand, held):
        yield from _too_few_may_open(network)
        arriving = float(reach.through.sum())
        if exceeds(demand, arriving):
            yield msg(
                "Only {most} of the {demand} units can get from plant to DC, because lanes have no "
                "distance, are forbidden, or stop at their tariff's last band.",
                most=arriving,
                demand=told_apart(demand, arriving),
            )
    elif closed:
        yield msg(
            "{demand} units exceed the {capacity} that the DCs hold "
            "with {names} set to never open.",
            demand=told_apart(demand, held),
            capacity=held,
            names=names(closed),
        )
    else:
        yield msg(
            "{demand} units exceed the {capacity} that the DCs hold.",
            demand=told_apart(demand, held),
            capacity=held,
        )


def _too_few_may_open(network: Network) -> Iterator[Message]:
    most, forced = network.settings.max_open, with_status(network, "open")
    taken = {dc.site for dc in forced if dc.site}
    free = [dc for dc in with_status(network, "candidate") if dc.site not in taken]
    sizes = sorted((max(dc.capacity for dc in site) for site in by_site(free)), reverse=True)
    if most is not None and len(forced) > most:
        return
    held = math.fsum([dc.capacity for dc in forced] + sizes[: most and most - len(forced)])
    if exceeds(network.total_demand, held):
        rules = []
        if most is not None:
            rules.append(counted("at most {count} DC open", "at most {count} DCs open", most))
        if len(sizes) < len(with_status(network, "candidate")):
            rules.append(msg("one DC on each site"))
        if forced:
            rules.append(msg("{names} always open", names=names(forced)))
        yield msg(
            "With {rules}, the DCs hold no more than {capacity} units, but demand is {demand}.",
            rules=rules,
            capacity=held,
            demand=told_apart(network.total_demand, held),
        )


def _service(network: Network, reach: Reach) -> Iterator[Message]:
    instance = reach.instance
    near = np.minimum(np.where(instance.near, reach.offered, 0.0).sum(axis=0), instance.demand)
    if reach.through.any() and exceeds(instance.service_share * instance.total_demand, near.sum()):
        far = np.flatnonzero(near < instance.demand)
        far = far[np.argsort((near - instance.demand)[far], kind="stable")]
        yield msg(
            "{share} of the goods must come from within {km} km, but at most {most} can. "
            "No DC that near can serve {names} in full.",
            share=Percent(100 * instance.service_share),
            km=network.settings.service_km or 0,
            most=Percent(math.floor(1e4 * near.sum() / instance.total_demand) / 100),
            names=names(network.customers[k] for k in far),
        )
