from dataclasses import replace
from functools import cache

import pytest

from core.optimize.invoice import price_plan
from core.optimize.request import Request
from core.optimize.rounds.params import FRESH
from core.optimize.rounds.run import search
from tests.support.fleets import every_invoice, random_business

AS_IF_LARGE = replace(FRESH, most_enumerated=0)
SEEDS = range(8, 24)


@cache
def case(seed):
    network = random_business(seed)
    return network, list(every_invoice(network))


def assert_valid(network, plan, lost_sale_cost=None):
    invoice = price_plan(network, plan.shipping, lost_sale_cost)
    assert invoice.breaches == ()
    assert invoice.costs.total == pytest.approx(plan.total_cost)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tiny_business_is_proven(seed):
    network, invoices = case(seed)
    plan = search(Request(network))
    if not invoices:
        assert plan.status == "infeasible"
        return
    assert plan.status == "optimal"
    assert plan.total_cost == pytest.approx(min(invoice.costs.total for invoice in invoices))
    assert_valid(network, plan)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_finds_the_same_and_claims_no_proof(seed):
    network, invoices = case(seed)
    plan = search(Request(network), params=AS_IF_LARGE)
    if not invoices:
        assert not plan.found
        return
    assert (plan.status, plan.bound, plan.gap) == ("feasible", None, None)
    assert plan.total_cost == pytest.approx(min(invoice.costs.total for invoice in invoices))
    assert_valid(network, plan)


@pytest.mark.parametrize("params", [FRESH, AS_IF_LARGE], ids=["whole", "search"])
@pytest.mark.parametrize("seed", SEEDS[:4])
def test_emissions_as_a_goal_and_as_a_cap(seed, params):
    network, invoices = case(seed)
    cleanest = search(Request(network, goal="emissions"), params=params)
    assert cleanest.found == bool(invoices)
    if invoices:
        least = min(invoice.emissions for invoice in invoices)
        assert cleanest.emissions == pytest.approx(least)
        assert cleanest.bound <= least * (1 + 1e-9)
        cap = 1.1 * least
        capped = search(Request(network, max_emissions=cap), params=params)
        assert capped.emissions <= cap + 1e-6
        within = [invoice.costs.total for invoice in invoices if invoice.emissions <= cap]
        assert capped.total_cost == pytest.approx(min(within))


@pytest.mark.parametrize("seed", range(100, 106))
def test_every_plan_of_a_larger_business_passes_the_invoice(seed):
    network = random_business(seed, shops=14, dcs=3, largest_drop=22, plants=2)
    lost_sale_cost = [None, 8.0, 1000.0][seed % 3]
    brief = replace(
        AS_IF_LARGE, most_sets=3, cycle_iterations=10, most_stops_together=8, most_groups=6
    )
    shown = []
    plan = search(Request(network, lost_sale_cost=lost_sale_cost), shown.append, params=brief)
    assert plan.found or (plan.status == "infeasible" and lost_sale_cost is None)
    for each in shown:
        assert_valid(network, each, lost_sale_cost)
    costs = [each.total_cost for each in shown]
    assert costs == sorted(costs, reverse=True)
    assert shown[-1:] == [plan] * plan.found
