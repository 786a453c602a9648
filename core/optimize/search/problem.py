"""A request as arrays, in the units of what is minimised. Matrices have a row for each DC."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...network.tariffs.tariff import SLACK
from ..mip.matrix import Floats
from ..request import Request
from .modes import supply_modes, truck_lines
from .offers import Mask, Offers, leg_offers
from .part_loads import truck_rates


class Problem:
    """No delivery costs less than `rate` a unit, or exceeds `room`.

    Besides, each customer in `part_loaded` pays at least the least `excess` among the open DCs.
    """

    def __init__(self, request: Request) -> None:
        self.request = request
        network, rules = request.network, request.network.settings
        self.may_fall_short = request.lost_sale_cost is not None
        self.all_or_nothing = rules.single_sourcing and not self.may_fall_short
        self.demand = np.array([customer.demand for customer in network.customers], dtype=float)
        # Once the pieces are chosen, such a network's best flows are whole without being forced.
        self.whole_by_itself = (
            rules.whole_units and request.max_emissions is None and not (self.demand % 1).any()
        )
        self.must_ship = 0.0 if self.may_fall_short else network.total_demand
        self.plant_capacity = self._rounded([plant.capacity for plant in network.plants])
        self.capacity = self._rounded([dc.capacity for dc in network.dcs])
        self.capacity[[dc.status == "closed" for dc in network.dcs]] = 0
        self.dc_co2 = np.array([dc.monthly_co2 for dc in network.dcs], dtype=float)
        self.inbound_co2, self.outbound_co2 = (
            np.nan_to_num(km) * leg.co2_per_unit_km
            for leg, km in (
                (network.inbound, network.inbound.km.T),
                (network.outbound, network.outbound.km),
            )
        )
        self.fewest = rules.min_open or 0
        self.most = len(network.dcs) if rules.max_open is None else rules.max_open

        supply_limits = np.minimum.outer(self.plant_capacity, self.capacity)
        self.inbound = leg_offers(network.inbound, supply_limits, False, rules.whole_units)
        self.outbound = self._deliveries()
        if request.goal == "emissions":
            self._price_in_emissions()
        else:
            self._price_in_money()
        self._summarise_lanes()
        by_truck = truck_lines(network, self.capacity) if request.goal == "cost" else {}
        self.modes = supply_modes(self.inbound, len(network.dcs), by_truck)

    @cached_property
    def unavoidable_co2(self) -> Floats:
        """The least that a unit emits on its way to each customer."""
        if self.may_fall_short:
            return np.zeros(len(self.demand))
        supply, co2 = self.inbound, self.inbound_co2
        inbound = supply.least_by_lane(co2[supply.dc, supply.other], co2.shape).min(axis=1)
        landed = np.where(self.room > 0, self.outbound_co2 + inbound[:, None], np.inf)
        least: Floats = landed.min(axis=0)
        return np.nan_to_num(least, posinf=0.0)

    def allows(self, opened: Mask) -> bool:
        """Whether the rules let exactly these DCs be open."""
        dcs = list(zip(self.request.network.dcs, opened.tolist(), strict=True))
        return (
            self.fewest <= opened.sum() <= self.most
            and all(dc.status != ("closed" if is_open else "open") for dc, is_open in dcs)
            and frozenset(dc.id for dc, is_open in dcs if is_open) not in self.request.excluded
        )

    def cost_of(self, opened: Mask, supplies: Floats, deliveries: Floats) -> float:
        lost = self.lost_rate * (self.demand.sum() - deliveries.sum())
        freight = self.inbound.cost_of(supplies) + self.outbound.cost_of(deliveries)
        return float(self.fixed[opened].sum() + freight + lost)

    def _rounded(self, capacities: list[float]) -> Floats:
        limits: Floats = np.minimum(
            np.array(capacities, dtype=float), self.request.network.total_demand
        )
        return np.floor(limits + SLACK) if self.request.network.settings.whole_units else limits

    def _deliveries(self) -> Offers:
        network = self.request.network
        limits = np.outer(self.capacity > 0, self.demand)
        offers = leg_offers(network.outbound, limits, True, network.settings.whole_units)
        if not self.all_or_nothing:
            return offers
        return offers.within(self.demand[offers.other], self.capacity[offers.dc])

    def _price_in_emissions(self) -> None:
        self.fixed, self.lost_rate = self.dc_co2, 0.0
        self.inbound, self.outbound = (
            replace(offers, fixed=np.zeros(len(offers)), rate=co2[offers.dc, offers.other])
            for offers, co2 in (
                (self.inbound, self.inbound_co2),
                (self.outbound, self.outbound_co2),
            )
        )

    def _price_in_money(self) -> None:
        network, supply, delivery = self.request.network, self.inbound, self.outbound
        months = network.settings.months_factor
        self.fixed = np.array([dc.investment + months * dc.monthly_cost for dc in network.dcs])
        self.lost_rate = months * (self.request.lost_sale_cost or 0.0)
        making = np.array([plant.unit_cost for plant in network.plants])[supply.other]
        handling = np.array([dc.handling_cost for dc in network.dcs])[supply.dc]
        self.inbound, self.outbound = (
            replace(offers, fixed=months * offers.intercept, rate=months * (offers.slope + extra))
            for offers, extra in ((supply, making + handling), (delivery, 0.0))
        )

    def _summarise_lanes(self) -> None:
        network, supply, delivery = self.request.network, self.inbound, self.outbound
        shape = self.outbound_co2.shape
        most_supplied = (-supply.least_by_lane(-supply.high, self.inbound_co2.shape)).clip(0)
        self.sole_plant = (most_supplied > 0).sum(axis=1) == 1
        self.capacity = np.minimum(self.capacity, most_supplied.sum(axis=1))
        self.room = (-delivery.least_by_lane(-delivery.high, shape)).clip(0, self.capacity[:, None])
        self.capacity = np.minimum(self.capacity, self.room.sum(axis=1))
        self.rate = delivery.least_by_lane(delivery.least_average, shape)

        self.part_loaded, self.excess = np.zeros(0, dtype=np.intp), np.zeros((shape[0], 0))
        if self.request.goal == "cost" and not (self.may_fall_short or self.all_or_nothing):
            by_truck, rates = truck_rates(network.outbound, self.demand)
            if by_truck.any():
                self._add_part_loads(by_truck, rates * network.settings.months_factor)
        self.rate[self.room == 0] = self.rate[self.room > 0].max(initial=0.0)

        dearest_lanes = sum(o.at(o.high).sum() for o in (supply, delivery))
        everything = self.fixed.sum() + dearest_lanes + self.lost_rate * self.demand.sum()
        self.ceiling = 1.01 * float(everything) + 1.0  # no plan costs this much

    def _add_part_loads(self, by_truck: Mask, rates: Floats) -> None:
        delivery, wanted = self.outbound, self.demand[self.outbound.other]
        prices = np.where(delivery.holds(wanted), delivery.at(wanted), np.inf)
        whole = delivery.least_by_lane(prices, rates.shape)
        self.rate[:, by_truck] = rates[:, by_truck]
        excess = np.where(self.room > 0, whole - rates * self.demand, np.inf).clip(0)
        matters = (np.isfinite(excess) & (excess > 1e-9 * whole)).any(axis=0)
        self.part_loaded = np.flatnonzero(by_truck & matters)
        self.excess = excess[:, self.part_loaded]
