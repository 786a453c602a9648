"""Plans made by hand and priced by the invoice, so that no test here waits for a solver."""

import random
from dataclasses import replace

from core.optimize.invoice import price_plan
from core.optimize.plan import Round, Stop
from core.reports.own_plan import price_own_plan
from tests.support.businesses import BOGOR, LABUAN, SERANG, at, business
from tests.support.networks import make_network


def priced(network, outbound, inbound=None, direct=None, rounds=(), bound=None):
    shipping = price_own_plan(network, outbound, inbound or {}, direct).shipping
    flows = {**shipping.flows, "outbound": outbound, "direct": direct or {}}
    invoice = price_plan(network, replace(shipping, flows=flows, rounds=tuple(rounds)))
    assert not [str(breach) for breach in invoice.breaches]
    return invoice.to_plan(bound)


def with_one_round(names=("Toko A", "Toko B"), address="Jl. Raya 1", product="Chips"):
    """From the small DC to B, then A, twice a month."""
    network = business(
        customers=[
            {"id": "A", "name": names[0], "address": address, **at(LABUAN)},
            {"id": "B", "name": names[1], **at(BOGOR)},
        ],
        products=[{"id": "chips", "name": product, "load": 2}, {"id": "sauce", "load": 8}],
    )
    trip = Round("outbound", "small", "van", (Stop("B", 20), Stop("A", 30)))
    deliveries = {("small", "A"): 60, ("small", "B"): 40}
    return network, priced(network, deliveries, {("F", "small"): 100}, rounds=[trip])


def random_plan(seed):
    """Products from two plants, by carrier, at a unit price or in a round, and an idle DC."""
    draw = random.Random(seed)
    chips, sauce, other = (draw.randint(1, 12) for _ in range(3))
    costs = ("investment", "monthly_cost", "handling_cost")
    network = business(
        {"horizon_months": draw.choice([1, 24]), "discount_rate": draw.choice([0, 10])},
        dcs=[
            {"id": id, "status": status, **{cost: draw.randint(0, 50) for cost in costs}}
            for id, status in (("small", "candidate"), ("large", draw.choice(["open", "closed"])))
        ],
        demand=[
            {"customer": "A", "product": "chips", "quantity": chips},
            {"customer": "A", "product": "sauce", "quantity": sauce},
            {"customer": "B", "product": "chips", "quantity": other},
        ],
    )
    load, from_g = 2 * chips + 8 * sauce, 2 * draw.randint(0, chips)
    rounds = [Round("outbound", "small", "van", (Stop("A", load / 2),))] * draw.randint(0, 1)
    supplies = {("F", "small"): load - from_g, ("G", "small"): from_g}
    plan = priced(network, {("small", "A"): load}, supplies, {("G", "B"): 2 * other}, rounds)
    return network, plan


def two_towns(
    names=("Toko A", "Toko B", "Toko C"), address="Jl. Raya 1", product="Chips", **tables
):
    """A second DC pays, for the shops in Bogor. Small enough to be solved and proven at once."""
    points = [LABUAN, BOGOR, (BOGOR[0] + 0.1, BOGOR[1])]
    shops = [
        {"id": f"C{n}", "name": name, "address": address, **at(point)}
        for n, (name, point) in enumerate(zip(names, points, strict=True))
    ]
    usual = {
        "plants": [{"id": "Dapur", **at(SERANG)}],
        "dcs": [
            {"id": "Serang", "investment": 0, "monthly_cost": 10, "today": "yes", **at(SERANG)},
            {"id": "Bogor", "investment": 3000, "monthly_cost": 100, "site": "B", **at(BOGOR)},
            {
                "id": "Bogor besar",
                "investment": 9000,
                "monthly_cost": 200,
                "site": "B",
                **at(BOGOR),
            },
        ],
        "customers": shops,
        "products": [{"id": "chips", "name": product, "load": 2}],
        "demand": [{"customer": shop["id"], "product": "chips", "quantity": 8} for shop in shops],
        "fleet": [{"vehicle": "pikap", "payload": 100, "per_km": 2, "per_trip": 10}],
    }
    rules = {"unit": "kg", "deliveries_per_month": 4, "horizon_months": 12}
    return make_network(rules, **usual | tables)
