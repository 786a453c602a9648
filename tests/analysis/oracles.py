"""Small networks, and each analysis's answer on them by trying everything. No solver."""

import math
import random
from itertools import product

from core.network.changes import scaled, with_demand, with_open_dcs, with_settings
from tests.support.enumeration import monthly_cost_by_open_set
from tests.support.networks import make_network

BANDS = [
    {"tariff": "t", "kind": "all_units", "from_qty": 0, "to_qty": 2, "fixed": 2, "rate": 3},
    {"tariff": "t", "kind": "all_units", "from_qty": 2, "fixed": 3, "rate": 2},
]


def contested(seed, **settings):
    """Three DCs whose investment, freight and capacity all matter, shipping whole units."""
    pick = random.Random(seed).randint
    dcs = [
        {
            "id": id,
            "investment": pick(20, 160),
            "capacity": pick(3, 7),
            "monthly_cost": pick(0, 3),
            "monthly_co2": pick(0, 1) / 10,
        }
        for id in "ABC"
    ]
    return make_network(
        {"whole_units": "yes", **settings},
        dcs=dcs,
        customers=[{"id": id, "demand": pick(1, 3)} for id in "xyz"],
        tariffs=BANDS,
        inbound=[{"plant": "F", "dc": id, "km": pick(0, 3)} for id in "ABC"],
        outbound=[{"dc": d, "customer": c, "km": pick(1, 15)} for d in "ABC" for c in "xyz"],
    )


def best_effort(network, dcs):
    """The least unserved with these DCs open, and then the least monthly cost."""
    built, ids = with_open_dcs(network, dcs), [c.id for c in network.customers]
    ways = []
    for served in product(*(range(round(c.demand) + 1) for c in network.customers)):
        ways.append((network.total_demand - sum(served), served))
    best = (math.inf, math.inf)
    for unserved, served in sorted(ways):
        if unserved > best[0]:
            break
        costs = monthly_cost_by_open_set(with_demand(built, dict(zip(ids, served, strict=True))))
        if costs:
            best = min(best, (unserved, costs[frozenset(dcs)]))
    return best


def cheapest_timetable(network, years, growth, discount, budget):
    """Over every choice of an opening year for each DC. None if none works."""
    monthly = [
        monthly_cost_by_open_set(scaled(network, "demand", 100 * ((1 + growth / 100) ** y - 1)))
        for y in range(years)
    ]
    worth = with_settings(network, discount_rate=discount).settings.discount
    totals = []
    for opening in product(range(years + 1), repeat=len(network.dcs)):
        pairs, total = list(zip(network.dcs, opening, strict=True)), 0.0
        for year in range(years):
            spent = sum(dc.investment for dc, when in pairs if when == year)
            cost = monthly[year].get(frozenset(dc.id for dc, when in pairs if when <= year))
            if cost is None or (budget is not None and spent > budget):
                break
            total += spent * worth(12 * year) + sum(cost * worth(12 * year + m) for m in range(12))
        else:
            totals.append(total)
    return min(totals, default=None)


def cheapest_with_sizes(network, years, growth, discount, budget):
    """For one customer and a flat rate: over every run of years for each DC. None if none works."""
    worth = with_settings(network, discount_rate=discount).settings.discount
    (customer,), dcs = network.customers, network.dcs
    nearest_first = sorted(range(len(dcs)), key=lambda n: network.outbound.km[n, 0])

    def month(year, opened):
        left, cost = customer.demand * (1 + growth / 100) ** year, 0.0
        for n in (n for n in nearest_first if dcs[n] in opened):
            sent = min(left, dcs[n].capacity)
            left, cost = left - sent, cost + dcs[n].monthly_cost + sent * network.outbound.km[n, 0]
        sites = [dc.site for dc in opened if dc.site]
        return cost if left < 1e-9 and len(sites) == len(set(sites)) else math.inf

    def is_allowed(dc, run, by_year):
        if dc.today:
            return run.start == 0
        return run.stop == years or any(dc.site and o.site == dc.site for o in by_year[run.stop])

    runs = [range(0), *(range(a, b + 1) for a in range(years) for b in range(a, years))]
    best = math.inf
    for chosen in product(runs, repeat=len(dcs)):
        used = [(dc, run) for dc, run in zip(dcs, chosen, strict=True) if run]
        by_year = [[dc for dc, run in used if year in run] for year in range(years)]
        spent = [sum(dc.outlay for dc, run in used if run.start == y) for y in range(years)]
        if all(is_allowed(*pair, by_year) for pair in used) and max(spent) <= (budget or math.inf):
            months = (month(m // 12, by_year[m // 12]) * worth(m) for m in range(12 * years))
            best = min(best, sum(months) + sum(x * worth(12 * y) for y, x in enumerate(spent)))
    return best if best < math.inf else None
