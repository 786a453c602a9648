"""An instance in the units of what is minimised. Shapes are those of the Instance."""

from dataclasses import replace

import numpy as np

from ..instance.arrays import Floats, Mask
from ..instance.instance import Instance
from ..mip import rules
from .part_loads import truck_rates
from .segments import supply_segments, truck_lines
from .side_rows import side_rows


class Problem:
    """No delivery costs less than `rate` [D, C] a unit, or exceeds `room` [D, C].

    Besides, each of the L customers in `part_loaded` pays at least the least `excess` [D, L] among
    the open DCs. Opening costs `fixed` [D].
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, self.demand = instance, instance.demand
        self.may_fall_short, self.all_or_nothing = instance.may_fall_short, instance.all_or_nothing
        # Once the pieces are chosen, such a network's best flows are whole without being forced.
        self.whole_by_itself = (
            instance.whole_units
            and not (self.demand % 1).any()
            and rules.no_rules_but(instance, rules.single_source, *rules.ON_OPENING)
        )
        self.must_ship = 0.0 if self.may_fall_short else instance.total_demand
        self.plant_capacity, self.capacity = instance.plant_capacity, instance.usable_capacity
        self.fewest, self.most = instance.fewest, instance.most

        self.inbound, self.outbound = instance.inbound_pieces, instance.outbound_pieces
        if instance.goal == "emissions":
            self._price_in_emissions()
        else:
            self._price_in_money()
        self._summarise_lanes()
        self.side = side_rows(instance, self.supplied, self.room > 0)
        by_truck = truck_lines(instance, self.capacity) if instance.goal == "cost" else {}
        self.segments = supply_segments(self.inbound, len(self.capacity), by_truck)

    def cost_of(self, opened: Mask, supplies: Floats, deliveries: Floats) -> float:
        lost = self.lost_rate * (self.demand.sum() - deliveries.sum())
        freight = self.inbound.cost_of(supplies) + self.outbound.cost_of(deliveries)
        return float(self.fixed[opened].sum() + freight + lost)

    def _price_in_emissions(self) -> None:
        self.fixed, self.lost_rate = self.instance.dc_co2, 0.0
        self.inbound, self.outbound = (
            replace(pieces, fixed=np.zeros(len(pieces)), rate=co2[pieces.dc, pieces.other])
            for pieces, co2 in (
                (self.inbound, self.instance.inbound.co2),
                (self.outbound, self.instance.outbound.co2),
            )
        )

    def _price_in_money(self) -> None:
        instance, supply, delivery = self.instance, self.inbound, self.outbound
        months = instance.months
        self.fixed = instance.investment + months * instance.running
        self.lost_rate = months * (instance.lost_sale_cost or 0.0)
        making, handling = instance.making[supply.other], instance.handling[supply.dc]
        self.inbound, self.outbound = (
            replace(pieces, fixed=months * pieces.intercept, rate=months * (pieces.slope + extra))
            for pieces, extra in ((supply, making + handling), (delivery, 0.0))
        )

    def _summarise_lanes(self) -> None:
        instance, supply, delivery = self.instance, self.inbound, self.outbound
        shape = self.instance.outbound.co2.shape
        most_supplied = (-supply.least_by_lane(-supply.high, self.instance.inbound.co2.shape)).clip(
            0
        )
        self.supplied = most_supplied > 0
        self.sole_plant = self.supplied.sum(axis=1) == 1
        self.capacity = np.minimum(self.capacity, most_supplied.sum(axis=1))
        self.room = (-delivery.least_by_lane(-delivery.high, shape)).clip(0, self.capacity[:, None])
        self.capacity = np.minimum(self.capacity, self.room.sum(axis=1))
        self.rate = delivery.least_by_lane(delivery.least_average, shape)

        self.part_loaded, self.excess = np.zeros(0, dtype=np.intp), np.zeros((shape[0], 0))
        if instance.goal == "cost" and not (self.may_fall_short or self.all_or_nothing):
            by_truck, rates = truck_rates(instance.outbound, self.demand)
            if by_truck.any():
                self._add_part_loads(by_truck, rates * instance.months)
        self.rate[self.room == 0] = self.rate[self.room > 0].max(initial=0.0)

        dearest_lanes = sum(o.at(o.high).sum() for o in (supply, delivery))
        everything = self.fixed.sum() + dearest_lanes + self.lost_rate * self.demand.sum()
        if instance.commodities:
            everything += instance.months * instance.commodities.extra.max() * self.demand.sum()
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
