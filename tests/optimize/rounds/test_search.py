import json
import subprocess
import sys
from dataclasses import replace

import pytest

from core import InputError, solve
from core.network.build import build_network
from core.optimize.request import Budget, Request
from core.optimize.rounds.params import FRESH
from core.optimize.rounds.run import search
from core.optimize.runtime.resources import using_cores
from tests.support.fleets import VAN, on_a_line, random_business
from tests.support.networks import SHARED, clean_tables, needs_shared

BRIEF = replace(FRESH, most_enumerated=0, most_sets=3, cycle_iterations=10)
both_ways = pytest.mark.parametrize("params", [FRESH, BRIEF], ids=["whole", "search"])
TOWNS = [(1, 3), (2, 3), (3, 3), (101, 3), (102, 3), (103, 3)]
WEST, EAST = {"id": "W", "at": 0}, {"id": "E", "at": 100, "investment": 50}


def calls(plan):
    return sorted(
        (r.vehicle, sorted((s.customer, s.quantity) for s in r.stops)) for r in plan.rounds
    )


@both_ways
def test_a_dc_that_only_pays_for_single_trips_stays_closed(params):
    network = on_a_line(TOWNS, [WEST, EAST | {"investment": 300}])
    plan = search(Request(network), params=params)
    assert (plan.open_dcs, plan.total_cost) == (("W",), 5 + 6 + 5 + 206)


@both_ways
def test_an_oversized_drop_takes_the_fewest_calls_and_its_rest_shares_a_round(params):
    plan = search(Request(on_a_line([(10, 24), (11, 5), (4, 0)])), params=params)
    full = ("van", [("C0", 10)])
    assert calls(plan) == [("van", [("C0", 4), ("C1", 5)]), full, full]
    assert plan.bound is None


@both_ways
def test_smaller_vehicles_share_an_oversized_drop_where_the_largest_cannot_go(params):
    fleet = [VAN | {"max_km": 15}, VAN | {"vehicle": "bike", "payload": 7}]
    plan = search(Request(on_a_line([(10, 13)], fleet=fleet)), params=params)
    assert calls(plan) == [("bike", [("C0", 6)]), ("bike", [("C0", 7)])]


@both_ways
def test_a_shop_in_range_only_by_way_of_another_is_served(params):
    lanes = [{"dc": "D", "customer": "C0", "km": 2}, {"dc": "D", "customer": "C1", "km": 12}]
    network = on_a_line([(2, 1), (5, 1)], fleet=[VAN | {"max_km": 20}], outbound=lanes)
    assert [trip.km for trip in search(Request(network), params=params).rounds] == [17]


@both_ways
def test_no_plan_is_proven(params):
    beyond_range = on_a_line(TOWNS, fleet=[VAN | {"max_km": 150}])
    no_packing = on_a_line(TOWNS, [WEST | {"capacity": 10}, EAST | {"capacity": 8}])
    for network in (beyond_range, no_packing):
        assert search(Request(network), params=params).status == "infeasible"


@both_ways
def test_the_far_shop_goes_by_carrier_and_the_near_ones_by_van(params):
    network = on_a_line([(10, 3), (11, 3), (12, 3), (90, 1)], settings={"outbound_tariff": "flat"})
    plan = search(Request(network), params=params)
    assert [flow.destination for flow in plan.outbound if not flow.by_round] == ["C3"]
    assert plan.total_cost == 5 + 24 + 90


@both_ways
def test_excluded_sets_and_a_budget_are_kept(params):
    network = on_a_line(TOWNS, [WEST, EAST])
    assert search(Request(network), params=params).open_dcs == ("W", "E")
    for narrowed in ({"excluded": (frozenset("WE"),)}, {"budget": Budget((("E", 50),), 49)}):
        assert search(Request(network, **narrowed), params=params).open_dcs == ("W",)


@both_ways
def test_only_what_no_dc_has_room_for_is_lost(params):
    start = search(Request(on_a_line(TOWNS, [WEST, EAST])))
    network = on_a_line(TOWNS, [WEST | {"capacity": 14}, EAST | {"capacity": 2}])
    plan = search(Request(network, start=start, lost_sale_cost=1e4), params=params)
    assert plan.shortfall == pytest.approx(2)


@both_ways
def test_products_of_two_plants_share_a_round(params):
    network = on_a_line(
        [(5, None), (6, None)],
        plants=[{"id": "A"}, {"id": "B"}],
        products=[{"id": "tea", "load": 2}, {"id": "jam", "load": 0.5}],
        supply=[{"plant": "A", "product": "tea"}, {"plant": "B", "product": "jam"}],
        demand=[
            {"customer": c, "product": p, "quantity": 2}
            for c in ("C0", "C1")
            for p in ("tea", "jam")
        ],
        settings={"whole_units": "yes"},
    )
    plan = search(Request(network), params=params)
    assert calls(plan) == [("van", [("C0", 5), ("C1", 5)])]
    assert {f.origin: dict(f.products) for f in plan.inbound} == {"A": {"tea": 4}, "B": {"jam": 4}}


def test_stops_share_rounds_even_where_only_stops_cost_money():
    network = on_a_line(TOWNS, fleet=[{"vehicle": "van", "payload": 10, "per_stop": 0.1}])
    assert len(search(Request(network), params=BRIEF).rounds) == 2


def test_a_payload_in_the_wrong_unit_is_refused():
    with pytest.raises(InputError, match="same measure"):
        solve(on_a_line([(1, 900)], fleet=[VAN | {"payload": 0.001}]))


def test_the_plan_does_not_depend_on_the_cores():
    request, plans = Request(random_business(3, shops=16, dcs=3)), []
    for cores in (1, 2):
        with using_cores(cores):
            plans.append(search(request, params=BRIEF))
    assert plans[0].rounds
    assert plans[0] == plans[1]


def test_a_start_is_never_made_worse_and_need_not_fit():
    network = random_business(3, shops=16, dcs=3)
    start = search(Request(network), params=BRIEF)
    assert (
        search(Request(network, start=start), should_stop=lambda: True).total_cost
        <= start.total_cost
    )
    other = on_a_line(TOWNS, [WEST, EAST])
    assert search(Request(other, start=start), params=BRIEF).total_cost == 50 + 2 * 11


def test_stop_keeps_the_first_plan():
    shown = []
    request = Request(random_business(3, shops=16, dcs=3))
    plan = search(request, shown.append, lambda: bool(shown), BRIEF)
    assert (plan.status, plan.total_cost) == ("feasible", shown[0].total_cost)


@needs_shared
def test_serang_snacks_keeps_its_one_dc():
    folder = SHARED / "businesses" / "serang-snacks"
    plan = solve(build_network(clean_tables(folder)), time_limit=600)
    assert (plan.status, plan.open_dcs) == ("feasible", ("G1",))
    assert plan.total_cost <= 341_913_600 * 1.005
    referee = [sys.executable, SHARED / "tools" / "referee.py", folder]
    subprocess.run(referee, input=json.dumps(plan.to_dict()), text=True, check=True)
