"""Why a business with products, sites, price lists or a fleet has no plan, and what would help."""

import random

import pytest
from hypothesis import given, settings

from core.network.build import build_network
from core.network.tables import to_tables
from core.optimize.diagnosis.checks import direct_reasons
from core.optimize.diagnosis.elastic import least_stretch
from core.optimize.request import Request
from core.optimize.search.run import search
from tests.optimize.diagnosis.test_diagnosis import check_diagnosis, compiled, diagnose
from tests.support.enumeration import cheapest_total
from tests.support.networks import FLAT, make_network
from tests.support.strategies import small_businesses

PICKUP = {"vehicle": "Pickup", "payload": 20, "per_km": 1, "max_km": 100}
ORDERS = {
    "customers": [{"id": "Near"}, {"id": "Far"}],
    "products": [{"id": "Chips"}, {"id": "Nuts", "load": 2}],
    "demand": [
        {"customer": "Near", "product": "Chips", "quantity": 30},
        {"customer": "Far", "product": "Nuts", "quantity": 5},
    ],
}


def shops(settings=None, a=None, b=None, **tables):
    """Near is 5 km from either DC. Far is 60 km from A and 70 from B."""
    dcs = [{"id": "A", "investment": 1, **(a or {})}, {"id": "B", "investment": 1, **(b or {})}]
    outbound = [
        {"dc": dc, "customer": customer, "km": km}
        for dc, far in (("A", 60), ("B", 70))
        for customer, km in (("Near", 5), ("Far", far))
    ]
    customers = [{"id": "Near", "demand": 30}, {"id": "Far", "demand": 10}]
    return make_network(
        settings, **{"dcs": dcs, "customers": customers, "outbound": outbound} | tables
    )


def can_ship(network):
    saved = build_network(to_tables(network))  # as the dashboard's button stores it
    return least_stretch(compiled(saved), (), 600, lambda: False) is not None


