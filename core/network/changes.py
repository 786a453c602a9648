"""Changed copies of a network, for what-if questions and repairs."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..text.faults import InputError
from ..text.messages import msg
from .lanes import carrier_names
from .legs import LEGS
from .network import Network
from .places import Customer, Place
from .products import ordering

Factor = Literal["demand", "investment", "rent", "freight", "capacity"]
FACTORS = {
    "demand": msg("Demand"),
    "investment": msg("Investment"),
    "rent": msg("Rent"),
    "freight": msg("Freight"),
    "capacity": msg("DC capacity"),
}


@dataclass(frozen=True)
class Target:
    """One place. A DC and a customer may share an id, so the table is part of it."""

    table: Literal["dcs", "customers"]
    id: str

    def place(self, network: Network) -> Place:
        return network.dc(self.id) if self.table == "dcs" else network.customer(self.id)


def targets(network: Network, factor: Factor) -> list[Target]:
    """The places for which a factor can vary alone."""
    dcs = [Target("dcs", dc.id) for dc in network.dcs]
    customers = [Target("customers", customer.id) for customer in network.customers]
    return {"demand": customers, "freight": dcs + customers}.get(factor, dcs)


def with_settings(network: Network, **values: Any) -> Network:
    return replace(network, settings=replace(network.settings, **values))


def with_place(network: Network, table: str, id: str, **values: Any) -> Network:
    places = tuple(replace(p, **values) if p.id == id else p for p in getattr(network, table))
    changes: dict[str, Any] = {table: places}
    return replace(network, **changes)


def with_demand(network: Network, demand: Mapping[str, float]) -> Network:
    """New loads for some customers. Each keeps its mix of products, or takes the usual one."""
    totals = network.product_demand.sum(axis=0).tolist()
    usual = tuple(zip((product.id for product in network.products), totals, strict=True))

    def changed(customer: Customer, load: float) -> Customer:
        if not network.by_product:
            return replace(customer, demand=float(load))
        if customer.demand or not load:
            return _times(network, customer, load / (customer.demand or 1.0))
        return _times(network, replace(customer, orders=usual), load / (network.total_demand or 1))

    customers = (changed(c, demand[c.id]) if c.id in demand else c for c in network.customers)
    return replace(network, customers=tuple(customers))


def with_orders(network: Network, orders: Mapping[str, Mapping[str, float]]) -> Network:
    """New pieces of each product, for some customers."""
    customers = (
        ordering(c, orders[c.id].items(), network.products) if c.id in orders else c
        for c in network.customers
    )
    return replace(network, customers=tuple(customers))


def _tidy(value: float) -> float:
    return float(f"{value:.14g}")  # 200 * 1.1 is 220, not 220.00000000000003


def _times(network: Network, customer: Customer, times: float) -> Customer:
    """Whole units, or whole pieces, are rounded up."""

    def scale(quantity: float) -> float:
        value = _tidy(quantity * times)
        return float(math.ceil(value)) if network.settings.whole_units else value

    if not network.by_product:
        return replace(customer, demand=scale(customer.demand))
    orders = ((product, scale(pieces)) for product, pieces in customer.orders)
    return ordering(customer, orders, network.products)


def as_today(network: Network) -> Network | None:
    """With exactly today's DCs open, whatever the rules say. None where today is not known."""
    ids = {dc.id for dc in network.dcs if dc.today}
    if not (ids or network.settings.direct_delivery):
        return None
    return with_settings(with_open_dcs(network, ids), min_open=None, max_open=None)


def with_open_dcs(network: Network, ids: Collection[str]) -> Network:
    """Exactly these DCs are open."""
    dcs = (replace(dc, status="open" if dc.id in ids else "closed") for dc in network.dcs)
    return replace(network, dcs=tuple(dcs))


def scaled(network: Network, factor: Factor, percent: float, only: Target | None = None) -> Network:
    """One kind of figure changed by a percentage. Whole-unit demand is rounded up."""
    if not -100 <= percent <= 1e6:
        raise InputError([msg("A change of {percent}% is out of range.", percent=percent)])
    times = (100 + percent) / 100
    if factor == "freight":
        return _scaled_freight(network, times, only)

    field = "monthly_cost" if factor == "rent" else factor

    def changed(place: Place) -> Place:
        value = getattr(place, field)
        if math.isinf(value) or (only and only.id != place.id):
            return place
        if isinstance(place, Customer):
            return _times(network, place, times)
        figure: dict[str, Any] = {field: _tidy(value * times)}
        return replace(place, **figure)

    table = "customers" if factor == "demand" else "dcs"
    changes: dict[str, Any] = {table: tuple(map(changed, getattr(network, table)))}
    return replace(network, **changes)


def _scaled_freight(network: Network, times: float, only: Target | None) -> Network:
    """A round serves several places, so own vehicles change only when all freight does."""
    if only is None:
        for name in LEGS:
            network = network.with_lanes(name, unit_price=network.lanes(name).unit_price * times)
        fleet = (
            replace(
                v, per_km=v.per_km * times, per_trip=v.per_trip * times, per_stop=v.per_stop * times
            )
            for v in network.fleet
        )
        tariffs = tuple(tariff.scaled(times) for tariff in network.tariffs)
        return replace(network, tariffs=tariffs, fleet=tuple(fleet))

    # The lanes of one place move to scaled copies of their tariffs.
    mark = "*" * (1 + max((tariff.name.count("*") for tariff in network.tariffs), default=0))
    copies = tuple(replace(t.scaled(times), name=t.name + mark) for t in network.tariffs)
    # With the copies there is no longer a sole tariff to fall back on.
    usual = {leg.kind.tariff_setting: leg.usual_tariff for leg in network.legs.values()}
    after = replace(with_settings(network, **usual), tariffs=network.tariffs + copies)
    for name, leg in network.legs.items():
        typed, where = leg.typed, np.zeros(leg.km.shape, dtype=bool)
        if only.table == leg.kind.tables[0]:
            where[leg.origin_index[only.id], :] = True
        elif only.table == leg.kind.tables[1]:
            where[:, leg.destination_index[only.id]] = True
        carriers = (carrier_names(choice or leg.usual_tariff) for choice in typed.choices)
        after = after.with_lanes(
            name,
            choice=np.where(where, typed.choice + len(typed.choices), typed.choice),
            choices=typed.choices + tuple("|".join(n + mark for n in c) for c in carriers),
            unit_price=np.where(where, typed.unit_price * times, typed.unit_price),
        )
    return after
