"""The best plans of a tiny network, found by trying every whole-unit flow. No solver."""

import math
from functools import cache
from itertools import combinations, product


def _splits(total, parts):
    return [split for split in product(range(total + 1), repeat=parts) if sum(split) == total]


def _freight(leg, column, split):
    return sum(
        leg.terms(row, column).monthly_cost(quantity) if leg.usable[row, column] else math.inf
        for row, quantity in enumerate(split)
        if quantity
    )


def _cheapest_by_load(leg, needs, single_source=False):
    """The least freight for each way of loading the leg's origins within their capacity."""
    best = {(0,) * len(leg.origins): 0.0}
    for column, need in enumerate(needs):
        options = [
            (split, _freight(leg, column, split))
            for split in _splits(need, len(leg.origins))
            if not single_source or max(split) == need
        ]
        extended = {}
        for (loads, cost), (split, freight) in product(best.items(), options):
            after = tuple(map(sum, zip(loads, split, strict=True)))
            fits = all(q <= place.capacity for q, place in zip(after, leg.origins, strict=True))
            if fits and cost + freight < extended.get(after, math.inf):
                extended[after] = cost + freight
        best = extended
    return best


def monthly_cost_by_open_set(network):
    """Each set of DCs that the rules allow and that can serve demand, with its monthly cost."""
    rules, dcs = network.settings, network.dcs

    @cache
    def supply_cost(loads):
        return min(
            (
                freight + sum(q * p.unit_cost for q, p in zip(made, network.plants, strict=True))
                for made, freight in _cheapest_by_load(network.inbound, loads).items()
            ),
            default=math.inf,
        )

    demands = [round(customer.demand) for customer in network.customers]
    operations = [
        (
            {dc.id for dc, load in zip(dcs, loads, strict=True) if load},
            freight
            + supply_cost(loads)
            + sum(dc.handling_cost * load for dc, load in zip(dcs, loads, strict=True)),
        )
        for loads, freight in _cheapest_by_load(
            network.outbound, demands, rules.single_sourcing
        ).items()
    ]
    costs = {}
    most = len(dcs) if rules.max_open is None else rules.max_open
    for size in range(rules.min_open or 0, most + 1):
        for chosen in combinations(dcs, size):
            if any(dc.status == ("closed" if dc in chosen else "open") for dc in dcs):
                continue
            ids = frozenset(dc.id for dc in chosen)
            cost = min((cost for used, cost in operations if used <= ids), default=math.inf)
            if math.isfinite(cost):
                costs[ids] = cost + sum(dc.monthly_cost for dc in chosen)
    return costs


def total_cost_by_open_set(network):
    return {
        ids: sum(network.dc(id).investment for id in ids) + monthly * network.settings.months_factor
        for ids, monthly in monthly_cost_by_open_set(network).items()
    }


def cheapest_total(network):
    """None where no plan exists."""
    return min(total_cost_by_open_set(network).values(), default=None)
