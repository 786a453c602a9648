"""Customers that the lanes, carriers and vehicles cannot serve in full, each with the cause."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...network.network import Network
from ...network.places import Place
from ...text.messages import Message, msg
from ..instance.arrays import Floats, Mask
from ..instance.instance import Instance
from .wording import exceeds, names, told_apart


class Reach:
    """`through` [D] is the most that can pass each DC, and `offered` [D, C] on to each customer."""

    def __init__(self, network: Network, instance: Instance) -> None:
        self.network, self.instance, self.arcs = network, instance, instance.outbound
        self.origins: list[Place] = [*network.dcs, *network.plants][: len(instance.dc_ids)]
        supply = np.where(instance.inbound.usable, instance.inbound.most, 0.0).sum(axis=1)
        self.through = np.where(instance.never_open, 0.0, np.minimum(supply, instance.dc_limit))
        through = self.through[:, None]
        self._carried = np.where(self.arcs.usable, np.minimum(self.arcs.most, through), 0.0)
        self._in_range = self._within_a_round()
        self._driven = np.where(self.arcs.drivable & self._in_range, through, 0.0)
        self.offered = np.maximum(self._carried, self._driven)

    def unserved(self) -> Iterator[Message]:
        if not self.through.any():
            return  # the totals have said so
        customers, single = self.network.customers, self.instance.single_sourcing
        carried = self._carried.max(axis=0) if single else self._carried.sum(axis=0)
        most = np.maximum(carried, self._driven.max(axis=0))
        short = [k for k, customer in enumerate(customers) if exceeds(customer.demand, most[k])]
        short.sort(key=lambda k: -customers[k].demand)
        causes: dict[str, list[tuple[Message, Place]]] = defaultdict(list)
        for k in short:
            one_origin = single or most[k] > carried[k]
            reason = (
                self._served_in_part(k, float(most[k]), one_origin)
                if most[k]
                else self._out_of_reach(k)
            )
            causes[reason.template].append((reason, customers[k]))
        for (reason, _), *others in causes.values():  # the largest customer stands for its cause
            yield reason
            if others:
                yield msg("The same goes for {names}.", names=names(other for _, other in others))
        if not short:
            yield from self._without_a_maker()

    def _within_a_round(self) -> Mask:
        """[C] False where no round, however it is routed, can bring a customer's drop."""
        arcs, network, demand = self.arcs, self.network, self.instance.demand
        lanes = arcs.drivable & (self.through > 0)[:, None]
        alone = np.where(lanes, arcs.most_driven, 0.0).max(axis=0) >= demand - 1e-6
        if not (lanes.any(axis=0) & ~alone).any():
            return np.ones(len(demand), dtype=bool)
        # Typed distances may make a way through other stops shorter than a customer's own lane.
        first, hops = np.where(lanes, arcs.km, np.inf).min(axis=0), network.between_km
        km = _shortest_ways(first, hops) + _shortest_ways(first, hops.T)
        payload = np.max([v.payload * (km <= v.max_km + 1e-6) for v in network.fleet], axis=0)
        calls = np.array([network.calls_needed(customer) for customer in network.customers])
        brought = payload * calls * network.settings.deliveries_per_month
        return np.asarray(alone | (brought * (1 + 1e-6) >= demand) | ~lanes.any(axis=0))

    def _without_a_maker(self) -> Iterator[Message]:
        instance, catalogue, kinds = (
            self.instance,
            self.instance.catalogue,
            self.instance.commodities,
        )
        if not (catalogue and kinds):
            return
        arrives = (kinds.made @ instance.inbound.usable.T) @ (self.offered > 0)
        for id, kind, orders in zip(
            catalogue.ids, catalogue.commodity, catalogue.orders, strict=True
        ):
            if len(missing := np.flatnonzero((orders > 0) & ~arrives[kind])):
                yield msg(
                    "No lanes lead from a plant that makes {product} to {names}.",
                    product=self.network.product(id).label,
                    names=names(self.network.customers[k] for k in missing),
                )

    def _served_in_part(self, column: int, most: float, single: bool) -> Message:
        customer, instance = self.network.customers[column], self.instance
        need = {"name": customer.label, "demand": told_apart(customer.demand, most), "most": most}
        lanes = self.arcs.usable[:, column] | (self._driven[:, column] > 0)
        held = instance.dc_limit[lanes & ~instance.never_open]
        if not math.isclose(most, held.max() if single else held.sum()):
            if single:
                return msg(
                    "{name} needs {demand} units and may have only one DC, but the lanes to it "
                    "carry at most {most} each. Check the tariff's last band and the shipments "
                    "a month.",
                    **need,
                )
            return msg(
                "{name} needs {demand} units, but the lanes to it carry at most {most}. "
                "Check the tariff's last band and the shipments a month.",
                **need,
            )
        longest = self.network.settings.max_delivery_km
        which = (
            msg("within {km} km", km=longest)
            if longest is not None and (self.arcs.km[:, column] > longest).any()
            else msg("that can serve it")
        )
        if single:
            return msg(
                "{name} needs {demand} units and may have only one DC, but the largest {which} "
                "has a capacity of {most}.",
                which=which,
                **need,
            )
        return msg(
            "{name} needs {demand} units, but the DCs {which} hold only {most}.",
            which=which,
            **need,
        )

    def _out_of_reach(self, column: int) -> Message:
        network, arcs, customer = self.network, self.arcs, self.network.customers[column]
        need = {"name": customer.label, "demand": customer.demand}
        km, longest = arcs.km[:, column], network.settings.max_delivery_km
        exists = ~(np.isnan(km) & np.isnan(arcs.unit_price[:, column]))
        if not exists.any():
            return msg(
                "{name} needs {demand} units but has no distance to any DC. "
                "Type one, or give the places coordinates.",
                **need,
            )
        allowed = exists & arcs.allowed[:, column]
        if not allowed.any():
            return msg("{name} needs {demand} units and every lane to it is forbidden.", **need)
        if longest is not None and (km[allowed] > longest).all():
            nearest = int(np.where(allowed, km, np.inf).argmin())
            return msg(
                "{name} needs {demand} units and no DC within {km} km can serve it. "
                "Its shortest allowed lane is {distance} km, from {dc}.",
                km=longest,
                dc=self.origins[nearest].label,
                distance=float(km[nearest]),
                **need,
            )
        if not self._in_range[column]:
            return self._too_far_to_drive(column)
        rows = np.flatnonzero(arcs.usable[:, column] | arcs.drivable[:, column])
        if not len(rows):
            return msg(
                "{name} needs {demand} units, but no carrier has a price for it. "
                "Add a price list for its area, or add your own vehicles.",
                **need,
            )
        in_reach = names(self.origins[row] for row in rows)
        if self.instance.never_open[rows].all():
            return msg(
                "{name} needs {demand} units and is within reach only of {names}, "
                "set to never open.",
                names=in_reach,
                **need,
            )
        return msg(
            "{name} needs {demand} units and is within reach only of {names}, where no goods can "
            "pass. Check the capacity, status and lanes from the plant.",
            names=in_reach,
            **need,
        )

    def _too_far_to_drive(self, column: int) -> Message:
        lanes, fleet = self.arcs.drivable[:, column] & (self.through > 0), self.network.fleet
        nearest = int(np.where(lanes, self.arcs.km[:, column], np.inf).argmin())
        km, longest = 2 * self.arcs.km.item(nearest, column), max(v.max_km for v in fleet)
        trip = {
            "name": self.network.customers[column].label,
            "origin": self.origins[nearest].label,
            "km": told_apart(km, longest) if km > longest else km,
        }
        if km > longest:
            return msg(
                "{name} is {km} km there and back from {origin}, but your vehicles drive at most "
                "{most} km in a round, and no carrier serves it.",
                most=longest,
                **trip,
            )
        return msg(
            "{name} is {km} km there and back from {origin}. The vehicles that may drive so far "
            "are too small for its delivery, and no carrier serves it.",
            **trip,
        )


def _shortest_ways(first: Floats, hops: Floats) -> Floats:
    """The least km to each stop, starting with a `first` leg and going on by any `hops`."""
    hops, km, changed = np.nan_to_num(hops, nan=np.inf), first, np.isfinite(first)
    while changed.any():
        onward = (km[changed, None] + hops[changed]).min(axis=0)
        km, changed = np.minimum(km, onward), onward < km - 1e-9
    return km