CASES = {
    "beyond max_km": (
        shops(fleet=[PICKUP]),
        "Far is 120 km there and back from A, but your vehicles drive at most 100 km in a round, "
        "and no carrier serves it.",
        [
            "Raise the longest round of Pickup from 100 to 120 km.",
            "Use a carrier: A → Far by flat.",
        ],
    ),
    "only a small vehicle goes so far": (
        shops(fleet=[PICKUP, {"vehicle": "Bike", "payload": 4}]),
        "Far is 120 km there and back from A. The vehicles that may drive so far are too small "
        "for its delivery, and no carrier serves it.",
        ["Raise the longest round of Pickup from 100 to 120 km."],
    ),
    "a round has one origin": (
        shops(a={"capacity": 25}, b={"capacity": 25}, fleet=[PICKUP | {"max_km": None}]),
        "Near needs 30 units and may have only one DC, but the largest that can serve it has a "
        "capacity of 25.",
        [],
    ),
    "no price list for the area": (
        shops(
            {"inbound_tariff": "flat", "outbound_tariff": "town"},
            tariffs=[*FLAT, FLAT[0] | {"tariff": "town", "to_area": "Near"}],
        ),
        "Far needs 10 units, but no carrier has a price for it. Add a price list for its area, "
        "or add your own vehicles.",
        [
            "Use a carrier: A → Far by flat.",
            "Serve less: lower the demand of Far from 10 to 0 units.",
        ],
    ),
    "service share": (
        shops({"service_km": 10, "service_share": 90}),
        "90% of the goods must come from within 10 km, but at most 75% can. "
        "No DC that near can serve Far in full.",
        ["Lower the share from within 10 km from 90% to 75%."],
    ),
    "sizes on one site": (
        shops(a={"capacity": 25, "site": "S"}, b={"capacity": 35, "site": "S"}),
        "With one DC on each site, the DCs hold no more than 35 units, but demand is 40.",
        ["Raise the capacity of B from 35 to 40 units.", "Give B a site of its own."],
    ),
    "both sizes always open": (
        shops(a={"status": "open", "site": "S"}, b={"status": "open", "site": "S"}),
        "A and B are set to always open, but they are on one site, so only one can.",
        [],
    ),
    "supply limit": (
        shops(
            **ORDERS,
            supply=[
                {"plant": "F", "product": "Chips"},
                {"plant": "F", "product": "Nuts", "capacity": 3},
            ],
        ),
        "Customers order 5 pieces of Nuts, but only 3 can be made.",
        [
            "Make more pieces a month: Nuts at F from 3 to 5.",
            "Serve less: lower the demand of Far from 10 to 6 units.",
        ],
    ),
    "the maker has no lane": (
        shops(
            **ORDERS,
            plants=[{"id": "F"}, {"id": "G"}],
            inbound=[{"plant": "F", "dc": "A", "km": 1}],
            supply=[{"plant": "F", "product": "Chips"}, {"plant": "G", "product": "Nuts"}],
        ),
        "No lanes lead from a plant that makes Nuts to Far.",
        ["Also make Nuts at F, at the same cost as its dearest plant now."],
    ),
    "direct lanes are typed but off": (
        shops({"max_delivery_km": 50}, direct=[{"plant": "F", "customer": "Far", "km": 9}]),
        "Far needs 10 units and no DC within 50 km can serve it. "
        "Its shortest allowed lane is 60 km, from A.",
        ["Raise the longest delivery from 50 to 60 km.", "Allow direct delivery from the plant."],
    ),
    "a direct lane is too long": (
        shops(
            {"max_delivery_km": 50, "direct_delivery": "yes"},
            direct=[{"plant": "F", "customer": "Far", "km": 55}],
        ),
        "Far needs 10 units and no DC within 50 km can serve it. "
        "Its shortest allowed lane is 55 km, from F.",
        ["Raise the longest delivery from 50 to 55 km."],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_cause_is_named_and_each_repair_works(case):
    network, reason, first_repairs = CASES[case]
    plan = diagnose(network)
    assert [str(each) for each in plan.reasons] == [reason]
    assert [str(repair.label) for repair in plan.repairs][: len(first_repairs)] == first_repairs
    assert plan.repairs and all(can_ship(repair.network) for repair in plan.repairs)


def test_a_shop_that_is_nearer_by_way_of_another_is_not_called_unreachable():
    network = shops(fleet=[PICKUP], between=[{"from": "Near", "to": "Far", "km": 10}])
    assert direct_reasons(network) == []  # 5 + 10 + 60 km


@settings(max_examples=25)
@given(small_businesses())
def test_the_diagnosis_agrees_with_enumeration_and_its_repairs_work(network):
    possible = cheapest_total(network) is not None
    assert (least_stretch(compiled(network), (), 600, lambda: False) is not None) == possible
    if possible:
        assert not direct_reasons(network)
    else:
        check_diagnosis(network)


def troubled_fleet(seed):
    dice = random.Random(seed)

    def sometimes(value):
        return value if dice.random() < 0.35 else None

    def dc():
        return {"capacity": sometimes(dice.randint(5, 35)), "status": sometimes("closed")}

    rules = {
        "whole_units": sometimes("yes"),
        "max_open": sometimes(1),
        "max_delivery_km": sometimes(65),
        "deliveries_per_month": sometimes(3),
        "direct_delivery": sometimes("yes"),
        "service_km": 10,
        "service_share": sometimes(80),
    }
    vehicles = [
        {"vehicle": name, "payload": dice.randint(2, 25), "max_km": dice.choice([20, 125, 150])}
        for name in ("Van", "Bike")
    ]
    direct = [{"plant": "F", "customer": "Far", "km": 64, "allowed": sometimes("no")}]
    return shops(rules, dc(), dc(), fleet=vehicles, direct=direct, **(sometimes(ORDERS) or {}))


@pytest.mark.parametrize("seed", range(12))
def test_every_fleet_without_a_plan_gets_a_reason_and_repairs_that_work(seed):
    if can_ship(network := troubled_fleet(seed)):
        assert not direct_reasons(network)
    else:
        plan = diagnose(network)
        assert plan.reasons and plan.repairs
        assert all(can_ship(repair.network) for repair in plan.repairs)


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize("large", [30, 1e6])
def test_the_smallest_demand_allowed_is_served_or_named(large):
    customers = [{"id": "Near", "demand": large}, {"id": "Far", "demand": 1e-5}]
    plan = search(Request(shops(customers=customers)))
    assert {flow.destination: flow.quantity for flow in plan.outbound} == {
        "Near": large,
        "Far": 1e-5,
    }
    unreachable = shops({"max_delivery_km": 50}, customers=customers)
    assert search(Request(unreachable)).status == "infeasible"
    assert str(direct_reasons(unreachable)[0]).startswith("Far needs 0.00001 units")
