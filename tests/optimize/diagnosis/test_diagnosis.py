import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

from benchmarks.generator import generate
from core.network.build import build_network
from core.network.changes import scaled, with_demand, with_place, with_settings
from core.network.tables import to_tables
from core.optimize.diagnosis.checks import direct_reasons
from core.optimize.diagnosis.elastic import least_stretch
from core.optimize.diagnosis.explain import explain
from core.optimize.diagnosis.limits import lifted, limits_in_force
from core.optimize.diagnosis.pooling import PooledCustomers
from core.optimize.instance.compile import compile_request
from core.optimize.mip.highs import run_highs
from core.optimize.mip.model import build_model
from core.optimize.request import Request
from core.optimize.solving import solve_request
from core.text.language import speaking
from tests.support.enumeration import cheapest_total
from tests.support.networks import make_network
from tests.support.strategies import small_networks


def diagnose(network):
    return explain(network, 600, lambda plan: None, lambda: False)


def reasons(network):
    return [str(reason) for reason in diagnose(network).reasons]


def labels(network):
    return [str(repair.label) for repair in diagnose(network).repairs]


def compiled(network):
    return compile_request(Request(network))


def has_plan(network):
    return run_highs(build_model(compiled(network)).pyomo, gap=1).found


def with_statuses(network, **statuses):
    dcs = (replace(dc, status=statuses.get(dc.id, dc.status)) for dc in network.dcs)
    return replace(network, dcs=tuple(dcs))


@pytest.mark.parametrize("model", ["exact", "published"])
def test_35_percent_more_demand_exceeds_the_dcs(cilegon, model):
    plan = solve_request(Request(scaled(cilegon, "demand", 35), model))
    assert plan.status == "infeasible"
    assert plan.to_dict()["reasons"] == ["652 units exceed the 650 that the DCs hold."]
    with speaking("id"):
        assert "652 unit melebihi" in str(plan.reasons[0])
    larger, smaller = (repair.network for repair in plan.repairs)
    assert sum(dc.capacity for dc in larger.dcs) == 653  # demand is 652.05
    assert smaller.total_demand == pytest.approx(650)
    assert all(solve_request(Request(network, model)).found for network in (larger, smaller))


def test_figures_that_round_alike_are_told_apart(cilegon):
    assert reasons(with_demand(cilegon, {"C1": 229.004})) == [
        "650.004 units exceed the 650 that the DCs hold."
    ]


def test_a_customer_out_of_reach_is_named_with_the_shortest_reach_that_works(cilegon):
    network = with_settings(cilegon, max_delivery_km=30)
    assert reasons(network)[0].startswith(
        "Cikande needs 181 units and no DC within 30 km can serve it."
    )
    assert labels(network)[0] == "Raise the longest delivery from 30 to 41 km."
    assert not has_plan(with_settings(cilegon, max_delivery_km=40.99))


def test_contradictory_rules_are_both_named(cilegon):
    forced = with_statuses(with_settings(cilegon, max_open=3), P1="open", P2="open", P3="open")
    assert reasons(with_statuses(forced, P4="open")) == [
        "Cilegon, Taktakan, Mancak and Pontang are set to always open, but at most 3 may be open."
    ]
    closed = with_statuses(with_settings(cilegon, min_open=4), P3="closed")
    assert reasons(closed) == [
        "The fewest DCs open is set to 4, but with Mancak set to never open only 3 can be."
    ]
    assert labels(closed) == ["Lower the fewest DCs open from 4 to 3.", "Allow Mancak to open."]


@pytest.mark.parametrize(
    ("change", "reason", "repair"),
    [
        (
            lambda n: with_settings(n, max_open=2),
            "With at most 2 DCs open, the DCs hold no more than 400 units, but demand is 483.",
            "Raise the most DCs open from 2 to 3.",
        ),
        (
            lambda n: with_place(n, "plants", "FP", capacity=400),
            "483 units exceed the 400 that the plant can make.",
            "Raise the capacity of Merak from 400 to 483 units.",
        ),
        (
            lambda n: with_statuses(n, P1="closed"),
            "483 units exceed the 450 that the DCs hold with Cilegon set to never open.",
            "Allow Cilegon to open.",
        ),
        (
            lambda n: with_demand(with_settings(n, single_sourcing=True), {"C3": 210}),
            "Cikande needs 210 units and may have only one DC, but the largest that can serve it "
            "has a capacity of 200.",
            "Let a customer be served by more than one DC.",
        ),
        (
            lambda n: with_demand(with_settings(n, whole_units=True), {"C1": 61.5}),
            "Only whole units may be shipped, but demand has a fraction at Kragilan (61.5).",
            "Round demand up to whole units (0.5 more in all).",
        ),
    ],
)
def test_a_single_cause_and_its_first_repair(cilegon, change, reason, repair):
    assert reasons(change(cilegon)) == [reason]
    assert labels(change(cilegon))[0] == repair


