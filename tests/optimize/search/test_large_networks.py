"""Limits, stopping, progress and rules, on networks that the plain model cannot finish."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.generator import generate
from benchmarks.references import faults
from core.optimize.instance.compile import compile_request
from core.optimize.invoice import price_plan
from core.optimize.request import Request
from core.optimize.search import relaxation
from core.optimize.search.problem import Problem
from core.optimize.search.region import Region
from core.optimize.search.run import search
from core.optimize.search.volume import VolumeAlgorithm
from tests.support.networks import needs_shared, shared_network


def assert_checked(network, plan):
    invoice = price_plan(network, plan.shipping)
    assert (invoice.breaches, invoice.costs.total) == ((), plan.total_cost)


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "new-england",
        "java-8x30-three-plants",
        "java-10x50-all-units",
        "java-10x50-incremental",
        *(f"orlib-cap{number}" for number in (41, 64, 74, 93, 104, 113, 124, 133)),
        *(f"holmberg-p{number}" for number in (1, 13, 25, 41)),
    ],
)
def test_known_optima(name):
    plan = search(Request(shared_network(name), gap=0))
    assert (plan.status, list(faults(name, plan))) == ("optimal", [])


@needs_shared
@pytest.mark.parametrize("name", ["java-20x100-incremental", "java-30x300-all-units"])
def test_open_cases_agree_with_what_is_known(name):
    plan = search(Request(shared_network(name), gap=0.005))
    assert plan.gap <= 0.005
    assert not list(faults(name, plan))


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("trucks", {"plants": 2}),
        ("all_units", {"single_sourcing": "yes"}),
        ("incremental", {"whole_units": "yes", "plants": 3}),
        ("all_units", {"max_delivery_km": 55}),
        ("incremental", {"min_open": 9}),
    ],
)
def test_every_rule_gets_a_close_bound(kind, options):
    network = generate(20, 150, kind, **options)
    plan = search(Request(network, gap=0.03))
    assert_checked(network, plan)
    assert plan.gap <= 0.03


def test_an_emissions_cap():
    network = generate(20, 150)
    cheapest = search(Request(network, gap=0.02))
    greenest = search(Request(network, goal="emissions", gap=0.001))
    cap = (cheapest.emissions + greenest.emissions) / 2
    plan = search(Request(network, max_emissions=cap, gap=0.02))
    assert (plan.emissions <= cap * (1 + 1e-8), plan.gap <= 0.02) == (True, True)
    assert search(Request(network, max_emissions=0.99 * greenest.bound)).status == "infeasible"


def test_too_few_dcs_to_reach_everyone():
    def found_with(most):
        network = generate(20, 150, max_delivery_km=55, max_open=most)
        roomy = replace(network, dcs=tuple(replace(dc, capacity=1e6) for dc in network.dcs))
        return search(Request(roomy, gap=0.5)).status != "infeasible"

    assert (found_with(3), found_with(8)) == (False, True)


def test_progress_improves_and_stop_returns_the_best_so_far():
    network, shown = generate(30, 300, "incremental"), []
    plan = search(Request(network), shown.append, should_stop=lambda: len(shown) >= 3)
    for step in shown:
        assert_checked(network, step)
        assert 0 < step.bound <= plan.total_cost
    for before, after in pairwise([*shown, plan]):
        assert after.total_cost <= before.total_cost * (1 + 1e-7)
        assert after.bound >= before.bound
    assert plan.status == "feasible"
    assert plan.gap == pytest.approx(1 - plan.bound / plan.total_cost)


@pytest.mark.parametrize("size", [(4, 6), (30, 300)])
def test_no_time_gives_no_plan_and_no_claim(size):
    network = generate(*size)
    assert search(Request(network, time_limit=1e-9)).status == "unknown"


def test_a_start_that_fits_is_the_first_plan_and_one_that_does_not_is_harmless():
    network, shown = generate(10, 50), []
    best = search(Request(network))
    again = search(Request(network, start=best), shown.append)
    assert shown[0].total_cost == again.total_cost == best.total_cost
    foreign = search(Request(generate(12, 60, plants=2), gap=0.05))
    assert search(Request(network, start=foreign)).total_cost == pytest.approx(best.total_cost)


def test_a_bound_from_likely_lanes_is_checked_on_all_of_them(monkeypatch):
    narrow = {"least_lanes_to_narrow": 0, "likely_lanes_factor": 0.0}
    monkeypatch.setattr(relaxation, "PARAMS", replace(relaxation.PARAMS, **narrow))
    problem = Problem(compile_request(Request(generate(8, 90))))
    nothing = np.zeros(8, dtype=bool)
    relaxed = relaxation.Relaxation(problem, Region.within(nothing, nothing, problem.capacity))
    best = VolumeAlgorithm(relaxed, relaxed.first_multipliers()).run(40, problem.ceiling, bool)
    assert relaxed.likely_lanes(best.multipliers).rate.shape == (8, 20)
    assert best.bound == relaxed.at(best.multipliers).bound
