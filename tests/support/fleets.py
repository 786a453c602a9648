"""Seeded businesses with a fleet, and their best plans by trying everything. No solver."""

import math
import random
from collections import Counter
from functools import cache
from itertools import combinations, pairwise, permutations, product

from core.optimize.invoice import price_plan
from core.optimize.plan import Round, Shipping, Stop
from tests.support.networks import make_network

TARIFFS = [
    {"tariff": "truck", "kind": "trucks", "from_qty": 0, "to_qty": 15, "fixed": 2, "rate": 0},
    {"tariff": "bands", "kind": "all_units", "from_qty": 0, "to_qty": 20, "rate": 0.2},
    {"tariff": "bands", "kind": "all_units", "from_qty": 20, "rate": 0.1},
    {"tariff": "cargo", "kind": "all_units", "from_qty": 0, "fixed": 2, "rate": 0.2},
]
VAN = {"vehicle": "van", "payload": 10, "per_km": 1, "per_trip": 5}


def on_a_line(shops, dcs=({"id": "D", "at": 0},), fleet=(VAN,), settings=None, **tables):
    """`shops` holds (position, demand). The one plant is 0 km from every DC, and has no carrier."""
    ids = [f"C{number}" for number in range(len(shops))]
    spots = {id: at for id, (at, _) in zip(ids, shops, strict=True)}
    defaults = {
        "outbound": [
            {"dc": dc["id"], "customer": id, "km": abs(dc["at"] - at)}
            for dc in dcs
            for id, at in spots.items()
        ],
        "between": [
            {"from": a, "to": b, "km": abs(spots[a] - spots[b])} for a, b in combinations(ids, 2)
        ],
    }
    return make_network(
        {"inbound_tariff": "flat", **(settings or {})},
        dcs=[{"investment": 0} | {k: v for k, v in dc.items() if k != "at"} for dc in dcs],
        customers=[{"id": id, "demand": need} for id, (_, need) in zip(ids, shops, strict=True)],
        fleet=list(fleet),
        **{name: rows for name, rows in (defaults | tables).items() if rows},
    )


def random_business(seed, shops=4, dcs=2, largest_drop=9, plants=1):
    """Its km need be neither symmetric nor shortest, and each rule comes up now and then."""
    rng = random.Random(seed)

    def sometimes(chance, **values):
        return values if rng.random() < chance else {}

    visits = rng.choice([1, 2])
    ids = {
        kind: [f"{kind}{n}" for n in range(count)]
        for kind, count in zip("FDC", (plants, dcs, shops), strict=True)
    }
    spot = {id: (rng.uniform(0, 30), rng.uniform(0, 30)) for kind in ids.values() for id in kind}

    def km(a, b):
        return round(math.dist(spot[a], spot[b]) * rng.uniform(1, 1.5)) + 1

    def lanes(start, kind):
        return [
            {start: a, "customer": b, "km": km(a, b)} | sometimes(0.08, allowed="no")
            for a, b in product(ids[kind], ids["C"])
        ]

    demand = [visits * rng.randint(0, largest_drop) for _ in range(shops - 1)] + [2 * visits]
    settings = {
        "inbound_tariff": rng.choice(["truck", "bands"]),
        "deliveries_per_month": visits,
        "horizon_months": rng.choice([1, 3]),
        "single_sourcing": "yes",
        **sometimes(0.5, outbound_tariff="cargo"),
        **sometimes(0.25, direct_delivery="yes"),
        **sometimes(0.2, whole_units="yes"),
        **sometimes(0.15, max_open=max(1, dcs - 1)),
        **sometimes(0.25, service_km=20, service_share=rng.choice([40, 70])),
    }
    fleet = [
        {"vehicle": name, "payload": payload, "per_km": per_km, "per_trip": rng.randint(0, 20)}
        | sometimes(0.4, per_stop=3)
        | sometimes(0.4, max_stops=rng.randint(2, 4))
        | sometimes(0.4, max_km=rng.randint(45, 90))
        for name, payload, per_km in [("truck", 16, 1.5), ("van", 8, 1)][: rng.randint(1, 2)]
    ]
    sites = [
        {"id": id, "investment": rng.randint(0, 60), "handling_cost": rng.choice([0, 0.5])}
        | sometimes(0.5, capacity=round(sum(demand) * rng.uniform(1, 1.8) / dcs) + 1)
        | sometimes(0.1, status=rng.choice(["open", "closed"]))
        for id in ids["D"]
    ]
    return make_network(
        settings,
        plants=[{"id": id} for id in ids["F"]],
        dcs=sites,
        customers=[{"id": id, "demand": need} for id, need in zip(ids["C"], demand, strict=True)],
        tariffs=TARIFFS,
        fleet=fleet,
        inbound=[{"plant": a, "dc": b, "km": km(a, b)} for a, b in product(ids["F"], ids["D"])],
        outbound=lanes("dc", "D"),
        direct=lanes("plant", "F"),
        between=[{"from": a, "to": b, "km": km(a, b)} for a, b in permutations(ids["C"], 2)],
    )


def every_invoice(network):
    """The cheapest valid plan for each way of serving each shop whole, from one plant."""
    visits, plant = network.settings.deliveries_per_month, network.plants[0].id
    shops = [customer for customer in network.customers if customer.demand]
    origins = [("outbound", dc.id) for dc in network.dcs]
    origins += [("direct", plant)] * network.settings.direct_delivery

    def one_round(leg, origin, group):
        lanes, load = network.legs[leg], sum(shop.demand for shop in group) / visits
        for order, vehicle in product(permutations(group), network.fleet):
            row, at = lanes.origin_index[origin], [lanes.destination_index[c.id] for c in order]
            km = lanes.km[row, at[0]] + lanes.km[row, at[-1]]
            km += sum(network.between_km[pair] for pair in pairwise(at))
            if (
                load <= vehicle.payload
                and km <= vehicle.max_km
                and len(at) <= (vehicle.max_stops or 99)
            ):
                stops = tuple(Stop(shop.id, shop.demand / visits) for shop in order)
                yield vehicle.trip_cost(km, len(at)), Round(leg, origin, vehicle.vehicle, stops)

    @cache
    def best_rounds(leg, origin, group):
        best = (math.inf if group else 0.0), ()
        for size in range(len(group)):
            for others in combinations(group[1:], size):
                rest, rounds = best_rounds(
                    leg, origin, tuple(c for c in group[1:] if c not in others)
                )
                for cost, trip in one_round(leg, origin, (group[0], *others)):
                    best = min(best, (cost + rest, (trip, *rounds)), key=lambda pair: pair[0])
        return best

    modes = [True, False] if network.settings.outbound_tariff else [True]
    for ways in product(product(origins, modes), repeat=len(shops)):
        flows, rounds = {leg: Counter() for leg in network.legs}, []
        for shop, ((leg, origin), _) in zip(shops, ways, strict=True):
            flows[leg][origin, shop.id] = shop.demand
            if leg == "outbound":
                flows["inbound"][plant, origin] += shop.demand
        for origin in origins:
            group = tuple(c for c, way in zip(shops, ways, strict=True) if way == (origin, True))
            rounds.append(best_rounds(*origin, group))
        if any(cost == math.inf for cost, _ in rounds):
            continue
        opened = {dc for _, dc in flows["inbound"]} | {
            dc.id for dc in network.dcs if dc.status == "open"
        }
        trips = tuple(trip for _, some in rounds for trip in some)
        if not (invoice := price_plan(network, Shipping(opened, flows, {}, trips))).breaches:
            yield invoice