def test_causes_that_combine_are_named_without_the_blameless():
    network = make_network(
        {"max_open": 1, "max_delivery_km": 10, "whole_units": "yes", "single_sourcing": "yes"},
        dcs=[{"id": "West", "investment": 1}, {"id": "East", "investment": 1}],
        customers=[{"id": "A", "demand": 5}, {"id": "B", "demand": 7}],
        outbound=[
            {"dc": dc, "customer": customer, "km": km}
            for dc, lengths in (("West", (1, 25)), ("East", (30, 1)))
            for customer, km in zip("AB", lengths, strict=True)
        ],
    )
    assert direct_reasons(network) == []
    plan = solve_request(Request(network))
    assert plan.to_dict()["reasons"] == [
        "The 12 units of demand cannot all be delivered under these limits: "
        "at most 1 DC open and no delivery over 10 km."
    ]
    assert [str(repair.label) for repair in plan.repairs] == [
        "Raise the most DCs open from 1 to 2.",
        "Raise the longest delivery from 10 to 25 km.",
        "Serve less: lower the demand of A from 5 to 0 units.",
    ]


def test_two_faults_get_one_repair_that_mends_both(cilegon):
    network = with_place(with_settings(cilegon, max_delivery_km=30), "plants", "FP", capacity=400)
    assert labels(network)[0] == (
        "Raise the longest delivery from 30 to 41 km. "
        "Raise the capacity of Merak from 400 to 483 units."
    )


def test_one_cause_is_told_once_and_turning_most_demand_away_is_no_repair():
    plan = diagnose(generate(3, 30, max_delivery_km=1))
    first, others = map(str, plan.reasons)
    assert "no DC within 1 km" in first
    assert others.startswith("The same goes for Shop") and others.endswith("and 24 more.")
    assert [str(repair.label)[:26] for repair in plan.repairs] == ["Raise the longest delivery"]


def test_a_province_is_diagnosed_as_a_few_customers():
    network = with_settings(generate(50, 1000), max_open=2)
    assert len(PooledCustomers(compiled(network)).instance.demand) == 1
    assert labels(network)[0].startswith("Raise the most DCs open from 2 to")


@settings(max_examples=40)
@given(small_networks())
def test_the_checks_and_the_elastic_model_agree_with_enumeration(network):
    possible = cheapest_total(network) is not None
    assert (least_stretch(compiled(network), (), 600, lambda: False) is not None) == possible
    assert not (possible and direct_reasons(network))


def troubled_network(seed):
    """Tight capacities, fractions, missing lanes and many rules at once."""
    dice = random.Random(seed)

    def sometimes(chance, value):
        return value if dice.random() < chance else None

    def lane(**ends):
        km = sometimes(0.9, dice.randint(1, 30))
        return {**ends, "km": km, "allowed": sometimes(0.1, "no"), "shipments": sometimes(0.2, 2)}

    def place(prefix, number, most, **more):
        return {
            "id": f"{prefix}{number}",
            "capacity": sometimes(0.8, dice.randint(0, most)),
            **more,
        }

    plants = [place("F", number, 150) for number in range(dice.randint(1, 2))]
    dcs = [
        place("D", n, 70, investment=n, status=sometimes(0.3, dice.choice(["open", "closed"])))
        for n in range(dice.randint(2, 5))
    ]
    customers = [
        {"id": f"C{n}", "demand": dice.randint(0, 30) + (sometimes(0.15, 0.35) or 0)}
        for n in range(dice.randint(1, 6))
    ]
    fewest = sometimes(0.2, dice.randint(1, 6))
    rules = {
        "single_sourcing": sometimes(0.4, "yes"),
        "whole_units": sometimes(0.3, "yes"),
        "max_delivery_km": sometimes(0.5, dice.randint(5, 25)),
        "min_open": fewest,
        "max_open": sometimes(0.5, dice.randint(fewest or 0, (fewest or 0) + 3)),
    }
    last = sometimes(0.5, dice.choice([7.5, 20, 45]))
    return make_network(
        rules,
        plants=plants,
        dcs=dcs,
        customers=customers,
        tariffs=[{"tariff": "t", "kind": "all_units", "from_qty": 0, "to_qty": last, "rate": 1}],
        inbound=[lane(plant=p["id"], dc=d["id"]) for p in plants for d in dcs],
        outbound=[lane(dc=d["id"], customer=c["id"]) for d in dcs for c in customers],
    )


def check_diagnosis(network):
    plan = diagnose(network)
    assert plan.reasons
    assert plan.repairs or not has_plan(lifted(network, limits_in_force(network)))
    for repair in plan.repairs:
        saved = build_network(to_tables(repair.network))  # as the dashboard's button stores it
        assert has_plan(saved), repair.label


def test_every_network_without_a_plan_gets_a_reason_and_repairs_that_work():
    troubled = [network for seed in range(32) if not has_plan(network := troubled_network(seed))]
    assert len(troubled) > 20
    for network in troubled:
        check_diagnosis(network)
