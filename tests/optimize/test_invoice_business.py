from dataclasses import replace

import pytest

from core.network.changes import with_place, with_settings
from core.optimize.invoice import price_plan
from core.optimize.invoice.pricing import FalseBoundError
from core.optimize.plan import Round, Shipping, Stop
from tests.support.businesses import business

A, B = {"chips": 10, "sauce": 5}, {"chips": 20}
BOTH = Round("outbound", "small", "van", (Stop("A", 30), Stop("B", 20)))
BY_ROUND = Shipping(
    ["small"],
    {"inbound": {("F", "small"): 100}, "outbound": {("small", "A"): 60, ("small", "B"): 40}},
    {
        "inbound": {("F", "small"): {"chips": 30, "sauce": 5}},
        "outbound": {("small", "A"): A, ("small", "B"): B},
    },
    (BOTH,),
)
BY_CARRIER = Shipping(
    ["small"],
    {"inbound": {("F", "small"): 60}, "outbound": {("small", "A"): 60}, "direct": {("G", "B"): 40}},
    {"inbound": {("F", "small"): A}, "outbound": {("small", "A"): A}, "direct": {("G", "B"): B}},
)


def van(network, **limits):
    return replace(network, fleet=(replace(network.fleet[0], **limits),))


def test_rounds_are_priced_from_the_fleet_and_shared_among_their_stops():
    bill = price_plan(business(), BY_ROUND)
    assert (bill.breaches, bill.rounds[0].km, bill.rounds[0].cost) == ((), 270, 552)
    assert (bill.costs.total, bill.costs.outbound_freight) == (1104, 0)
    assert sum(flow.cost for flow in bill.outbound) == pytest.approx(1104)
    assert price_plan(business(), bill.shipping) == bill


def test_direct_flows_pay_their_unit_price_and_their_plants_costs():
    bill = price_plan(business(), BY_CARRIER)
    costs = bill.costs
    assert (bill.breaches, costs.investment) == ((), 0)
    assert (costs.outbound_freight, costs.direct_freight, costs.production) == (3000, 160, 100)
    (flow,) = bill.to_plan(None).to_dict()["direct"]
    assert (flow["plant"], flow["products"]) == ("G", {"chips": 20})


@pytest.mark.parametrize(
    ("change", "shipping", "words"),
    [
        (lambda n: van(n, payload=49), BY_ROUND, "carries 50 units, over its vehicle's 49"),
        (lambda n: van(n, max_km=269), BY_ROUND, "is 270 km"),
        (lambda n: van(n, max_stops=1), BY_ROUND, "has 2 stops"),
        (lambda n: with_settings(n, deliveries_per_month=3), BY_ROUND, "do not carry what A"),
        (lambda n: with_settings(n, max_delivery_km=99), BY_ROUND, "over the longest delivery"),
        (lambda n: with_settings(n, service_km=50, service_share=61), BY_ROUND, "60% of the"),
        (lambda n: with_settings(n, direct_delivery=False), BY_CARRIER, "direct delivery is off"),
        (lambda n: n, replace(BY_CARRIER, open_dcs=["small", "large"]), "are on one site"),
        (lambda n: n, replace(BY_CARRIER, products={}), "do not add up"),
        (
            lambda n: with_place(n, "plants", "F", supply=n.plant("G").supply),
            BY_CARRIER,
            "F sends 5 pieces of sauce, but can make 0",
        ),
        (
            lambda n: n,
            replace(BY_ROUND, rounds=(replace(BOTH, stops=(Stop("A", 15), Stop("B", 10))),) * 2),
            "called at 2 times a delivery, where 1 would do",
        ),
        (
            lambda n: n,
            replace(
                BY_ROUND, products=BY_ROUND.products | {"inbound": {("F", "small"): {"chips": 50}}}
            ),
            "ships other products than it receives",
        ),
    ],
)
def test_each_rule_is_checked(change, shipping, words):
    assert words in " ".join(map(str, price_plan(change(business()), shipping).breaches))


def test_the_saving_and_payback_are_against_today():
    network = business()
    today = price_plan(network, BY_CARRIER).to_plan(None)
    moved = price_plan(with_place(network, "dcs", "small", today=False), BY_ROUND).to_plan(None)
    assert replace(moved, today=today).to_dict()["today"] == {
        "total_cost": 3260,
        "monthly_cost": 3260,
        "saving": 2156,
        "payback_months": pytest.approx(100 / 2156),
    }
    assert replace(today, today=today).payback_months is None
    assert moved.to_dict()["today"] is None


def test_a_bound_above_the_plan_proves_nothing(monkeypatch):
    bill = price_plan(business(), BY_ROUND)
    assert bill.to_plan(1104 + 1e-7).status == "optimal"
    with pytest.raises(FalseBoundError):
        bill.to_plan(1105)
    monkeypatch.delenv("LUMBUNG_STRICT")
    plan = bill.to_plan(1105)
    assert (plan.status, plan.bound, plan.gap, plan.total_cost) == ("feasible", None, None, 1104)
