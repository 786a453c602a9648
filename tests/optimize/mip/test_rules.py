"""Every rule, and one that no code has heard of, through every path that yields an answer.

In the network, shop x needs 10 units and y needs 6. DC A is near both and cheap, so that with no
rule A alone serves them, and every shortcut would like to say so.
"""

from dataclasses import replace

import numpy as np
import pytest

from core.analysis.options import room
from core.analysis.schedule.budget_model import best_within
from core.network.changes import with_settings
from core.network.fleet import Vehicle
from core.optimize.diagnosis.elastic import least_stretch
from core.optimize.diagnosis.explain import explain
from core.optimize.instance.compile import compile_request
from core.optimize.instance.decode import bill, encode
from core.optimize.mip import rules
from core.optimize.mip.published_model import solve_published
from core.optimize.mip.rules import Rows
from core.optimize.request import Budget, Request
from core.optimize.rounds import run as rounds
from core.optimize.search.record import Record
from core.optimize.search.run import search
from tests.optimize.solvers import tree_search
from tests.support.networks import make_network


def business(settings=None, a=None, b=None, plants=({"id": "F"},), **tables):
    return make_network(
        settings,
        plants=list(plants),
        dcs=[{"id": "A", "investment": 0, **(a or {})}, {"id": "B", "investment": 50, **(b or {})}],
        customers=[{"id": "x", "demand": 10}, {"id": "y", "demand": 6}],
        outbound=[
            {"dc": dc, "customer": customer, "km": km}
            for dc, km in (("A", 1), ("B", 5))
            for customer in "xy"
        ],
        **tables,
    )


def whole_model(request):
    record = Record(request, None, None)
    record.solve_whole(60)
    return record.plan()


PATHS = {
    "tiny": search,
    "whole model": whole_model,
    "tree": lambda request: tree_search(request)[0],
    "from a start": lambda request: tree_search(
        replace(request, start=search(Request(business())))
    )[0],
    "budget": lambda request: best_within(request, {"A": 0, "B": 50}, 50, 60),
}


@pytest.fixture(autouse=True)
def room_in_this_process(monkeypatch):
    monkeypatch.setattr(room, "run_in_worker", lambda job, *args, time_limit: job(*args[:-1], 60))
    room._modelled_room.cache_clear()
    yield
    room._modelled_room.cache_clear()


TWO_PLANTS = [{"id": "F", "capacity": 9}, {"id": "G", "unit_cost": 2}]


def making(*supply):
    """Shop x takes product p and y takes q. Plant F is free to make things, and G is not."""
    return business(
        plants=[{"id": "F"}, {"id": "G", "unit_cost": 2}],
        products=[{"id": "p"}, {"id": "q", "load": 2}],
        demand=[
            {"customer": "x", "product": "p", "quantity": 10},
            {"customer": "y", "product": "q", "quantity": 3},
        ],
        supply=[{"plant": "F", **row} for row in supply],
    )


def far_but_cheap(share, **more):
    """A's lanes are long and free, and B's are short."""
    network = business({"service_km": 10, "service_share": share}, **more)
    km, price = np.array([[20.0, 20], [5, 5]]), np.array([[0, 0], [np.nan, np.nan]])
    return network.with_lanes("outbound", km=km, unit_price=price)


# The rule, a request in which it binds, and the least cost worked out by hand.
BINDING = {
    "meet_demand": (Request(business()), 16),
    "dc_balance": (Request(business(plants=[{"id": "F", "unit_cost": 1}])), 32),
    "dc_capacity": (Request(business(a={"capacity": 12})), 50 + 12 + 4 * 5),
    "plant_capacity": (Request(business(plants=TWO_PLANTS)), 16 + 7 * 2),
    "single_source": (Request(business({"single_sourcing": "yes"}, {"capacity": 12})), 90),
    "service_share": (Request(far_but_cheap(25)), 50 + 4 * 5),
    "product_demand": (Request(making({"product": "p"}, {"product": "q", "unit_cost": 2})), 22),
    "product_balance": (Request(making({"product": "p"})), 16 + 6 * 2),
    "supply_limit": (Request(making({"product": "p"}, {"product": "q", "capacity": 2})), 20),
    "one_per_site": (Request(business(a={"capacity": 12, "site": "s"}, b={"site": "s"})), 130),
    "emissions_cap": (Request(business(a={"monthly_co2": 1e3}), max_emissions=999), 130),
    "always_open": (Request(business(b={"status": "open"})), 66),
    "never_open": (Request(business(a={"status": "closed"})), 130),
    "fewest_open": (Request(business({"min_open": 2})), 66),
    "most_open": (Request(business({"max_open": 1}, {"capacity": 12})), 130),
    "differ_from_excluded": (Request(business(), excluded=(frozenset("A"),)), 66),
    "within_budget": (Request(business(), budget=Budget((("A", 9), ("B", 5)), 8)), 130),
}


