"""The best plans of a tiny network, found by trying every flow of whole pieces. No solver."""

import math
from collections import Counter
from functools import cache
from itertools import combinations, product
from operator import add, mul


def _splits(total, parts):
    return [split for split in product(range(total + 1), repeat=parts) if sum(split) == total]


class _Ways:
    """A state holds, for each origin, the pieces of each product that it has sent."""

    def __init__(self, network, lost_sale_cost):
        self.network, self.lost_sale_cost = network, lost_sale_cost
        self.loads = [each.load for each in network.products] if network.by_product else [1]
        self.supply_cost = cache(self.supply_cost)

    def load(self, pieces):
        return sum(map(mul, pieces, self.loads))

    def options(self, lanes, column, needs, lost_sale_cost=None):
        """Each way to meet one place's needs over (leg, row) lanes: the sends and their cost."""
        losing = lost_sale_cost is not None
        for splits in product(*(_splits(need, len(lanes) + losing) for need in needs)):
            sends = tuple(zip(*splits, strict=True))
            cost = lost_sale_cost * self.load(sends[-1]) if losing else 0.0
            for (leg, row), load in zip(lanes, map(self.load, sends), strict=False):
                if load:
                    usable = leg.usable[row, column]
                    cost += leg.terms(row, column).monthly_cost(load) if usable else math.inf
            if math.isfinite(cost):
                yield sends[: len(lanes)], cost

    def extended(self, best, options, places):
        after = {}
        for ((state, near), cost), (sends, more_near, more) in product(best.items(), options):
            sent = tuple(tuple(map(add, *pair)) for pair in zip(state, sends, strict=True))
            if all(self.load(s) <= place.capacity for s, place in zip(sent, places, strict=True)):
                key = sent, near + more_near
                after[key] = min(cost + more, after.get(key, math.inf))
        return after

    def making(self, plant, pieces):
        cost = plant.unit_cost * self.load(pieces)
        for each, count in zip(self.network.products, pieces, strict=False):
            terms = plant.terms_for(each.id)
            if count:
                cost += count * terms.unit_cost if terms and count <= terms.capacity else math.inf
        return cost

    def supply_cost(self, through_dcs, direct):
        plants = self.network.plants
        lanes = [(self.network.inbound, row) for row in range(len(plants))]
        best = {(direct or ((0,) * len(self.loads),) * len(plants), 0): 0.0}
        for column, needs in enumerate(through_dcs):
            options = [(sends, 0, cost) for sends, cost in self.options(lanes, column, needs)]
            best = self.extended(best, options, plants)
        totals = (cost + sum(map(self.making, plants, made)) for (made, _), cost in best.items())
        return min(totals, default=math.inf)

    def operations(self):
        """The DCs that each way of shipping uses, and its cost but for running them."""
        network, rules, dcs = self.network, self.network.settings, self.network.dcs
        legs = [network.outbound, *[network.direct] * rules.direct_delivery]
        lanes = [(leg, row) for leg in legs for row in range(len(leg.origins))]
        places = [leg.origins[row] for leg, row in lanes]
        best = {(((0,) * len(self.loads),) * len(lanes), 0): 0.0}
        for column, customer in enumerate(network.customers):
            needs = network.product_demand[column] if network.by_product else [customer.demand]
            is_near = [
                bool(rules.service_share) and not leg.km[row, column] > rules.service_km
                for leg, row in lanes
            ]
            options = [
                (sends, sum(map(mul, map(self.load, sends), is_near)), cost)
                for sends, cost in self.options(
                    lanes, column, map(round, needs), self.lost_sale_cost
                )
                if not rules.single_sourcing or sum(map(any, sends)) <= 1
            ]
            best = self.extended(best, options, places)
        for (sent, near), cost in best.items():
            loads = list(zip(dcs, map(self.load, sent), strict=False))
            if 100 * near >= (rules.service_share or 0) * sum(map(self.load, sent)):
                cost += self.supply_cost(sent[: len(dcs)], sent[len(dcs) :])
                handling = sum(dc.handling_cost * load for dc, load in loads)
                yield {dc.id for dc, load in loads if load}, cost + handling


def monthly_cost_by_open_set(network, lost_sale_cost=None):
    """Each set of DCs that the rules allow and that can serve demand, with its monthly cost."""
    rules, dcs = network.settings, network.dcs
    operations = list(_Ways(network, lost_sale_cost).operations())
    costs = {}
    most = len(dcs) if rules.max_open is None else rules.max_open
    for size in range(rules.min_open or 0, most + 1):
        for chosen in combinations(dcs, size):
            if any(dc.status == ("closed" if dc in chosen else "open") for dc in dcs):
                continue
            if max(Counter(dc.site for dc in chosen if dc.site).values(), default=0) > 1:
                continue
            ids = frozenset(dc.id for dc in chosen)
            cost = min((cost for used, cost in operations if used <= ids), default=math.inf)
            if math.isfinite(cost):
                costs[ids] = cost + sum(dc.monthly_cost for dc in chosen)
    return costs


def total_cost_by_open_set(network, lost_sale_cost=None):
    return {
        ids: sum(network.dc(id).outlay for id in ids) + monthly * network.settings.months_factor
        for ids, monthly in monthly_cost_by_open_set(network, lost_sale_cost).items()
    }


def cheapest_total(network, lost_sale_cost=None):
    """None where no plan exists."""
    return min(total_cost_by_open_set(network, lost_sale_cost).values(), default=None)
