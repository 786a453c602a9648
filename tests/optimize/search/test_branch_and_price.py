"""The patterns' bound against enumeration and the plain model, with no plan to hide behind."""

import math
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.businesses import business
from core.optimize.request import Request
from core.optimize.search.price.diving import Diving
from core.optimize.search.price.grid import Grid
from core.optimize.search.price.pricing import Pricing
from core.optimize.search.price.tree import BranchAndPrice
from core.optimize.search.problem import Problem
from core.optimize.search.record import Record
from core.optimize.search.tree import Tree
from tests.optimize.random_networks import in_other_units, plain_request, random_request
from tests.optimize.solvers import plain_optimum
from tests.support.enumeration import cheapest_total
from tests.support.strategies import small_businesses, small_networks


def planted(request):
    record = Record(replace(request, time_limit=1e6), None, None)
    problem = Problem(record.instance)
    if not (len(problem.inbound) and len(problem.outbound)):
        return None
    return BranchAndPrice(problem, record, Tree(problem, record).root)


def bound_without_plans(request, optimum, most_nodes=40):
    """No plan is kept, so every node near the optimum is opened, and a false bound would show."""
    if not optimum or not (tree := planted(request)):
        return None
    tree.record.offer = lambda solution: True
    tree.record.value, tree.record.bound = 1.02 * optimum, optimum / 2
    while tree.nodes < most_nodes and not tree.is_stuck:
        tree.step()
    assert tree.bound <= optimum * (1 + 1e-8) + 1e-6
    return tree.bound


@given(small_networks())
def test_the_bound_never_passes_enumeration(network):
    bound_without_plans(Request(network), cheapest_total(network))


@settings(max_examples=40)
@given(small_businesses(), st.sampled_from([None, None, 40]))
def test_nor_with_products_sites_service_and_direct_delivery(network, lost_sale_cost):
    request = Request(network, lost_sale_cost=lost_sale_cost)
    bound_without_plans(request, cheapest_total(network, lost_sale_cost))


@pytest.mark.parametrize("seed", range(300, 320))
def test_nor_the_plain_model_with_fractions_and_every_option(seed):
    request = replace(random_request(seed), goal="cost")
    bound_without_plans(request, plain_optimum(request))


@pytest.mark.parametrize(
    "options",
    [
        {"carriers": "courier", "seed": 1},
        {"seed": 2},
        {"seed": 3, "single_sourcing": "yes"},
        {"seed": 4, "products": 3},
        {"seed": 5, "sizes": 2, "service_km": 60, "service_share": 30},
    ],
)
def test_it_reaches_the_optimum_of_real_contracts(options):
    request = Request(business(4, 5, plants=2, **options), gap=0)
    optimum = plain_optimum(request)
    assert bound_without_plans(request, optimum, 3000) == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize("factor", [1e-3, 1, 1e6])
def test_dives_find_good_plans_in_any_unit(factor):
    network = business(4, 8, seed=2)
    tree = planted(Request(in_other_units(network, factor)))
    diving = Diving(tree)
    while tree.bound < 0.995 * tree.record.value:
        assert tree.step()
        diving.step()
    assert tree.bound <= 1.000001 * plain_optimum(Request(network)) <= 1.00001 * tree.record.value


@pytest.mark.parametrize("seed", range(25))
def test_no_split_of_a_demand_costs_less_than_its_cheapest_pattern(seed):
    request = replace(plain_request(random.Random(seed)), goal="cost", lost_sale_cost=None)
    problem, dice = Problem(Record(request, None, None).instance), np.random.default_rng(seed)
    pricing, rows, pieces = Pricing(Grid(problem)), np.arange(3), problem.outbound
    a_unit = dice.random((3, 1)) * np.median(pieces.least_average) * np.ones(len(problem.demand))
    net = pricing.net_costs(rows, 0 * a_unit, a_unit)
    least, patterns = pricing.cheapest(rows, net, np.full(len(problem.demand), np.inf))
    for customer, demand in enumerate(problem.demand):
        own = pieces[(pieces.other == customer) & (pieces.dc < 3)]
        loads = {0, demand, *own.low, *own.high, *dice.uniform(0, demand, 3)}
        cheapest = math.inf
        for (one, other), turn in product(product(loads, repeat=2), range(3)):
            split = np.roll([one, other, demand - one - other], turn)
            prices = np.where(own.holds(split[own.dc]), own.at(split[own.dc]), np.inf)
            lanes = [prices[own.dc == dc].min(initial=np.inf) for dc in rows[np.abs(split) > 1e-9]]
            cheapest = min(cheapest, sum(lanes) + split @ a_unit[:, customer])
        assert least[customer] <= cheapest * (1 + 1e-9) + 1e-6
        if math.isfinite(least[customer]):
            assert patterns.load[patterns.customer == customer].sum() == pytest.approx(demand)
