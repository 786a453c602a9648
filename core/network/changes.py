"""Changed copies of a network, for what-if questions and repairs."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..text.faults import InputError
from ..text.messages import msg
from .lanes import Lanes, Leg
from .network import Network
from .places import Place

Factor = Literal["demand", "investment", "freight", "capacity"]
FACTORS = {
    "demand": msg("Demand"),
    "investment": msg("Investment"),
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
    customers = (replace(c, demand=float(demand.get(c.id, c.demand))) for c in network.customers)
    return replace(network, customers=tuple(customers))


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

    def changed(place: Place) -> Place:
        value = getattr(place, factor)
        if math.isinf(value) or (only and only.id != place.id):
            return place
        value = float(f"{value * times:.14g}")  # 200 * 1.1 is 220, not 220.00000000000003
        if factor == "demand" and network.settings.whole_units:
            value = float(math.ceil(value))
        figure: dict[str, Any] = {factor: value}
        return replace(place, **figure)

    table = "customers" if factor == "demand" else "dcs"
    changes: dict[str, Any] = {table: tuple(map(changed, getattr(network, table)))}
    return replace(network, **changes)


def _scaled_freight(network: Network, times: float, only: Target | None) -> Network:
    if only is None:
        return replace(network, tariffs=tuple(tariff.scaled(times) for tariff in network.tariffs))

    # The lanes of one place move to scaled copies of their tariffs.
    mark = "*" * (1 + max(tariff.name.count("*") for tariff in network.tariffs))
    copies = tuple(replace(t.scaled(times), name=t.name + mark) for t in network.tariffs)

    def moved(leg: Leg, where: Any) -> Lanes:
        choice = np.array(leg.typed.choice)
        choice[where] += len(leg.contracts)
        added = tuple("|".join(t.name + mark for t in contract) for contract in leg.contracts)
        return replace(leg.typed, choice=choice, choices=leg.typed.choices + added)

    inbound, outbound = network.inbound, network.outbound
    if only.table == "dcs":
        index = outbound.origin_index[only.id]
        lanes = moved(inbound, np.s_[:, index]), moved(outbound, np.s_[index, :])
    else:
        lanes = inbound.typed, moved(outbound, np.s_[:, outbound.destination_index[only.id]])
    # With the copies there is no longer a sole tariff to fall back on.
    usual = ["|".join(tariff.name for tariff in leg.contracts[0]) for leg in (inbound, outbound)]
    return replace(
        with_settings(network, inbound_tariff=usual[0], outbound_tariff=usual[1]),
        tariffs=network.tariffs + copies,
        inbound_lanes=lanes[0],
        outbound_lanes=lanes[1],
    )