def test_no_rule_goes_untested():
    assert set(BINDING) == set(rules.RULES)


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("name", BINDING)
def test_every_rule_holds_on_every_path_to_a_plan(name, path):
    request, least = BINDING[name]
    if (name, path) == ("within_budget", "budget"):
        plan = best_within(request, dict(request.budget.outlays), request.budget.most, 60)
    else:
        plan = PATHS[path](request)
    assert (plan.status, plan.total_cost) == ("optimal", pytest.approx(least))


def with_van(request, per_trip):
    fleet = (Vehicle(vehicle="van", payload=99, per_trip=per_trip),)
    network = with_settings(request.network, outbound_tariff="flat")
    return replace(request, network=replace(network, fleet=fleet))


@pytest.mark.parametrize("name", BINDING)
def test_every_rule_holds_with_rounds(name):
    request, least = BINDING[name]
    assert rounds.search(with_van(request, 1000), None, None).total_cost == pytest.approx(least)
    plan = rounds.search(driven := with_van(request, 1), None, None)
    instance = compile_request(driven)
    assert plan.rounds and plan.total_cost <= least
    assert rules.keeps_rules(instance, encode(instance, plan))


def test_a_budget_holds_with_rounds():
    plan = best_within(with_van(Request(business()), 1), {"A": 9, "B": 5}, 8, 60)
    assert (plan.open_dcs, plan.total_cost) == (("B",), 52)


@pytest.mark.parametrize("name", BINDING)
def test_every_rule_holds_in_the_elastic_model(name):
    request = BINDING[name][0]
    instance = compile_request(request)
    solution = least_stretch(instance, (), 60, lambda: False)
    assert rules.keeps_rules(instance, solution)
    assert not bill(request, instance, solution).breaches


@pytest.mark.parametrize(
    ("network", "times"),
    [
        (business(a={"capacity": 12}, b={"capacity": 20}), 2),
        (business(plants=[{"id": "F", "capacity": 24}]), 1.5),
        (business({"single_sourcing": "yes"}, {"capacity": 9}, {"capacity": 20}), 1.5),
        (business({"max_open": 1}, {"capacity": 20}, {"capacity": 24}), 1.5),
        (business({"max_open": 1}, {"capacity": 20, "status": "open"}), 1.25),
        (business(a={"status": "closed"}, b={"capacity": 20}), 1.25),
        (business({"whole_units": "yes"}, {"capacity": 9.5}, {"capacity": 9.5}), 1.1),
    ],
)
def test_rules_limit_the_room_to_grow(network, times):
    assert room.demand_room(network) == room.Room(pytest.approx(100 * (times - 1)))


@pytest.fixture
def new_rule(monkeypatch):
    """Shop y may get at most 2 units from A, and at most 12 from B."""

    def small_gate(instance, x):
        at_y = np.array([id == "y" for id in instance.customer_ids])
        return Rows((at_y * x.deliveries).sum(axis=1), "<=", np.array([2, 12]))

    monkeypatch.setitem(rules.RULES, "small_gate", small_gate)


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("whole", ["no", "yes"])
def test_a_new_rule_holds_on_every_path_to_a_plan(path, whole, new_rule, monkeypatch):
    request = Request(business({"whole_units": whole}))
    if path == "from a start":
        with monkeypatch.context() as before:
            before.delitem(rules.RULES, "small_gate")
            request, path = replace(request, start=search(request)), "tree"
        instance = compile_request(request)
        assert not rules.keeps_rules(instance, encode(instance, request.start))
    plan = PATHS[path](request)
    assert (plan.status, plan.total_cost) == ("optimal", pytest.approx(50 + 12 + 4 * 5))


def test_a_new_rule_holds_with_rounds(new_rule):
    plan = rounds.search(with_van(Request(business()), 1), None, None)
    assert ([trip.origin for trip in plan.rounds], plan.total_cost) == (["A", "B"], 52)


def test_a_new_rule_holds_in_the_published_model(new_rule):
    plan = solve_published(Request(business(), "published"), lambda _: None, lambda: False)
    assert plan.total_cost == pytest.approx(50 + 12 + 4 * 5)


def test_a_new_rule_limits_the_room_to_grow(new_rule):
    assert room.demand_room(business()).percent == pytest.approx(100 * (14 / 6 - 1))


def test_a_new_rule_survives_pooling_and_shapes_the_repairs(new_rule):
    network = business(b={"capacity": 3})
    assert search(Request(network)).status == "infeasible"
    repairs = explain(network, 600, lambda plan: None, lambda: False).repairs
    assert [str(repair.label) for repair in repairs] == [
        "Raise the capacity of B from 3 to 4 units.",
        "Serve less: lower the demand of y from 6 to 5 units.",
    ]
    assert all(search(Request(repair.network)).found for repair in repairs)


@pytest.mark.parametrize("path", PATHS)
def test_a_new_rule_on_opening_is_not_lost_to_a_dc_that_costs_nothing(path, monkeypatch):
    def not_a(_, x):
        return Rows(x.is_open, "<=", np.array([0, np.inf]))

    monkeypatch.setitem(rules.RULES, "not_a", not_a)
    network = with_settings(business(), whole_units=True)
    assert PATHS[path](Request(network)).total_cost == pytest.approx(130)
    assert least_stretch(compile_request(Request(network)), (), 60, lambda: False)
