"""Loosens a limit just enough for one given way of shipping to keep it, and says how."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ...network.changes import with_demand, with_orders, with_place, with_settings
from ...network.legs import PLACE_TABLES
from ...network.network import Network
from ...network.places import Plant, Supply
from ...text.messages import Message, msg, some_of
from ..invoice.goods import Goods
from ..plan import Shipping
from . import lane_repairs
from .lane_repairs import Change, from_to, lanes_used, tidy_above
from .lifting import changed, rounded_up, with_supply
from .limits import NOISE, Limit, as_candidates
from .wording import by_site, names, told_apart, with_status


def loosen(network: Network, limit: Limit, shipping: Shipping) -> Change:
    """The changed network and the change in words, or None if `shipping` keeps the limit."""
    return _LOOSENERS[limit](network, shipping)


def _units_from_to(name: str, old: float, new: float) -> Message:
    return msg("{name} from {old} to {new} units", name=name, old=old, new=new)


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


def _allow_fractions(network: Network, shipping: Shipping) -> Change:
    pieces = [n for leg in shipping.products.values() for mix in leg.values() for n in mix.values()]
    quantities = pieces or [quantity for _, _, quantity in lanes_used(network, shipping)]
    if all(abs(quantity - round(quantity)) <= NOISE for quantity in quantities):
        return None
    return with_settings(network, whole_units=False), msg("Allow fractions of a unit.")


def _more_capacity(network: Network, shipping: Shipping, kind: str) -> Change:
    raised, goods, table = [], Goods(network, shipping), PLACE_TABLES[kind]
    for place in getattr(network, table):
        if (load := goods.sent(kind, place.id)) > place.capacity + NOISE:
            new = tidy_above(load)
            network = with_place(network, table, place.id, capacity=new)
            raised.append(_units_from_to(place.label, place.capacity, new))
    words = msg("Raise the capacity of {places}.", places=some_of(raised))
    return (network, words) if raised else None


def _shortfalls(network: Network, shipping: Shipping) -> Iterator[tuple[str, float]]:
    goods = Goods(network, shipping)
    for customer in network.customers:
        if (served := goods.received("customer", customer.id)) < customer.demand - NOISE:
            yield customer.id, float(f"{served:.12g}")


def _serve_less(network: Network, shipping: Shipping) -> Change:
    demand = dict(_shortfalls(network, shipping))
    customers = [network.customer(id) for id in demand]
    cuts = some_of([_units_from_to(c.label, c.demand, demand[c.id]) for c in customers], most=4)
    words = msg("Serve less: lower the demand of {customers}.", customers=cuts)
    if not (demand and network.by_product):
        return (with_demand(network, demand), words) if demand else None
    goods = Goods(network, shipping)
    orders = {
        c.id: {id: float(f"{goods.received('customer', c.id, id):.12g}") for id, _ in c.orders}
        for c in customers
    }
    return with_orders(network, orders), words


def _make_more(network: Network, shipping: Shipping) -> Change:
    raised, goods = [], Goods(network, shipping)

    def needed(plant: Plant, product: str) -> Supply | None:
        terms, made = plant.terms_for(product), goods.sent("plant", plant.id, product)
        if not terms or made <= terms.capacity + NOISE:
            return terms
        raised.append(from_to(_made_at(network, product, plant), terms.capacity, tidy_above(made)))
        return replace(terms, capacity=tidy_above(made))

    after = with_supply(network, needed)
    words = msg("Make more pieces a month: {products}.", products=some_of(raised))
    return (after, words) if raised else None


def _make_elsewhere(network: Network, shipping: Shipping) -> Change:
    added, goods = [], Goods(network, shipping)

    def needed(plant: Plant, product: str) -> Supply | None:
        if (terms := plant.terms_for(product)) or goods.sent("plant", plant.id, product) <= NOISE:
            return terms
        added.append(_made_at(network, product, plant))
        costs = [each.unit_cost for p in network.plants if (each := p.terms_for(product))]
        return Supply(product=product, unit_cost=max(costs, default=0.0))

    after = with_supply(network, needed)
    words = msg(
        "Also make {products}, at the same cost as its dearest plant now.", products=some_of(added)
    )
    return (after, words) if added else None


def _made_at(network: Network, product: str, plant: Plant) -> Message:
    return msg("{product} at {plant}", product=network.product(product).label, plant=plant.label)


def _share_sites(network: Network, shipping: Shipping) -> Change:
    opened = by_site(dc for dc in network.dcs if dc.id in shipping.open_dcs)
    extra = [dc for site in opened for dc in site[1:]]
    words = msg("Give {names} a site of its own.", names=names(extra))
    return (changed(network, "dcs", extra, site=""), words) if extra else None


_LOOSENERS: dict[Limit, Callable[[Network, Shipping], Change]] = {
    Limit.FRACTIONS: _round_demand,
    Limit.FEWEST_OPEN: _fewer_open,
    Limit.MOST_OPEN: _more_open,
    Limit.ALWAYS_OPEN: _allow_closing,
    Limit.NEVER_OPEN: _allow_opening,
    Limit.LONGEST_DELIVERY: lane_repairs.deliver_further,
    Limit.SERVICE_SHARE: lane_repairs.lower_service_share,
    Limit.LONGEST_ROUND: lane_repairs.drive_further,
    Limit.NO_DIRECT_DELIVERY: lane_repairs.deliver_direct,
    Limit.NO_CARRIER: lane_repairs.hire_carriers,
    Limit.FORBIDDEN_LANES: lane_repairs.allow_lanes,
    Limit.SHIPMENT_SIZE: lane_repairs.ship_more_often,
    Limit.SINGLE_SOURCING: lane_repairs.allow_splitting,
    Limit.WHOLE_UNITS: _allow_fractions,
    Limit.DC_CAPACITY: lambda n, shipping: _more_capacity(n, shipping, "dc"),
    Limit.PLANT_CAPACITY: lambda n, shipping: _more_capacity(n, shipping, "plant"),
    Limit.SUPPLY_LIMIT: _make_more,
    Limit.PRODUCT_RANGE: _make_elsewhere,
    Limit.SITES: _share_sites,
    Limit.DEMAND: _serve_less,
}
