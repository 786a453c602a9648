"""Random networks with every kind of tariff and rule: enumeration, plain model and search agree."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.generator import generate
from core.network.changes import scaled
from core.optimize.request import Request
from core.optimize.search.run import search
from tests.optimize.random_networks import in_other_units, random_request
from tests.optimize.solvers import plain_optimum, tree_search
from tests.support.enumeration import cheapest_total, total_cost_by_open_set
from tests.support.strategies import small_networks


def close(value):
    return None if value is None else pytest.approx(value, rel=1e-8, abs=1e-6)


def check_tree(request, optimum):
    plan, bounds = tree_search(request)
    if optimum is None:
        assert plan.status == "infeasible"
        return
    assert plan.status == "optimal"
    assert (plan.emissions if request.goal == "emissions" else plan.total_cost) == close(optimum)
    assert max(bounds) <= optimum * (1 + 1e-8) + 1e-6


@given(small_networks())
def test_model_and_search_match_enumeration(network):
    request, optimum = Request(network, gap=0), cheapest_total(network)
    assert plain_optimum(request) == close(optimum)
    assert search(request).total_cost == close(optimum)
    check_tree(request, optimum)


@given(small_networks(), st.sampled_from([-40, -5, 5, 40]))
def test_a_neighbouring_plan_never_changes_the_answer(network, change):
    neighbour = search(Request(scaled(network, "demand", change)))
    request = Request(network, gap=0, start=neighbour if neighbour.found else None)
    assert search(request).total_cost == close(cheapest_total(network))


@settings(max_examples=15)
@given(small_networks(), st.integers(1, 3))
def test_excluding_the_best_sets_gives_the_next(network, count):
    totals = total_cost_by_open_set(network)
    ranked = sorted(totals, key=totals.get)
    request = Request(network, gap=0, excluded=tuple(ranked[:count]))
    optimum = totals[ranked[count]] if len(ranked) > count else None
    assert search(request).total_cost == close(optimum)
    check_tree(request, optimum)


@pytest.mark.parametrize("seed", [*range(50), 53, 188, 193, 632])
def test_search_matches_the_plain_model_beyond_enumeration(seed):
    request = random_request(seed)
    check_tree(request, plain_optimum(request))


@pytest.mark.parametrize("seed", range(110, 120))
def test_a_loose_gap_still_gives_a_true_bound(seed):
    request = random_request(seed)
    optimum = plain_optimum(request)
    plan, bounds = tree_search(replace(request, gap=0.05))
    assert plan.found == (optimum is not None)
    if plan.found:
        assert plan.gap <= 0.05
        assert max(bounds) <= optimum * (1 + 1e-8) + 1e-6


@pytest.mark.parametrize("factor", [1e-3, 1e6])
@pytest.mark.usefixtures("either_path")
def test_the_unit_of_quantity_does_not_matter(cilegon, factor):
    assert search(Request(in_other_units(cilegon, factor))).total_cost == close(441_076_050)


@pytest.mark.parametrize("spare", [-0.1, 0, 0.1, 7.5])
@pytest.mark.parametrize("seed", range(3))
def test_dcs_with_little_or_no_room_to_spare(seed, spare):
    network = generate(3, 5, "all_units", seed)
    shares = (0.2, 0.3, 0.5)
    dcs = (
        replace(dc, capacity=share * (network.total_demand + spare))
        for dc, share in zip(network.dcs, shares, strict=True)
    )
    request = Request(replace(network, dcs=tuple(dcs)), gap=0)
    optimum = plain_optimum(request)
    assert (optimum is None) == (spare < 0)
    assert search(request).total_cost == close(optimum)
