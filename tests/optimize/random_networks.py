"""Seeded requests too large to enumerate, with fractions, rupiah-sized prices and every option."""

import random
from dataclasses import replace
from itertools import pairwise

from core.optimize.request import Request
from core.optimize.search.run import search
from tests.support.networks import make_network


def random_request(seed):
    """Some are narrowed from their own best plan, so that the option binds."""
    dice = random.Random(seed)
    request = plain_request(dice)
    if dice.random() < 0.25 and (usual := search(replace(request, gap=0.02))).found:
        if dice.random() < 0.5:
            return replace(request, excluded=(frozenset(usual.open_dcs),), start=usual)
        return replace(request, max_emissions=usual.emissions * dice.uniform(0.85, 1), start=usual)
    return request


def plain_request(dice):
    def sometimes(value, chance=0.2):
        return value if dice.random() < chance else None

    money = dice.choice([1, 1, 10_000])
    whole = sometimes("yes")
    dcs, customers, plants = dice.randint(3, 6), dice.randint(4, 8), dice.choice([1, 1, 2, 3])
    demands = [round(dice.uniform(1, 40), 0 if whole else 1) for _ in range(customers)]
    total, mixed = sum(demands), dice.choice([0, 0.2])

    def lane(**ends):
        return {
            **ends,
            "km": round(dice.uniform(0, 60), dice.choice([0, 2])),
            "tariff": sometimes(dice.choice(["a", "b", "a|b"]), mixed),
            "shipments": sometimes(dice.randint(2, 3), mixed),
            "allowed": sometimes("no", 0.05),
        }

    fewest = sometimes(dice.randint(1, 3))
    network = make_network(
        {
            "inbound_tariff": "a",
            "outbound_tariff": "b",
            "horizon_months": sometimes(12),
            "single_sourcing": sometimes("yes"),
            "whole_units": whole,
            "max_delivery_km": sometimes(50),
            "min_open": fewest,
            "max_open": sometimes(dice.randint(fewest or 2, 4)),
        },
        plants=[
            {
                "id": f"F{n}",
                "capacity": sometimes(round(total * dice.uniform(1, 1.5) / plants, 1), 0.6),
                "unit_cost": sometimes(money * dice.randint(1, 90)),
            }
            for n in range(plants)
        ],
        dcs=[
            {
                "id": f"D{n}",
                "investment": money * dice.choice([0, 300, 3000, 3000]) * dice.randint(1, 9),
                "capacity": sometimes(round(total * dice.uniform(0.2, 0.7), 1), 0.9),
                "monthly_cost": sometimes(money * dice.randint(1, 900)),
                "handling_cost": sometimes(money * dice.randint(1, 90)),
                "monthly_co2": sometimes(dice.randint(1, 9), 0.5),
                "status": sometimes(dice.choice(["open", "closed"]), 0.1),
            }
            for n in range(dcs)
        ],
        customers=[{"id": f"C{n}", "demand": demand} for n, demand in enumerate(demands)],
        tariffs=random_tariff(dice, "a", 30, money) + random_tariff(dice, "b", 12, money),
        inbound=[lane(plant=f"F{p}", dc=f"D{d}") for p in range(plants) for d in range(dcs)],
        outbound=[lane(dc=f"D{d}", customer=f"C{c}") for d in range(dcs) for c in range(customers)],
    )
    return Request(
        network,
        gap=0,
        lost_sale_cost=sometimes(money * dice.randint(100, 900)),
        goal=sometimes("emissions", 0.1) or "cost",
    )


def random_tariff(dice, name, step, money):
    kind = dice.choice(["all_units", "incremental", "trucks"])
    terms = {
        "tariff": name,
        "kind": kind,
        "per": dice.choice(["km", "km", "km", "shipment"]),
        "minimum": dice.choice([None, None, None, money * dice.randint(100, 2000)]),
        "bill_up": dice.choice([None, None, "yes"]),
    }
    bases = [None, None, money * dice.randint(1, 900), money * dice.randint(1, 900)]
    if kind == "trucks":
        sizes = dice.sample(range(step, 3 * step), dice.randint(1, 2))
        return [
            {
                **terms,
                "to_qty": size,
                "fixed": money * dice.randint(3 * size, 6 * size),
                "base": dice.choice(bases),
            }
            for size in sizes
        ]
    edges = [0, *sorted(dice.sample(range(3, 3 * step), dice.randint(0, 2)))]
    edges.append(dice.choice([None, None, edges[-1] + 2 * step]))
    base = dice.choice(bases)
    return [
        {
            **terms,
            "from_qty": start,
            "to_qty": end,
            "fixed": money * dice.choice([0, dice.randint(1, 40)]),
            "rate": money * dice.randint(1, 9),
            "base": base,
        }
        for start, end in pairwise(edges)
    ]


def in_other_units(network, factor):
    """The same business with `factor` new units to each old one, so at the same cost."""

    def band(band):
        ends = {"from_qty": band.from_qty * factor, "to_qty": band.to_qty * factor}
        return replace(band, rate=band.rate / factor, **ends)

    return replace(
        network,
        plants=tuple(
            replace(plant, capacity=plant.capacity * factor, unit_cost=plant.unit_cost / factor)
            for plant in network.plants
        ),
        dcs=tuple(
            replace(dc, capacity=dc.capacity * factor, handling_cost=dc.handling_cost / factor)
            for dc in network.dcs
        ),
        customers=tuple(replace(c, demand=c.demand * factor) for c in network.customers),
        tariffs=tuple(replace(t, bands=tuple(map(band, t.bands))) for t in network.tariffs),
    )
