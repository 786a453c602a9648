"""One tiny case for each constraint and cost of docs/model.md, to be checked by hand.

A shop needs 10 units. DC A costs 100 and is 1 km away; DC B costs 50 and is 9 km away. Freight is
1 a unit and km, so A alone costs 110 and B alone 140.
"""

import pyomo.environ as pyo
import pytest

from core.optimize.instance.compile import compile_request
from core.optimize.mip.highs import run_highs
from core.optimize.mip.model import build_model
from core.optimize.request import Request
from core.optimize.search.run import search
from tests.support.networks import FLAT, make_network

pytestmark = pytest.mark.usefixtures("either_path")


def shop(settings=None, a=None, b=None, lane=None, demand=10, **tables):
    return make_network(
        {"inbound_tariff": "flat", "outbound_tariff": "flat", **(settings or {})},
        dcs=[
            {"id": "A", "investment": 100, **(a or {})},
            {"id": "B", "investment": 50, **(b or {})},
        ],
        customers=[{"id": "C", "demand": demand}],
        outbound=[
            {"dc": "A", "customer": "C", "km": 1, **(lane or {})},
            {"dc": "B", "customer": "C", "km": 9},
        ],
        **tables,
    )


def bands(name, *rows):
    keys = "from_qty", "to_qty", "rate"
    return [{"tariff": name, "kind": "all_units", **dict(zip(keys, r, strict=True))} for r in rows]


def answer(network, **options):
    plan = search(Request(network, **options))
    assert plan.status == "optimal"
    return "".join(plan.open_dcs), round(plan.total_cost, 6)


def test_meet_demand():
    assert answer(shop()) == ("A", 110)


def test_no_demand_opens_nothing():
    assert answer(shop(demand=0)) == ("", 0)


def test_dc_balance_makes_a_dc_pay_for_what_it_ships():
    inbound = [{"plant": "F", "dc": "A", "km": 4}, {"plant": "F", "dc": "B", "km": 0}]
    assert answer(shop(inbound=inbound)) == ("B", 140)


def test_dc_capacity():
    assert answer(shop(a={"capacity": 7}, b={"capacity": 7})) == ("AB", 150 + 7 + 3 * 9)


def test_enough_capacity_alone_refuses_dcs_that_hold_too_little():
    model = build_model(compile_request(Request(shop(a={"capacity": 4}, b={"capacity": 7})))).pyomo
    for rows in model.component_objects(pyo.Constraint):
        if rows is not model.enough_capacity:
            rows.deactivate()
    assert run_highs(model).objective == 150


def test_plant_capacity():
    plants = [{"id": "F", "capacity": 6, "unit_cost": 1}, {"id": "G", "unit_cost": 3}]
    assert answer(shop(plants=plants)) == ("A", 110 + 6 + 4 * 3)


def test_within_piece_denies_a_discount_that_is_not_earned():
    tariffs = FLAT + bands("bulk", (0, 11, 2), (11, None, 0))
    assert answer(shop(lane={"tariff": "bulk"}, tariffs=tariffs)) == ("A", 120)


def test_a_discount_that_starts_exactly_at_the_demand():
    tariffs = FLAT + bands("bulk", (0, 10, 2), (10, None, 0.5))
    assert answer(shop(lane={"tariff": "bulk"}, tariffs=tariffs)) == ("A", 105)


def test_one_piece_if_open_forbids_mixing_carriers():
    tariffs = FLAT + bands("van", (0, 6, 1)) + bands("lorry", (0, 20, 3))
    assert answer(shop(lane={"tariff": "van|lorry"}, tariffs=tariffs)) == ("A", 130)


def test_a_shipment_cannot_exceed_the_last_band():
    network = shop(
        lane={"tariff": "van"},
        b={"status": "open"},
        demand=30,
        tariffs=FLAT + bands("van", (0, 20, 1)),
    )
    assert answer(network) == ("AB", 150 + 20 + 10 * 9)


def test_whole_units_only():
    capacities = {"a": {"capacity": 7.5}, "b": {"capacity": 7.5}}
    assert answer(shop(**capacities)) == ("AB", 150 + 7.5 + 2.5 * 9)
    assert answer(shop({"whole_units": "yes"}, **capacities)) == ("AB", 150 + 7 + 3 * 9)


def test_whole_units_cannot_meet_a_fraction():
    assert search(Request(shop({"whole_units": "yes"}, demand=9.5))).status == "infeasible"


def test_single_sourcing():
    dcs = {"a": {"capacity": 7, "status": "open"}}
    assert answer(shop({"single_sourcing": "yes"}, **dcs)) == ("AB", 150 + 10 * 9)


def test_single_source_with_lost_sales():
    dcs = {"a": {"capacity": 7, "status": "open"}, "b": {"capacity": 7, "status": "open"}}
    network = shop({"single_sourcing": "yes"}, **dcs)
    assert answer(network, lost_sale_cost=20) == ("AB", 150 + 7 + 3 * 20)


@pytest.mark.parametrize(
    ("dcs", "expected"),
    [({"a": {"status": "closed"}}, ("B", 140)), ({"b": {"status": "open"}}, ("B", 140))],
)
def test_keep_status(dcs, expected):
    assert answer(shop(**dcs)) == expected


def test_fewest_open():
    assert answer(shop({"min_open": 2})) == ("AB", 160)


def test_most_open():
    cheap_but_small = {"capacity": 9, "investment": 1}
    assert answer(shop(a=cheap_but_small)) == ("AB", 51 + 9 + 9)
    assert answer(shop({"max_open": 1}, a=cheap_but_small)) == ("B", 140)


def test_differ_from_excluded():
    assert answer(shop(), excluded=(frozenset("A"),)) == ("B", 140)


def test_a_forbidden_or_overlong_lane_is_not_used():
    assert answer(shop(lane={"allowed": "no"})) == ("B", 140)
    assert answer(shop({"max_delivery_km": 5}, a={"investment": 900})) == ("A", 910)


def test_running_and_handling_costs_count_every_month():
    network = shop({"horizon_months": 3}, a={"monthly_cost": 5, "handling_cost": 2})
    assert answer(network) == ("A", 100 + 3 * (10 + 5 + 20))


def test_lost_sales_are_chosen_when_cheaper():
    plan = search(Request(shop(a={"capacity": 8}), lost_sale_cost=14))
    assert (plan.open_dcs, plan.shortfall, plan.total_cost) == (("A",), 2, 100 + 8 + 2 * 14)


def test_emissions_cap_and_least_emissions():
    network = shop(a={"monthly_co2": 1000})
    assert answer(network, max_emissions=999) == ("B", 140)
    greenest = search(Request(network, goal="emissions"))
    assert (greenest.open_dcs, greenest.bound) == (("B",), pytest.approx(greenest.emissions))
    assert answer(network, max_emissions=greenest.emissions) == ("B", 140)
    assert search(Request(network, max_emissions=0.99 * greenest.emissions)).status == "infeasible"


def test_a_free_dc_that_ships_nothing_stays_closed():
    assert answer(shop(a={"investment": 0}, b={"investment": 0})) == ("A", 10)
