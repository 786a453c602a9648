import math
from dataclasses import replace

import pytest
from hypothesis import given, settings

from core.network.changes import scaled, with_place, with_settings
from core.optimize.mip.published import PublishedPrices, published_notes
from core.optimize.mip.published_model import solve_published
from core.optimize.plan import quantities
from core.optimize.request import Request
from core.optimize.solving import solve_batch
from tests.support.enumeration import cheapest_total
from tests.support.networks import ROOT, clean_tables, make_network
from tests.support.strategies import small_networks

FIRST, SECOND, ALL = ("P1", "P2", "P4"), ("P1", "P2", "P3"), ("P1", "P2", "P3", "P4")
BY_DEMAND = {  # change: open DCs, published cost, exact cost
    0: (FIRST, 458_254_250, 441_076_050),
    5: (SECOND, 483_963_272.5, 467_332_305),
    10: (SECOND, 484_545_095, 467_600_510),
    15: (ALL, 559_630_762.5, 544_099_975),
    20: (ALL, 560_142_100, 544_778_940),
    25: (ALL, 560_660_562.5, 545_647_750),
    30: (ALL, 561_222_435, 546_422_755),
    35: ((), None, None),
}
both_models = pytest.mark.parametrize(("model", "column"), [("published", 1), ("exact", 2)])


def solve(network):
    return solve_published(Request(network, "published"), lambda plan: None, lambda: False)


def outcomes(network, factor, changes, model):
    plans = solve_batch([Request(scaled(network, factor, change), model) for change in changes])
    assert all(plan.proven and plan.model == model for plan in plans)
    return [(plan.open_dcs, plan.total_cost and round(plan.total_cost, 2)) for plan in plans]


@both_models
def test_the_reference_values_for_demand(cilegon, model, column):
    expected = [(row[0], row[column]) for row in BY_DEMAND.values()]
    assert outcomes(cilegon, "demand", BY_DEMAND, model) == expected


@both_models
def test_the_reference_values_for_investment(cilegon, model, column):
    changes = range(-25, 26, 5)
    expected = [(FIRST, BY_DEMAND[0][column] + 4_250_000 * change) for change in changes]
    assert outcomes(cilegon, "investment", changes, model) == expected


def test_the_curve_joins_the_cheaper_price_at_each_breakpoint(cilegon):
    curve = PublishedPrices(cilegon).outbound["P1", "C1"]  # 30 km
    assert curve.quantities == (0, 100, 200, 300)
    assert [cost / 30 for cost in curve.costs] == [25_000, 50_000, 80_000, 115_000]
    assert curve.at(150) / 30 == 65_000  # the contract asks 72,500


def test_table_4_of_the_paper_is_one_of_the_optima(cilegon):
    rows = clean_tables(ROOT / "data")["paper-flows"].itertuples()
    outbound = {(row.dc, row.customer): float(row.quantity) for row in rows}
    # Pontang ships 100 of which it received 83: the model fills the cheapest inbound lanes first.
    inbound = {("FP", "P1"): 200, ("FP", "P2"): 200, ("FP", "P4"): 83}
    assert PublishedPrices(cilegon).bill(FIRST, inbound, outbound).costs.total == 458_254_250


def test_an_empty_lane_pays_even_at_a_closed_dc_and_the_flows_add_up(cilegon):
    plan = solve(cilegon)
    (idle,) = (f for f in plan.outbound if (f.origin, f.destination) == ("P3", "C6"))
    assert (idle.quantity, idle.cost) == (0, 25_000 * 18)
    freight = math.fsum(flow.cost for flow in plan.inbound + plan.outbound)
    assert 425_000_000 + freight == pytest.approx(plan.total_cost, abs=0.01)


def test_a_dc_can_ship_what_it_never_received():
    network = make_network(
        dcs=[{"id": "near plant", "investment": 1}, {"id": "near shop", "investment": 1}],
        customers=[{"id": "shop", "demand": 10}],
        inbound=[
            {"plant": "F", "dc": "near plant", "km": 1},
            {"plant": "F", "dc": "near shop", "km": 50},
        ],
        outbound=[
            {"dc": "near plant", "customer": "shop", "km": 50},
            {"dc": "near shop", "customer": "shop", "km": 1},
        ],
    )
    plan = solve(network)
    assert quantities(plan.inbound) == {("F", "near plant"): 10}
    assert quantities(plan.outbound) == {("near shop", "shop"): 10}
    assert plan.total_cost == 2 + 10 + 10


def test_costs_that_the_paper_lacks_are_left_out_and_named(cilegon):
    network = with_place(with_settings(cilegon, horizon_months=24), "dcs", "P1", monthly_cost=1e6)
    assert solve(network).total_cost == 458_254_250
    assert published_notes(cilegon) == []
    assert list(map(str, published_notes(network))) == [
        "The published model counts one month of freight, not 24.",
        "The published model leaves out production, handling and running costs.",
    ]


def test_a_contract_that_the_paper_lacks_is_named(cilegon):
    (tariff,) = cilegon.tariffs
    endless = (*tariff.bands[:-1], replace(tariff.bands[-1], to_qty=math.inf))
    network = replace(cilegon, tariffs=(replace(tariff, minimum=1.0, bands=endless),))
    minimum, last_band = map(str, published_notes(network))
    assert "minimum charges" in minimum and "last breakpoint" in last_band


def test_the_owners_rules_are_added_and_named(cilegon):
    network = with_settings(cilegon, single_sourcing=True)
    plan = solve(network)
    assert plan.open_dcs == SECOND
    assert len([flow for flow in plan.outbound if flow.quantity]) == len(cilegon.customers)
    assert "Yours are added" in str(published_notes(network)[0])
    assert solve(with_place(cilegon, "dcs", "P4", status="closed")).open_dcs == SECOND
    assert solve(with_settings(cilegon, max_open=2)).status == "infeasible"


@settings(max_examples=25)
@given(small_networks())
def test_it_serves_all_demand_wherever_the_exact_model_can(network):
    plan = solve(network)
    assert plan.proven
    assert plan.found or cheapest_total(network) is None
    for customer in network.customers if plan.found else ():
        served = sum(flow.quantity for flow in plan.outbound if flow.destination == customer.id)
        assert served == pytest.approx(customer.demand)
